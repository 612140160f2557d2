"""The derivations, the notebooks, the benchmarks and the installed package."""

import importlib
import os
import shutil
import subprocess
import sys
import venv

import pytest
from support import ROOT, compile_latex, needs_latex

pytestmark = pytest.mark.slow
SCRIPTS = sorted(
    p for p in (ROOT / "derivations").glob("*.py") if p.stem not in ("build", "report")
)


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


@needs_latex
def test_the_generated_paper_is_current_and_compiles(tmp_path):
    run(sys.executable, ROOT / "derivations" / "build.py", tmp_path)
    committed = (ROOT / "derivations" / "paper.tex").read_text(encoding="utf-8")
    assert (tmp_path / "paper.tex").read_text(encoding="utf-8") == committed
    shutil.copytree(ROOT / "derivations" / "figures", tmp_path / "figures", dirs_exist_ok=True)
    assert "Overfull \\hbox" not in compile_latex(committed, tmp_path)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_each_derivation_runs(script, tmp_path):
    assert len(run(sys.executable, script, cwd=tmp_path).splitlines()) > 5


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.stem)
def test_notebooks_run_and_their_formulas_are_current(path, tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)

    def formulas(notebook):
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        assert all(cell.execution_count for cell in cells)
        outputs = [output.get("data", {}) for cell in cells for output in cell.outputs]
        return [data["text/latex"] for data in outputs if "aligned" in data.get("text/latex", "")]

    notebook = nbformat.read(path, as_version=4)
    committed = formulas(notebook)
    nbclient.NotebookClient(
        notebook, timeout=300, resources={"metadata": {"path": tmp_path}}
    ).execute()
    assert formulas(notebook) == committed


def test_the_benchmarks_run():
    pytest.importorskip("psutil")
    assert "94 unknowns" in run(sys.executable, ROOT / "benchmarks" / "run.py", "--only", "e7-p6")
    # The baseline compares its polynomial with symff's, which makes it an independent check too.
    for tower in (("E7", "6"), ("E6", "6"), ("E8", "5")):
        assert "ready" in run(sys.executable, ROOT / "benchmarks" / "baselines.py", "sympy", *tower)


@pytest.mark.skipif(os.name != "posix" or not (ROOT / ".git").exists(), reason="needs a clone")
def test_it_installs_from_a_wheel_and_from_a_git_url(tmp_path):
    pytest.importorskip("build")
    run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
    venv.create(tmp_path / "env", with_pip=True)
    pip, command = tmp_path / "env" / "bin" / "pip", tmp_path / "env" / "bin" / "symff"
    for source in (*tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"):
        run(pip, "install", "--no-compile", source)
        assert "σ1 σ3 P" in run(command, "derive", "E7", "Theta", *"1111", cwd=tmp_path)
        run(command, "sumrule", "E7", "--up-to", "3", "--plot", "c.png", cwd=tmp_path)
        assert list(tmp_path.glob("env/lib/*/site-packages/symff/py.typed"))
        run(pip, "uninstall", "--yes", "symff")


def test_hamiltonian_truncation_agrees_with_the_bootstrap(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "derivations")
    script = importlib.import_module("truncated_tricritical_ising")
    values, errors = script.with_errors(20)
    exact = list(script.bootstrap(20).values())
    assert (abs(values - exact) <= errors).all() and (errors < 0.02 * values).all()
