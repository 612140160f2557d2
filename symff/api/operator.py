"""The public face of an operator."""

from __future__ import annotations

from functools import cached_property
from numbers import Integral, Rational
from typing import TYPE_CHECKING, Any, NoReturn

from symff.algebra.tower import tower_particles
from symff.api.arguments import Label, expect, labels_of, species_of, state_of
from symff.api.diagonal import DiagonalFormFactor
from symff.api.exact import Exact, as_value, read_parameter
from symff.api.form_factor import FormFactor, values_of
from symff.api.labelled import ByLabel
from symff.api.moved import MatrixElement
from symff.api.origins import derived
from symff.api.soliton_form_factor import form_factor_of
from symff.api.tower import Tower
from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import most_terms
from symff.errors import InputError, LimitError
from symff.evaluation.conformal import conformal_scale
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.origins import UNKNOWN, Origin, with_values
from symff.io.parameters import read_value, substitutions
from symff.operators.conjugation import conjugate_operator
from symff.operators.diagonal import DiagonalKind
from symff.operators.operator import LocalOperator
from symff.operators.parameters import with_numbers
from symff.operators.superposition import Parts, single_part, superposed
from symff.presentation.names import Names, operator_symbol
from symff.presentation.printing import to_text
from symff.presentation.streams import for_stdout
from symff.runtime.integers import shown
from symff.solitons.breathers import MOST_WEIGHT, on_breathers
from symff.solvers.planning import MAX_PARTICLES
from symff.special.constants import Constant

if TYPE_CHECKING:
    import symff  # only to name the model's type; no member of it is used here


MAX_NAME = 40  # characters, past which a combination of operators is just called O


class Operator:
    """An operator of a model comes from `Model.operator` or from an `OperatorSpace`.

    `dimension` is its conformal weight Δ, or None where that is not known; the other weight is
    Δ − `spin`. `locality` has the phase γ of each particle. `replicas` is 1 but for a twist field,
    where it is an integer, a fraction or in SymPy.
    Operators of one locality and spin add, and multiply by exact numbers. In a model with a
    coupling, they also multiply by real numbers and symbols.

    >>> import symff
    >>> mu = symff.model("ising").operator("mu")
    >>> print(mu.form_factor(1, 1).text(bare=True))
    F^μ_{11}(θ) = i tanh(θ/2)
    """

    def __init__(
        self,
        model: symff.Model,
        *parts: LocalOperator,
        name: str | None = None,
        origin: Origin = UNKNOWN,
    ) -> None:
        self.model, self._origin = model, origin
        self.name = parts[0].name if name is None else name
        weights = {part.weight for part in parts}
        self.dimension = weights.pop() if len(weights) == 1 else None
        sector = parts[0].sector
        self.spin, self.replicas = sector.spin, sector.copies_expression
        if isinstance(self.replicas, Rational):
            self.replicas = int(sector.copies) if sector.has_whole_copies else sector.copies
        self.locality = ByLabel(zip(parts[0].smatrix.labels, sector.locality, strict=True))
        self._parts = parts if len(parts) > 1 else (parts[0].changed(name=self.name),)

    def __add__(self, other: Any) -> Operator:
        if isinstance(other, int) and other == 0:  # as `sum` begins
            return self
        if not isinstance(other, Operator):
            return NotImplemented
        name = _short(f"{_symbol(self)} + {_symbol(other)}".replace("+ −", "− "))
        parts = superposed(self._parts + other._parts)
        return Operator(self.model, *parts, name=name, origin=("sum", self._origin, other._origin))

    __radd__ = __add__

    def __mul__(self, number: Any) -> Operator:
        if isinstance(number, Operator):
            return NotImplemented
        factors = [_factor_for(part, number) for part in self._parts]
        tree = constant_tree(factors[0])
        text = {"1": "", "−1": "−"}.get(to_text(tree), f"{to_text(tree)} ")
        if most_terms(tree) > 1:
            text = f"({text.strip()}) "
        is_sum = self._origin[0] == "sum" and self.name != "O"
        name = _short(text + (f"({_symbol(self)})" if is_sum else _symbol(self)))
        parts = [part.inside(f.field) for part, f in zip(self._parts, factors, strict=True)]
        parts = [p.changed(factor=p.factor * f) for p, f in zip(parts, factors, strict=True)]
        origin = "times", self._origin, as_value(number)
        return Operator(self.model, *parts, name=name, origin=origin)

    __rmul__ = __mul__

    def __neg__(self) -> Operator:
        return self * -1

    def __sub__(self, other: Any) -> Operator:
        return self + -other if isinstance(other, Operator) else NotImplemented

    def __truediv__(self, number: Any) -> Operator:
        factor = _factor_for(self._parts[0], number)
        if not factor:
            raise ZeroDivisionError("division of an operator by zero")
        fixed = factor.fixed()
        return self * (1 / as_value(number) if fixed is None else Exact(fixed**-1))

    def __repr__(self) -> str:
        weight = "" if self.dimension is None else f", Δ = {self.dimension}"
        return for_stdout(f"<operator {self.name} of {self._parts[0].model.name}{weight}>")

    def form_factor(self, *particles: Label) -> FormFactor:
        """Return the form factor of these particles, in this order; none gives ⟨O⟩."""
        check_length(len(particles))
        species = species_of(self._parts[0].smatrix, particles)
        return form_factor_of(self, self.name, self._parts, self._origin, species)

    @property
    def vacuum_value(self) -> Any:
        """Give the vacuum value ⟨O⟩."""
        return self.form_factor().constant

    def matrix_element(self, bra: Any, ket: Any) -> MatrixElement:
        """Return ⟨bra| O |ket⟩ by crossing. It takes the bra's rapidities and then the ket's.

        >>> import symff
        >>> element = symff.model("ising").operator("Theta").matrix_element([1], [1])
        >>> print(element(0.3, 0.3).real)
        6.28318530717959
        """
        definition = self._parts[0].model
        smatrix = definition.smatrix
        names = Names(definition)
        left, right = state_of(smatrix, bra), state_of(smatrix, ket)
        crossed = [smatrix.antiparticles[b] for b in reversed(left)]
        inner = self.form_factor(*labels_of(smatrix, [*crossed, *right]))
        moves = [(place, 1) for place in reversed(range(len(left)))]
        moves += [(len(left) + place, 0) for place in range(len(right))]
        element = MatrixElement(
            inner, values_of(inner), moves, names.matrix_element(self.name, left, right)
        )
        element.bra = labels_of(smatrix, left)
        element.ket = labels_of(smatrix, right)
        return element

    def connected(self, *particles: Label) -> DiagonalFormFactor:
        """Return F^c, the term of ⟨θ + ε| O |θ⟩ that is free of ratios of the ε."""
        return self._diagonal("connected", particles)

    def symmetric(self, *particles: Label) -> DiagonalFormFactor:
        """Return F^s, the limit of ⟨θ + ε| O |θ⟩ with all ε equal."""
        return self._diagonal("symmetric", particles)

    def _diagonal(self, kind: DiagonalKind, particles: tuple[Label, ...]) -> DiagonalFormFactor:
        check_length(2 * len(particles))
        parts, species = self._parts, species_of(self._parts[0].smatrix, particles)
        if not all(part.seeds for part in parts):
            parts, species = on_breathers(parts, species, 2) or _no_diagonal(self.name)
        return DiagonalFormFactor(self.name, parts, species, kind)

    def conjugate(self) -> Operator:
        """Return O†, which has the opposite charge and locality phases."""
        return self._conjugate

    @cached_property
    def _conjugate(self) -> Operator:
        name = (
            self.name.removesuffix("_dagger")
            if self.name.endswith("_dagger")
            else f"{self.name}_dagger"
        )
        parts = map(conjugate_operator, self._parts)
        return Operator(self.model, *parts, name=name, origin=("conjugate", self._origin))

    @property
    def conformal_scale(self) -> Any:
        """Return N, to ``mp.dps``, such that N × O has ⟨O†(r) O(0)⟩ → r^(−4Δ) at m = 1.

        It is imaginary for a field of negative norm. `InputError` says if it is not known.

        >>> import symff
        >>> print(symff.model("ising").operator("mu").conformal_scale)
        1.3578383417066
        """
        ball = conformal_scale(self.name, self._parts, wanted_bits())
        return to_mpmath(ball, real_if_possible=True)

    def subs(self, *given: Any, **named: Any) -> Operator:
        """Give its symbols values, as in ``subs(B="0.3")``. It is derived again at them."""
        values, known = substitutions(given, named), symbols_of(self)
        if unknown := set(values) - known:
            names = f"; it has {', '.join(sorted(known))}" if known else ""
            raise InputError(f"{self.name} holds no symbol {min(unknown)[:40]!r}{names}")
        if not values:
            return self

        def changed(value: Any) -> Any:
            return value.xreplace({s: values.get(s.name, s) for s in value.free_symbols})

        model = self.model.at(**{name: changed(x) for name, x in self.model.parameters.items()})
        return derived(model, with_values(self._origin, changed))

    def tower(self, n: int) -> Tower:
        """Return the paper's H, Q and P for n light particles. Its P_2 of E6 has n = 4."""
        if not isinstance(n, Integral) or n < 1:
            raise InputError(f"a tower needs a positive whole number of particles, not {shown(n)}")
        check_length(n)
        operator = single_part(self.name, self._parts)
        return Tower(operator, tower_particles(operator.smatrix, int(n)))


