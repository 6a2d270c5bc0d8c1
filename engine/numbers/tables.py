"""Checked tables, and finding a row."""

import operator
from collections.abc import Sequence

from attrs import frozen

from treenail.engine.numbers.values import Given, Kind, holds


@frozen
class Range:
    """The numbers that one key cell covers. A single number is a range from itself to itself."""

    low: float | None
    high: float | None
    includes_low: bool = True
    includes_high: bool = True

    def __contains__(self, value: object) -> bool:
        assert isinstance(value, float)
        return (
            self.low is None or holds(value, ">=" if self.includes_low else ">", self.low)
        ) and (self.high is None or holds(value, "<=" if self.includes_high else "<", self.high))

    @property
    def single(self) -> bool:
        return self.low == self.high


KeyCell = Range | tuple[Given, ...]


@frozen
class Column:
    name: str
    kind: Kind


@frozen
class Row:
    keys: tuple[KeyCell, ...]
    values: tuple[Given | None, ...]
    """None where the table is blank."""
    aliases: tuple[str, ...] = ()


@frozen(eq=False)
class Table:
    name: str
    label: str
    """As a report cites it: "Table B1"."""
    description: str
    clause: str
    citations: tuple[tuple[str, str], ...]
    keys: tuple[Column, ...]
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    otherwise: str

    def row_for(self, keys: Sequence[Given]) -> Row | None:
        for row in self.rows:
            if keys[0] in row.keys[0] and all(map(operator.contains, row.keys, keys)):
                return row
        return None
