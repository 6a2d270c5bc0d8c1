"""Points, directions and segments in a plane."""

import math
from collections.abc import Iterable

Point = tuple[float, float]
Box = tuple[float, float, float, float]
"""The least x and y, and then the greatest."""
LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, -1.0)


def between(a: Point, b: Point, part: float) -> Point:
    """Return the point that is a fraction `part` of the way from `a` to `b`."""
    return a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part


def moved(point: Point, direction: Point, distance: float = 1.0) -> Point:
    """Move a point by a distance along a unit vector."""
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance


def heading(degrees: float) -> Point:
    """Return the unit vector at an angle in degrees."""
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


def normal(direction: Point) -> Point:
    """Turn a vector a quarter turn to the left."""
    return -direction[1], direction[0]


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def box_around(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def part_within(a: Point, b: Point, half: Point) -> tuple[float, float] | None:
    """The fractions of the way from `a` to `b` that lie in a box around the origin, if any do."""
    first, last = 0.0, 1.0
    for start, end, reach in zip(a, b, half, strict=True):
        if start == end:
            if abs(start) >= reach:
                return None
        else:
            cuts = (-reach - start) / (end - start), (reach - start) / (end - start)
            first, last = max(first, min(cuts)), min(last, max(cuts))
    return (first, last) if first < last else None
