"""Sparse Gauss-Jordan elimination over a cyclotomic field, one equation at a time."""

from collections import defaultdict
from collections.abc import Iterable

from symff.domains.field import Element

Form = dict[int, Element]  # a linear form: variable → nonzero coefficient
CONSTANT = -1  # the variable that stands for the number 1


def combine(terms: Iterable[tuple[Element, Form]], start: Form | None = None) -> Form:
    """start + Σ weight × form."""
    products = defaultdict(list)
    for weight, form in terms:
        for variable, coefficient in form.items():
            products[variable].append((weight, coefficient))
    total = dict(start or {})
    for variable, pairs in products.items():
        term = pairs[0][0].field.dot(pairs)
        total[variable] = total[variable] + term if variable in total else term
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


class LinearSystem:
    """Each equation eliminates its highest variable, so the lowest ones stay free."""

    def __init__(self) -> None:
        self.solved: dict[int, Form] = {}

    def copy(self) -> "LinearSystem":
        twin = LinearSystem()
        twin.solved = dict(self.solved)
        return twin

    def is_constant(self, variable: int) -> bool:
        """Whether the equations give it a value."""
        return variable in self.solved and self.solved[variable].keys() <= {CONSTANT}

    def reduce(self, form: Form) -> Form:
        """The same form in terms of the free variables."""
        solved = self.solved
        free = {variable: weight for variable, weight in form.items() if variable not in solved}
        return combine(((weight, solved[v]) for v, weight in form.items() if v in solved), free)

    def impose(self, form: Form) -> bool:
        """Add the equation form = 0. False means that it contradicts the others."""
        form = self.reduce(form)
        pivot = max(form, default=CONSTANT)
        if pivot == CONSTANT:
            return not form
        lead = form.pop(pivot)
        value = combine([(-lead.inverse(), form)])
        for variable, old in self.solved.items():
            if pivot in old:
                rest = {key: weight for key, weight in old.items() if key != pivot}
                self.solved[variable] = combine([(old[pivot], value)], rest)
        self.solved[pivot] = value
        return True
