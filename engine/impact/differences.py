"""What differs when joints are checked under two sets of rules, A and B."""

from collections.abc import Iterator
from functools import cached_property

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.diff.changes import Change, Comparison
from treenail.engine.impact.headlines import Assessed, Headline
from treenail.engine.joints import Project, UnreadableJoint
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import equal
from treenail.engine.standard import RuleFile
from treenail.grammar.diagnostics import Diagnostic


def _shift(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    if equal(before, after):
        return 0.0
    return after / before - 1 if before > 0 else None


def _same(before: float | None, after: float | None) -> bool:
    return before == after or _shift(before, after) == 0


@frozen
class CheckChange:
    """One check under one load case. None stands for rules that have no such check."""

    id: str
    load: str
    before: Outcome | None
    after: Outcome | None

    @property
    def statuses(self) -> list[str]:
        return [o.status if o else judging.NOT_APPLICABLE for o in (self.before, self.after)]

    @property
    def status_changed(self) -> bool:
        return len(set(self.statuses)) > 1

    @property
    def figures_changed(self) -> bool:
        a, b = self.before, self.after
        return bool(a and b and not (_same(a.supply, b.supply) and _same(a.demand, b.demand)))

    @property
    def shift(self) -> float | None:
        """The change in a capacity or a result, as a fraction of what it was."""
        a, b = self.before, self.after
        if not (a and b and a.check.supply and b.check.supply):
            return None
        alike = a.check.supply.kind == b.check.supply.kind
        alike = alike and all(o.check.strength or o.check.is_result for o in (a, b))
        return _shift(a.supply, b.supply) if alike else None


@frozen
class OwnResult:
    """A joint under the rules that it names, where A took their place and gave another result."""

    rules: str
    headline: Headline
    assumed: dict[str, str]
    """By key, the choices that the joint leaves open and that only A makes in this way."""


@frozen(eq=False)
class JointImpact:
    """One joint's results under the rules A and under the rules B."""

    before: Assessed
    after: Assessed
    concerned: bool = True
    """False where the joint's own rules draw on neither A nor B, and were run as they stand."""
    own: OwnResult | None = None
    file: str = ""
    """Given only where a joint of another file has the same id."""

    @property
    def id(self) -> str:
        return f"{self.before.id} in {self.file}" if self.file else self.before.id

    @property
    def title(self) -> str:
        return self.before.title

    @property
    def sides(self) -> tuple[Assessed, Assessed]:
        return self.before, self.after

    @property
    def readable(self) -> bool:
        return all(isinstance(side, JointResult) for side in self.sides)

    @property
    def faults(self) -> tuple[Diagnostic, ...]:
        """The errors of a joint that neither side can read, which are no effect of the rules."""
        if isinstance(self.before, UnreadableJoint) and isinstance(self.after, UnreadableJoint):
            return self.before.diagnostics + self.after.diagnostics
        return ()

    @cached_property
    def headlines(self) -> tuple[Headline, Headline]:
        return Headline.of(self.before), Headline.of(self.after)

    @property
    def verdict_changed(self) -> bool:
        return self.headlines[0].verdict != self.headlines[1].verdict

    @property
    def mode_changed(self) -> bool:
        return self.readable and self.headlines[0].mode != self.headlines[1].mode

    @property
    def shift(self) -> float | None:
        """The change in the governing capacity, where both sides resist the same load."""
        a, b = self.headlines
        alike = (a.load, a.dimension) == (b.load, b.dimension)
        alike = alike and (a.mode == b.mode or _same(a.demand, b.demand))
        return _shift(a.capacity, b.capacity) if alike else None

    @cached_property
    def checks(self) -> list[CheckChange]:
        """The checks whose status or figures differ."""
        if isinstance(self.before, UnreadableJoint) or isinstance(self.after, UnreadableJoint):
            return []
        a, b = ({(o.check.id, o.load): o for o in r.outcomes} for r in (self.before, self.after))
        pairs = (CheckChange(*key, a.get(key), b.get(key)) for key in a | b)
        return [pair for pair in pairs if pair.status_changed or pair.figures_changed]

    @property
    def changed(self) -> bool:
        """Whether the headline differs, and not only a check that does not govern."""
        a, b = self.headlines
        same = _same(a.capacity, b.capacity) and _same(a.demand, b.demand)
        return not same or self.verdict_changed or self.mode_changed or a.standing != b.standing


@frozen(eq=False)
class Impact:
    """The results of a set of joints under the rules A and under the rules B."""

    rules: tuple[RuleFile, RuleFile]
    """The files that were named as A and B."""
    tree_digests: tuple[str, str]
    project: Project
    joints: tuple[JointImpact, ...]
    differing: tuple[list[RuleFile], list[RuleFile]]
    """The files that only A's runs read, and those that only B's did."""
    remarks: tuple[str, ...]
    files: tuple[str, ...]
    """Those that the joints' files name, such as a schedule."""
    comparisons: tuple[Comparison, ...]
    """One for each pair of standards that was run."""

    @property
    def faults(self) -> list[Diagnostic]:
        return [fault for joint in self.joints for fault in joint.faults]

    @cached_property
    def changes(self) -> list[Change]:
        """The changes in meaning between A and B."""
        found = (change for comparison in self.comparisons for change in comparison.changes)
        return list({(change.clause, change.words): change for change in found}.values())

    @cached_property
    def untried(self) -> list[str]:
        """The checks that a change reaches, and that apply to none of these joints."""
        applied = {o.check.id for o in self._outcomes() if o.status != judging.NOT_APPLICABLE}
        return [check for check in self._reached() if check not in applied]

    @cached_property
    def unmoved(self) -> list[str]:
        """The checks that a change reaches and that apply, yet keep their figures and status."""
        moved = {change.id for joint in self.joints for change in joint.checks}
        return [check for check in self._reached() if check not in {*moved, *self.untried}]

    def _reached(self) -> list[str]:
        return list(dict.fromkeys(c for comparison in self.comparisons for c in comparison.checks))

    def _outcomes(self) -> Iterator[Outcome]:
        for joint in (joint for joint in self.joints if joint.concerned and joint.readable):
            for side in joint.sides:
                yield from side.outcomes if isinstance(side, JointResult) else ()
