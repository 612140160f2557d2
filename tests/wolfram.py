"""Runs the Mathematica files that symff writes, without Mathematica."""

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
        "SymmetricPolynomial": lambda k, xs: sympy.Poly(
            sympy.prod(sympy.Symbol("t") + x for x in xs)
        ).all_coeffs()[int(k)],
        **{
            name: getattr(mpmath, name.lower())
            for name in ["Sin", "Cos", "Sinh", "Cosh", "Exp", "Sqrt"]
        },
    }
    constants = {"Pi": mpmath.pi, "I": mpmath.j}

    def evaluate(node, scope):
        if isinstance(node, str):
            return mpmath.mpf(node) if node.lstrip("-").isdigit() else (scope | constants)[node]
        value = functions[node[0]](*(evaluate(argument, scope) for argument in node[1:]))
        return mpmath.mpmathify(sympy.expand(value)) if isinstance(value, sympy.Expr) else value

    source = source.split('Begin["`Private`"];')[1].split("End[];")[0]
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
