"""A table of member forces as an analysis program wrote it: its columns, and each member's rows."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import Factory, define, frozen

from treenail.engine.fields.field import Field
from treenail.engine.forces.columns import PLACES, Column, Header, at_both_ends
from treenail.engine.keys import normalized_key
from treenail.engine.sheets.cells import is_blank, text_of
from treenail.engine.sheets.grid import Sheet
from treenail.engine.sheets.headings import summary_word

_STEP_NAMES = ("steptype", "stepnum", "stepnumber", "step")
_LEVEL_NAMES = ("story", "storey", "level", "floor")
_CASE_NAME = re.compile(r".*(case|comb).*|lc|co")
_CAPTION = re.compile(
    r"(?i)(?:load ?)?(?:case|combination|combo|lc|loading) ?(?:no\.?|#)? ?:? ?(\S{1,200}?):?( .*)?"
)


@frozen(eq=False, slots=False)
class Block:
    """The rows under one header."""

    sheet: Sheet
    header: Header
    mapped: Mapping[str, Column]
    own_cases: Mapping[str, Column] = Factory(dict)
    """In an envelope that names a case after each force, that column for each."""

    @property
    def columns(self) -> Sequence[Column]:
        return self.header.columns

    @functools.cached_property
    def loads(self) -> dict[str, Column]:
        return {key: column for key, column in self.mapped.items() if key not in PLACES}

    @functools.cached_property
    def pairs(self) -> dict[Column, tuple[Column, Column]]:
        """Where a row holds both ends, the two columns of each force."""
        found = ((one, at_both_ends(self.columns, one)) for one in self.columns)
        return {one: pair for one, pair in found if pair}

    def at_end(self, column: Column, end: str) -> Column:
        return self.pairs[column][end == "end"] if column in self.pairs else column

    def field(self, key: str, column: Column, row: int) -> Field:
        sheet = self.sheet
        cell = column.cell(sheet.rows[row])
        place = functools.partial(sheet.place, row, column.index)
        commas = sheet.decimal_comma or sheet.commas_seen
        # A program that writes a point does not group thousands with it as well.
        commas = commas and (sheet.commas_seen or "." not in text_of(cell))
        return Field(key, "" if cell is None else cell, place, column.unit, commas)

    def named(self, names: Sequence[str]) -> list[Column]:
        return [column for column in self.columns if normalized_key(column.name) in names]


@define
class Run:
    """The rows of one member under one case, and one step of it."""

    block: Block
    rows: list[int] = Factory(list)
    scattered: bool = False
    """They are not together, so two members may share the name."""
    in_several_tables: bool = False
    """Or on several levels of a building."""


OTHER_KIND = "\0"
"""The case of rows that another column names, as combinations may stand among load cases."""


@frozen(eq=False)
class ForceTable:
    """A file of member forces, indexed by member, with the project's settings for reading it."""

    name: str
    members: Mapping[str, Mapping[tuple[str, str], Run]]
    """By member, without regard to capitals; then by case and step."""
    signs: Mapping[str, str]
    units: Mapping[str, Field]
    cases: Mapping[str, Field]
    """What each case is, by its name without regard to capitals."""
    at: Field
    """The table in the project file, for faults that are mended there."""
    left_out: Mapping[str, str] = Factory(dict)
    """The reason for not checking a column or a case, by its name without regard to capitals."""
    in_compression: Field | None = None
    """A member that dead load compresses."""

    @property
    def file(self) -> str:
        return Path(self.name).name


def block_under(sheet: Sheet, header: Header, found: Mapping[str, list[Column]]) -> Block:
    """The block of these columns. Of several that match a key, the first is taken."""
    mapped = {key: columns[0] for key, columns in found.items() if columns}
    after = {column.index - 1: column for column in found.get("case", ())}
    loads = {key: column.index for key, column in mapped.items() if key not in PLACES}
    if len(after) > 1 and after.keys() >= set(loads.values()):
        return Block(sheet, header, mapped, {key: after[at] for key, at in loads.items()})
    return Block(sheet, header, mapped)


