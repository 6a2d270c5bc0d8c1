"""Tests that rule a layout out before any check. Each reads few inputs, so answers are cached."""

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from treenail.engine.evaluation import Dependencies, Evaluation
from treenail.engine.evaluation.plan import plan_of
from treenail.engine.joints import NO_LOAD, Load
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Proviso, Standard, Symbol, Variation, terms_of

LayoutFilter = Proviso | Variation | Symbol
"""A refusal, a condition that a range keeps, or an input that is lacking or out of bounds."""
_MOST_REMEMBERED = 200_000


class LayoutFilters:
    """The filters of one standard that depend on an input which the search varies."""

    def __init__(self, standard: Standard) -> None:
        plan, varied = plan_of(standard), {variation.name for variation in standard.variations}

        def of_varied(tests: Iterable[Proviso | Symbol]) -> dict[LayoutFilter, list[str]]:
            return {
                test: names for test in tests if varied & {*(names := plan.inputs_behind(test))}
            }

        ranges = (variation for variation in standard.variations if variation.keeping)
        self._standard = standard
        self.sources = of_varied(standard.provisos("refuse"))
        """The inputs on which each rests."""
        self.sources |= {one: plan.inputs_among(plan.sources_of(terms_of(one))) for one in ranges}
        self.sources |= of_varied(standard.inputs.values())
        self._by_load = {one for one, names in self.sources.items() if plan.per_load & {*names}}
        self._inputs = sorted({name for names in self.sources.values() for name in names})
        self._remembered: dict[Hashable, Any] = {}

    def rules_out(
        self, test: LayoutFilter, given: Mapping[str, Given], loads: Sequence[Load]
    ) -> Dependencies | None:
        """What a filter rests on, if it rules these inputs out; otherwise None."""
        if test not in self._by_load:
            return self._cached(test, given)
        found = (self._cached(test, {**given, **load.given}) for load in loads or (NO_LOAD,))
        return next((rests_on for rests_on in found if rests_on is not None), None)

    def _cached(self, test: LayoutFilter, given: Mapping[str, Given]) -> Dependencies | None:
        key = test, *map(given.get, self.sources[test])
        if (found := self._remembered.get(key, -1)) == -1:
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            evaluation = Evaluation(self._standard, given)
            found = self._remembered[key] = _ruling_out(test, evaluation)
        return found  # type: ignore[no-any-return]

    def memory(
        self, given: Mapping[str, Given], loads: Sequence[Load], ranges: Hashable
    ) -> dict[Any, Any]:
        """A store that is shared by all joints which these filters cannot tell apart."""
        cases = (tuple(map(load.given.get, self._inputs)) for load in loads if self._by_load)
        key = ranges, frozenset(cases), *map(given.get, self._inputs)
        return self._remembered.setdefault(key, {})  # type: ignore[no-any-return]


filters_of = functools.lru_cache(maxsize=16)(LayoutFilters)


def _ruling_out(test: LayoutFilter, evaluation: Evaluation) -> Dependencies | None:
    if isinstance(test, Proviso):
        return evaluation.dependencies(test) if evaluation.refuses(test) else None
    if isinstance(test, Variation):
        if test.keeping is None or not concerns(test, evaluation):
            return None
        kept, _ = evaluation.evaluate(test.keeping, test.clause)
        return evaluation.dependencies(test.keeping) if kept is False else None
    assert test.entry
    value = evaluation.given.get(test.name)
    if value is None:
        return Dependencies() if evaluation.calls_for(test) else None
    out_of_bounds = isinstance(value, float) and test.entry.broken_bound(value)
    return evaluation.dependencies(test) if out_of_bounds else None


def concerns(variation: Variation, evaluation: Evaluation) -> bool:
    """Whether a range of values to try applies to this joint."""
    test = variation.condition
    return test is None or evaluation.evaluate(test, variation.clause)[0] is True
