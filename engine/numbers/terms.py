"""Checked expressions. Each term carries its kind and its compiled closure."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from attrs import evolve, frozen

from treenail.engine.numbers import arithmetic, closures, series, solving
from treenail.engine.numbers.values import YES_NO, Kind, Value

Slots = list[Any]
"""The value of each symbol, by slot. Slot 0 holds the names of the inputs that were given."""


@frozen(eq=False)
class Term:
    operator: str
    """constant, symbol, given, solve, or an operation of `arithmetic` or `series`."""
    kind: Kind
    run: Callable[[Slots], Any]
    operands: tuple["Term", ...] = ()
    detail: Any = None
    """A symbol's or constant's name, a comparison's relations, or the choices of `among`."""
    reads: tuple[int, ...] = ()
    """The slots that must be filled before `run`."""
    borrowed: int = 0
    """The bits of the clauses whose formulas were written into this term."""
    size: int = 1
    depth: int = 1
    subject: Kind | None = None
    """For `given`, the kind of the input that it asks about."""

    def mentions(self, name: str) -> bool:
        own = self.operator == "symbol" and self.detail == name
        return own or any(operand.mentions(name) for operand in self.operands)


def constant(value: Value, kind: Kind, name: str = "") -> Term:
    return Term("constant", kind, lambda slots: value, detail=name)


def symbol(name: str, slot: int, kind: Kind) -> Term:
    return Term("symbol", kind, itemgetter(slot), detail=name, reads=(slot,))


def is_given(symbol: Term) -> Term:
    name = symbol.detail
    return Term("given", YES_NO, lambda slots: name in slots[0], detail=name, subject=symbol.kind)


def unknown(symbol: Term) -> Term:
    """A symbol within its own `solve`, which fills the slot itself with each value it tries."""
    return evolve(symbol, reads=())


def solution(symbol: Term, equation: Term, low: Term, high: Term) -> Term:
    left, right = equation.operands
    run = solving.compiled(symbol.reads[0], left.run, right.run, low.run, high.run)
    return _compound("solve", (equation, low, high), symbol.kind, run, None)


def operation(operator: str, operands: Sequence[Term], kind: Kind, detail: Any = None) -> Term:
    if any(operand.kind.series for operand in operands):
        run = closures.applied(series.operation(operator), [operand.run for operand in operands])
    else:
        run = closures.compiled(operator, list(map(_operand, operands)), detail)
    return _compound(operator, operands, kind, run, detail)


def _operand(term: Term) -> closures.Operand:
    slot = term.reads[0] if term.operator == "symbol" and term.reads else 0
    value = term.run([]) if term.operator == "constant" else None
    return closures.Operand(term.run, slot, value if isinstance(value, float) else None)


def _compound(
    operator: str, operands: Sequence[Term], kind: Kind, run: arithmetic.Run, detail: Any
) -> Term:
    borrowed = 0
    for operand in operands:
        borrowed |= operand.borrowed
    return Term(
        operator,
        kind,
        run,
        tuple(operands),
        detail,
        reads=tuple(dict.fromkeys(slot for operand in operands for slot in operand.reads)),
        borrowed=borrowed,
        size=1 + sum(operand.size for operand in operands),
        depth=1 + max(operand.depth for operand in operands),
    )
