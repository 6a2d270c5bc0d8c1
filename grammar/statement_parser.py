"""Lark's parser for one statement, built from rules.lark or read from the cache."""

import functools
import io
import sys
from pathlib import Path

import lark

from treenail.grammar import cache


@functools.cache
def statement_parser() -> lark.Lark:
    """The parser, which is made once."""
    grammar = Path(__file__).with_name("rules.lark").read_text(encoding="utf-8")
    key = f"{lark.__version__} {sys.version} {grammar}"
    if tables := cache.load(key):
        return lark.Lark.load(io.BytesIO(tables))
    parser = lark.Lark(grammar, parser="lalr", propagate_positions=True)
    saved = io.BytesIO()
    parser.save(saved)
    cache.store(key, saved.getvalue())
    return parser
