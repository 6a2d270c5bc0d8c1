"""Reads a frame's nodes and members from tables, as analysis programs export them."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve, frozen

from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import amount, plain_text, refused
from treenail.engine.forces.columns import Column, headers_at
from treenail.engine.forces.tables import Block
from treenail.engine.frame.model import MAX_MEMBER_INCHES, MAX_MEMBERS, NEAR, Member
from treenail.engine.frame.vectors import Vector, acute, dot, moved, square_to
from treenail.engine.keys import normalized_key
from treenail.engine.numbers.units import ANGLE, LENGTH
from treenail.engine.numbers.values import Kind
from treenail.engine.sheets.cells import Formatted, is_blank
from treenail.engine.sheets.grid import HEADER_WITHIN, Sheet
from treenail.grammar.diagnostics import (
    Faults,
    Place,
    TreenailError,
    advice,
    listed,
    problem,
    suggest,
)

NODES = {
    "node": "node nodename nodeid joint point label name id no",
    **{
        axis: f"{axis} coordinate{axis} global{axis} coord{axis} {axis}coordinate" for axis in "xyz"
    },
}
MEMBERS = {
    "member": "member membername frame bar beam element label name id no",
    "start": "start startnode nodestart beginnode inode nodei jointi ijoint i from node1",
    "end": "end endnode nodeend jnode nodej jointj jjoint j to node2",
    "section": "section sectionname crosssection analsect sectionshape shape",
    "rotation": "rotation lcsrotation rotate betaangle beta angle",
    "timber": "timber",
    "start_overhang": "startoverhang",
    "end_overhang": "endoverhang",
}
_OPTIONAL = ("z", "rotation", "timber", "start_overhang", "end_overhang")
Fields = dict[str, Field]
_LENGTH, _ANGLE = Kind(dimension=LENGTH), Kind(dimension=ANGLE)


@frozen
class Geometry:
    """A frame's members as they were read, with the field that names each one's section."""

    members: Mapping[str, Member]
    sections: Mapping[str, Field]
    sizes: Mapping[str, tuple[float, float]]
    """The width and depth of each section, where the model gives them."""
    up: str = ""


def rows_in(
    sheets: Sequence[Sheet],
    headings: Mapping[str, str],
    remarks: list[str] | None = None,
    optional: Sequence[str] = _OPTIONAL,
) -> Iterator[Fields]:
    """The filled cells of each row by key, from the first table that has these columns."""
    block = _block(sheets, headings, optional)
    sheet, taken = block.sheet, {column.index for column in block.mapped.values()}
    if remarks is not None:
        others = [f'"{one.heading}"' for one in block.columns if one.index not in taken]
        remarks += sheet.remarks
        table = f"The table of {next(iter(headings))}s"
        remarks += [f"{table} has columns that are not read: {listed(others, 'and')}."] * bool(
            others
        )
    repeated = [list(row) for row in sheet.rows[block.header.row : block.header.start]]
    for index in range(block.header.start, len(sheet.rows)):
        row = sheet.rows[index]
        if all(map(is_blank, row)) or list(row) in repeated:
            continue
        cells = {key: block.field(key, column, index) for key, column in block.mapped.items()}
        for key, field in cells.items():
            if is_blank(field.value) and (key not in optional or key == "z"):
                raise refused(field, f"This row has no {key}.", "Fill it in, or delete the row.")
        yield {key: field for key, field in cells.items() if not is_blank(field.value)}


def has_columns(sheets: Sequence[Sheet], headings: Mapping[str, str]) -> bool:
    """Whether any of these sheets is a table of nodes, or of members."""
    try:
        return bool(_block(sheets, headings, _OPTIONAL))
    except TreenailError:
        return False


def _block(sheets: Sequence[Sheet], headings: Mapping[str, str], optional: Sequence[str]) -> Block:
    def mapped(columns: Sequence[Column]) -> dict[str, Column]:
        named = {normalized_key(one.name): one for one in columns[::-1]}
        found = {
            k: [named[h] for h in words.split() if h in named] for k, words in headings.items()
        }
        return {key: columns[0] for key, columns in found.items() if columns}

    needed = [key for key in headings if key not in optional]
    for sheet in sheets:
        for row in range(min(len(sheet.rows), HEADER_WITHIN)):
            *_, header = headers_at(sheet, row)
            if (found := mapped(header.columns)).keys() >= set(needed):
                return Block(sheet, header, found)
    message = f"No row of this file heads the columns {listed(needed, 'and')}."
    fix = "Head them so, each length with its unit in brackets."
    raise problem("no-header", message, fix, Place(sheets[0].name if sheets else ""))


def name_in(field: Field) -> str:
    """A cell as a name, with the zeros that it shows."""
    return field.value.label if isinstance(field.value, Formatted) else plain_text(field)


def length_in(field: Field, unit: str) -> float:
    """A cell as a length, in its column's unit or else in `unit`."""
    if not (field.column_unit or unit) and plain_text(field)[-1:].isdigit():
        fix = 'Put it in the heading, as in "x [ft]", or under [frame] add unit = "ft".'
        raise refused(field, "This length has no unit.", advice("model-unit", fix))
    return amount(evolve(field, column_unit=field.column_unit or unit), _LENGTH, 1e-6).value


