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


def parse(source: Source) -> syntax.Pack:
    """`parser.parse`, without the cost of importing Lark in a run that parses nothing."""
    from treenail.grammar import parser

    return parser.parse(source)


def parse_once(source: Source) -> syntax.Pack:
    return made_once(f"tree {source.digest}", lambda: parse(source), [source])


def made_once(key: str, make: Callable[[], T], shared: Sequence[object]) -> T:
    """What it holds of `shared` is not stored, but taken from the `shared` of the later run."""

    def pickled() -> bytes:
        places = {id(item): at for at, item in enumerate(shared)}

        class Writer(pickle.Pickler):
            def persistent_id(self, value: object) -> int | None:
                return places.get(id(value))

        Writer(written := io.BytesIO()).dump(make())
        return written.getvalue()

    class Reader(pickle.Unpickler):
        persistent_load = staticmethod(shared.__getitem__)

    stored = cache.remembered(f"{key} {code_digest(Path(__file__).parent)}", pickled)
    made: T = Reader(io.BytesIO(stored)).load()
    return made


@functools.cache
def code_digest(*places: Path) -> str:
    """Of these modules and folders of modules, and of Python's version."""
    files = (file for at in places for file in (sorted(at.glob("*.*")) if at.is_dir() else [at]))
    return hashlib.sha256(
        b"".join([sys.version.encode(), *map(Path.read_bytes, files)])
    ).hexdigest()
