"""Takes out of a calculation what says nothing: a second name for a value, and idle rounding."""

from attrs import evolve

from treenail.engine import terms
from treenail.engine.assessment import Case
from treenail.engine.evaluation import Dependencies
from treenail.engine.evaluation.trace import Step, Worked, step
from treenail.engine.numbers.values import Value, equal
from treenail.engine.standard import Symbol
from treenail.engine.terms import Term


class Aliases:
    """Gives one name to each set of symbols that only equal one another."""

    def __init__(self) -> None:
        self._steps: dict[tuple[Symbol, Case], Step] = {}
        self._names: dict[tuple[Symbol, Value], Symbol] = {}

    def learn(self, case: Case, mask: Dependencies) -> None:
        """Choose names for what a check rests on: an input's own, or else the shortest."""
        used = (s for s in case.joint.standard.symbols.values() if mask.includes(s))
        for symbol in sorted(used, key=lambda symbol: len(symbol.name)):
            source = self.source(symbol, case)
            key = source, case.evaluation.value(source)[0]
            self._names.setdefault(key, source if source.entry else symbol)

    def source(self, symbol: Symbol, case: Case) -> Symbol:
        """The symbol whose equation, table row or input gives this one its value."""
        equation = self._step(symbol, case).equation
        if (
            equation
            and symbol.kind.numeric
            and (same := _unrounded(equation)).term.operator == "symbol"
        ):
            return self.source(case.joint.standard.symbols[same.term.detail], case)
        return symbol

    def name(self, symbol: Symbol, case: Case) -> Symbol:
        """The symbol by which the sheets call this one."""
        source = self.source(symbol, case)
        return self._names.get((source, case.evaluation.value(source)[0]), source)

    def step(self, symbol: Symbol, case: Case) -> Step:
        """How a symbol got its value, in the chosen names."""
        found = self._step(symbol, case)
        return evolve(
            found,
            conditions=tuple(self.tidied(one, case) for one in found.conditions),
            equation=found.equation and self.tidied(found.equation, case),
        )

    def tidied(self, worked: Worked, case: Case) -> Worked:
        """An expression in the chosen names, without any rounding that changes nothing."""
        worked = _unrounded(worked)
        term = self._renamed(worked.term, case)
        return Worked(term, worked.value, tuple(self.tidied(one, case) for one in worked.operands))

    def _renamed(self, term: Term, case: Case) -> Term:
        if term.operator == "giving":
            unit, measures = term.detail
            return evolve(term, detail=(unit, [(self._renamed(t, case), u) for t, u in measures]))
        if term.operator != "symbol":
            return term
        shown = self.name(case.joint.standard.symbols[term.detail], case)
        return (
            term if shown.name == term.detail else terms.symbol(shown.name, shown.slot, term.kind)
        )

    def _step(self, symbol: Symbol, case: Case) -> Step:
        if (symbol, case) not in self._steps:
            self._steps[symbol, case] = step(symbol, case.evaluation)
        return self._steps[symbol, case]


def _unrounded(worked: Worked) -> Worked:
    if worked.term.operator.startswith("round"):
        before, after = worked.operands[0].value, worked.value
        if isinstance(before, float) and isinstance(after, float) and equal(before, after):
            return _unrounded(worked.operands[0])
    return worked
