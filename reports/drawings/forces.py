"""The small diagram of the greatest forces on a joint."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from treenail.engine.joints import Joint
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import System
from treenail.reports.drawings.canvas import LINE, Canvas, Label, text_width
from treenail.reports.drawings.geometry import RIGHT, Point, heading, moved, normal
from treenail.reports.drawings.views import titled

_LENGTH, _HALF = 30.0, 5.0


@frozen
class Stance:
    """How a joint stands on the sheet, for its diagram of forces."""

    along: Point = RIGHT
    """Out of the joint, along the member."""
    face: Point | None = (0.0, 1.0)
    """Along the timber that it enters, if it enters one."""
    lifts: bool = False
    """Whether a negative shear is an uplift, and is given apart."""


def greatest(joints: Sequence[Joint], lifts: bool, system: System) -> Iterator[tuple[str, str]]:
    """Yield the name and the amount of each force at its greatest, in any joint and case."""
    inputs = joints[0].standard.inputs
    names = {
        "tension": ("tension", "compression"),
        "shear": ("shear", "uplift" if lifts else "shear"),
    }
    for key in ("tension", "force", "shear", "side_shear", "moment", "side_moment"):
        if (symbol := inputs.get(f"load.{key}")) is None:
            continue
        signed = names.get(key, (key.replace("_", " "),) * 2)
        found = dict.fromkeys(signed, 0.0)
        for load in (load for joint in joints for load in joint.loads):
            if isinstance(value := load.given.get(symbol.name), float):
                found[signed[value < 0]] = max(found[signed[value < 0]], abs(value))
        yield from (
            (name, stated(v, symbol.kind, system).replace("*", "·"))
            for name, v in found.items()
            if v
        )


def diagram(joints: Sequence[Joint], stance: Stance, system: System) -> Canvas | None:
    """Draw the member with a lettered arrow for each force, beside a list of their amounts."""
    if not (forces := dict(greatest(joints, stance.lifts, system))):
        return None
    canvas, along, across = Canvas(), stance.along, normal(stance.along)

    def at(out: float, up: float = 0.0) -> Point:
        return moved(moved((0.0, 0.0), along, out), across, up)

    canvas.line("member", at(0, -_HALF), at(_LENGTH, -_HALF), at(_LENGTH, _HALF), at(0, _HALF))
    if face := stance.face:
        corners = ((-18, -1), (18, -1), (18, 1), (-18, 1))
        sides = (moved(moved(at(0), face, a), normal(face), b * _HALF) for a, b in corners)
        canvas.line("member", *sides, closed=True)
    arrows = {
        "tension": ("T", at(_LENGTH + 3, 3), at(_LENGTH + 19, 3), across),
        "force": ("P", at(_LENGTH + 3), at(_LENGTH + 19), across),
        "compression": ("C", at(_LENGTH + 19, -3), at(_LENGTH + 3, -3), at(0, -1)),
        "shear": ("V", at(_LENGTH - 6, 19), at(_LENGTH - 6, _HALF + 1), across),
        "uplift": ("U", at(_LENGTH - 6, -19), at(_LENGTH - 6, -_HALF - 1), at(0, -1)),
    }
    shown = {name: arrow for name, arrow in arrows.items() if name in forces}
    for name, (_, tail, head, _) in shown.items():
        _arrow(canvas, tail, head)
        if name == "shear" and not stance.lifts:
            _arrow(canvas, head, tail)
    if "moment" in forces:
        arc = [moved(at(_LENGTH - 14), heading(angle), 3.2) for angle in range(0, 300, 30)]
        canvas.line("thin", *arc)
    for letter, tail, head, side in shown.values():
        canvas.note(moved(moved((0.0, 0.0), tail, 0.5), head, 0.5), side, Label(head, letter))
    _, bottom, right, top = canvas.bounds
    texts = [
        f"{name} {shown[name][0]} = {amount}" if name in shown else f"{name} {amount}"
        for name, amount in forces.items()
    ]
    middle = right + 5 + max(map(text_width, texts)) / 2
    for row, text in enumerate(texts):
        canvas.write(
            Label((middle, (bottom + top + LINE * (len(texts) - 1)) / 2 - LINE * row), text)
        )
    return titled(canvas, "GREATEST FORCES")


def _arrow(canvas: Canvas, tail: Point, head: Point) -> None:
    way = moved(head, tail, -1)
    base = moved(head, way, -0.25)
    canvas.line("outline", tail, head)
    canvas.line("solid", head, *(moved(base, normal(way), s) for s in (-0.08, 0.08)), closed=True)
