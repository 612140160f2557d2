"""A whole form factor as something to evaluate elsewhere: in SymPy, or in Mathematica."""

import hashlib
from typing import Any

from symff.axioms.states import by_species
from symff.presentation.constant_form import constant_tree
from symff.presentation.formulas import THETA, Formula, product_tree
from symff.presentation.layout import wrap
from symff.presentation.printing import breakable_wolfram, wolfram_string
from symff.presentation.tree import EXP, Node, Symbol, call, number, plus, power, times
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


def _members(formula: Formula) -> list[list[Symbol]]:
    """The rapidities of each species."""
    return by_species(formula.particles, formula.thetas)


def _outside_numerator(formula: Formula) -> Node:
    """With σ_m^(1/2) as an exponential, which has no branch to choose."""
    exponent = plus(
        times(-n, theta)
        for (_, n), thetas in zip(formula.top_sigmas(), _members(formula), strict=True)
        for theta in thetas
    )
    exponentials = [call(EXP, theta) for theta in formula.thetas]
    poles = [power(plus([exponentials[i], exponentials[j]]), -1) for i, j in formula.poles]
    scale = call(EXP, exponent) if exponent != number(0) else number(1)
    return times(scale, *formula.pair_calls(), *poles)


def _numerator(formula: Formula, sigmas: list[Symbol]) -> Node:
    return product_tree(sigmas, formula.form.factors)


def as_sympy(formula: Formula) -> Any:
    import sympy

    from symff.presentation.to_sympy import to_sympy

    sigmas = [
        sympy.expand(sigma)
        for thetas in _members(formula)
        for sigma in elementary([sympy.exp(to_sympy(theta)) for theta in thetas], sympy.S.One)[1:]
    ]
    values = dict(zip(formula.sigmas, sigmas, strict=True))
    for symbol, tree in formula.pair_functions().items():
        values[symbol] = lambda theta, tree=tree: to_sympy(tree, {THETA: theta})
    parts = constant_tree(formula.form.constant), _numerator(formula, formula.sigmas)
    return to_sympy(times(*parts, _outside_numerator(formula)), values)


def _define(name: str, parameters: list[Symbol], body: Node) -> str:
    """In brackets, since Mathematica ends a statement at any line that could end one."""
    lines = "\n  ".join(line.strip() for line in wrap(breakable_wolfram(body), 96, len))
    if not parameters:
        return f"{name} = ({lines});"
    patterns = ", ".join(breakable_wolfram(parameter) + "_" for parameter in parameters)
    return f"{name}[{patterns}] := ({lines});"


def as_mathematica(formula: Formula, model: str) -> str:
    sigmas = [Symbol(f"s{k + 1}", "", "") for k in range(len(formula.sigmas))]
    values = [
        Symbol(
            f"SymmetricPolynomial[{k}, {{{', '.join(f'Exp[{t.name}]' for t in thetas)}}}]", "", ""
        )
        for thetas in _members(formula)
        for k in range(1, len(thetas) + 1)
    ]
    labels = ", ".join(wolfram_string(formula.smatrix.labels[a]) for a in formula.particles)
    numerator = Symbol("numerator", "", "")
    body = times(
        Symbol("constant", "", ""),
        call(numerator, *values) if values else numerator,
        _outside_numerator(formula),
    )
    lines = [
        _WOLFRAM_FUNCTIONS,
        f"modelName = {wolfram_string(model)};",
        f"operatorName = {wolfram_string(formula.operator)};",
        *([f"particleNames = {{{labels}}};"] if labels else []),
        *(
            _define(breakable_wolfram(r), [THETA], tree)
            for r, tree in formula.pair_functions().items()
        ),
        _define("constant", [], constant_tree(formula.form.constant)),
        _define("numerator", sigmas, _numerator(formula, sigmas)),
        _define("formFactor", formula.thetas, body),
    ]
    return _as_package("\n".join(lines))


def _as_package(definitions: str) -> str:
    """In a context named after its content. Only the name formFactor is set outside it."""
    context = "Symff`Result" + hashlib.sha256(definitions.encode()).hexdigest()[:12] + "`"
    opening = f'BeginPackage["{context}"];\nBegin["`Private`"];\n'
    closing = f'\nEnd[];\nEndPackage[];\nformFactor = Symbol["{context}Private`formFactor"]\n'
    return "\n".join([_WOLFRAM_COMMENT, opening, definitions, closing])
