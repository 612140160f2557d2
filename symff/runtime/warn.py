"""Warnings that point at the user's line, however deep in symff they arise."""

import inspect
import os
import warnings
from pathlib import Path

from symff.errors import SymffWarning

_PACKAGE = str(Path(__file__).parent.parent) + os.sep


def warn(message: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SymffWarning, stacklevel=level)
