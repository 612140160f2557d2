import csv
import json
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT, compile_latex, needs_latex

from symff.cli.main import main
from symff.cli.parser import build_parser

HELP = [p.epilog for p in build_parser()._subparsers._group_actions[0].choices.values()]
EXAMPLES = re.findall(r"^  symff (.*)$", "\n".join(HELP), flags=re.MULTILINE)
SINH_GORDON = ROOT / "docs" / "models" / "sinh-gordon.toml"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, empty_cache):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        output = capsys.readouterr()
        assert not (output.out if status else output.err)
        return output.err if status else output.out

    return run


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.slow
def test_every_example_in_the_help_works(example, run, tmp_path):
    output, files = run(example), re.findall(r"(?:-o|--plot) (\S+)", example)
    assert output or files
    assert all((tmp_path / name).stat().st_size > 100 for name in files)


def test_derive_and_eval(run):
    assert "2 (4 sin(π/9) + √3 + 4 sin(4π/9)) σ2 σ4" in run(
        "derive tricritical-ising theta 1 1 1 1"
    )
    assert (
        run("eval E7 Theta 1 1 --at 0.11 -0.40 --digits 20")
        == "-0.89062557089778185136 - 0.067297003160237835976i\n"
    )
    assert run("eval E7 Theta 1 1 --at -i*pi -2i*pi") == "6.28318530717959\n"
    assert run("eval E7 Theta 1,1 --at -0.2+1.5i,-1.5j") == run("eval E7 Theta 1 1 --at 3i 0.2")
    assert run("eval lee-yang Theta 1 --at 0 --digits 5") == "-1.5185i\n"
    assert run("eval E7 Theta --digits 10 2") == "0.9604936853\n"
    assert json.loads(run("eval E7 Theta --format json"))["re"] == "-1.1838734557288"


def test_saved_results_and_model_files_stand_in_for_names(run):
    run("derive E6 Theta l l l -o saved.json")
    assert run("eval saved.json --at 0 1 2") == run("eval E6 Theta l l l --at 0 1 2")
    run("show E7 -o copy.toml")
    for command in (
        "derive {} mu 1 1",
        "sumrule {} U --up-to 3",
        "correlator {} --up-to 2",
        "spectrum {} --up-to 2",
        "perturb {} mu 2",
    ):
        assert run(command.format("copy.toml")) == run(command.format("E7"))
    assert "σ1 σ2" in run(f"derive {SINH_GORDON} V 1 1 1")


def test_tables_in_every_format(run):
    for command in (
        "sumrule E7 --up-to 3",
        "correlator E7 --up-to 3",
        "spectrum E8 sigma --up-to 3",
        "spectrum E8 sigma --up-to 3 --omega 2.5",
        "perturb E8 epsilon 4",
    ):
        rows = list(csv.reader(run(f"{command} --format csv").splitlines()))
        assert len({len(row) for row in rows}) == 1 < len(rows)
        assert json.loads(run(f"{command} --format json"))["version"] == 1
    peaks = json.loads(run("spectrum E8 sigma --up-to 2 --mass 1.2 --format json"))["peaks"]
    assert peaks[1]["energy"] == pytest.approx(1.2 * 1.6180339887)


@needs_latex
@pytest.mark.parametrize(
    "command",
    [
        "models",
        "show E6 --couplings",
        "derive E7 Theta 1 1 2 --cosh",
        "sumrule E7 delta mu_prime --up-to 3",
        "correlator E7 --up-to 3",
        "perturb E8 epsilon 1 4 --exact",
    ],
)
def test_latex_output_compiles(command, run, tmp_path):
    assert "(U+" not in (source := run(f"{command} --format latex"))
    assert "Output written" in compile_latex(source, tmp_path)


