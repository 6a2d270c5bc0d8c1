"""A joint to scale, as shapes for the SVG template. Only this file knows what a tenon is."""

from attrs import define, field

from treenail.engine.assessment import JointResult
from treenail.engine.judging import FAIL
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import LENGTH, System
from treenail.engine.numbers.values import holds, quantity

WIDTH, HEIGHT = 660, 250
_MIDDLE = 122
_MOST_PEGS = 60
_KEYS = (
    *("tenon.thickness", "tenon.width", "mortise.width", "mortise.depth", "mortise.cheek"),
    *("pegs.count", "pegs.rows", "pegs.diameter", "pegs.end_distance", "pegs.edge_distance"),
    "pegs.far_edge_distance",
)


@define
class Canvas:
    """Shapes in drawing order: paths with a line style, and labels."""

    paths: list[tuple[str, str]] = field(factory=list)
    labels: list[tuple[float, float, str, str, bool]] = field(factory=list)

    def line(self, style: str, *points: tuple[float, float], closed: bool = False) -> None:
        path = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "Z" * closed
        self.paths.append((style, path))

    def box(self, style: str, x1: float, y1: float, x2: float, y2: float) -> None:
        self.line(style, (x1, y1), (x2, y1), (x2, y2), (x1, y2), closed=True)

    def peg(self, x: float, y: float, radius: float) -> None:
        arc = f"A{radius:.1f} {radius:.1f} 0 1 0"
        left, right = f"{x - radius:.1f} {y:.1f}", f"{x + radius:.1f} {y:.1f}"
        self.paths.append(("peg", f"M{left}{arc} {right}{arc} {left}Z"))

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", bold: bool = False
    ) -> None:
        self.labels.append((round(x, 1), round(y, 1), text, anchor, bold))

    def dimension(self, a: tuple[float, float], b: tuple[float, float], failing: bool) -> None:
        style = "failing" if failing else "thin"
        self.line(style, a, b)
        for x, y in (a, b):
            self.line(style, (x - 2.5, y + 2.5), (x + 2.5, y - 2.5))

    def arrow(self, x1: float, x2: float, y: float) -> None:
        self.line("load", (x1, y), (x2 - 6, y))
        self.line("load", (x2, y), (x2 - 8, y - 3), (x2 - 8, y + 3), closed=True)


def drawing(result: JointResult, system: System) -> Canvas | None:
    """None where the pack names no drawing, or lacks a size that the drawing needs."""
    if result.joint.standard.drawing != "mortise-tenon":
        return None
    sketch = _MortiseAndTenon(result, system)
    if not sketch.size.keys() >= set(_KEYS) or sketch.size["pegs.count"] > _MOST_PEGS:
        return None
    return sketch.draw()


