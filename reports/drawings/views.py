"""One view of a joint, described in inches and then drawn at a scale."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence

from attrs import Factory, define, evolve

from treenail.reports.drawings import dimensions
from treenail.reports.drawings.canvas import LINE, Canvas, Label, Path
from treenail.reports.drawings.dimensions import Dimension, Words
from treenail.reports.drawings.geometry import Point, between, box_around, dot, moved, normal

Turn = Callable[[Point], Point]
_LEAST = 1 / 64
"""In inches. A distance under this is not dimensioned."""
_MOST_FROM_ONE_FACE = 4


@define
class View:
    """One view of a joint. x runs to the right and y upward, before `turn`."""

    title: str
    turn: Turn = lambda point: point
    _paths: list[Path] = Factory(list)
    _dimensions: list[Dimension] = Factory(list)
    _notes: list[tuple[Point, Point, Words]] = Factory(list)
    _faces: list[tuple[Point, Point]] = Factory(list)
    _cleared: Sequence[Point] = ()

    def line(self, style: str, *points: Point, closed: bool = False) -> None:
        self._paths.append(Path(style, points, closed))

    def box(self, style: str, x1: float, y1: float, x2: float, y2: float) -> None:
        self.line(style, (x1, y1), (x2, y1), (x2, y2), (x1, y2), closed=True)

    def circle(self, style: str, center: Point, diameter: float) -> None:
        self._paths.append(Path(style, [center], radius=diameter / 2))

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

    def reference(self, at: Point, outward: Point) -> None:
        """Mark a face from which the joint is laid out."""
        self._faces.append((at, outward))

    def clearing(self, *corners: Point) -> None:
        """Let level and plumb dimensions clear these corners only, and not every shape."""
        self._cleared = corners

    def note(self, at: Point, toward: Point, words: Words) -> None:
        self._notes.append((at, toward, words))

    def dimension(
        self, a: Point, b: Point, outward: Point, words: Words, beside: Sequence[Point] = ()
    ) -> None:
        """Dimension two points on one side of the view, unless that side has them already."""

        def span(first: Point, second: Point) -> list[int]:
            return sorted(round(dot(point, normal(outward)) / _LEAST) for point in (first, second))

        low, high = span(a, b)
        for at, one in enumerate(self._dimensions):
            if math.dist(one.outward, outward) < 1e-6 and span(one.a, one.b) == [low, high]:
                kept = words if words.failing else one.words
                self._dimensions[at] = one._replace(
                    words=evolve(kept, keys=one.words.keys + words.keys)
                )
                return
        if low < high:
            self._dimensions.append(Dimension(a, b, outward, words, tuple(beside)))

    def each_from(
        self, origin: Point, points: Iterable[Point], outward: Point, words: Callable[..., Words]
    ) -> None:
        """Dimension each point from an origin; or many in a string, with equal steps counted."""

        def reach(point: Point) -> float:
            return round(dot(moved(point, origin, -1), normal(outward)), 4)

        # Of points that are in line, the outermost has the shortest witness line.
        distinct = {reach(p): p for p in sorted(points, key=lambda p: dot(p, outward))}
        if len(distinct) <= _MOST_FROM_ONE_FACE:
            for distance, point in distinct.items():
                self.dimension(origin, point, outward, words(abs(distance)))
            return
        steps = itertools.pairwise(sorted([origin, *distinct.values()], key=reach))
        for step, run in itertools.groupby(steps, lambda s: round(reach(s[1]) - reach(s[0]), 3)):
            ends = list(run)
            self.dimension(ends[0][0], ends[-1][1], outward, words(step, times=len(ends)))

    @property
    def size(self) -> Point:
        """That of its shapes, in inches."""
        left, bottom, right, top = box_around(self.turn(p) for s in self._paths for p in s.points)
        return right - left, top - bottom

    def drawn(self, scale: float) -> Canvas:
        """Draw it with its title, at a number of points to the inch."""
        canvas = Canvas()

        def placed(point: Point) -> Point:
            return moved((0.0, 0.0), self.turn(point), scale)

        for style, points, closed, radius in self._paths:
            if radius:
                canvas.circle(style, placed(points[0]), radius * scale)
            else:
                canvas.line(style, *map(placed, points), closed=closed)
        outline = [*map(placed, self._cleared)] or [p for path in canvas.paths for p in path.points]
        for at, outward in self._faces:
            tip, way = placed(at), self.turn(outward)
            corners = (moved(moved(tip, way, 4), normal(way), side) for side in (-2.3, 2.3))
            canvas.line("solid", tip, *corners, closed=True)
        on_paper = [
            Dimension(placed(a), placed(b), self.turn(outward), words, (*map(placed, beside),))
            for a, b, outward, words, beside in self._dimensions
        ]
        dimensions.draw(on_paper, outline, canvas)
        for at, toward, words in self._notes:
            canvas.note(
                placed(at), self.turn(toward), Label(at, words.text, words.failing, keys=words.keys)
            )
        return titled(canvas, self.title)


def titled(canvas: Canvas, title: str) -> Canvas:
    """Write a title under a finished view."""
    left, bottom, right, _ = canvas.bounds
    canvas.write(Label(((left + right) / 2, bottom - LINE / 2 - 2), title, bold=True))
    return canvas
