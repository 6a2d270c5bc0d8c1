"""The meaning of every operator and function. None of them raises, or returns NaN."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from treenail.engine.numbers.tolerance_factor import tolerance_factor
from treenail.engine.numbers.values import TOLERANCE, Absent, Gap, Reason, equal, holds

Run = Callable[[list[Any]], Any]

TOO_LARGE = Absent.because(Gap.FAULT, "A number is too large to compute.")
_DIVISION_BY_ZERO = Absent.because(Gap.FAULT, "The equation divides by zero.")
_NEGATIVE_ROOT = Absent.because(Gap.FAULT, "The equation takes the root of a negative number.")
_NO_LOGARITHM = Absent.because(Gap.FAULT, "Only a positive number has a logarithm.")
_BAD_STEP = Absent.because(Gap.FAULT, "The equation rounds to a step that is not positive.")
_NO_SUCH_ANGLE = Absent.because(Gap.FAULT, "No angle has a sine or cosine beyond 1.")


def _unusable(values: Sequence[Any]) -> Absent | None:
    """Only products can overflow, and no other operation may hide that they did."""
    for value in values:
        if value.__class__ is Absent:
            return Absent.among(values)
    for value in values:
        if not math.isfinite(value):
            return TOO_LARGE
    return None


def _numeric(function: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*values: Any) -> Any:
        if (absent := _unusable(values)) is not None:
            return absent
        try:
            return function(*values)
        except ZeroDivisionError:
            return _DIVISION_BY_ZERO
        except OverflowError:
            return TOO_LARGE

    return guarded


def _subtract(a: float, b: float) -> float:
    # Numbers that compare equal differ by zero; rounding noise must not become a divisor.
    return 0.0 if equal(a, b) else a - b


def _power(base: float, exponent: float) -> Any:
    if exponent == 2:
        return base * base
    return _NEGATIVE_ROOT if base < 0 and not exponent.is_integer() else base**exponent


def _rounding(to_whole: Callable[[float], float]) -> Callable[..., Any]:
    def to_step(value: float, step: float) -> Any:
        if step <= 0:
            return _BAD_STEP
        steps = value / step
        return (round(steps) if equal(steps, round(steps)) else to_whole(steps)) * step

    return _numeric(to_step)


def _half_away_from_zero(steps: float) -> float:
    size = abs(steps)
    half = math.floor(size) + 0.5
    return math.copysign(half + (0.5 if holds(size, ">=", half) else -0.5), steps)


def _sine(degrees: float) -> float:
    half_turns = degrees / 180
    return 0.0 if equal(half_turns, round(half_turns)) else math.sin(math.radians(degrees))


def _inverse(function: Callable[[float], float]) -> Callable[..., Any]:
    def angle(ratio: float) -> Any:
        if abs(ratio) > 1 + TOLERANCE:
            return _NO_SUCH_ANGLE
        return math.degrees(function(max(-1.0, min(1.0, ratio))))

    return _numeric(angle)


def _extreme(pick: Callable[[list[float]], float]) -> Callable[..., Any]:
    """Among the operands that apply. One that is missing makes the result missing."""

    def extreme(*values: Any) -> Any:
        applicable = [v for v in values if not (v.__class__ is Absent and v.not_applicable)]
        absent = _unusable(applicable or values)
        return pick(applicable) if absent is None else absent

    return extreme


def _connective(decisive: bool) -> Callable[..., Any]:
    """One "no" settles an `and`, and one "yes" an `or`, whatever else is unknown."""

    def connect(*answers: Any) -> Any:
        if any(answer is decisive for answer in answers):
            return decisive
        if any(answer.__class__ is Absent for answer in answers):
            return Absent.among(answers)
        return not decisive

    return connect


def _comparison(relations: tuple[str, ...]) -> Callable[..., Any]:
    return _numeric(lambda *values: all(map(holds, values, relations, values[1:])))


def _membership(choices: tuple[str, ...]) -> Callable[..., Any]:
    return lambda value: value if value.__class__ is Absent else value in choices


class NotWhole(Reason):
    """Why a count has no value: it came to a fraction."""


def whole(value: Any, clause: str) -> Any:
    """A count's value as a whole number, or an absent value if it is a fraction."""
    if value.__class__ is not float:
        return value
    if equal(value, round(value)):
        return float(round(value))
    return Absent(
        (NotWhole(Gap.FAULT, f"A count comes to {value:.6g}, which is not whole.", clause),)
    )


def _tabulated(value: Any) -> Any:
    """A value that is absent for any other reason might yet have a row, so that is not known."""
    if value.__class__ is not Absent:
        return True
    return False if any(reason.gap is Gap.NO_ROW for reason in value.reasons) else value


OPERATIONS: dict[str, Callable[..., Any]] = {
    "*": lambda a, b: a * b,
    "+": _numeric(lambda a, b: _subtract(a, -b)),
    "-": _numeric(_subtract),
    "/": _numeric(lambda a, b: a / b),
    "^": _numeric(_power),
    "negate": lambda value: -value,
    "abs": abs,
    "sqrt": _numeric(lambda value: _NEGATIVE_ROOT if value < 0 else math.sqrt(value)),
    "ln": _numeric(lambda value: math.log(value) if value > 0 else _NO_LOGARITHM),
    "log10": _numeric(lambda value: math.log10(value) if value > 0 else _NO_LOGARITHM),
    "exp": _numeric(math.exp),
    "tanh": _numeric(math.tanh),
    "tolerance_factor": _numeric(tolerance_factor),
    "min": _extreme(min),
    "max": _extreme(max),
    "round": _rounding(_half_away_from_zero),
    "round_down": _rounding(math.floor),
    "round_up": _rounding(math.ceil),
    "sin": _numeric(_sine),
    "cos": _numeric(lambda degrees: _sine(degrees + 90)),
    "tan": _numeric(lambda degrees: _sine(degrees) / _sine(degrees + 90)),
    "cot": _numeric(lambda degrees: _sine(degrees + 90) / _sine(degrees)),
    "asin": _inverse(math.asin),
    "acos": _inverse(math.acos),
    "atan": _numeric(lambda ratio: math.degrees(math.atan(ratio))),
    "and": _connective(False),
    "or": _connective(True),
    "not": lambda answer: answer if answer.__class__ is Absent else not answer,
    "known": _numeric(lambda value: True),
    "tabulated": _tabulated,
    "compare": _comparison,
    "among": _membership,
    "measured": lambda unit: _numeric(unit.from_base),
    "giving": lambda stated: _numeric(stated[0].to_base),
}


def meaning(operator: str, detail: Any = None) -> Callable[..., Any]:
    """The function for an operator. `detail` holds its relations, choices or stated units."""
    return OPERATIONS[operator](detail) if detail else OPERATIONS[operator]
