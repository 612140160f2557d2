import json
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import fresh_operator

import symff
from symff.cli.main import main
from symff.observables import quadrature
from symff.runtime import cache
from symff.solvers import planning


def results():
    with symff.settings(cache=False):
        theta = fresh_operator("E7")
        return theta.tower(6).P, symff.correlator(theta, [0.5, 2], 4).json()


@pytest.fixture
def serial(monkeypatch):
    """The results of one process. Afterwards all work counts as worth sharing out."""
    with symff.settings(workers=1):
        found = results()
    monkeypatch.setattr(planning, "HEAVY_SIZE", 50)
    monkeypatch.setattr(quadrature, "HEAVY_WORK", 0)
    return found


@pytest.mark.slow
def test_any_number_of_workers_gives_the_same_bits(serial):
    with symff.settings(workers=3):
        assert results() == serial


def test_the_callers_executor_is_used_and_left_running(serial):
    class Counting(ThreadPoolExecutor):
        submitted = 0

        def submit(self, *arguments):
            self.submitted += 1
            return super().submit(*arguments)

    with Counting(3) as executor:
        with symff.settings(executor=executor):
            assert results() == serial
        channels = len(json.loads(serial[1])["terms"])
        assert executor.submitted > channels and executor.submit(abs, -1).result() == 1


@pytest.mark.slow
def test_a_dask_cluster_on_loopback(serial, capsys):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with symff.settings(executor=client.get_executor(pure=False)):
            assert results() == serial
        before = cluster.scheduler.n_tasks
        assert (
            main(["sumrule", "E7", "--up-to", "3", "--scheduler", cluster.scheduler_address]) == 0
        )
        assert cluster.scheduler.n_tasks == before + 6
    assert "0.69808726" in capsys.readouterr().out


def test_results_can_be_sent_to_other_processes():
    form_factor = fresh_operator("E7").form_factor(1, 1, 2)
    text = form_factor.text()
    twin = pickle.loads(pickle.dumps(form_factor))
    assert (twin.text(), twin(0, 1, 2)) == (text, form_factor(0, 1, 2))


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import symff\nsymff.observables.quadrature.HEAVY_WORK = 0\nprint('start')\n"
        "with symff.settings(workers=2):\n"
        "    print(round(symff.c_theorem(symff.model('lee-yang'), 3).total, 4))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("start\n-4.4\n", "")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_stops_everything_without_a_traceback(empty_cache):
    command = [sys.executable, "-m", "symff", "derive", "E7", "Theta", *"1" * 10, "--workers", "2"]
    process = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )

    def has_checkpoint():  # only those of the tower itself are this large
        return any(size > 500_000 for size in cache.entries().values())

    while process.poll() is None and not has_checkpoint():
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=60)[1]  # returns once every worker has closed the pipe
    assert process.returncode == 130
    assert errors.startswith("symff: interrupted") and errors.count("\n") == 1


def test_progress_shows_only_when_wanted(capsys, monkeypatch):
    monkeypatch.setattr("symff.runtime.progress.QUIET_SECONDS", 0)
    symff.c_theorem(symff.model("lee-yang"), 2)
    assert capsys.readouterr().err == ""
    with symff.settings(progress=True):
        symff.c_theorem(symff.model("lee-yang"), 2)
    assert "integrating" in capsys.readouterr().err


def test_bad_settings():
    for options in ({"workers": 0}, {"workers": 10**6}, {"executor": "many"}):
        with pytest.raises(symff.InputError), symff.settings(**options):
            pass
