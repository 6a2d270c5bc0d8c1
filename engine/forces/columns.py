"""The columns of a force table, under a header of one row or two."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve, frozen

from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.units import FORCE, LENGTH
from treenail.engine.sheets.cells import is_blank, name_and_unit, number_in, text_of, units_in
from treenail.engine.sheets.grid import Sheet
from treenail.engine.sheets.headings import require_one_unit

PLACES = ("member", "case", "station")
"""The columns that say where a row belongs. Any other that is mapped holds a load."""
_FORCE_NAME = re.compile(r"([pntvm]|[fvmn][xyz23])[ij]?|.*(axial|shear|moment|torque|torsion).*")
_END_WORDS = ("i", "j"), ("start", "end"), ("iend", "jend"), ("begin", "end")


@frozen
class Column:
    """One column of a force table, with its heading and unit."""

    index: int
    heading: str
    name: str
    unit: str
    part: int | None = None
    """Of a cell that holds several things between slashes, the one that is meant."""
    aliases: tuple[str, ...] = ()
    """Under a header of two rows, its name in each and in both."""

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


@frozen
class Header:
    """One reading of the rows that head a table, with any row of units under them."""

    row: int
    start: int
    """The first row of figures."""
    columns: Sequence[Column]


def headers_at(sheet: Sheet, row: int) -> Iterator[Header]:
    """The ways to read a header that starts in this row: with the row under it, and alone."""
    upper, lower = (sheet.rows[at] if at < len(sheet.rows) else () for at in (row, row + 1))
    worded = _is_wording(upper[1:]) and _is_wording(lower[1:])
    if worded and not _units_in(lower) and not any(map(_starts_with_digit, lower)):
        yield _with_units(sheet, row, row + 2, _joined(upper, lower))
    yield _with_units(sheet, row, row + 1, _columns_in(upper))


def _is_wording(row: Sequence[object]) -> bool:
    cells = [cell for cell in row if not is_blank(cell)]
    return bool(cells) and all(isinstance(cell, str) and number_in(cell) is None for cell in cells)


def _starts_with_digit(cell: object) -> bool:
    return text_of(cell).lstrip("-+−(.")[:1].isdigit()


def _columns_in(row: Sequence[object]) -> list[Column]:
    columns = []
    for index, cell in enumerate(row):
        name, unit = name_and_unit(cell)
        first, _, last = name.rpartition(" ")
        if not unit and first and known_unit(last) and last.casefold() not in ("c", "f"):
            name, unit = first, last
        if name:
            columns.append(Column(index, text_of(cell), name, unit))
    return columns


def _joined(upper: Sequence[object], lower: Sequence[object]) -> list[Column]:
    """A heading in the upper row runs on over blank cells, as a merged one does."""
    tops, bottoms = ({one.index: one for one in _columns_in(row)} for row in (upper, lower))
    names = [one.name for one in bottoms.values()]
    columns, group = [], None
    for index in sorted({*tops, *bottoms}):
        group, own = tops.get(index, group), bottoms.get(index)
        if group is None or own is None:
            columns.append(own or tops[index])
            group = None
            continue
        both = f"{group.name} {own.name}".strip()
        joined = Column(index, f"{group.heading} {own.heading}", both, own.unit or group.unit)
        # "N" under "Forces" is a name of its own. "No." under "Member" is not.
        alone = (joined.holds_forces or own.unit) and names.count(own.name) == 1 and own.name
        aliases = (both, own.name, own.heading, *([group.name] if index in tops else []))
        columns.append(evolve(joined, name=alone or both, aliases=aliases))
    return columns


def _units_in(row: Sequence[object]) -> list[str] | None:
    """Each column's unit, if this is a row of units, even with one among them that is unknown."""
    texts = ["" if is_blank(cell) else text_of(cell).strip("()[] ") for cell in row]
    if "Text" in texts and _is_wording(row):
        return ["" if text in ("Text", "Unitless", "Yes/No") else text for text in texts]
    return units_in(row)


def _with_units(sheet: Sheet, row: int, below: int, columns: list[Column]) -> Header:
    units = _units_in(sheet.rows[below]) if below < len(sheet.rows) else None
    if not units:
        return Header(row, below, columns)
    found = dict(enumerate(units))
    for column in columns:
        require_one_unit(column.unit, found.get(column.index, ""), sheet, below, column.index)
    columns = [evolve(one, unit=one.unit or found.get(one.index, "")) for one in columns]
    return Header(row, below + 1, columns)


def at_both_ends(columns: Sequence[Column], column: Column) -> tuple[Column, Column] | None:
    """The columns of the same force at the start and at the end, where a row holds both."""
    by_name = {
        normalized_key(name): one for one in columns for name in (one.name, *one.aliases[:1])
    }
    for name, words in itertools.product((column.name, *column.aliases[:1]), _END_WORDS):
        key = normalized_key(name)
        for word in words:
            for form, stem in (
                ("{0}{1}", key.removesuffix(word)),
                ("{1}{0}", key.removeprefix(word)),
            ):
                start, end = (by_name.get(form.format(stem, one)) for one in words)
                if stem != key and start and end:
                    return start, end
    return None


def _matches(columns: Sequence[Column], key: str, wanted: str, shared: bool) -> list[Column]:
    """By the heading as written, then without its unit, then as one of several between slashes."""
    for same in (str, str.casefold, normalized_key):
        if found := [
            c for c in columns if same(wanted) in map(same, (c.heading, c.name, *c.aliases))
        ]:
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


def mapping_in(columns: Sequence[Column], wanted: Mapping[str, str]) -> dict[str, list[Column]]:
    """For each key, the columns that match the heading wanted for it."""
    names = [wanted.get(key) for key in PLACES]
    return {
        key: _matches(columns, key, name, names.count(name) > 1) for key, name in wanted.items()
    }
