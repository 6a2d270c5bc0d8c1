"""Syntax trees, and what is made from them, kept in the cache: reading back is much faster.

The classes that are stored have no slots, so that pickle fills them without running Python.
"""

import functools
import hashlib
import io
import pickle
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from treenail.grammar import cache, syntax
from treenail.grammar.source import Source

T = TypeVar("T")
_LARGEST_REMEMBERED = 50_000


def parse(source: Source) -> syntax.Pack:
    """Parses a rule file, keeping small ones in memory, since the same text is often read again."""
    if len(source.text) > _LARGEST_REMEMBERED:
        return _parsed(source)
    return _remembered(source.name, source.text, source.guessed_encoding)


def parse_once(source: Source) -> syntax.Pack:
    """Parses a rule file, or reads its tree from the cache on disk."""
    return made_once(f"tree {source.digest}", lambda: _parsed(source), [source])


@functools.lru_cache(maxsize=100)
def _remembered(name: str, text: str, guessed_encoding: str) -> syntax.Pack:
    return _parsed(Source(name, text, guessed_encoding))


def _parsed(source: Source) -> syntax.Pack:
    from treenail.grammar import parser  # A run that parses nothing need not import Lark.

    return parser.parse(source)


def made_once(key: str, make: Callable[[], T], shared: Sequence[object]) -> T:
    """Caches `make()` on disk. Objects in `shared` are not stored, but supplied by each run."""

    def pickled() -> bytes:
        places = {id(item): at for at, item in enumerate(shared)}

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> int | None:
                return places.get(id(value))

        Pickler(written := io.BytesIO()).dump(make())
        return written.getvalue()

    class Unpickler(pickle.Unpickler):
        persistent_load = staticmethod(shared.__getitem__)

    stored = cache.remembered(f"{key} {code_digest(Path(__file__).parent)}", pickled)
    made: T = Unpickler(io.BytesIO(stored)).load()
    return made


@functools.cache
def code_digest(*places: Path) -> str:
    """A digest of these modules and folders of modules, and of Python's version."""
    files = (file for at in places for file in (sorted(at.glob("*.*")) if at.is_dir() else [at]))
    return hashlib.sha256(
        b"".join([sys.version.encode(), *map(Path.read_bytes, files)])
    ).hexdigest()
