"""A joist, purlin or beam in its housing. x is zero at the end of the beam."""

from treenail.reports.drawings.forces import Stance
from treenail.reports.drawings.geometry import DOWN, LEFT, RIGHT, UP
from treenail.reports.drawings.subject import Listing, Subject
from treenail.reports.drawings.views import View


class HousedBeam:
    """The drawing of a beam in its housing."""

    stance = Stance(lifts=True)

    def __init__(self, joint: Subject) -> None:
        self.joint = joint
        self.width, self.depth = joint.size("beam.width"), joint.size("beam.depth")
        self.seat, self.notch = joint.size("seat.length"), joint.optional("beam.notch")
        self.support = joint.optional("support.width") or max(self.depth, 3 * self.seat)
        self.twist = joint.fact("twist")
        """In a frame, the angle from the beam's depth to the grain of its support."""
        self.end = self.seat + 0.9 * self.depth

    def listing(self) -> Listing:
        support = self.joint.section(self.joint.optional("support.width"))
        return self.joint.listed(self.joint.section(self.width, self.depth), support)

    def captions(self) -> list[str]:
        joint, twist = self.joint, 90 if self.twist is None else self.twist
        return [
            f"Beam: {joint.wood('beam', self.width, self.depth)}. "
            f"Support: {joint.wood('support')}.",
            "The top of the support is only sketched."
            if joint.optional("support.ledge") and joint.optional("support.width")
            else "The size of the support is only sketched.",
            *(
                [f"The support slopes {90 - twist:.4g}° across the beam."]
                if 45 <= twist < 90
                else []
            ),
        ]

    def views(self) -> tuple[View, View]:
        return self._elevation(), self._plan()

    def _elevation(self) -> View:
        joint, view = self.joint, View("ELEVATION")
        depth, seat, end, notch = self.depth, self.seat, self.end, self.notch
        top = depth * (1.3 if joint.value("seat.covered") is True else 1)
        thrust = joint.optional("seat.depth")
        if top == depth and thrust:
            top = min(depth, notch + thrust)
        if cover := joint.optional("support.cover"):
            top = depth + cover
        ledge, back = joint.optional("support.ledge"), seat - self.support
        bottom, step = notch - ledge if ledge else -0.35 * depth, seat + 0.03 * depth
        if self.twist is not None and self.twist < 45:
            self._post(view, bottom, 1.3 * depth)
        else:
            view.box("end-grain", back, bottom, seat, top)
        underside = [(step, notch), (step, 0.0)] if notch else []
        view.line("timber", (end, depth), (0, depth), (0, notch), *underside, (end, 0))
        view.broken_off((end, 0), (end, depth))
        view.grain(((0, notch), (0, depth)), ((end, notch), (end, depth)))
        view.line("bearing", (0, notch), (seat, notch))
        view.reference((end - 0.15 * depth, depth), UP)
        view.reference((seat, bottom / 2), RIGHT)
        view.dimension(
            (0, notch), (seat, bottom), DOWN, joint.words("seat", seat, key="seat.length")
        )
        if joint.optional("support.width"):
            view.dimension(
                (back, bottom),
                (seat, bottom),
                DOWN,
                joint.words("support", self.support, key="support.width"),
            )
        view.dimension((end, 0), (end, depth), RIGHT, joint.words("beam", depth, key="beam.depth"))
        view.dimension(
            (end, 0),
            (step, notch),
            RIGHT,
            joint.words("notch", notch, "notch-depth", key="beam.notch"),
        )
        view.dimension((step, notch), (end, depth), RIGHT, joint.words("left", depth - notch))
        if ledge:
            view.dimension(
                (back, bottom), (0, notch), LEFT, joint.words("ledge", ledge, key="support.ledge")
            )
        if cover:
            view.dimension(
                (0, depth), (back, top), LEFT, joint.words("cover", cover, key="support.cover")
            )
        if thrust:
            view.line("bearing", (0, notch), (0, notch + thrust))
            view.dimension(
                (0, notch), (0, notch + thrust), LEFT, joint.words("back", thrust, key="seat.depth")
            )
        joint.show_connector(view, (back / 2, notch), (seat + 0.4 * depth, depth))
        return view

    def _post(self, view: View, bottom: float, top: float) -> None:
        back, face = self.seat - self.support, self.seat
        view.grain(((back, top), (face, top)), ((back, bottom), (face, bottom)))
        view.line("outline", (back, bottom), (back, top))
        view.line("outline", (face, bottom), (face, self.notch))
        view.line("outline", (face, self.depth), (face, top))
        for y in (bottom, top):
            view.broken_off((back, y), (face, y))

    def _plan(self) -> View:
        joint, view, seat = self.joint, View("PLAN"), self.seat
        half, bears = self.width / 2, min(self.width, joint.size("seat.width")) / 2
        back, reach, end = seat - self.support, half + 0.3 * self.width, seat + 0.5 * self.depth
        view.line("outline", (back, -reach), (back, reach))
        for side in (-1, 1):
            view.line("outline", (seat, side * bears), (seat, side * reach))
            view.broken_off((back, side * reach), (seat, side * reach))
        view.grain(((back, reach), (seat, reach)), ((back, -reach), (seat, -reach)))
        edge = [(end, half), (seat, half), (seat, bears), (0.0, bears)]
        view.line("timber", *edge, *((x, -y) for x, y in reversed(edge)))
        view.broken_off((end, -half), (end, half))
        view.grain(((0, -bears), (0, bears)), ((end, -bears), (end, bears)))
        view.line("hidden", (seat, -bears), (seat, bears))
        view.dimension(
            (0, -bears), (0, bears), LEFT, joint.words("housing", 2 * bears, key="seat.width")
        )
        view.dimension((0, bears), (end, half), RIGHT, joint.words("", half - bears))
        view.dimension(
            (end, -half), (end, half), RIGHT, joint.words("beam", self.width, key="beam.width")
        )
        return view