def caption_in(row: Sequence[object]) -> str:
    """The load case that a row such as "Load case 1: Dead" names; else empty."""
    cells = [text_of(cell) for cell in row if not is_blank(cell)]
    match = _CAPTION.fullmatch(" ".join(cells)[:300]) if len(cells) < 4 else None
    return f"{match[1]}{match[2] or ''}" if match else ""


def caption_over(sheet: Sheet, header: Header) -> str:
    """The load case that one of the few rows over a header names; else empty."""
    rows = sheet.rows[max(0, header.row - 4) : header.row][::-1]
    return next(filter(None, map(caption_in, rows)), "")


def _rows_in(block: Block) -> Iterator[tuple[str, str, str, str, int]]:
    """Yields the member, case, step, level and index of each row, until another table.

    A blank member or case repeats the one above.
    """
    rows, mapped, start = block.sheet.rows, block.mapped, block.header.start
    steps, levels = block.named(_STEP_NAMES), block.named(_LEVEL_NAMES)
    used = {column.index for column in (*mapped.values(), *steps)}
    spare = [c for c in block.columns if c.index not in used and not c.holds_forces]
    rivals = [c for c in spare if _CASE_NAME.fullmatch(normalized_key(c.name))]
    by_caption, as_named = "case" not in mapped, [""] * len(rivals)
    member = step = level = ""
    case = caption_over(block.sheet, block.header) if by_caption else ""
    repeated = [list(row) for row in rows[block.header.row : start]]
    headings = {mapped["member"].text(row) for row in repeated[:2]} - {"", "Text"}
    for index in range(start, len(rows)):
        row = rows[index]
        first = next((cell for cell in row if not is_blank(cell)), None)
        if first is None:
            continue
        if isinstance(first, str) and first.lstrip().upper().startswith(("TABLE:", "END TABLE")):
            return
        if by_caption and (caption := caption_in(row)):
            case, step = caption, ""
            continue
        own = mapped["member"].text(row)
        named = "" if by_caption or block.own_cases else mapped["case"].text(row)
        if own in headings and list(row) not in repeated[1:]:
            if [list(line) for line in rows[index : index + len(repeated)]] != repeated:
                return  # Another header, whose columns or units differ.
            continue
        if list(row) in repeated:
            continue
        if not (own or named) and any(summary_word(cell) not in ("", "max", "min") for cell in row):
            continue
        others = (cell for at, cell in enumerate(row) if at not in used and isinstance(cell, str))
        marks = [column.text(row) for column in steps]
        marks += [text_of(cell) for cell in others if cell.strip().casefold() in ("max", "min")]
        step = " ".join(filter(None, marks)) or ("" if own or named else step)
        level = " ".join(column.text(row) for column in levels).strip() or level
        beside = [column.text(row) for column in rivals]
        if named or by_caption or block.own_cases:
            as_named = beside
        elif any(text and text != was for text, was in zip(beside, as_named, strict=True)):
            case = OTHER_KIND
        member, case = own or member, named or case
        yield member, case, step, level, index


def index_rows(block: Block, members: dict[str, dict[tuple[str, str], Run]]) -> int:
    """Adds the block's rows, and gives the index of the row after them."""
    levels: dict[str, str] = {}
    begun: dict[tuple[str, str, str], int] = {}
    above, index, visit = "", block.header.start - 1, 0
    for member, case, step, level, index in _rows_in(block):
        key = member.casefold()
        visit, above = visit + (key != above), key
        run = members.setdefault(key, {}).setdefault((case, step), Run(block))
        revisited = begun.setdefault((key, case, step), visit) != visit
        run.in_several_tables |= run.block is not block or levels.setdefault(key, level) != level
        run.scattered |= revisited or run.in_several_tables
        if run.block is block:
            run.rows.append(index)
    return index + 1
