"""Runs one command, and turns every expected failure into one message and an exit status."""

import gc
import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager, suppress
from pathlib import Path

from symff.cli.output import check_output, write_output
from symff.cli.parser import parse
from symff.cli.shared import Output
from symff.errors import InputError, SymffError, SymffWarning
from symff.runtime.files import check_destination
from symff.runtime.settings import settings

CONNECT_SECONDS = 10
COLLECT_AFTER = 100_000  # new objects; Python's own threshold is about a hundredth of this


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
    check_output(options.output)
    if options.plot is not None:
        from symff.presentation.plots import check_plot_path

        check_plot_path(options.plot)
        check_destination(options.plot)
    paths = [path for path in (options.output, options.plot) if path is not None]
    if os.path.isfile(options.model):
        paths.append(Path(options.model))
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("the input, the output and the plot must be different files")


def _run(options: Namespace) -> int:
    _check_destinations(options)
    with (
        _cluster(options.scheduler) as executor,
        settings(executor=executor, workers=options.workers, cache=not options.no_cache),
    ):
        output: Output = options.run(options)
    write_output(options.output, output.text)
    if options.plot is not None:
        output.drawable.plot(options.plot)
    return output.status


def _say(kind: str, message: object) -> None:
    if sys.stderr is not None:
        with suppress(OSError, ValueError):  # there is nowhere left to complain
            print(f"symff: {kind}: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """The `symff` command. Returns its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", SymffWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            return _run(parse(sys.argv[1:] if arguments is None else arguments))
    except (SymffError, OSError, BrokenExecutor, MemoryError) as error:
        _say("error", str(error) or "out of memory")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _say("interrupted", "finished parts are in the cache, if it is in use")
        return 130


def run() -> int:
    """`main`, for a process of its own. Python's cycle collector finds little here, and its last
    pass on exit would take a fifth of a short command's time."""
    gc.set_threshold(COLLECT_AFTER)
    status = main()
    gc.freeze()
    return status
