"""Trees as text, LaTeX and Wolfram Language."""

import re
from collections.abc import Iterable
from fractions import Fraction

from symff.closed_forms.tree import (
    IMAGINARY,
    PI,
    THETA,
    Call,
    Node,
    Power,
    Sum,
    Symbol,
    Times,
    power,
    times,
)
from symff.runtime.integers import digits

_CIRCULAR = (r"\sin", r"\cos", r"\tan")
BREAK = "\0"  # marks where a long formula may go to a new line
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Text:
    """Prints a tree as text. The other formats change its signs and some of its methods."""

    minus = "−"
    product = " "
    dot = "·"  # keeps two numbers apart
    tight: str | None = ""  # joins the factors of 2iπ, unless they are a product like any other

    def __call__(self, node: Node) -> str:
        match node:
            case Symbol():
                return self.symbol(node)
            case Sum(terms):
                return self._sum(terms)
            case Times():
                return self._times(node)
            case Power(_, exponent) if exponent < 0:
                return self._times(Times(Fraction(1), (node,)))
            case Power(base, exponent):
                return self.root(base) if exponent == Fraction(1, 2) else self.power(base, exponent)
            case Call():
                return self.call(node)

    def _sum(self, terms: Iterable[Node]) -> str:
        parts: list[str] = []
        for term in terms:
            negative = isinstance(term, Times) and term.coefficient < 0
            if parts:
                sign = f"{BREAK} {self.minus if negative else '+'} "
            else:
                sign = self.minus if negative else ""
            parts.append(sign + self.operand(times(-1, term) if negative else term))
        return "".join(parts)

    def _times(self, node: Times) -> str:
        inverted = [f for f in node.factors if isinstance(f, Power) and f.exponent < 0]
        above = [f for f in node.factors if not (isinstance(f, Power) and f.exponent < 0)]
        below = [power(factor.base, -factor.exponent) for factor in inverted]
        top = abs(node.coefficient.numerator)
        bottom = node.coefficient.denominator
        sign = self.minus if node.coefficient < 0 else ""
        if bottom == 1 and not below:
            return sign + self.factors(top, above)
        if not below and len(above) > 1 and _is_variable(above[-1]) and PI not in above:
            return sign + self.fraction(top, bottom) + self.product + self.factors(1, above)
        return sign + self.quotient(top, above, bottom, below)

    def fraction(self, top: int, bottom: int) -> str:
        return f"({digits(top)}/{digits(bottom)})"

    def factors(self, whole: int, factors: list[Node]) -> str:
        text = digits(whole) if whole != 1 or not factors else ""
        for factor in factors:
            operand = self.operand(factor)
            text += self._gap(text, factor, operand) + operand
        return text

    def _gap(self, before: str, factor: Node, operand: str) -> str:
        """What stands between a product so far and its next factor."""
        if not before:
            return ""
        if self.dot and operand[0].isdigit():
            return self.dot
        if self.tight is not None and factor in (PI, IMAGINARY) and re.fullmatch(r"\d*i?", before):
            return self.tight
        return BREAK + self.product

    def operand(self, node: Node) -> str:
        text = self(node)
        if not isinstance(node, Sum):
            return text
        return self.bracket(text.replace(BREAK, "") if self.width(text) < 32 else text)

    def width(self, text: str) -> float:
        return len(text)

    def base(self, node: Node) -> str:
        whole = isinstance(node, Times) and not node.factors and node.coefficient.denominator == 1
        return self(node) if whole or isinstance(node, Symbol | Call) else self.bracket(self(node))

    def quotient(self, top: int, above: list[Node], bottom: int, below: list[Node]) -> str:
        denominator = self.factors(bottom, below)
        single = len(below) + (bottom > 1) == 1
        return f"{self.factors(top, above)}/{denominator if single else self.bracket(denominator)}"

    def bracket(self, text: str) -> str:
        return f"({text})"

    def symbol(self, symbol: Symbol) -> str:
        return symbol.text

    def root(self, base: Node) -> str:
        return "√" + self.base(base)

    def power(self, base: Node, exponent: Fraction) -> str:
        if exponent.denominator > 1:
            return f"{self.base(base)}^({exponent})"
        raised = str(exponent).translate(_SUPERSCRIPTS)
        if isinstance(base, Call) and base.function.latex.startswith(_CIRCULAR):
            return self.call(Call(Symbol("", base.function.text + raised, ""), base.arguments))
        return self.base(base) + raised

    def index(self, index: Fraction | Node) -> str:
        return str(index) if isinstance(index, Fraction) else self(index)

    def call(self, node: Call) -> str:
        indices = "".join(f"_{{{self.index(index)}}}" for index in node.indices)
        is_bare = node.function.text.startswith(("sin", "cos")) and node.arguments == (THETA,)
        if is_bare:
            return f"{node.function.text} θ"
        arguments = ", ".join(map(self, node.arguments))
        return f"{node.function.text}{indices}({arguments})".replace(BREAK, "")


