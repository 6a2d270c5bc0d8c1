"""Guesses which sheet and columns of a program's force table are which, for a draft to check."""

from collections.abc import Mapping, Sequence

from attrs import evolve, frozen

from treenail.engine.forces import tables
from treenail.engine.forces.columns import Column, headers_at, mapping_in
from treenail.engine.forces.stations import station_column
from treenail.engine.forces.tables import OTHER_KIND, Block, Run
from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.sheets.cells import number_in
from treenail.engine.sheets.grid import HEADER_WITHIN
from treenail.engine.sheets.workbooks import sheets_in
from treenail.grammar.diagnostics import Place, problem

_HEADINGS = {
    "member": "uniquename frame member bar beam element membername memberlabel label",
    "case": "outputcase loadcase case lc loadcombination combination combo load",
    "station": "station location position distance dist x",
    "tension": "p axial axialforce fx n nx tension",
    "shear": "v2 fy vy shear yshear fz vz v v3 zshear",
    "moment": "m3 mz moment zzmoment my m m2 yymoment",
}
"""The likeliest first."""
_NOISE = 1e-5
"""Of the greatest figure in a table."""


@frozen
class Guess:
    """The columns, members and load cases found in a force table."""

    block: Block
    members: list[str]
    cases: list[str]
    rivals: Mapping[str, list[Column]]
    """For a shear or a moment that the table holds in both planes, the columns, greatest first."""
    among_others: bool = False
    """Whether another sheet could be taken for it."""


def guess(name: str, content: bytes) -> Guess:
    """Guesses a force table's columns, and refuses one with no members or no load cases."""
    found = survey(name, content)
    if not _is_placed(found.block):
        raise problem(
            "no-header",
            "No row of this file heads both a column of members and a column of load cases.",
            "Export the member forces with their headings, or head those columns "
            '"Member" and "Case".',
            Place(name),
        )
    return found


def survey(name: str, content: bytes, picked: Mapping[str, str] | None = None) -> Guess:
    """The table as it reads with the columns that are picked by their headings, or else guessed."""
    blocks = [
        tables.block_under(
            sheet, header, mapping_in(header.columns, picked or _likely(header.columns))
        )
        for sheet in sheets_in(name, content)[0]
        for row in range(min(len(sheet.rows), HEADER_WITHIN))
        for header in headers_at(sheet, row)
    ]
    if not blocks:
        raise problem("no-header", "This file is empty.", "Export the forces again.", Place(name))
    block = max(blocks, key=_fit)
    members: dict[str, dict[tuple[str, str], Run]] = {}
    if _is_placed(block):
        tables.index_rows(block, members)
    runs = [run for of_member in members.values() for run in of_member.items()]
    rows = [block.sheet.rows[row] for _, run in runs for row in run.rows]
    names = (block.mapped["member"].text(block.sheet.rows[run.rows[0]]) for _, run in runs)
    cases = [case for (case, _), _ in runs]
    cases += [column.text(row) for column in block.own_cases.values() for row in rows]
    rivals = {} if picked else {key: _holding(block, key, rows) for key in ("shear", "moment")}
    mapped = {**block.mapped, **{key: found[0] for key, found in rivals.items() if found}}
    if not picked and runs and (station := station_column(runs[0][1])):
        mapped["station"] = station
    return Guess(
        evolve(block, mapped=mapped),
        list(dict.fromkeys(filter(None, names))),
        [case for case in dict.fromkeys(cases) if case not in ("", OTHER_KIND)],
        {key: found for key, found in rivals.items() if found[1:]},
        any(_is_placed(other) and other.sheet.name != block.sheet.name for other in blocks),
    )


def _is_placed(block: Block) -> bool:
    has_cases = "case" in block.mapped or bool(tables.caption_over(block.sheet, block.header))
    return "member" in block.mapped and has_cases


def _fit(block: Block) -> tuple[bool, int, int]:
    """Member forces have more kinds of force than applied loads or reactions, and stations."""
    if _is_placed(block):
        return True, len(block.mapped), sum(bool(one.unit) for one in block.loads.values())
    worded = sum(column.heading[:1].isalpha() for column in block.columns)
    return False, worded, block.header.row - block.header.start


def _by_heading(columns: Sequence[Column]) -> dict[str, str]:
    """The name to map for each normalized heading, and for a force at the start of a member."""
    found: dict[str, str] = {}
    for column in columns:
        for name in (column.name, *column.name.split("/"), *column.aliases):
            found.setdefault(normalized_key(name), name if "/" in column.name else column.name)
    for key, name in list(found.items()):
        for stem in (key.removesuffix("i"), key.removesuffix("start"), key.removeprefix("start")):
            found.setdefault(stem, name)
    return found


def _likely(columns: Sequence[Column]) -> dict[str, str]:
    present = _by_heading(columns)
    found = (
        (key, [present[h] for h in _HEADINGS[key].split() if h in present]) for key in _HEADINGS
    )
    return {key: names[0] for key, names in found if names}


def _holding(block: Block, key: str, rows: list[Sequence[object]]) -> list[Column]:
    """The columns of this kind of force that are not zero, greatest first."""
    present = _by_heading(block.columns)
    names = dict.fromkeys(present[one] for one in _HEADINGS[key].split() if one in present)
    columns = {mapping_in(block.columns, {key: name})[key][0] for name in names}

    def greatest(column: Column) -> float:
        unit, both = known_unit(column.unit), block.pairs.get(column, (column,))
        figures = (abs(number_in(one.cell(row)) or 0.0) for one in both for row in rows)
        return max(figures, default=0.0) * (unit.scale if unit else 1.0)

    sizes = {column: greatest(column) for column in sorted(columns, key=lambda one: one.index)}
    least = _NOISE * max(sizes.values(), default=0.0)
    return sorted((one for one in sizes if sizes[one] > least), key=lambda one: -sizes[one])
