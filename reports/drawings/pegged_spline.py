"""One end of a pegged spline. x is zero at the end of the beam, which lies to the right."""

from treenail.reports.drawings.subject import Subject, UndrawableError
from treenail.reports.drawings.views import DOWN, LEFT, RIGHT, UP, View


class PeggedSpline:
    """The drawing of a pegged spline."""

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

    def captions(self) -> list[str]:
        joint = self.joint
        return [
            f"Spline: {joint.wood('spline', self.thickness, self.width)}. "
            f"Beam: {joint.wood('beam', self.breadth, self.depth)}. "
            f"Pegs: {len(self.pegs)} of {joint.wood('pegs')}.",
            "The spline is drawn at the middle of the beam’s depth.",
        ]

    def views(self) -> list[View]:
        return [self._elevation(), self._section()]

    def _elevation(self) -> View:
        joint, view, pegs, tip = self.joint, View("ELEVATION"), self.pegs, self.tip
        half, side = self.depth / 2, self.width / 2
        start, end = -0.35 * tip, tip + 0.2 * tip
        if post := joint.optional("post.depth"):
            housed = joint.value("post.housed") is True
            face, reach = joint.optional("post.housing_depth") if housed else 0.0, 1.3 * half
            start = min(start, -1.15 * post)
            for x in (-post, face):
                view.line("outline", (x, -reach), (x, reach))
            for y in (-reach, reach):
                view.broken_off((-post, y), (face, y))
            view.dimension((-post, reach), (0, reach), UP, joint.words("post", post))
            if face:
                view.dimension((0, reach), (face, reach), UP, joint.words("housing", face))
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
                (a, -half), (b, -half), DOWN, joint.words(name, b - a, check), 1, ((a, 0), (b, 0))
            )
        view.dimension(
            (end, 0),
            (end, side),
            RIGHT,
            joint.words("side", side, "side-distance"),
            1,
            ((pegs[-1], 0), (tip, side)),
        )
        for sign, words in joint.forces("load.tension", "tension", "compression"):
            view.arrow((start / 2, sign * side * 0.4), LEFT if sign > 0 else RIGHT, words)
        for key in ("shear", "side_shear", "moment"):
            for _, words in joint.forces(f"load.{key}", key.replace("_", " ")):
                view.note((0, half), UP, words)
        return view

    def _section(self) -> View:
        joint, view = self.joint, View("SECTION THROUGH A PEG")
        half, high, side, radius = (
            self.breadth / 2,
            self.depth / 2,
            self.width / 2,
            self.diameter / 2,
        )
        left = joint.size("beam.cheek") - half
        right, out = left + self.thickness, 1.1 * half
        view.box("end-grain", -half, -high, half, high)
        view.box("timber", left, -side, right, side)
        view.box("peg", -out, -radius, out, radius)
        view.dimension(
            (-half, high),
            (left, high),
            UP,
            joint.words("cheek", left + half),
            1,
            ((-half, high), (left, side)),
        )
        view.dimension(
            (left, -high),
            (right, -high),
            DOWN,
            joint.words("spline", self.thickness),
            1,
            ((left, -side), (right, -side)),
        )
        view.dimension(
            (out, -side),
            (out, side),
            RIGHT,
            joint.words("width", self.width),
            1,
            ((right, -side), (right, side)),
        )
        view.dimension((-out, -radius), (-out, radius), LEFT, joint.words("peg", self.diameter))
        return view
