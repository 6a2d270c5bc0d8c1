"""A table of member forces as an analysis program wrote it: its columns, and each member's rows."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import Factory, define, evolve, frozen

from treenail.engine.fields.field import Field
from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.units import FORCE, LENGTH
from treenail.engine.sheets.cells import is_blank, name_and_unit, text_of, units_in
from treenail.engine.sheets.grid import Sheet
from treenail.engine.sheets.headings import require_one_unit, summary_word

PLACES = ("member", "case", "station")
"""The columns that say where a row belongs. Any other that is mapped holds a load."""
_FORCE_NAME = re.compile(r"[pnt]|[fvm][xyz23]|.*(axial|shear|moment|torque|torsion).*")
_STEP_NAMES = ("steptype", "stepnum", "stepnumber", "step")
_LEVEL_NAMES = ("story", "storey", "level", "floor")


@frozen
class Column:
    """One column of a force table, with its heading and unit."""

    index: int
    heading: str
    name: str
    unit: str
    part: int | None = None
    """Of a cell that holds several things between slashes, the one that is meant."""

    @property
    def holds_forces(self) -> bool:
        unit = known_unit(self.unit) if self.unit else None
        if unit and unit.dimension in (FORCE, FORCE * LENGTH):
            return True
        return not unit and bool(_FORCE_NAME.fullmatch(normalized_key(self.name)))

    def cell(self, row: Sequence[object]) -> object:
        cell = row[self.index] if self.index < len(row) else None
        if self.part is None or is_blank(cell):
            return cell
        parts = text_of(cell).split("/", 2)
        return parts[min(self.part, len(parts) - 1)]

    def text(self, row: Sequence[object]) -> str:
        cell = self.cell(row)
        return "" if is_blank(cell) else text_of(cell)


@frozen(eq=False)
class Block:
    """The rows under one header."""

    sheet: Sheet
    header: int
    columns: Sequence[Column]
    mapped: Mapping[str, Column]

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

    @property
    def file(self) -> str:
        return Path(self.name).name


def columns_in(row: Sequence[object]) -> list[Column]:
    """The columns that a header row names."""
    columns = []
    for index, cell in enumerate(row):
        name, unit = name_and_unit(cell)
        first, _, last = name.rpartition(" ")
        if not unit and first and known_unit(last) and last.casefold() not in ("c", "f"):
            name, unit = first, last
        if name:
            columns.append(Column(index, text_of(cell), name, unit))
    return columns


def _matches(columns: list[Column], key: str, wanted: str, shared: bool) -> list[Column]:
    """By the heading as written, then without its unit, then as one of several between slashes."""
    for same in (str, str.casefold, normalized_key):
        if found := [c for c in columns if same(wanted) in (same(c.heading), same(c.name))]:
            split = key in PLACES and (shared or found[0].name.count("/") > 1)
            part = {"member": 0, "station": 1, "case": -1}[key] if split else None
            return [evolve(column, part=part) for column in found]
    return [
        evolve(column, name=name.strip(), part=part)
        for column in columns
        if column.name.count("/") == 2
        for part, name in enumerate(column.name.split("/"))
        if normalized_key(name) == normalized_key(wanted)
    ]


def mapping_in(row: Sequence[object], wanted: Mapping[str, str]) -> dict[str, list[Column]]:
    """For each key, the columns of a header row that match the heading wanted for it."""
    columns, names = columns_in(row), [wanted.get(key) for key in PLACES]
    return {
        key: _matches(columns, key, name, names.count(name) > 1) for key, name in wanted.items()
    }


def block_at(sheet: Sheet, header: int, mapped: Mapping[str, Column]) -> tuple[Block, int]:
    """The block under a header row, and the index of its first row of figures."""
    columns, below = columns_in(sheet.rows[header]), header + 1
    if units := units_in(sheet.rows[below]) if below < len(sheet.rows) else None:
        units += [""] * len(sheet.rows[header])
        for column in columns:
            require_one_unit(column.unit, units[column.index], sheet, below, column.index)
        columns = [evolve(c, unit=c.unit or units[c.index]) for c in columns]
        mapped = {key: evolve(c, unit=c.unit or units[c.index]) for key, c in mapped.items()}
    return Block(sheet, header, columns, mapped), below + bool(units)


def runs_in(block: Block, start: int) -> Iterator[tuple[str, str, str, str, int]]:
    """Yields the member, case, step, level and index of each row, until another table.

    A blank member or case repeats the one above.
    """
    rows, mapped = block.sheet.rows, block.mapped
    steps, levels = block.named(_STEP_NAMES), block.named(_LEVEL_NAMES)
    used = {column.index for column in (*mapped.values(), *steps)}
    spare = [c for c in block.columns if c.index not in used and not c.holds_forces]
    member = case = step = level = ""
    repeated = [list(row) for row in rows[block.header : start]]
    heading = mapped["member"].text(rows[block.header])
    for index in range(start, len(rows)):
        row = rows[index]
        first = next((cell for cell in row if not is_blank(cell)), None)
        if first is None:
            continue
        if isinstance(first, str) and first.lstrip().upper().startswith(("TABLE:", "END TABLE")):
            return
        own, named = mapped["member"].text(row), mapped["case"].text(row)
        if own == heading:
            if [list(line) for line in rows[index : index + len(repeated)]] != repeated:
                return  # Another header, whose columns or units differ.
            continue
        if list(row) in repeated:
            continue
        if not (own or named) and any(summary_word(cell) not in ("", "max", "min") for cell in row):
            continue
        marks = [c.text(row) for c in steps] + [
            t for c in spare if (t := c.text(row)).casefold() in ("max", "min")
        ]
        step = " ".join(filter(None, marks)) or ("" if own or named else step)
        level = " ".join(column.text(row) for column in levels).strip() or level
        member, case = own or member, named or case
        yield member, case, step, level, index


def index_rows(block: Block, start: int, members: dict[str, dict[tuple[str, str], Run]]) -> int:
    """Adds the block's rows, and gives the index of the row after them."""
    levels: dict[str, str] = {}
    begun: dict[tuple[str, str, str], int] = {}
    above, index, visit = "", start - 1, 0
    for member, case, step, level, index in runs_in(block, start):
        key = member.casefold()
        visit, above = visit + (key != above), key
        run = members.setdefault(key, {}).setdefault((case, step), Run(block))
        revisited = begun.setdefault((key, case, step), visit) != visit
        run.scattered |= (
            revisited or run.block is not block or levels.setdefault(key, level) != level
        )
        if run.block is block:
            run.rows.append(index)
    return index + 1
