"""Where along its member each row of a force table stands."""

import re

from treenail.engine.fields.typed_values import refused
from treenail.engine.forces.columns import Column
from treenail.engine.forces.tables import Block, Run
from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.units import LENGTH
from treenail.engine.sheets.cells import number_in

_NAME = re.compile(r".*(station|location|position|dist|sectionat).*|sec|section|loc|pos|dx|xl?|end")
_WORDS = {"start": 0.0, "i": 0.0, "begin": 0.0, "end": 1e99, "j": 1e99}


def stations(run: Run) -> list[float] | None:
    """The station of each row, or None if only their order tells the ends apart.

    A column of stations counts whether it is mapped or not, since rows may come in any order.
    """
    block = run.block
    if (column := block.mapped.get("station")) and not _numbers_nodes(column):
        return [_required(block, column, row) for row in run.rows]
    column = station_column(run)
    return [_station(block, column, row) or 0.0 for row in run.rows] if column else None


def station_column(run: Run) -> Column | None:
    """The column that holds this run's stations, by its heading and its figures."""
    block = run.block
    names = {normalized_key(column.name) for column in block.columns}
    for column in sorted(block.columns, key=lambda one: not _is_named(one)):
        unit, name = known_unit(column.unit), normalized_key(column.name)
        is_coordinate = name in ("x", "y", "z") and {"x", "y"} <= names
        if is_coordinate or _numbers_nodes(column):
            continue
        if not (_is_named(column) or (unit and unit.dimension == LENGTH)):
            continue
        found = [_station(block, column, row) for row in run.rows]
        known = [station for station in found if station is not None]
        if len(known) < len(found) or len(set(known)) < 2 or min(known) < 0:
            continue
        # Any other length could be a deflection, which does not run from zero to a foot or more.
        runs_along = min(known) == 0 and max(known) * (unit.scale if unit else 0) >= 12
        if _is_named(column) or runs_along:
            return column
    return None


def _is_named(column: Column) -> bool:
    return any(_NAME.fullmatch(normalized_key(name)) for name in (column.name, *column.aliases))


def _numbers_nodes(column: Column) -> bool:
    """The numbers of nodes say nothing of their order along a member."""
    return any(word in column.name.casefold() for word in ("node", "joint"))


def _station(block: Block, column: Column, row: int) -> float | None:
    """In an envelope, the row of least forces repeats the station of the one above."""
    above = row > block.header.start and not column.text(block.sheet.rows[row])
    is_least = above and "min" in (str(cell).strip().casefold() for cell in block.sheet.rows[row])
    field = block.field("forces.columns.station", column, row - is_least)
    station = number_in(field.text.replace(",", ".") if field.decimal_comma else field.value)
    return _WORDS.get(field.text.casefold(), station)


def _required(block: Block, column: Column, row: int) -> float:
    if (station := _station(block, column, row)) is None:
        field = block.field("forces.columns.station", column, row)
        fix = "Map a column of distances, or none."
        raise refused(field, f'"{field.text}" is not a station.', fix)
    return station
