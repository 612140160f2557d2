"""First-order perturbation theory."""

from typing import Any

from symff.api.arguments import Label, species_of
from symff.api.exact import exact_sum, with_closed_form
from symff.api.labelled import ByLabel
from symff.api.operator import Operator, parts_of
from symff.observables.perturbation import mass_squared_shift, partial_widths


def mass_shift(operator: Operator, particle: Label) -> Any:
    """Return δ(m²)/g = 2 F_āa(iπ) under g ∫ O, as a float whose `.exact` is its closed form.

    If the operator holds a symbol, it is that closed form in SymPy.

    >>> import symff
    >>> symff.mass_shift(symff.model("E7").operator("Theta"), 1).exact
    4π
    """
    parts = parts_of(operator)
    [a] = species_of(parts[0].smatrix, [particle])
    exact = exact_sum(mass_squared_shift(part, a) for part in parts)
    return exact if getattr(exact, "free_symbols", None) else with_closed_form(exact)


def decay_widths(operator: Operator, particle: Label) -> dict[tuple[str, str], float]:
    """Return Γ/g² for each decay into two particles that is allowed under g ∫ O."""
    parts = parts_of(operator)
    widths = partial_widths(parts, *species_of(parts[0].smatrix, [particle]))
    labels = parts[0].smatrix.labels
    return ByLabel(((labels[a], labels[b]), width) for (a, b), width in widths.items())
