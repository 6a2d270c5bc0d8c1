"""How one table differs from another, by row and by cell. The order of rows means nothing."""

import itertools
from collections.abc import Hashable, Iterator

from attrs import evolve, frozen

from treenail.engine.diff.meaning import Quoter, meaning
from treenail.engine.diff.pairing import paired
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Range, Table
from treenail.engine.numbers.units import UNITS, Unit
from treenail.engine.numbers.values import PURE, Given
from treenail.engine.typecheck.amended_rows import ALIAS_HEADING
from treenail.engine.typecheck.tables import check_table, heading
from treenail.grammar import syntax as s


@frozen(eq=False)
class _Entry:
    """What a table gives for one key. A row for several words holds an entry for each."""

    keys: tuple[Range | Given, ...]
    values: dict[str, Given | None]
    aliases: tuple[str, ...]

    @property
    def place(self) -> Hashable:
        return tuple(
            (meaning((key.low, key.high)), key.includes_low, key.includes_high)
            if isinstance(key, Range)
            else key
            for key in self.keys
        )

    @property
    def content(self) -> Hashable:
        """Enough to know a row again when its range has moved."""
        words = tuple(key for key in self.keys if not isinstance(key, Range))
        return words, frozenset(map(meaning, self.values.items()))


@frozen
class _Side:
    table: Table
    units: dict[str, Unit]
    quote: Quoter

    @classmethod
    def of(cls, node: s.Table, quote: Quoter) -> "_Side":
        return cls(check_table(node, "", "", ()), column_units(node), quote)

    def entries(self) -> Iterator[_Entry]:
        names = [column.name for column in self.table.columns]
        for row in self.table.rows:
            cells = [cell if isinstance(cell, tuple) else (cell,) for cell in row.keys]
            for keys in itertools.product(*cells):
                aliases = row.aliases if not keys or keys[0] == cells[0][0] else ()
                yield _Entry(keys, dict(zip(names, row.values, strict=True)), aliases)

    def cell(self, value: Range | Given | None, column: str) -> str:
        if isinstance(value, Range):
            return " ".join(words + self.cell(end, column) for words, end in range_ends(value))
        if isinstance(value, float):
            return self.quote.amount(value, self.units[column])
        return "blank" if value is None else stated(value, PURE)

    def row(self, entry: _Entry) -> str:
        cells = zip(entry.keys, (column.name for column in self.table.keys), strict=True)
        return ", ".join(itertools.starmap(self.cell, cells)) or self.values(entry)

    def values(self, entry: _Entry) -> str:
        return ", ".join(f"{name} {self.cell(value, name)}" for name, value in entry.values.items())


def column_units(node: s.Table) -> dict[str, Unit]:
    """The unit in each column's heading, by column name."""
    headings = (heading(cell) for cell in node.grid[0] if cell.text != ALIAS_HEADING)
    return {name: unit or UNITS[""] for name, unit in headings}


def range_ends(cell: Range) -> list[tuple[str, float]]:
    """Each end that a range has, after the words that go before it."""
    low = "" if cell.single else "from " if cell.includes_low else "over "
    high = "up to " if cell.includes_high else "under "
    ends = [(low, cell.low), (high, None if cell.single else cell.high)]
    return [(words, end) for words, end in ends if end is not None]


def table_edits(old: s.Table, new: s.Table, quote: Quoter) -> Iterator[tuple[str, str]]:
    """The words for each difference in meaning, with its column if it concerns only one."""
    a, b = _Side.of(old, quote), _Side.of(new, quote)
    if a.table.keys != b.table.keys:
        was, now = (
            ", ".join(f"{key.name} ({key.kind.described()})" for key in side.table.keys) or "none"
            for side in (a, b)
        )
        yield f"keys: was {was}; now {now}", ""
    for first, second in paired(a.table.columns, b.table.columns, lambda column: column.name):
        if first and second and first.kind != second.kind:
            kinds = f"{first.kind.described()} to {second.kind.described()}"
            yield f"column {first.name}: {kinds}", first.name
        elif not (first and second) and (column := first or second):
            yield f"column {column.name} {'removed' if first else 'added'}", column.name
    entries = list(a.entries()), list(b.entries())
    for before, after in paired(
        *entries, lambda e: (e.place, e.content), lambda e: e.place, lambda e: e.content
    ):
        if before and after:
            yield from _row_edits(a, before, b, after)
        elif before:
            yield f"row {a.row(before)} removed", ""
        elif after:
            yield f"row {b.row(after)} added: {b.values(after)}", ""


def _row_edits(a: _Side, old: _Entry, b: _Side, new: _Entry) -> Iterator[tuple[str, str]]:
    row = f"row {b.row(new)}"
    if old.place != new.place:
        yield f"row {a.row(old)} is now for {b.row(new)}", ""
    for name, now in new.values.items():
        if name in old.values and meaning(was := old.values[name]) != meaning(now):
            shown = [a.cell(was, name), b.cell(now, name)]
            if shown[0] == shown[1]:  # Converting hid the difference.
                shown = [
                    evolve(side, quote=Quoter()).cell(v, name) for side, v in ((a, was), (b, now))
                ]
            yield f"{row}, {name}: {' to '.join(shown)}", name
    for first, second in paired(old.aliases, new.aliases, str):
        if first != second:
            yield f"{row}, spelling “{first or second}” {'removed' if first else 'added'}", ""
