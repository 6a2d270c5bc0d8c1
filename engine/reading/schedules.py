"""A schedule's rows as written joints: one row is one joint, with one load case or one effect."""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from attrs import frozen

from treenail.engine.fields.field import Field, find
from treenail.engine.keys import normalized_key
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.sheets.cells import Formatted, Uncalculated, is_blank, text_of
from treenail.engine.sheets.grid import WORKBOOK_SUFFIXES, Sheet, is_workbook, read_delimited
from treenail.engine.sheets.headings import Header, Heading, header_of, summary_word, sums_up
from treenail.engine.sheets.workbooks import read_workbook
from treenail.grammar.diagnostics import Diagnostic, Place, advice, listed, problem
from treenail.grammar.source import Source

SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
MAX_SCHEDULE_BYTES = 100_000_000
_NAMES = ("id", "title", "loadname", "effectname", "effectgroup", "forcesmember")
_MOST_SUMMARIES = 200
"""Each is compared with all the rows above it."""


@frozen
class _Row:
    sheet: Sheet
    index: int
    header: Header
    lacks_id: bool = False


@frozen
class Schedule:
    """The joints read from a spreadsheet, with remarks on how it was read."""

    joints: Iterator[WrittenJoint]
    """Each is made as it is taken."""
    remarks: list[str]
    """On what the reading assumed or left out."""
    rules: list[str]
    """Those that its rows name."""


def read_schedule(name: str, data: bytes, skipped: Sequence[str] = ()) -> Schedule:
    """Reads a CSV or xlsx schedule of joints, leaving out the `skipped` columns."""
    if is_workbook(name, data):
        sheets, remarks = read_workbook(name, data)
    else:
        source = Source.decode(name, data)
        sheets, remarks = [read_delimited(source)], encoding_remarks(source)
    headers = [header_of(sheet, skipped) for sheet in sheets]
    if not any(headers):
        raise problem(
            "no-header",
            " ".join(["No row of this schedule reads as a header.", *remarks]),
            advice(
                "header",
                "Head the columns with id and the pack's keys, each with its unit in brackets. "
                '"treenail init -o joints.csv" writes a starter. '
                "A table that an analysis program wrote goes under [forces].",
            ),
            Place(name),
        )
    joints: dict[str, list[_Row]] = {}
    rules: dict[str, None] = {}
    for sheet, header in zip(sheets, headers, strict=True):
        if header:
            remarks += [*sheet.remarks, *_add_rows(sheet, header, joints)]
            for at in _columns(header, "rules"):
                named = (row[at] for row in sheet.rows[header.rows.stop :] if at < len(row))
                rules |= dict.fromkeys(text_of(cell) for cell in dict.fromkeys(named) if cell)
        elif any(map(any, sheet.rows)):
            title = sheet.name.removeprefix(f"{name}, ")
            remarks.append(f"The schedule's {title} has no header of keys, and was not read.")
    return Schedule(map(_written, joints.values()), remarks, list(rules))


def encoding_remarks(source: Source) -> list[str]:
    """A remark that a file's encoding had to be guessed, if it was."""
    if not source.guessed_encoding:
        return []
    return [f"A file is not in Unicode, and was read as code page {source.guessed_encoding[2:]}."]


def _columns(header: Header, key: str) -> list[int]:
    headings = enumerate(header.headings)
    return [
        at for at, heading in headings if normalized_key(heading.key) == key and not heading.skipped
    ]


