"""Applies `amend table`, which adds rows or changes cells and leaves the rest as it is cited."""

import re
from collections.abc import Iterable

from attrs import evolve

from treenail.engine.numbers.values import folded
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import listed, suggest

ALIAS_HEADING = "also typed as"
_Row = dict[str, s.Cell]


def home_of_table(amendment: s.Clause, clauses: Iterable[s.Clause]) -> str:
    """The number of the clause that holds the table which is amended."""
    tables = {
        node.name.text: clause.number
        for clause in clauses
        for node in clause.statements
        if isinstance(node, s.Table)
    }
    if amendment.title not in tables:
        fix = (
            f"The tables are {listed(list(tables), 'and')}." if tables else "Write it in a clause."
        )
        message = f'There is no table named "{amendment.title}" to amend.'
        raise amendment.span.error("unknown-table", message, suggest(amendment.title, tables, fix))
    return tables[amendment.title]


def with_rows(clause: s.Clause, amendment: s.Clause) -> s.Clause:
    """A clause with the amendment's rows in its table, and the amendment's remarks at its end."""
    rows, *remarks = amendment.statements
    assert isinstance(rows, s.Table)
    statements = (
        _merged(node, rows, amendment)
        if isinstance(node, s.Table) and node.name == rows.name
        else node
        for node in clause.statements
    )
    return evolve(clause, statements=(*statements, *remarks))


def _column(heading: s.Cell) -> str:
    return s.normal_name(heading.text.partition("[")[0].strip())


def _merged(table: s.Table, rows: s.Table, amendment: s.Clause) -> s.Table:
    headings = {_column(cell): cell for cell in table.grid[0]}
    keys, named = [key.text for key in table.keys], list(map(_column, rows.grid[0]))
    model = f"| {' | '.join(cell.text for cell in headings.values())} |"
    for name, cell in zip(named, rows.grid[0], strict=True):
        same = name in headings and "".join(cell.text.split()) == "".join(
            headings[name].text.split()
        )
        if not same or named.count(name) > 1:
            message = (
                f'Table {rows.name.text} has no column headed "{cell.text}", or it is here twice.'
            )
            raise cell.span.error(
                "unknown-column", message, f"Copy headings, with their units, from: {model}"
            )
    if not keys or not set(keys) < set(named):
        raise amendment.span.error(
            "amended-keys",
            "A row is amended by its keys, and by at least one more column.",
            f"Start from this heading: {model}"
            if keys
            else "This table has no keys. Replace its clause.",
        )
    body = [dict(zip(headings, cells, strict=True)) for cells in table.grid[1:]]
    amended, met = list(table.amended), set[int]()
    for cells in rows.grid[1:]:
        row = dict(zip(named, cells, strict=True))
        at = next((at for at, old in enumerate(body) if _is_row(row, old, keys)), len(body))
        if at in met:
            raise cells[0].span.error("key-twice", "This row is amended twice.", "Keep one.")
        met.add(at)
        if at == len(body):
            body.append({name: row.get(name, evolve(cells[0], text="")) for name in headings})
            written = body[at]
        else:
            written = {name: cell for name, cell in row.items() if cell.text and name not in keys}
            body[at] |= written
        amended += [s.AmendedCell(at, name, amendment) for name in written]
    grid = (table.grid[0], *(tuple(row.values()) for row in body))
    return evolve(table, grid=grid, amended=tuple(amended))


def _is_row(row: _Row, old: _Row, keys: list[str]) -> bool:
    """Whether these keys name an existing row, however a joint file could spell them."""

    def spellings(key: str) -> list[str]:
        aliases = old[ALIAS_HEADING].text if key == keys[0] and ALIAS_HEADING in old else ""
        return [_plain(word) for word in (old[key].text, *re.split("[;,]", aliases)) if word]

    return all(_plain(row[key].text) in spellings(key) for key in keys)


def _plain(key: str) -> str:
    try:
        return str(float(key))
    except ValueError:
        return key if re.search(r"\d\.\d|-\d", key) else folded(key)
