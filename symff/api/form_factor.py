"""One form factor: its exact form, its values and its exports."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from flint import acb

from symff.algebra.cosh_form import cosh_coefficients
from symff.algebra.tower import released_form
from symff.api.arguments import path_of
from symff.api.display import MAX_DISPLAYED_TERMS, Document
from symff.api.exact import exact_sum, named_exact
from symff.api.moved import FormFactorOnCopies
from symff.api.poles import Pole, limit_of, list_poles, residue_at
from symff.api.polynomial import Polynomial
from symff.api.steps import Steps
from symff.api.values import Evaluable, Values
from symff.api.verification import Verification
from symff.closed_forms.tree import Symbol, plus
from symff.errors import InputError
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.origins import Origin
from symff.io.saved import to_json
from symff.operators.superposition import Parts, are_one_function, not_one_polynomial, single_part
from symff.presentation.cosh_table import cosh_sheet
from symff.presentation.formulas import Formula
from symff.presentation.mathematica import as_mathematica
from symff.presentation.names import Names
from symff.presentation.pieces import pieces_of
from symff.presentation.sheet import Equation, Sheet
from symff.runtime.files import check_destination, write_atomically
from symff.runtime.integers import shown
from symff.solvers.by_hand import Derivation
from symff.solvers.proof import prove
from symff.special.constants import Constant

if TYPE_CHECKING:
    import symff  # only to name the owner's type; no member of it is used here


class FormFactor(Evaluable):
    """A form factor is ⟨0| O(0) |a₁(θ₁) … aₙ(θₙ)⟩. It comes from `Operator.form_factor`.

    Nothing is solved until it is needed.

        F = constant × polynomial / (∏ σ_m^k × ∏ (x_i + x_j)) × ∏_{i<j} F^min_ij / D_ij

    >>> import mpmath, symff
    >>> F = symff.model("E7").operator("Theta").form_factor(1, 1)
    >>> mpmath.almosteq(F("i*pi", 0), 2 * mpmath.pi)
    True
    >>> mpmath.almosteq(F(0.3, 0), F.numpy(0.3, 0), 1e-13)
    True
    """

    def __init__(
        self,
        owner: symff.Operator,
        name: str,
        parts: Parts,
        origin: Origin,
        particles: tuple[int, ...],
    ) -> None:
        self.operator, self._origin = owner, origin
        self._name = name
        self._parts = parts
        self._names = Names(parts[0].model)
        self._particles = particles
        self._state = tuple(sorted(particles))
        self._values = Values(parts, particles)

    @property
    def particles(self) -> tuple[str, ...]:
        """Give the labels of the particles, in their order."""
        return tuple(self._names.labels[a] for a in self._particles)

    @property
    def unknowns(self) -> int:
        """Give the number of terms in the ansatz."""
        return max(part.solver.system.unknowns(self._state) for part in self._parts)

    @property
    def _formulas(self) -> list[Formula]:
        return self._solved_formulas

    @cached_property
    def _solved_formulas(self) -> list[Formula]:
        """Give a formula for each part of the operator that this state sees."""
        formulas = [Formula(p, self._particles, released_form(p, self._state)) for p in self._parts]
        seen = [formula for formula in formulas if formula.form.polynomial] or formulas[:1]
        if len(seen) > 1:
            return seen
        seen[0].operator = seen[0].operator.changed(name=self._name)
        return seen

    @property
    def _formula(self) -> Formula:
        if len(self._formulas) > 1:
            raise not_one_polynomial(self._name)
        return self._formulas[0]

    @property
    def polynomial(self) -> Polynomial:
        """Give the exact numerator Q, in the σ_k. It is zero if a symmetry forbids the state."""
        return Polynomial("Q", self._names, self._particles, self._formula.form.factors)

    @property
    def constant(self) -> Any:
        """Give the factor in front of `polynomial`. For at most one particle, it is the value.

        It is an `Exact` number, or in SymPy if the operator holds a real number or a symbol.
        """
        first = self._parts[0]
        if len(self._state) < 2 and len(self._parts) == 1 and first.ansatz.field.is_cyclotomic:
            return named_exact(first, self._state, first.constant_value(self._state))
        is_plain = len(self._formulas) == 1 and self._formula.form.constant.field.is_cyclotomic
        if len(self._state) < 2 and not is_plain:
            return exact_sum(formula.value_at_rest for formula in self._formulas)
        form = self._formula.form
        constant = form.constant if form.polynomial else Constant(form.constant.field.zero)
        return named_exact(self._formula.operator, self._state, constant)

    def cosh_coefficients(self) -> dict[Any, Any]:
        """Return the paper's a_ab^k by k, or its three-particle coefficients.

        For three particles a key holds the powers of cosh θ12, cosh θ13 and cosh θ23.
        """
        operator = self._formula.operator
        return {
            powers if len(powers) > 1 else powers[0]: named_exact(operator, self._state, value)
            for powers, value in cosh_coefficients(operator, self._particles).items()
        }

    def cosh_table(self) -> Document:
        """Show the `cosh_coefficients` as one factor and short ratios, under their formula."""
        coefficients = cosh_coefficients(self._formula.operator, self._particles)
        return Document(cosh_sheet(self._formula, coefficients))

    def steps(self) -> Steps:
        """Return the derivation: the ansatz, each pole's equation and the kinematic kernel."""
        derivation = Derivation(single_part(self._name, self._parts).solver, self._state)
        return Steps(derivation, self._formula)

    def verify(self) -> Verification:
        """Check every residue equation of this state, and of those it rests on, exactly."""
        state = self._names.smatrix.describe(self._state)
        title = f"Equations of {self._name} in {self._names.model_name} for the state {state}"
        return Verification(title, self._names, [prove(p.solver, self._state) for p in self._parts])

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        return self._values.ball(rapidities, bits)

    def __call__(self, *rapidities: Any) -> Any:
        """Return the value, as an mpmath number correct to ``mp.dps``.

        A rapidity is a real or complex number, or text such as "0.9" or "2i*pi/3", which is exact.
        """
        return to_mpmath(
            self._ball(rapidities, wanted_bits()), real_if_possible=len(rapidities) < 2
        )

    def numpy(self, *rapidities: Any) -> Any:
        """Return the values in double precision, as a complex array. The arguments broadcast."""
        return self._values.array(rapidities)

    def on_copies(self, *copies: int) -> FormFactorOnCopies:
        """Put each particle of a twist field on its own copy. Copies count from 1."""
        replicas, labels = self.operator.replicas, self.particles
        if replicas == 1:
            raise InputError(f"{self._name} is no twist field, so there is only one copy")
        if not isinstance(replicas, int):
            raise InputError(
                f"{self._name} has no whole number of copies; for the copy j, add 2πi(j − 1) to θ"
            )
        if len(copies) != len(labels):
            raise InputError(f"give one copy for each particle: {len(labels)}, not {len(copies)}")
        if wrong := [j for j in copies if j not in range(1, replicas + 1) or isinstance(j, bool)]:
            raise InputError(f"the copies are numbered 1 to {replicas}, not {shown(wrong[0])}")
        places = sorted(range(len(copies)), key=lambda i: -copies[i])
        inner = self.operator.form_factor(*(labels[i] for i in places))
        moves = [(i, 2 * int(copies[i]) - 2) for i in places]
        own = self._names.form_factor(self._name, self._particles)
        listed = ",".join(map(str, copies))
        result = FormFactorOnCopies(
            inner,
            inner._values,
            moves,
            Symbol("F", f"{own.text}[{listed}]", f"{own.latex}[{listed}]"),
        )
        result.copies = tuple(map(int, copies))
        return result

    def subs(self, *given: Any, **named: Any) -> FormFactor:
        """Give its symbols values, as in ``subs(B="0.3")`` or ``subs({B: 0.3, k: 2})``."""
        return self.operator.subs(*given, **named).form_factor(*self.particles)

    def _plain_expression(self) -> Any:
        from symff.symbolic.plain import plain_expression

        return sum(plain_expression(formula, pieces_of(formula)) for formula in self._formulas)

    def poles(self) -> list[Pole]:
        """List the poles with 0 < Im(θ_i − θ_j) ≤ π that the polynomial does not cancel."""
        return list_poles(self._parts, self._particles)

    def residue(self, pole: Pole) -> Any:
        """Return the exact residue in θ_i at one of the `poles`.

        It is an `Exact` number at a simple pole of a scalar's pair, and otherwise in SymPy.
        """
        return residue_at(self._formulas, pole)

    def limit(self, place: int = 1, side: int = 1) -> Any:
        """Return the exact limit as θ_place → side × ∞. Places count from 1.

        It is an `Exact` number if it depends on no rapidity, and otherwise in SymPy.

        >>> import symff
        >>> sigma = symff.model("E8").operator("sigma")
        >>> sigma.form_factor(1, 1).limit() == sigma.form_factor(1).constant ** 2
        True
        """
        return limit_of(self._parts, self._particles, place, side)

    def __eq__(self, other: object) -> bool:
        """Whether the two are one function of the rapidities, of the same particles."""
        if type(other) is not FormFactor:
            return NotImplemented
        is_same_model = self._parts[0].model.has_smatrix_of(other._parts[0].model)
        if not is_same_model or self._particles != other._particles:
            return False
        return are_one_function(self._parts, other._parts, self._state)

    def __hash__(self) -> int:
        return hash((self._names.labels, self._particles))

    def _sheet(self) -> Sheet:
        if len(self._formulas) == 1:
            return self._formula.sheet()
        whole = self._names.form_factor(self._name, self._particles)
        terms = (self._names.form_factor(f.operator.name, self._particles) for f in self._formulas)
        sheet = Sheet([Equation(whole, plus(terms))])
        for formula in self._formulas:
            sheet.extend(formula.sheet())
        return sheet

    def _summary(self) -> str | None:
        if self.unknowns <= MAX_DISPLAYED_TERMS:
            return None
        return (
            f"<form factor of {self._name} in {self._names.model_name} for "
            f"{' '.join(self.particles)}, with {self.unknowns:,} unknowns; .text() writes it out>"
        )

    def as_expr(self) -> Any:
        """Return the whole form factor in SymPy, in the symbols theta_1, theta_2 and so on."""
        from symff.symbolic.expressions import form_factor_expression

        return sum(map(form_factor_expression, self._formulas))

    def mathematica(self) -> str:
        """Return a self-contained Wolfram Language file that defines ``formFactor[θ1, …]``."""
        return as_mathematica(self._formulas[0], list(map(pieces_of, self._formulas)))

    def json(self) -> str:
        """Return the exact result, in the format that `symff.load_form_factor` reads."""
        return to_json(self._name, self._parts, self._origin, self._particles)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `json()` to a file, whole or not at all."""
        destination = path_of(path)
        check_destination(destination)
        write_atomically(destination, self.json().encode())


def values_of(form_factor: FormFactor) -> Values:
    return form_factor._values


def plain_sympy(form_factor: FormFactor) -> str:
    """As text that SymPy reads, given the functions of `symff.expressions`."""
    from symff.symbolic.to_sympy import sympy_text

    return sympy_text(form_factor._plain_expression())
