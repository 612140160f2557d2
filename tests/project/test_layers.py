"""The structure that docs/contributing.md describes."""

import ast
import re
from graphlib import TopologicalSorter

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
    "solitons",
    "io",
    "closed_forms",
    "algebra",
    "presentation",
    "symbolic",
    "api",
    "expressions",
    "strategies",
    "__init__",
    "cli",
    "__main__",
]
SOURCES = sorted((ROOT / "symff").rglob("*.py"))


def layer(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def imports(path):
    """The modules of symff that a file imports when it runs."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    tree.body = [
        node
        for node in tree.body
        if "TYPE_CHECKING" not in ast.unparse(getattr(node, "test", ast.Pass()))
    ]
    for node in ast.walk(tree):
        modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        modules += [node.module] if isinstance(node, ast.ImportFrom) else []
        yield from (module for module in modules if module.split(".")[0] == "symff")


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def test_each_layer_imports_only_earlier_ones():
    for path in SOURCES:
        assert all(layer(module) <= layer(module_name(path)) for module in imports(path)), path


def test_no_modules_import_each_other_in_a_circle():
    graph = {module_name(path): set(imports(path)) for path in SOURCES}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(SOURCES)


def test_no_module_reaches_into_the_private_attributes_of_another():
    foreign = {"_mpf_", "_prec", "_sympy_", "_replace"}  # of other libraries
    for path in SOURCES:
        source = path.read_text(encoding="utf-8")
        used = set(re.findall(r"(?<!self)(?<!super\(\))\.(_[a-z]\w*)", source)) - foreign
        own = set(re.findall(r"(?:self\.|def |^    )(_\w+)", source, flags=re.MULTILINE))
        assert used <= own, path


def test_every_module_says_what_it_is_for():
    assert [p for p in SOURCES if not ast.get_docstring(ast.parse(p.read_text("utf-8")))] == []


def test_only_the_catalogue_and_the_help_name_a_model():
    for path in SOURCES:
        if path.name != "catalogue.py":
            tree = ast.parse(path.read_text(encoding="utf-8"))
            if path.parent.name == "commands":  # their help has examples
                tree.body = [n for n in tree.body if not getattr(n, "name", "").startswith("_add_")]
            constants = (n.value for n in ast.walk(tree) if isinstance(n, ast.Constant))
            assert not any(re.fullmatch(r"[ADE]\d+|M\(2,\d+\)", str(c)) for c in constants), path


def test_no_text_is_ever_executed():
    pattern = r"(?<!def )\b(eval|exec|sympify|parse_expr)\(|import pickle"
    assert not [path for path in SOURCES if re.search(pattern, path.read_text(encoding="utf-8"))]


def test_the_reference_page_lists_the_whole_public_interface():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in symff.__all__:
        thing = getattr(symff, name)
        members = (
            [m for m in vars(thing) if not m.startswith("_")] if isinstance(thing, type) else []
        )
        assert [word for word in [name, *members] if not re.search(rf"[`.]{word}\b", page)] == []
