"""A joint's result in a few plain values, and whether its capacity can be relied on."""

from collections.abc import Iterator

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.joints import UnreadableJoint
from treenail.engine.numbers.units import Dimension
from treenail.engine.numbers.values import Gap
from treenail.grammar.diagnostics import listed

Assessed = JointResult | UnreadableJoint
VALID, FAILS_REQUIREMENT, NO_CAPACITY = "valid", "fails-requirement", "no-capacity"
UNREADABLE, IMPOSSIBLE = "unreadable", "impossible"


@frozen
class Headline:
    """A joint's verdict, with the capacity and demand of its governing check."""

    verdict: str
    standing: str
    """VALID where the capacity can be relied on. Otherwise what stands in the way."""
    reason: str = ""
    mode: str = ""
    load: str = ""
    capacity: float | None = None
    demand: float | None = None
    utilization: float | None = None
    dimension: Dimension | None = None

    @classmethod
    def of(cls, result: Assessed) -> "Headline":
        if isinstance(result, UnreadableJoint):
            faults = (f"{d.subject}: {d.message}".lstrip(": ") for d in result.diagnostics)
            return cls(result.verdict, UNREADABLE, " ".join(faults))
        standing, reason = next(_obstacles(result), (VALID, ""))
        found = result.governing
        if found is None or found.check.supply is None:
            reason = reason or "No strength check gives a capacity."
            return cls(result.verdict, NO_CAPACITY, reason)
        figures = found.supply, found.demand, found.utilization, found.check.supply.kind.dimension
        return cls(result.verdict, standing, reason, found.check.id, found.load, *figures)


def _obstacles(result: JointResult) -> Iterator[tuple[str, str]]:
    """Reasons count and statuses do not, since numbers that fail hide a limit that is exceeded."""
    outcomes = [o for o in result.outcomes if o.status != judging.NOT_APPLICABLE]
    if failed := [
        o.check.id for o in outcomes if o.status == judging.FAIL and not o.check.strength
    ]:
        yield FAILS_REQUIREMENT, f"Fails {listed(list(dict.fromkeys(failed)), 'and')}."
    unloaded = result.lacks_load
    for outcome in sorted(outcomes, key=lambda outcome: outcome.status == judging.WAIVED):
        for reason in outcome.reasons:
            if not (unloaded and reason.key.startswith("load.") and outcome.supply is not None):
                missing = reason.gap is Gap.MISSING
                standing = judging.MISSING_INPUT if missing else judging.OUT_OF_SCOPE
                standing = judging.WAIVED if outcome.status == judging.WAIVED else standing
                yield standing, f"{outcome.check.id}: {judging.explained(reason)}"
