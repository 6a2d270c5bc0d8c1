"""A joint with some of its inputs changed, as the searches for a pass try it."""

import itertools
from collections.abc import Collection, Iterator, Mapping

from attrs import evolve, field, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.evaluation import Dependencies, Evaluation
from treenail.engine.joints import NO_LOAD, Joint
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Given, Reason
from treenail.engine.search.layout_filters import LayoutFilter, filters_of
from treenail.engine.standard import Check


@frozen
class Trials:
    """Evaluates one joint again and again with changed inputs, reusing earlier work."""

    joint: Joint
    accepted: frozenset[tuple[str, Reason]]
    """What the engineer waived as the joint stands. A waiver stretches to nothing else."""
    _last: dict[int, Evaluation] = field(factory=dict, init=False)
    """For each load, the trial before."""

    @classmethod
    def of(cls, joint: Joint) -> "Trials":
        trials = cls(joint, frozenset())
        checks = [joint.standard.checks[waiver.check] for waiver in joint.waivers]
        outcomes = trials.outcomes(checks, joint.given) if checks else ()
        return cls(joint, frozenset((o.check.id, r) for o in outcomes for r in o.reasons))

    def changed(self, given: Mapping[str, Given]) -> Joint:
        return evolve(self.joint, given=given, claims=())

    def evaluations(self, given: Mapping[str, Given]) -> Iterator[tuple[str, Evaluation]]:
        found = None
        for index, load in enumerate(self.joint.loads or (NO_LOAD,)):
            values, like = {**given, **load.given}, self._last.get(index, found)
            found = self._last[index] = Evaluation(self.joint.standard, values, like=like)
            yield load.name, found

    def outcomes(self, checks: Collection[Check], given: Mapping[str, Given]) -> Iterator[Outcome]:
        """The outcomes of these checks with these inputs, computed a load case at a time."""
        for load, found in self.evaluations(given):
            yield from judging.judge_all(checks, found, load, self.joint.waivers)

    def unmet(self, checks: Collection[Check], given: Mapping[str, Given]) -> Iterator[Outcome]:
        return itertools.filterfalse(self.satisfied, self.outcomes(checks, given))

    def ruled_out_by(self, given: Mapping[str, Given]) -> dict[LayoutFilter, Dependencies]:
        """The filters that rule these inputs out before any check, with what each rests on."""
        known = filters_of(self.joint.standard)
        found = ((one, known.rules_out(one, given, self.joint.loads)) for one in known.sources)
        return {
            layout_filter: rests_on for layout_filter, rests_on in found if rests_on is not None
        }

    def satisfied(self, outcome: Outcome) -> bool:
        if outcome.status == judging.WAIVED:
            return all((outcome.check.id, reason) in self.accepted for reason in outcome.reasons)
        return outcome.status in (judging.PASS, judging.NOT_APPLICABLE)

    def passes(self, result: JointResult) -> bool:
        return result.verdict.startswith("pass") and all(map(self.satisfied, result.outcomes))
