"""Gives each check its status. Anything short of certainty stops a pass."""

import math
from collections.abc import Iterable

from attrs import frozen

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Waiver
from treenail.engine.numbers.values import Absent, Gap, Reason, holds
from treenail.engine.standard import Check, Proviso

PASS, FAIL, WAIVED = "pass", "fail", "waived"
OUT_OF_SCOPE, MISSING_INPUT, NOT_APPLICABLE = "out-of-scope", "missing-input", "not-applicable"
SEVERITY = (NOT_APPLICABLE, PASS, WAIVED, MISSING_INPUT, OUT_OF_SCOPE, FAIL)
NO_WAIVER = "No waiver can accept this."


@frozen
class Outcome:
    """One check under one load case."""

    check: Check
    load: str
    status: str
    demand: float | None
    supply: float | None
    reasons: tuple[Reason, ...]
    limits: tuple[Proviso, ...]
    """The limits of validity that were tested for it."""
    waiver: Waiver | None
    mask: int
    within_limits: bool = True
    """False where a limit is exceeded or could not be tested, so that its figures may not hold."""

    @property
    def utilization(self) -> float | None:
        if not self.check.strength or self.demand is None or self.supply is None:
            return None
        if self.supply > 0:
            return self.demand / self.supply
        return 0.0 if holds(self.demand, "<=", self.supply) else math.inf

    @property
    def missing_keys(self) -> list[str]:
        return list(dict.fromkeys(reason.key for reason in self.reasons if reason.key))

    @property
    def criticality(self) -> tuple[bool, float, float]:
        """Higher is worse: utilization, or with no load the lowest capacity."""
        utilization = self.utilization
        capacity = math.inf if self.supply is None else self.supply
        return utilization is not None, utilization or 0.0, -capacity


def judge(check: Check, evaluation: Evaluation, load: str, waiver: Waiver | None = None) -> Outcome:
    clause = evaluation.standard.clauses[check.clause]
    excluded, mask = evaluation.exclusion(clause)
    results: list[tuple[object, int]] = [] if excluded is None else [(excluded, mask)]
    for term in () if results else (check.demand, check.supply, check.condition):
        value, used = evaluation.evaluate(term, check.clause) if term else (None, 0)
        results.append((value, used))
        mask |= used
        if isinstance(value, Absent) and value.not_applicable:
            break

    last, used = results[-1]
    if isinstance(last, Absent) and last.not_applicable:
        # Being excused is a result too: it stands only within the limits of what it rests on.
        for reason in last.reasons:
            used &= ~evaluation.standard.clauses[reason.clause].bit
        limits, doubts, used = _limits(evaluation, used & ~clause.bit, general=False)
        status = _status(doubts) if doubts else NOT_APPLICABLE
        reasons = (*doubts, *last.reasons)
        return Outcome(check, load, status, None, None, reasons, limits, None, used)

    demand = supply = None
    if excluded is None:
        demand, supply = (v if isinstance(v, float) else None for v, _ in results[:2])
    limits, doubts, mask = _limits(evaluation, mask | clause.bit, general=True)
    within = not doubts
    beyond_waiver = [reason for reason in doubts if reason.gap is not Gap.OUT_OF_SCOPE]
    if isinstance(last, Absent):
        doubts += Absent.among(value for value, _ in results).reasons
    if last is False:
        status = FAIL
        doubts[:0] = [Reason(Gap.FAULT, check.otherwise)] if check.otherwise else []
    elif last is True and doubts and waiver and not beyond_waiver:
        status = WAIVED
    else:
        status = _status(doubts) if doubts else PASS
    reasons = tuple(dict.fromkeys(doubts))
    return Outcome(check, load, status, demand, supply, reasons, limits, waiver, mask, within)


def governing(outcomes: Iterable[Outcome]) -> Outcome | None:
    candidates = [o for o in outcomes if o.check.strength and o.supply is not None]
    # Sorting by name first settles a tie the same way in whatever order the loads came.
    candidates.sort(key=lambda outcome: outcome.load)
    return max(candidates, key=lambda outcome: outcome.criticality, default=None)


def explained(reason: Reason) -> str:
    """A reason as a sentence, with the key or the clause that it concerns."""
    if reason.key:
        return f"{reason.text} Give {reason.key}."
    if reason.gap is Gap.FAULT and reason.clause:
        return f"Error in clause {reason.clause}. {reason.text}"
    return reason.text


def _status(doubts: list[Reason]) -> str:
    return MISSING_INPUT if all(doubt.gap is Gap.MISSING for doubt in doubts) else OUT_OF_SCOPE


def _limits(
    evaluation: Evaluation, mask: int, general: bool
) -> tuple[tuple[Proviso, ...], list[Reason], int]:
    """Test the limits of each clause and given input in the mask, and of all that those use."""
    standard = evaluation.standard
    tested: list[Proviso] = []
    doubts: list[Reason] = []
    waiting = [
        (c.bit, general and c.general, limit) for c in standard.limited for limit in c.limits
    ]
    waiting += [
        (symbol.bit, False, limit)
        for symbol, limit in standard.limits_of_inputs
        if symbol.name in evaluation.given
    ]
    while due := [limit for bit, always, limit in waiting if always or mask & bit == bit]:
        waiting = [entry for entry in waiting if entry[2] not in due]
        for limit in due:
            clause = standard.clauses[limit.clause]
            if not evaluation.may_apply(clause):
                continue
            answer, used = evaluation.answer(limit)
            tested.append(limit)
            mask |= used | clause.bit
            if isinstance(answer, Absent) and not answer.not_applicable:
                doubts += [_unwaivable(reason) for reason in answer.reasons]
            elif answer is not True and limit.unwaivable:
                doubts.append(
                    Reason(Gap.BEYOND_WAIVER, f"{limit.message} {NO_WAIVER}", limit.clause)
                )
            elif answer is not True:
                doubts.append(Reason(Gap.OUT_OF_SCOPE, limit.message, limit.clause))
    return tuple(tested), doubts, mask


def _unwaivable(reason: Reason) -> Reason:
    """A limit that could not be tested is not one that the engineer knowingly exceeds."""
    gap = Gap.BEYOND_WAIVER if reason.gap is Gap.OUT_OF_SCOPE else reason.gap
    return Reason(gap, reason.text, reason.clause, reason.key)
