"""Runs the Mathematica files that symff writes, without Mathematica."""

import operator
from itertools import accumulate, count

import mpmath
import sympy
from sympy.parsing.mathematica import MathematicaParser


def run_wolfram(source, theta):
    """Parse with SymPy's Wolfram Language parser, and interpret the full form with mpmath."""
    parser = MathematicaParser()
    functions = {
        "Plus": lambda *terms: mpmath.fsum(terms),
        "Times": lambda *factors: mpmath.fprod(factors),
        "Power": mpmath.power,
        "BarnesG": mpmath.barnesg,
        "List": lambda *items: items,
        "Max": max,
        "Greater": operator.gt,
        "Less": operator.lt,
        "Rationalize": lambda x, _: x,
        "SymmetricPolynomial": lambda k, xs: sympy.Poly(
            sympy.prod(sympy.Symbol("t") + x for x in xs)
        ).all_coeffs()[int(k)],
        **{
            name: getattr(mpmath, name.lower())
            for name in ["Sin", "Cos", "Sinh", "Cosh", "Exp", "Sqrt", "Re", "Im"]
        },
    }
    constants = {"Pi": mpmath.pi, "I": mpmath.j, "True": True, "Infinity": mpmath.inf}

    def evaluate(node, scope):
        if isinstance(node, str):
            return mpmath.mpf(node) if node.lstrip("-").isdigit() else (scope | constants)[node]
        match node:
            case ["Which", *cases]:
                pairs = zip(cases[::2], cases[1::2], strict=True)
                return next(evaluate(body, scope) for test, body in pairs if evaluate(test, scope))
            case ["Condition", body, _]:
                return evaluate(body, scope)
            case ["With", ["List", *settings], body]:
                return evaluate(body, scope | {name: evaluate(x, scope) for _, name, x in settings})
            case ["NIntegrate", body, ["List", name, "0", _], _]:
                return mpmath.quad(lambda t: evaluate(body, scope | {name: t}), [0, 2, 8, 24])
            case ["NIntegrate", body, ["List", name, *_], _]:  # over the whole line
                total = 0
                for side in (1, -1):
                    for k in count():
                        term = evaluate(body, scope | {name: side * mpmath.mpf(k + 0.5) / 12}) / 12
                        total += term
                        if abs(term) < 1e-15:
                            break
                return total
        value = functions[node[0]](*(evaluate(argument, scope) for argument in node[1:]))
        return mpmath.mpmathify(sympy.expand(value)) if isinstance(value, sympy.Expr) else value

    source = source.split('Begin["`Private`"];')[1].split("End[];")[0]
    # SymPy's parser ends a statement at a line's end even inside square brackets.
    depths = accumulate((sign == "[") - (sign == "]") for sign in source)
    source = "".join(" " if s == "\n" and n else s for s, n in zip(source, depths, strict=True))
    program = parser._from_tokens_to_fullformlist(parser._from_mathematica_to_tokens(source))
    statements = [program]
    while statements:
        match statements.pop(0):
            case ["CompoundExpression", *inner]:
                statements = inner + statements
            case ["Set", name, body] if not name.endswith(("Name", "Names")):
                constants[name] = evaluate(body, {})
            case ["SetDelayed", [name, *patterns], body]:
                names = [pattern[1] for pattern in patterns]
                functions[name] = lambda *xs, n=names, b=body: evaluate(
                    b, dict(zip(n, xs, strict=True))
                )
    return functions["formFactor"](*theta) if theta else constants["formFactor"]
