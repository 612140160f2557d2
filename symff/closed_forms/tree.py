"""Formulas as plain trees, which keep the shape and order that a person would print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeGuard

from symff.runtime.integers import digits


@dataclass(frozen=True)
class Symbol:
    """A name, in each format."""

    name: str  # letters, digits and underscores, for SymPy and Mathematica
    text: str
    latex: str
    meaning: Any = None  # what it stands for in SymPy, if that is no plain symbol of this name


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
REPLICA_KAY = Symbol("Kn", "K", "K")  # K(w, n)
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
        case Call(function, arguments, indices):
            nodes = (part for part in (*indices, *arguments) if not isinstance(part, Fraction))
            return {function}.union(*map(symbols_in, nodes))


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


def length(node: Node) -> int:
    """Count the characters of a formula, in a way that no printer can change.

    The released split of F into constant and polynomial rests on this count: leave it as it is.
    """
    match node:
        case Symbol():
            return len(node.text)
        case Sum((first, *others)):
            return length(first) + sum(length(term) + 3 - _is_negative(term) for term in others)
        case Call(function, arguments):
            return len(function.text) + sum(length(argument) + 2 for argument in arguments)
        case Power(base, exponent) if exponent > 0:
            brackets = 2 * (isinstance(base, Sum | Power) or bool(getattr(base, "factors", ())))
            is_short = exponent.denominator == 1 or exponent == Fraction(1, 2)
            return length(base) + brackets + (1 if is_short else 6)
    parts = node if isinstance(node, Times) else Times(Fraction(1), (node,))
    above, below = split_quotient(parts)
    size = _is_negative(parts) + _row_length(abs(parts.coefficient.numerator), above)
    if count := len(below) + (parts.coefficient.denominator > 1):
        size += 1 + _row_length(parts.coefficient.denominator, below) + 2 * (count > 1)
    return size


def _is_negative(node: Node) -> bool:
    return isinstance(node, Times) and node.coefficient < 0


def _is_divisor(node: Node) -> TypeGuard[Power]:
    return isinstance(node, Power) and node.exponent < 0


def _row_length(whole: int, factors: Sequence[Node]) -> int:
    """Count a whole number and some factors, with a space before each but in 2iπ."""
    size = len(digits(whole)) if whole != 1 or not factors else 0
    for place, factor in enumerate(factors):
        is_tight = factor in (PI, IMAGINARY) and set(factors[:place]) <= {IMAGINARY}
        size += length(factor) + 2 * isinstance(factor, Sum) + (size > 0 and not is_tight)
    return size


def under_one_root(node: Node) -> Node:
    """Join the square roots of a product, one above and one below, and put n before a sine."""
    if not isinstance(node, Times):
        return node
    factors = list(node.factors)
    for half in (Fraction(1, 2), Fraction(-1, 2)):
        roots = [f for f in factors if isinstance(f, Power) and f.exponent == half]
        if len(roots) > 1:
            bases = sorted((root.base for root in roots), key=lambda b: not isinstance(b, Symbol))
            factors[factors.index(roots[-1])] = Power(times(*bases), half)
            factors = [factor for factor in factors if factor not in roots]
    plain = [
        f for f in factors if _is_divisor(f) and f.exponent == -1 and isinstance(f.base, Symbol)
    ]
    return times(node.coefficient, *plain, *(factor for factor in factors if factor not in plain))


def split_quotient(node: Node) -> tuple[list[Node], list[Node]]:
    """Return the factors above the line and those below it, without the rational one."""
    factors = node.factors if isinstance(node, Times) else (node,)
    below = [power(f.base, -f.exponent) for f in factors if _is_divisor(f)]
    return [f for f in factors if not _is_divisor(f)], below


def renamed(node: Node, names: Mapping[Symbol, Symbol]) -> Node:
    """Replace some symbols, outside the arguments of functions."""
    match node:
        case Symbol():
            return names.get(node, node)
        case Power(base, exponent):
            return Power(renamed(base, names), exponent)
        case Sum(terms):
            return Sum(tuple(renamed(term, names) for term in terms))
        case Times(coefficient, factors):
            return Times(coefficient, tuple(renamed(factor, names) for factor in factors))
    return node


def most_terms(node: Node) -> int:
    """Count the terms of the longest sum among the factors of a product."""
    match node:
        case Sum(terms):
            return len(terms)
        case Power(base, _):
            return most_terms(base)
        case Times(_, factors):
            return max(map(most_terms, factors), default=1)
    return 1
