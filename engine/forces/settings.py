"""A project's [forces] table: which file, which columns, which sign and which cases."""

from collections.abc import Mapping

from attrs import evolve

from treenail.engine.fields.documents import Document
from treenail.engine.fields.field import Field, Opener
from treenail.engine.fields.typed_values import plain_text, refused
from treenail.engine.forces import tables
from treenail.engine.forces.columns import PLACES, Column, Header, headers_at, mapping_in
from treenail.engine.forces.tables import ForceTable, Run
from treenail.engine.keys import normalized_key
from treenail.engine.sheets.grid import HEADER_WITHIN, Sheet
from treenail.engine.sheets.workbooks import sheets_in
from treenail.grammar.diagnostics import TreenailError, advice, listed, quoted, suggest

SIGNS = {
    "positive": (1, 1),
    "negative": (-1, -1),
    "negative-at-start": (-1, 1),
    "positive-at-start": (1, -1),
}
"""The factor on a figure at the start of a member, and at its end."""
_SETTINGS = ("file", "sheet", "in_compression", "columns", "units", "cases", "left_out")


def read_force_table(
    document: Document, top: Field, opened: Opener, remarks: list[str]
) -> ForceTable:
    """Reads a project's [forces] settings, and indexes the file that they name."""

    def entries(field: Field, path: tuple[str, ...]) -> dict[str, Field]:
        if not isinstance(field.value, Mapping):
            raise refused(field, "This must be a table.", f"Head it [{field.key}].")
        return {
            str(name): document.field((*path, name), f"{field.key}.{name}", value)
            for name, value in field.value.items()
        }

    settings = entries(top, (top.key,))
    columns, units, cases, left_out = (
        entries(settings[name], (top.key, name)) if name in settings else {}
        for name in _SETTINGS[3:]
    )
    loads = [key for key in columns if key not in PLACES]
    if "file" not in settings or not ("member" in columns and loads):
        raise refused(
            top,
            "The forces need a file, and its columns of the member, the case and a force.",
            advice("pick-columns", '"treenail init --forces FILE" drafts them.'),
        )
    signs = {}
    for key, field in (*settings.items(), *units.items()):
        known = loads if field is units.get(key) else [*_SETTINGS, *loads]
        if key not in known:
            fix = suggest(key, known, f"Use {listed(known)}.")
            raise refused(field, "This is no setting, and no column is mapped to it.", fix)
        if key in loads and field is not units.get(key):
            signs[key] = plain_text(field).casefold().replace(" ", "-")
            if signs[key] not in SIGNS:
                raise refused(
                    field, f'"{field.text}" is not a sign.', f"Write {quoted(list(SIGNS))}."
                )
    if "tension" in loads and "tension" not in signs:
        hint = "Look at one member whose force you know: a wrong guess turns a tie into a strut."
        message = "Programs disagree on the sign of tension, so it has no default."
        raise refused(evolve(top, key="forces.tension"), message, sign_advice("tension", hint))
    name, content = opened(plain_text(settings["file"]))
    sheets, hidden = sheets_in(name, content)
    remarks += hidden
    if wanted := settings.get("sheet"):
        titles = {sheet.name.removeprefix(f"{name}, sheet ").strip('"'): sheet for sheet in sheets}
        if plain_text(wanted) not in titles:
            fix = suggest(wanted.text, titles, f"Write {quoted(list(titles))}.")
            raise refused(wanted, f'The file has no visible sheet "{wanted.text}".', fix)
        sheets = [titles[wanted.text]]
    members: dict[str, dict[tuple[str, str], Run]] = {}
    read: set[str] = set()
    for sheet in sheets:
        # A text file is offered once for each way of splitting it.
        if sheet.name not in read and _index(sheet, columns, members):
            read.add(sheet.name)
            remarks += sheet.remarks
    if not read:
        raise _no_header(sheets, columns)
    for field in left_out.values():
        if not isinstance(field.value, str) or not field.text:
            raise refused(field, "This needs the reason for leaving it out.", "Write it in quotes.")
    by_name = {" ".join(case.split()).casefold(): field for case, field in cases.items()}
    reasons = {" ".join(what.split()).casefold(): field.text for what, field in left_out.items()}
    compressed = settings.get("in_compression")
    return ForceTable(name, members, signs, units, by_name, top, reasons, compressed)


def _index(
    sheet: Sheet, columns: Mapping[str, Field], members: dict[str, dict[tuple[str, str], Run]]
) -> bool:
    """Adds a sheet's rows to `members`, and says whether it has the columns."""
    wanted = {key: plain_text(field) for key, field in columns.items()}
    mark, index, found = normalized_key(wanted["member"]), 0, False
    while index < len(sheet.rows):
        cells = (cell for row in sheet.rows[index : index + 2] for cell in row)
        likely = any(isinstance(c, str) and mark[:3] in normalized_key(c[:100]) for c in cells)
        headers = headers_at(sheet, index) if likely else ()
        index += 1
        for header in headers:
            mapping = mapping_in(header.columns, wanted)
            if all(mapping.values()):
                block = tables.block_under(sheet, header, mapping)
                _require_clear(block, mapping, columns)
                index, found = tables.index_rows(block, members), True
                break
    return found


def _require_clear(
    block: tables.Block, mapping: Mapping[str, list[Column]], columns: Mapping[str, Field]
) -> None:
    for key, matches in mapping.items():
        one_force = set(matches) == set(block.pairs.get(matches[0], ()))
        if len(matches) > 1 and not (one_force or (key == "case" and block.own_cases)):
            message = f'The file has more than one column headed "{columns[key].text}".'
            raise refused(columns[key], message, "Give the one that is meant its own heading.")
    if "case" not in columns and not tables.caption_over(block.sheet, block.header):
        message = "No column of load cases is mapped, and no caption over the table names one."
        fix = advice("pick-columns", 'Under [forces.columns], add case = "..." with its heading.')
        raise refused(evolve(columns["member"], key="forces.columns.case"), message, fix)


def _no_header(sheets: list[Sheet], columns: Mapping[str, Field]) -> TreenailError:
    wanted = {key: field.text for key, field in columns.items()}

    def fit(header: Header) -> tuple[int, int, int]:
        found = mapping_in(header.columns, wanted).values()
        worded = sum(column.heading[:1].isalpha() for column in header.columns)
        return sum(map(bool, found)), worded, header.row - header.start

    rows = ((sheet, at) for sheet in sheets for at in range(min(len(sheet.rows), HEADER_WITHIN)))
    headers = (header for sheet, at in rows for header in headers_at(sheet, at))
    nearest = max(headers, key=fit, default=Header(0, 0, ())).columns
    headings = [column.heading[:60] for column in nearest]
    holds = f"Its headings are {quoted(headings[:40], 'and')}." if headings else "It is empty."
    return TreenailError(
        *(
            columns[key].fault(
                "value",
                f'The file has no column headed "{wanted[key]}".',
                suggest(wanted[key], headings, holds),
            )
            for key, found in mapping_in(nearest, wanted).items()
            if not found
        )
    )


def sign_advice(key: str, hint: str) -> str:
    """The fix for a column whose sign convention is not given."""
    options = '"positive" or "negative", or for end forces '
    options += '"negative-at-start" or "positive-at-start"'
    return advice("sign", f"Under [forces], add {key} = {options}. {hint}", key=key, hint=hint)
