"""For a check that fails, each change of one input that passes it and spoils no other check."""

from collections.abc import Iterator, Set

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import Assessment, JointResult, assess_joint
from treenail.engine.numbers.values import Given, Value, holds
from treenail.engine.search.trials import Hindrance, Trials, concerns
from treenail.engine.standard import Check, Symbol, Variation


@frozen
class Remedy:
    check: Check
    symbol: Symbol
    value: Given
    relation: str
    """For the nearest number that serves, "at least" or "at most"; for a choice, empty."""
    verdict: str
    """Of the whole joint, checked again with this change."""


def all_remedies(assessment: Assessment) -> dict[JointResult, list[Remedy]]:
    """None for a large schedule, since each costs some hundred evaluations."""
    if assessment.large:
        return {}
    return {result: remedies(result) for result in assessment.results if result.verdict == "fail"}


def remedies(result: JointResult) -> list[Remedy]:
    standard, trials = result.joint.standard, Trials.of(result.joint)
    tolerated = trials.hindrances(result.joint.given).keys()
    found = []
    for check in standard.checks.values():
        mask = 0
        for outcome in result.outcomes:
            mask |= outcome.mask if outcome.check is check and outcome.status == judging.FAIL else 0
        for variation in standard.variations:
            if standard.symbols[variation.name].used_in(mask) and concerns(
                variation, result.cases[0].evaluation
            ):
                found += _nearest(result, trials, tolerated, check, variation)
    return found


def _nearest(
    result: JointResult,
    trials: Trials,
    tolerated: Set[Hindrance],
    check: Check,
    variation: Variation,
) -> list[Remedy]:
    """`tolerated` is what hinders the joint as it stands, for which no change is blamed."""
    joint = result.joint
    symbol = joint.standard.symbols[variation.name]
    current, _ = result.cases[0].evaluation.value(symbol)
    failed = [o.load for o in result.outcomes if o.check is check and o.status == judging.FAIL]
    for relation, values in _candidates(variation, current):
        for value in values:
            given = {**joint.given, symbol.name: value}
            # A check that no longer applies has been dodged, not passed.
            if not all(
                trials.satisfied(outcome)
                and (outcome.status != judging.NOT_APPLICABLE or outcome.load not in failed)
                for outcome in trials.outcomes(check, given)
            ) or (trials.hindrances(given).keys() - tolerated):
                continue
            again = assess_joint(trials.changed(given))
            if all(
                trials.satisfied(after)
                or (
                    after.status != judging.WAIVED and before.status in (after.status, judging.FAIL)
                )
                for before, after in zip(result.outcomes, again.outcomes, strict=True)
            ):
                return [Remedy(check, symbol, value, relation, again.verdict)]
    return []


def _candidates(variation: Variation, current: Value) -> Iterator[tuple[str, list[Given]]]:
    """Upward from the present value; then downward, unless more is what the range stands for."""
    if not isinstance(current, float):
        yield "", [value for value in variation.values if value != current]
        return
    numbers = sorted(value for value in variation.values if isinstance(value, float))
    yield "at least", [number for number in numbers if holds(number, ">", current)]
    if not variation.stepped:
        yield "at most", [number for number in reversed(numbers) if holds(number, "<", current)]
