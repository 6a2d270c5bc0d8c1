"""Follows each load of a case to a strength check that resists it."""

import functools
from collections.abc import Iterable, Iterator

from treenail.engine.evaluation import Dependencies, Evaluation
from treenail.engine.judging import Outcome
from treenail.engine.standard import Check, Symbol
from treenail.engine.terms import Term


def unresisted(evaluation: Evaluation, outcomes: Iterable[Outcome]) -> tuple[Symbol, ...]:
    """The loads that are not zero, and that form part of the demand of none of these checks."""
    return _unresisted(evaluation, tuple((o.check, o.demand, o.mask) for o in outcomes))


@functools.lru_cache(maxsize=512)
def _unresisted(
    evaluation: Evaluation, demands: tuple[tuple[Check, float | None, Dependencies], ...]
) -> tuple[Symbol, ...]:
    """It is cached, since mirrored joints of a frame share their evaluations."""
    values = ((load, evaluation.value(load)[0]) for load in evaluation.standard.loads)
    waiting = {load.slot: load for load, value in values if isinstance(value, float) and value}
    for check, demand, mask in demands:
        if not waiting:
            break
        assert check.demand
        if demand is None:
            # The check cannot pass, and says itself what it lacks.
            carried = [slot for slot, load in waiting.items() if mask.includes(load)]
        else:
            carried = list(_carried(check.demand, evaluation, set())) if demand > 0 else []
        for slot in carried:
            waiting.pop(slot, None)
    return tuple(waiting.values())


def _carried(term: Term, evaluation: Evaluation, seen: set[int]) -> Iterator[int]:
    """The symbols that a value is made of. One that only chose a case, or lost a max, is not."""
    standard = evaluation.standard
    if standard.loaded_slots.isdisjoint(term.reads):
        return
    value, _ = evaluation.evaluate(term, "")
    if not isinstance(value, float) or not value:
        return
    if term.operator == "symbol":
        (slot,) = term.reads
        if slot not in seen and (index := evaluation.branch_taken.get(slot)) is not None:
            seen.add(slot)
            if isinstance(equation := standard.by_slot[slot].branches[index].outcome, Term):
                yield from _carried(equation, evaluation, seen)
        yield slot
        return
    for operand in term.operands:
        if term.operator not in ("min", "max") or evaluation.evaluate(operand, "")[0] == value:
            yield from _carried(operand, evaluation, seen)
