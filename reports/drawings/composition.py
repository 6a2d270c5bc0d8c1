"""Chooses a joint's drawing, and sets its views on the sheet at the largest scale that fits."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from attrs import frozen

from treenail.engine.assessment import JointResult
from treenail.engine.numbers.units import System
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, listed, suggest
from treenail.grammar.source import Span
from treenail.reports.drawings import forces
from treenail.reports.drawings.bolt import Bolt
from treenail.reports.drawings.bolt_group import BoltGroup
from treenail.reports.drawings.canvas import Canvas
from treenail.reports.drawings.housed_beam import HousedBeam
from treenail.reports.drawings.mortise_tenon import MortiseAndTenon
from treenail.reports.drawings.pegged_spline import PeggedSpline
from treenail.reports.drawings.subject import Listing, Subject, UndrawableError
from treenail.reports.drawings.views import View
from treenail.reports.wording import length_words

WIDTH, HEIGHT = 508, 270
"""In points: the width of the text on A4. With its caption it is over a third of a sheet high."""
POINTS_PER_INCH = 72
_SCALES = {
    "us": (1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 96, 192),
    "si": (1, 2, 5, 10, 15, 20, 25, 50, 100, 200),
}
_UNITS = {
    "us": "Actual inches, to 1/16; triangles mark the reference faces.",
    "si": "Actual millimeters; triangles mark the reference faces.",
}
_GAP = 6


class Drawn(Protocol):
    @property
    def stance(self) -> forces.Stance: ...
    def views(self) -> tuple[View, View]: ...
    def listing(self) -> Listing: ...
    def captions(self) -> list[str]: ...


_NEEDS = {
    "mortise-tenon": "tenon.thickness tenon.width mortise.width mortise.depth pegs.count pegs.rows "
    "pegs.diameter pegs.end_distance pegs.edge_distance pegs.far_edge_distance",
    "housed-beam": "beam.width beam.depth seat.length seat.width",
    "pegged-spline": "spline.thickness spline.width beam.width beam.depth pegs.count "
    "pegs.diameter pegs.end_distance pegs.spline_end_distance",
    "nds-bolt": "bolt.diameter main.thickness side.thickness",
    "bolt-group": "bolts.diameter bolts.end_distance bolts.edge_distance main.thickness "
    "main.width side.thickness side.width",
}
"""The inputs without which each cannot be drawn."""
_KINDS: dict[str, Callable[[Subject], Drawn]] = {
    "mortise-tenon": MortiseAndTenon,
    "housed-beam": HousedBeam,
    "pegged-spline": PeggedSpline,
    "nds-bolt": Bolt,
    "bolt-group": BoltGroup,
}


@frozen
class Drawing:
    """A drawing for a sheet, with the sentences that stand under it."""

    canvas: Canvas
    notes: str
    ratio: int = 0
    """Its scale on the sheet is 1 to this. Zero if it is not to scale."""
    size: tuple[float, float] = WIDTH, HEIGHT

    def scale(self, system: System) -> str:
        if system == "si":
            return f"Scale 1:{self.ratio}."
        return f"Scale {length_words(12 / self.ratio, system)} = 1 ft (1:{self.ratio})."


def drawing_faults(standard: Standard) -> Iterator[Diagnostic]:
    """Says if a standard names a drawing that does not exist, or lacks inputs for it."""
    name, pack = standard.drawing, standard.files[0].tree
    line = re.search(r"(?m)^[^\S\n]*(drawing\s+\S+)", pack.source.text)
    span = Span(pack.source, *line.span(1)) if line else pack.span
    if name and name not in _KINDS:
        fix = suggest(name, _KINDS, f"Name {listed(list(_KINDS))}, or remove the line.")
        yield span.diagnostic("unknown-drawing", f'There is no drawing named "{name}".', fix)
    elif lacking := [key for key in _NEEDS.get(name, "").split() if key not in standard.inputs]:
        yield span.diagnostic(
            "drawing-inputs",
            f"The drawing {name} needs inputs that these rules lack: {listed(lacking, 'and')}.",
            'Declare an input from each of those keys, or remove the "drawing" line.',
        )


def _drawn(result: JointResult, system: System) -> tuple[Drawn, tuple[View, View]] | None:
    standard = result.joint.standard
    # The bolt's pack was released before it had a drawing to name.
    names = [standard.drawing] if standard.drawing else [file.tree.name for file in standard.files]
    for name in (name for name in names if name in _KINDS):
        with contextlib.suppress(UndrawableError):
            drawn = _KINDS[name](Subject(result, system))
            return drawn, drawn.views()
    return None


def listing(result: JointResult, system: System) -> Listing:
    """Describe a joint's timbers and fasteners in a few words."""
    found = _drawn(result, system)
    return found[0].listing() if found else Listing("–", "–")


def drawing(
    result: JointResult, system: System, loaded: Sequence[JointResult] | None = None
) -> Drawing | None:
    """Draw a joint, with the greatest forces of the joints `loaded`, which is by default itself.

    None if its rules have no drawing, or it lacks a size that one needs.
    """
    if (found := _drawn(result, system)) is None:
        return None
    drawn, views = found
    joints = [one.joint for one in ([result] if loaded is None else loaded)]
    diagram = forces.diagram(joints, drawn.stance, system) if joints else None
    for ratio in _SCALES[system]:
        scale = POINTS_PER_INCH / ratio
        widths, heights = zip(*(view.size for view in views), strict=True)
        if sum(widths) * scale > WIDTH - 60 or max(heights) * scale > HEIGHT - 30:
            continue
        first, second = ([view.drawn(scale)] for view in views)
        extra = [diagram] if diagram else []
        ways = (first, second + extra), (first + extra, second), (first, second, extra)
        if canvas := next(filter(None, (_arranged(*filter(None, way)) for way in ways)), None):
            return Drawing(canvas, " ".join([_UNITS[system], *drawn.captions()]), ratio)
    return None


def _arranged(*columns: list[Canvas]) -> Canvas | None:
    """Set columns of views side by side, evenly spaced; None if they do not fit."""
    sizes = [[part.size for part in column] for column in columns]
    widths = [max(width for width, _ in column) for column in sizes]
    gaps = [(HEIGHT - sum(height for _, height in column)) / len(column) for column in sizes]
    if min(across := (WIDTH - sum(widths)) / len(widths), *gaps) < _GAP / 2:
        return None
    canvas, left = Canvas(), across / 2
    for column, width, gap in zip(columns, widths, gaps, strict=True):
        top = HEIGHT - gap / 2
        for part in column:
            height = part.size[1]
            canvas.paste(part, (left + width / 2, top - height / 2))
            top -= height + gap
        left += width + across
    return canvas