def test_the_cache_command(run):
    run("show E7 -o copy.toml")
    run("derive copy.toml Theta 1 1 2")
    assert ": 2 entries" in run("cache")
    assert "removed 2 entries" in run("cache clear")
    assert ": 0 entries" in run("cache show")


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("show E9", 2, "the models are E6, E7, E8"),
        ("show absent.toml", 2, "cannot read the file"),
        ("derive E7", 2, "name an operator"),
        ("derive E7 phi 1", 2, "Theta, epsilon"),
        ("derive E7 Theta 8", 2, "1, 2, 3, 4, 5, 6, 7"),
        ("derive E7 Theta" + " 1" * 12, 1, "2,247,151 unknowns"),
        ("derive E7 Theta 2 --cosh", 2, "two or three"),
        ("derive E7 Theta 1 1 --steps --format json", 2, "use text, latex"),
        ("derive E7 Theta 2 -o absent/file.tex", 2, "no directory"),
        ("eval E7 Theta 1 1 --at 0", 2, "2, not 1"),
        ("eval E7 Theta 1 1 --at nan 0", 2, "not finite"),
        ("eval E7 Theta 1 1 --at -inf 0", 2, "not finite"),
        ("eval E7 Theta 1 1 --at 'os.system(1)' 0", 2, "cannot read"),
        ("eval E7 Theta 1 1 --at 5i*pi/9 0", 1, "bound state 2"),
        ("eval E7 Theta --digits 0", 1, "--digits"),
        ("eval E7 Theta --digits 99999999", 1, "--digits"),
        ("sumrule E7 c sigma", 2, "Theta alone"),
        ("sumrule E7 delta sigma", 2, "vacuum value"),
        ("sumrule E7 --up-to nan", 2, "finite"),
        ("sumrule E7 --up-to 50", 1, "beyond reach"),
        ("sumrule E7 --plot figure.doc", 2, "must end in"),
        ("sumrule E7 --workers 0", 2, "workers"),
        ("correlator E7 --r -1", 2, "positive"),
        ("correlator A2 --coupling 1", 2, "mass-coupling"),
        ("spectrum E8 sigma --points 1000000000", 1, "--points"),
        ("spectrum E8 sigma --mass -1", 2, "mass"),
        ("spectrum E8 sigma --up-to inf", 2, "finite"),
        ("perturb E7 mu 1", 2, "semi-local"),
    ],
)
def test_errors_are_one_clear_message(command, status, message, run):
    errors = run(command, status)
    assert errors.startswith("symff: error: ") and message in errors


def test_a_failed_command_and_a_slip_of_the_hand_lose_nothing(run, tmp_path):
    run("show E7 -o mine.toml")
    before = (tmp_path / "mine.toml").read_bytes()
    run("derive E7 Theta 9 -o mine.toml", 2)
    run("derive mine.toml Theta 2 -o mine.toml", 2)
    assert (tmp_path / "mine.toml").read_bytes() == before


def test_output_is_utf8_whatever_the_locale(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    run = subprocess.run(
        [sys.executable, "-m", "symff", "derive", "E7", "Theta"], capture_output=True
    )
    assert run.stdout.decode().startswith("⟨Θ⟩ = ") and not run.stderr


def test_a_dash_is_the_screen(run, tmp_path):
    assert run("derive E7 Theta 2 -o -") == run("derive E7 Theta 2")
    assert not (tmp_path / "-").exists()


@needs_latex
def test_a_pdf_is_typeset(run, tmp_path):
    run("derive E7 Theta 1 1 2 -o a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_text_is_never_written_under_a_misleading_name(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "needs pdflatex" in run("derive E7 Theta 2 -o a.pdf", 2)
    assert "--plot" in run("sumrule E7 -o a.png", 2)
    assert "cannot write a .csv" in run("derive E7 Theta 2 -o a.csv", 2)
    assert not list(tmp_path.glob("a.*"))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
def test_standard_output_that_cannot_be_written(redirection):
    line = f"{shlex.quote(sys.executable)} -m symff derive E7 Theta 2 {redirection}"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert done.returncode and done.stderr.count("\n") == 1 and "standard output" in done.stderr


def test_verify_fails_where_there_is_no_proof(run, capsys, monkeypatch):
    assert "Proved" in run("verify E7 sigma 1 1 1")
    monkeypatch.setattr("symff.solvers.proof.MAX_SOURCE_UNKNOWNS", 0)
    assert main(["verify", "E7", "Theta", "6", "6"]) == 1
    assert "Not proved" in capsys.readouterr().out


def test_an_empty_sector_says_so(run):
    assert "no scaling operator" in run("operators A3")


@pytest.mark.parametrize(
    ("state", "formula"),
    [
        ("E8 sigma 1 2", "= Q P² R_{12}(θ12)/(2 m_{1} m_{2})"),
        ("E7 epsilon 1 2 1", "R_{12}(θ23)/(cosh(θ12) + cosh(θ23))"),
        ("E7 mu 1 1", "= Q R_{11}(θ12)/cosh(θ12/2)"),
    ],
)
def test_cosh_tables_say_what_they_multiply(state, formula, run):
    assert formula in run(f"derive {state} --cosh")
