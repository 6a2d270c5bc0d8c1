"""A joint with some of its inputs changed, as the searches for a pass try it."""

from collections.abc import Iterator, Mapping

from attrs import evolve, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import NO_LOAD, Joint
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Given, Reason
from treenail.engine.standard import Check, Proviso, Symbol, Variation

Hindrance = Proviso | Variation | Symbol
"""A refusal, a condition that a range keeps, or an input that is lacking or out of bounds."""


@frozen
class Trials:
    joint: Joint
    accepted: frozenset[tuple[str, Reason]]
    """What the engineer waived as the joint stands. A waiver stretches to nothing else."""

    @classmethod
    def of(cls, joint: Joint) -> "Trials":
        trials = cls(joint, frozenset())
        checks = (joint.standard.checks[waiver.check] for waiver in joint.waivers)
        outcomes = (outcome for check in checks for outcome in trials.outcomes(check, joint.given))
        return cls(joint, frozenset((o.check.id, r) for o in outcomes for r in o.reasons))

    def changed(self, given: Mapping[str, Given]) -> Joint:
        return evolve(self.joint, given=given, claims=())

    def evaluations(self, given: Mapping[str, Given]) -> Iterator[tuple[str, Evaluation]]:
        for load in self.joint.loads or (NO_LOAD,):
            yield load.name, Evaluation(self.joint.standard, {**given, **load.given})

    def outcomes(self, check: Check, given: Mapping[str, Given]) -> list[Outcome]:
        waiver = next((w for w in self.joint.waivers if w.check == check.id), None)
        return [
            judging.judge(check, found, load, waiver) for load, found in self.evaluations(given)
        ]

    def satisfied(self, outcome: Outcome) -> bool:
        if outcome.status == judging.WAIVED:
            return all((outcome.check.id, reason) in self.accepted for reason in outcome.reasons)
        return outcome.status in (judging.PASS, judging.NOT_APPLICABLE)

    def passes(self, result: JointResult) -> bool:
        return result.verdict.startswith("pass") and all(map(self.satisfied, result.outcomes))

    def hindrances(self, given: Mapping[str, Given]) -> dict[Hindrance, int]:
        """All that rules these inputs out before any check, each with the mask that it rests on."""
        standard = self.joint.standard
        every: tuple[Hindrance, ...] = (
            *standard.provisos("refuse"),
            *standard.variations,
            *standard.inputs.values(),
        )
        return {
            hindrance: mask
            for _, evaluation in self.evaluations(given)
            for hindrance in every
            if (mask := _hindering(hindrance, evaluation)) is not None
        }

    def hinders(self, hindrance: Hindrance, given: Mapping[str, Given]) -> bool:
        return any(_hindering(hindrance, e) is not None for _, e in self.evaluations(given))


def _hindering(hindrance: Hindrance, evaluation: Evaluation) -> int | None:
    if isinstance(hindrance, Proviso):
        return evaluation.answer(hindrance)[1] if evaluation.refuses(hindrance) else None
    if isinstance(hindrance, Variation):
        if hindrance.keeping is None or not concerns(hindrance, evaluation):
            return None
        kept, mask = evaluation.evaluate(hindrance.keeping, hindrance.clause)
        return mask if kept is False else None
    assert hindrance.entry
    value = evaluation.given.get(hindrance.name)
    if value is None:
        return 0 if evaluation.calls_for(hindrance) else None
    return (
        hindrance.bit if isinstance(value, float) and hindrance.entry.broken_bound(value) else None
    )


def concerns(variation: Variation, evaluation: Evaluation) -> bool:
    test = variation.condition
    return test is None or evaluation.evaluate(test, variation.clause)[0] is True
