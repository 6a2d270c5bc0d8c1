"""A schedule's rows as written joints: one row is one joint and one load."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence

from attrs import frozen

from treenail.engine.reading.sheets import (
    WORKBOOK_SUFFIXES,
    Sheet,
    Uncalculated,
    is_blank,
    is_workbook,
    name_and_unit,
    read_delimited,
    read_workbook,
)
from treenail.engine.reading.written import Field, WrittenJoint, find, squashed, text_of
from treenail.grammar.diagnostics import Diagnostic, Place, problem
from treenail.grammar.source import Source

SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
MAX_SCHEDULE_BYTES = 100_000_000
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")


@frozen
class _Heading:
    key: str
    unit: str
    group: str


@frozen
class _Row:
    sheet: Sheet
    index: int
    headings: Sequence[_Heading]
    lacks_id: bool = False


def read_schedule(name: str, data: bytes) -> tuple[Iterator[WrittenJoint], list[str]]:
    """Each joint as written, made as it is taken, and remarks on what the reading assumed."""
    remarks = []
    if is_workbook(name, data):
        sheets = read_workbook(name, data)
    else:
        source = Source.decode(name, data)
        remarks += encoding_remarks(source)
        sheets = [read_delimited(source)]
    if all(sheet.header_index is None for sheet in sheets):
        raise problem(
            "no-header",
            "No row of this schedule reads as a header.",
            "Head the columns with id and the pack's keys, each with its unit in brackets. "
            '"treenail init -o joints.csv" writes a starter.',
            Place(name),
        )
    joints: dict[str, list[_Row]] = {}
    for sheet in sheets:
        if (header := sheet.header_index) is not None:
            _add_rows(sheet, header, joints)
        elif any(map(any, sheet.rows)):
            title = sheet.name.removeprefix(f"{name}, ")
            remarks.append(f"The schedule's {title} has no header of keys, and was not read.")
    return map(_written, joints.values()), remarks


def encoding_remarks(source: Source) -> list[str]:
    if not source.guessed_encoding:
        return []
    return [f"A file is not in Unicode, and was read as code page {source.guessed_encoding[2:]}."]


def _heading(cell: object) -> _Heading:
    name, unit = name_and_unit(cell)
    key = "notes" if squashed(name) in _NOTES else name
    group = re.match(r"(load|waiver|claimed)[. _]", key, re.IGNORECASE)
    return _Heading(key, unit, group[1].lower() if group else "")


def _add_rows(sheet: Sheet, header: int, joints: dict[str, list[_Row]]) -> None:
    headings = [_heading(cell) for cell in sheet.rows[header]]
    id_columns = [at for at, heading in enumerate(headings) if squashed(heading.key) == "id"]
    for index, cells in enumerate(sheet.rows[:header]):
        if sum(not is_blank(cell) for cell in cells) > max(4, len(headings) // 2):
            message = "This row looks like a joint, but it stands above the header."
            raise problem("above-header", message, "Move the header up.", sheet.place(index))
    above: list[_Row] | None = None
    for index in range(header + 1, len(sheet.rows)):
        cells = sheet.rows[index]
        if all(map(is_blank, cells)) or list(cells) == list(sheet.rows[header]):
            continue
        ids = [cells[at] for at in id_columns if at < len(cells) and not is_blank(cells[at])]
        name = text_of(ids[0]) if ids and not isinstance(ids[0], Uncalculated) else ""
        row = _Row(sheet, index, headings, lacks_id=bool(id_columns) and not name)
        if above and row.lacks_id:
            written = _row(sheet, index, headings)
            if written.loads and all(item.key == "notes" for item in written.fields):
                # It is most likely a load of the joint above, which must not pass without it.
                above.append(row)
                continue
        above = joints.setdefault(name.casefold() or f"{sheet.name} {index}", [])
        above.append(row)


def _written(rows: list[_Row]) -> WrittenJoint:
    first, *others = entered = [_row(row.sheet, row.index, row.headings) for row in rows]
    for row, written in zip(rows, entered, strict=True):
        if row.lacks_id:
            fix = (
                "Give it one. A further load case repeats its joint's id; a note goes under notes."
            )
            place = row.sheet.place(row.index)
            written.faults.append(Diagnostic("no-id", "This row has no id.", fix, place))
    for row, written in zip(rows[1:], others, strict=True):
        if row.lacks_id:
            first.faults += written.faults
        else:
            first.absorb(written)
    return first


def _row(sheet: Sheet, index: int, headings: Sequence[_Heading]) -> WrittenJoint:
    def locate(key: str) -> Place:
        columns = (at for at, head in enumerate(headings) if squashed(head.key) == squashed(key))
        return sheet.place(index, next(columns, None))

    row = sheet.rows[index]
    written = WrittenJoint(locate, f"row {index + 1}")
    groups: dict[str, list[Field]] = {"": written.fields, "claimed": written.claims, "load": []}
    for column, cell in enumerate(row):
        if is_blank(cell):
            continue
        heading = headings[column] if column < len(headings) else _Heading("", "", "")
        place = functools.partial(sheet.place, index, column)
        field = Field(heading.key, cell, place, heading.unit, sheet.decimal_comma)
        if not heading.key:
            fix = 'Head the column, or if a comma split a value such as "2,100", put it in quotes.'
            written.faults.append(field.fault("no-heading", f'"{field.text}" has no heading.', fix))
        elif isinstance(cell, Uncalculated):
            message = f"The formula {cell.formula} was saved without its result."
            fix = "Open the workbook in a spreadsheet and save it again."
            written.faults.append(field.fault("uncalculated", message, fix))
        else:
            groups.setdefault(heading.group, []).append(field)
    overflows = len(row) > len(headings) and not is_blank(row[len(headings) - 1])
    for column, (left, right) in enumerate(itertools.pairwise(row) if overflows else ()):
        if isinstance(right, str) and re.fullmatch(r"-?\d{1,3},\d{3}\D*", f"{left},{right}"):
            message = "This row is longer than the header, so a comma may have split a number."
            fix = "Put such numbers in quotes, or leave out the comma."
            written.faults.append(Diagnostic("split", message, fix, sheet.place(index, column)))
    written.loads += [groups["load"]] if groups["load"] else []
    written.waivers += _waivers(groups.get("waiver", []))
    return written


def _waivers(fields: list[Field]) -> list[list[Field]]:
    """One cell may name several checks that share a reason."""
    checks = find(fields, "waiver.check")
    if checks is None:
        return [fields] if fields else []
    rest = [item for item in fields if item is not checks]
    names = re.split(r" ?[,;] ?", checks.text)
    return [[Field(checks.key, name, checks.locate), *rest] for name in names]
