"""A mortise and tenon as it is cut: housed or not, square or at a skew, with or without pegs."""

import math

from treenail.reports.drawings.canvas import Point
from treenail.reports.drawings.subject import Subject
from treenail.reports.drawings.tenon_outline import TenonOutline
from treenail.reports.drawings.views import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Turn,
    View,
    Words,
    between,
    heading,
    moved,
)

_TURNS: dict[object, Turn] = {
    "up": lambda point: (point[1], -point[0]),
    "down": lambda point: (-point[1], point[0]),
}


class MortiseAndTenon(TenonOutline):
    """The drawing of a mortise and tenon."""

    def __init__(self, joint: Subject) -> None:
        super().__init__(joint)
        self.along, self.across = (self.sin, -self.cos), (self.cos, self.sin)
        self.thickness, self.breadth = joint.size("tenon.thickness"), joint.size("mortise.width")
        self.diameter = joint.size("pegs.diameter") if self.pegs else 0.0

    def _on_timber(self, along: float, across: float) -> Point:
        return moved(moved((0.0, 0.0), self.along, along), self.across, across)

    def captions(self) -> list[str]:
        joint, optional = self.joint, self.joint.optional
        timber = joint.wood("tenon", optional("tenon.timber_width"), optional("tenon.timber_depth"))
        pegs = f"{sum(map(len, self.pegs))} of {joint.wood('pegs')}" if self.pegs else "none"
        if self.pegs and self.angle != 90 and (clear := joint.worked("l_lead", 0.0)):
            pegs += f", the nearest {joint.length(clear)} from the tenon’s leading edge"
        unknown = [
            words
            for words, lacking in (
                (
                    "the tenoned timber’s size",
                    not (optional("tenon.timber_width") and optional("tenon.timber_depth")),
                ),
                ("the housing", self.housed and not self.housing),
                ("the tenon’s length", not (self.pegs or joint.worked("l_tenon", 0.0))),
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
        joint, at, half = self.joint, self.at, self.width / 2
        view = View("ELEVATION", _TURNS.get(joint.value("tenon.pointing"), lambda point: point))
        face, back, tip, lower = self.housing, -self.depth, -self.reach, -self.upper - self.notch
        margin = 0.22 * max(self.width, self.depth)
        top = max(y for _, y in (*self.tenon, *self.shoulder)) + margin
        bottom = at(lower, face)[1] - margin
        nearest, to_end = self.nearest, joint.optional("mortise.end_distance")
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
        outline = [outer(self.upper), *self.shoulder, *underside, outer(lower)]
        view.line("timber", *outline)
        view.broken_off(outer(lower), outer(self.upper))
        view.grain(
            (at(-self.upper, step), at(self.upper, step)), (outer(-self.upper), outer(self.upper))
        )
        root, corner, leading, trailing, heel = self.tenon
        left = half - self.cut - self.nose * self.cos
        if leading[0] >= back:
            view.line("hidden", *self.tenon)
        else:
            view.line("hidden", root, corner, at(left, back), at(-half, back), heel)
            view.line("timber", at(left, back), leading, trailing, at(-half, back), closed=True)
        if nose := self.nose or (0.0 if joint.has_outline else joint.optional("tenon.nose_length")):
            bearing = (root, corner) if self.nose else (root, at(half, -nose))
            if self.angle != 90:
                view.line("bearing", *bearing)
                view.note(between(*bearing, 0.5), UP, joint.words("nose", nose))
        if not self.pegs and joint.worked("l_tenon", 0.0):
            length_of_tenon = joint.words("length", -leading[0])
            span = (leading[0], bottom), (0.0, bottom)
            view.dimension(*span, DOWN, length_of_tenon, 1, (trailing, heel))
        joint.show_connector(view, at(0.7 * half, back), self._on_timber(0.7 * length, 0.7 * half))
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
        for center in self.centers:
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

    @property
    def _leading(self) -> tuple[float, float]:
        """The peg that is nearest the nose, as `at` takes it."""
        across, edge = max(
            (peg for row in self.pegs for peg in row), key=lambda p: self.at(p[0], -p[1])[1]
        )
        return across, -edge

    def _peg_distances(self, view: View, bottom: float, length: float) -> None:
        joint, at, half = self.joint, self.at, self.width / 2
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
        given = joint.size("pegs.end_distance")
        end = joint.words("end", given, "end-distance")
        if (short := joint.worked("l_grain", given)) < given:
            view.note(at(*self._leading), UP, joint.words("end at the nose", short, "end-distance"))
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
        outside((half, 0), first, joint.words("side", half - first[0], "side-distance"))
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
        for _, words in self.joint.forces("load.side_shear", "side shear"):
            view.note(on_timber(0.5, self.upper), UP, words)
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
