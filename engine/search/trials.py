"""A joint with some of its inputs changed, as the searches for a pass try it."""

import functools
import itertools
from collections.abc import Collection, Iterator, Mapping

from attrs import evolve, field, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import NO_LOAD, Joint
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Given, Reason
from treenail.engine.plan import plan_of
from treenail.engine.standard import Check, Proviso, Standard, Symbol, Variation, terms_of

Hindrance = Proviso | Variation | Symbol
"""A refusal, a condition that a range keeps, or an input that is lacking or out of bounds."""


@frozen
class Trials:
    joint: Joint
    accepted: frozenset[tuple[str, Reason]]
    """What the engineer waived as the joint stands. A waiver stretches to nothing else."""
    _last: dict[int, Evaluation] = field(factory=dict, init=False)
    """For each load, the trial before, from which most values can be taken over."""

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
            same = like is not None and like.given == values
            found = like if like and same else Evaluation(self.joint.standard, values, like=like)
            self._last[index] = found
            yield load.name, found

    def outcomes(self, checks: Collection[Check], given: Mapping[str, Given]) -> Iterator[Outcome]:
        """Case by case, each only when it is asked for."""
        waivers = {waiver.check: waiver for waiver in self.joint.waivers}
        for load, found in self.evaluations(given):
            for check in checks:
                yield judging.judge(check, found, load, waivers.get(check.id))

    def unmet(self, checks: Collection[Check], given: Mapping[str, Given]) -> Iterator[Outcome]:
        return itertools.filterfalse(self.satisfied, self.outcomes(checks, given))

    def satisfied(self, outcome: Outcome) -> bool:
        if outcome.status == judging.WAIVED:
            return all((outcome.check.id, reason) in self.accepted for reason in outcome.reasons)
        return outcome.status in (judging.PASS, judging.NOT_APPLICABLE)

    def passes(self, result: JointResult) -> bool:
        return result.verdict.startswith("pass") and all(map(self.satisfied, result.outcomes))

    def hindrances(self, given: Mapping[str, Given]) -> dict[Hindrance, int]:
        """All that rules these inputs out before any check, each with the mask that it rests on."""
        every, by_load = _hindrances(self.joint.standard)
        return {
            hindrance: mask
            for index, (_, evaluation) in enumerate(self._for(given, bool(by_load)))
            for hindrance in (by_load if index else every)
            if (mask := _hindering(hindrance, evaluation)) is not None
        }

    def hinders(self, hindrance: Hindrance, given: Mapping[str, Given]) -> bool:
        cases = self._for(given, hindrance in _hindrances(self.joint.standard)[1])
        return any(_hindering(hindrance, evaluation) is not None for _, evaluation in cases)

    def _for(self, given: Mapping[str, Given], each: bool) -> Iterator[tuple[str, Evaluation]]:
        return itertools.islice(self.evaluations(given), None if each else 1)


@functools.lru_cache(maxsize=64)
def _hindrances(standard: Standard) -> tuple[list[Hindrance], list[Hindrance]]:
    """Those that a varied input can raise, and those of them that a load can too."""
    plan, inputs = plan_of(standard), standard.inputs.values()
    varied = sum({1 << plan.slot_of[variation.name] for variation in standard.variations})
    loads = sum(1 << symbol.slot for symbol in inputs if symbol.entry and symbol.entry.per_load)
    sources: dict[Hindrance, int] = {}
    for refusal in standard.provisos("refuse"):
        sources[refusal] = plan.sources(refusal) | plan.sources(standard.clauses[refusal.clause])
    for variation in (one for one in standard.variations if one.keeping):
        sources[variation] = plan.sources_of(terms_of(variation)) | varied
    for symbol in inputs:
        test = symbol.entry.required_when if symbol.entry else None
        sources[symbol] = 1 << symbol.slot | plan.sources_of([test] if test else [])
    every = [hindrance for hindrance, bits in sources.items() if bits & varied]
    return every, [hindrance for hindrance in every if sources[hindrance] & loads]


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
