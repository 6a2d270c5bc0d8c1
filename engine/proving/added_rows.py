"""Lets one worked joint prove the rows that `amend table` adds for one thing, such as a species."""

from collections.abc import Iterator, Sequence

from treenail.engine.numbers.tables import KeyCell, Row, Table
from treenail.engine.proving.expectation_trace import Key, TracedEvaluation, cell_key
from treenail.engine.standard import Standard


def ordinary_cells(standard: Standard, watches: Sequence[TracedEvaluation]) -> set[Key]:
    """The cells of added rows that need no example of their own.

    Rows with the same first key are one thing. Once a value is worked from any of them, a cell is
    let through if it lies among the earlier values of its column, as a slip of the point would not.
    """
    added = [(t, at) for t in standard.tables.values() for at in _added_rows(t)]
    proved: set[KeyCell] = {
        table.rows[at].keys[0]
        for table, at in added
        for column in _numeric(table)
        if any(cell_key(table, column, at) in watch.decisive for watch in watches)
    }
    return {
        cell_key(table, column, at)
        for table, at in added
        if table.rows[at].keys[0] in proved
        for column in range(len(table.columns))
        if _is_ordinary(
            table.rows[at], column, [r for n, r in enumerate(table.rows) if (table, n) not in added]
        )
    }


def _added_rows(table: Table) -> Iterator[int]:
    """Only an added row has its keys from an amendment."""
    for at, row in enumerate(table.rows if table.amended else ()):
        if (row.keys, table.keys[0].name) in table.amended:
            yield at


def _numeric(table: Table) -> list[int]:
    return [at for at, column in enumerate(table.columns) if column.kind.numeric]


def _is_ordinary(row: Row, column: int, earlier: list[Row]) -> bool:
    value, known = row.values[column], [other.values[column] for other in earlier]
    numbers = [number for number in known if isinstance(number, float)]
    if isinstance(value, float):
        return bool(numbers) and min(numbers) <= value <= max(numbers)
    return value is None or value in known
