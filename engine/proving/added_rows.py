"""Lets one worked joint prove the rows that `amend table` adds for one thing, such as a species."""

from collections.abc import Iterator, Sequence

from treenail.engine.numbers.tables import KeyCell, Row, Table
from treenail.engine.proving.expectation_trace import Key, TracedEvaluation, cell_key
from treenail.engine.proving.repeated_figures import readers_of, worked_from
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import listed


def unproved_things(
    standard: Standard, watches: Sequence[TracedEvaluation]
) -> Iterator[tuple[list[Key], str]]:
    """For each thing from whose added rows no value is worked: their cells, and what to expect."""
    things: dict[KeyCell, list[tuple[Table, int]]] = {}
    for table, at in _added(standard):
        things.setdefault(table.rows[at].keys[0], []).append((table, at))
    for name, rows in things.items():
        cells = [(t, column, at) for t, at in rows for column in range(len(t.columns))]
        worked = {
            cell_key(t, c, at): worked_from(standard, readers_of(standard, t, c))
            for t, c, at in cells
        }
        proving = [key for key, symbols in worked.items() if symbols] or list(worked)
        if not any(key in watch.decisive for key in proving for watch in watches):
            symbols = list(dict.fromkeys(one.name for found in worked.values() for one in found))
            what = f"for {name[0]}" if isinstance(name, tuple) else f"of table {rows[0][0].name}"
            how = (
                f"a value worked from any of them, such as {listed(symbols[:3])}"
                if symbols
                else "one of their cells"
            )
            yield list(worked), f"the new rows {what}. One example is enough: expect {how}"


def ordinary_cells(standard: Standard) -> set[Key]:
    """The cells of added rows that need no example of their own.

    They lie among the earlier values of their columns, as a slip of the point would not.
    """
    added = _added(standard)
    return {
        cell_key(table, column, at)
        for table, at in added
        for column in range(len(table.columns))
        if _is_ordinary(
            table.rows[at], column, [r for n, r in enumerate(table.rows) if (table, n) not in added]
        )
    }


def _added(standard: Standard) -> list[tuple[Table, int]]:
    """Only an added row has its keys from an amendment."""
    return [
        (table, at)
        for table in standard.tables.values()
        for at, row in enumerate(table.rows if table.amended else ())
        if (row.keys, table.keys[0].name) in table.amended
    ]


def _is_ordinary(row: Row, column: int, earlier: list[Row]) -> bool:
    value, known = row.values[column], [other.values[column] for other in earlier]
    numbers = [number for number in known if isinstance(number, float)]
    if isinstance(value, float):
        return bool(numbers) and min(numbers) <= value <= max(numbers)
    return value is None or value in known