class _MortiseAndTenon:
    def __init__(self, result: JointResult, system: System) -> None:
        evaluation = result.cases[0].evaluation
        inputs = result.joint.standard.inputs.items()
        values = {key: evaluation.value(symbol)[0] for key, symbol in inputs}
        self.size = {key: value for key, value in values.items() if isinstance(value, float)}
        self.housed = values.get("mortise.housed") is True
        self.minimum = {o.check.id: o.demand for o in result.worst if o.status == FAIL}
        self.system = system
        self.canvas = Canvas()

    def draw(self) -> Canvas:
        size = self.size
        self.depth, self.edge = size["mortise.depth"], size["pegs.edge_distance"]
        self.far = size["pegs.far_edge_distance"]
        self.reach = self.far + size["pegs.end_distance"]
        rows = int(size["pegs.rows"])
        self.pitch = (self.far - self.edge) / max(1, rows - 1)
        self.rows = [self.edge + index * self.pitch for index in range(rows)]
        across = max(size["tenon.width"], size["mortise.width"])
        self.scale = min(115 / max(self.depth, self.reach), 105 / across)
        self._elevation(face=200)
        self._section(face=530)
        notes = ["Drawn to scale. Fine lines show the grain; dashed lines are hidden."]
        notes += ["The loaded face is the bottom of the housing."] * self.housed
        notes += ["The skew is not drawn."] * (not holds(size.get("angle", 90), "=", 90))
        self.canvas.text(WIDTH / 2, HEIGHT - 3, " ".join(notes))
        return self.canvas

    def _label(self, name: str, value: float, check: str = "") -> tuple[str, bool]:
        least = self.minimum.get(check)
        failing = least is not None and holds(value, "<", least)
        text = f"{name} {stated(value, quantity(LENGTH), self.system)}"
        return (f"{text} FAILS" if failing else text), failing

    def _across(
        self, x1: float, x2: float, y: float, start: float, label: tuple[str, bool], side: str
    ) -> None:
        """A horizontal dimension, with its text beside it so that a short one stays legible."""
        for x in (x1, x2):
            self.canvas.line("witness", (x, start), (x, y))
        self.canvas.dimension((x1, y), (x2, y), label[1])
        x = min(x1, x2) - 6 if side == "end" else max(x1, x2) + 6
        self.canvas.text(x, y + 3.5, label[0], side, label[1])

    def _upright(
        self, x: float, y1: float, y2: float, start: float, label: tuple[str, bool]
    ) -> None:
        for y in (y1, y2):
            self.canvas.line("witness", (start, y), (x, y))
        self.canvas.dimension((x, y1), (x, y2), label[1])
        name, _, value = label[0].partition(" ")
        offset, anchor = (-5, "end") if x < start else (5, "start")
        for drop, words in ((-2, name), (9, value)):
            self.canvas.text(x + offset, (y1 + y2) / 2 + drop, words, anchor, label[1])

    def _beam(self, face: float, half: float) -> None:
        self.canvas.box("timber", face, _MIDDLE - half, face + 42, _MIDDLE + half)
        for part in (-0.7, -0.35, 0.35, 0.7):
            y = _MIDDLE + part * half
            self.canvas.line("grain", (face + 5, y), (face + 37, y))

    def _elevation(self, face: float) -> None:
        canvas, size, scale = self.canvas, self.size, self.scale
        back, tip = face - self.depth * scale, face - self.reach * scale
        half = size["tenon.width"] * scale / 2
        in_row = int(size["pegs.count"] / len(self.rows))
        spacing = size.get("pegs.spacing", 0.0)
        levels = [_MIDDLE + (i - (in_row - 1) / 2) * spacing * scale for i in range(in_row)]
        top, bottom = _MIDDLE - half - 16, _MIDDLE + half + 12
        to_end = size.get("mortise.end_distance")
        ends_here = to_end is not None and levels[0] - to_end * scale >= top
        if to_end is not None and ends_here:
            top = levels[0] - to_end * scale
        canvas.text(face - 40, 11, "ELEVATION", bold=True)
        canvas.line("outline", (back, top), (back, bottom))
        canvas.line("outline", (face, top), (face, bottom))
        canvas.line("outline" if ends_here else "cut", (back, top), (face, top))
        canvas.line("cut", (back, bottom), (face, bottom))
        for part in range(1, 6):
            x = back + (face - back) * part / 6
            canvas.line("grain", (x, top + 3), (x, bottom - 3))
        self._beam(face, half)
        canvas.box("hidden", tip, _MIDDLE - half, face, _MIDDLE + half)
        for distance in self.rows:
            for index, y in enumerate(levels):
                staggered = len(self.rows) == 1 and index % 2
                x = face - (self.far if staggered else distance) * scale
                canvas.peg(x, y, size["pegs.diameter"] * scale / 2)
        canvas.arrow(face + 10, face + 38, _MIDDLE)
        near, far = face - self.edge * scale, face - self.far * scale
        end = self._label("end", size["pegs.end_distance"], "end-distance")
        self._across(tip, far, bottom + 10, levels[-1], end, "end")
        edge = self._label("edge", self.edge, "edge-distance")
        self._across(near, face, bottom + 10, levels[-1], edge, "start")
        if self.far > self.edge:
            self._across(far, face, bottom + 23, bottom, self._label("far edge", self.far), "start")
        if len(self.rows) > 1:
            pitch = self._label("pitch", self.pitch, "spacing")
            self._across(near - self.pitch * scale, near, bottom + 36, levels[-1], pitch, "start")
        width = self._label("width", size["tenon.width"])
        self._upright(face + 52, _MIDDLE - half, _MIDDLE + half, face + 42, width)
        left = min(back, tip) - 9
        if in_row > 1:
            self._upright(
                left, levels[-2], levels[-1], far, self._label("spacing", spacing, "spacing")
            )
        if to_end is not None:
            canvas.line("thin", (near, levels[0]), (near, top - 9), (near + 6, top - 9))
            words = self._label("peg to timber’s end", to_end)[0]
            canvas.text(near + 9, top - 5.5, words, "start")

    def _section(self, face: float) -> None:
        canvas, size, scale = self.canvas, self.size, self.scale
        back, tip = face - self.depth * scale, face - self.reach * scale
        half = size["mortise.width"] * scale / 2
        top, bottom = _MIDDLE - half, _MIDDLE + half
        upper = top + size["mortise.cheek"] * scale
        lower = upper + size["tenon.thickness"] * scale
        radius = size["pegs.diameter"] * scale / 2
        canvas.text(face - 40, 11, "SECTION THROUGH THE PEGS", bold=True)
        canvas.box("end-grain", back, top, face, bottom)
        canvas.box("timber", tip, upper, face + 42, lower)
        for part in (0.3, 0.7):
            y = upper + (lower - upper) * part
            canvas.line("grain", (tip + 3, y), (face + 39, y))
        for distance in self.rows:
            x = face - distance * scale
            canvas.box("peg", x - radius, top - 4, x + radius, bottom + 4)
        canvas.arrow(face + 6, face + 42, bottom - 4)
        canvas.text(face + 24, bottom + 9, "tension")
        x = face - self.edge * scale
        diameter = self._label("peg", size["pegs.diameter"])
        self._across(x - radius, x + radius, top - 14, top - 4, diameter, "start")
        self._across(back, face, bottom + 22, bottom, self._label("depth", self.depth), "start")
        self._upright(
            min(back, tip) - 9, top, bottom, back, self._label("width", size["mortise.width"])
        )
        self._upright(
            face + 52, upper, lower, face + 42, self._label("tenon", size["tenon.thickness"])
        )
        canvas.dimension((face + 8, top), (face + 8, upper), False)
        canvas.text(face + 13, top + 7, self._label("cheek", size["mortise.cheek"])[0], "start")
