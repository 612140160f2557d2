"""From the words of a command line to its options."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from symff.cli.commands import cache, elements, form_factors, models, sums, volume
from symff.cli.output import choose_format
from symff.errors import InputError
from symff.version import __version__

_NEGATIVE_NUMBER = re.compile(r"-([0-9.(πijI]|pi|sqrt|log|exp|sin|cos|tan|nan)")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symff",
        description="Exact form factors of integrable quantum field theories.",
        epilog="examples:\n  symff derive E7 Theta 1 1 1 1\n  symff eval E8 sigma 1 2 --at 0.3 0\n"
        "  symff sumrule E7 c\n`symff COMMAND --help` has more.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"symff {__version__}")
    sub = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for topic in (models, form_factors, elements, sums, volume, cache):
        for add in topic.ADDERS:
            add(sub)
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options, with the output format settled. `run` among them is the command."""
    # A leading space keeps argparse from taking -0.2+1i or -i*pi for an option.
    words = [f" {word}" if _NEGATIVE_NUMBER.match(word) else word for word in arguments]
    parser = build_parser()
    options, extra = parser.parse_known_args(words or ["--help"])
    if extra:  # argparse leaves over any particles that follow an option
        if not hasattr(options, "particles") or any(word.startswith("-") for word in extra):
            parser.error(f"unrecognized arguments: {' '.join(extra)}")
        options.particles = [*options.particles, *extra]
    if options.output == Path("-"):
        options.output = None
    if options.bare and options.output is not None and options.output.suffix.lower() == ".pdf":
        raise InputError("a PDF is a whole document; it does not go with --bare")
    options.format = choose_format(options.format, options.output, options.formats)
    return options
