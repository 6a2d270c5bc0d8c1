"""Finds what to add to a joint, such as a rated connector, where its own wood falls short."""

import itertools
import math
from collections.abc import Iterable, Mapping

from treenail.engine import judging
from treenail.engine.assessment import JointResult, assess_joint
from treenail.engine.numbers.values import Given
from treenail.engine.search.trials import Trials
from treenail.engine.standard import Variation

_AMPLE = 1e9
_MOST_TOGETHER = 3


def additions(result: JointResult) -> dict[Variation, float]:
    """The fewest additions after which nothing is amiss but the inputs that they ask for."""
    joint, trials = result.joint, Trials.of(result.joint)
    held = [one for one in joint.standard.additions if one.name in joint.given]
    others = [one for one in joint.standard.additions if one not in held]
    for count in range(not held, _MOST_TOGETHER + 1):
        for chosen in ([*held, *more] for more in itertools.combinations(others, count)):
            ample = {**joint.given, **dict.fromkeys((one.name for one in chosen), _AMPLE)}
            if _is_enough(trials, ample, chosen):
                return {one: need for one in chosen if (need := _needed(trials, ample, one))}
    return {}


def _is_enough(trials: Trials, given: Mapping[str, Given], chosen: Iterable[Variation]) -> bool:
    standard = trials.joint.standard
    added = [standard.symbols[one.name] for one in chosen]
    for outcome in trials.unmet(standard.checks.values(), given):
        # A check of the addition itself asks for its source, say.
        tables = {key.partition(".")[0] for key in outcome.missing_keys}
        own = tables <= {one.entry.key.partition(".")[0] for one in added if one.entry}
        if not (outcome.status == judging.MISSING_INPUT and own):
            return False
    return not any(case.lacks_path for case in assess_joint(trials.changed(given)).cases)


def _needed(trials: Trials, given: Mapping[str, Given], addition: Variation) -> float:
    """The most that any load case needs, rounded up to three figures."""
    assert addition.needed
    values = (found.evaluate(addition.needed, "")[0] for _, found in trials.evaluations(given))
    if (most := max((one for one in values if isinstance(one, float)), default=0.0)) <= 0:
        return 0.0
    step: float = 10.0 ** (math.floor(math.log10(most)) - 2)
    return math.ceil(most / step - 1e-9) * step
