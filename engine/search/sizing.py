"""Searches the ranges that a pack declares for the layouts under which a joint passes.

Every combination of the listed values is tried. Under each, the stepped inputs start at their
least, and whatever is then amiss is mended by raising the inputs that it rests on.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping

from attrs import evolve, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult, assess_joint
from treenail.engine.evaluation import Dependencies
from treenail.engine.joints import Joint
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Given, holds
from treenail.engine.search.layout_filters import LayoutFilter, concerns, filters_of
from treenail.engine.search.trials import Trials
from treenail.engine.standard import Check, Variation
from treenail.grammar.diagnostics import advice, problem

MAX_COMBINATIONS = 2000
_MOST_STATES = 60
Choice = tuple[tuple[str, Given], ...]
"""The value of each listed input that concerns a layout."""
State = tuple[int, ...]
"""The position of each stepped input within its range."""


@frozen
class Layout:
    """One set of values for the varied inputs, with the joint's result under them."""

    values: Mapping[str, Given]
    """By symbol, for the varied inputs that concern this layout, or its obstacle."""
    result: JointResult
    obstacle: Outcome | None
    """For a layout that does not pass, the check that no value in the ranges would mend."""


@frozen
class Sizing:
    """The layouts that a search found to pass, and those that a check stopped."""

    joint: Joint
    layouts: tuple[Layout, ...]
    """Those that pass, in the order in which the pack lists its values."""
    blocked: tuple[Layout, ...]
    unfit: int
    """How many combinations cannot be built at all."""
    unproved: JointResult | None = None
    """A layout that meets every check and still needs review, as when a load has no path."""
    joints: tuple[str, ...] = ()
    """For a detail of a frame, the ids of its joints."""
    clashes: tuple[str, ...] = ()
    """Why layouts that would pass are not offered there."""
    governing: tuple[str, ...] = ()
    rest: Layout | None = None
    """A lighter layout, for all of its joints but the few that are `governing`."""

    @property
    def obstacles(self) -> list[tuple[Layout, int]]:
        """For each check that stops layouts, the nearest to passing and how many it stops."""
        stopped: dict[str, list[tuple[float, Layout]]] = {}
        for layout in self.blocked:
            assert layout.obstacle
            entry = _shortfall(layout.obstacle), layout
            stopped.setdefault(layout.obstacle.check.id, []).append(entry)
        nearest = [(*min(group, key=lambda e: e[0]), len(group)) for group in stopped.values()]
        return [(layout, count) for _, layout, count in sorted(nearest, key=lambda e: e[0])]


def size(joint: Joint, progress: Callable[[int, int], None] | None = None) -> Sizing:
    """Searches the pack's ranges for the layouts under which a joint passes."""
    return Layouts(joint).sizing(progress)


