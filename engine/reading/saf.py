"""Reads a frame's geometry from a workbook in the Structural Analysis Format."""

import math
import re
from collections.abc import Mapping, Sequence

from attrs import evolve

from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import plain_text, refused
from treenail.engine.frame.model import Member
from treenail.engine.frame.vectors import Vector, cross, dot, moved, square_to
from treenail.engine.keys import normalized_key
from treenail.engine.reading import frame_tables as tables
from treenail.engine.reading.frame_tables import Fields, Geometry
from treenail.engine.sheets.cells import is_blank, number_in, text_of
from treenail.engine.sheets.grid import Sheet
from treenail.grammar.diagnostics import Place, problem

_OFFSETS = [
    f"{kind}{axis}eccentricityof{end}node"
    for kind in ("structural", "analysis")
    for axis in "yz"
    for end in ("beg", "end")
]
_MEMBERS = {
    "member": "name",
    "section": "crosssection",
    "nodes": "nodes",
    "rotation": "lcsrotation",
    "shape": "segments",
    "lcs": "lcs",
    "line": "systemline",
    **{axis: f"coordinate{axis}" for axis in "xyz"},
    **{key: key for key in _OFFSETS},
}
_SECTIONS = {"section": "name", "shape": "shape", "sizes": "parameters"}


def sheet_named(sheets: Sequence[Sheet], title: str) -> list[Sheet]:
    """The sheet of this title, in any capitals, or none."""
    return [one for one in sheets if one.name.casefold().endswith(f'"{title}"'.casefold())]


def read_saf(name: str, sheets: Sequence[Sheet]) -> Geometry:
    """The members, with the size of each rectangular section and the vertical axis."""
    titles = ("StructuralPointConnection", "StructuralCurveMember", "StructuralCrossSection")
    for title in titles[:2]:
        if not sheet_named(sheets, title):
            message = f"This workbook has no sheet {title}, so it is no SAF file of a frame."
            raise problem("no-header", message, "Export the model as SAF again.", Place(name))
    points, curves, shapes = (sheet_named(sheets, title) for title in titles)
    rows = (row for sheet in sheet_named(sheets, "Model") for row in sheet.rows if len(row) > 1)
    model = {normalized_key(text_of(row[0])): text_of(row[1]).casefold() for row in rows}
    imperial = "imperial" in model.get("systemofunits", "")
    unit, vertical = "ft" if imperial else "m", model.get("globalcoordinatesystem", "")
    if vertical.startswith("minus"):
        message = "The vertical axis of this model points down."
        raise problem("value", message, "Export it with an axis that points up.", Place(name))
    up = vertical[0] if vertical[:1] in ("x", "y", "z") else "z"
    nodes = tables.nodes_in(tables.rows_in(points, tables.NODES), unit)
    written = list(tables.rows_in(curves, _MEMBERS, optional=list(_MEMBERS)[3:]))
    found = tables.members_in(map(_with_ends, written), nodes, unit)
    members = {
        member.name: evolve(member, rotation=member.rotation + _turn(member, row, up, unit))
        for member, row in zip(found.members.values(), written, strict=True)
    }
    sections = tables.rows_in(shapes, _SECTIONS, optional=("shape", "sizes")) if shapes else ()
    sizes = {
        tables.name_in(row["section"]): size
        for row in sections
        if (size := _rectangle(row, "in" if imperial else "mm"))
    }
    return Geometry(members, found.sections, sizes, up)


def _with_ends(row: Fields) -> Fields:
    nodes = [name.strip() for name in plain_text(row["nodes"]).split(";")]
    if len(nodes) != 2 or ("shape" in row and row["shape"].text.casefold() != "line"):
        raise refused(
            row["nodes"], "This member is not one straight line.", "Split it at its nodes."
        )
    shifted = [row[key] for key in _OFFSETS if key in row and number_in(row[key].value)]
    if "line" in row and row["line"].text.casefold() not in ("centre", "center"):
        shifted.append(row["line"])
    if shifted:
        fix = "Model each timber on its own axis, with no eccentricity."
        raise refused(shifted[0], "This member lies off the line between its nodes.", fix)
    ends = {
        key: evolve(row["nodes"], value=node)
        for key, node in zip(("start", "end"), nodes, strict=True)
    }
    return {**row, **ends}


def _turn(member: Member, row: Mapping[str, Field], up: str, unit: str) -> float:
    """The rotation that brings the depth to the member's local z, before its own rotation."""
    if "lcs" not in row or not all(axis in row for axis in "xyz"):
        return 0.0
    x, y, z = (tables.length_in(row[axis], unit) for axis in "xyz")
    words, way = row["lcs"].text.casefold(), (x, y, z)
    aimed: Vector = square_to(
        moved(way, member.start, -1) if "point" in words else way, member.axis
    )
    if math.hypot(*aimed) < 1e-6:
        raise refused(row["lcs"], "The local axes lie along the member.", "Correct its LCS.")
    depth = cross(member.axis, aimed) if words.startswith("y") else aimed
    plain = evolve(member, rotation=0.0).depth_axis(up)
    return round(
        math.degrees(math.atan2(dot(depth, cross(member.axis, plain)), dot(depth, plain))), 4
    )


def _rectangle(row: Fields, unit: str) -> tuple[float, float] | None:
    """The width and the depth. SAF lists the depth first."""
    if "sizes" not in row or "shape" not in row or row["shape"].text.casefold() != "rectangle":
        return None
    parts = [one for one in re.split(";", plain_text(row["sizes"])) if not is_blank(one)]
    if len(parts) != 2:
        raise refused(row["sizes"], "A rectangle has two sizes.", 'Write them as "H; B".')
    depth, width = (tables.length_in(evolve(row["sizes"], value=one), unit) for one in parts)
    return width, depth
