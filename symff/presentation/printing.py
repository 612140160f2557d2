"""Trees as text, LaTeX and Wolfram Language."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate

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
    split_quotient,
    times,
)
from symff.runtime.integers import digits

_CIRCULAR = {"sin", "cos", "tan", "sinh", "cosh", "tanh"}
UNBROKEN = 44  # a bracket or a denominator up to this wide stays on one line
WIDEST_FRACTION = 52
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
        above, below = split_quotient(node)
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
        for factor, operand in zip(factors, self.operands(factors), strict=True):
            text += self._gap(text, factor, operand) + operand
        return text

    def operands(self, factors: list[Node]) -> list[str]:
        sines = [_is_circular(base) and n.denominator == 1 for base, n in map(_as_power, factors)]
        return self._closed(factors, sines)

    def _closed(self, factors: list[Node], sines: list[bool]) -> list[str]:
        """If a sine is followed by anything but another, all sines get their brackets."""
        if sines == sorted(sines):
            return list(map(self.operand, factors))
        return [
            self.circular(*_as_power(factor, 1), closed=True) if is_sine else self.operand(factor)
            for factor, is_sine in zip(factors, sines, strict=True)
        ]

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
        return self.base(node) if isinstance(node, Sum) else self(node)

    def unbroken(self, text: str) -> str:
        return text.replace(BREAK, "") if self.width(text) <= UNBROKEN else text

    def width(self, text: str) -> float:
        return len(text)

    def base(self, node: Node) -> str:
        whole = isinstance(node, Times) and not node.factors and node.coefficient.denominator == 1
        is_bare = whole or isinstance(node, Symbol | Call)
        return self(node) if is_bare else self.bracket(self.unbroken(self(node)))

    def quotient(self, top: int, above: list[Node], bottom: int, below: list[Node]) -> str:
        denominator = self.unbroken(self.factors(bottom, below))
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
        if _is_circular(base):
            return self.circular(base, exponent)
        return self.base(base) + str(exponent).translate(_SUPERSCRIPTS)

    def circular(self, node: Node, exponent: Fraction, *, closed: bool = False) -> str:
        """Print a whole power of a sine or the like. `closed` asks for brackets in any case."""
        assert isinstance(node, Call)
        name = node.function.text + str(exponent).translate(_SUPERSCRIPTS) * (exponent != 1)
        if node.arguments == (THETA,) and not closed:
            return f"{name} θ"
        return f"{name}({self(node.arguments[0])})".replace(BREAK, "")

    def index(self, index: Fraction | Node) -> str:
        return str(index) if isinstance(index, Fraction) else self(index)

    def call(self, node: Call) -> str:
        if _is_circular(node):
            return self.circular(node, Fraction(1))
        indices = "".join(f"_{{{self.index(index)}}}" for index in node.indices)
        arguments = ", ".join(map(self, node.arguments))
        return f"{node.function.text}{indices}({arguments})".replace(BREAK, "")


class _Latex(_Text):
    minus = "-"
    product = r"\,"
    dot = r"\cdot "
    tight = " "

    def quotient(self, top: int, above: list[Node], bottom: int, below: list[Node]) -> str:
        """A fraction cannot go over two lines, so a long one becomes a product of short ones."""
        if not below and self._fitting(top, above) < len(above):
            return self.fraction(top, bottom) + BREAK + self.product + self.factors(1, above)
        parts = []
        while below or bottom > 1:
            count = self._fitting(bottom, below)
            if below and not count:  # one sum that is longer than a line
                above, below = [*above, below[0]], below[1:]
                above[-1] = Symbol("", "", self.power(*_as_power(above[-1], -1)))
                continue
            taken = self._fitting(top, above)
            rows = self._row(top, above[:taken]), self._row(bottom, below[:count])
            inline = (row.replace(r"\bigg", r"\big").replace(r"\frac", r"\tfrac") for row in rows)
            parts.append(r"\frac{{{}}}{{{}}}".format(*inline).replace(BREAK, ""))
            top, above, bottom, below = 1, above[taken:], 1, below[count:]
        if above or top > 1:
            parts.append(self.factors(top, above))
        return (BREAK + self.product).join(parts)

    def _row(self, whole: int, nodes: list[Node]) -> str:
        return self(nodes[0]) if whole == 1 and len(nodes) == 1 else self.factors(whole, nodes)

    def _fitting(self, whole: int, nodes: list[Node]) -> int:
        """Count the first factors that fit on one side of a fraction."""
        widths = accumulate(latex_width(self.operand(node)) for node in nodes)
        return sum(width + len(digits(whole)) <= WIDEST_FRACTION for width in widths)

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
        if _is_circular(base) and exponent > 0:
            return self.circular(base, exponent)
        text = self.base(base)
        braced = isinstance(base, Symbol) and "^" in text
        return (f"{{{text}}}" if braced else text) + f"^{{{exponent}}}"

    def circular(self, node: Node, exponent: Fraction, *, closed: bool = False) -> str:
        assert isinstance(node, Call)
        name = node.function.latex + f"^{{{exponent}}}" * (exponent != 1)
        argument = self._arguments(node)
        is_bare = not closed and not isinstance(node.arguments[0], Sum)
        return f"{name}{{{argument}}}" if is_bare else f"{name}({argument})"

    def _arguments(self, node: Call) -> str:
        return ", ".join(map(self, node.arguments)).replace(r"\frac", r"\tfrac").replace(BREAK, "")

    def call(self, node: Call) -> str:
        if _is_circular(node):
            return self.circular(node, Fraction(1))
        name = node.function.latex + "".join(f"_{{{self.index(index)}}}" for index in node.indices)
        return f"{name}({self._arguments(node)})".replace(BREAK, "")

    def operands(self, factors: list[Node]) -> list[str]:
        """Unlike text, LaTeX writes sin^{3/2} x as it does a whole power."""
        sines = [_is_circular(base) and n != 0.5 for base, n in map(_as_power, factors)]
        return self._closed(factors, sines)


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

    def operands(self, factors: list[Node]) -> list[str]:
        return list(map(self.operand, factors))

    def root(self, base: Node) -> str:
        return f"Sqrt[{self(base)}]"

    def power(self, base: Node, exponent: Fraction) -> str:
        return self.base(base) + (f"^{exponent}" if exponent.denominator == 1 else f"^({exponent})")

    def call(self, node: Call) -> str:
        arguments = [*map(self.index, node.indices), *map(self, node.arguments)]
        return f"{self.symbol(node.function)}[{', '.join(arguments)}]"


def _is_circular(node: Node) -> bool:
    return isinstance(node, Call) and node.function.name in _CIRCULAR


def _is_variable(node: Node) -> bool:
    base = _as_power(node, 1)[0]
    return isinstance(base, Symbol) and base not in (PI, IMAGINARY)


def _as_power(node: Node, factor: int = 1) -> tuple[Node, Fraction]:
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
