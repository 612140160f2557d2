"""Runs one command, and turns every expected failure into one message and an exit status."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from pathlib import Path

from symff.cli.parser import parse
from symff.errors import InputError, SymffError
from symff.runtime.files import write_atomically
from symff.runtime.settings import settings

CONNECT_SECONDS = 10


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install symff with its [dask] extra") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def _check_destinations(options: Namespace) -> None:
    """Before the work, so that none is lost to a mistyped path."""
    paths = [path for path in (options.output, options.plot) if path is not None]
    if options.plot is not None:
        from symff.presentation.plots import check_plot_path

        check_plot_path(options.plot)
    for path in paths:
        if path.is_dir() or not path.parent.is_dir():
            reason = (
                "it is a directory" if path.is_dir() else f"there is no directory {path.parent}"
            )
            raise InputError(f"cannot write {path}: {reason}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
    inputs = [Path(options.model)] if os.path.isfile(options.model) else []
    if len({path.resolve() for path in paths + inputs}) < len(paths + inputs):
        raise InputError("the input, the output and the plot must be different files")


def _run(options: Namespace) -> None:
    _check_destinations(options)
    with (
        _cluster(options.scheduler) as executor,
        settings(executor=executor, workers=options.workers, cache=not options.no_cache),
    ):
        text, series = options.run(options)
    text = text.rstrip("\n") + "\n"
    if options.output is None:
        sys.stdout.write(text)
        sys.stdout.flush()
    else:
        write_atomically(options.output, text.encode())
    if options.plot is not None:
        series.plot(options.plot)


def _say(kind: str, message: object) -> None:
    print(f"symff: {kind}: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            _run(parse(sys.argv[1:] if arguments is None else arguments))
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (SymffError, OSError, BrokenExecutor, MemoryError) as error:
        _say("error", str(error) or "out of memory")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _say("interrupted", "finished parts are in the cache, if it is in use")
        return 130
    return 0
