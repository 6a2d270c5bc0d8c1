"""The rows of a force table at one end of a member, and the forces in them."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping

from attrs import evolve, frozen

from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import NOISE, amount, plain_text, refused
from treenail.engine.forces.columns import Column
from treenail.engine.forces.settings import SIGNS
from treenail.engine.forces.stations import stations
from treenail.engine.forces.tables import Block, ForceTable, Run
from treenail.engine.joints import IN_DOUBT
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.numbers.quantities import known_unit, unit_spelt
from treenail.engine.numbers.units import FORCE
from treenail.engine.sheets.cells import is_blank, number_in, text_of
from treenail.engine.sheets.headings import require_one_unit
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import advice, quoted, suggest

SOLVER_NOISE = 0.2
"""In pounds and inches. Rounding to single precision leaves as much of a zero moment."""
Forces = dict[Symbol, float]
Runs = Mapping[tuple[str, str], Run]


def runs_of(table: ForceTable, member: Field) -> Runs:
    """A member's rows, by case and step."""
    if runs := table.members.get(plain_text(member).casefold()):
        return runs
    names = list(itertools.islice(filter(None, table.members), 2000))
    has = f"It has {quoted(names[:8], 'and')}{', and more' if len(names) > 8 else ''}."
    fix = suggest(member.text, names, has) if names else "It names none. Export it again."
    raise refused(member, f'{table.file} has no member "{member.text}".', fix)


