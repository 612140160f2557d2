"""The form factor of a state that the soliton integral gives."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NoReturn, cast

from symff.api.display import sheet_of
from symff.api.form_factor import FormFactor, values_of
from symff.api.values import Values
from symff.api.verification import NumericalVerification, Verification
from symff.closed_forms.tree import Node, plus
from symff.errors import InputError
from symff.evaluation.precise import vacuum_number
from symff.io.origins import Origin
from symff.observables.axiom_check import POINTS, AxiomTest, AxiomTests
from symff.operators.operator import LocalOperator
from symff.operators.superposition import Parts
from symff.presentation.mathematica import solitons_as_mathematica
from symff.presentation.names import rapidity_symbols
from symff.presentation.sheet import Remark, Sheet
from symff.presentation.solitons import SOLITON_F, closed_form, soliton_sheet
from symff.scattering.smatrix import State
from symff.solitons import channels, volume  # noqa: F401 (they register with the observables)
from symff.solitons.breathers import on_breathers
from symff.solitons.integral import Insertion
from symff.solitons.operator import SolitonOperator, require_within_reach, soliton_operator

if TYPE_CHECKING:
    import symff  # only to name the owner's type

TOLERANCE = 1e-6  # of an equation, whose residue comes from a small circle
COMPARED_BITS = 80


def form_factor_of(
    owner: symff.Operator, name: str, parts: Parts, origin: Origin, particles: tuple[int, ...]
) -> FormFactor:
    """Return the engine's form factor if it can take the state, and else that of the integral."""
    if all(part.seeds for part in parts):
        return FormFactor(owner, name, parts, origin, particles)
    if (found := on_breathers(parts, particles)) is not None:
        return FormFactor(owner, name, found[0], origin, found[1])
    require_within_reach(parts[0].smatrix, particles)
    return SolitonFormFactor(owner, name, parts, origin, particles)


class SolitonFormFactor(FormFactor):
    """It has values, and for some states a closed form, but no polynomial."""

    def _refusal(self, what: str) -> InputError:
        state = self._names.smatrix.describe(self._particles)
        return InputError(f"{what} is not supported for {state}, which the soliton integral gives")

    @property
    def _terms(self) -> list[FormFactor]:
        """Give a form factor for each part of a sum."""
        operator, origin, particles = self.operator, self._origin, self._particles
        return [form_factor_of(operator, p.name, (p,), origin, particles) for p in self._parts]

    @property
    def unknowns(self) -> int:
        return int(any(part.scale(self._state) for part in self._parts))

    @property
    def _formulas(self) -> NoReturn:
        raise self._refusal("a polynomial")

    @property
    def constant(self) -> Any:
        if len(self._state) > 1:
            raise self._refusal("a constant in front of a polynomial")
        return self.as_expr().subs("theta_1", 0)

    def steps(self) -> NoReturn:
        raise self._refusal("a derivation")

    def poles(self) -> NoReturn:
        raise self._refusal("a list of poles")

    def limit(self, place: int = 1, side: int = 1) -> NoReturn:
        raise self._refusal("an exact limit")

    def _closed_form(self) -> Node:
        trees = [
            closed_form(part, self._particles) if isinstance(part, SolitonOperator) else None
            for part in self._parts
        ]
        if None in trees:
            raise self._refusal("a closed form")
        return plus(filter(None, trees))

    def as_expr(self) -> Any:
        from symff.symbolic.functions import SolitonF
        from symff.symbolic.to_sympy import to_sympy

        if len(self._parts) > 1:
            return sum(term.as_expr() for term in self._terms)
        p = self._parts[0].model.coupling
        return to_sympy(self._closed_form(), {SOLITON_F: lambda theta: SolitonF(theta, p)})

    _plain_expression = as_expr

    def mathematica(self) -> str:
        thetas = rapidity_symbols(len(self._state))
        return solitons_as_mathematica(self._parts[0].model, thetas, self._closed_form())

    def _summary(self) -> None:
        return None

    def _sheet(self) -> Sheet:
        if len(self._parts) == 1:
            return soliton_sheet(cast(SolitonOperator, self._parts[0]), self._particles)
        sheet = Sheet([Remark.plain(f"For {self._name}, the sum of these:")])
        for term in self._terms:
            sheet.extend(sheet_of(term))
        return sheet

    def __eq__(self, other: object) -> bool:
        """Whether the two agree to 24 digits at a general point."""
        if not isinstance(other, FormFactor) or self.particles != other.particles:
            return False
        if not self._parts[0].model.has_smatrix_of(values_of(other).parts[0].model):
            return False
        first, second = (
            values_of(F.subs(p="0.1273") if values_of(F).parts[0].ansatz.field.symbols else F)
            for F in (self, other)
        )
        point = [Fraction(3 ** (40 + k) % 2**61, 2**60) for k in range(len(self._state))]
        return bool(first.ball(point, COMPARED_BITS).overlaps(second.ball(point, COMPARED_BITS)))

    __hash__ = FormFactor.__hash__

    def verify(self) -> Verification:
        """Check every equation of this state at one point, in double precision."""
        state = self._names.smatrix.describe(self._state)
        title = f"Equations of {self._name} in {self._names.model_name} for the state {state}"
        checks = [check for part in self._parts for check in _checked(part, self._state)]
        return NumericalVerification(title, self._names, checks)


def _checked(part: LocalOperator, state: State) -> Iterator[tuple[AxiomTest, bool]]:
    insertion = part.insertion if isinstance(part, SolitonOperator) else Insertion("trace")
    if insertion.kind in ("cosine", "sine"):  # each of its exponentials has its own phases
        for k in (insertion.k, -insertion.k):
            yield from _checked(soliton_operator(part.model, Insertion("exponential", k)), state)
        return

    @cache
    def values(particles: tuple[int, ...], thetas: tuple[complex, ...]) -> complex | None:
        return (
            complex(Values([part], particles).array(thetas)) if particles else vacuum_number(part)
        )

    for test in AxiomTests(part.smatrix, part.sector, lambda a, x: values(a, tuple(x))).of_state(
        state
    ):
        # βφ changes by 2π across a soliton, which gives a lone pair a kinematic pole of its own.
        is_exempt = insertion == Insertion("field") and test.target == ()
        if not is_exempt and (comparison := test.at(POINTS[0])) is not None:
            yield test, comparison.holds(TOLERANCE)