def _no_diagonal(name: str) -> NoReturn:
    raise InputError(
        f"diagonal elements of {name} between solitons are not supported, nor those between "
        f"breathers whose numbers add up to more than {MOST_WEIGHT // 2}"
    )


def _symbol(operator: Operator) -> str:
    return operator_symbol(operator.name).text


def _short(name: str) -> str:
    return name if len(name) <= MAX_NAME else "O"


def _factor_for(part: LocalOperator, number: Any) -> Constant:
    """Read a number into the operator's field, or into a larger one that has it as a parameter."""
    field = part.ansatz.field
    try:
        return read_parameter(field, number)
    except InputError:
        if field.is_cyclotomic and part.model.family is None:
            raise
    value = read_value("a factor", number, real=False, formulas=True)
    return Constant(with_numbers(field, {f"A{len(field.parameters) or ''}": value})[1][0])


def symbols_of(operator: Operator) -> set[str]:
    """Return the names of the symbols that an operator holds."""
    return {symbol.name for part in operator._parts for symbol in part.ansatz.field.symbols}


def origin_of(operator: Operator) -> Origin:
    return operator._origin


def parts_of(value: Any, role: str = "the operator") -> Parts:
    """What stands behind an argument that must be an `Operator`."""
    return expect(role, value, Operator)._parts


def operator_of(value: Any) -> LocalOperator:
    """Return the core of an operator, and refuse a sum of several parts."""
    parts = parts_of(value)
    return single_part(value.name, parts)


def check_length(count: int) -> None:
    if count > MAX_PARTICLES:
        size = f"{count:,}" if count < 10**30 else "so many"
        raise LimitError(
            f"a state of {size} particles is too large: its unknowns are past counting, and the "
            f"limit is {MAX_PARTICLES} particles"
        )
