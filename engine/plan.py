"""What is fixed about evaluating a standard: each symbol's code, and what can change each part."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from treenail.engine import code_generation
from treenail.engine.numbers.terms import Term
from treenail.engine.standard import Check, Clause, Proviso, Standard, Symbol, terms_of

Part = Symbol | Proviso | Check | Clause


class Plan:
    """Each piece is made when it is first needed, since most runs need few."""

    def __init__(self, standard: Standard) -> None:
        self.standard = standard
        self.slot_of = {name: symbol.slot for name, symbol in standard.symbols.items()}
        self.bits = [0] * (len(standard.by_slot) + 1)
        self.blank: list[Any] = [None] * len(self.bits)
        self.fillers: list[code_generation.Filler] = [_unused] * len(self.bits)
        for symbol in standard.by_slot.values():
            self.bits[symbol.slot] = symbol.bit
            self.forget(symbol)
        self._sources: dict[Part, int] = {}
        self._reached: dict[int, list[int]] = {}

    def forget(self, symbol: Symbol) -> None:
        """Have its code written at its next use."""
        self.fillers[symbol.slot] = functools.partial(self._first_use, symbol)

    def _first_use(self, symbol: Symbol, *arguments: Any) -> Any:
        filler = code_generation.for_symbol(symbol, self.standard.clauses[symbol.clause])
        self.fillers[symbol.slot] = filler
        return filler(*arguments)

    def sources(self, part: Part) -> int:
        """A bit, by slot, for each symbol that can change this part; of a clause, its gates."""
        if (found := self._sources.get(part)) is None:
            found = 1 << part.slot if isinstance(part, Symbol) else 0
            if isinstance(part, Clause):
                needs: list[Part] = [*part.gates]
            else:
                found, needs = found | self.sources_of(terms_of(part)), []
                if isinstance(part, Check) or (isinstance(part, Symbol) and not part.entry):
                    needs.append(self.standard.clauses[part.clause])
            for need in needs:
                found |= self.sources(need)
            self._sources[part] = found
        return found

    def gated_sources(self, proviso: Proviso) -> int:
        """Its own, and those that decide whether its clause applies."""
        return self.sources(proviso) | self.sources(self.standard.clauses[proviso.clause])

    def sources_of(self, terms: Iterable[Term]) -> int:
        found = 0
        for term in terms:
            for slot in term.reads:
                found |= self.sources(self.standard.by_slot[slot])
            for name in _asked_about(term):
                found |= 1 << self.slot_of[name]
        return found

    def reached_by(self, changed: int) -> list[int]:
        """The slots of the symbols that those with these bits can change."""
        if (found := self._reached.get(changed)) is None:
            if len(self._reached) > 2000:
                self._reached.clear()
            symbols = self.standard.by_slot.values()
            found = self._reached[changed] = [s.slot for s in symbols if self.sources(s) & changed]
        return found


def _asked_about(term: Term) -> Iterator[str]:
    if term.operator == "given":
        yield term.detail
    for operand in term.operands:
        yield from _asked_about(operand)


def _unused(*arguments: Any) -> None:
    """Slot 0 holds what was given, and is never filled."""


plan_of = functools.lru_cache(maxsize=128)(Plan)
