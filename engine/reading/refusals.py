"""Refuses a joint that lacks an input which it needs, or that its rules call impossible."""

import functools
import math
from collections.abc import Collection, Iterator, Mapping

from treenail.engine.evaluation import Evaluation
from treenail.engine.evaluation.plan import plan_of
from treenail.engine.fields.field import Field
from treenail.engine.numbers.figures import as_typed, stated
from treenail.engine.numbers.values import Value
from treenail.engine.reading.binder import Binder
from treenail.engine.standard import Proviso, Standard, Symbol
from treenail.grammar.diagnostics import Diagnostic, listed, plain

_Test = Proviso | Symbol
"""A refusal, or an input that only some joints need."""
Cleared = set[tuple[object, ...]]
"""Each test that was met, with the inputs on which it rests. A schedule repeats most of them."""
_MOST_CLEARED = 100_000


class Refusals:
    """Finds the missing and impossible inputs of one joint, a load case at a time."""

    def __init__(self, binder: Binder, cleared: Cleared, varied: Collection[str]) -> None:
        """Starts on a joint. The symbols in `varied` may be missing or impossible."""
        self.tested = False
        self._binder, self._cleared, self._varied = binder, cleared, varied
        self._evaluation: Evaluation | None = None

    def refuse(
        self, values: Mapping[str, Value], origins: Mapping[str, Field], load: Field | None
    ) -> None:
        """Records the errors in one load case's values. `load` is the case's first field."""
        binder, standard = self._binder, self._binder.standard
        required, tests = _to_test(standard, not self.tested)
        self.tested = True
        lacking = [symbol for symbol in required if symbol.name not in values]
        for test in sorted([*lacking, *self._unmet(tests, values)], key=_inputs_first):
            if isinstance(test, Proviso):
                symbol, code = standard.symbols[test.target], "impossible"
                words = self._refusal(test, values, origins)
            else:
                symbol, code, words = test, "missing-key", self._lack(test, load)
            assert symbol.entry
            if words and (key := symbol.entry.key) not in binder.misspelt:
                near = origins.get(symbol.name) or (load if symbol.entry.per_load else None)
                place = near.locate() if near else binder.written.locate(key)
                binder.faults.found.append(Diagnostic(code, *words, place, key))

    def _unmet(
        self, tests: Mapping[_Test, list[str]], values: Mapping[str, Value]
    ) -> Iterator[_Test]:
        cleared, value_of = self._cleared, values.get
        for test, sources in tests.items():
            if (key := (test, *map(value_of, sources))) in cleared:
                continue
            found = self._evaluated(values)
            if isinstance(test, Proviso):
                unmet = found.refuses(test)
            else:
                unmet = test.name not in values and found.calls_for(test)
            if unmet:
                yield test
            elif len(cleared) < _MOST_CLEARED:
                cleared.add(key)

    def _evaluated(self, values: Mapping[str, Value]) -> Evaluation:
        if self._evaluation is None or self._evaluation.given is not values:
            self._evaluation = Evaluation(self._binder.standard, values, like=self._evaluation)
        return self._evaluation

    def _lack(self, symbol: Symbol, load: Field | None) -> tuple[str, str] | None:
        entry = symbol.entry
        assert entry
        if symbol.name in self._varied or (entry.per_load and load is None):
            return None
        needed = "needed for this joint" if entry.required_when else "needed"
        sample = "" if entry.sample is None else as_typed(entry.sample, symbol.kind)
        such_as = f', such as "{sample}"' if sample else ""
        fix = f"Add {entry.key}: {symbol.description}{such_as}."
        return f"This key is {needed}, and is missing.", fix

    def _refusal(
        self, refusal: Proviso, values: Mapping[str, Value], origins: Mapping[str, Field]
    ) -> tuple[str, str] | None:
        standard, rests_on = self._binder.standard, self._evaluated(values).dependencies(refusal)
        if any(rests_on.includes(standard.symbols[name]) for name in self._varied):
            return None
        involved = [
            f"{key} = {_shown(origins[symbol.name], values[symbol.name], symbol)}"
            for key, symbol in standard.inputs.items()
            if symbol.name in origins and rests_on.includes(symbol)
        ]
        message, _, fix = plain(refusal.message).partition(". ")
        here = f"\nHere {listed(involved, 'and')}." if involved else ""
        return f"{message.rstrip('.')} (clause {refusal.clause}).", (fix or "Correct it.") + here


@functools.lru_cache(maxsize=64)
def _to_test(standard: Standard, first: bool) -> tuple[list[Symbol], dict[_Test, list[str]]]:
    """The required inputs, and each test with its own; after one case, those a load can reach."""
    plan, entries = plan_of(standard), {s: s.entry for s in standard.inputs.values() if s.entry}
    required = [s for s, entry in entries.items() if entry.required and (first or entry.per_load)]
    tests: list[_Test] = [symbol for symbol, entry in entries.items() if entry.required_when]
    sources = {test: plan.inputs_behind(test) for test in (*tests, *standard.provisos("refuse"))}
    return required, {t: names for t, names in sources.items() if first or plan.per_load & {*names}}


def _inputs_first(test: _Test) -> float:
    return test.slot if isinstance(test, Symbol) else math.inf


def _shown(field: Field, value: Value, symbol: Symbol) -> str:
    system = symbol.entry.system if symbol.entry else "us"
    return stated(value, symbol.kind, system) if symbol.kind.series else field.text
