"""Finds the one value in a range at which an equation holds, or says why there is none."""

import math
from collections.abc import Callable
from typing import Any

from treenail.engine.numbers.operations import TOO_LARGE, Run
from treenail.engine.numbers.values import TOLERANCE, Absent, Gap

INTERVALS = 16
"""The range is scanned in this many parts, so that a second solution is noticed."""
_MOST_TRIALS = 200
_PRECISION = 1e-14
_NONE = Absent.because(Gap.OUT_OF_SCOPE, "The equation has no solution within its range.")
_SEVERAL = Absent.because(Gap.FAULT, "The equation has more than one solution within its range.")
_JUMP = Absent.because(Gap.FAULT, "One side of the equation jumps past the other.")
_NO_RANGE = Absent.because(Gap.FAULT, "The range of the unknown does not rise.")


class _UndefinedError(Exception):
    """A side of the equation has no value at a point that was tried."""


def solver(slot: int, left: Run, right: Run, low: Run, high: Run) -> Run:
    """A function that finds the value of `slot`, from low to high, at which the sides are equal."""

    def solve(slots: list[Any]) -> Any:
        trial = slots.copy()

        def sides(value: float) -> tuple[float, float]:
            trial[slot] = value
            return _numbers(left(trial), right(trial))

        try:
            return _root(sides, *_numbers(low(slots), high(slots)))
        except _UndefinedError as undefined:
            return undefined.args[0]

    return solve


def _numbers(first: Any, second: Any) -> tuple[float, float]:
    if first.__class__ is Absent or second.__class__ is Absent:
        raise _UndefinedError(Absent.among((first, second)))
    if not math.isfinite(first - second):
        raise _UndefinedError(TOO_LARGE)
    return first, second


def _root(sides: Callable[[float], tuple[float, float]], low: float, high: float) -> float | Absent:
    if low >= high:
        return _NO_RANGE
    points = [low + (high - low) * part / INTERVALS for part in range(INTERVALS + 1)]
    values = list(map(sides, points))
    gaps = [0.0 if abs(a - b) <= _PRECISION * abs(a) else a - b for a, b in values]
    exact = [point for point, gap in zip(points, gaps, strict=True) if not gap]
    signs = [(gap > 0) - (gap < 0) for gap in gaps]
    crossed = [part for part in range(INTERVALS) if signs[part] * signs[part + 1] < 0]
    if len(exact) + len(crossed) != 1:
        return _SEVERAL if exact or crossed else _NONE
    if exact:
        return exact[0]
    (part,) = crossed
    root = _narrowed(sides, points[part], gaps[part], points[part + 1], gaps[part + 1])
    left, right = sides(root)
    # Where the sides meet at zero, their own size gives no scale for the tolerance.
    scale = max(abs(left), abs(right), min(abs(gaps[part]), abs(gaps[part + 1])))
    return root if abs(left - right) <= TOLERANCE * scale else _JUMP


def _narrowed(
    sides: Callable[[float], tuple[float, float]], a: float, at_a: float, b: float, at_b: float
) -> float:
    """False position in its Illinois form, with a halving now and then to force progress."""
    for trial in range(_MOST_TRIALS):
        middle = (a + b) / 2 if trial % 4 == 3 else b - (b - a) * (at_b / (at_b - at_a))
        left, right = sides(middle)
        gap = left - right
        if abs(gap) <= _PRECISION * abs(left) or abs(b - a) <= _PRECISION * abs(middle):
            return middle
        a, at_a = (a, at_a / 2) if (gap > 0) == (at_b > 0) else (b, at_b)
        b, at_b = middle, gap
    return b
