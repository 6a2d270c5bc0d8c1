"""Remedies for a failing check, in words."""

from collections.abc import Iterator

from treenail.engine.numbers.units import System
from treenail.engine.search.remedies import Remedy
from treenail.grammar.diagnostics import listed, plain
from treenail.reports.wording import key_of, measured


def remedy_words(remedy: Remedy, system: System) -> str:
    """Word one remedy: the input to change, its new value and its key."""
    name = plain(remedy.symbol.description).partition(",")[0]
    link = f" of {remedy.relation}" if remedy.relation else ":"
    value = measured(remedy.value, remedy.symbol, system)
    return f"{name[:1].lower()}{name[1:]}{link} {value} ({key_of(remedy.symbol)})"


def remedy_lines(remedies: list[Remedy], system: System) -> Iterator[str]:
    """Yield a "To pass" line for each group of checks that the same changes fix."""
    mended: dict[str, list[str]] = {}
    for check in dict.fromkeys(remedy.check for remedy in remedies):
        own = [remedy for remedy in remedies if remedy.check is check]
        changes = "; or ".join(remedy_words(remedy, system) for remedy in own)
        said = "".join(f" {plain(remedy.message)}" for remedy in own if remedy.message)
        mended.setdefault(f"{changes}.{said}", []).append(check.id)
    for words, ids in mended.items():
        yield f"To pass {listed(ids, 'and')}: {words}"
