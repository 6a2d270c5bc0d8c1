"""Plane geometry for what a PDF paints."""

import itertools
import math
from collections.abc import Iterable, Sequence

from attrs import frozen

Point = tuple[float, float]
Box = tuple[float, float, float, float]
"""Left, bottom, right and top."""
Matrix = tuple[float, float, float, float, float, float]
IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def applied(m: Matrix, point: Point) -> Point:
    """Transform a point by a matrix."""
    x, y = point
    return m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]


def joined(first: Matrix, then: Matrix) -> Matrix:
    """Compose two transformation matrices."""
    a, b, c, d, e, f = first
    p, q, r, s, t, u = then
    return (
        a * p + b * r,
        a * q + b * s,
        c * p + d * r,
        c * q + d * s,
        e * p + f * r + t,
        e * q + f * s + u,
    )


def bounds(points: Iterable[Point]) -> Box:
    """Return the bounding box of some points."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def meet(a: Box, b: Box, slack: float = 0.0) -> bool:
    """Whether two boxes overlap, or come within `slack` of each other."""
    return (
        a[0] < b[2] + slack and b[0] < a[2] + slack and a[1] < b[3] + slack and b[1] < a[3] + slack
    )


def within(point: Point, box: Box) -> bool:
    """Whether a point lies in a box."""
    return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]


@frozen
class Region:
    """An area bounded by polygons, under the even-odd or the nonzero winding rule."""

    paths: Sequence[Sequence[Point]]
    even_odd: bool
    box: Box

    @classmethod
    def of(cls, paths: Sequence[Sequence[Point]], even_odd: bool) -> "Region":
        return cls(paths, even_odd, bounds(itertools.chain(*paths)))

    @classmethod
    def of_box(cls, box: Box, matrix: Matrix = IDENTITY) -> "Region":
        left, bottom, right, top = box
        corners = (left, bottom), (right, bottom), (right, top), (left, top)
        return cls.of([[applied(matrix, corner) for corner in corners]], False)

    def holds(self, point: Point) -> bool:
        if not within(point, self.box):
            return False
        x, y = point
        turns = 0
        for path in self.paths:
            for (x0, y0), (x1, y1) in zip(path, (*path[1:], path[0]), strict=True):
                if (y0 <= y) != (y1 <= y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0):
                    turns += 1 if y1 > y0 else -1
        return bool(turns % 2 if self.even_odd else turns)

    def covers(self, box: Box, slack: float = 0.0) -> bool:
        """Whether this is a single quadrilateral that contains the box, shrunk by `slack`."""
        xs, ys = (box[0] + slack, box[2] - slack), (box[1] + slack, box[3] - slack)
        square = len(self.paths) == 1 and len(self.paths[0]) <= 5
        return square and all(self.holds((x, y)) for x in xs for y in ys)

    def passes_near(self, point: Point, reach: float) -> bool:
        for a, b in (pair for path in self.paths for pair in itertools.pairwise(path)):
            dx, dy = b[0] - a[0], b[1] - a[1]
            along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)
            along = min(1.0, max(0.0, along))
            if math.dist(point, (a[0] + along * dx, a[1] + along * dy)) <= reach:
                return True
        return False
