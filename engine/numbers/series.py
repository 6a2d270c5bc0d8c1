"""Operations on a series of values. Like those of `arithmetic`, none raises or returns NaN."""

import itertools
import math
from collections.abc import Callable
from typing import Any

from treenail.engine.numbers.operations import OPERATIONS, TOO_LARGE
from treenail.engine.numbers.values import Absent, Gap, Series, equal, holds

_UNEQUAL = Absent.because(Gap.FAULT, "Two series that go together differ in length.")
_ONE_VALUE = Absent.because(Gap.OUT_OF_SCOPE, "A deviation needs at least two values.")
_NOT_REACHED = Absent.because(Gap.OUT_OF_SCOPE, "The series does not reach the value sought.")
_NO_STRETCH = Absent.because(Gap.OUT_OF_SCOPE, "No value of the series lies in the range sought.")
_NO_MEMBER = Absent.because(Gap.OUT_OF_SCOPE, "The series has no value at this position.")


def operation(operator: str) -> Callable[..., Any]:
    """A function of whole series, or else an ordinary operation applied to each value."""
    function = _OF_THE_WHOLE.get(operator) or _for_each(OPERATIONS[operator])

    def guarded(*values: Any) -> Any:
        if any(value.__class__ is Absent for value in values):
            return Absent.among(values)
        if len({len(value) for value in values if isinstance(value, tuple)}) > 1:
            return _UNEQUAL
        try:
            return function(*values)
        except OverflowError:
            return TOO_LARGE

    return guarded


def _for_each(function: Callable[..., Any]) -> Callable[..., Series | Absent]:
    def each(*values: Any) -> Series | Absent:
        columns = (v if isinstance(v, tuple) else itertools.repeat(v) for v in values)
        results = tuple(map(function, *columns))
        if any(result.__class__ is Absent for result in results):
            return Absent.among(results)
        return results if all(map(math.isfinite, results)) else TOO_LARGE

    return each


def _mean(values: Series) -> float:
    return math.fsum(values) / len(values)


def _deviation(values: Series) -> float | Absent:
    """Of a sample, so with one less than the count as the divisor."""
    if len(values) < 2:
        return _ONE_VALUE
    mean = _mean(values)
    squares = ((value - mean) ** 2 for value in values if not equal(value, mean))
    return math.sqrt(math.fsum(squares) / (len(values) - 1))


def crossing(along: Series, at: float) -> tuple[int, ...]:
    """Where a series first comes to a value, rising or falling: at one index, or between two."""
    for index, here in enumerate(along):
        before = along[max(0, index - 1)]
        if equal(here, at):
            return (index,)
        if before < at < here or here < at < before:
            return index - 1, index
    return ()


def _interpolate(values: Series, along: Series, at: float) -> float | Absent:
    match crossing(along, at):
        case (index,):
            return values[index]
        case before, after:
            share = (at - along[before]) / (along[after] - along[before])
            return values[before] + share * (values[after] - values[before])
    return _NOT_REACHED


def _stretch(values: Series, along: Series, low: float, high: float) -> Series | Absent:
    """From the first value at which `along` has reached `low`, until it first passes `high`."""
    pairs = zip(values, along, strict=True)
    begun = itertools.dropwhile(lambda pair: holds(pair[1], "<", low), pairs)
    within = itertools.takewhile(lambda pair: holds(pair[1], "<=", high), begun)
    return tuple(value for value, _ in within) or _NO_STRETCH


def _member(values: Series, position: float) -> float | Absent:
    there = equal(position, round(position)) and 1 <= round(position) <= len(values)
    return values[round(position) - 1] if there else _NO_MEMBER


_OF_THE_WHOLE: dict[str, Callable[..., Any]] = {
    "count": lambda values: float(len(values)),
    "sum": math.fsum,
    "mean": _mean,
    "deviation": _deviation,
    "min": min,
    "max": max,
    "interpolate": _interpolate,
    "stretch": _stretch,
    "member": _member,
}
