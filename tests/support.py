"""Helpers shared by the tests."""

from pathlib import Path

from treenail.engine.library import Library
from treenail.grammar.source import Source

ROOT = Path(__file__).parent.parent
LIBRARY = Library.open(ROOT / "rules")


def load_rules(text, name="test.rules"):
    """The checked standard of one rule file's text, which may use the shipped packs."""
    library, label = LIBRARY.including(Source.of(name, text))
    return library.standard(label)
