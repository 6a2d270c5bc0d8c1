"""A group of bolts. x runs along the rows from the end of the wood, and y across them."""

from treenail.reports.drawings.canvas import Point
from treenail.reports.drawings.subject import Subject
from treenail.reports.drawings.views import DOWN, LEFT, RIGHT, UP, View, heading, moved


class BoltGroup:
    """The drawing of a group of bolts through wood or steel."""

    def __init__(self, joint: Subject) -> None:
        self.joint, self.diameter = joint, joint.size("bolts.diameter")
        self.end, self.edge = joint.size("bolts.end_distance"), joint.size("bolts.edge_distance")
        self.xs = self._places(self.end, "bolts.per_row", "bolts.spacing")
        self.ys = self._places(self.edge, "bolts.rows", "bolts.row_spacing")
        self.steel = next((p for p in ("main", "side") if joint.value(f"{p}.steel") == "A36"), "")
        self.wood, self.other = ("main", "side") if self.steel == "side" else ("side", "main")

    def _places(self, first: float, count: str, spacing: str) -> list[float]:
        step = self.joint.optional(spacing)
        return [first + at * step for at in range(self.joint.count(count))]

    def captions(self) -> list[str]:
        joint = self.joint

        def member(part: str) -> str:
            sizes = joint.size(f"{part}.thickness"), joint.size(f"{part}.width")
            return ("A36 steel, " if part == self.steel else "") + joint.wood(part, *sizes)

        bolts = f"{len(self.xs) * len(self.ys)} in {joint.value('shear')} shear"
        return [f"Main member: {member('main')}. Side: {member('side')}.", f"Bolts: {bolts}."]

    def views(self) -> list[View]:
        return [self._elevation(), self._section()]

    def _elevation(self) -> View:
        joint, view, xs, ys = self.joint, View("ELEVATION"), self.xs, self.ys
        width, center = joint.size(f"{self.wood}.width"), (ys[0] + ys[-1]) / 2
        far, angle = xs[-1] + self.end + 0.5 * width, joint.optional("angle") % 180
        if angle and self.steel != "main":
            self._crossing(view, angle)
        else:
            view.line("timber", (far, 0), (0, 0), (0, width), (far, width))
            view.broken_off((far, 0), (far, width))
            view.grain(((0, 0), (0, width)), ((far, 0), (far, width)))
            half = joint.size(f"{self.other}.width") / 2
            low, high = (center - half, center + half) if self.steel else (0, 2 * half)
            tail = joint.optional("bolts.plate_end_distance") if self.steel else self.end
            near, tip = -0.5 * width, xs[-1] + tail
            style = "outline" if self.steel == "side" else "hidden"
            view.line(style, (near, low), (tip, low), (tip, high), (near, high))
            view.broken_off((near, low), (near, high))
            view.dimension((0, 0), (xs[0], 0), DOWN, joint.words("end", self.end))
            view.dimension((far, 0), (far, ys[0]), RIGHT, joint.words("edge", self.edge))
            if self.steel and tail:
                view.dimension((xs[-1], width), (tip, width), UP, joint.words("plate", tail))
        if xs[1:]:
            view.dimension((xs[0], 0), (xs[1], 0), DOWN, joint.words("spacing", xs[1] - xs[0]), 2)
        if ys[1:]:
            view.dimension((far, ys[0]), (far, ys[1]), RIGHT, joint.words("rows", ys[1] - ys[0]))
        for bolt in ((x, y) for x in xs for y in ys):
            view.circle("peg", bolt, self.diameter)
        for sign, words in joint.forces("load.tension", "tension", "compression"):
            view.arrow((far - 0.25 * width, center + 0.2 * width * sign), (sign, 0.0), words)
        for _, words in joint.forces("load.shear", "shear"):
            view.arrow((-0.3 * width, center), DOWN, words)
        return view

    def _crossing(self, view: View, angle: float) -> None:
        """The main member through the middle of the group, and the side members over it."""
        joint, way = self.joint, heading(angle)
        middle = (self.xs[0] + self.xs[-1]) / 2, (self.ys[0] + self.ys[-1]) / 2
        half, side = joint.size("main.width") / 2, joint.size("side.width") / 2

        def corner(along: float, across: float) -> Point:
            return moved(moved(middle, way, along * (half + 2 * side)), (-way[1], way[0]), across)

        for across in (-half, half):
            view.line("outline", corner(-1, across), corner(1, across))
        view.grain((corner(-1, -half), corner(-1, half)), (corner(1, -half), corner(1, half)))
        tail = joint.optional("bolts.plate_end_distance") if self.steel else self.end
        near, far = self.xs[0] - tail, self.xs[-1] + self.end + side
        low, high = middle[1] - side, middle[1] + side
        view.line("timber", (far, low), (near, low), (near, high), (far, high))
        view.broken_off((far, low), (far, high))
        view.note(corner(1, 0), UP, joint.words(f"at {angle:g}°; edge", self.edge))
        view.note((near, low), LEFT, joint.words("end", self.end))

    def _section(self) -> View:
        joint, view = self.joint, View("SECTION")
        main, side = joint.size("main.thickness"), joint.size("side.thickness")
        starts = [("side", -side), ("main", 0.0)] + [("side", main)] * (
            joint.value("shear") == "double"
        )
        center = (self.ys[0] + self.ys[-1]) / 2
        for part, left in starts:
            width = joint.size(f"{part}.width")
            low, right = (
                center - width / 2 if part == self.steel else 0.0,
                left + joint.size(f"{part}.thickness"),
            )
            view.box("peg" if part == self.steel else "end-grain", left, low, right, low + width)
        last, radius = main + side * (len(starts) - 2), self.diameter / 2
        for y in self.ys:
            view.box("peg", -side - radius, y - radius, last + radius, y + radius)
        top = max(joint.size("main.width"), joint.size("side.width"))
        view.dimension((-side, 0), (0, 0), DOWN, joint.words("side", side))
        view.dimension((0, top), (main, top), UP, joint.words("main", main))
        ends = (last + radius, self.ys[0] - radius), (last + radius, self.ys[0] + radius)
        view.dimension(*ends, RIGHT, joint.words("bolt", self.diameter))
        return view
