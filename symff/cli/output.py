"""Where a command's text goes: the screen, a file, or through LaTeX into a PDF."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from symff.errors import InputError, SymffError
from symff.runtime.files import check_destination, write_atomically

_FORMAT_OF_SUFFIX = {
    **{name: name for name in ("text", "latex", "csv", "json", "toml", "sympy", "mathematica")},
    "txt": "text",
    "tex": "latex",
    "pdf": "latex",
    "wl": "mathematica",
    "m": "mathematica",
}
# Other programs would fail to open text under these names.
_FOREIGN_SUFFIXES = {
    *("png", "svg", "eps", "ps", "jpg", "jpeg", "gif", "html", "ipynb", "nb", "gz", "zip"),
    *("doc", "docx", "odt", "xls", "xlsx", "ods", "npy", "npz", "h5", "mat", "pkl"),
}
LATEX_SECONDS = 300


def _suffix(path: Path | None) -> str:
    return "" if path is None else path.suffix.lower().lstrip(".")


def choose_format(asked: str | None, path: Path | None, formats: Sequence[str]) -> str:
    """What --format says, or else the name of the file, or else text."""
    suffix = _suffix(path)
    offered = ", ".join(formats)
    if suffix in _FOREIGN_SUFFIXES and asked is None:
        hint = "; a figure needs --plot" if suffix in ("png", "svg", "eps") else ""
        raise InputError(f"-o cannot write a .{suffix} file; the formats are {offered}{hint}")
    chosen = asked or _FORMAT_OF_SUFFIX.get(suffix, "text")
    if chosen not in formats:
        raise InputError(f"this command cannot write a .{suffix} file; its formats are {offered}")
    if suffix == "pdf" and chosen != "latex":
        raise InputError(f"a PDF is typeset from LaTeX; it does not go with --format {chosen}")
    return chosen


def check_output(path: Path | None) -> None:
    """Before the work, so that none is lost."""
    if path is None:
        if sys.stdout is None or sys.stdout.closed:
            raise InputError("standard output is closed; name a file with -o")
        return
    check_destination(path)
    if _suffix(path) == "pdf" and not shutil.which("pdflatex"):
        raise InputError("a PDF needs pdflatex, which is not installed; write a .tex file instead")


def write_output(path: Path | None, text: str) -> None:
    text = text.rstrip("\n") + "\n"
    if path is None:
        _print(text)
    else:
        write_atomically(path, _typeset(text) if _suffix(path) == "pdf" else text.encode())


def _print(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python would try again on its way out, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has all it wants
            raise SymffError(f"cannot write to standard output: {error.strerror}") from None


def _typeset(source: str) -> bytes:
    command = ["pdflatex", "-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "result"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "result.tex").write_text(source, encoding="utf-8")
        try:
            for _ in range(2):  # the second run lines up the long tables
                subprocess.run(
                    command, cwd=folder, capture_output=True, check=True, timeout=LATEX_SECONDS
                )
        except subprocess.SubprocessError:
            raise SymffError(
                "pdflatex failed; write a .tex file instead. It needs the packages amsmath, "
                "geometry, graphicx and longtable"
            ) from None
        return Path(folder, "result.pdf").read_bytes()
