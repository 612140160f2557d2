"""``python -m symff`` is the `symff` command."""

import sys

from symff.cli.main import run

sys.exit(run())
