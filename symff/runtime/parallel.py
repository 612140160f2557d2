"""Runs independent tasks in this process, on local workers or on the caller's executor."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from typing import Any, TypeVar

from symff.errors import SymffError
from symff.runtime.pool import local_pool, may_start_workers
from symff.runtime.progress import progress_bar
from symff.runtime.settings import current

Result = TypeVar("Result")
Tasks = Sequence[tuple[Any, ...]]

UNKNOWN_WIDTH = 32  # assumed of an executor that does not tell how many workers it has
POLL_SECONDS = 1.0
NO_WORKER_SECONDS = 15.0  # long enough for Dask to restart a worker


def _cluster_threads(executor: Executor) -> int | None:
    """How many tasks a Dask executor can run just now; None for any other executor."""
    client = getattr(executor, "_client", None)
    if client is None or not hasattr(client, "nthreads"):
        return None
    try:
        return int(sum(client.nthreads().values()))
    except Exception:  # Dask has no common class for a lost connection
        return 0


def worker_count() -> int:
    """How many tasks can run at once."""
    executor = current().executor
    if executor is not None:
        width = getattr(executor, "_max_workers", None) or _cluster_threads(executor)
        return current().workers or width or UNKNOWN_WIDTH
    if not may_start_workers():
        return 1
    import loky

    return current().workers or int(loky.cpu_count())


def run_tasks(
    function: Callable[..., Result], tasks: Tasks, description: str, *, heavy: bool
) -> Iterator[tuple[int, Result]]:
    """Yield (position, result) as tasks finish. Only `heavy` work is worth starting workers for."""
    executor = current().executor
    if len(tasks) > 1 and executor is not None:
        yield from _run_on(executor, function, tasks, description)
    elif len(tasks) > 1 and heavy and worker_count() > 1:
        with local_pool(worker_count()) as pool:
            yield from _run_on(pool, function, tasks, description, cancel=False)
    else:
        with progress_bar(len(tasks), description) as advance:
            for position, task in enumerate(tasks):
                yield position, function(*task)
                advance()


def _run_on(
    executor: Executor,
    function: Callable[..., Result],
    tasks: Tasks,
    description: str,
    *,
    cancel: bool = True,
) -> Iterator[tuple[int, Result]]:
    """`cancel` withdraws the unfinished tasks after a failure; a local pool is killed instead."""
    pending: dict[Future[Result], int] = {}
    try:
        for position, task in enumerate(tasks):
            pending[executor.submit(function, *task)] = position
        with progress_bar(len(tasks), description) as advance:
            while pending:
                for future in _finished(executor, pending):
                    yield pending.pop(future), _result(future)
                    advance()
    finally:
        if cancel:
            for future in pending:
                future.cancel()


def _finished(executor: Executor, pending: Collection[Future[Result]]) -> set[Future[Result]]:
    """Wait for some task, but not for a cluster without workers, which would queue it for ever."""
    last_seen = time.monotonic()
    while True:
        done = wait(pending, POLL_SECONDS, FIRST_COMPLETED).done
        if done:
            return done
        if _cluster_threads(executor) != 0:
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > NO_WORKER_SECONDS:
            raise SymffError(
                f"the Dask scheduler has had no workers for {NO_WORKER_SECONDS:g} s; "
                "start some and run this again"
            )


def _result(future: Future[Result]) -> Result:
    try:
        return future.result()
    except CancelledError:
        raise SymffError("the executor cancelled a task; it may have shut down") from None
    except Exception as error:
        if type(error).__module__.startswith("distributed"):
            raise SymffError(f"the Dask cluster lost a task: {error}") from error
        raise
