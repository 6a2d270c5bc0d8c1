"""One end of a pegged spline. x is zero at the end of the beam, which lies to the right."""

from treenail.reports.drawings.forces import Stance
from treenail.reports.drawings.geometry import DOWN, LEFT, RIGHT, UP
from treenail.reports.drawings.subject import Listing, Subject, UndrawableError
from treenail.reports.drawings.views import View


class PeggedSpline:
    """The drawing of a pegged spline."""

    stance = Stance()

    def __init__(self, joint: Subject) -> None:
        self.joint, size = joint, joint.size
        self.thickness, self.width = size("spline.thickness"), size("spline.width")
        self.breadth, self.depth = size("beam.width"), size("beam.depth")
        self.diameter, self.spacing = size("pegs.diameter"), joint.optional("pegs.spacing")
        first = size("pegs.end_distance")
        self.pegs = [first + at * self.spacing for at in range(joint.count("pegs.count"))]
        if not self.pegs:
            raise UndrawableError
        self.tip = self.pegs[-1] + size("pegs.spline_end_distance")

    def listing(self) -> Listing:
        beam = self.joint.section(self.breadth, self.depth)
        return self.joint.listed(beam, "spline", len(self.pegs), self.diameter)

    def captions(self) -> list[str]:
        joint = self.joint
        return [
            f"Spline: {joint.wood('spline', self.thickness, self.width)}. "
            f"Beam: {joint.wood('beam', self.breadth, self.depth)}. "
            f"Pegs: {len(self.pegs)} of {joint.wood('pegs')}.",
            "The spline is drawn at the middle of the beam’s depth.",
        ]

    def views(self) -> tuple[View, View]:
        return self._elevation(), self._section()

    def _elevation(self) -> View:
        joint, view, pegs, tip = self.joint, View("ELEVATION"), self.pegs, self.tip
        half, side = self.depth / 2, self.width / 2
        start, end = -0.35 * tip, 1.1 * tip
        if post := joint.optional("post.depth"):
            housed = joint.value("post.housed") is True
            face, reach = joint.optional("post.housing_depth") if housed else 0.0, 1.3 * half
            start = min(start, -1.1 * post)
            for x in (-post, face):
                view.line("outline", (x, -reach), (x, reach))
            for y in (-reach, reach):
                view.broken_off((-post, y), (face, y))
            view.dimension(
                (-post, reach), (0, reach), UP, joint.words("post", post, key="post.depth")
            )
            view.dimension(
                (0, reach),
                (face, reach),
                UP,
                joint.words("housing", face, key="post.housing_depth"),
            )
        view.line("timber", (end, half), (0, half), (0, -half), (end, -half))
        view.broken_off((end, -half), (end, half))
        view.grain(((0, -half), (0, half)), ((end, -half), (end, half)))
        view.line("timber", (start, side), (0, side), (0, -side), (start, -side))
        view.broken_off((start, -side), (start, side))
        view.line("hidden", (0, side), (tip, side), (tip, -side), (0, -side))
        joint.show_connector(view, (0.8 * start, 0.85 * half), (0.6 * tip, 0.85 * half))
        for x in pegs:
            view.circle("peg", (x, 0), self.diameter)
        distances = [
            (0.0, pegs[0], "end", "end-distance"),
            *[(pegs[0], pegs[0] + self.spacing, "spacing", "spacing")] * (len(pegs) > 1),
            (pegs[-1], tip, "spline’s end", "spline-end-distance"),
        ]
        for a, b, name, check in distances:
            view.dimension(
                (a, 0),
                (b, 0),
                DOWN,
                joint.words(name, b - a, check, key=f"pegs.{check.replace('-', '_')}"),
            )
        view.reference((tip, half), UP)
        view.reference((0, (half + side) / 2), LEFT)
        view.each_from((0, -half), [(x, 0) for x in pegs], DOWN, joint.naming("to peg"))
        view.dimension((0, half), (tip, side), UP, joint.words("slot", tip))
        view.dimension(
            (pegs[-1], 0), (tip, side), RIGHT, joint.words("side", side, "side-distance")
        )
        view.dimension((pegs[-1], 0), (end, half), RIGHT, joint.words("to peg", half))
        view.note((pegs[0], 0), UP, joint.fasteners(len(pegs), "peg", self.diameter))
        return view

    def _section(self) -> View:
        joint, view = self.joint, View("SECTION THROUGH A PEG")
        half, high, side = self.breadth / 2, self.depth / 2, self.width / 2
        left = joint.cheek("beam.cheek", half - self.thickness / 2) - half
        right, out = left + self.thickness, 1.1 * half
        view.box("end-grain", -half, -high, half, high)
        view.box("timber", left, -side, right, side)
        view.box("peg", -out, -self.diameter / 2, out, self.diameter / 2)
        view.reference((-half, 0.8 * high), LEFT)
        view.dimension(
            (-half, high), (left, side), UP, joint.words("cheek", left + half, key="beam.cheek")
        )
        view.dimension(
            (left, side),
            (right, side),
            UP,
            joint.words("spline", self.thickness, key="spline.thickness"),
        )
        view.dimension(
            (-half, -high), (half, -high), DOWN, joint.words("beam", self.breadth, key="beam.width")
        )
        view.dimension(
            (right, -side),
            (right, side),
            RIGHT,
            joint.words("spline", self.width, key="spline.width"),
        )
        view.dimension((right, side), (half, high), RIGHT, joint.words("", high - side))
        view.dimension(
            (half, -high), (half, high), RIGHT, joint.words("beam", self.depth, key="beam.depth")
        )
        return view
