"""The local worker processes: started on demand, and stopped when idle."""

import atexit
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

IDLE_SECONDS = 30.0
FEEDER_SECONDS = 0.5
_WORKER_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",  # a worker keeps its index tables between primes
}
_OWNER = os.getpid()


def may_start_workers() -> bool:
    """Not in a child process: a forked one inherits a dead pool, and its parent has already
    shared out the cores. Nor without standard streams, which loky flushes."""
    has_streams = sys.stdout is not None and sys.stderr is not None
    return has_streams and os.getpid() == _OWNER and multiprocessing.parent_process() is None


class _Pool:
    """Loky's workers do not import the user's script, so it needs no `__main__` guard.

    Loky can retire idle workers itself, but then leaks their semaphores. So a timer does it.
    """

    def __init__(self, workers: int) -> None:
        import loky

        self.executor = loky.ProcessPoolExecutor(
            workers,
            initializer=signal.signal,
            initargs=(signal.SIGINT, signal.SIG_IGN),
            env=_WORKER_ENVIRONMENT,
        )
        self.workers = workers
        self.timer: threading.Timer | None = None
        self.feeders: set[threading.Thread] = set()


_IDLE: list[_Pool] = []
_LOCK = threading.Lock()


def _feeders() -> set[threading.Thread]:
    """Return the threads that feed queues, a user's own included. Loky has no public way to."""
    return {thread for thread in threading.enumerate() if thread.name == "QueueFeederThread"}


def _take(workers: int) -> _Pool:
    with _LOCK:
        for pool in _IDLE:
            if pool.workers == workers:
                _IDLE.remove(pool)
                if pool.timer:
                    pool.timer.cancel()
                return pool
    return _Pool(workers)


def _retire(pool: _Pool) -> None:
    with _LOCK:
        if pool in _IDLE:
            _IDLE.remove(pool)
            pool.executor.shutdown()
            # Its daemon thread frees the last semaphores; cut short at exit, it would leak one.
            for thread in pool.feeders:
                thread.join(FEEDER_SECONDS)


@atexit.register
def _retire_all() -> None:
    """Left to the garbage collector, a pool would print a traceback."""
    if os.getpid() == _OWNER:
        with _LOCK:  # which also waits for a pool that its timer is retiring
            idle = list(_IDLE)
        for pool in idle:
            _retire(pool)


if hasattr(os, "register_at_fork"):  # on exit, the child would try to join its parent's workers
    os.register_at_fork(before=_retire_all)


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """A pool for this caller alone, so that a failure here kills no other thread's tasks."""
    pool, others = _take(workers), _feeders()
    try:
        yield pool.executor
    except BaseException:
        pool.executor.shutdown(wait=True, kill_workers=True)
        raise
    pool.feeders |= _feeders() - others
    pool.timer = threading.Timer(IDLE_SECONDS, _retire, [pool])
    pool.timer.daemon = True
    with _LOCK:
        _IDLE.append(pool)
    pool.timer.start()
