"""Matches the keys that people type to the inputs of a standard, however they are spaced."""

import functools
import re

from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import advice

LIST_KEYS = advice("list-keys", '"treenail init" lists the keys.')


@functools.lru_cache(maxsize=1024)
def normalized_key(key: str) -> str:
    """A key without the differences of typing: `Pegs.End Distance` is `pegs.end_distance`."""
    return re.sub(r"[\W_]", "", key.casefold())


@functools.lru_cache(maxsize=64)
def spellings(standard: Standard) -> dict[str, Symbol]:
    """A standard's inputs by each of their normalized keys and aliases."""
    return {
        normalized_key(key): symbol
        for symbol in standard.inputs.values()
        if symbol.entry
        for key in (symbol.entry.key, *symbol.entry.aliases)
    }
