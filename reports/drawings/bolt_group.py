"""A group of bolts. x runs along the rows from the end of the wood, and y across them."""

from treenail.reports.drawings.dimensions import Words
from treenail.reports.drawings.forces import Stance
from treenail.reports.drawings.geometry import DOWN, LEFT, RIGHT, UP, Point, heading, moved
from treenail.reports.drawings.subject import Listing, Subject
from treenail.reports.drawings.views import View


class BoltGroup:
    """The drawing of a group of bolts through wood or steel."""

    stance = Stance(face=None)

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

    def listing(self) -> Listing:
        side, main = (self.joint.section(*self._sizes(part)) for part in ("side", "main"))
        return self.joint.listed(side, main, len(self.xs) * len(self.ys), self.diameter)

    def _sizes(self, part: str) -> tuple[float, float]:
        return self.joint.size(f"{part}.thickness"), self.joint.size(f"{part}.width")

    def captions(self) -> list[str]:
        joint = self.joint

        def member(part: str) -> str:
            return ("A36 steel, " if part == self.steel else "") + joint.wood(
                part, *self._sizes(part)
            )

        bolts = f"{len(self.xs) * len(self.ys)} in {joint.value('shear')} shear"
        bolts += f", in holes of {joint.taped(joint.computed('D_h', self.diameter))}"
        return [
            f"Main member: {member('main')}. Side: {member('side')}.",
            f"Bolts: {bolts}, at least {joint.length(self.end)} from an end of the wood and "
            f"{joint.length(self.edge)} from an edge.",
        ]

    def views(self) -> tuple[View, View]:
        joint, view, xs, ys = self.joint, View("ELEVATION"), self.xs, self.ys
        angle = joint.optional("angle") % 180
        if angle and self.steel != "main":
            self._crossing(view, angle)
        else:
            self._in_line(view)
        strings = (
            (xs, DOWN, "spacing", "bolts.spacing bolts.per_row"),
            (ys, RIGHT, "rows", "bolts.row_spacing bolts.rows"),
        )
        for places, side, name, key in strings:
            if places[1:]:
                last = (xs[-1], ys[0]) if places is xs else (xs[0], ys[-1])
                words = joint.words(name, places[1] - places[0], times=len(places) - 1, key=key)
                view.dimension((xs[0], ys[0]), last, side, words)
        for bolt in ((x, y) for x in xs for y in ys):
            view.circle("peg", bolt, self.diameter)
        view.note((xs[-1], ys[-1]), UP, joint.fasteners(len(xs) * len(ys), "bolt", self.diameter))
        return view, self._section()

    def _in_line(self, view: View) -> None:
        joint, xs, ys = self.joint, self.xs, self.ys
        width, center = joint.size(f"{self.wood}.width"), (ys[0] + ys[-1]) / 2
        tail = joint.optional("bolts.plate_end_distance") if self.steel else self.end
        near, tip, far = -0.3 * width, xs[-1] + tail, xs[-1] + max(tail, self.end) + 0.2 * width
        view.line("timber", (far, 0), (0, 0), (0, width), (far, width))
        view.broken_off((far, 0), (far, width))
        view.grain(((0, 0), (0, width)), ((far, 0), (far, width)))
        half = joint.size(f"{self.other}.width") / 2
        low, high = (center - half, center + half) if self.steel else (0, 2 * half)
        view.line("outline", (0, low), (near, low))
        view.line("outline", (0, high), (near, high))
        style = "outline" if self.steel == "side" else "hidden"
        view.line(style, (0, low), (tip, low), (tip, high), (0, high))
        view.broken_off((near, low), (near, high))
        view.reference((far - 0.1 * width, 0), DOWN)
        view.dimension(
            (0, 0), (xs[0], ys[0]), DOWN, joint.words("end", self.end, key="bolts.end_distance")
        )
        view.each_from((0, 0), [(x, ys[0]) for x in xs[:4]], DOWN, joint.naming("to bolt"))
        view.dimension(
            (far, 0),
            (xs[-1], ys[0]),
            RIGHT,
            joint.words("edge", self.edge, key="bolts.edge_distance"),
        )
        view.dimension(
            (far, 0), (far, width), RIGHT, joint.words("timber", width, key=f"{self.wood}.width")
        )
        if self.steel:
            view.dimension((near, low), (xs[0], ys[0]), LEFT, joint.words("", ys[0] - low))
            view.dimension(
                (near, low),
                (near, high),
                LEFT,
                joint.words("plate", high - low, key=f"{self.other}.width"),
            )
        if self.steel and tail:
            view.dimension(
                (xs[-1], ys[-1]),
                (tip, high),
                UP,
                joint.words("plate’s end", tail, key="bolts.plate_end_distance"),
            )
            view.dimension((0, width), (tip, high), UP, joint.words("plate, in the timber", tip))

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
        view.reference((far - 0.2 * side, low), DOWN)
        first = self.xs[0], self.ys[0]
        view.dimension((near, low), first, DOWN, joint.words("end", tail))
        view.dimension((far, low), first, RIGHT, joint.words("", first[1] - low))
        view.dimension((far, low), (far, high), RIGHT, joint.words("side", 2 * side))
        view.dimension(corner(1, -half), corner(1, half), way, joint.words("main", 2 * half))
        view.note(corner(-1, 0), DOWN, Words(f"main member at {angle:g}°"))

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
        view.reference((-side, 0.1 * top), LEFT)
        view.dimension((-side, 0), (0, 0), DOWN, joint.words("side", side, key="side.thickness"))
        view.dimension((-side, 0), (last, 0), DOWN, joint.words("in all", last + side))
        view.dimension(
            (0, top),
            (main, top),
            UP,
            joint.words("slot" if self.steel == "main" else "main", main, key="main.thickness"),
        )
        return view
