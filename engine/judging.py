"""Gives each check its status. Anything short of certainty stops a pass."""

import functools
import math
from collections.abc import Iterable, Sequence

from attrs import define, setters

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Waiver
from treenail.engine.numbers.values import Absent, Gap, Reason, holds
from treenail.engine.plan import Plan
from treenail.engine.standard import Check, Clause, Proviso

PASS, FAIL, WAIVED = "pass", "fail", "waived"
OUT_OF_SCOPE, MISSING_INPUT, NOT_APPLICABLE = "out-of-scope", "missing-input", "not-applicable"
SEVERITY = (NOT_APPLICABLE, PASS, WAIVED, MISSING_INPUT, OUT_OF_SCOPE, FAIL)
NO_WAIVER = "No waiver can accept this."


@define(unsafe_hash=True, on_setattr=setters.NO_OP)
class Outcome:
    """One check under one load case. It is never changed, but a frozen class is slow to make."""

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

    def under(self, load: str) -> "Outcome":
        return Outcome(
            *(self.check, load, self.status, self.demand, self.supply, self.reasons),
            *(self.limits, self.waiver, self.mask, self.within_limits),
        )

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

    @property
    def badness(self) -> tuple[int, tuple[bool, float, float]]:
        """Which of one check's load cases is the worst."""
        return SEVERITY.index(self.status), self.criticality


def judge(check: Check, evaluation: Evaluation, load: str) -> Outcome:
    return judge_all([check], evaluation, load)[0]


def judge_all(
    checks: Iterable[Check], evaluation: Evaluation, load: str, waivers: Sequence[Waiver] = ()
) -> tuple[Outcome, ...]:
    waived = {waiver.check: waiver for waiver in waivers} if waivers else None
    kept, outcomes = evaluation.kept, []
    for check in checks:
        waiver = waived.get(check.id) if waived else None
        key = check if waiver is None else (check, waiver)
        if (entry := kept.get(key)) is None:
            entry = kept[key] = _judged(check, evaluation, load, waiver)
        outcomes.append(entry[0] if entry[0].load == load else entry[0].under(load))
    return tuple(outcomes)


def _judged(
    check: Check, evaluation: Evaluation, load: str, waiver: Waiver | None
) -> tuple[Outcome, int]:
    """With a mask of all that was read, which is more than an excused check rests on."""
    clause = evaluation.standard.clauses[check.clause]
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
            used &= ~evaluation.standard.clauses[reason.clause].bit
        (limits, unmet, used), read = _limits(evaluation, used & ~clause.bit, general=False)
        status, reasons = _status(unmet) if unmet else NOT_APPLICABLE, (*unmet, *last.reasons)
        return Outcome(check, load, status, None, None, reasons, limits, None, used), mask | read

    demand = supply = None
    if excluded is None:
        (first, _), (second, _), _ = results
        demand = first if first.__class__ is float else None
        supply = second if second.__class__ is float else None
    (limits, unmet, mask), read = _limits(evaluation, mask, general=True)
    if last is True and not unmet:
        return Outcome(check, load, PASS, demand, supply, (), limits, waiver, mask), mask | read
    doubts = list(unmet)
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
    found = Outcome(check, load, status, demand, supply, reasons, limits, waiver, mask, not unmet)
    return found, mask | read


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


def _status(doubts: Iterable[Reason]) -> str:
    return MISSING_INPUT if all(doubt.gap is Gap.MISSING for doubt in doubts) else OUT_OF_SCOPE


_Tested = tuple[tuple[Proviso, ...], tuple[Reason, ...], int]
"""The limits that were tested, why any is not met, and the mask with all that they use."""


def _limits(evaluation: Evaluation, mask: int, general: bool) -> tuple[_Tested, int]:
    if (entry := evaluation.kept.get((mask, general))) is None:
        entry = evaluation.kept[mask, general] = _tested(evaluation, mask, general)
    return entry


def _tested(evaluation: Evaluation, mask: int, general: bool) -> tuple[_Tested, int]:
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
    return (tuple(tested), tuple(doubts), mask), read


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
