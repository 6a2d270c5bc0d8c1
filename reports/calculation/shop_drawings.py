"""The details as one DXF file, at full size and with dimension entities."""

import io
import math
import textwrap
from typing import Any

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from treenail.engine.assessment import Assessment
from treenail.engine.numbers.units import LENGTH, System, display_unit
from treenail.grammar.diagnostics import printable, problem
from treenail.reports.calculation.submittal import designs
from treenail.reports.drawings.canvas import FONT_SIZE, LINE, STYLES, Label
from treenail.reports.drawings.composition import POINTS_PER_INCH, Drawing, drawing
from treenail.reports.drawings.geometry import Point
from treenail.reports.wording import in_ranges, verdict_words

_INCHES, _MILLIMETERS = 1, 4
_DECIMAL, _FRACTIONAL = 2, 5
_OF_DIMENSIONS = ("dimension", "failing", "witness")
"""Styles of the lines that a dimension entity draws for itself."""
_CAPITAL = 0.66 * FONT_SIZE


def render_dxf(assessment: Assessment, system: System = "us") -> bytes:
    """Draw each detail under the one before, in inches or millimeters."""
    document = new("R2013", setup=["linetypes"], units=_INCHES if system == "us" else _MILLIMETERS)
    for name, style in {**STYLES, "text": STYLES["thin"]}.items():
        if name not in ("witness", "stopped", "member"):
            document.layers.add(name.upper(), linetype="DASHED" if style.dashes else "CONTINUOUS")
    space, top = document.modelspace(), 0.0
    for design in designs(assessment):
        for shape in design.shapes:
            if picture := drawing(shape[0], system, loaded=()):
                verdict = verdict_words(design.leader.verdict).upper()
                texts = [f"{design.heading} ({verdict})", f"At {in_ranges([r.id for r in shape])}."]
                top = _Detail(space, picture, system, top).write([*texts, picture.notes])
    if not top:
        fix = "Give the sizes that it lacks, or write .pdf or .html."
        raise problem("no-drawing", "No joint here can be drawn, so there is no DXF to write.", fix)
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


class _Detail:
    """Writes one drawing into model space, with its top at a given height."""

    def __init__(self, space: Any, picture: Drawing, system: System, top: float) -> None:
        self.space, self.picture, self.system, self.top = space, picture, system, top
        self.size = display_unit(LENGTH, system).from_base(picture.ratio / POINTS_PER_INCH)
        """Of one point on the sheet."""

    def at(self, point: Point) -> Point:
        return point[0] * self.size, self.top + (point[1] - self.picture.size[1]) * self.size

    def write(self, captions: list[str]) -> float:
        """Returns the height at which the next drawing may start."""
        canvas = self.picture.canvas
        for style, points, closed, radius in canvas.inked():
            look = {"layer": style.upper(), "ltscale": 8 * self.size}
            if radius:
                self.space.add_circle(self.at(points[0]), radius * self.size, dxfattribs=look)
            elif style not in _OF_DIMENSIONS:
                self.space.add_lwpolyline(map(self.at, points), close=closed, dxfattribs=look)
        for label in canvas.labels:
            if label.measure:
                self._dimension(label)
            else:
                self._text(label.text, label.at, TextEntityAlignment.MIDDLE_CENTER)
        lines = [line for text in captions for line in textwrap.wrap(text, 110)]
        for row, line in enumerate(lines, start=1):
            self._text(line, (0.0, -LINE * row), TextEntityAlignment.LEFT)
        return self.at((0.0, -LINE * (len(lines) + 4)))[1]

    def _text(self, text: str, at: Point, align: TextEntityAlignment) -> None:
        # A CAD program reads %%, ^ and a backslash as codes.
        shown = printable(text).replace("%", "%%%").replace("^", "^ ").replace("\\", "\\U+005C")
        entity = self.space.add_text(
            shown, height=_CAPITAL * self.size, dxfattribs={"layer": "TEXT"}
        )
        entity.set_placement(self.at(at), align=align)

    def _dimension(self, label: Label) -> None:
        assert label.measure
        a, b, through, along = label.measure
        inches = self.system == "us"
        style = {
            **dict.fromkeys(("dimexo", "dimexe", "dimtsz", "dimgap"), 1.5 * self.size),
            "dimtxt": _CAPITAL * self.size,
            "dimlfac": 1,
            "dimlunit": _FRACTIONAL if inches else _DECIMAL,
            "dimfrac": 2,  # Not stacked.
            "dimdec": 4 if inches else 0,  # To 1/16 in, or to the millimeter.
        }
        entity = self.space.add_linear_dim(
            base=self.at(through),
            p1=self.at(a),
            p2=self.at(b),
            angle=math.degrees(math.atan2(along[1], along[0])),
            text=label.text,
            dimstyle="Standard",
            override=style,
            dxfattribs={"layer": "FAILING" if label.bold else "DIMENSION"},
        )
        entity.set_location(self.at(label.at), leader=False, relative=False)
        entity.render()