class Layouts:
    """A search for each combination of the listed values, which is made when it is asked for."""

    def __init__(self, joint: Joint) -> None:
        standard = joint.standard
        varied = [
            _from_given(v, joint) for v in standard.varied if not v.onward or v.name in joint.given
        ]
        listed = [variation for variation in varied if not variation.stepped]
        total = math.prod(len(variation.values) for variation in listed)
        if not varied or total > MAX_COMBINATIONS:
            raise problem(
                "no-ranges",
                f"{standard.label} declares {f'{total:,}' if varied else 'no'} choices to search.",
                f'Its "vary" statements should give from 1 to {MAX_COMBINATIONS:,} combinations.',
            )
        if standard.takes_loads and not joint.loads:
            raise problem(
                "no-load",
                f"{joint.id} has no load to size for.",
                advice("add-load", "Add a [[load]] table."),
            )
        self.joint, self._trials = joint, Trials.of(joint)
        names = {variation.name for variation in varied if not variation.onward}
        fixed = {name: value for name, value in joint.given.items() if name not in names}
        self._searches: dict[Choice, _Search] = {}
        for values in itertools.product(*(v.values for v in listed)):
            chosen = {v.name: value for v, value in zip(listed, values, strict=True)}
            _, evaluation = next(self._trials.evaluations(fixed | chosen))
            concerned = [variation for variation in varied if concerns(variation, evaluation)]
            chosen = {v.name: chosen[v.name] for v in concerned if not v.stepped}
            stepped = [variation for variation in concerned if variation.stepped]
            self._searches[tuple(chosen.items())] = _Search(self._trials, fixed, chosen, stepped)

    @property
    def choices(self) -> list[Choice]:
        return list(self._searches)

    def passing(self, choice: Choice) -> Layout | None:
        """The least layout with these choices that passes, if there is one."""
        found = self._searches[choice].met if choice in self._searches else None
        return found if found and self._trials.passes(found.result) else None

    def sizing(self, progress: Callable[[int, int], None] | None = None) -> Sizing:
        """Every layout that passes, and how near each of the others comes."""
        found: list[Layout | None] = []
        for search in self._searches.values():
            found.append(search.met or search.miss())
            if progress:
                progress(len(found), len(self._searches))
        met, passes = [one for one in found if one and not one.obstacle], self._trials.passes
        return Sizing(
            self.joint,
            tuple(layout for layout in met if passes(layout.result)),
            tuple(layout for layout in found if layout and layout.obstacle),
            found.count(None),
            next((layout.result for layout in met if not passes(layout.result)), None),
        )


def _from_given(variation: Variation, joint: Joint) -> Variation:
    if not (variation.onward and isinstance(first := joint.given[variation.name], float)):
        return variation
    above = (v for v in variation.values if isinstance(v, float) and holds(v, ">", first))
    return evolve(variation, values=(first, *above))


def _shortfall(outcome: Outcome) -> float:
    """Lower is nearer to passing. Numbers that fail are nearer than numbers that do not count."""
    if outcome.status != judging.FAIL or outcome.demand is None or not outcome.supply:
        return math.inf
    return outcome.demand / outcome.supply if outcome.supply > 0 else math.inf


def _size_order(state: State) -> tuple[int, State]:
    return sum(state), state


