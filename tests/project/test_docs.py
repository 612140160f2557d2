"""Every example in the README, the manual and the docstrings."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil

import pytest
from support import ROOT

import symff
from symff.cli.main import main
from symff.cli.parser import build_parser
from symff.models.catalogue import ALIASES, COUPLED

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "derivations/README.md"]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    pattern = rf"^```{language}\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


@every_page
@pytest.mark.slow
def test_examples(page, tmp_path, monkeypatch, empty_cache):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs" / "models", tmp_path / "docs" / "models")
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line)
        # .ci/run runs the README's two other commands.
        assert main(arguments) == 0 if program == "symff" else ".venv" in line, line
    for content in blocks(page, "toml"):
        (tmp_path / "model.toml").write_text(content, encoding="utf-8")
        model = symff.load_model(tmp_path / "model.toml")
        assert [model.operator(name).name for name in model.operators] == list(model.operators)


@every_page
def test_links(page):
    for target, anchor in re.findall(
        r"\]\(([^)#\s]+)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(
                r"^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"), re.M
            )
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_docstrings():
    names = [
        m.name for m in pkgutil.walk_packages(symff.__path__, "symff.") if "__main__" not in m.name
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )


def test_the_command_reference_names_every_option():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        flags = [
            action.option_strings[0] for action in command._actions[1:] if action.option_strings
        ]
        assert [word for word in [name, *flags] if f"`{word}" not in page] == []


def test_the_citation_file_has_this_release():
    assert f"\nversion: {symff.__version__}\n" in (ROOT / "CITATION.cff").read_text(
        encoding="utf-8"
    )


def test_the_readme_shows_the_formula_that_symff_derives():
    [shown] = blocks(ROOT / "README.md", "math")
    derived = symff.model("E7").operator("Theta").form_factor(2, 2).latex(bare=True)
    assert shown.strip() == derived.strip().removeprefix(r"\[").removesuffix(r"\]")


def test_the_table_of_models_names_every_model_and_operator():
    page = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")
    assert [name for name in [*ALIASES, *COUPLED] if f"`{name.split(',')[0]}`" not in page] == []
    for name in ALIASES:
        operators = (re.sub(r"_\d+$", "_k", operator) for operator in symff.model(name).operators)
        assert [operator for operator in operators if f"`{operator}`" not in page] == []


def test_the_site_documents_every_public_name():
    listed = re.findall(
        r"^\.\. auto\w+:: (\w+)$", (ROOT / "docs" / "reference.rst").read_text("utf-8"), re.M
    )
    assert sorted([*listed, "__version__"]) == sorted(symff.__all__)
