"""Checked tables, and finding a row."""

import operator
from collections.abc import Iterable, Mapping, Sequence

from attrs import field, frozen

from treenail.engine.numbers.units import System, Unit, system_of
from treenail.engine.numbers.values import Given, Kind, holds


@frozen(slots=False)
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
Citations = tuple[tuple[str, str], ...]
"""Pairs of source label and place in that source. None at all means the authors' own decision."""


@frozen(slots=False)
class Column:
    """A table column's name, kind of value and unit."""

    name: str
    kind: Kind
    unit: Unit | None = field(default=None, eq=False)
    """As in its heading."""

    @property
    def system(self) -> System | None:
        return system_of(self.unit) if self.unit else None


@frozen(slots=False)
class Row:
    """A table row: the keys that select it, and its values."""

    keys: tuple[KeyCell, ...]
    values: tuple[Given | None, ...]
    """None where the table is blank."""
    aliases: tuple[str, ...] = ()
    between: "tuple[int, Row, Row] | None" = None
    """If it is interpolated: along which key, and from which two rows."""

    def at(self, axis: int) -> float:
        """The row's number in the key column `axis`, which is interpolated."""
        cell = self.keys[axis]
        assert isinstance(cell, Range)
        assert cell.low is not None
        return cell.low

    @property
    def sources(self) -> list["Row"]:
        """The table's own rows that this one is interpolated from, or just itself."""
        return [row for end in self.between[1:] for row in end.sources] if self.between else [self]


@frozen(eq=False, slots=False)
class Table:
    """A checked lookup table from a rule file."""

    name: str
    label: str
    """As a report cites it: "Table B1"."""
    description: str
    clause: str
    citations: Citations
    keys: tuple[Column, ...]
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    otherwise: str
    interpolated: tuple[int, ...] = ()
    """The keys between whose rows a value may be read."""
    amended: Mapping[tuple[tuple[KeyCell, ...], str], Citations] = field(factory=dict)
    """The sources of the cells that have their own, by the keys of the row and by column."""

    def citations_of(self, row: Row | None, columns: Iterable[int]) -> Citations:
        """The sources of a value that is read. If a decision has a part in it, it is a decision."""
        cells = [
            (one.keys, self.columns[at].name)
            for at in columns
            for one in (row.sources if row else ())
        ]
        found = [self.amended.get(cell, self.citations) for cell in cells] or [self.citations]
        return tuple(dict.fromkeys(sum(found, ()))) if all(found) else ()

    def row_for(self, keys: Sequence[Given]) -> Row | None:
        if self.interpolated:
            others = [at for at in range(len(keys)) if at not in self.interpolated]
            rows = [row for row in self.rows if all(keys[at] in row.keys[at] for at in others)]
            return _interpolated(rows, keys, self.interpolated)
        for row in self.rows:
            if keys[0] in row.keys[0] and all(map(operator.contains, row.keys, keys)):
                return row
        return None


def _interpolated(rows: list[Row], keys: Sequence[Given], axes: Sequence[int]) -> Row | None:
    """Along a straight line, one key at a time, and never beyond the rows."""
    if not axes:
        return next(iter(rows), None)
    *inner, axis = axes
    sought = keys[axis]
    assert isinstance(sought, float)
    below = max((row.at(axis) for row in rows if holds(row.at(axis), "<=", sought)), default=None)
    above = min((row.at(axis) for row in rows if holds(row.at(axis), ">=", sought)), default=None)
    low, high = (
        _interpolated([row for row in rows if row.at(axis) == end], keys, inner)
        for end in (below, above)
    )
    if low is None or high is None or below == above:
        return high and low
    share = (sought - low.at(axis)) / (high.at(axis) - low.at(axis))
    values = (
        a + share * (b - a) if isinstance(a, float) and isinstance(b, float) else None
        for a, b in zip(low.values, high.values, strict=True)
    )
    place = (*low.keys[:axis], Range(sought, sought), *low.keys[axis + 1 :])
    return Row(place, tuple(values), between=(axis, low, high))
