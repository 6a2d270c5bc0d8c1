"""Evaluates one check, with the limits of validity of every clause that it rests on."""

import functools

from attrs import define, setters

from treenail.engine.evaluation.dependencies import Dependencies
from treenail.engine.evaluation.evaluator import Evaluation
from treenail.engine.evaluation.plan import Plan
from treenail.engine.numbers.values import Absent, Gap, Reason
from treenail.engine.standard import Check, Clause, Proviso

NO_WAIVER = "No waiver can accept this."
_Limits = tuple[tuple[Proviso, ...], tuple[Reason, ...], int]
"""The limits that were tested, why any is not met, and the mask with all that they use."""


@define(on_setattr=setters.NO_OP)
class TestedCheck:
    """What the rules give for one check, before it has a status."""

    met: bool | Absent
    demand: float | None
    supply: float | None
    limits: tuple[Proviso, ...]
    unmet: tuple[Reason, ...]
    """Why any of those limits is not met."""
    dependencies: Dependencies


def tested(check: Check, evaluation: Evaluation) -> TestedCheck:
    """Evaluates a check and its limits, unless that is done already."""
    if (entry := evaluation.checks_tested.get(check)) is None:
        entry = evaluation.checks_tested[check] = _tested(check, evaluation)
    return entry[0]


def _tested(check: Check, evaluation: Evaluation) -> tuple[TestedCheck, int]:
    """Also gives the mask of all that was read, since a check that does not apply rests on less."""
    clauses = evaluation.standard.clauses
    clause = clauses[check.clause]
    excluded, mask = evaluation.exclusion(clause)
    results: list[tuple[object, int]] = [] if excluded is None else [(excluded, mask)]
    for term in () if results else (check.demand, check.supply, check.condition):
        value, used = evaluation.evaluate(term, check.clause) if term else (None, 0)
        results.append((value, used))
        mask |= used
        if isinstance(value, Absent) and value.not_applicable:
            break
    mask |= clause.bit

    last, used = results[-1]
    if isinstance(last, Absent) and last.not_applicable:
        # Being excused is a result too: it stands only within the limits of what it rests on.
        for reason in last.reasons:
            used &= ~clauses[reason.clause].bit
        (limits, unmet, used), read = _limits(evaluation, used & ~clause.bit, general=False)
        return TestedCheck(last, None, None, limits, unmet, Dependencies(used)), mask | read

    demand = supply = None
    if excluded is None:
        (first, _), (second, _), _ = results
        demand = first if isinstance(first, float) else None
        supply = second if isinstance(second, float) else None
    met = last if isinstance(last, bool) else Absent.among(value for value, _ in results)
    (limits, unmet, mask), read = _limits(evaluation, mask, general=True)
    return TestedCheck(met, demand, supply, limits, unmet, Dependencies(mask)), mask | read


def _limits(evaluation: Evaluation, mask: int, general: bool) -> tuple[_Limits, int]:
    if (entry := evaluation.limits_tested.get((mask, general))) is None:
        entry = evaluation.limits_tested[mask, general] = _test_limits(evaluation, mask, general)
    return entry


def _test_limits(evaluation: Evaluation, mask: int, general: bool) -> tuple[_Limits, int]:
    """Test the limits of each clause and given input in the mask, and of all that those use."""
    tested: list[Proviso] = []
    doubts: list[Reason] = []
    plan, given = evaluation.plan, evaluation.given
    read, before = 0, None
    while before != mask:
        due, before = _newly_reached(plan, before, mask, general), mask
        for limit, clause in due:
            if limit.target and limit.target not in given:
                continue
            if clause.gates:
                excluded, used = evaluation.exclusion(clause)
                read |= used | clause.bit
                if excluded is not None and excluded.not_applicable:
                    continue
            answer, used = evaluation.answer(limit)
            tested.append(limit)
            mask, read = mask | used | clause.bit, read | used
            if answer is True:
                continue
            if isinstance(answer, Absent) and not answer.not_applicable:
                doubts += [_unwaivable(reason) for reason in answer.reasons]
            elif limit.unwaivable:
                message = f"{limit.message} {NO_WAIVER}"
                doubts.append(Reason(Gap.BEYOND_WAIVER, message, limit.clause))
            else:
                doubts.append(Reason(Gap.OUT_OF_SCOPE, limit.message, limit.clause))
    return (tuple(tested), tuple(dict.fromkeys(doubts)), mask), read


@functools.lru_cache(maxsize=8192)
def _newly_reached(
    plan: Plan, before: int | None, mask: int, general: bool
) -> list[tuple[Proviso, Clause]]:
    """The limits that this mask reaches and the one before did not."""
    standard = plan.standard
    every = [(0 if general and c.general else c.bit, p) for c in standard.limited for p in c.limits]
    every += [(symbol.bit, limit) for symbol, limit in standard.limits_of_inputs]
    return [
        (limit, standard.clauses[limit.clause])
        for bit, limit in every
        if mask & bit == bit and (before is None or before & bit != bit)
    ]


def _unwaivable(reason: Reason) -> Reason:
    """A limit that could not be tested is not one that the engineer knowingly exceeds."""
    gap = Gap.BEYOND_WAIVER if reason.gap is Gap.OUT_OF_SCOPE else reason.gap
    return Reason(gap, reason.text, reason.clause, reason.key)
