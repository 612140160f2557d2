"""Formulas as plain trees, which keep the shape and order that a person would print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Symbol:
    """A name, in each format."""

    name: str  # letters, digits and underscores, for SymPy and Mathematica
    text: str
    latex: str


@dataclass(frozen=True)
class Sum:
    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Times:
    coefficient: Fraction
    factors: tuple[Node, ...]


@dataclass(frozen=True)
class Power:
    base: Node
    exponent: Fraction


@dataclass(frozen=True)
class Call:
    function: Symbol
    arguments: tuple[Node, ...]
    indices: tuple[Fraction | Node, ...] = ()  # below the name, or the first arguments


Node = Symbol | Sum | Times | Power | Call

PI = Symbol("pi", "π", r"\pi")
IMAGINARY = Symbol("I", "i", "i")
COS, SIN, EXP = (Symbol(name, name, "\\" + name) for name in ("cos", "sin", "exp"))
COSH, SINH, TANH = (Symbol(name, name, "\\" + name) for name in ("cosh", "sinh", "tanh"))
THETA = Symbol("theta", "θ", r"\theta")
KAY, H_ALPHA, G_ALPHA = (Symbol(name, name, name) for name in "Khg")
POLE = Symbol("Pole", "𝒫", r"\mathcal{P}")


def number(value: Fraction | int) -> Times:
    return Times(Fraction(value), ())


def times(*factors: Node | Fraction | int) -> Node:
    """A product, flattened, with its rational factors in front."""
    coefficient = Fraction(1)
    flat: list[Node] = []
    for factor in factors:
        if isinstance(factor, Times):
            coefficient *= factor.coefficient
            flat += factor.factors
        elif isinstance(factor, Fraction | int):
            coefficient *= factor
        else:
            flat.append(factor)
    if coefficient == 1 and len(flat) == 1:
        return flat[0]
    return Times(coefficient, tuple(flat) if coefficient else ())


def plus(terms: Iterable[Node]) -> Node:
    """A sum, flattened, without its zeros."""
    flat = [t for term in terms for t in (term.terms if isinstance(term, Sum) else [term])]
    flat = [term for term in flat if term != number(0)]
    return Sum(tuple(flat)) if len(flat) > 1 else next(iter(flat), number(0))


def power(base: Node, exponent: Fraction | int) -> Node:
    if exponent == 0 or base == number(1):
        return number(1)
    if isinstance(base, Power) and isinstance(base.base, Times) and not base.base.factors:
        return power(base.base, base.exponent * exponent)  # a root of a root of a number
    return base if exponent == 1 else Power(base, Fraction(exponent))


def call(function: Symbol, *arguments: Node) -> Call:
    return Call(function, arguments)


def letter(name: str) -> Symbol:
    return Symbol(name, name, name)


def minus(first: Node, second: Node) -> Node:
    return plus([first, times(-1, second)])


def symbols_in(node: Node) -> set[Symbol]:
    """The variables and the names of functions."""
    match node:
        case Symbol():
            return {node}
        case Power(base, _):
            return symbols_in(base)
        case Sum(parts) | Times(_, parts):
            return set().union(*map(symbols_in, parts))
        case Call(function, arguments, _):
            return {function}.union(*map(symbols_in, arguments))


def substituted(node: Node, values: Mapping[Symbol, Node]) -> Node:
    match node:
        case Symbol():
            return values.get(node, node)
        case Power(base, exponent):
            return Power(substituted(base, values), exponent)
        case Sum(terms):
            return plus(substituted(term, values) for term in terms)
        case Times(coefficient, factors):
            return times(coefficient, *(substituted(factor, values) for factor in factors))
        case Call(function, arguments, indices):
            return Call(function, tuple(substituted(part, values) for part in arguments), indices)


def gathered(node: Node) -> Node:
    """A product, with the powers of each factor added up."""
    if not isinstance(node, Times):
        return node
    powers: dict[Node, Fraction] = {}
    for factor in node.factors:
        base, exponent = (
            (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, 1)
        )
        powers[base] = powers.get(base, Fraction(0)) + exponent
    return times(node.coefficient, *(power(*item) for item in powers.items()))
