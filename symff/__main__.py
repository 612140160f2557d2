"""``python -m symff`` is the `symff` command."""

import sys

from symff.cli.main import main

sys.exit(main())
