"""Users' text, made safe for LaTeX and for the Wolfram Language."""

import re
import unicodedata

_LATEX_SPECIALS = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "−": "$-$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "±": r"$\pm$",
    "²": "$^2$",
    "⟨": r"$\langle$",
    "⟩": r"$\rangle$",
    "→": r"$\to$",
    "…": r"\dots{}",
    "∫": r"$\int$",
    "×": r"$\times$",
    "′": "$'$",
    "√": r"$\surd$",
    "∞": r"$\infty$",
    "≈": r"$\approx$",
    "³": "$^3$",
    "⁴": "$^4$",
    "𝒯": r"$\mathcal{T}$",
    "†": r"$\dagger$",
}
_GREEK = "ΓΔΘΛΞΠΣΦΨΩαβγδεζηθικλμνξπρστυφχψω"


def escape_latex(text: str) -> str:
    """For text mode. A character that pdflatex has no glyph for shows as its code point."""

    def escape(character: str) -> str:
        if character in _GREEK:
            name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
            return f"$\\{name.title() if character.isupper() else name}$"
        plain = character if " " <= character <= "~" else f"(U+{ord(character):04X})"
        return _LATEX_SPECIALS.get(character, plain)

    return "".join(map(escape, text))


def latex_name(text: str) -> str:
    """A user's name for something, in mathematics mode."""
    plain = re.fullmatch(r"[A-Za-z]?[0-9]*", text)
    return text if plain else rf"\text{{{escape_latex(text)}}}"


def latex_decimal(text: str) -> str:
    return re.sub(r"e([-+]?\d+)", lambda match: rf"\times 10^{{{int(match[1])}}}", text)


def wolfram_string(text: str) -> str:
    escaped = (
        c if c.isascii() and (c.isalnum() or c in " -+_./(),") else _wolfram_code(c) for c in text
    )
    return '"' + "".join(escaped) + '"'


def _wolfram_code(character: str) -> str:
    point = ord(character)
    return f"\\:{point:04x}" if point < 0x10000 else f"\\|{point:06x}"
