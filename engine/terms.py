"""Checked expressions. Each term is plain data, from which its meaning is made when needed."""

import functools
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from attrs import evolve, field, frozen

from treenail.engine.numbers import operations, series, solving
from treenail.engine.numbers.values import YES_NO, Kind, Value

Slots = list[Any]
"""The value of each symbol, by slot. Slot 0 holds the names of the inputs that were given."""


@frozen(eq=False, slots=False)
class Term:
    """A node of a checked expression, with the kind of value that it gives."""

    operator: str
    """constant, symbol, given, solve, or an operation of `arithmetic` or `series`."""
    kind: Kind
    held: Any = None
    """A constant's value, or the slot of a symbol or of the unknown of a `solve`."""
    operands: tuple["Term", ...] = ()
    detail: Any = None
    """A symbol's or constant's name, a comparison's relations, or the choices of `among`."""
    reads: tuple[int, ...] = ()
    """The slots that must be filled before `run`."""
    borrowed: frozenset[str] = frozenset()
    """The clauses whose formulas were written into this term."""
    size: int = 1
    depth: int = 1
    subject: Kind | None = None
    """For `given`, the kind of the input that it asks about."""
    generated: Callable[..., tuple[Any, int]] | None = field(default=None, init=False)
    """The evaluator's code for it, once that has been needed."""

    @functools.cached_property
    def run(self) -> operations.Run:
        held, detail, operands = self.held, self.detail, self.operands
        match self.operator:
            case "constant":
                return lambda slots: held
            case "symbol":
                return itemgetter(held)
            case "given":
                return lambda slots: detail in slots[0]
            case "solve":
                equation, low, high = operands
                left, right = equation.operands
                return solving.solver(held, left.run, right.run, low.run, high.run)
        if any(operand.kind.series for operand in operands):
            function = series.operation(self.operator)
        else:
            function = operations.meaning(self.operator, detail)
        runs = [operand.run for operand in operands]
        return lambda slots: function(*[operand(slots) for operand in runs])

    def mentions(self, name: str) -> bool:
        own = self.operator == "symbol" and self.detail == name
        return own or any(operand.mentions(name) for operand in self.operands)


def constant(value: Value, kind: Kind, name: str = "") -> Term:
    """A term for a fixed value."""
    return Term("constant", kind, value, detail=name)


def symbol(name: str, slot: int, kind: Kind) -> Term:
    """A term that reads a symbol's value."""
    return Term("symbol", kind, slot, detail=name, reads=(slot,))


def is_given(symbol: Term) -> Term:
    """A term that tests whether the joint gives an input."""
    return Term("given", YES_NO, detail=symbol.detail, subject=symbol.kind)


def unknown(symbol: Term) -> Term:
    """A symbol within its own `solve`, which fills the slot itself with each value it tries."""
    return evolve(symbol, reads=())


def solution(symbol: Term, equation: Term, low: Term, high: Term) -> Term:
    """A term for the value of a symbol, from low to high, at which an equation holds."""
    return evolve(operation("solve", (equation, low, high), symbol.kind), held=symbol.held)


def operation(operator: str, operands: Sequence[Term], kind: Kind, detail: Any = None) -> Term:
    """A term that applies an operator or a function to other terms."""
    return Term(
        operator,
        kind,
        operands=tuple(operands),
        detail=detail,
        reads=tuple(dict.fromkeys(slot for operand in operands for slot in operand.reads)),
        borrowed=frozenset(clause for operand in operands for clause in operand.borrowed),
        size=1 + sum(operand.size for operand in operands),
        depth=1 + max(operand.depth for operand in operands),
    )
