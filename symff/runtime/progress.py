"""Progress bars on standard error, for work that has lasted long enough to want one."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Never

from symff.runtime.settings import current

if TYPE_CHECKING:
    from tqdm import tqdm

QUIET_SECONDS = 1.0
TICK_SECONDS = 0.5


@cache
def _bar_class() -> "type[tqdm[Never]]":
    """Without tqdm's monitor thread, and without its lock, which fixes multiprocessing's start
    method for the whole program. tqdm is slow to import, and most runs never show a bar."""
    from tqdm import tqdm

    bar: type[tqdm[Never]] = type("Bar", (tqdm,), {"monitor_interval": 0})
    bar.set_lock(threading.RLock())
    return bar


def _is_wanted() -> bool:
    stream = sys.stderr
    wanted = current().progress
    if stream is None or getattr(stream, "closed", False):
        return False
    if wanted is None:
        return hasattr(stream, "isatty") and stream.isatty()
    return wanted


@contextmanager
def progress_bar(total: int | None, description: str) -> Iterator[Callable[[], object]]:
    """Gives the function to call after each step. With no `total`, only the time is shown."""
    if not _is_wanted():
        yield lambda: None
        return
    finished = threading.Event()
    layout = "{desc}: {elapsed}" if total is None else None
    with _bar_class()(
        desc=description,
        total=total,
        leave=False,
        delay=QUIET_SECONDS,
        miniters=0,
        bar_format=layout,
    ) as bar:

        def keep_time() -> None:  # one step can take minutes
            while not finished.wait(TICK_SECONDS):
                bar.update(0)

        clock = threading.Thread(target=keep_time, daemon=True)
        clock.start()
        try:
            yield bar.update
        finally:
            finished.set()
            clock.join()
