"""Guesses which column of a program's force table is which, for a draft to be checked."""

from attrs import frozen

from treenail.engine.reading import force_tables
from treenail.engine.reading.force_tables import Block, Column, Run
from treenail.engine.reading.sheets import HEADER_WITHIN
from treenail.engine.reading.workbooks import sheets_in
from treenail.engine.reading.written import squashed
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
    block: Block
    members: list[str]
    cases: list[str]


def guess(name: str, content: bytes) -> Guess:
    for sheet in sheets_in(name, content)[0]:
        for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
            mapped = _mapped(list(row))
            if {"member", "case"} <= mapped.keys():
                block, start = force_tables.block_at(sheet, index, mapped)
                members: dict[str, dict[tuple[str, str], Run]] = {}
                force_tables.index_rows(block, start, members)
                runs = [run for of_member in members.values() for run in of_member.items()]
                names = (mapped["member"].text(sheet.rows[run.rows[0]]) for _, run in runs)
                cases = dict.fromkeys(case for (case, _), _ in runs)
                return Guess(block, list(dict.fromkeys(filter(None, names))), list(cases))
    raise problem(
        "no-header",
        "No row of this file heads both a column of members and a column of load cases.",
        'Export the member forces with their headings, or head those columns "Member" and "Case".',
        Place(name),
    )


def _mapped(row: list[object]) -> dict[str, Column]:
    present = {
        squashed(part)
        for c in force_tables.columns_in(row)
        for part in (c.name, *c.name.split("/"))
    }
    mapped = {}
    for key, headings in _HEADINGS.items():
        for heading in (heading for heading in headings.split() if heading in present):
            if found := force_tables.mapping_in(row, {key: heading})[key]:
                mapped[key] = found[0]
                break
    return mapped
