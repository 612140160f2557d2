"""Self-contained files in the Wolfram Language."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from symff.axioms.states import by_species
from symff.closed_forms.tree import (
    THETA,
    Node,
    Symbol,
    call,
    letter,
    plus,
    symbols_in,
    times,
)
from symff.io.escaping import wolfram_string
from symff.models.couplings import range_of
from symff.models.definition import Definition
from symff.presentation.frame import Frame
from symff.presentation.layout import wrap
from symff.presentation.pieces import Pieces, exponentials, outside_numerator
from symff.presentation.printing import breakable_wolfram
from symff.presentation.solitons import SOLITON_F, coupling_symbol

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


_WOLFRAM_REPLICA_KAY = """\
sineKernel[y_, n_, t_] := Exp[y*t]/(4*t*Sinh[t]*Sinh[n*t]);
logSine[y_, n_] := With[{u = Rationalize[y, 0], m = Rationalize[n, 0]},
  I*Pi*(u^2/2 - (1 + m^2)/6)/(4*m) + NIntegrate[sineKernel[u, m, x + I*Pi/(2*Max[1, m])],
    {x, -Infinity, 0, Infinity}, WorkingPrecision -> Precision[y]]] /; InexactNumberQ[y];
kayN[w_, n_] := Which[
  Re[w] > n/2, 2*Sin[Pi*w/n]*kayN[w - 1, n],
  Re[w] < n/2 - 1, kayN[w + 1, n]/(2*Sin[Pi*(w + 1)/n]),
  Im[w] > 0, Exp[-logSine[2*w + 1 - n, n]],
  True, Exp[logSine[n - 1 - 2*w, n]]] /; NumericQ[w + n];
"""


_WOLFRAM_SOLITON_PAIR = """\
pairKernel[x_, p_, t_] := Sinh[(1 - p)*t]*Sin[t*x/Pi]^2/(t*Sinh[2*t]*Cosh[t]*Sinh[p*t]);
logPair[x_, p_] := With[{u = Rationalize[x, 0], q = Rationalize[p, 0]},
  NIntegrate[pairKernel[u, q, t], {t, 0, Infinity}, WorkingPrecision -> Precision[x]]
  ] /; InexactNumberQ[x];
chi[x_, p_] := kayN[x/(2*I*Pi) - 3/4, p/2]*kayN[-x/(2*I*Pi) - 3/4, p/2]/kayN[-3/4, p/2]^2;
solitonF[theta_, p_] := Which[
  Im[theta] > 3*Pi/2, solitonF[2*I*Pi - theta, p],
  Im[theta] < Pi/2, solitonF[I*Pi/2, p]^2/(solitonF[theta + I*Pi, p]*chi[theta - I*Pi/2, p]),
  True, -I*Sinh[theta/2]*Exp[logPair[I*Pi - theta, p]]] /; NumericQ[theta + p];
"""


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
        for xs in by_species(formula.particles, exponentials(formula))
        for k in range(1, len(xs) + 1)
    ]
    labels = ", ".join(wolfram_string(formula.names.labels[a]) for a in formula.particles)
    shared = summands[0]
    numerators = [parts.numerator(sigmas) for parts in summands]
    trees = [*shared.pair_functions.values(), *numerators, *(parts.constant for parts in summands)]
    lines = [
        _WOLFRAM_REPLICA_KAY if formula.operator.ansatz.field.replicas else _WOLFRAM_FUNCTIONS,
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
        terms.append(times(constant, polynomial, outside_numerator(formula, parts)))
    lines.append(_main_definition(formula.operator.model, formula.thetas, plus(terms)))
    return _as_package("\n".join(lines))


def function_as_mathematica(model: Definition, variables: list[Symbol], body: Node) -> str:
    """Write a file for a formula that has no pair function."""
    lines = [_WOLFRAM_FUNCTIONS, *_abbreviations([body]), _main_definition(model, variables, body)]
    return _as_package("\n".join(lines))


def solitons_as_mathematica(model: Definition, variables: list[Symbol], body: Node) -> str:
    """Write a file for a closed form of solitons."""
    pair = _define(SOLITON_F.name, [THETA], call(letter("solitonF"), THETA, coupling_symbol(model)))
    names = _abbreviations([body, coupling_symbol(model)])
    lines = [_WOLFRAM_REPLICA_KAY, _WOLFRAM_SOLITON_PAIR, *names, pair]
    return _as_package("\n".join([*lines, _main_definition(model, variables, body)]))


def _as_package(definitions: str) -> str:
    """In a context named after its content. Only the name formFactor is set outside it."""
    context = "Symff`Result" + hashlib.sha256(definitions.encode()).hexdigest()[:12] + "`"
    opening = f'BeginPackage["{context}"];\nBegin["`Private`"];\n'
    closing = f'\nEnd[];\nEndPackage[];\nformFactor = Symbol["{context}Private`formFactor"]\n'
    return "\n".join([_WOLFRAM_COMMENT, opening, definitions, closing])