@frozen
class End:
    """One end of one member in a force table, read for a joint under these rules."""

    table: ForceTable
    member: Field
    end: str
    standard: Standard

    @property
    def noise(self) -> float:
        """Earlier editions keep the figures that they had."""
        return SOLVER_NOISE if self.standard.facts or IN_DOUBT in self.standard.inputs else NOISE

    def require_whole(self, runs: Runs) -> None:
        """Refuses rows that may be another member's, or no station of this one."""
        named = f'The rows of member "{self.member.text}"'
        counts = {len(run.rows) for run in runs.values()}
        for (case, _), run in runs.items():
            at = run.block.field("forces", run.block.mapped["member"], run.rows[-1])
            if run.scattered and not _each_station_once(run):
                message = f"{named} stand in several places, so two members may share the name."
                fix = "Map a column that tells members apart, or sort by member."
                raise refused(at, message, fix)
            if len(counts) > 1 and len(run.rows) == max(counts) and stations(run) is None:
                message = f'{named} are more under "{case}" than under another case.'
                raise refused(at, message, "Map the station, or delete any row that is no station.")

    def require_convention(self, runs: Runs) -> None:
        """Refuses cases that end at different stations, and a sign that the file contradicts."""
        places, ratios = set(), []
        for run in runs.values():
            block, column = run.block, run.block.mapped.get("tension")
            if found := stations(run):
                places.add(min(found) if self.end == "start" else max(found))
            start, end = (evolve(self, end=side).at_end(run)[0] for side in ("start", "end"))
            if column and (start != end or column in block.pairs):
                a = number_in(block.at_end(column, "start").cell(block.sheet.rows[start]))
                b = number_in(block.at_end(column, "end").cell(block.sheet.rows[end]))
                ratios += [b / a] if a and b is not None and abs(a) > NOISE else []
        if len(places) > 1 and max(places) - min(places) > 0.01 * max(map(abs, places)):
            message = (
                f'The cases of member "{self.member.text}" differ in the station of its {self.end}.'
            )
            raise refused(self.member, message, "Export every case at both of its ends.")
        at_start, at_end = SIGNS[self.table.signs.get("tension", "positive")]
        if ratios and all(math.isclose(one, -at_start * at_end, rel_tol=0.02) for one in ratios):
            message = (
                f'With this sign, member "{self.member.text}" would be pulled at one end and '
                "pushed as hard at the other."
            )
            fix = (
                'End forces need "negative-at-start" or "positive-at-start"; other forces '
                '"positive" or "negative".'
            )
            raise refused(evolve(self.table.at, key="forces.tension"), message, fix)

    def at_end(self, run: Run) -> list[int]:
        """The rows that are nearest this end."""
        found = stations(run) or [*range(len(run.rows))]
        wanted = min(found) if self.end == "start" else max(found)
        return [row for row, station in zip(run.rows, found, strict=True) if station == wanted]

    def rows(self, run: Run) -> list[int]:
        """The same, but refused if the only row may stand elsewhere."""
        block, found = run.block, stations(run)
        if block.pairs:
            return self.at_end(run) if found else run.rows
        one_place = len(set(found or run.rows)) == 1
        by_end = any(a != b for a, b in map(SIGNS.__getitem__, self.table.signs.values()))
        if one_place and (by_end or (found and (self.end == "start") == (found[0] > 0))):
            at = block.field("forces", block.mapped["member"], run.rows[0])
            message = f"The member has one row for this case, which may not be its {self.end}."
            raise refused(at, message, "Export the forces at both of its ends.")
        return self.at_end(run)

    def forces(self, block: Block, row: int) -> Forces:
        """The mapped forces of a row, with the signs that the rules use."""
        forces = {}
        for key, mapped in block.loads.items():
            column = block.at_end(mapped, self.end)
            field = block.field(f"forces.columns.{key}", column, row)
            symbol = spellings(self.standard).get(normalized_key(f"load.{key}"))
            if is_blank(field.value):
                raise refused(field, "This force is blank.", "Fill it in, with 0 if there is none.")
            if symbol is None or not symbol.is_load:
                if self._size(field):
                    message = f"{self.standard.label} takes no {key}, and this one is not zero."
                    raise refused(field, message, "Check the joint under rules that take it.")
                continue
            field = evolve(field, column_unit=self._unit(key, column, block))
            sign = SIGNS[self.table.signs.get(key, "positive")][self.end == "end"]
            forces[symbol] = sign * amount(field, symbol.kind, self.noise).value + 0.0
        return forces

    def sizes(self, block: Block, row: int, mapped: bool) -> Iterator[tuple[float, Column, str]]:
        """The forces of a row that are not zero, mapped or not, with their sizes and words."""
        taken = {block.at_end(column, self.end).index for column in block.mapped.values()}
        for column in block.columns:
            is_force = column.holds_forces or column in block.loads.values()
            here = block.at_end(column, self.end) is column
            if is_force and here and (column.index in taken) == mapped:
                field = block.field("forces", column, row)
                if size := self._size(field):
                    figure = number_in(field.value)
                    shown = field.text if figure is None else f"{figure:.4g}"
                    yield size, column, f"{shown} {column.unit}".strip()

    def _size(self, field: Field) -> float:
        """Zero for a blank or for noise, and infinite for what is no number."""
        figure, unit = number_in(field.value), known_unit(field.column_unit)
        if figure is None:
            return 0.0 if is_blank(field.value) else math.inf
        size = abs(figure) * (unit.scale if unit else 1.0)
        return size if size >= (self.noise if unit else NOISE) else 0.0

    def _unit(self, key: str, column: Column, block: Block) -> str:
        stated = plain_text(self.table.units[key]) if key in self.table.units else ""
        own = column.unit or _unit_in_title(block, stated)
        require_one_unit(own, stated, block.sheet, block.header.row, column.index)
        if not (column.unit or stated):
            at = block.field(f"forces.units.{key}", column, block.header.row)
            fix = f'Under [forces.units], add {key} = "..." with the unit of the file.'
            message = f'The column "{column.heading}" has no unit.'
            raise refused(at, message, advice("column-unit", fix, key=key))
        return column.unit or stated


def _each_station_once(run: Run) -> bool:
    """Then the rows are one member's, though the table is sorted by station."""
    found = stations(run)
    return not run.in_several_tables and found is not None and len(set(found)) == len(found)


def _unit_in_title(block: Block, stated: str) -> str:
    """The one unit of force that a line such as "Forces in kN" names, if a force is stated."""
    given = known_unit(stated)
    rows = block.sheet.rows[max(0, block.header.row - 10) : block.header.row]
    words = re.findall(r"[A-Za-z]{2,}", " ".join(text_of(c)[:200] for row in rows for c in row))
    named = {unit.name for word in words if (unit := unit_spelt(word)) and unit.dimension == FORCE}
    return named.pop() if len(named) == 1 and given and given.dimension == FORCE else ""
