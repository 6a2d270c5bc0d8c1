"""What is fixed about evaluating a standard: each symbol's code, and what can change each part."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from treenail.engine.evaluation.code_generation import Filler, Generator
from treenail.engine.evaluation.dependencies import Dependencies
from treenail.engine.standard import Clause, Proviso, Standard, Symbol, terms_of
from treenail.engine.terms import Term

Part = Symbol | Proviso | Clause


class Plan:
    """The code and the dependency graph of one standard, each piece made when first needed."""

    def __init__(self, standard: Standard) -> None:
        self.standard = standard
        self.slot_of = {name: symbol.slot for name, symbol in standard.symbols.items()}
        self.bits = [0] * (len(standard.by_slot) + 1)
        self.blank: list[Any] = [None] * len(self.bits)
        self.fillers: list[Filler] = [_unused] * len(self.bits)
        for symbol in standard.by_slot.values():
            self.bits[symbol.slot] = symbol.bit
            self.forget(symbol)
        self.generator = Generator(standard)
        self._given = inputs = [*standard.inputs.values(), *standard.facts.values()]
        self.per_load = frozenset(s.name for s in inputs if s.entry and s.entry.per_load)
        """The inputs that each load case gives."""
        self._sources: dict[Part, frozenset[str]] = {}
        self.provisos_within = functools.lru_cache(maxsize=2000)(self._provisos_within)
        self.reach = functools.lru_cache(maxsize=2000)(self._reach)

    def forget(self, symbol: Symbol) -> None:
        """Has a symbol's code written at its next use."""
        self.fillers[symbol.slot] = functools.partial(self._first_use, symbol)

    def _first_use(self, symbol: Symbol, *arguments: Any) -> Any:
        filler = self.generator.for_symbol(symbol)
        self.fillers[symbol.slot] = filler
        return filler(*arguments)

    def own_bit(self, symbol: Symbol) -> int:
        """A symbol's bit, without that of its clause."""
        return symbol.bit & ~self.standard.clauses[symbol.clause].bit

    def sources(self, part: Part) -> frozenset[str]:
        """The symbols that could change this part, for any joint; of a clause, its gates."""
        if part not in self._sources:
            if isinstance(part, Clause):
                found = frozenset[str]().union(*map(self.sources, part.gates))
            else:
                found = self.sources_of(terms_of(part))
            if isinstance(part, Symbol):
                gated = () if part.entry else self.sources(self.standard.clauses[part.clause])
                found = found.union(gated, [part.name])
            self._sources[part] = found
        return self._sources[part]

    def sources_of(self, terms: Iterable[Term]) -> frozenset[str]:
        """The symbols that could change any of these expressions."""
        found: set[str] = set()
        for term in terms:
            read = (self.standard.by_slot[slot] for slot in term.reads)
            found.update(_asked_about(term), *map(self.sources, read))
        return frozenset(found)

    def inputs_behind(self, test: Proviso | Symbol) -> list[str]:
        """The inputs that decide a refusal, or whether an input is lacking or out of bounds."""
        if isinstance(test, Proviso):
            found = self.sources(test) | self.sources(self.standard.clauses[test.clause])
        else:
            needed = test.entry.required_when if test.entry else None
            found = self.sources_of([needed] if needed else []) | {test.name}
        return self.inputs_among(found)

    def inputs_among(self, names: frozenset[str]) -> list[str]:
        """Those of these symbols that are inputs."""
        return [symbol.name for symbol in self._given if symbol.name in names]

    def _provisos_within(
        self, verb: str, within: Dependencies | None
    ) -> list[tuple[Proviso, Clause]]:
        placed = ((one, self.standard.clauses[one.clause]) for one in self.standard.provisos(verb))
        return [(p, c) for p, c in placed if within is None or c.general or within.includes(c)]

    def _reach(self, changed: tuple[str, ...]) -> tuple[list[int], int]:
        """The slots that these inputs could change, and bits of which a changed result has one."""
        standard, mask = self.standard, 0
        for name in changed:
            mask |= self.own_bit(standard.symbols[name])
        for clause in standard.clauses.values():
            # The mask of what a gate excludes says nothing of the gates before that one.
            if any(self.sources(gate).intersection(changed) for gate in clause.gates[:-1]):
                mask |= clause.bit
        symbols = standard.by_slot.values()
        return [s.slot for s in symbols if self.sources(s).intersection(changed)], mask


def _asked_about(term: Term) -> Iterator[str]:
    if term.operator == "given":
        yield term.detail
    for operand in term.operands:
        yield from _asked_about(operand)


def _unused(*arguments: Any) -> None:
    """Slot 0 holds what was given, and is never filled."""


plan_of = functools.lru_cache(maxsize=128)(Plan)
