"""Syntax trees kept in the cache, since reading one back is much faster than parsing."""

import functools
import hashlib
import io
import pickle
import sys
from pathlib import Path
from typing import Any

import attrs

from treenail.grammar import cache, syntax
from treenail.grammar.source import Source


class _Writer(pickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        return "source" if value.__class__ is Source else None

    def reducer_override(self, value: object) -> Any:
        """Through each node's constructor, which is quicker than attrs' own way."""
        if not attrs.has(kind := type(value)):
            return NotImplemented
        return kind, attrs.astuple(value, recurse=False)  # type: ignore[arg-type]


def parse(source: Source) -> syntax.Pack:
    """`parser.parse`, without the cost of importing Lark in a run that parses nothing."""
    from treenail.grammar import parser

    return parser.parse(source)


def parse_once(source: Source) -> syntax.Pack:
    class Reader(pickle.Unpickler):
        def persistent_load(self, name: str) -> Source:
            return source

    def pickled() -> bytes:
        written = io.BytesIO()
        _Writer(written).dump(parse(source))
        return written.getvalue()

    stored = cache.remembered(f"tree {_grammar_digest()} {source.digest}", pickled)
    tree: syntax.Pack = Reader(io.BytesIO(stored)).load()
    return tree


@functools.cache
def _grammar_digest() -> str:
    here = Path(__file__).parent
    parts = [path.read_bytes() for path in sorted([*here.glob("*.py"), *here.glob("*.lark")])]
    return hashlib.sha256(b"".join([sys.version.encode(), *parts])).hexdigest()
