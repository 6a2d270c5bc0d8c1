"""Typesets the lines of a calculation: equations, values, their sources and load combinations."""

import re
from collections.abc import Iterable

from attrs import evolve
from markupsafe import Markup, escape

from treenail.engine.assessment import Case
from treenail.engine.combinations import load_standard
from treenail.engine.evaluation import Dependencies
from treenail.engine.evaluation.trace import Worked
from treenail.engine.judging import explained
from treenail.engine.numbers.figures import figure
from treenail.engine.numbers.series import crossing
from treenail.engine.numbers.tables import Range
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Citations, Standard, Symbol
from treenail.reports.calculation.conditions import ConditionWriter
from treenail.reports.calculation.working import Line
from treenail.reports.typesetting import equations
from treenail.reports.typesetting.equations import Typesetter, interpolation, lean, prose
from treenail.reports.wording import cited, key_of, lowered

_LONGEST_REPEATED = 17
_WIDEST_FRACTION = 30
"""In characters, for one column."""


def reference(clause: str, citations: Citations) -> str:
    """Format a clause's number with its source."""
    return f"{clause} · {cited(citations)}"


class LineWriter:
    """Typesets the lines of one part of a report, linking each symbol to its latest definition."""

    def __init__(self, standard: Standard, system: System, prefix: str, linked: bool) -> None:
        self.standard, self.system, self._prefix = standard, system, prefix
        self._links: dict[str, str] = {}
        self._anchors: dict[Line, str] = {}
        self._linked = linked
        self._facts = {symbol.name for symbol in standard.facts.values()}
        self._cited: dict[str, str] = {}
        self.numbers = Typesetter(system, numbers=True, compact=True)
        self.symbols = Typesetter(system, links=self._links, compact=True)
        flat = (evolve(one, one_line=True) for one in (self.symbols, self.numbers))
        self.told = ConditionWriter(standard, *flat)

    def expect(self, lines: Iterable[Line]) -> str:
        """Assign anchors to these lines in advance, so that earlier text can link to them."""
        for line in lines if self._linked else ():
            anchor = self._anchors.setdefault(line, f"{self._prefix}-step-{len(self._anchors)}")
            self._links[line.named.name] = anchor
        return ""

    def anchor(self, line: Line) -> Markup:
        self.expect([line])
        return Markup(' id="{}"').format(self._anchors[line]) if self._linked else Markup()

    def clause(self, number: str) -> str:
        clause = self.standard.clauses.get(number)
        return reference(number, clause.citations) if clause else number

    def amount(self, line: Line) -> Markup:
        value, symbol = line.step.value, line.step.symbol
        if isinstance(value, Absent) and symbol.entry and not symbol.branches:
            return Markup("not given")
        return equations.amount(value, symbol.kind, self.system)

    def value(self, line: Line) -> Markup:
        """Typeset a line's value, after its symbol if it is numeric."""
        if not line.named.kind.numeric:
            return self.amount(line)
        return Markup("{}&nbsp;= {}").format(equations.symbol(line.named.name), self.amount(line))

    def equation(self, line: Line) -> tuple[Markup, Markup]:
        """Typeset a line in symbols, and with the numbers put in where that adds anything."""
        name, worked = equations.symbol(line.named.name), line.step.equation
        if not worked or worked.term.operator == "constant":
            return name, Markup()
        if worked.term.operator == "solve":
            equation, low, high = worked.operands
            solved = Markup("{} solves {}").format(name, self.symbols(equation))
            return solved, Markup("between {} and {}").format(self.numbers(low), self.numbers(high))
        in_symbols, in_numbers = self.symbols(worked), self.numbers(worked)
        result, stages = self.amount(line), []
        if in_numbers not in (result, in_symbols) and (worked.symbols or "winner" in in_numbers):
            stages.append(in_numbers)
        if worked.term.operator == "giving" and isinstance(line.step.value, float):
            own = equations.amount_in(line.step.value, worked.term.detail[0])
            stages += [] if own in (result, *stages) else [own]
        return Markup("{}&nbsp;= {}").format(name, in_symbols), Markup(" =&nbsp;").join(stages)

    @staticmethod
    def columns(in_symbols: Markup, in_numbers: Markup) -> int:
        """How many columns a line's equation takes: more where its parts should not break."""
        both = in_symbols + in_numbers
        parts = re.findall(
            r'<span class="(?:num|den)">(.*?)(?=<span class="den">|</span></span>)', lean(both)
        )
        longest = max((len(Markup(part).striptags()) for part in parts), default=0)
        if longest > 1.6 * _WIDEST_FRACTION:
            return 3
        return 2 if longest > _WIDEST_FRACTION or 'class="tall"' in both or not in_numbers else 1

    def source(self, line: Line) -> str:
        """Cite the table or the clause that a line comes from."""
        step = line.step
        if step.lookup and step.row:
            table = step.lookup.table
            return reference(table.label, table.citations_of(step.row, step.lookup.columns))
        return reference(step.symbol.clause, step.symbol.citations)

    def once(self, source: str) -> str:
        """Shorten a long source to its clause, if that is how the clause was last cited."""
        clause = source.partition(" · ")[0]
        repeated = self._cited.get(clause) == source and len(source) > _LONGEST_REPEATED
        return f"{clause}, as above" if repeated else self.noted(source)

    def noted(self, source: str) -> str:
        """Remember a source that is printed in full."""
        self._cited[source.partition(" · ")[0]] = source
        return source

    def row(self, line: Line) -> Markup:
        """Name the row of a table that a line was read from, if it was."""
        step, evaluation, keys = line.step, line.case.evaluation, []
        if not (step.lookup and step.row):
            return Markup()
        table = step.lookup.table
        for term, cell, column in zip(step.lookup.keys, step.row.keys, table.keys, strict=True):
            value, _ = evaluation.evaluate(term, "")
            if isinstance(cell, Range) and not cell.single:
                keys.append(equations.key_cell(cell, column.kind, self.system))
            elif not isinstance(value, bool):
                keys.append(equations.amount(value, column.kind, self.system))
        if step.lookup.chooser:
            keys.append(escape(evaluation.evaluate(step.lookup.chooser, "")[0]))
        return Markup(", ").join(keys)

    def reasons(self, line: Line) -> Markup:
        """Explain why this branch of an equation applies, with any interpolation or solving."""
        step, said = line.step, []
        facts = prose(step.reason), self.told.comparisons(*step.conditions, signs=False)
        if any(facts):
            said.append(Markup("since {}").format(Markup(": ").join(filter(None, facts))))
        if step.equation and isinstance(step.value, float):
            said += self._further(step.equation)
        if step.lookup and step.row and isinstance(step.value, float):
            column = line.case.evaluation.column_read(step.lookup)
            if stages := interpolation(step.lookup.table, step.row, column, self.system):
                said.append(Markup("interpolated {}").format(Markup("; ").join(stages)))
        if isinstance(step.value, Absent) and not step.symbol.entry:
            own = (r for r in step.value.reasons if r.clause == step.symbol.clause and not r.key)
            said += [prose(explained(reason)) for reason in own]
        return Markup("; ").join(said)

    def _further(self, worked: Worked) -> list[Markup]:
        def amount(value: float, of: Worked) -> Markup:
            return equations.amount(value, of.term.kind.member, self.system)

        if worked.term.operator == "solve":
            sides = [side for side in worked.operands[0].operands if side.operands]
            back = [Markup("{} = {}").format(self.numbers(s), amount(s.value, s)) for s in sides]
            return [Markup("substituting back, ") + Markup(" and ").join(back)] if back else []
        if worked.term.operator == "interpolate":
            values, along, at = worked.operands
            points = [
                amount(values.value[i], values) + " at " + amount(along.value[i], along)
                for i in crossing(along.value, at.value)
            ]
            words = Markup("read where {} first comes to {}: {}{}")
            between = "between " if len(points) > 1 else ""
            found = Markup(" and ").join(points)
            return [words.format(self.symbols(along), self.numbers(at), between, found)]
        return []

    def loads(self, case: Case, used: Dependencies, lines: Iterable[Line]) -> Markup:
        """Typeset the forces and the duration that a case's checks use, with any sums."""
        combination, said = case.load.combination, []
        read = {name for line in lines if line.case is case for name, _ in line.reads}
        symbols = (self.standard.symbols[name] for name in case.load.given)
        for symbol in sorted(symbols, key=lambda one: (not one.kind.numeric, one.slot)):
            name, total = symbol.name, case.load.given[symbol.name]
            amount = equations.amount(total, symbol.kind, self.system)
            if not used.includes(symbol) or (total == 0 and combination and name not in read):
                continue
            if not isinstance(total, float):
                why = f" ({combination.shortest})" if combination else ""
                said.append(
                    Markup("{} {}{}").format(key_of(symbol).removeprefix("load."), amount, why)
                )
                continue
            shares = [
                one for one in (combination.shares if combination else ()) if one.forces[name]
            ]
            parts = Markup(" ").join(self._share(s.factor, s.forces[name], symbol) for s in shares)
            is_sum = any(one.factor != 1 for one in shares) or shares[1:]
            stages = [equations.symbol(name), parts.removeprefix("+&nbsp;")][: 2 if is_sum else 1]
            if symbol.name in self._facts:
                stages[0] = Markup("{}, {}").format(prose(lowered(symbol.description)), stages[0])
            said.append(Markup(" =&nbsp;").join([*stages, Markup("<b>{}</b>").format(amount)]))
        return Markup("; ").join(said)

    def _share(self, factor: float, force: float, symbol: Symbol) -> Markup:
        amount = equations.amount(force, symbol.kind, self.system)
        times = "" if abs(factor) == 1 else f"{figure(abs(factor))} × "
        words = Markup("{}&nbsp;{}({})" if force < 0 else "{}&nbsp;{}{}")
        return words.format("−" if factor < 0 else "+", times, amount)

    def combination_source(self, case: Case) -> str:
        assert case.joint.loading
        assert case.load.combination
        table = load_standard(case.joint.loading.standard).table
        source = reference(table.label, table.citations) + ", as amended" * bool(table.amended)
        return f"{source}, {case.load.combination.number}"
