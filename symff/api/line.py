"""An operator's values in infinite volume, as the elements in a box ask for them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from symff.api.diagonal import DiagonalFormFactor
from symff.api.form_factor import values_of
from symff.api.model import definition_of
from symff.api.moved import MatrixElement
from symff.api.operator import Operator, parts_of
from symff.api.values import value_ball
from symff.axioms.splitting import elementary_particles
from symff.errors import InputError
from symff.evaluation.precise import vacuum_number
from symff.evaluation.precision import to_complex


class Line(NamedTuple):
    """Gives the `InfiniteVolume` of an operator, by the species of its particles."""

    operator: Operator

    def _labels(self, species: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.operator.model.particles[a] for a in species)

    def symmetric(self, species: Sequence[int], thetas: Sequence[float]) -> complex | None:
        if not species:
            return _vacuum(self.operator)
        smatrix = definition_of(self.operator.model).smatrix
        is_light = len(species) == 1 and species[0] in elementary_particles(smatrix)
        if is_light or any(smatrix.reflects(a, a) for a in species):
            return complex(_symmetric(self.operator, self._labels(species)).numpy(*thetas))
        return None

    def element(
        self, bra: Sequence[int], ket: Sequence[int], thetas: Sequence[Fraction]
    ) -> complex:
        element = _element(self.operator, self._labels(bra), self._labels(ket))
        return to_complex(value_ball(element, thetas, 53))


@lru_cache(maxsize=4096)
def _element(operator: Operator, bra: tuple[str, ...], ket: tuple[str, ...]) -> MatrixElement:
    crossed = map(operator.model.antiparticle, bra)
    values_of(operator.form_factor(*crossed, *ket)).prepare_for_many()
    return operator.matrix_element(bra, ket)


@lru_cache(maxsize=512)
def _symmetric(operator: Operator, particles: tuple[str, ...]) -> DiagonalFormFactor:
    return operator.symmetric(*particles)


def _vacuum(operator: Operator) -> complex:
    values = [vacuum_number(source) for source in parts_of(operator)]
    if None in values:
        raise InputError(
            f"⟨{operator.name}⟩ is not finite in this model, so no diagonal element is"
        )
    return sum(value or 0j for value in values)
