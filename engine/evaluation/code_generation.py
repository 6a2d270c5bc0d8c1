"""The code that works out one symbol or one term, and notes what the value rests on.

In that code `e` is the evaluation, `s` its slots, `m` their masks and `f` the function that fills
each slot. `v` is the value in hand, and `u` its mask.
"""

import math
from collections.abc import Callable
from typing import Any

from treenail.engine.evaluation.inlining import Writer
from treenail.engine.numbers.operations import TOO_LARGE, whole
from treenail.engine.numbers.values import Absent, Gap
from treenail.engine.standard import Branch, Lookup, Standard, Symbol
from treenail.engine.terms import Slots, Term

Filler = Callable[..., Any]
_NO_CASE = "None of the cases holds for this joint."


class Generator:
    """Generates the Python functions that compute the symbols and terms of one standard."""

    def __init__(self, standard: Standard) -> None:
        self._clauses = standard.clauses
        self._stored = all(file.released for file in standard.files)

    def for_term(self, term: Term) -> Callable[..., tuple[Any, int]]:
        writer = Writer("e, s, m, f, clause", self._stored)
        writer.line("u = 0")
        self._term(writer, term, "clause")
        writer.line("return v, u")
        return writer.function()

    def for_symbol(self, symbol: Symbol) -> Filler:
        """A function that computes a symbol by its first case that holds, or by its default."""
        writer, clause = Writer("e, s, m, f", self._stored), self._clauses[symbol.clause]
        slot, number = writer.argument(symbol.slot), writer.argument(symbol.clause)
        with writer.block("while True"):
            if clause.gates and not symbol.entry:
                writer.line(f"v, u = e.exclusion({writer.argument(clause)})")
                writer.line(f"u |= {writer.argument(symbol.bit)}")
                writer.line("if v is not None: break")
            else:
                writer.line(f"u = {writer.argument(symbol.bit)}")
            for index, branch in enumerate(symbol.branches):
                if branch.condition is None:
                    self._outcome(writer, symbol, branch, f"[{slot}] = {index}", number)
                    break
                self._term(writer, branch.condition, number)
                with writer.block("if v is True"):
                    self._outcome(writer, symbol, branch, f"[{slot}] = {index}", number)
                writer.line("if v is not False: break")
            else:
                writer.line(f"v = {writer.argument(_without_a_case(symbol))}")
                writer.line("break")
        if symbol.entry and symbol.branches:
            lacking = f"{writer.argument(_lacking)}(v, {writer.argument(symbol.entry.key)})"
            writer.line(f"if v.__class__ is {writer.argument(Absent)}: v = {lacking}")
        if symbol.kind.whole and not clause.file.released:  # Their figures are frozen.
            writer.line(f"v = {writer.argument(whole)}(v, {number})")
        writer.line(f"s[{slot}] = v")
        writer.line(f"m[{slot}] = u")
        writer.line("return v")
        return writer.function()

    def _term(self, writer: Writer, term: Term, clause: str) -> None:
        """Sets `v` to a term's value, and adds what that rests on to `u`."""
        read = {}
        for number in term.reads:
            slot = writer.argument(number)
            read[number] = name = writer.local(f"s[{slot}]")
            writer.line(f"if {name} is None: {name} = f[{slot}](e, s, m, f)")
            writer.line(f"u |= m[{slot}]")
        for borrowed in sorted(term.borrowed):
            writer.line(f"u |= {writer.argument(self._clauses[borrowed].bit)}")
        writer.compute(
            term, read, f"{writer.argument(settled)}({writer.argument(term)}, s, {clause})"
        )

    def _outcome(
        self, writer: Writer, symbol: Symbol, branch: Branch, taken: str, clause: str
    ) -> None:
        writer.line(f"e.branch_taken{taken}")
        if isinstance(outcome := branch.outcome, Term):
            self._term(writer, outcome, clause)
        elif isinstance(outcome, Lookup):
            writer.line(
                f"v, used = e.look_up({writer.argument(outcome)}, {writer.argument(symbol)})"
            )
            writer.line("u |= used")
        else:
            writer.line(f"v = {writer.argument(outcome)}")
        writer.line("break")


def settled(term: Term, slots: Slots, clause: str) -> Any:
    """A term's value as `operations` defines it, with the clause in which a gap arose."""
    value = term.run(slots)
    if value.__class__ is float and not math.isfinite(value):
        value = TOO_LARGE
    return value.placed_in(clause) if value.__class__ is Absent else value


def _without_a_case(symbol: Symbol) -> Absent:
    if symbol.entry and not symbol.branches:
        text = f"{symbol.description}: not given."
        return Absent.because(Gap.MISSING, text, symbol.clause, symbol.entry.key)
    return Absent.because(Gap.OUT_OF_SCOPE, _NO_CASE, symbol.clause)


def _lacking(default: Absent, key: str) -> Absent:
    """An input can stand in for the row that its default lacks."""
    for reason in default.reasons:
        if reason.gap is Gap.NO_ROW:
            return Absent.because(Gap.MISSING, reason.text, reason.clause, key)
    return default
