import signal
import subprocess
import sys

import pytest
from support import fresh_operator

import symff
from symff.runtime import cache
from symff.solvers import lifting, planning, solver

pytestmark = pytest.mark.usefixtures("empty_cache")
STATE = (1, 1, 1, 1)


def derive():
    return fresh_operator("E7").form_factor(*STATE).text()


def python(code):
    return subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, encoding="utf-8")


def test_nothing_is_solved_twice(monkeypatch):
    first = derive()
    monkeypatch.delattr(solver.Solver, "_solve")
    monkeypatch.delattr("symff.solvers.light.LightStateSystem.include")
    assert derive() == first


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[: len(content) // 2],
        lambda content: b"",
        lambda content: content.replace(b"1", b"2"),
        lambda content: content[:65] + content[65:].replace(b"3", b"4"),
        lambda content: b"\xff\xfe\n\x00",
    ],
    ids=["truncated", "empty", "altered", "altered body", "binary"],
)
def test_a_damaged_entry_is_solved_again(damage):
    first = derive()
    for path in cache.entries():
        path.write_bytes(damage(path.read_bytes()))
    assert derive() == first


def test_an_entry_under_another_name_or_release_is_not_used(monkeypatch):
    cache.store("one", 1)
    cache.store("two", 2)
    cache._path("one").write_bytes(cache._path("two").read_bytes())
    assert (cache.load("one"), cache.load("two")) == (None, 2)
    monkeypatch.setattr(cache, "__version__", "0.0.0")
    assert cache.load("two") is None


def test_a_cache_that_cannot_be_written_does_no_harm(empty_cache, monkeypatch):
    with symff.settings(cache=False):
        expected = derive()
    assert not empty_cache.exists()
    empty_cache.write_text("a file where the directory should be")
    assert derive() == expected and cache.entries() == {}
    empty_cache.unlink()

    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr("pathlib.Path.write_bytes", refuse)
    assert derive() == expected


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
def test_a_process_killed_while_writing_leaves_no_entry(empty_cache):
    victim = python(
        "import os, pathlib, signal, symff\n"
        "def die_halfway(path, content):\n"
        "    with open(path, 'wb') as file: file.write(content[:100])\n"
        "    os.kill(os.getpid(), signal.SIGKILL)\n"
        "pathlib.Path.write_bytes = die_halfway\n"
        "symff.model('E7').operator('Theta')"
    )
    victim.communicate()
    assert victim.returncode == -signal.SIGKILL
    assert [path.suffix for path in cache.entries()] == [".tmp"]
    assert "σ1 σ3 P" in derive()
    (empty_cache / "notes.txt").write_text("not ours")
    cache.clear()
    assert [path.name for path in empty_cache.iterdir()] == ["notes.txt"]


@pytest.mark.slow
def test_two_writers_at_once():
    code = (
        "import symff\nfrom symff.runtime import cache\n"
        "for _ in range(200):\n"
        "    cache.store('shared', [{0}] * 20000)\n"
        "    assert cache.load('shared') in ([0] * 20000, [1] * 20000)\n"
        "print(symff.model('E7').operator('Theta').tower(6).P(1, 2, 3, 4, 5, 6) * 1.0)"
    )
    writers = [python(code.format(k)) for k in range(2)]
    outputs = {writer.communicate()[0] for writer in writers}
    assert [writer.returncode for writer in writers] == [0, 0]
    assert outputs == {f"{fresh_operator('E7').tower(6).P(1, 2, 3, 4, 5, 6) * 1.0}\n"}


def test_an_interrupted_solve_resumes_from_its_finished_primes(monkeypatch):
    with symff.settings(cache=False):
        expected = fresh_operator("E7").tower(6).P
    monkeypatch.setattr(planning, "HEAVY_SIZE", 0)
    original, done, interrupted = lifting.solve_modulo, [], []

    def watched(problem, prime, units):
        if (
            len(problem.state) == 6
            and any(len(state) == 6 for state, *_ in done)
            and not interrupted
        ):
            interrupted.append(prime)
            raise KeyboardInterrupt
        done.extend((problem.state, prime, unit) for unit in units)
        return original(problem, prime, units)

    monkeypatch.setattr(lifting, "solve_modulo", watched)
    with symff.settings(workers=1):
        with pytest.raises(KeyboardInterrupt):
            fresh_operator("E7").tower(6)
        during = len(cache.entries())
        assert expected == fresh_operator("E7").tower(6).P
    assert len(done) == len(set(done))
    assert len(cache.entries()) < during
