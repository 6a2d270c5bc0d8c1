"""Points and directions in space."""

import math

Vector = tuple[float, float, float]
AXES: dict[str, Vector] = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def moved(a: Vector, way: Vector, distance: float = 1.0) -> Vector:
    return a[0] + way[0] * distance, a[1] + way[1] * distance, a[2] + way[2] * distance


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit(a: Vector) -> Vector:
    return scaled(a, 1 / math.hypot(*a))


def square_to(a: Vector, axis: Vector) -> Vector:
    """The part of a vector that is square to a unit axis."""
    return moved(a, axis, -dot(a, axis))


def acute(a: Vector, b: Vector) -> float:
    """The acute angle between two lines, in degrees."""
    return math.degrees(math.atan2(math.hypot(*cross(a, b)), abs(dot(a, b))))


def toward(a: Vector, way: Vector) -> Vector:
    """A vector, or its opposite if that is nearer to `way`."""
    return a if dot(a, way) >= 0 else scaled(a, -1)