def degrees_in(field: Field) -> float:
    return amount(evolve(field, column_unit=field.column_unit or "deg"), _ANGLE, 1e-6).value


def nodes_in(rows: Iterator[Fields], unit: str) -> dict[str, Vector]:
    """Each node's place, by its name without regard to capitals."""
    nodes: dict[str, Vector] = {}
    for row in rows:
        x, y, z = (length_in(row[axis], unit) if axis in row else 0.0 for axis in "xyz")
        name = name_in(row["node"])
        if nodes.setdefault(name.casefold(), (x, y, z)) != (x, y, z):
            raise refused(row["node"], f'Two nodes are named "{name}".', "Give each its own name.")
    return nodes


def members_in(rows: Iterator[Fields], nodes: Mapping[str, Vector], unit: str) -> Geometry:
    """The members that these rows describe. All their faults are raised together."""
    members, sections, faults = dict[str, Member](), dict[str, Field](), Faults()
    places: dict[str, Field] = {}
    for row in rows:
        if len(places) >= MAX_MEMBERS:
            message = f"This frame has over {MAX_MEMBERS:,} members."
            raise problem("too-large", message, "Split the project.", row["member"].locate())
        with faults.caught():
            name = name_in(row["member"])
            if places.setdefault(name.casefold(), row["member"]) is not row["member"]:
                raise refused(row["member"], f'Two members are named "{name}".', "Rename one.")
            members[name] = member = _member(name, row, nodes, unit)
            sections.setdefault(member.section, row["section"])
    if faults.found:
        raise TreenailError(*faults.found)
    pieces: dict[str, list[Member]] = {}
    for member in members.values():
        pieces.setdefault(member.timber, []).append(member)
    for piece in pieces.values():
        if fault := _fault_of_timber(piece):
            fix = "The members of one timber lie end to end in a line, with one section."
            raise refused(places[piece[-1].name.casefold()], fault, fix)
    return Geometry(members, sections, {})


def _member(name: str, row: Fields, nodes: Mapping[str, Vector], unit: str) -> Member:
    def node(field: Field) -> Vector:
        if (found := nodes.get(name_in(field).casefold())) is None:
            fix = suggest(field.text, list(nodes)[:2000], "Add it to the table of nodes.")
            raise refused(field, f'There is no node "{field.text}".', fix)
        return found

    overhangs = [length_in(row[key], unit) if key in row else 0.0 for key in _OPTIONAL[-2:]]
    rotation = degrees_in(row["rotation"]) if "rotation" in row else 0.0
    timber = name_in(row["timber"]) if "timber" in row else name
    ends = node(row["start"]), node(row["end"])
    member = Member(name, *ends, name_in(row["section"]), timber, rotation, *overhangs)
    if not 4 * NEAR <= member.length <= MAX_MEMBER_INCHES:
        size = (
            "no length" if member.length < 4 * NEAR else f"over {MAX_MEMBER_INCHES:,} in of length"
        )
        raise refused(
            row["member"], f"Member {name} has {size}.", "Check its nodes and their unit."
        )
    for key, overhang in zip(_OPTIONAL[-2:], overhangs, strict=True):
        if not 0 <= overhang <= MAX_MEMBER_INCHES:
            raise refused(row[key], "This is no overhang.", "Give the wood beyond the node, or 0.")
    return member


def _fault_of_timber(piece: Sequence[Member]) -> str:
    first, spans = piece[0], []
    for member in piece:
        offsets = [moved(point, first.start, -1) for point in (member.start, member.end)]
        if any(math.hypot(*square_to(offset, first.axis)) > NEAR for offset in offsets):
            return f"Member {member.name} is not in line with the rest of timber {first.timber}."
        turned = acute(member.depth_axis("y"), first.depth_axis("y")) > 1
        if member.section != first.section or turned:
            return f"Member {member.name} has another section, or rotation, than its timber."
        spans.append(sorted(dot(offset, first.axis) for offset in offsets))
    spans.sort()
    if any(abs(a[1] - b[0]) > NEAR for a, b in itertools.pairwise(spans)):
        return f"The members of timber {first.timber} overlap, or leave a gap."
    return ""
