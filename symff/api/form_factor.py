"""One form factor: its exact form, its values and its exports."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.api.arguments import finite_array
from symff.api.display import MAX_DISPLAYED_TERMS, Typeset
from symff.api.exact import Exact
from symff.api.polynomial import Polynomial
from symff.api.steps import Steps
from symff.errors import InputError, LimitError
from symff.evaluation.double import DoubleFormFactor
from symff.evaluation.precise import form_factor_value
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.rapidities import MAX_RAPIDITY, read_rapidity
from symff.io.saved import Saved, to_json
from symff.presentation.assembled import as_mathematica, as_sympy
from symff.presentation.conventions import paper_form
from symff.presentation.cosh_form import cosh_coefficients
from symff.presentation.formulas import Formula, tidied
from symff.presentation.layout import Entry
from symff.presentation.tower import is_paper_tower, tower_form
from symff.runtime.files import write_atomically
from symff.solvers.by_hand import Derivation
from symff.special.constants import Constant

if TYPE_CHECKING:
    from symff.api.operator import Operator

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

    def __init__(self, operator: Operator, particles: tuple[int, ...]) -> None:
        self.operator = operator
        self._particles, self._state = particles, tuple(sorted(particles))
        self._solver, self._factor = operator._operator.solver, operator._operator.factor

    @property
    def particles(self) -> tuple[str, ...]:
        """The labels, in the order given."""
        return tuple(self._solver.smatrix.labels[a] for a in self._particles)

    @property
    def unknowns(self) -> int:
        """The number of terms in the ansatz."""
        return self._solver.operator.unknowns(self._state)

    @cached_property
    def _formula(self) -> Formula:
        if is_paper_tower(self._solver.operator, self._state):
            form = tower_form(self._solver, self._state)
        else:
            form = tidied(paper_form(self._solver, self._state))
        form = replace(form, constant=form.constant * self._factor)
        return Formula(self.operator.model._names, self.operator.name, self._particles, form)

    @property
    def polynomial(self) -> Polynomial:
        """The numerator Q, exact, in the σ_k. It is zero if a symmetry forbids the state."""
        formula = self._formula
        return Polynomial("Q", formula.names, self._particles, formula.form.factors)

    @property
    def constant(self) -> Exact:
        """The factor C in front of `polynomial`. For at most one particle, it is the value."""
        form = self._formula.form
        return Exact(
            form.constant if form.polynomial else Constant(self._solver.smatrix.field.zero)
        )

    def cosh_coefficients(self) -> dict[Any, Exact]:
        """The paper's a_ab^k by k, or its three-particle coefficients.

        For three particles a key holds the powers of cosh θ12, cosh θ13 and cosh θ23.
        """
        found = cosh_coefficients(self._solver, self._particles)
        return {k if len(k) > 1 else k[0]: Exact(c * self._factor) for k, c in found.items()}

    def steps(self) -> Steps:
        """The derivation: the ansatz, the equation at each pole and the kinematic kernel."""
        return Steps(Derivation(self._solver, self._state), self._formula, self._factor)

    def _check_count(self, count: int) -> None:
        if count != len(self._particles):
            state = self._solver.smatrix.describe(self._particles)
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
        exact = [read_rapidity(theta) for theta in rapidities]
        return form_factor_value(self._solver, self._factor, self._particles, exact, bits)

    @cached_property
    def _double(self) -> DoubleFormFactor:
        return self.operator._operator.lowered(self._state)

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
            values[point] = complex(self._ball(theta[:, point].tolist(), 53))
        return values.reshape(shape)[()]

    def _entries(self) -> list[Entry]:
        return self._formula.entries()

    def _summary(self) -> str | None:
        if self.unknowns <= MAX_DISPLAYED_TERMS:
            return None
        return (
            f"<form factor of {self.operator.name} in {self.operator.model.name} for "
            f"{' '.join(self.particles)}, with {self.unknowns:,} unknowns; .text() writes it out>"
        )

    def as_expr(self) -> Any:
        """The whole form factor in SymPy, in the symbols theta_1, theta_2, …"""
        return as_sympy(self._formula)

    def mathematica(self) -> str:
        """A self-contained Wolfram Language file that defines ``formFactor[θ1, θ2, …]``."""
        return as_mathematica(self._formula, self.operator.model.name)

    def json(self) -> str:
        """The exact result, in the format that `symff.load_form_factor` reads."""
        saved = Saved(
            self.operator.model._definition,
            self.operator.name,
            self.operator.dimension,
            self._solver.operator,
            self._factor,
            self._particles,
            self._solver.polynomial(self._state),
        )
        return to_json(saved)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `json()` to a file, whole or not at all."""
        write_atomically(Path(path), self.json().encode())
