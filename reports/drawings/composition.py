"""Chooses a joint's drawing, and sets its views and captions on the canvas."""

from collections.abc import Callable
from typing import Protocol

from treenail.engine.assessment import JointResult
from treenail.engine.numbers.units import System
from treenail.reports.drawings.bolt import Bolt
from treenail.reports.drawings.bolt_group import BoltGroup
from treenail.reports.drawings.canvas import HEIGHT, LINE, WIDTH, Canvas, shortened
from treenail.reports.drawings.housed_beam import HousedBeam
from treenail.reports.drawings.mortise_tenon import MortiseAndTenon
from treenail.reports.drawings.pegged_spline import PeggedSpline
from treenail.reports.drawings.subject import Subject, UndrawableError
from treenail.reports.drawings.views import View


class Drawn(Protocol):
    def views(self) -> list[View]: ...
    def captions(self) -> list[str]: ...


_KINDS: dict[str, Callable[[Subject], Drawn]] = {
    "mortise-tenon": MortiseAndTenon,
    "housed-beam": HousedBeam,
    "pegged-spline": PeggedSpline,
    "nds-bolt": Bolt,
    "bolt-group": BoltGroup,
}
_PANELS = ((0, 435, 190, -14), (435, WIDTH, 125, 0))
"""Left, right, the width kept for labels, and how far off center the view stands."""
_KEPT_ABOVE_AND_BELOW = 74


def drawing(result: JointResult, system: System) -> Canvas | None:
    """Draw a joint. None if its rules have no drawing, or it lacks a size that one needs."""
    standard = result.joint.standard
    # The bolt's pack was released before it had a drawing to name.
    names = [standard.drawing] if standard.drawing else [file.tree.name for file in standard.files]
    if not (kinds := [_KINDS[name] for name in names if name in _KINDS]):
        return None
    subject = Subject(result, system)
    try:
        drawn = kinds[0](subject)
        views = drawn.views()
    except UndrawableError:
        return None
    woods, more = drawn.captions()
    canvas, foot = Canvas(f"Drawing of {result.id}. {woods}"), HEIGHT - 3 * LINE - 4
    canvas.reserve(0, foot + 2, WIDTH, HEIGHT)
    cases = "; ".join(f"{name} under {case}" for name, case in subject.cases_drawn.items())
    forces = f"Greatest forces: {cases}." if cases else "No force is given."
    for number, text in enumerate((woods, f"{more} Fine lines show the grain.", forces)):
        canvas.write(0, HEIGHT - 4 - LINE * (2 - number), shortened(text.strip(), WIDTH * 1.03))
    for view, (left, right, kept, shift) in zip(views, _PANELS, strict=True):
        canvas.write(left, 9, view.title, bold=True)
        scale = view.scale_for(right - left - kept, foot - _KEPT_ABOVE_AND_BELOW)
        view.draw(
            canvas, ((left + right) / 2 + shift, foot / 2 + 2), scale, (max(0, left - 30), right)
        )
    return canvas
