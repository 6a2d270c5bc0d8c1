"""What is fixed about evaluating a standard: each symbol's code, and what can change each part."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from treenail.engine import code_generation
from treenail.engine.numbers.terms import Term
from treenail.engine.standard import Clause, Proviso, Standard, Symbol, terms_of

Part = Symbol | Proviso | Clause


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
        self.generator = code_generation.Generator(standard)
        entries = ((symbol.slot, symbol.entry) for symbol in standard.inputs.values())
        self.per_load = sum(1 << slot for slot, entry in entries if entry and entry.per_load)
        """As `sources` has them, the inputs that each load case gives."""
        self._sources: dict[Part, int] = {}
        self.provisos_within = functools.lru_cache(maxsize=2000)(self._provisos_within)
        self.reach = functools.lru_cache(maxsize=2000)(self._reach)

    def forget(self, symbol: Symbol) -> None:
        """Have its code written at its next use."""
        self.fillers[symbol.slot] = functools.partial(self._first_use, symbol)

    def _first_use(self, symbol: Symbol, *arguments: Any) -> Any:
        filler = self.generator.for_symbol(symbol)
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
                if isinstance(part, Symbol) and not part.entry:
                    needs.append(self.standard.clauses[part.clause])
            for need in needs:
                found |= self.sources(need)
            self._sources[part] = found
        return found

    def sources_of_test(self, test: Proviso | Symbol) -> int:
        """Of a refusal and its clause's gates; or of whether an input is lacking or unfit."""
        if isinstance(test, Proviso):
            return self.sources(test) | self.sources(self.standard.clauses[test.clause])
        needed = test.entry.required_when if test.entry else None
        return 1 << test.slot | self.sources_of([needed] if needed else [])

    def inputs_among(self, sources: int) -> list[str]:
        return [s.name for s in self.standard.inputs.values() if sources >> s.slot & 1]

    def sources_of(self, terms: Iterable[Term]) -> int:
        found = 0
        for term in terms:
            for slot in term.reads:
                found |= self.sources(self.standard.by_slot[slot])
            for name in _asked_about(term):
                found |= 1 << self.slot_of[name]
        return found

    def _provisos_within(self, verb: str, mask: int) -> list[tuple[Proviso, Clause]]:
        placed = ((one, self.standard.clauses[one.clause]) for one in self.standard.provisos(verb))
        return [
            (proviso, clause) for proviso, clause in placed if clause.general or clause.bit & mask
        ]

    def _reach(self, changed: tuple[str, ...]) -> tuple[list[int], int]:
        """The slots that these inputs could change, and bits of which a changed mask has one."""
        standard, sources, mask = self.standard, 0, 0
        for symbol in map(standard.symbols.__getitem__, changed):
            sources |= 1 << symbol.slot
            mask |= standard.own_bit(symbol)
        for clause in standard.clauses.values():
            # The mask of what a gate excludes says nothing of the gates before that one.
            if any(self.sources(gate) & sources for gate in clause.gates[:-1]):
                mask |= clause.bit
        return [s.slot for s in standard.by_slot.values() if self.sources(s) & sources], mask


def _asked_about(term: Term) -> Iterator[str]:
    if term.operator == "given":
        yield term.detail
    for operand in term.operands:
        yield from _asked_about(operand)


def _unused(*arguments: Any) -> None:
    """Slot 0 holds what was given, and is never filled."""


plan_of = functools.lru_cache(maxsize=128)(Plan)
