"""What rules a layout out before any check. Each rests on few inputs, so answers are remembered."""

import functools
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import NO_LOAD, Load
from treenail.engine.numbers.values import Given
from treenail.engine.plan import plan_of
from treenail.engine.standard import Proviso, Standard, Symbol, Variation, terms_of

Hindrance = Proviso | Variation | Symbol
"""A refusal, a condition that a range keeps, or an input that is lacking or out of bounds."""
_MOST_REMEMBERED = 200_000


class Hindrances:
    """Those of one standard that a varied input can raise."""

    def __init__(self, standard: Standard) -> None:
        plan, inputs = plan_of(standard), standard.inputs.values()
        bits: dict[Hindrance, int] = {}
        for refusal in standard.provisos("refuse"):
            bits[refusal] = plan.sources_of_test(refusal)
        for variation in (one for one in standard.variations if one.keeping):
            bits[variation] = plan.sources_of(terms_of(variation))
        for symbol in inputs:
            bits[symbol] = plan.sources_of_test(symbol)
        varied = sum({1 << plan.slot_of[variation.name] for variation in standard.variations})
        self._standard = standard
        self.sources = {
            hindrance: plan.inputs_among(found)
            for hindrance, found in bits.items()
            if found & varied or isinstance(hindrance, Variation)
        }
        """The inputs on which each rests."""
        self._by_load = {one for one in self.sources if bits[one] & plan.per_load}
        self._inputs = sorted({name for names in self.sources.values() for name in names})
        self._remembered: dict[Hashable, Any] = {}

    def mask(
        self, hindrance: Hindrance, given: Mapping[str, Given], loads: Sequence[Load]
    ) -> int | None:
        """What it rests on, if it rules these inputs out."""
        if hindrance not in self._by_load:
            return self._mask(hindrance, given)
        masks = (self._mask(hindrance, {**given, **load.given}) for load in loads or (NO_LOAD,))
        return next((mask for mask in masks if mask is not None), None)

    def _mask(self, hindrance: Hindrance, given: Mapping[str, Given]) -> int | None:
        key = hindrance, *map(given.get, self.sources[hindrance])
        if (found := self._remembered.get(key, -1)) == -1:
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            found = self._remembered[key] = _hindering(hindrance, Evaluation(self._standard, given))
        return found  # type: ignore[no-any-return]

    def memory(
        self, given: Mapping[str, Given], loads: Sequence[Load], ranges: Hashable
    ) -> dict[Any, Any]:
        """A store that is shared by all joints which these hindrances cannot tell apart."""
        cases = (tuple(map(load.given.get, self._inputs)) for load in loads if self._by_load)
        key = ranges, frozenset(cases), *map(given.get, self._inputs)
        return self._remembered.setdefault(key, {})  # type: ignore[no-any-return]


hindrances_of = functools.lru_cache(maxsize=16)(Hindrances)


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
