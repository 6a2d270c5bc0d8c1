"""Series in a report, listed value by value."""

import math

from attrs import frozen

from treenail.engine.assessment import Case
from treenail.engine.numbers.figures import figure
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Series
from treenail.engine.standard import Symbol

MOST_LISTED = 200
_COLUMNS = 12


@frozen
class Listing:
    """The series that one clause is given, side by side, folded to fill the page's width."""

    caption: str
    symbols: list[Symbol]
    folds: int
    rows: list[list[tuple[int, list[str]]]]


def listings(case: Case, system: System) -> list[Listing]:
    """Tabulate the series given as inputs, one table for each clause and length."""
    groups: dict[tuple[str, int], list[tuple[Symbol, Series]]] = {}
    for symbol in case.joint.standard.inputs.values():
        if isinstance(values := case.evaluation.given.get(symbol.name), tuple):
            groups.setdefault((symbol.clause, len(values)), []).append((symbol, values))
    found = []
    for (clause, count), group in groups.items():
        every = math.ceil(count / MOST_LISTED)
        entries = [
            (at + 1, [_figure(values[at], symbol, system) for symbol, values in group])
            for at in range(0, count, every)
        ]
        height = math.ceil(len(entries) / max(1, _COLUMNS // (len(group) + 1)))
        caption = f"Values given to clause {clause}"
        if every > 1:
            caption += f": one in {every} is printed, and the report's record holds all {count:,}"
        rows = [entries[row::height] for row in range(height)]
        found.append(Listing(caption, [symbol for symbol, _ in group], len(rows[0]), rows))
    return found


def _figure(value: float, symbol: Symbol, system: System) -> str:
    return figure(display_unit(symbol.kind.dimension, system).from_base(value)).replace("-", "−")
