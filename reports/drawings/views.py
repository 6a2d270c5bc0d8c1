"""One view of a joint, drawn in inches and then fitted to its place on the canvas."""

import itertools
import math
from collections.abc import Callable, Sequence

from attrs import Factory, define, frozen

from treenail.reports.drawings.canvas import Canvas, Point

_LANE = 13
"""Between dimension lines."""
Turn = Callable[[Point], Point]


@frozen
class Words:
    """The text of a label, and whether to mark it as failing."""

    text: str
    failing: bool = False


@frozen
class _Dimension:
    a: Point
    b: Point
    """The ends of its line, before that is moved out by its lane."""
    outward: Point
    lane: float
    words: Words
    sources: tuple[Point, ...]
    """What its ends are taken from."""


@define
class View:
    """One view of a joint. x runs to the right and y upward, before `turn`."""

    title: str
    turn: Turn = lambda point: point
    _shapes: list[tuple[str, Sequence[Point], bool]] = Factory(list)
    _circles: list[tuple[str, Point, float]] = Factory(list)
    _dimensions: list[_Dimension] = Factory(list)
    _arrows: list[tuple[Point, Point, Words, int]] = Factory(list)
    _notes: list[tuple[Point, Point, Words]] = Factory(list)

    def line(self, style: str, *points: Point, closed: bool = False) -> None:
        self._shapes.append((style, points, closed))

    def box(self, style: str, x1: float, y1: float, x2: float, y2: float) -> None:
        self.line(style, (x1, y1), (x2, y1), (x2, y2), (x1, y2), closed=True)

    def circle(self, style: str, center: Point, diameter: float) -> None:
        self._circles.append((style, center, diameter / 2))

    def grain(self, start: tuple[Point, Point], end: tuple[Point, Point]) -> None:
        """Fine lines from one edge to another."""
        for part in (0.17, 0.39, 0.61, 0.83):
            a, b = (between(*edge, part) for edge in (start, end))
            self.line("grain", between(a, b, 0.05), between(a, b, 0.95))

    def broken_off(self, a: Point, b: Point) -> None:
        """The mark for a timber that goes on."""
        kink = (b[1] - a[1]) * 0.05, (a[0] - b[0]) * 0.05
        up, down = moved(between(a, b, 0.47), kink, 1), moved(between(a, b, 0.53), kink, -1)
        self.line("thin", a, between(a, b, 0.43), up, down, between(a, b, 0.57), b)

    def dimension(
        self,
        a: Point,
        b: Point,
        outward: Point,
        words: Words,
        lane: float = 1,
        sources: Sequence[Point] = (),
    ) -> None:
        self._dimensions.append(_Dimension(a, b, outward, lane, words, tuple(sources or (a, b))))

    def arrow(self, at: Point, direction: Point, words: Words, heads: int = 1) -> None:
        self._arrows.append((at, direction, words, heads))

    def note(self, at: Point, toward: Point, words: Words) -> None:
        self._notes.append((at, toward, words))

    def _bounds(self) -> tuple[float, float, float, float]:
        xs, ys = zip(*(self.turn(p) for _, points, _ in self._shapes for p in points), strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def scale_for(self, width: float, height: float) -> float:
        left, bottom, right, top = self._bounds()
        return min(width / (right - left), height / (top - bottom))

    def draw(self, canvas: Canvas, center: Point, scale: float, within: Point) -> None:
        left, bottom, right, top = self._bounds()

        def placed(point: Point) -> Point:
            x, y = self.turn(point)
            return center[0] + (x - (left + right) / 2) * scale, center[1] - (
                y - (bottom + top) / 2
            ) * scale

        def pointing(direction: Point) -> Point:
            x, y = self.turn(direction)
            return x, -y

        for style, points, closed in self._shapes:
            canvas.line(style, *map(placed, points), closed=closed)
        for style, point, radius in self._circles:
            canvas.circle(style, placed(point), max(1.0, radius * scale))
        wanted = []
        for one in self._dimensions:
            outward = pointing(one.outward)
            ends = [moved(placed(end), outward, _LANE * one.lane - 3) for end in (one.a, one.b)]
            style = "failing" if one.words.failing else "thin"
            canvas.line(style, *ends)
            for end, source in zip(ends, one.sources, strict=True):
                canvas.line("witness", placed(source), moved(end, outward, 2))
                canvas.line(style, moved(end, (1, -1), -2), moved(end, (1, -1), 2))
            wanted.append((between(ends[0], ends[1], 0.5), outward, one.words))
        for point, direction, words, heads in self._arrows:
            at, way = placed(point), pointing(direction)
            _arrow(canvas, at, way, heads)
            wanted.append((at, (way[1], -abs(way[0])), words))
        wanted += [(placed(point), pointing(toward), words) for point, toward, words in self._notes]
        for at, toward, words in wanted:
            canvas.label(at, toward, words.text, words.failing, within)


def _arrow(canvas: Canvas, at: Point, way: Point, heads: int) -> None:
    canvas.line("load", moved(at, way, -11), moved(at, way, 11))
    for sign in itertools.islice((1, -1), heads):
        base, across = moved(at, way, 7 * sign), (way[1], -way[0])
        canvas.line(
            "load",
            moved(at, way, 14 * sign),
            moved(base, across, 2.5),
            moved(base, across, -2.5),
            closed=True,
        )
    reach = [3 + 11 * abs(part) for part in way]
    canvas.reserve(at[0] - reach[0], at[1] - reach[1], at[0] + reach[0], at[1] + reach[1])


def between(a: Point, b: Point, part: float) -> Point:
    """Return the point that is a fraction `part` of the way from `a` to `b`."""
    return a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part


def moved(point: Point, direction: Point, distance: float) -> Point:
    """Move a point by a distance along a unit vector."""
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance


def heading(degrees: float) -> Point:
    """Return the unit vector at an angle in degrees."""
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, -1.0)
