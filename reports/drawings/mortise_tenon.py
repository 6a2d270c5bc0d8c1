"""A mortise and tenon as it is cut: housed or not, square or at a skew, with or without pegs.

x is zero at the loaded face, the bottom of any housing, and rises toward the tenoned timber.
"""

import math

from treenail.reports.drawings.canvas import Point
from treenail.reports.drawings.subject import Subject, UndrawableError
from treenail.reports.drawings.views import DOWN, LEFT, RIGHT, UP, Turn, View, Words, heading, moved

_TURNS: dict[object, Turn] = {
    "up": lambda point: (point[1], -point[0]),
    "down": lambda point: (-point[1], point[0]),
}
_SHALLOWEST = 10


class MortiseAndTenon:
    """The drawing of a mortise and tenon."""

    def __init__(self, joint: Subject) -> None:
        self.joint, size, optional = joint, joint.size, joint.optional
        self.angle = optional("angle") or 90.0
        acute = min(self.angle, 180 - self.angle)
        if acute < _SHALLOWEST:
            raise UndrawableError
        self.cos, self.sin = heading(acute)
        self.along, self.across = (self.sin, -self.cos), (self.cos, self.sin)
        self.thickness, self.width = size("tenon.thickness"), size("tenon.width")
        self.breadth, self.depth = size("mortise.width"), size("mortise.depth")
        self.housed = joint.value("mortise.housed") is True
        self.housing = optional("mortise.housing_depth") if self.housed else 0.0
        self.notch, self.nose = optional("tenon.notch"), optional("tenon.nose_length")
        self.upper = max(self.width, optional("tenon.timber_depth") - self.notch) / 2
        self.pegs: list[list[tuple[float, float]]] = []
        """Row by row, each as its place across the tenon and its edge distance."""
        self.reach = self.nose or self.depth / 3
        if count := joint.count("pegs.count"):
            self.diameter, self.edge = size("pegs.diameter"), size("pegs.edge_distance")
            self.far = size("pegs.far_edge_distance")
            self.reach = self.far + size("pegs.end_distance") * self.sin
            self._set_out(count, max(1, joint.count("pegs.rows")))

    def _set_out(self, count: int, rows: int) -> None:
        joint = self.joint
        fullest, spacing = math.ceil(count / rows), joint.optional("pegs.spacing")
        spread = (fullest - 1) * spacing
        self.side = joint.optional("pegs.side_distance") or (self.width - spread) / 2
        staggered = joint.value("pegs.staggered") is True and not count % rows
        for row in range(rows):
            held = fullest - bool(count % rows and row >= count % rows)
            shift = (fullest - held) * spacing / 2
            if staggered and row % 2:
                shift = min(spacing / 2 or self.width, self.width - 2 * self.side - spread)
            edge = self.edge + (self.far - self.edge) * row / max(1, rows - 1)
            self.pegs.append(
                [
                    (
                        self.width / 2 - self.side - shift - at * spacing,
                        self.far if rows == 1 and at % 2 else edge,
                    )
                    for at in range(held)
                ]
            )

    def _at(self, across: float, x: float) -> Point:
        """Where a line along the tenoned timber's grain comes to x."""
        return x, (across - x * self.cos) / self.sin

    def _on_timber(self, along: float, across: float) -> Point:
        return moved(moved((0.0, 0.0), self.along, along), self.across, across)

    def captions(self) -> list[str]:
        joint, optional = self.joint, self.joint.optional
        timber = joint.wood("tenon", optional("tenon.timber_width"), optional("tenon.timber_depth"))
        pegs = f"{sum(map(len, self.pegs))} of {joint.wood('pegs')}" if self.pegs else "none"
        unknown = [
            words
            for words, lacking in (
                (
                    "the tenoned timber’s size",
                    not (optional("tenon.timber_width") and optional("tenon.timber_depth")),
                ),
                ("the housing", self.housed and not self.housing),
                ("the tenon’s length", not self.pegs),
            )
            if lacking
        ]
        return [
            f"Tenoned timber: {timber}. Mortised timber: "
            f"{joint.wood('mortise', self.breadth, self.depth + self.housing)}.",
            f"Pegs: {pegs}."
            + f" Not given, so only sketched: {'; '.join(unknown)}." * bool(unknown),
        ]

    def views(self) -> list[View]:
        return [self._elevation(), self._section()]

    def _elevation(self) -> View:
        joint, at, half = self.joint, self._at, self.width / 2
        view = View("ELEVATION", _TURNS.get(joint.value("tenon.pointing"), lambda point: point))
        face, back, tip, lower = self.housing, -self.depth, -self.reach, -self.upper - self.notch
        margin = 0.22 * max(self.width, self.depth)
        top = max(at(half, max(tip, back))[1], at(self.upper, 0)[1]) + margin
        bottom = at(lower, face)[1] - margin
        centers = [at(across, -edge) for row in self.pegs for across, edge in row]
        nearest = max(centers or [at(half, 0)], key=lambda point: point[1])
        to_end = joint.optional("mortise.end_distance")
        if ends := 0 < to_end <= top + margin - nearest[1]:
            top = nearest[1] + to_end
        view.line("outline", (face, top), (face, bottom))
        view.line("outline", (back, top), (back, bottom))
        view.grain(((back, top), (face, top)), ((back, bottom), (face, bottom)))
        view.broken_off((back, bottom), (face, bottom))
        if ends:
            view.line("outline", (back, top), (face, top))
            view.dimension(
                (back, nearest[1]),
                (back, top),
                LEFT,
                joint.words("to end", to_end),
                1,
                (nearest, (back, top)),
            )
        else:
            view.broken_off((back, top), (face, top))
            if to_end:
                view.note(((back + face) / 2, top), UP, Words(f"{joint.length(to_end)} to its end"))

        length = (face - lower * self.cos) / self.sin + 1.1 * max(self.width, self.depth * 0.8)

        def outer(across: float) -> Point:
            return self._on_timber(length, across)

        step = face + 0.04 * self.width
        underside = [at(-self.upper, step), at(lower, step)] if self.notch else []
        outline = [
            outer(self.upper),
            at(self.upper, 0),
            at(-self.upper, 0),
            *underside,
            outer(lower),
        ]
        view.line("timber", *outline)
        view.broken_off(outer(lower), outer(self.upper))
        view.grain(
            (at(-self.upper, step), at(self.upper, step)), (outer(-self.upper), outer(self.upper))
        )
        inner = max(tip, back)
        view.line("hidden", at(half, 0), at(half, inner), at(-half, inner), at(-half, 0))
        if tip < back:
            view.line(
                "timber",
                at(half, back),
                at(half, tip),
                at(-half, tip),
                at(-half, back),
                closed=True,
            )
        if self.nose and self.angle != 90:
            view.line("bearing", at(half, 0), at(half, -self.nose))
            view.note(at(half, -self.nose / 2), UP, joint.words("nose", self.nose))
        if self.notch:
            view.dimension(
                outer(lower),
                outer(-self.upper),
                self.along,
                joint.words("notch", self.notch, "notch-depth"),
                2,
                (outer(lower), at(-self.upper, step)),
            )
        if self.angle != 90:
            corner = at(lower, face)
            arc = [
                moved(
                    corner, heading(-90 + (90 - math.degrees(math.asin(self.cos))) * n / 6), margin
                )
                for n in range(7)
            ]
            view.line("thin", *arc)
            view.note(arc[3], DOWN, Words(f"{min(self.angle, 180 - self.angle):.4g}°"))
        for center in centers:
            view.circle("peg", center, self.diameter)
        if self.pegs:
            self._peg_distances(view, bottom, length)
        view.dimension(
            outer(-half),
            outer(half),
            self.along,
            joint.words("tenon", self.width),
            2 if self.pegs else 1,
            (at(-half, 0), at(half, 0)),
        )
        if tip <= back:
            view.note(at(0, tip), LEFT, Words("through tenon"))
        self._forces(view, length, face)
        return view

    def _peg_distances(self, view: View, bottom: float, length: float) -> None:
        joint, at, half = self.joint, self._at, self.width / 2
        near, far = (
            self.pegs[0][-1],
            max((peg for row in self.pegs for peg in row), key=lambda peg: (peg[1], -peg[0])),
        )
        near_at, far_at = at(near[0], -near[1]), at(far[0], -far[1])

        def below(first: Point, second: Point, words: Words, lane: int = 1) -> None:
            view.dimension(
                (first[0], bottom), (second[0], bottom), DOWN, words, lane, (first, second)
            )

        below(
            (-self.edge, near_at[1]), (0.0, bottom), joint.words("edge", self.edge, "edge-distance")
        )
        behind = joint.words("far edge", self.depth - self.far, "far-edge-distance")
        below((-self.depth, bottom), far_at, behind)
        if self.far > self.edge:
            pitch = (self.far - self.edge) / max(1, len(self.pegs) - 1)
            words = (
                joint.words("pitch", pitch, "spacing")
                if self.pegs[1:]
                else joint.words("offset", pitch)
            )
            below((-self.edge - pitch, far_at[1]), (-self.edge, near_at[1]), words)
        end = joint.words("end", joint.size("pegs.end_distance"), "end-distance")
        tip = at(far[0], -self.reach)
        aside = -half - far[0]
        first_end, second_end = (moved(point, self.across, aside) for point in (far_at, tip))
        view.dimension(first_end, second_end, (-self.cos, -self.sin), end, 0.7, (far_at, tip))

        def outside(first: tuple[float, float], second: tuple[float, float], words: Words) -> None:
            a, b = (self._on_timber(length, p[0]) for p in (first, second))
            view.dimension(
                a, b, self.along, words, 1, (at(first[0], -first[1]), at(second[0], -second[1]))
            )

        first, *others = self.pegs[0]
        outside((half, 0), first, joint.words("side", self.side, "side-distance"))
        if others:
            outside(first, others[0], joint.words("spacing", first[0] - others[0][0], "spacing"))

    def _forces(self, view: View, length: float, face: float) -> None:
        start = face / self.sin + self.upper * self.cos / self.sin

        def on_timber(part: float, across: float) -> Point:
            return self._on_timber(start + (length - start) * part, across)

        axial = list(self.joint.forces("load.tension", "tension", "compression"))
        for sign, words in axial:
            way = (sign * self.along[0], sign * self.along[1])
            view.arrow(on_timber(0.68, sign * self.upper * 0.55 * (len(axial) > 1)), way, words)
        for _, words in self.joint.forces("load.shear", "shear"):
            view.arrow(on_timber(0.2, -0.3 * self.upper), self.across, words, heads=2)
        for _, words in self.joint.forces("load.moment", "moment"):
            view.note(on_timber(0.5, -self.upper), DOWN, words)

    def _section(self) -> View:
        joint, view = self.joint, View("SECTION THROUGH THE TENON")
        face, back, tip, half = self.housing, -self.depth, -self.reach, self.breadth / 2
        cheek = joint.size("mortise.cheek")
        upper, lower = half - cheek, half - cheek - self.thickness
        timber = joint.optional("tenon.timber_width")
        seat = joint.optional("mortise.housing_width") if self.housing else 0.0
        wide = (timber or seat or self.breadth) / 2
        middle = max(wide - half, min(half - wide, (upper + lower) / 2)) if wide < half else 0.0
        end = face + 0.55 * self.depth
        view.box("end-grain", back, -half, face, half)
        low, high = min(middle - wide, lower), max(middle + wide, upper)
        view.line(
            "timber",
            (end, high),
            (0, high),
            (0, upper),
            (tip, upper),
            (tip, lower),
            (0, lower),
            (0, low),
            (end, low),
        )
        view.broken_off((end, low), (end, high))
        view.grain(((0, low), (0, high)), ((end, low), (end, high)))
        for edge in sorted({edge for row in self.pegs for _, edge in row}):
            out = half + 0.05 * self.breadth
            view.box("peg", -edge - self.diameter / 2, -out, -edge + self.diameter / 2, out)
        left, base = min(back, tip), min(-half, low) - 0.05 * self.breadth
        view.dimension(
            (back, base),
            (0, base),
            DOWN,
            joint.words("depth", self.depth),
            1,
            ((back, -half), (0, low)),
        )
        view.dimension(
            (left, lower),
            (left, upper),
            LEFT,
            joint.words("tenon", self.thickness),
            1,
            ((tip, lower), (tip, upper)),
        )
        view.dimension(
            (left, upper),
            (left, half),
            LEFT,
            joint.words("cheek", cheek),
            1,
            ((tip, upper), (back, half)),
        )
        if self.housing:
            view.dimension(
                (0, base),
                (face, base),
                DOWN,
                joint.words("housing", face),
                1,
                ((0, low), (face, -half)),
            )
        if seat:
            view.dimension(
                (end, middle - seat / 2), (end, middle + seat / 2), RIGHT, joint.words("seat", seat)
            )
        if self.pegs:
            ends = [(-self.edge + side * self.diameter / 2, half * 1.1) for side in (-1, 1)]
            view.dimension(ends[0], ends[1], UP, joint.words("peg", self.diameter), 0.7)
        return view
