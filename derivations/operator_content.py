"""The primaries of both tricritical models: weights by the sum rule, and one-particle values."""

from report import Listing, Results, show

import symff

# Each field with a vacuum value, and the order field that shares its weight.
FIELDS = {
    "E7": {"epsilon": None, "t": None, "mu": "sigma", "mu_prime": "sigma_prime"},
    "E6": {"epsilon": None, "epsilon_prime": None, "mu": "sigma", "mu_prime": "sigma_prime"},
}


def symbol(name: str) -> str:
    return "t" if name == "t" else "\\" + name.replace("_prime", "'")


def results() -> Results:
    for name, fields in FIELDS.items():
        model, rows = symff.model(name), []
        for field, order in fields.items():
            operator = model.operator(field)
            sums = [symff.delta_sum_rule(operator, up_to).total for up_to in (3, 4)]
            names = ", ".join(f"${symbol(each)}$" for each in (field, order) if each)
            rows.append([names, *(f"{total:.4f}" for total in sums), f"${operator.dimension}$"])
        yield f"Weights in {name}", Listing(["field", "to $3m$", "to $4m$", "exact"], rows)
        names = [each for pair in fields.items() for each in pair if each]
        values = [model.operator(each).form_factor(a) for each in names for a in model.particles]
        yield f"One-particle values in {name}", symff.document(*(F for F in values if F.constant))


if __name__ == "__main__":
    show(results())
