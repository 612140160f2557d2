"""Text for a standard output that cannot carry Greek letters and mathematical signs."""

import re
import sys
import unicodedata

_SPELLINGS = {
    **dict(zip("−⟨⟩′·×─†≈𝒯𝒫", "-<>'**-+~TP", strict=True)),
    "√": "sqrt",
    "∏": "prod",
    "∫": "int",
    "∞": "oo",
    "→": "->",
    "…": "...",
    "±": "+-",
    "≥": ">=",
    "≤": "<=",
    "∂": "d",
    "ā": "a~",
    **{raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}


def for_stdout(text: str) -> str:
    """The text itself if `print` can write it, and otherwise spelled in ASCII."""
    try:
        text.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except (UnicodeEncodeError, LookupError):
        spelled = "".join(map(_spelled, text))
        return re.sub(r"(\^[0-9])((\^[0-9])+)", lambda m: m[1] + m[2].replace("^", ""), spelled)
    return text


def _spelled(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        word = name.split()[-1].lower().replace("lamda", "lambda")
        return word.title() if character.isupper() else word
    return unicodedata.normalize("NFKC", character).encode("ascii", "backslashreplace").decode()
