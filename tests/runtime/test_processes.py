"""Forks, threads, missing streams and missing workers. None may hang."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import fresh_operator, run_python

import symff
from symff.runtime import parallel

HEAVY = (
    "import multiprocessing, os, sys, time, symff\n"
    "symff.observables.quadrature.HEAVY_WORK = 0\n"
    "def job():\n"
    "    with symff.settings(workers=2):\n"
    "        return round(symff.c_theorem(symff.model('lee-yang'), 3).total, 4)\n"
)


def output_of(code):
    run = run_python(HEAVY + code)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout.split()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.slow
def test_a_forked_child_works_after_its_parent():
    code = (
        "print(job(), flush=True)\n"
        "child = multiprocessing.get_context('fork').Process(target=lambda: print(job()))\n"
        "child.start(); child.join()\n"
        "if not os.fork():\n    print(job()); sys.exit()\n"
        "os.wait(); print(job())\n"
    )
    assert (
        output_of("import warnings; warnings.simplefilter('ignore', DeprecationWarning)\n" + code)
        == ["-4.4"] * 4
    )


@pytest.mark.slow
def test_the_start_method_stays_free_and_idle_workers_leak_nothing():
    code = (
        "symff.runtime.pool.IDLE_SECONDS = 0.05\n"
        "with symff.settings(progress=True):\n    symff.c_theorem(symff.model('lee-yang'), 1)\n"
        "print(job()); time.sleep(1); print(job())\n"
        "multiprocessing.set_start_method('spawn')\n"
    )
    assert output_of(code) == ["-4.4"] * 2


def test_no_standard_error():
    code = "sys.stderr = None\nwith symff.settings(progress=True):\n    print(job(), job())"
    assert output_of(code) == ["-4.4"] * 2


def test_threads_that_build_models_share_one_field():
    code = (
        "from concurrent.futures import ThreadPoolExecutor\n"
        "sys.setswitchinterval(1e-6)\n"
        "def value(name):\n"
        "    return symff.model(name).operator('Theta').form_factor(2, 2, 2).constant\n"
        "for name in ('E7', 'D5', 'M(2,7)'):\n"
        "    print(len(set(ThreadPoolExecutor(6).map(value, [name] * 6))))\n"
    )
    assert output_of(code) == ["1"] * 3


@pytest.mark.slow
def test_a_wide_executor_gets_enough_tasks(monkeypatch):
    rounds, original = [], parallel._run_on

    def watched(executor, function, tasks, description):
        rounds.append(len(tasks))
        return original(executor, function, tasks, description)

    monkeypatch.setattr(parallel, "_run_on", watched)
    with ThreadPoolExecutor(32) as pool, symff.settings(executor=pool, cache=False):
        fresh_operator("E7").tower(8)
    assert max(rounds) >= 32


@pytest.mark.slow
@pytest.mark.parametrize("workers", [0, 1])
def test_a_cluster_without_workers_is_reported(workers, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "NO_WORKER_SECONDS", 2)
    options = {"dashboard_address": None, "processes": False}
    with (
        distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
        symff.settings(executor=client.get_executor(pure=False)),
    ):
        threading.Timer(0.5, cluster.scale, [0]).start()
        with pytest.raises(symff.SymffError, match="no workers"):
            list(parallel.run_tasks(time.sleep, [(1,)] * 20, "sleeping", heavy=True))


@pytest.mark.parametrize(
    ("work", "label"),
    [
        (lambda: fresh_operator("M(2,9)"), "finding the operator"),
        (lambda: fresh_operator("E7").form_factor(*[1] * 8)(*range(8)), "interpolating"),
    ],
)
def test_every_long_step_shows_progress(work, label, capsys, monkeypatch):
    monkeypatch.setattr("symff.runtime.progress.QUIET_SECONDS", 0)
    with symff.settings(progress=True, cache=False):
        work()
    assert label in capsys.readouterr().err
