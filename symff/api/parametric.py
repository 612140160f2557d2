"""Operators and form factors that hold a real or symbolic parameter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symff.api.arguments import Label, species_of
from symff.api.display import Typeset
from symff.api.form_factor import FormFactor
from symff.api.labelled import ByLabel
from symff.api.operator import Operator, check_length, parts_of
from symff.api.values import Values
from symff.api.verification import Verification
from symff.axioms.states import by_species
from symff.errors import InputError
from symff.io.parameters import read_value, substitutions
from symff.io.saved import parametric_to_json
from symff.observables.sources import Source
from symff.operators.parametric import ParametricOperator, needs_a_fraction, vacuum_expression
from symff.presentation.exports import as_mathematica, plain_expression
from symff.presentation.frame import Q
from symff.presentation.names import Names
from symff.presentation.parametric import ParametricFormula
from symff.presentation.sheet import Equation, Sheet
from symff.presentation.tree import letter, number, times
from symff.symmetric.sigma import elementary

if TYPE_CHECKING:
    import symff  # only to name the model's type


class _ExactOnly:
    """Whatever is not overridden asks for the cyclotomic parts, and is refused."""

    def __getattr__(self, name: str) -> Any:
        if name == "_parts":
            raise needs_a_fraction("what was asked")
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


class OperatorWithParameters(_ExactOnly, Operator):
    """An `Operator` whose exact results are SymPy expressions."""

    def __init__(self, model: symff.Model, source: ParametricOperator) -> None:
        self.model, self._source = model, source
        self.name, self.dimension = source.name, source.weight
        self.spin, self.replicas = source.sector.spin, 1
        self.locality = ByLabel(zip(model.particles, source.sector.locality, strict=True))

    def __repr__(self) -> str:
        return f"<operator {self.name} of {self.model.name}>"

    def __mul__(self, number: Any) -> Operator:
        if isinstance(number, Operator):
            return NotImplemented
        product = self._source.factor * read_value("a factor", number, real=False)
        factor = read_value("a factor", product, real=False)  # it must be a number or one symbol
        return OperatorWithParameters(self.model, replace(self._source, factor=factor, name="O"))

    __rmul__ = __mul__

    def __truediv__(self, number: Any) -> Operator:
        return self.__mul__(1 / read_value("a divisor", number, real=False))

    def form_factor(self, *particles: Label) -> FormFactor:
        check_length(len(particles))
        species = species_of(self._source.smatrix, particles)
        return FormFactorWithParameters(self, self._source, species)

    def subs(self, *given: Any, **named: Any) -> Operator:
        values = substitutions(given, named)
        source = self._source
        known = {symbol.name for symbol in source.symbols}
        if unknown := set(values) - known:
            names = ", ".join(sorted(known)) or "none"
            raise InputError(f"{self.name} holds no symbol {min(unknown)[:40]!r}; it has {names}")

        def fixed(value: Any) -> Any:
            return values.get(value.name, value) if getattr(value, "is_Symbol", False) else value

        model = self.model.at(
            **{name: fixed(value) for name, value in self.model.parameters.items()}
        )
        if source.origin is not None:
            operator = model.operator(source.origin)
        elif source.k is not None:
            operator = model.exponential(fixed(source.k))
        else:
            one_particle: dict[Label, Any] = {
                model.particles[a]: fixed(value) for a, value in source.values.items()
            }
            operator = model.clustering_operator(one_particle, name=source.name)
        return operator if source.factor == 1 else operator * fixed(source.factor)


def sources_of(value: Any, role: str = "the operator") -> Sequence[Source]:
    """What stands behind an operator of either kind."""
    return [value._source] if isinstance(value, OperatorWithParameters) else parts_of(value, role)


class PolynomialWithParameters(Typeset):
    """The numerator Q, with coefficients in SymPy."""

    def __init__(self, formula: ParametricFormula) -> None:
        self._formula, self._sigmas = formula, formula.variables

    def _sheet(self) -> Sheet:
        momentum = self._formula.momentum_trees(self._sigmas)
        solved = self._formula.solved_tree(self._sigmas)
        return Sheet([Equation(Q, times(*momentum, solved))])

    @property
    def symbols(self) -> tuple[Any, ...]:
        import sympy

        return tuple(sympy.Symbol(sigma.name) for sigma in self._sigmas)

    def as_expr(self) -> Any:
        from symff.presentation.to_sympy import to_sympy

        return to_sympy(self._formula.pieces().numerator(self._sigmas), self._formula.meanings)

    _sympy_ = as_expr

    @cached_property
    def terms(self) -> dict[tuple[int, ...], Any]:
        import sympy

        expression = self.as_expr()
        if not self._sigmas or expression == 0:
            return {(): expression} if expression != 0 else {}
        return dict(sympy.Poly(expression, *self.symbols, domain=sympy.polys.domains.EXRAW).terms())

    def __len__(self) -> int:
        return len(self.terms)

    def __call__(self, *xs: Any) -> Any:
        import sympy

        if len(xs) != len(self._sigmas):
            raise InputError(f"Q takes {len(self._sigmas)} values, not {len(xs)}")
        numbers = [x if hasattr(x, "free_symbols") else read_value("x", x, real=False) for x in xs]
        groups = by_species(self._formula.particles, numbers)
        sigmas = [sigma for group in groups for sigma in elementary(group, sympy.S.One)[1:]]
        return self.as_expr().xreplace(dict(zip(self.symbols, sigmas, strict=True)))


class FormFactorWithParameters(_ExactOnly, FormFactor):
    """A `FormFactor` whose `constant` and coefficients are SymPy expressions."""

    def __init__(
        self, owner: Operator, source: ParametricOperator, particles: tuple[int, ...]
    ) -> None:
        self.operator = owner
        self._source = source
        self._name = source.name
        self._names = Names(source.model)
        self._values = Values([source], particles)
        self._particles = particles
        self._state = tuple(sorted(particles))
        self._own = ParametricFormula(source, particles)

    @property
    def unknowns(self) -> int:
        return self._source.solver.system.unknowns(self._state)

    @property
    def polynomial(self) -> Any:
        return PolynomialWithParameters(self._own)

    @property
    def constant(self) -> Any:
        from symff.presentation.to_sympy import to_sympy

        if len(self._state) < 2:
            return self.as_expr().subs("theta_1", 0)
        return to_sympy(self._own.pieces().constant, self._own.meanings)

    def as_expr(self) -> Any:
        if not self._state:
            return vacuum_expression(self._source)
        return plain_expression(self._own, self._own.pieces())

    def _plain_expression(self) -> Any:
        return self.as_expr()

    def _sheet(self) -> Sheet:
        return self._own.sheet()

    def mathematica(self) -> str:
        pieces = self._own.pieces()
        if not self._state:
            vacuum = letter("vacuum")
            pieces = pieces._replace(
                constant=vacuum, numerator=lambda _: number(1), meanings={vacuum: self.as_expr()}
            )
        return as_mathematica(self._own, [pieces])

    def json(self) -> str:
        return parametric_to_json(self._source, self._particles)

    def verify(self) -> Verification:
        state = self._names.smatrix.describe(self._state)
        title = f"Equations of {self._name} in {self._names.model_name} for the state {state}"
        return Verification(title, self._names, [self._source.solver.prove(self._state)])

    def _identity(self) -> tuple[Any, ...]:
        source = self._source
        family = (
            source.smatrix,
            source.stand_in,
            source.model.coupling,
            source.sector,
            source.mass_power,
        )
        return *family, tuple(sorted(source.values.items())), source.factor, self._particles

    def __eq__(self, other: object) -> bool:
        """Whether the two come from the same parameters."""
        if not isinstance(other, FormFactorWithParameters):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


def symbols_of(operator: Operator) -> set[str]:
    """The names of the symbols that it holds."""
    return {s.name for part in sources_of(operator) for s in getattr(part, "symbols", ())}