class _Latex(_Text):
    minus = "-"
    product = r"\,"
    dot = r"\cdot "
    tight = " "

    def quotient(self, top: int, above: list[Node], bottom: int, below: list[Node]) -> str:
        parts = [
            self(nodes[0]) if whole == 1 and len(nodes) == 1 else self.factors(whole, nodes)
            for whole, nodes in ((top, above), (bottom, below))
        ]
        if max(map(latex_width, parts)) <= 40:
            inline = (
                part.replace(r"\bigg", r"\big").replace(r"\frac", r"\tfrac") for part in parts
            )
            return r"\frac{{{}}}{{{}}}".format(*inline).replace(BREAK, "")
        # A fraction cannot go over two lines.
        rest = [self.operand(node) for node in above]
        rest += [self.power(*_as_power(node, -1)) for node in below]
        if bottom > 1:
            rest.insert(0, self.fraction(top, bottom))
        elif top > 1:
            rest.insert(0, digits(top))
        return (BREAK + self.product).join(rest)

    def fraction(self, top: int, bottom: int) -> str:
        return rf"\tfrac{{{digits(top)}}}{{{digits(bottom)}}}"

    def width(self, text: str) -> float:
        return latex_width(text)

    def bracket(self, text: str) -> str:
        size = "bigg" if r"\frac" in text else "big"
        return rf"\{size}l({text}\{size}r)"

    def symbol(self, symbol: Symbol) -> str:
        return symbol.latex

    def root(self, base: Node) -> str:
        inside = self(base)
        if latex_width(inside) > 40:
            return self.power(base, Fraction(1, 2))
        return rf"\sqrt{{{inside}}}".replace(BREAK, "")

    def power(self, base: Node, exponent: Fraction) -> str:
        if isinstance(base, Call) and base.function.latex.startswith(_CIRCULAR):
            raised = Symbol("", "", f"{base.function.latex}^{{{exponent}}}")
            return self.call(Call(raised, base.arguments))
        text = self.base(base)
        braced = isinstance(base, Symbol) and "^" in text
        return (f"{{{text}}}" if braced else text) + f"^{{{exponent}}}"

    def call(self, node: Call) -> str:
        name = node.function.latex + "".join(f"_{{{self.index(index)}}}" for index in node.indices)
        arguments = ", ".join(map(self, node.arguments)).replace(r"\frac", r"\tfrac")
        bare = name.startswith(_CIRCULAR) and not isinstance(node.arguments[0], Sum)
        return (f"{name}{{{arguments}}}" if bare else f"{name}({arguments})").replace(BREAK, "")


class _Wolfram(_Text):
    minus = "-"
    product = "*"
    dot = ""
    tight = None

    def symbol(self, symbol: Symbol) -> str:
        builtin = symbol.name in ("pi", "cos", "sin", "cosh", "sinh", "tanh", "exp")
        own = {"K": "kay", "Kn": "kayN", "h": "minimalH", "g": "minimalG", "Pole": "pole"}.get(
            symbol.name
        )
        return symbol.name.title() if builtin else own or symbol.name.replace("_", "")

    def root(self, base: Node) -> str:
        return f"Sqrt[{self(base)}]"

    def power(self, base: Node, exponent: Fraction) -> str:
        return self.base(base) + (f"^{exponent}" if exponent.denominator == 1 else f"^({exponent})")

    def call(self, node: Call) -> str:
        arguments = [*map(self.index, node.indices), *map(self, node.arguments)]
        return f"{self.symbol(node.function)}[{', '.join(arguments)}]"


def _is_variable(node: Node) -> bool:
    base = _as_power(node, 1)[0]
    return isinstance(base, Symbol) and base not in (PI, IMAGINARY)


def _as_power(node: Node, factor: int) -> tuple[Node, Fraction]:
    """The base and the exponent of node^factor."""
    if isinstance(node, Power):
        return node.base, node.exponent * factor
    return node, Fraction(factor)


def latex_width(code: str) -> float:
    """An estimate, in digits."""
    code = code.replace(BREAK, "")
    scripts = sum(len(s) for s in re.findall(r"[_^]\{([^{}]*)\}", code))
    code = re.sub(r"[_^]\{[^{}]*\}", "", code)
    code = re.sub(r"\\(sinh?|cosh?|tanh|exp|lim)", r"\1", code.replace(r"\pi", "p"))
    code = re.sub(
        r"\\t?frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len) + ".", code
    )
    code = re.sub(r"\\(bigg?[lr]|t?frac|text|mathcal|mathrm|bar|,)|[{} ]", "", code)
    letters = len(re.sub(r"\\[a-zA-Z]+", "x", code))
    signs = len(re.findall("[-+]", code))
    return letters + 0.75 * scripts + 1.5 * signs


breakable_text = _Text()
breakable_latex = _Latex()
breakable_wolfram = _Wolfram()


def to_text(node: Node) -> str:
    return breakable_text(node).replace(BREAK, "")


def to_latex(node: Node) -> str:
    return breakable_latex(node).replace(BREAK, "")
