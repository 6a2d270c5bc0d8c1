"""Compiles one operation to a closure over the slots.

`arithmetic` says what each operation means. The commonest get a closure that does the ordinary
case in line, and hands anything else (an absent value, a zero, an overflow, a near tie) to it.
"""

from collections.abc import Callable, Sequence
from math import inf, sqrt
from typing import Any, NamedTuple

from treenail.engine.numbers.arithmetic import OPERATIONS, Run
from treenail.engine.numbers.values import TOLERANCE

Function = Callable[..., Any]
_APART = 2 * TOLERANCE
"""Two numbers that differ by more than this fraction of either one are not equal."""


class Operand(NamedTuple):
    run: Run
    slot: int
    """For a symbol, where its value stands; otherwise zero."""
    number: float | None
    """For a constant."""


def compiled(operator: str, operands: Sequence[Operand], detail: Any = None) -> Run:
    function = OPERATIONS[operator](detail) if detail else OPERATIONS[operator]
    runs = [operand.run for operand in operands]
    if operator == "*":
        return _product(*operands)
    if operator == "^" and operands[1].number == 2:
        return _square(function, runs[0])
    if operator == "compare" and len(runs) == 2:
        return _comparison(function, *runs)
    if operator in ("min", "max"):
        return _extreme(function, min if operator == "min" else max, runs)
    return _DIRECT[operator](function, *runs) if operator in _DIRECT else applied(function, runs)


def applied(function: Function, runs: Sequence[Run]) -> Run:
    if len(runs) == 1:
        (only,) = runs
        return lambda slots: function(only(slots))
    if len(runs) == 2:
        first, second = runs
        return lambda slots: function(first(slots), second(slots))
    return lambda slots: function(*[run(slots) for run in runs])


def _product(left: Operand, right: Operand) -> Run:
    first, second, i, j, factor = left.run, right.run, left.slot, right.slot, left.number
    if factor is not None:
        return (lambda slots: factor * slots[j]) if j else lambda slots: factor * second(slots)
    if j:
        return (lambda slots: slots[i] * slots[j]) if i else lambda slots: first(slots) * slots[j]
    return lambda slots: first(slots) * second(slots)


def _square(function: Function, only: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a = only(slots)
        return a * a if a.__class__ is float and -1e100 < a < 1e100 else function(a, 2.0)

    return run


def _quotient(function: Function, left: Run, right: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a, b = left(slots), right(slots)
        return a / b if a.__class__ is b.__class__ is float and 0.0 < b < inf else function(a, b)

    return run


def _sum(function: Function, left: Run, right: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a, b = left(slots), right(slots)
        if a.__class__ is b.__class__ is float and abs(a + b) > _APART * abs(a):
            return a + b
        return function(a, b)

    return run


def _difference(function: Function, left: Run, right: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a, b = left(slots), right(slots)
        if a.__class__ is b.__class__ is float and abs(a - b) > _APART * abs(a):
            return a - b
        return function(a, b)

    return run


def _power(function: Function, left: Run, right: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a, b = left(slots), right(slots)
        if a.__class__ is b.__class__ is float and 0.0 < a < 1e30 and 0.0 < b < 10.0:
            return a**b
        return function(a, b)

    return run


def _root(function: Function, only: Run) -> Run:
    def run(slots: list[Any]) -> Any:
        a = only(slots)
        return sqrt(a) if a.__class__ is float and 0.0 <= a < inf else function(a)

    return run


def _comparison(function: Function, left: Run, right: Run) -> Run:
    when_less, when_more = function(0.0, 1.0), function(1.0, 0.0)

    def run(slots: list[Any]) -> Any:
        a, b = left(slots), right(slots)
        if a.__class__ is b.__class__ is float and inf > abs(a - b) > _APART * abs(a):
            return when_less if a < b else when_more
        return function(a, b)

    return run


def _extreme(function: Function, pick: Function, runs: Sequence[Run]) -> Run:
    def run(slots: list[Any]) -> Any:
        values = []
        ordinary = True
        for operand in runs:
            values.append(value := operand(slots))
            ordinary = ordinary and value.__class__ is float and -inf < value < inf
        return pick(values) if ordinary else function(*values)

    return run


_DIRECT: dict[str, Callable[..., Run]] = {
    "/": _quotient,
    "+": _sum,
    "-": _difference,
    "^": _power,
    "sqrt": _root,
}
