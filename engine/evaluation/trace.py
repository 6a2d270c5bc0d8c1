"""How each value came about, read back from the evaluation that computed it."""

from typing import Any

from attrs import frozen

from treenail.engine import terms
from treenail.engine.evaluation import Evaluation
from treenail.engine.evaluation.code_generation import settled
from treenail.engine.numbers.tables import Row
from treenail.engine.numbers.values import Value
from treenail.engine.standard import Lookup, Symbol
from treenail.engine.terms import Term


@frozen
class Worked:
    """A term with the value of each of its parts."""

    term: Term
    value: Any
    operands: tuple["Worked", ...]

    @property
    def settled(self) -> "Worked":
        """This term with each operand reduced to a single value."""
        operands = (
            Worked(terms.constant(o.value, o.term.kind), o.value, ()) for o in self.operands
        )
        return Worked(self.term, self.value, tuple(operands))

    @property
    def symbols(self) -> list["Worked"]:
        if self.term.operator == "symbol":
            return [self]
        found = {s.term.detail: s for operand in self.operands for s in operand.symbols}
        return list(found.values())


@frozen
class Step:
    """How one symbol got its value: the conditions tested, and the equation or table row used."""

    symbol: Symbol
    value: Value
    conditions: tuple[Worked, ...] = ()
    """The condition that held, or else all those that were tried."""
    equation: Worked | None = None
    lookup: Lookup | None = None
    row: Row | None = None
    reason: str = ""
    """The author's words for when this case holds."""


def work(term: Term, evaluation: Evaluation) -> Worked:
    """Evaluates an expression, keeping the value of each of its parts."""
    for slot in term.reads:
        evaluation.value(evaluation.standard.by_slot[slot])
    return _worked(term, evaluation.slots)


def _worked(term: Term, slots: terms.Slots) -> Worked:
    operands = tuple(_worked(operand, slots) for operand in term.operands)
    return Worked(term, settled(term, slots, ""), operands)


def step(symbol: Symbol, evaluation: Evaluation) -> Step:
    """How a symbol got its value in this evaluation."""
    value, _ = evaluation.value(symbol)
    if symbol.name in evaluation.given:
        return Step(symbol, value)
    index = evaluation.branch_taken.get(symbol.slot)
    taken = None if index is None else symbol.branches[index]
    tried = [taken] if taken and taken.condition else symbol.branches
    outcome = taken.outcome if taken else None
    return Step(
        symbol,
        value,
        tuple(work(branch.condition, evaluation) for branch in tried if branch.condition),
        work(outcome, evaluation) if isinstance(outcome, Term) else None,
        outcome if isinstance(outcome, Lookup) else None,
        evaluation.row_found.get(symbol.slot),
        taken.reason if taken else "",
    )
