"""A per-user cache, keyed by content. Losing or damaging it costs only time."""

import contextlib
import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs


def remembered(key: str, make: Callable[[], bytes]) -> bytes:
    """The cached bytes for a key, made and stored first if there are none."""
    if (content := load(key)) is None:
        store(key, content := make())
    return content


def load(key: str) -> bytes | None:
    """The cached bytes for a key; None if they are missing or damaged."""
    try:
        stored = _path(key).read_bytes()
    except OSError:
        return None
    checksum, content = stored[:32], stored[32:]
    return content if checksum == _checksum(key, content) else None


def store(key: str, content: bytes) -> None:
    """Writes bytes to the cache atomically, or does nothing if it cannot be written."""
    with contextlib.suppress(OSError):
        path = _path(key)
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            pending = Path(folder, "pending")
            pending.write_bytes(_checksum(key, content) + content)
            pending.replace(path)


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


@functools.cache
def _usual_folder() -> str:
    """The user's cache folder; empty for a user with no home."""
    try:
        folder = platformdirs.user_cache_dir("treenail", False)
    except (RuntimeError, KeyError, OSError):
        return ""
    # An unexpanded "~" would put the cache under the current folder, which anyone may have filled.
    return folder if Path(folder).is_absolute() else ""


def _path(key: str) -> Path:
    folder = os.environ.get("TREENAIL_CACHE") or _usual_folder()
    if not folder:
        raise FileNotFoundError("There is no folder for the cache.")
    return Path(folder, hashlib.sha256(key.encode()).hexdigest()[:32])
