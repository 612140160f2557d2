"""The disk cache. It can only save time: any entry that is not provably whole is a miss."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from symff.runtime.files import write_atomically
from symff.runtime.integers import dump_json, load_json
from symff.runtime.settings import current
from symff.version import __version__

LAYOUT = 2  # raise it when the meaning of an entry changes within a release
_OWN_FILE = re.compile(r"[0-9a-f]{64}\.symff(\.[0-9a-f]{16}\.tmp)?")


def directory() -> Path:
    """SYMFF_CACHE_DIR, or the user's cache directory."""
    chosen = os.environ.get("SYMFF_CACHE_DIR")
    return Path(os.path.expanduser(chosen)) if chosen else user_cache_path("symff")


def _digest(key: str, body: bytes = b"") -> str:
    # The release is part of every key, so entries of other releases are never read.
    return hashlib.sha256(f"{__version__}\0{LAYOUT}\0{key}\0".encode() + body).hexdigest()


def _path(key: str) -> Path:
    return directory() / f"{_digest(key)}.symff"


def load(key: str) -> Any:
    """The stored JSON value, or None."""
    if current().cache:
        with suppress(OSError, ValueError):
            checksum, body = _path(key).read_bytes().split(b"\n", 1)
            if checksum.decode() == _digest(key, body):
                return load_json(body)
    return None


def store(key: str, value: Any) -> None:
    """Keep a JSON value, if the cache can be written."""
    if current().cache:
        body = dump_json(value).encode()
        with suppress(OSError):
            directory().mkdir(parents=True, exist_ok=True)
            write_atomically(_path(key), _digest(key, body).encode() + b"\n" + body)


def discard(key: str) -> None:
    if current().cache:
        with suppress(OSError):
            _path(key).unlink()


def entries() -> dict[Path, int]:
    """The size of each file that symff wrote; the directory may hold others."""
    sizes = {}
    with suppress(OSError):
        for path in directory().iterdir():
            if _OWN_FILE.fullmatch(path.name):
                with suppress(FileNotFoundError):
                    sizes[path] = path.stat().st_size
    return sizes


def clear() -> int:
    """Remove symff's own files, and count them."""
    paths = entries()
    for path in paths:
        path.unlink(missing_ok=True)
    return len(paths)
