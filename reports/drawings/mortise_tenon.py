"""A mortise and tenon as it is cut: housed or not, square or at a skew, with or without pegs."""

import math

from treenail.reports.drawings.dimensions import Words
from treenail.reports.drawings.forces import Stance
from treenail.reports.drawings.geometry import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Point,
    dot,
    heading,
    moved,
    normal,
)
from treenail.reports.drawings.subject import Listing, Subject
from treenail.reports.drawings.tenon_outline import TenonOutline
from treenail.reports.drawings.views import Turn, View

_UPWARD: dict[object, Point] = {"up": LEFT, "down": RIGHT}
"""For each way in which a tenon can point, the direction in its outline that is up."""


_KEYS = {"timber": "tenon.timber_depth", "tenon": "tenon.width", "notch": "tenon.notch"}


def _upright(upward: Point) -> Turn:
    """The quarter turn that best stands a joint as it is built."""
    up = max((UP, DOWN, LEFT, RIGHT), key=lambda way: dot(way, upward))
    return lambda point: (-dot(point, normal(up)), dot(point, up))


class MortiseAndTenon(TenonOutline):
    """The drawing of a mortise and tenon."""

    def __init__(self, joint: Subject) -> None:
        super().__init__(joint)
        self.along, self.across = (self.sin, -self.cos), (self.cos, self.sin)
        self.thickness, self.breadth = joint.size("tenon.thickness"), joint.size("mortise.width")
        self.diameter = joint.size("pegs.diameter") if self.pegs else 0.0
        self.turn = _upright(joint.upward or _UPWARD.get(joint.value("tenon.pointing"), UP))
        self.stance = Stance(self.turn(self.along), self.turn(UP))
        self.lower = -self.upper - self.notch
        """How far across the underside of the timber lies."""
        self.run = (self.housing - self.lower * self.cos) / self.sin + 0.45 * self.width
        """How much of the tenoned timber is drawn."""
        self.timber_width = joint.optional("tenon.timber_width")
        self.seat = joint.optional("mortise.housing_width") if self.housing else 0.0
        self.has_length = bool(self.pegs or joint.worked("l_tenon", 0.0))

    def _on_timber(self, along: float, across: float) -> Point:
        return moved(moved((0.0, 0.0), self.along, along), self.across, across)

    def listing(self) -> Listing:
        joint = self.joint
        timber = joint.section(self.timber_width, joint.optional("tenon.timber_depth"))
        host = joint.section(self.breadth, self.depth + self.housing)
        return joint.listed(timber or "tenon", host, len(self.centers), self.diameter)

    def captions(self) -> list[str]:
        joint, optional = self.joint, self.joint.optional
        timber = joint.wood("tenon", optional("tenon.timber_width"), optional("tenon.timber_depth"))
        pegs = f"{sum(map(len, self.pegs))} of {joint.wood('pegs')}" if self.pegs else "none"
        if (hole := optional("pegs.hole_diameter")) > self.diameter > 0:
            pegs += f", in holes of {joint.length(hole)}"
        if self.pegs and self.angle != 90 and (clear := joint.worked("l_lead", 0.0)):
            pegs += f", the nearest {joint.taped(clear)} from the tenon’s leading edge"
        end, where = (
            optional("mortise.end_distance"),
            f"At {joint.id} the" if joint.in_frame else "The",
        )
        whence = "nearest peg" if self.pegs else "tenon"
        unknown = [
            words
            for words, lacking in (
                (
                    "the tenoned timber’s size",
                    not (optional("tenon.timber_width") and optional("tenon.timber_depth")),
                ),
                ("the housing", self.housed and not self.housing),
                ("the tenon’s length", not self.has_length),
            )
            if lacking
        ]
        return [
            f"Tenoned timber: {timber}. Mortised timber: "
            f"{joint.wood('mortise', self.breadth, self.depth + self.housing)}.",
            f"Pegs: {pegs}.",
            *(
                [f"{where} mortised timber ends {joint.taped(end)} from the {whence}."]
                if end
                else []
            ),
            *([f"Not given, so only sketched: {'; '.join(unknown)}."] if unknown else []),
        ]

    def views(self) -> tuple[View, View]:
        view = View("ELEVATION", self.turn)
        self._mortised_timber(view)
        self._tenoned_timber(view)
        for center in self.centers:
            view.circle("peg", center, self.diameter)
        if self.pegs:
            self._peg_dimensions(view)
        self._joinery_dimensions(view)
        return view, self._section()

    def _outer(self, across: float) -> Point:
        """A point where the tenoned timber is broken off."""
        return self._on_timber(self.run, across)

    @property
    def _mouth(self) -> tuple[Point, Point]:
        """Where the tenoned timber enters the outer face of the other: its top and underside."""
        return self.shoulder[0], self.at(-self.upper, self.housing)

    def _mortised_timber(self, view: View) -> None:
        joint, face, back = self.joint, self.housing, -self.depth
        margin = 0.16 * max(self.width, self.depth)
        top = max(y for _, y in (*self.tenon, *self.shoulder)) + margin
        bottom = self.at(self.lower, face)[1] - margin
        nearest, to_end = self.nearest, joint.optional("mortise.end_distance")
        if ends := 0 < to_end <= top + margin - nearest[1]:
            top = nearest[1] + to_end
        view.grain(((back, top), (face, top)), ((back, bottom), (face, bottom)))
        view.line("outline", (back, top), (back, bottom))
        view.clearing((back, top), (face, bottom), (min(back, -self.reach), bottom))
        if self._is_sunk or not face:
            view.line("outline", (face, top), (face, bottom))
        else:
            view.line("outline", (face, max(top, self._mouth[0][1])), self._mouth[0])
            view.line("outline", self._mouth[1], (face, bottom))
        view.broken_off((back, bottom), (face, bottom))
        view.reference((face, (top + self._mouth[0][1]) / 2), RIGHT)
        if ends:
            view.line("outline", (back, top), (face, top))
            view.dimension(
                nearest,
                (back, top),
                LEFT,
                joint.words("to end", to_end, key="mortise.end_distance"),
            )
        else:
            view.broken_off((back, top), (face, top))

    @property
    def _is_sunk(self) -> bool:
        """Whether wood hides the housing on both sides, as it is narrower than the face."""
        return 0 < self.seat < self.breadth

    def _tenoned_timber(self, view: View) -> None:
        at, half, back, upper = self.at, self.width / 2, -self.depth, self.upper
        top, under = self._mouth
        step = self.housing + 0.04 * self.width
        underside = [at(-upper, step), at(self.lower, step)] if self.notch else []
        view.line("outline", self._outer(upper), top)
        view.line("hidden" if self._is_sunk else "outline", *self.shoulder, under)
        view.line("outline", under, *underside, self._outer(self.lower))
        view.broken_off(self._outer(self.lower), self._outer(upper))
        view.grain((at(-upper, step), at(upper, step)), (self._outer(-upper), self._outer(upper)))
        view.reference(self._on_timber(self.run - 0.15 * self.width, upper), self.across)
        root, corner, leading, trailing, heel = self.tenon
        if leading[0] >= back:
            view.line("hidden", *self.tenon)
        else:
            left = half - self.cut - self.nose * self.cos
            view.line("hidden", root, corner, at(left, back), at(-half, back), heel)
            view.line("outline", at(left, back), leading, trailing, at(-half, back))
        strap = self._on_timber(self.run - 0.3 * self.width, 0.0)
        self.joint.show_connector(view, at(0.0, 0.6 * back), strap)
        if self.angle != 90:
            acute, apex = min(self.angle, 180 - self.angle), at(self.lower, self.housing)
            radius = 0.14 * max(self.width, self.depth)
            arc = [moved(apex, heading(acute * part / 6 - 90), radius) for part in range(7)]
            view.line("thin", *arc)
            view.note(arc[3], heading(acute / 2 - 90), Words(f"{acute:.4g}°", keys=("angle",)))

    def _joinery_dimensions(self, view: View) -> None:
        joint, at, half, upper = self.joint, self.at, self.width / 2, self.upper
        (mark, under), (root, corner, leading, trailing, heel) = self._mouth, self.tenon
        if self.housing:
            view.dimension(
                self.shoulder[1],
                mark,
                UP,
                joint.words("housing", self.housing, key="mortise.housing_depth mortise.housed"),
            )
        nose = self.nose or (0.0 if joint.has_outline else joint.optional("tenon.nose_length"))
        if nose and self.angle != 90:
            corner = corner if self.nose else at(half, -nose)
            view.line("bearing", root, corner)
            view.dimension(root, corner, UP, joint.words("nose", nose, key="tenon.nose_length"))
        if self.has_length:
            # Where the nose is as long as the tenon, it has taken the upper side.
            is_all_nose = math.isclose(nose, -leading[0]) and self.angle != 90
            side = (heel, trailing, DOWN) if is_all_nose else (root, leading, UP)
            view.dimension(*side, joint.words("tenon’s length", -leading[0], key="tenon.length"))
        if self.angle != 90:
            for name, start, end in (
                ("", mark, root),
                ("to the tip", leading, mark),
                ("tenon’s end", leading, trailing),
                ("mortise", root, heel),
                ("on the face", mark, under),
            ):
                view.dimension(start, end, LEFT, joint.words(name, abs(start[1] - end[1])))
        ends = [self._outer(upper), self._outer(self.lower)]
        sizes = [("timber", upper, self.lower)] if joint.optional("tenon.timber_depth") else []
        sizes += [("shoulder", upper, half), ("tenon", half, -half), ("notch", -upper, self.lower)]
        for name, above, below in sizes:
            words = joint.words(
                name,
                above - below,
                "notch-depth" if name == "notch" else "",
                key=_KEYS.get(name, ""),
            )
            a, b = (at(w, 0) if abs(w) == half < upper else self._outer(w) for w in (above, below))
            view.dimension(a, b, self.along, words, ends)

    def _peg_dimensions(self, view: View) -> None:
        joint, at, half, centers = self.joint, self.at, self.width / 2, self.centers
        every = [peg for row in self.pegs for peg in row]
        near, far = self.pegs[0][-1], max(every, key=lambda peg: (peg[1], -peg[0]))
        near_at, far_at, heel = at(near[0], -near[1]), at(far[0], -far[1]), self.tenon[-1]
        view.dimension(
            (-self.edge, near_at[1]),
            heel,
            DOWN,
            joint.words("edge", self.edge, "edge-distance", key="pegs.edge_distance"),
        )
        behind = joint.words(
            "far edge", self.depth - self.far, "far-edge-distance", key="pegs.far_edge_distance"
        )
        view.dimension((-self.depth, far_at[1]), far_at, DOWN, behind)
        if self.pegs[1:]:
            pitch = (self.far - self.edge) / (len(self.pegs) - 1)
            ends = (-self.edge - pitch, far_at[1]), (-self.edge, near_at[1])
            view.dimension(
                *ends,
                DOWN,
                joint.words("pitch", pitch, "spacing", key="pegs.rows pegs.far_edge_distance"),
            )
        view.each_from(self._mouth[1], centers, DOWN, joint.naming("to peg"))
        view.each_from(self._mouth[0], centers, LEFT, joint.naming("to peg"))

        given = joint.size("pegs.end_distance")
        end, tip = (
            joint.words("end", given, "end-distance", key="pegs.end_distance"),
            at(far[0], -self.reach),
        )
        if self.angle == 90:
            view.dimension(far_at, tip, UP, end)
        else:
            view.dimension(far_at, tip, (-self.cos, -self.sin), end, [heel])
        if (short := joint.worked("l_grain", given)) < given:
            view.note(self.nearest, UP, joint.words("end, at the nose", short, "end-distance"))
        ends_of_timber = [self._outer(self.upper), self._outer(self.lower)]
        first, *others = (at(across, -edge) for across, edge in self.pegs[0])
        side = joint.words(
            "side", half - self.pegs[0][0][0], "side-distance", key="pegs.side_distance"
        )
        view.dimension(at(half, 0), first, self.along, side, ends_of_timber)
        if others:
            spacing = joint.words(
                "spacing", joint.optional("pegs.spacing"), "spacing", key="pegs.spacing"
            )
            view.dimension(first, others[0], self.along, spacing, ends_of_timber)
        view.note(centers[-1], DOWN, joint.fasteners(len(centers), "peg", self.diameter))

    def _section(self) -> View:
        joint, view, timber = self.joint, View("SECTION ACROSS THE MORTISE"), self.timber_width
        face, back, tip, half = self.housing, -self.depth, -self.reach, self.breadth / 2
        cheek = joint.cheek("mortise.cheek", (self.breadth - self.thickness) / 2)
        upper, lower = half - cheek, half - cheek - self.thickness
        wide = (timber or self.seat or self.breadth) / 2
        play = 0.0 if joint.in_frame else max(half - wide, 0.0)
        middle = max(-play, min(play, (upper + lower) / 2))
        low, high = min(middle - wide, lower), max(middle + wide, upper)
        housed = self.seat / 2 or wide
        below, above = min(middle - housed, lower), max(middle + housed, upper)
        end = face + 0.2 * self.depth
        view.box("end-grain", back, -half, face, half)
        top = [(end, high), (face, high), (face, above), (0.0, above), (0.0, upper), (tip, upper)]
        under = [(tip, lower), (0.0, lower), (0.0, below), (face, below), (face, low), (end, low)]
        view.line("timber", *top, *under)
        view.broken_off((end, low), (end, high))
        view.grain(((0, low), (0, high)), ((end, low), (end, high)))
        for edge in sorted({edge for row in self.pegs for _, edge in row}):
            out = half + 0.04 * self.breadth
            view.box("peg", -edge - self.diameter / 2, -out, -edge + self.diameter / 2, out)
        view.reference((back + 0.08 * self.depth, half), UP)
        view.dimension(
            (back, -half),
            (face, -half),
            DOWN,
            joint.words("timber", face - back, key="mortise.depth"),
        )
        view.dimension(
            (tip, lower),
            (tip, upper),
            LEFT,
            joint.words("tenon", self.thickness, key="tenon.thickness"),
        )
        view.dimension(
            (tip, upper), (back, half), LEFT, joint.words("cheek", cheek, key="mortise.cheek")
        )
        view.dimension(
            (back, -half),
            (back, half),
            LEFT,
            joint.words("timber", self.breadth, key="mortise.width"),
        )
        if timber:
            view.dimension((0, upper), (end, high), RIGHT, joint.words("offset", high - upper))
            view.dimension(
                (end, low),
                (end, high),
                RIGHT,
                joint.words("timber", high - low, key="tenon.timber_width"),
            )
        if self.seat:
            view.dimension(
                (0, below),
                (0, above),
                RIGHT,
                joint.words("housing", above - below, key="mortise.housing_width"),
            )
            view.dimension((0, above), (face, half), RIGHT, joint.words("", abs(half - above)))
        return view
