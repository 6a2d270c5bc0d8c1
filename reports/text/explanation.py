"""How one value or check came about, as a tree of plain text down to the inputs."""

import html
import re
from collections.abc import Iterable, Iterator

from treenail.engine.assessment import Case
from treenail.engine.evaluation.trace import Worked, step, work
from treenail.engine.judging import Outcome, explained
from treenail.engine.numbers.figures import ratio, stated
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Symbol
from treenail.grammar.diagnostics import problem, suggest
from treenail.reports.typesetting.equations import Typesetter, interpolation
from treenail.reports.wording import cited


def explain(case: Case, name: str, system: System = "us") -> list[str]:
    """Return the lines that trace a symbol, a joint key or a check down to its inputs."""
    standard, tree = case.joint.standard, _Tree(case, system)
    if symbol := standard.symbols.get(name) or standard.inputs.get(name):
        return list(tree.symbol(symbol))
    for outcome in case.outcomes:
        if outcome.check.id == name:
            return list(tree.check(outcome))
    names = [*standard.symbols, *standard.checks, *standard.inputs]
    fix = suggest(name, names, f"Name a symbol, or a check: {', '.join(standard.checks)}.")
    raise problem("unknown-name", f'{standard.label} has no symbol or check "{name}".', fix)


class _Tree:
    def __init__(self, case: Case, system: System) -> None:
        self.evaluation, self.standard, self.system = case.evaluation, case.joint.standard, system
        self.explained: set[str] = set()

    def check(self, outcome: Outcome) -> Iterator[str]:
        check = outcome.check
        used = "" if outcome.utilization is None else f", utilization {ratio(outcome.utilization)}"
        source = f"[{check.clause}; {cited(check.citations)}]"
        yield f"{check.id}: {outcome.status}{used}  {check.title} {source}"
        worked = [work(check.condition, self.evaluation)]
        notes = [f"requires {self._both(worked[0])}"]
        for limit in outcome.limits:
            if limit.condition:
                worked.append(work(limit.condition, self.evaluation))
                met = "met" if worked[-1].value is True else "NOT MET"
                notes.append(f"limit [{limit.clause}] {met}: {self._both(worked[-1])}")
        yield from self._below([*notes, *map(explained, outcome.reasons)], worked)

    def symbol(self, symbol: Symbol) -> Iterator[str]:
        found = step(symbol, self.evaluation)
        head = f"{symbol.name} = {stated(found.value, symbol.kind, self.system)}"
        if symbol.entry and (symbol.name in self.evaluation.given or not symbol.computed):
            origin = "default for" if symbol.branches else "no value for"
            origin = "given as" if symbol.name in self.evaluation.given else origin
            yield f"{head}  {origin} {symbol.entry.key}"
            return
        if symbol.name in self.explained:
            yield f"{head}  (see above)"
            return
        self.explained.add(symbol.name)
        yield f"{head}  {symbol.description} [{symbol.clause}; {cited(symbol.citations)}]"
        worked = list(found.conditions)
        notes = [f"{'since' if t.value is True else 'tried'} {self._both(t)}" for t in worked]
        if found.equation:
            worked.append(found.equation)
            if found.equation.operands:
                notes.append(f"= {self._both(found.equation, ' = ')}")
        if found.lookup:
            worked += [work(key, self.evaluation) for key in found.lookup.terms]
            table = found.lookup.table
            source = cited(table.citations_of(found.row, found.lookup.columns))
            notes.append(f"from {table.label}, {table.description} ({source})")
            if found.row and isinstance(found.value, float):
                column = self.evaluation.column_read(found.lookup)
                stages = interpolation(table, found.row, column, self.system)
                notes += [f"interpolated {_plain(str(stage))}" for stage in stages]
        if isinstance(found.value, Absent):
            notes += [explained(r) for r in found.value.reasons if r.clause == symbol.clause]
        yield from self._below(notes, worked)

    def _below(self, notes: Iterable[str], worked: list[Worked]) -> Iterator[str]:
        names = list(dict.fromkeys(part.term.detail for item in worked for part in item.symbols))
        yield from (f"{'|' if names else ' '}   {note.replace('`', '')}" for note in notes)
        for name in names:
            first, *rest = self.symbol(self.standard.symbols[name])
            yield f"+-- {first}"
            yield from (f"{' ' if name == names[-1] else '|'}   {line}" for line in rest)

    def _both(self, worked: Worked, between: str = " -> ") -> str:
        forms = (Typesetter(self.system, numbers, flat=True)(worked) for numbers in (False, True))
        return between.join(_plain(str(form)) for form in forms)


def _plain(markup: str) -> str:
    markup = re.sub(r"<sup>([^<]*)</sup>", r"^\1", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
