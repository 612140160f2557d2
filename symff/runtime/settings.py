"""Scoped choices about how work is run. None of them changes a result."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

from symff.errors import InputError
from symff.runtime.integers import shown

MAX_WORKERS = 256


@dataclass(frozen=True)
class Settings:
    """What `settings` chose."""

    executor: Executor | None = None
    workers: int | None = None
    progress: bool | None = None
    cache: bool = True
    process: int = 0  # the one that chose these


_DEFAULTS = Settings()
_CURRENT = ContextVar("symff settings", default=_DEFAULTS)


def current() -> Settings:
    """The settings in force. A forked child cannot use its parent's executor."""
    chosen = _CURRENT.get()
    return chosen if chosen.process == os.getpid() else replace(chosen, executor=None)


@contextmanager
def settings(
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    cache: bool | None = None,
) -> Iterator[None]:
    """Choose how the work inside a ``with`` block is run.

    `executor` receives the independent pieces (primes, embeddings, channels). Without one, long
    jobs use `workers` local processes, by default one for each core. `progress` forces the
    progress bars on or off; by default they show on a terminal. ``cache=False`` neither reads nor
    writes the disk cache.
    """
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {shown(executor)}")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(
            f"workers must be a whole number from 1 to {MAX_WORKERS}, not {shown(workers)}"
        )
    outer = current()
    token = _CURRENT.set(
        replace(
            outer,
            executor=outer.executor if executor is None else executor,
            workers=workers or outer.workers,
            progress=outer.progress if progress is None else progress,
            cache=outer.cache if cache is None else cache,
            process=os.getpid(),
        )
    )
    try:
        yield
    finally:
        _CURRENT.reset(token)
