"""Guesses which column of a program's force table is which, for a draft to be checked."""

from collections.abc import Mapping

from attrs import frozen

from treenail.engine.forces import tables
from treenail.engine.forces.tables import Block, Column, Run
from treenail.engine.keys import normalized_key
from treenail.engine.sheets.grid import HEADER_WITHIN
from treenail.engine.sheets.workbooks import sheets_in
from treenail.grammar.diagnostics import Place, problem

_HEADINGS = {
    "member": "uniquename frame member bar beam element membername memberlabel label",
    "case": "outputcase loadcase case lc loadcombination combination combo load",
    "station": "station location position distance dist x",
    "tension": "p axial axialforce fx n nx tension",
    "shear": "v2 fy vy shear yshear fz vz v",
    "moment": "m3 mz moment zzmoment my m",
}
"""The likeliest first."""


@frozen
class Guess:
    """The columns, members and load cases found in a force table."""

    block: Block
    start: int
    """The first row of figures."""
    members: list[str]
    cases: list[str]


def guess(name: str, content: bytes) -> Guess:
    """Guesses a force table's columns, and refuses one with no member or load case column."""
    found = survey(name, content)
    if not {"member", "case"} <= found.block.mapped.keys():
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
    sheets = sheets_in(name, content)[0]
    rows = [(s, at, list(row)) for s in sheets for at, row in enumerate(s.rows[:HEADER_WITHIN])]
    if not rows:
        raise problem("no-header", "This file is empty.", "Export the forces again.", Place(name))

    def mapped_in(row: list[object]) -> dict[str, Column]:
        if not picked:
            return _mapped(row)
        return {k: found[0] for k, found in tables.mapping_in(row, picked).items() if found}

    def fit(row: list[object]) -> tuple[bool, int]:
        placed = {"member", "case"} <= mapped_in(row).keys()
        return placed, 0 if placed else sum(isinstance(c, str) and c[:1].isalpha() for c in row)

    sheet, index, row = max(rows, key=lambda entry: fit(entry[2]))
    block, start = tables.block_at(sheet, index, mapped := mapped_in(row))
    members: dict[str, dict[tuple[str, str], Run]] = {}
    if {"member", "case"} <= mapped.keys():
        tables.index_rows(block, start, members)
    runs = [run for of_member in members.values() for run in of_member.items()]
    names = (mapped["member"].text(sheet.rows[run.rows[0]]) for _, run in runs)
    cases = dict.fromkeys(case for (case, _), _ in runs)
    return Guess(block, start, list(dict.fromkeys(filter(None, names))), list(cases))


def _mapped(row: list[object]) -> dict[str, Column]:
    present = {
        normalized_key(part)
        for c in tables.columns_in(row)
        for part in (c.name, *c.name.split("/"))
    }
    mapped = {}
    for key, headings in _HEADINGS.items():
        for heading in (heading for heading in headings.split() if heading in present):
            if found := tables.mapping_in(row, {key: heading})[key]:
                mapped[key] = found[0]
                break
    return mapped