def _add_rows(sheet: Sheet, header: Header, joints: dict[str, list[_Row]]) -> Iterator[str]:
    """Adds a sheet's rows to `joints`, and yields remarks on what was left out."""
    id_columns, called = _columns(header, "id"), Path(sheet.name).name
    for index, cells in enumerate(sheet.rows[: header.rows.start]):
        filled = [cell for cell in cells if not is_blank(cell)]
        count = len(set(filled)) if index in sheet.merged_rows else len(filled)
        if count > max(4, len(header.headings) // 2):
            message = "This row looks like a joint, but it stands above the header."
            raise problem("above-header", message, "Move the header up.", sheet.place(index))
    if skipped := [f'"{heading.key}"' for heading in header.headings if heading.skipped]:
        yield f"These columns of {called} were left out: {listed(skipped, 'and')}."
    repeated = [list(sheet.rows[index]) for index in header.rows]
    above: list[_Row] | None = None
    body: list[Sequence[object]] = []
    left_out: list[str] = []
    doubtful: dict[str, None] = {}
    block = 0
    for index in range(header.rows.stop, len(sheet.rows)):
        cells = sheet.rows[index]
        if all(map(is_blank, cells)) or list(cells) in repeated:
            continue
        ids = [cells[at] for at in id_columns if at < len(cells) and not is_blank(cells[at])]
        name = text_of(_as_name(ids[0])) if ids and not isinstance(ids[0], Uncalculated) else ""
        labels = (
            [ids[0]] if ids else [c for c in cells if summary_word(c).endswith(("total", "sum"))]
        )
        if index in sheet.merged_rows and name and len({c for c in cells if not is_blank(c)}) == 1:
            left_out.append(f'{index + 1} ("{name}")')
            continue
        summary = labels and summary_word(labels[0]) and len(left_out) < _MOST_SUMMARIES
        if summary and sums_up(cells, [body, body[block:]]):
            left_out.append(f'{index + 1} ("{text_of(labels[0])}")')
            block = len(body)
            continue
        body.append(cells)
        row = _Row(sheet, index, header, lacks_id=bool(id_columns) and not name)
        if above and row.lacks_id:
            written = _row(row)
            if (written.loads or written.effects) and all(f.key == "notes" for f in written.fields):
                # It is most likely a load of the joint above, which must not pass without it.
                above.append(row)
                continue
        above = joints.setdefault(name.casefold() or f"{sheet.name} {index}", [])
        if above and ids and isinstance(ids[0], float) and not ids[0].is_integer():
            doubtful[name] = None
        above.append(row)
    if left_out:
        rows = listed(left_out, "and")
        yield f"These rows of {called} are captions or sum up others, and were left out: {rows}."
    for name in list(doubtful)[:10]:
        yield (
            f"Several rows have the number {name} as their id, and were read as one joint. "
            f"If one was typed {name}0, format the column as text and type it again."
        )


def _as_name(cell: object) -> object:
    padded = isinstance(cell, Formatted) and cell.format.scale == 1 and float(cell.label) == cell
    return cell.label if padded and isinstance(cell, Formatted) else cell


def _written(rows: list[_Row]) -> WrittenJoint:
    first = _row(rows[0])
    for row in rows[1:]:
        if row.lacks_id:
            first.faults += _row(row).faults
        else:
            first.absorb(_row(row))
    return first


def _row(at: _Row) -> WrittenJoint:
    sheet, index, headings = at.sheet, at.index, at.header.headings

    def locate(key: str) -> Place:
        return sheet.place(index, next(iter(_columns(at.header, normalized_key(key))), None))

    row = sheet.rows[index]
    written = WrittenJoint(locate, f"row {index + 1}")
    load: list[Field] = []
    effect: list[Field] = []
    waiver: list[Field] = []
    groups = {
        "": written.fields,
        "claimed": written.claims,
        "load": load,
        "effect": effect,
        "waiver": waiver,
    }
    place, manner = sheet.place, (sheet.decimal_comma, False, sheet.commas_seen, at.header.row + 1)
    beyond = itertools.repeat(Heading()) if len(row) > len(headings) else ()
    for column, (heading, cell) in enumerate(
        zip(itertools.chain(headings, beyond), row, strict=False)
    ):
        if heading.skipped or is_blank(cell):
            continue
        if cell.__class__ is Formatted and normalized_key(heading.key) in _NAMES:
            cell = _as_name(cell)
        field = Field(heading.key, cell, partial(place, index, column), heading.unit, *manner)
        if not heading.key:
            fix = 'Head the column, or if a comma split a value such as "2,100", put it in quotes.'
            written.faults.append(field.fault("no-heading", f'"{field.text}" has no heading.', fix))
        elif cell.__class__ is Uncalculated:
            written.faults.append(field.fault("uncalculated", *cell.fault))
        else:
            groups[heading.group].append(field)
    written.faults += _split_numbers(at)
    if at.lacks_id:
        fix = "Give it one. A further load case repeats its joint's id; a note goes under notes."
        written.faults.append(Diagnostic("no-id", "This row has no id.", fix, place(index)))
    written.loads += [load] if load else []
    written.effects += [effect] if effect else []
    written.waivers += _waivers(waiver) if waiver else []
    return written


def _split_numbers(at: _Row) -> Iterator[Diagnostic]:
    """Where a comma that groups thousands may have been taken for the end of a cell."""
    row, headings = at.sheet.rows[at.index], at.header.headings
    overflows = len(row) > len(headings) and not is_blank(row[len(headings) - 1])
    for column in range(len(row)) if overflows else at.header.load_columns:
        right = row[column + 1] if column + 1 < len(row) else None
        # No figure of its own starts with a zero, as the second half of 9,000 does.
        if not isinstance(right, str) or not (overflows or right.startswith("0")):
            continue
        if re.fullmatch(r"-?\d{1,3},\d{3}\D*", f"{row[column]},{right}"):
            long = "This row is longer than the header"
            why = long if overflows else f'"{right}" follows "{row[column]}"'
            message = f"{why}, so a comma may have split a number."
            fix = "Put such numbers in quotes, or leave out the comma."
            yield Diagnostic("split", message, fix, at.sheet.place(at.index, column))


def _waivers(fields: list[Field]) -> list[list[Field]]:
    """One cell may name several checks that share a reason."""
    checks = find(fields, "waiver.check")
    if checks is None:
        return [fields]
    rest = [item for item in fields if item is not checks]
    names = re.split(r" ?[,;] ?", checks.text)
    return [[Field(checks.key, name, checks.locate), *rest] for name in names]
