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

    def mask(
        self, layout_filter: LayoutFilter, given: Mapping[str, Given], loads: Sequence[Load]
    ) -> Dependencies | None:
        """What a filter rests on, if it rules these inputs out; otherwise None."""
        if layout_filter not in self._by_load:
            return self._mask(layout_filter, given)
        masks = (self._mask(layout_filter, {**given, **load.given}) for load in loads or (NO_LOAD,))
        return next((mask for mask in masks if mask is not None), None)

    def _mask(self, layout_filter: LayoutFilter, given: Mapping[str, Given]) -> Dependencies | None:
        key = layout_filter, *map(given.get, self.sources[layout_filter])
        if (found := self._remembered.get(key, -1)) == -1:
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            found = self._remembered[key] = _ruling_out(
                layout_filter, Evaluation(self._standard, given)
            )
        return found  # type: ignore[no-any-return]

    def memory(
        self, given: Mapping[str, Given], loads: Sequence[Load], ranges: Hashable
    ) -> dict[Any, Any]:
        """A store that is shared by all joints which these filters cannot tell apart."""
        cases = (tuple(map(load.given.get, self._inputs)) for load in loads if self._by_load)
        key = ranges, frozenset(cases), *map(given.get, self._inputs)
        return self._remembered.setdefault(key, {})  # type: ignore[no-any-return]


filters_of = functools.lru_cache(maxsize=16)(LayoutFilters)


def _ruling_out(layout_filter: LayoutFilter, evaluation: Evaluation) -> Dependencies | None:
    if isinstance(layout_filter, Proviso):
        return evaluation.dependencies(layout_filter) if evaluation.refuses(layout_filter) else None
    if isinstance(layout_filter, Variation):
        if layout_filter.keeping is None or not concerns(layout_filter, evaluation):
            return None
        kept, _ = evaluation.evaluate(layout_filter.keeping, layout_filter.clause)
        return evaluation.dependencies(layout_filter.keeping) if kept is False else None
    assert layout_filter.entry
    value = evaluation.given.get(layout_filter.name)
    if value is None:
        return Dependencies() if evaluation.calls_for(layout_filter) else None
    return (
        evaluation.dependencies(layout_filter)
        if isinstance(value, float) and layout_filter.entry.broken_bound(value)
        else None
    )


def concerns(variation: Variation, evaluation: Evaluation) -> bool:
    """Whether a range of values to try applies to this joint."""
    test = variation.condition
    return test is None or evaluation.evaluate(test, variation.clause)[0] is True
