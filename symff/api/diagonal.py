"""The connected and symmetric diagonal form factors."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb, ctx

from symff.api.arguments import broadcast, keeping_masks, labels_of
from symff.api.display import MAX_DISPLAYED_TERMS
from symff.api.values import Evaluable
from symff.axioms.states import by_species
from symff.closed_forms.tree import Node, plus
from symff.domains.precision import decided
from symff.errors import InputError
from symff.evaluation.diagonal import DiagonalDouble, diagonal_value
from symff.evaluation.double import ERROR_ALLOWED
from symff.evaluation.precision import to_complex, to_mpmath, wanted_bits
from symff.io.rapidities import read_rapidity
from symff.io.reports import json_report
from symff.operators.diagonal import Diagonal, DiagonalKind, diagonal_of, require_diagonal
from symff.operators.superposition import Parts
from symff.presentation.diagonal import DiagonalFormula
from symff.presentation.mathematica import function_as_mathematica
from symff.presentation.sheet import Remark, Sheet


class DiagonalFormFactor(Evaluable):
    """A diagonal form factor comes from `Operator.connected` or `Operator.symmetric`.

    It is a rational function of the e^{θ_i}, which is finite at equal rapidities and does not
    depend on the order of the `particles`.

    >>> import symff
    >>> print(symff.model("E7").operator("Theta").connected(1).text(bare=True))
    F^Θ_{1}[c](θ1) = 2π
    """

    def __init__(
        self, name: str, parts: Parts, particles: tuple[int, ...], kind: DiagonalKind
    ) -> None:
        self._name = name
        self._parts = parts
        self._particles = particles
        self.kind = kind
        self.particles = labels_of(parts[0].smatrix, particles)
        self._state = tuple(sorted(particles))
        for part in parts:
            require_diagonal(part, self._state)

    @cached_property
    def _diagonals(self) -> list[Diagonal]:
        return [diagonal_of(part, self._state, self.kind) for part in self._parts]

    def _sorted(self, rapidities: Sequence[Any]) -> list[Any]:
        if len(rapidities) != len(self._state):
            raise InputError(
                f"give one rapidity for each particle: {len(self._state)}, not {len(rapidities)}"
            )
        return [theta for own in by_species(self._particles, rapidities) for theta in own]

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        exact = [read_rapidity(theta, bits) for theta in self._sorted(rapidities)]
        return decided(
            lambda: sum((diagonal_value(d, exact, ctx.prec - 32) for d in self._diagonals), acb(0)),
            bits,
        )

    def __call__(self, *rapidities: Any) -> Any:
        """Return the value, correct to ``mp.dps``."""
        return to_mpmath(self._ball(rapidities, wanted_bits()), real_if_possible=True)

    @cached_property
    def _doubles(self) -> list[DiagonalDouble]:
        return [double for double in map(DiagonalDouble, self._diagonals) if not double.vanishes]

    def numpy(self, *rapidities: Any) -> Any:
        """Return the values in double precision, as a complex array. The arguments broadcast."""
        return keeping_masks(self._array, *rapidities)

    def _array(self, *rapidities: Any) -> Any:
        theta, shape = broadcast(self._sorted(rapidities))
        values = np.zeros(theta.shape[1], dtype=complex)
        errors = np.zeros(theta.shape[1])
        for double in self._doubles if values.size else ():
            own, error = double.values(theta)
            values = values + own
            errors = errors + np.abs(own) * (error + np.finfo(float).eps)
        original, _ = broadcast(rapidities)
        for point in np.flatnonzero(~(errors <= ERROR_ALLOWED * np.abs(values))):
            values[point] = to_complex(self._ball(original[:, point].tolist(), 53))
        return values.reshape(shape)[()]

    @cached_property
    def _formulas(self) -> list[DiagonalFormula]:
        pairs = zip(self._parts, self._diagonals, strict=True)
        return [
            DiagonalFormula(part, self._particles, diagonal, self.kind) for part, diagonal in pairs
        ]

    def _tree(self) -> Node:
        return plus(formula.tree() for formula in self._formulas)

    def _sheet(self) -> Sheet:
        sheet = Sheet()
        if len(self._parts) > 1:
            sheet.entries.append(Remark.plain(f"For {self._name}, the sum of these:"))
        for formula in self._formulas:
            sheet.extend(formula.sheet())
        return sheet

    def _summary(self) -> str | None:
        size = sum(len(diagonal.terms) for diagonal in self._diagonals)
        if size <= MAX_DISPLAYED_TERMS:
            return None
        return (
            f"<{self.kind} form factor of {self._name}, with {size:,} terms; .text() writes it out>"
        )

    def as_expr(self) -> Any:
        """Return the formula in SymPy, in the symbols theta_1, theta_2 and so on."""
        from symff.symbolic.to_sympy import to_sympy, within_range

        return within_range(self._parts[0].model, to_sympy(self._tree()))

    def mathematica(self) -> str:
        """Return a self-contained Wolfram Language file that defines ``formFactor[θ1, …]``."""
        return function_as_mathematica(self._parts[0].model, self._formulas[0].thetas, self._tree())

    def json(self) -> str:
        """Return JSON that holds the closed form as SymPy text, for other programs."""
        from symff.symbolic.to_sympy import sympy_text

        content = {
            "model": self._parts[0].model.name,
            "operator": self._name,
            "kind": self.kind,
            "particles": self.particles,
            "expression": sympy_text(self.as_expr()),
        }
        return json_report("diagonal form factor", content)
