"""A whole form factor as a plain formula in h, g and K, for other programs."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from symff.axioms.states import by_species
from symff.models.couplings import range_of
from symff.models.definition import Definition
from symff.presentation.cancelling import cancelled
from symff.presentation.constant_form import constant_tree
from symff.presentation.conventions import without_kinematic_pole
from symff.presentation.formulas import Formula
from symff.presentation.frame import Frame, kinematic_denominator
from symff.presentation.glossary import pair_function_tree
from symff.presentation.layout import wrap
from symff.presentation.polynomials import product_tree
from symff.presentation.printing import breakable_wolfram, wolfram_string
from symff.presentation.tree import (
    EXP,
    G_ALPHA,
    H_ALPHA,
    THETA,
    Node,
    Symbol,
    call,
    letter,
    minus,
    number,
    plus,
    power,
    symbols_in,
    times,
)
from symff.symmetric.sigma import elementary

_WOLFRAM_COMMENT = """\
(* An exact form factor, written by symff. After loading it with Get, evaluate
   N[formFactor[t1, t2, ...], digits] at exact rapidities. The lightest mass is 1.
   Each file has its own context, and formFactor is that of the last one loaded.
   Get also returns it, so f = Get[file] keeps several at hand. *)
"""
_WOLFRAM_FUNCTIONS = """\
kay[w_] := (2*Pi)^w*BarnesG[1 - w]/BarnesG[1 + w];
rawH[a_, t_] := 2*Sin[Pi*(t + a)/2]*kay[(t - a)/2]/kay[(t + a)/2];
minimalH[a_, theta_] := rawH[a, theta/(I*Pi)]/rawH[a, 1];
minimalG[a_, theta_] := minimalH[a, theta]*minimalH[1 - a, theta];
pole[a_, theta_] := (Cos[Pi*a] - Cosh[theta])/(2*Cos[Pi*a/2]^2);
"""


class Pieces(NamedTuple):
    """F = constant × numerator(σ) / (∏ σ_m^power × ∏_poles (x_i + x_j)) × ∏ R."""

    constant: Node
    numerator: Callable[[Sequence[Symbol]], Node]
    powers: Sequence[Fraction]
    poles: Sequence[tuple[int, int]]
    pair_functions: Mapping[Symbol, Node]


def pieces_of(formula: Formula) -> Pieces:
    parts = cancelled(formula.operator.ansatz, formula.particles, formula.form)
    numerator = partial(product_tree, factors=parts.factors)
    return Pieces(
        constant_tree(parts.constant),
        numerator,
        parts.powers,
        parts.poles,
        _pair_functions(formula),
    )


def _pair_functions(formula: Formula) -> dict[Symbol, Node]:
    """Each R_ab, as a function of θ."""
    pairs = formula.operator.ansatz.pairs
    found = {}
    for pair in sorted(set(combinations(formula.state, 2))):
        tree = pair_function_tree(pairs, *pair)
        if pairs.replicas > 1:  # h and 𝒫 are 1 at iπn, and R is to be 1 at iπ
            product = without_kinematic_pole(pairs, *pair)
            there, here = (
                product.shifted(k).leading() for k in (pairs.divisions, pairs.smatrix.divisions)
            )
            tree = times(constant_tree(there / here), tree)
        found[formula.names.pair(*pair)] = tree
    return found


def _exponentials(formula: Frame) -> list[Node]:
    scale = Fraction(1, formula.operator.sector.replicas)
    return [call(EXP, times(scale, theta)) for theta in formula.thetas]


def _outside_numerator(formula: Frame, parts: Pieces) -> Node:
    """With σ_m^(1/2) as an exponential, which has no branch to choose."""
    particles = formula.particles
    thetas = formula.thetas
    ansatz = formula.operator.ansatz
    exponent = plus(
        times(-n / ansatz.sector.replicas, theta)
        for n, own in zip(parts.powers, by_species(particles, thetas), strict=True)
        for theta in own
    )
    xs = _exponentials(formula)
    poles = [power(kinematic_denominator(ansatz, xs[i], xs[j]), -1) for i, j in parts.poles]
    functions = [
        call(formula.names.pair(*sorted((particles[i], particles[j]))), minus(thetas[i], thetas[j]))
        for i, j in combinations(range(len(particles)), 2)
    ]
    return times(call(EXP, exponent) if exponent != number(0) else 1, *functions, *poles)


def plain_expression(formula: Frame, parts: Pieces) -> Any:
    """In SymPy, with the functions of `symff.expressions`."""
    import sympy

    from symff.presentation.sympy_blocks import g, h
    from symff.presentation.to_sympy import to_sympy, within_range

    sigmas = [
        sympy.expand(sigma)
        for xs in by_species(formula.particles, _exponentials(formula))
        for sigma in elementary([to_sympy(x) for x in xs], sympy.S.One)[1:]
    ]
    values = dict(zip(formula.variables, sigmas, strict=True))
    for symbol, tree in parts.pair_functions.items():
        values[symbol] = lambda theta, tree=tree: to_sympy(
            tree, {THETA: theta, H_ALPHA: h, G_ALPHA: g}
        )
    whole = times(
        parts.constant, parts.numerator(formula.variables), _outside_numerator(formula, parts)
    )
    return within_range(formula.operator.model, to_sympy(whole, values))


def _define(name: str, parameters: list[Symbol], body: Node) -> str:
    """In brackets, since Mathematica ends a statement at any line that could end one."""
    lines = "\n  ".join(line.strip() for line in wrap(breakable_wolfram(body), 96, len))
    if not parameters:
        return f"{name} = ({lines});"
    patterns = ", ".join(breakable_wolfram(parameter) + "_" for parameter in parameters)
    return f"{name}[{patterns}] := ({lines});"


def _wolfram_value(value: Any) -> str:
    """A symbol is the user's own, in the global context."""
    import sympy

    names = (wolfram_string("Global`" + own.name.replace("_", "")) for own in value.free_symbols)
    symbols = (sympy.Symbol(f"Symbol[{name}]") for name in names)
    return str(
        sympy.mathematica_code(value.xreplace(dict(zip(value.free_symbols, symbols, strict=True))))
    )


