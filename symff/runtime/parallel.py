"""Runs independent tasks in this process, on local workers or on the caller's executor."""

import atexit
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from functools import cache
from typing import Any, TypeVar

from symff.runtime.progress import progress_bar
from symff.runtime.settings import current

Result = TypeVar("Result")
IDLE_SECONDS = 30
_WORKER_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "LOKY_MAX_MEMORY_LEAK_SIZE": "4e9",  # a worker keeps its index tables between primes
}


def worker_count() -> int:
    import loky

    if multiprocessing.current_process().daemon:  # such a process may not have children
        return 1
    return current().workers or int(loky.cpu_count())


@cache
def _local_pool(workers: int) -> Any:
    """Loky's workers do not import the user's script, so it needs no `__main__` guard."""
    import loky

    pool = loky.ProcessPoolExecutor(
        workers,
        timeout=IDLE_SECONDS,
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
        env=_WORKER_ENVIRONMENT,
    )
    atexit.register(pool.shutdown)  # left to the garbage collector, it would print a traceback
    return pool


def run_tasks(
    function: Callable[..., Result],
    tasks: Sequence[tuple[Any, ...]],
    description: str,
    *,
    heavy: bool,
) -> Iterator[tuple[int, Result]]:
    """Yield (position, result) as tasks finish. Only `heavy` work is worth starting workers for."""
    executor = current().executor
    if len(tasks) < 2 or (executor is None and not (heavy and worker_count() > 1)):
        with progress_bar(len(tasks), description) as advance:
            for k, task in enumerate(tasks):
                yield k, function(*task)
                advance()
        return
    pool = _local_pool(worker_count()) if executor is None else executor
    futures = {}
    try:
        for k, task in enumerate(tasks):
            futures[pool.submit(function, *task)] = k
        with progress_bar(len(tasks), description) as advance:
            for future in as_completed(futures):
                yield futures[future], future.result()
                advance()
    except BaseException:
        if executor is None:
            _local_pool.cache_clear()
            pool.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]
        else:
            for future in futures:
                future.cancel()
        raise
