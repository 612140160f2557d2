"""Builds the manual into a site: `sphinx-build -W docs build/site`."""

import re
from typing import Any

import symff

project, release = "symff", symff.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
html_theme, html_show_copyright = "furo", False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2

default_role = "code"
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "inherited-members": "tuple, BaseException",
    "special-members": "__call__",
}
autodoc_typehints = "none"  # arguments take numbers, text and SymPy values alike

MARKUP = re.compile(r"(`[^`]*`)|([|*]|_(?!\w))")


def escape_formulas(
    app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    """Docstrings hold plain formulas, whose |, * and _ are not reStructuredText."""
    in_example = False
    for k, line in enumerate(lines):
        in_example = bool(line) and (in_example or line.startswith(">>>"))
        if not in_example:
            lines[k] = MARKUP.sub(lambda match: match[1] or "\\" + match[2], line)


def hide_constructors(app: Any, what: str, *_: Any) -> tuple[str, None] | None:
    return ("", None) if what == "class" else None


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", escape_formulas)
    app.connect("autodoc-process-signature", hide_constructors)
