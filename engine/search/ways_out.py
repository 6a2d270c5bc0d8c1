"""Finds what would take a joint that does not pass to a pass: inputs, changes or waivers."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from attrs import evolve, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult, assess_joint, utilization_of
from treenail.engine.joints import IN_DOUBT, Waiver
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Given, holds
from treenail.engine.search import details
from treenail.engine.search.additions import additions
from treenail.engine.search.layout_filters import concerns
from treenail.engine.search.remedies import Remedy, candidates, remedies
from treenail.engine.search.trials import Trials
from treenail.engine.standard import Check, Symbol, Variation

_MOST_CHANGES = 8
_MOST_ROUNDS = 5
_HOPELESS = 8.0
Inputs = dict[str, Given]


@frozen
class WayOut:
    """What to do about a joint that does not pass. It was tried, unless inputs are lacking."""

    lacking: tuple[Symbol, ...] = ()
    """The inputs to give. Until then the rest can only mend the checks that have figures."""
    changes: tuple[tuple[Symbol, Given], ...] = ()
    """Made together, they mend every check that fails or is out of scope."""
    waivers: tuple[Check, ...] = ()
    """The checks to waive in place of those changes, if that is enough."""
    additions: tuple[tuple[Variation, float], ...] = ()
    """What to add to the joint in place of them, such as a connector, with its least rating."""
    sound: int = 0
    """In a frame the changes are to a detail. This many of its joints pass without them."""


@functools.lru_cache(maxsize=64)
def way_out(result: JointResult, search: bool = True) -> WayOut:
    """Without `search` no change of size is sought, since that takes hundreds of evaluations."""
    frame, result = result.frame, settled(result)
    joint = result.joint
    keys = (key for o in result.outcomes if _is_open(o) for key in o.missing_keys)
    lacking = tuple(map(joint.standard.input_at, dict.fromkeys(keys)))
    peers = details.peers(frame, joint) if frame and search else ()
    changes = _for_detail(peers) if peers else _for_joint(result) if search else {}
    made = tuple((joint.standard.symbols[name], value) for name, value in changes.items())
    added = additions(result) if search and result.stops_pass else {}
    sound = sum(not one.stops_pass for one in peers)
    return WayOut(lacking, made, _to_waive(result), tuple(added.items()), sound)


def _for_joint(result: JointResult) -> Inputs:
    if result.verdict == "fail" and (single := remedies(result)):
        least = min(single, key=lambda remedy: _relative_change(remedy, result.joint.given))
        return {least.symbol.name: least.value}
    return _Search(result, Trials.of(result.joint)).changes()


@functools.lru_cache(maxsize=64)
def _for_detail(peers: tuple[JointResult, ...]) -> Inputs:
    """Mends the worst joint, and then the worst that is left, until all pass and none clashes."""
    frame, changes = peers[0].frame, Inputs()
    assert frame
    found: list[JointResult | None] = list(peers)
    for _ in range(_MOST_ROUNDS):
        results = [settled(one) for one in found if one]
        if None in found or any(one.joint.clashes for one in results):
            break
        if not (stopped := [one for one in results if one.stops_pass]):
            return changes
        if not (more := _for_joint(assess_joint(max(stopped, key=utilization_of).joint))):
            break
        changes |= more
        found = list(details.retried(frame.review, [one.id for one in peers], changes))
    return {}


def settled(result: JointResult) -> JointResult:
    """The result as it would be if the loads, as they are read, were beyond doubt."""
    joint = result.joint
    if (symbol := joint.standard.inputs.get(IN_DOUBT)) and joint.given.get(symbol.name):
        return assess_joint(evolve(joint, given={**joint.given, symbol.name: False}))
    return result


def _relative_change(remedy: Remedy, given: Mapping[str, Given]) -> float:
    was, now = given.get(remedy.symbol.name), remedy.value
    return abs(now - was) / was if isinstance(was, float) and isinstance(now, float) and was else 1


def _is_open(outcome: Outcome) -> bool:
    return outcome.status not in (judging.PASS, judging.WAIVED, judging.NOT_APPLICABLE)


def _to_waive(result: JointResult) -> tuple[Check, ...]:
    doubted = [o for o in result.outcomes if o.status == judging.OUT_OF_SCOPE]
    doubted += [o for case in result.cases for o in case.doubtful_excuses if not o.is_waived]
    checks = tuple(dict.fromkeys(outcome.check for outcome in doubted))
    if not checks or result.verdict == "fail":
        return ()
    waivers = (*result.joint.waivers, *(Waiver(check.id, "", "") for check in checks))
    waived = assess_joint(evolve(result.joint, waivers=waivers))
    return checks if waived.verdict.startswith("pass") else ()


def _distance(outcome: Outcome) -> float:
    """How far one check is from passing. Each limit that it exceeds counts as much as failing."""
    if outcome.status != judging.FAIL:
        return len(outcome.reasons)
    beyond = len(outcome.reasons) - bool(outcome.check.otherwise)
    demand, supply = outcome.demand, outcome.supply
    if demand is None or supply is None or min(demand, supply) <= 0:
        return beyond + _HOPELESS
    return beyond + 1 + math.log(demand / supply)


@frozen(slots=False)
class _Search:
    """Makes the change that helps most until no fault is left, and then takes back what it can."""

    result: JointResult
    trials: Trials

    def changes(self) -> Inputs:
        start = given = dict(self.result.joint.given)
        for _ in range(_MOST_CHANGES):
            if not (faults := self._faults(self.trials, given)):
                break
            if (better := self._best_move(given, faults)) is None:
                return {}
            given = better
        if given is start or not self._is_mended(given):
            return {}
        for variation in self.result.joint.standard.variations:
            if given.get(variation.name) != start.get(variation.name):
                given = self._taken_back(given, variation)
        names = (variation.name for variation in self.result.joint.standard.variations)
        return {name: given[name] for name in names if given.get(name) != start.get(name)}

    @functools.cached_property
    def _unknown(self) -> set[Check]:
        """The checks that lack an input as the joint stands."""
        return {o.check for o in self.result.outcomes if o.status == judging.MISSING_INPUT}

    def _faults(self, trials: Trials, given: Inputs) -> list[Outcome]:
        """The worst outcome of each check that is in the way."""
        worst: dict[Check, Outcome] = {}
        for outcome in trials.unmet(trials.joint.standard.checks.values(), given):
            if outcome.status != judging.MISSING_INPUT or outcome.check not in self._unknown:
                worst[outcome.check] = max(
                    worst.get(outcome.check, outcome), outcome, key=_distance
                )
        return list(worst.values())

    def _is_mended(self, given: Inputs) -> bool:
        if self.trials.ruled_out_by(given) or self._faults(self.trials, given):
            return False
        again = assess_joint(self.trials.changed(given))
        dodged = any(case.lacks_path for case in again.cases)
        return not dodged and (bool(self._unknown) or self.trials.passes(again))

    def _best_move(self, given: Inputs, faults: list[Outcome]) -> Inputs | None:
        joint, names = self.result.joint, {fault.load for fault in faults}
        hard = tuple(load for load in joint.loads if load.name in names)
        quick = Trials(evolve(joint, loads=hard), self.trials.accepted)
        best, least = None, sum(map(_distance, faults)) - 0.01
        for variation in self._levers(given, (fault.mask.includes for fault in faults)):
            for _, values in self._values(variation, given):
                steps = sorted({min(2**n, len(values)) - 1 for n in range(10)}) if values else []
                for moved in (self._fitted(given, variation, values[at]) for at in steps):
                    if moved is None:
                        continue
                    if (distance := sum(map(_distance, self._faults(quick, moved)))) < least:
                        best, least = moved, distance - 0.01
        return best

    def _levers(self, given: Inputs, tests: Iterable[Callable[[Symbol], bool]]) -> list[Variation]:
        """The variations that concern the joint, and whose inputs meet one of the tests."""
        standard, tests = self.result.joint.standard, list(tests)
        _, evaluation = next(self.trials.evaluations(given))
        return [
            variation
            for variation in self.result.joint.variations
            if any(test(standard.symbols[variation.name]) for test in tests)
            and concerns(variation, evaluation)
        ]

    def _values(self, variation: Variation, given: Inputs) -> Iterator[tuple[str, list[Given]]]:
        symbol = self.result.joint.standard.symbols[variation.name]
        current, _ = next(self.trials.evaluations(given))[1].value(symbol)
        if isinstance(current, float) or not symbol.kind.numeric:  # A lacking size is not guessed.
            yield from candidates(variation, current, symbol.kind.whole)

    def _fitted(self, given: Inputs, variation: Variation, value: Given) -> Inputs | None:
        """With this value, and if it does not fit, with one other size raised until it does."""
        moved = given | {variation.name: value}
        if self._is_outsize(variation, value):
            return None
        if not (filters := self.trials.ruled_out_by(moved)):
            return moved
        for other in self._levers(moved, (rests_on.includes for rests_on in filters.values())):
            if other.stepped and other is not variation and other.name in moved:
                _, values = next(self._values(other, moved))
                for raised in (moved | {other.name: one} for one in values[:40:2]):
                    if not self.trials.ruled_out_by(raised):
                        return raised
        return None

    def _is_outsize(self, variation: Variation, value: Given) -> bool:
        """Whether a size of the timbers would more than treble, which is no advice."""
        was = self.result.joint.given.get(variation.name)
        is_size = variation not in self.result.joint.standard.varied and variation.stepped
        return is_size and isinstance(was, float) and isinstance(value, float) and value > 3 * was

    def _taken_back(self, given: Inputs, variation: Variation) -> Inputs:
        """With one input as near to what it was as still mends the joint."""
        start, name = dict(self.result.joint.given), variation.name
        undone = {key: value for key, value in given.items() if key != name}
        undone |= {name: start[name]} if name in start else {}
        if self._is_mended(undone):
            return undone
        now = given[name]
        _, upward = next(self._values(variation, start), ("", []))
        between = [
            v
            for v in upward
            if isinstance(v, float) and isinstance(now, float) and holds(v, "<", now)
        ]
        while between:
            middle = len(between) // 2
            if self._is_mended(trial := given | {name: between[middle]}):
                given, between = trial, between[:middle]
            else:
                between = between[middle + 1 :]
        return given
