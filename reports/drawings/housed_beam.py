"""A joist, purlin or beam in its housing. x is zero at the end of the beam."""

from treenail.reports.drawings.subject import Subject
from treenail.reports.drawings.views import DOWN, LEFT, RIGHT, UP, View


class HousedBeam:
    """The drawing of a beam in its housing."""

    def __init__(self, joint: Subject) -> None:
        self.joint = joint
        self.width, self.depth = joint.size("beam.width"), joint.size("beam.depth")
        self.seat, self.notch = joint.size("seat.length"), joint.optional("beam.notch")
        self.support = joint.optional("support.width") or max(self.depth, 3 * self.seat)
        self.end = self.seat + 1.5 * self.depth

    def captions(self) -> list[str]:
        joint = self.joint
        return [
            f"Beam: {joint.wood('beam', self.width, self.depth)}. "
            f"Support: {joint.wood('support')}.",
            "The top of the support is only sketched."
            if joint.optional("support.ledge") and joint.optional("support.width")
            else "The size of the support is only sketched.",
        ]

    def views(self) -> list[View]:
        return [self._elevation(), self._plan()]

    def _elevation(self) -> View:
        joint, view, depth, seat, end = (
            self.joint,
            View("ELEVATION"),
            self.depth,
            self.seat,
            self.end,
        )
        top = depth * (1.3 if joint.value("seat.covered") is True else 1)
        if cover := joint.optional("support.cover"):
            top = depth + cover
        ledge = joint.optional("support.ledge")
        bottom, step = self.notch - ledge if ledge else -0.35 * depth, seat + 0.03 * depth
        view.box("end-grain", seat - self.support, bottom, seat, top)
        underside = [(step, self.notch), (step, 0.0)] if self.notch else []
        view.line("timber", (end, depth), (0, depth), (0, self.notch), *underside, (end, 0))
        view.broken_off((end, 0), (end, depth))
        view.grain(((0, self.notch), (0, depth)), ((end, self.notch), (end, depth)))
        view.line("bearing", (0, self.notch), (seat, self.notch))
        view.dimension(
            (0, bottom),
            (seat, bottom),
            DOWN,
            joint.words("seat", seat),
            1,
            ((0, self.notch), (seat, bottom)),
        )
        if self.notch:
            notch = joint.words("notch", self.notch, "notch-depth")
            view.dimension(
                (end, 0), (end, self.notch), RIGHT, notch, 1, ((end, 0), (step, self.notch))
            )
            view.dimension(
                (end, self.notch), (end, depth), RIGHT, joint.words("left", depth - self.notch)
            )
        else:
            view.dimension((end, 0), (end, depth), RIGHT, joint.words("depth", depth))
        back = seat - self.support
        if ledge:
            ends = (back, bottom), (back, self.notch)
            view.dimension(*ends, LEFT, joint.words("ledge", ledge), 1, (ends[0], (0, self.notch)))
        if thrust := joint.optional("seat.depth"):
            ends = (back, self.notch), (back, self.notch + thrust)
            sources = (0, self.notch), (0, self.notch + thrust)
            view.line("bearing", *sources)
            view.dimension(*ends, LEFT, joint.words("back", thrust), 1, sources)
        if joint.optional("support.width"):
            view.dimension(
                (seat - self.support, top), (seat, top), UP, joint.words("support", self.support)
            )
        joint.show_connector(view, (back / 2, self.notch), (seat + 0.6 * depth, depth))
        for sign, words in joint.forces("load.shear", "shear", "uplift"):
            view.arrow(
                (seat + depth * (0.4 - 0.15 * sign), depth * (0.55 + 0.2 * sign)),
                DOWN if sign > 0 else UP,
                words,
            )
        for sign, words in joint.forces("load.tension", "tension", "compression"):
            view.arrow(
                (end - 0.35 * depth, depth * (0.5 + 0.25 * sign)),
                RIGHT if sign > 0 else LEFT,
                words,
            )
        for key in ("side_shear", "moment"):
            for _, words in joint.forces(f"load.{key}", key.replace("_", " ")):
                view.note((end / 2, 0), DOWN, words)
        return view

    def _plan(self) -> View:
        joint, view, seat = self.joint, View("PLAN"), self.seat
        half, bears = self.width / 2, min(self.width, joint.size("seat.width")) / 2
        back, reach, end = seat - self.support, half + 0.4 * self.width, seat + 0.7 * self.depth
        for x in (back, seat):
            view.line("outline", (x, -reach), (x, reach))
        for y in (-reach, reach):
            view.broken_off((back, y), (seat, y))
        view.grain(((back, reach), (seat, reach)), ((back, -reach), (seat, -reach)))
        side = [(end, half), (seat, half), (seat, bears), (0.0, bears)]
        view.line("timber", *side, *((x, -y) for x, y in reversed(side)))
        view.broken_off((end, -half), (end, half))
        view.grain(((0, -bears), (0, bears)), ((end, -bears), (end, bears)))
        view.line("hidden", (seat, -bears), (seat, bears))
        view.dimension(
            (back, -bears),
            (back, bears),
            LEFT,
            joint.words("bears", 2 * bears),
            1,
            ((0, -bears), (0, bears)),
        )
        view.dimension((end, -half), (end, half), RIGHT, joint.words("beam", self.width))
        return view