def _abbreviations(trees: Iterable[Node]) -> list[str]:
    """Define each symbol that stands for a value."""
    symbols = {
        symbol for tree in trees for symbol in symbols_in(tree) if symbol.meaning is not None
    }
    return sorted(f"{symbol.name} = {_wolfram_value(symbol.meaning)};" for symbol in symbols)


def _main_definition(model: Definition, variables: list[Symbol], body: Node) -> str:
    """A symbolic coupling has a range, outside which the function is undefined."""
    if (interval := range_of(model)) is not None:
        condition = f"{interval[0]} < {_wolfram_value(model.coupling)} < {interval[1]}"
        body = call(letter("ConditionalExpression"), body, letter("inRange"))
        return f"inRange := {condition};\n" + _define("formFactor", variables, body)
    return _define("formFactor", variables, body)


def as_mathematica(formula: Frame, summands: Sequence[Pieces]) -> str:
    """A self-contained file in the Wolfram Language. The summands share their pair functions."""
    sigmas = [Symbol(f"s{k + 1}", "", "") for k in range(len(formula.variables))]
    values = [
        Symbol(f"SymmetricPolynomial[{k}, {{{', '.join(map(breakable_wolfram, xs))}}}]", "", "")
        for xs in by_species(formula.particles, _exponentials(formula))
        for k in range(1, len(xs) + 1)
    ]
    labels = ", ".join(wolfram_string(formula.names.labels[a]) for a in formula.particles)
    shared = summands[0]
    numerators = [parts.numerator(sigmas) for parts in summands]
    trees = [*shared.pair_functions.values(), *numerators, *(parts.constant for parts in summands)]
    lines = [
        _WOLFRAM_FUNCTIONS,
        f"modelName = {wolfram_string(formula.names.model_name)};",
        f"operatorName = {wolfram_string(formula.operator.name)};",
        *([f"particleNames = {{{labels}}};"] if labels else []),
        *_abbreviations(trees),
        *(
            _define(breakable_wolfram(r), [THETA], tree)
            for r, tree in shared.pair_functions.items()
        ),
    ]
    terms = []
    for place, parts in enumerate(summands, 1):
        suffix = str(place) if len(summands) > 1 else ""
        constant, numerator = letter("constant" + suffix), letter("numerator" + suffix)
        lines.append(_define(constant.name, [], parts.constant))
        lines.append(_define(numerator.name, sigmas, numerators[place - 1]))
        polynomial = call(numerator, *values) if values else numerator
        terms.append(times(constant, polynomial, _outside_numerator(formula, parts)))
    lines.append(_main_definition(formula.operator.model, formula.thetas, plus(terms)))
    return _as_package("\n".join(lines))


def function_as_mathematica(model: Definition, variables: list[Symbol], body: Node) -> str:
    """Write a file for a formula that has no pair function."""
    lines = [_WOLFRAM_FUNCTIONS, *_abbreviations([body]), _main_definition(model, variables, body)]
    return _as_package("\n".join(lines))


def _as_package(definitions: str) -> str:
    """In a context named after its content. Only the name formFactor is set outside it."""
    context = "Symff`Result" + hashlib.sha256(definitions.encode()).hexdigest()[:12] + "`"
    opening = f'BeginPackage["{context}"];\nBegin["`Private`"];\n'
    closing = f'\nEnd[];\nEndPackage[];\nformFactor = Symbol["{context}Private`formFactor"]\n'
    return "\n".join([_WOLFRAM_COMMENT, opening, definitions, closing])
