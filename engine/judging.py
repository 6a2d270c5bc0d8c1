"""Gives each check its status. Anything short of certainty stops a pass."""

import math
from collections.abc import Iterable, Sequence

from attrs import define, setters

from treenail.engine.evaluation import Dependencies, Evaluation
from treenail.engine.evaluation.checks import TestedCheck, tested
from treenail.engine.joints import Waiver
from treenail.engine.numbers.values import Gap, Reason, holds
from treenail.engine.standard import Check, Proviso

PASS, FAIL, WAIVED = "pass", "fail", "waived"
OUT_OF_SCOPE, MISSING_INPUT, NOT_APPLICABLE = "out-of-scope", "missing-input", "not-applicable"
SEVERITY = (NOT_APPLICABLE, PASS, WAIVED, MISSING_INPUT, OUT_OF_SCOPE, FAIL)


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
    mask: Dependencies
    """All that it rests on."""
    within_limits: bool = True
    """False where a limit is exceeded or could not be tested, so that its figures may not hold."""
    doubts: tuple[Reason, ...] = ()
    """For a check that does not apply, the limits exceeded by the values that say so."""

    @property
    def utilization(self) -> float | None:
        if not self.check.strength or self.demand is None or self.supply is None:
            return None
        if self.supply > 0:
            return self.demand / self.supply
        return 0.0 if holds(self.demand, "<=", self.supply) else math.inf

    @property
    def is_waived(self) -> bool:
        """Whether a waiver accepts all of its `doubts`."""
        return bool(self.waiver) and all(doubt.gap is Gap.OUT_OF_SCOPE for doubt in self.doubts)

    @property
    def missing_keys(self) -> list[str]:
        return list(dict.fromkeys(reason.key for reason in self.reasons if reason.key))

    @property
    def criticality(self) -> tuple[bool, float, float]:
        """A sort key, higher for worse: utilization, or with no load the lowest capacity."""
        utilization = self.utilization
        capacity = math.inf if self.supply is None else self.supply
        return utilization is not None, utilization or 0.0, -capacity

    @property
    def badness(self) -> tuple[int, tuple[bool, float, float]]:
        """A sort key that finds the worst of one check's load cases."""
        return SEVERITY.index(self.status), self.criticality


def judge(check: Check, evaluation: Evaluation, load: str) -> Outcome:
    """The outcome of one check, with no waiver."""
    return judge_all([check], evaluation, load)[0]


def judge_all(
    checks: Iterable[Check], evaluation: Evaluation, load: str, waivers: Sequence[Waiver] = ()
) -> tuple[Outcome, ...]:
    """The outcome of each check under the load case of this name."""
    waived = {waiver.check: waiver for waiver in waivers}
    return tuple([_outcome(c, tested(c, evaluation), load, waived.get(c.id)) for c in checks])


def _outcome(check: Check, found: TestedCheck, load: str, waiver: Waiver | None) -> Outcome:
    met, unmet, reasons = found.met, found.unmet, found.unmet
    doubts: tuple[Reason, ...] = ()
    if met is True:
        waivable = waiver and all(reason.gap is Gap.OUT_OF_SCOPE for reason in unmet)
        status = PASS if not unmet else WAIVED if waivable else _status(unmet)
    elif met is False:
        status = FAIL
        reasons = (Reason(Gap.FAULT, check.otherwise), *unmet) if check.otherwise else unmet
    elif met.not_applicable:
        if unmet and _status(unmet) == MISSING_INPUT:
            status, reasons = MISSING_INPUT, unmet + met.reasons
        else:
            status, reasons, doubts = NOT_APPLICABLE, met.reasons, unmet
        unmet = ()
    else:
        reasons = tuple(dict.fromkeys(unmet + met.reasons))
        status = _status(reasons)
    return Outcome(
        check=check,
        load=load,
        status=status,
        demand=found.demand,
        supply=found.supply,
        reasons=reasons,
        limits=found.limits,
        waiver=waiver,
        mask=found.dependencies,
        within_limits=not unmet,
        doubts=doubts,
    )


def governing(outcomes: Iterable[Outcome]) -> Outcome | None:
    """The strength check with the highest utilization, or with no load the lowest capacity."""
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