@frozen
class _Search:
    trials: Trials
    fixed: Mapping[str, Given]
    chosen: Mapping[str, Given]
    stepped: list[Variation]

    @functools.cached_property
    def met(self) -> Layout | None:
        """The least layout that meets every check, if any does."""
        state, fault = self._reached or (None, None)
        return None if state is None or fault else self._layout(self._tightened(state), None)

    def miss(self) -> Layout | None:
        """Where no layout meets every check, the nearest; None if none fits."""
        state, fault = self._reached or (None, None)
        return self._nearest_miss(state, fault) if state is not None and fault else None

    @functools.cached_property
    def _reached(self) -> tuple[State, Outcome | None] | None:
        """As far as the search comes, with the check that stops it there; None if none fits."""
        start = self._fitted((0,) * len(self.stepped))
        if start is None:
            return None
        waiting, seen = {start}, set[State]()
        while waiting and len(seen) < _MOST_STATES:
            seen.add(state := min(waiting, key=_size_order))
            if not (faults := list(self._faults(state))):
                return state, None
            # One that no stepped input reaches settles the matter at once.
            fault = min(faults, key=lambda o: (bool(self._stepped_among(o.mask)), -_shortfall(o)))
            mended = self._cleared(state, fault.mask, functools.partial(self._passes, fault.check))
            fitted = (other for other in map(self._fitted, mended) if other is not None)
            waiting = {*waiting, *fitted} - seen
        return state, fault

    def _given(self, state: State) -> dict[str, Given]:
        given = self._settled.copy()
        for index, variation in enumerate(self.stepped):
            given[variation.name] = variation.values[state[index]]
        return given

    @functools.cached_property
    def _settled(self) -> dict[str, Given]:
        return {**self.fixed, **self.chosen}

    def _layout(self, state: State, obstacle: Outcome | None) -> Layout:
        result = assess_joint(self.trials.changed(self._given(state)))
        pairs = zip(self.stepped, state, strict=True)
        values = {**self.chosen, **{v.name: v.values[at] for v, at in pairs}}
        if obstacle:
            symbols = result.joint.standard.symbols
            at_issue = [v.name for v in self.stepped if obstacle.mask.includes(symbols[v.name])]
            values = {name: values[name] for name in (*self.chosen, *at_issue)}
        return Layout(values, result, obstacle)

    def _faults(self, state: State) -> Iterator[Outcome]:
        return self.trials.unmet(self.trials.joint.standard.checks.values(), self._given(state))

    def _stepped_among(self, rests_on: Dependencies) -> list[int]:
        symbols = self.trials.joint.standard.symbols
        return [at for at, v in enumerate(self.stepped) if rests_on.includes(symbols[v.name])]

    def _raising(self, state: State, rests_on: Dependencies) -> Iterator[Iterator[State]]:
        """The states from raising each input among these dependencies; then all together."""
        inputs = self._stepped_among(rests_on)
        yield from (self._steps(state, [which]) for which in inputs)
        if len(inputs) > 1:
            yield self._steps(state, inputs)

    def _steps(self, state: State, group: list[int]) -> Iterator[State]:
        raised, ends = list(state), [(at, len(self.stepped[at].values) - 1) for at in group]
        for _ in range(max(last - state[which] for which, last in ends)):
            for which, last in ends:
                raised[which] += raised[which] < last
            yield tuple(raised)

    def _cleared(
        self, state: State, rests_on: Dependencies, clear: Callable[[State], bool]
    ) -> Iterator[State]:
        for steps in self._raising(state, rests_on):
            yield from itertools.islice(filter(clear, steps), 1)

    def _fitted(self, start: State) -> State | None:
        """Raised as little as it takes to be built."""
        if start not in self._fits:
            self._fits[start] = self._first_fit(start)
        return self._fits[start]

    @functools.cached_property
    def _fits(self) -> dict[State, State | None]:
        joint, ranges = self.trials.joint, tuple((v.name, v.values) for v in self.stepped)
        return filters_of(joint.standard).memory(self._settled, joint.loads, ranges)

    def _first_fit(self, start: State) -> State | None:
        waiting = {start}
        for _ in range(_MOST_STATES):
            if not waiting:
                break
            waiting.remove(state := min(waiting, key=_size_order))
            if not (filters := self.trials.ruled_out_by(self._given(state))):
                return state
            layout_filter, rests_on = min(
                filters.items(), key=lambda h: len(self._stepped_among(h[1]))
            )
            is_free = functools.partial(self._free_of, layout_filter)
            waiting.update(self._cleared(state, rests_on, is_free))
        return None

    def _free_of(self, layout_filter: LayoutFilter, state: State) -> bool:
        joint, given = self.trials.joint, self._given(state)
        return filters_of(joint.standard).rules_out(layout_filter, given, joint.loads) is None

    def _passes(self, check: Check, state: State) -> bool:
        return not any(self.trials.unmet([check], self._given(state)))

    def _tightened(self, state: State) -> State:
        """Lower what a later change has made needlessly large."""
        for which in [*range(len(state))] * 2:
            while state[which]:
                lower = tuple(at - (index == which) for index, at in enumerate(state))
                if self.trials.ruled_out_by(self._given(lower)) or any(self._faults(lower)):
                    break
                state = lower
        return state

    def _nearest_miss(self, state: State, fault: Outcome) -> Layout:
        """As near as the check in the way comes to passing, in a layout that can be built."""
        reached = state
        for steps in self._raising(state, fault.mask) if _shortfall(fault) < math.inf else ():
            for raised in steps:
                if (fitted := self._fitted(raised)) is None:
                    break
                unmet = self.trials.unmet([fault.check], self._given(fitted))
                worst = max(unmet, key=_shortfall, default=fault)
                if _shortfall(worst) < _shortfall(fault):
                    reached, fault = fitted, worst
        return self._layout(reached, fault)
