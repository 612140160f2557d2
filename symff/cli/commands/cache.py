"""The command `cache`."""

from argparse import Namespace
from typing import Any

from symff.cli.options import add_command
from symff.cli.shared import Output
from symff.runtime import cache as disk


def cache(options: Namespace) -> Output:
    if options.action == "clear":
        return Output(f"removed {disk.clear():,} entries from {disk.directory()}")
    sizes = disk.entries().values()
    return Output(f"{disk.directory()}: {len(sizes):,} entries, {sum(sizes) / 1e6:.2f} MB")


def _add_cache(sub: Any) -> None:
    parser = add_command(
        sub, cache, "cache", "show or clear the disk cache", ("text",), "", "clear"
    )
    parser.add_argument("action", nargs="?", choices=("show", "clear"), default="show")


ADDERS = (_add_cache,)
