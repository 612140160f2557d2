"""Sparse Gauss-Jordan elimination over an exact field, one equation at a time."""

import random
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from flint import nmod

from symff.domains.field import Element, Field
from symff.domains.primes import WORD_BITS, PrimeField, root_of_unity, split_primes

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
        field = pairs[0][0].field
        total[variable] = field.dot(
            [*pairs, (total[variable], field.one)] if variable in total else pairs
        )
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


@lru_cache(maxsize=64)
def _random_point(field: Field) -> PrimeField:
    prime = next(split_primes(field.base.order, repr(field.key), bits=WORD_BITS))
    source = random.Random(prime)
    free = (source.randrange(1, prime) for _ in range(field.width - 1))
    return PrimeField(field, prime, [root_of_unity(field.base.order, prime), *free])


class LinearSystem:
    """Each equation eliminates its highest variable, so the lowest ones stay free."""

    def __init__(self) -> None:
        self.solved: dict[int, Form] = {}
        self._images: dict[int, dict[int, nmod]] = {}  # the equations at one point, by pivot

    def copy(self) -> "LinearSystem":
        twin = LinearSystem()
        twin.solved, twin._images = dict(self.solved), dict(self._images)
        return twin

    def is_constant(self, variable: int) -> bool:
        """Whether the equations give it a value."""
        return variable in self.solved and self.solved[variable].keys() <= {CONSTANT}

    def reduce(self, form: Form) -> Form:
        """Express a form by the free variables."""
        solved = self.solved
        free = {variable: weight for variable, weight in form.items() if variable not in solved}
        return combine(((weight, solved[v]) for v, weight in form.items() if v in solved), free)

    def _is_implied(self, form: Form) -> bool:
        """Whether an equation between functions says nothing new at a random point of 62 bits.

        Most equations do not, and cancelling their terms would be most of the work.
        """
        if not form or (field := next(iter(form.values())).field).is_cyclotomic:
            return False
        point = _random_point(field)
        image = {variable: point.image(weight) for variable, weight in form.items()}
        while (pivot := max(filter(image.get, image), default=None)) in self._images:
            lead = image[pivot]
            for variable, weight in self._images[pivot].items():
                image[variable] = image.get(variable, 0) - lead * weight
        if pivot is not None and pivot != CONSTANT:
            self._images[pivot] = {v: weight / image[pivot] for v, weight in image.items()}
        return pivot is None

    def impose(self, form: Form) -> bool:
        """Add the equation form = 0. False means that it contradicts the others."""
        if self._is_implied(form):
            return True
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
