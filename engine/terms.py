"""Checked expressions. Each term carries its kind and its compiled closure."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from attrs import frozen

from treenail.engine import arithmetic
from treenail.engine.values import YES_NO, Kind, Value

Slots = list[Any]
"""The value of each symbol, by slot. Slot 0 holds the names of the inputs that were given."""


@frozen(eq=False)
class Term:
    operator: str
    """constant, symbol, given, compare, among, or a key of `arithmetic.OPERATIONS`."""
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


def constant(value: Value, kind: Kind, name: str = "") -> Term:
    return Term("constant", kind, lambda slots: value, detail=name)


def symbol(name: str, slot: int, kind: Kind) -> Term:
    return Term("symbol", kind, itemgetter(slot), detail=name, reads=(slot,))


def is_given(name: str) -> Term:
    return Term("given", YES_NO, lambda slots: name in slots[0], detail=name)


def operation(operator: str, operands: Sequence[Term], kind: Kind, detail: Any = None) -> Term:
    runs = [operand.run for operand in operands]
    borrowed = 0
    for operand in operands:
        borrowed |= operand.borrowed
    return Term(
        operator,
        kind,
        arithmetic.compiled(operator, runs, detail),
        tuple(operands),
        detail,
        reads=tuple(dict.fromkeys(slot for operand in operands for slot in operand.reads)),
        borrowed=borrowed,
        size=1 + sum(operand.size for operand in operands),
        depth=1 + max(operand.depth for operand in operands),
    )
