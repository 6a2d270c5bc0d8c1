"""One bolt in single or double shear. Only the thicknesses and the bolt are to scale."""

from treenail.reports.drawings.dimensions import Words
from treenail.reports.drawings.forces import Stance
from treenail.reports.drawings.geometry import DOWN, RIGHT, UP, heading, moved
from treenail.reports.drawings.subject import Listing, Subject
from treenail.reports.drawings.views import View


class Bolt:
    """The drawing of a bolted joint."""

    stance = Stance(UP, face=None)

    def __init__(self, joint: Subject) -> None:
        self.joint, self.diameter = joint, joint.size("bolt.diameter")
        self.main, self.side = joint.size("main.thickness"), joint.size("side.thickness")
        self.double = joint.value("shear") == "double"
        self.length = 0.6 * (self.main + 2 * self.side) + 2 * self.diameter

    def listing(self) -> Listing:
        main, side = map(self.joint.section, (self.main, self.side))
        return self.joint.listed(side, main, 1, self.diameter)

    def captions(self) -> list[str]:
        sides = "Side members" if self.double else "Side member"
        return [
            f"Main member: {self.joint.wood('main')}. {sides}: {self.joint.wood('side')}. "
            f"One steel bolt in {'double' if self.double else 'single'} shear.",
            "The widths and ends of the members are only sketched.",
        ]

    def views(self) -> tuple[View, View]:
        return self._section(), self._face()

    def _section(self) -> View:
        joint, view, length, bolt = self.joint, View("SECTION"), self.length, self.diameter
        members = [(-self.side, 0.0, -1), (0.0, self.main, 1)]
        members += [(self.main, self.main + self.side, -1)] * self.double
        for left, right, way in members:
            near, far = -0.5 * way * length, way * length
            view.line("timber", (left, far), (left, near), (right, near), (right, far))
            view.broken_off((left, far), (right, far))
        first, last = members[0][0], members[-1][1]
        view.box("peg", first - 0.7 * bolt, -bolt / 2, last + 1.2 * bolt, bolt / 2)
        for start in (first - 0.7 * bolt, last):
            view.box("peg", start, -0.85 * bolt, start + 0.7 * bolt, 0.85 * bolt)
        view.dimension(
            (first, -length),
            (0, -length),
            DOWN,
            joint.words("side", self.side, key="side.thickness"),
        )
        view.dimension(
            (0, length),
            (self.main, length),
            UP,
            joint.words("main", self.main, key="main.thickness"),
        )
        end = last + 1.2 * bolt
        view.dimension(
            (end, -bolt / 2), (end, bolt / 2), RIGHT, joint.words("bolt", bolt, key="bolt.diameter")
        )
        return view

    def _face(self) -> View:
        view, length = View("GRAIN AGAINST THE LOAD"), self.length
        for part, way in (("main", 1), ("side", -1)):
            angle = self.joint.optional(f"{part}.angle")
            along, across = heading(90 * way - angle), heading(90 * way - angle + 90)
            near, far = (
                tuple(
                    moved(moved((0.0, 0.0), along, reach), across, side * length * 0.3)
                    for side in (-1, 1)
                )
                for reach in (-0.4 * length, length)
            )
            view.line("timber", far[0], near[0], near[1], far[1])
            view.broken_off(far[0], far[1])
            view.grain((near[0], near[1]), (far[0], far[1]))
            view.note(moved((0.0, 0.0), along, length), along, Words(f"{part} at {angle:.4g}°"))
        view.circle("peg", (0, 0), self.diameter)
        view.line("bearing", (0, self.diameter), (0, 0.6 * length))
        view.note((0, 0.5 * length), RIGHT, Words("line of the load"))
        return view
