"""Progress bars on standard error, for work that has lasted long enough to want one."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from symff.runtime.settings import current

QUIET_SECONDS = 1.0


@contextmanager
def progress_bar(total: int, description: str) -> Iterator[Callable[[], object]]:
    """Gives the function to call after each step."""
    wanted, finished = current().progress, threading.Event()
    disable = None if wanted is None else not wanted
    with tqdm(
        desc=description, total=total, leave=False, delay=QUIET_SECONDS, miniters=0, disable=disable
    ) as bar:

        def keep_time() -> None:  # one step can take minutes
            while not finished.wait(0.5):
                bar.update(0)

        clock = threading.Thread(target=keep_time, daemon=True)
        if not bar.disable:
            clock.start()
        try:
            yield bar.update
        finally:
            finished.set()
            if clock.is_alive():
                clock.join()
