"""The private names of other libraries that symff uses. Each test fails if its name changes."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import sympy

import symff
from symff.runtime import pool
from symff.runtime.parallel import worker_count


def test_a_sympy_float_tells_its_precision():
    assert sympy.Float("0.1", precision=77)._prec == 77


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_standard_executor_tells_its_width(kind):
    with kind(3) as executor, symff.settings(executor=executor):
        assert worker_count() == 3


def test_the_feeder_thread_of_a_pool_is_found_by_its_name():
    with pool.local_pool(3) as executor:
        assert executor.submit(abs, -1).result() == 1
    [own] = [idle for idle in pool._IDLE if idle.executor is executor]
    assert own.feeders
    pool._retire(own)
    assert not any(thread.is_alive() for thread in own.feeders)


@pytest.mark.slow
def test_a_dask_executor_tells_its_width():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 3, "dashboard_address": None}
    with (
        distributed.Client(processes=False, **options) as client,
        symff.settings(executor=client.get_executor()),
    ):
        assert worker_count() == 3
