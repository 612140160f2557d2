"""The structure that docs/contributing.md describes."""

import ast
import re

from support import ROOT

import symff

LAYERS = [
    "errors",
    "version",
    "runtime",
    "domains",
    "symmetric",
    "special",
    "scattering",
    "models",
    "axioms",
    "solvers",
    "operators",
    "evaluation",
    "observables",
    "io",
    "presentation",
    "api",
    "__init__",
    "cli",
    "__main__",
]
SOURCES = sorted((ROOT / "symff").rglob("*.py"))


def layer(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def test_each_layer_imports_only_earlier_ones():
    for path in SOURCES:
        own = layer(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            modules += [node.module] if isinstance(node, ast.ImportFrom) else []
            assert all(layer(m) <= own for m in modules if m.split(".")[0] == "symff"), path


def test_only_the_catalogue_and_the_help_name_a_model():
    for path in SOURCES:
        if path.name not in ("catalogue.py", "parser.py"):
            constants = (
                n.value
                for n in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
                if isinstance(n, ast.Constant)
            )
            assert not any(re.fullmatch(r"[ADE]\d+|M\(2,\d+\)", str(c)) for c in constants), path


def test_no_text_is_ever_executed():
    pattern = r"\b(eval|exec|sympify|parse_expr)\(|import pickle"
    assert not [path for path in SOURCES if re.search(pattern, path.read_text(encoding="utf-8"))]


def test_the_reference_page_lists_the_whole_public_interface():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in symff.__all__:
        thing = getattr(symff, name)
        members = (
            [m for m in vars(thing) if not m.startswith("_")] if isinstance(thing, type) else []
        )
        assert [word for word in [name, *members] if not re.search(rf"[`.]{word}\b", page)] == []
