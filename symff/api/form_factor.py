"""One form factor: its exact form, its values and its exports."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.api.arguments import finite_array, path_of
from symff.api.display import MAX_DISPLAYED_TERMS, Typeset
from symff.api.exact import Exact
from symff.api.polynomial import Polynomial
from symff.api.steps import Steps
from symff.api.verification import Verification
from symff.errors import InputError, LimitError
from symff.evaluation.double import DoubleFormFactor
from symff.evaluation.precise import form_factor_value
from symff.evaluation.precision import bits_for, decimal_parts, to_complex, to_mpmath, wanted_bits
from symff.io.rapidities import MAX_RAPIDITY, read_rapidity
from symff.io.saved import to_json
from symff.operators.operator import LocalOperator
from symff.presentation.assembled import as_mathematica, as_sympy
from symff.presentation.conventions import paper_form
from symff.presentation.cosh_form import cosh_coefficients
from symff.presentation.formulas import Formula, tidied
from symff.presentation.layout import Entry
from symff.presentation.names import Names
from symff.presentation.tower import is_paper_tower, tower_form
from symff.runtime.files import check_destination, write_atomically
from symff.solvers.by_hand import Derivation
from symff.solvers.proof import prove
from symff.special.constants import Constant

if TYPE_CHECKING:
    import symff  # only to name the owner's type; no member of it is used here

MAX_NUMPY_UNKNOWNS = 15_000  # past this, F.numpy interpolates point by point


class FormFactor(Typeset):
    """⟨0| O(0) |a₁(θ₁) … aₙ(θₙ)⟩, from `Operator.form_factor`. Nothing is solved until needed.

        F = constant × polynomial / (∏ σ_m^k × ∏ (x_i + x_j)) × ∏_{i<j} F^min_ij / D_ij

    >>> import mpmath, symff
    >>> F = symff.model("E7").operator("Theta").form_factor(1, 1)
    >>> mpmath.almosteq(F("i*pi", 0), 2 * mpmath.pi)
    True
    >>> mpmath.almosteq(F(0.3, 0), F.numpy(0.3, 0), 1e-13)
    True
    """

    def __init__(
        self, owner: symff.Operator, operator: LocalOperator, particles: tuple[int, ...]
    ) -> None:
        self.operator = owner
        self._operator, self._names = operator, Names(operator.model)
        self._particles, self._state = particles, tuple(sorted(particles))

    @property
    def particles(self) -> tuple[str, ...]:
        """The labels, in the order given."""
        return tuple(self._operator.smatrix.labels[a] for a in self._particles)

    @property
    def unknowns(self) -> int:
        """The number of terms in the ansatz."""
        return self._operator.solver.system.unknowns(self._state)

    @cached_property
    def _formula(self) -> Formula:
        if is_paper_tower(self._operator, self._state):
            form = tower_form(self._operator, self._state)
        else:
            form = tidied(paper_form(self._operator, self._state))
        return Formula(self._names, self._operator.name, self._particles, form)

    @property
    def polynomial(self) -> Polynomial:
        """The numerator Q, exact, in the σ_k. It is zero if a symmetry forbids the state."""
        formula = self._formula
        return Polynomial("Q", formula.names, self._particles, formula.form.factors)

    @property
    def constant(self) -> Exact:
        """The factor C in front of `polynomial`. For at most one particle, it is the value."""
        form = self._formula.form
        return Exact(form.constant if form.polynomial else Constant(form.constant.field.zero))

    def cosh_coefficients(self) -> dict[Any, Exact]:
        """The paper's a_ab^k by k, or its three-particle coefficients.

        For three particles a key holds the powers of cosh θ12, cosh θ13 and cosh θ23.
        """
        found = cosh_coefficients(self._operator, self._particles)
        return {k if len(k) > 1 else k[0]: Exact(c) for k, c in found.items()}

    def steps(self) -> Steps:
        """The derivation: the ansatz, the equation at each pole and the kinematic kernel."""
        return Steps(Derivation(self._operator.solver, self._state), self._formula, self._operator)

    def verify(self) -> Verification:
        """Check every residue equation of this state, and of those it rests on, exactly."""
        operator = self._operator
        title = (
            f"Equations of {operator.name} in {operator.model.name} for the state "
            + operator.smatrix.describe(self._state)
        )
        return Verification(title, self._names, prove(operator.solver, self._state))

    def _check_count(self, count: int) -> None:
        if count != len(self._particles):
            state = self._operator.smatrix.describe(self._particles)
            raise InputError(
                f"the state {state} takes one rapidity for each particle: "
                f"{len(self._particles)}, not {count}"
            )

    def __call__(self, *rapidities: Any) -> Any:
        """The value, as an mpmath number correct to ``mp.dps``.

        A rapidity is a real or complex number, or text such as "0.9" or "2i*pi/3", which is exact.
        """
        self._check_count(len(rapidities))
        value = self._ball(rapidities, wanted_bits())
        return to_mpmath(value, real_if_possible=len(rapidities) < 2)

    def _ball(self, rapidities: Any, bits: int) -> Any:
        exact = [read_rapidity(theta, bits) for theta in rapidities]
        return form_factor_value(self._operator, self._particles, exact, bits)

    @cached_property
    def _double(self) -> DoubleFormFactor:
        return DoubleFormFactor(self._operator, self._state)

    def numpy(self, *rapidities: Any) -> Any:
        """The values in double precision, as a complex array. The arguments broadcast."""
        self._check_count(len(rapidities))
        arrays = [finite_array("a rapidity", theta, allow_complex=True) for theta in rapidities]
        if any(np.abs(array).max(initial=0) > MAX_RAPIDITY for array in arrays):
            raise LimitError(f"a rapidity may be at most {MAX_RAPIDITY:,} in size")
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in arrays)
            raise InputError(f"the shapes {shapes} do not broadcast together") from None
        theta = np.array(np.broadcast_arrays(*arrays)).reshape(len(arrays), int(np.prod(shape)))
        if self.unknowns <= MAX_NUMPY_UNKNOWNS:
            values = self._double.values(self._particles, theta)
        else:
            values = np.full(theta.shape[1], np.nan, dtype=complex)
        for point in np.flatnonzero(~np.isfinite(values)):
            values[point] = to_complex(self._ball(theta[:, point].tolist(), 53))
        return values.reshape(shape)[()]

    def _entries(self) -> list[Entry]:
        return self._formula.entries()

    def _summary(self) -> str | None:
        if self.unknowns <= MAX_DISPLAYED_TERMS:
            return None
        return (
            f"<form factor of {self._operator.name} in {self._operator.model.name} for "
            f"{' '.join(self.particles)}, with {self.unknowns:,} unknowns; .text() writes it out>"
        )

    def as_expr(self) -> Any:
        """The whole form factor in SymPy, in the symbols theta_1, theta_2, …"""
        return as_sympy(self._formula)

    def mathematica(self) -> str:
        """A self-contained Wolfram Language file that defines ``formFactor[θ1, θ2, …]``."""
        return as_mathematica(self._formula, self._operator.model.name)

    def json(self) -> str:
        """The exact result, in the format that `symff.load_form_factor` reads."""
        return to_json(self._operator, self._particles)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `json()` to a file, whole or not at all."""
        destination = path_of(path)
        check_destination(destination)
        write_atomically(destination, self.json().encode())


def decimal_value(
    form_factor: FormFactor, rapidities: Sequence[Any], digits: int
) -> tuple[str, str]:
    """The real and imaginary parts as text, whatever mpmath's precision is."""
    form_factor._check_count(len(rapidities))
    return decimal_parts(form_factor._ball(rapidities, bits_for(digits + 5)), digits)
