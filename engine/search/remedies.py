"""For a joint that fails, each change of one input under which the whole joint passes."""

import functools
from collections.abc import Iterator

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import Assessment, JointResult, assess_joint
from treenail.engine.numbers.values import Given, Value, holds
from treenail.engine.search.layout_filters import concerns
from treenail.engine.search.trials import Trials
from treenail.engine.standard import Check, Symbol, Variation


@frozen
class Remedy:
    """A change of one input that mends a failing check, and makes the whole joint pass."""

    check: Check
    symbol: Symbol
    value: Given
    relation: str
    """For the nearest number that serves, "at least" or "at most"; for a choice, empty."""
    verdict: str
    """Of the whole joint, checked again with this change."""
    message: str = ""
    """What the rules say of this change."""


def all_remedies(assessment: Assessment) -> dict[JointResult, list[Remedy]]:
    """The remedies of each failing joint. A large schedule gets none, since each is costly."""
    if assessment.large:
        return {}
    return {result: remedies(result) for result in assessment.results if result.verdict == "fail"}


@functools.lru_cache(maxsize=64)
def remedies(result: JointResult) -> list[Remedy]:
    """The changes of one input that make a joint pass, each under every check that it mends."""
    if result.frame:
        return []  # A change to one joint of a frame is a change to its whole detail.
    standard, trials = result.joint.standard, Trials.of(result.joint)
    failures = [outcome for outcome in result.outcomes if outcome.status == judging.FAIL]
    failed = list(dict.fromkeys(outcome.check for outcome in failures))
    changes = [
        (standard.symbols[variation.name], found, variation.message)
        for variation in result.joint.variations
        if failures and all(o.mask.includes(standard.symbols[variation.name]) for o in failures)
        if concerns(variation, result.cases[0].evaluation)
        if (found := _nearest(result, trials, failed, variation))
    ]
    return [
        Remedy(check, symbol, *found, message)
        for check in standard.checks.values()
        if check in failed
        for symbol, found, message in changes
    ]


def _nearest(
    result: JointResult, trials: Trials, failed: list[Check], variation: Variation
) -> tuple[Given, str, str] | None:
    joint = result.joint
    symbol = joint.standard.symbols[variation.name]
    current, _ = result.cases[0].evaluation.value(symbol)
    for relation, values in candidates(variation, current, symbol.kind.whole):
        for value in values:
            given = {**joint.given, variation.name: value}
            if any(trials.unmet(failed, given)) or trials.ruled_out_by(given):
                continue
            again = assess_joint(trials.changed(given))
            # A check that no longer applies has been dodged, and so has a load left with no path.
            dodged = any(
                before.status == judging.FAIL and after.status == judging.NOT_APPLICABLE
                for before, after in zip(result.outcomes, again.outcomes, strict=True)
            ) or any(
                case.unresisted and any(o.status == judging.FAIL for o in before.outcomes)
                for before, case in zip(result.cases, again.cases, strict=True)
            )
            if trials.passes(again) and not dodged:
                return value, relation, again.verdict
    return None


def candidates(
    variation: Variation, current: Value, counted: bool
) -> Iterator[tuple[str, list[Given]]]:
    """The values to try, nearest first: upward, and then downward unless they are a range."""
    if not isinstance(current, float):
        yield "", [value for value in variation.values if value != current and not variation.onward]
        return
    numbers = sorted(value for value in variation.values if isinstance(value, float))
    yield "at least", [number for number in numbers if holds(number, ">", current)]
    if not variation.stepped:
        # With none of a thing, the distances that are measured from it describe another joint.
        yield (
            "at most",
            [n for n in reversed(numbers) if holds(n, "<", current) and (n or not counted)],
        )
