"""Typesets the lines of a calculation: equations, values, their sources and load combinations."""

import re
from collections.abc import Iterable

from attrs import evolve
from markupsafe import Markup, escape

from treenail.engine.assessment import Case
from treenail.engine.combinations import load_standard
from treenail.engine.evaluation.trace import Worked
from treenail.engine.judging import explained
from treenail.engine.numbers.figures import figure
from treenail.engine.numbers.series import crossing
from treenail.engine.numbers.tables import Range
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Citations, Standard, Symbol
from treenail.reports.calculation.conditions import ConditionWriter, statement
from treenail.reports.calculation.working import Line
from treenail.reports.typesetting import equations
from treenail.reports.typesetting.equations import Typesetter, interpolation, prose
from treenail.reports.wording import cited

_LONGEST_STAGE = 55
"""In characters."""


def reference(clause: str, citations: Citations) -> str:
    """Format a clause's number with its source."""
    return f"{clause} · {cited(citations)}"


def _kept_whole(stage: Markup) -> Markup:
    """Keep a short stage of an equation on one line, so that breaks fall at equals signs."""
    if len(stage.striptags()) > _LONGEST_STAGE:
        return stage
    if "<span class=" in equations.lean(stage):
        return Markup('<span class="whole">{}</span>').format(stage)
    return Markup(re.sub(r" (?![^<]*>)", "&nbsp;", stage))


class LineWriter:
    """Typesets the lines of one part of a report, linking each symbol to its latest definition."""

    def __init__(self, standard: Standard, system: System, prefix: str, linked: bool) -> None:
        self.standard, self.system, self._prefix = standard, system, prefix
        self._links: dict[str, str] = {}
        self._anchors: dict[Line, str] = {}
        self._linked = linked
        self.numbers = Typesetter(system, numbers=True, compact=True)
        self.symbols = Typesetter(system, links=self._links, compact=True)
        flat = (evolve(one, one_line=True) for one in (self.symbols, self.numbers))
        self.told = ConditionWriter(standard, *flat)

    def expect(self, lines: Iterable[Line]) -> str:
        """Assign anchors to these lines in advance, so that earlier text can link to them."""
        for line in lines if self._linked else ():
            anchor = self._anchors.setdefault(line, f"{self._prefix}-step-{len(self._anchors)}")
            self._links[line.step.symbol.name] = anchor
        return ""

    def anchor(self, line: Line) -> Markup:
        self.expect([line])
        return Markup(' id="{}"').format(self._anchors[line]) if self._linked else Markup()

    def clause(self, number: str) -> str:
        clause = self.standard.clauses.get(number)
        return reference(number, clause.citations) if clause else number

    def _amount(self, line: Line) -> Markup:
        value, symbol = line.step.value, line.step.symbol
        if isinstance(value, Absent) and symbol.entry and not symbol.branches:
            return Markup("not given")
        return equations.amount(value, symbol.kind, self.system)

    def value(self, line: Line) -> Markup:
        """Typeset a line's value, after its symbol if it is numeric."""
        symbol = line.step.symbol
        if not symbol.kind.numeric:
            return self._amount(line)
        alias = line.step.equation and line.step.equation.term.operator == "symbol"
        same = [self.symbols(line.step.equation)] if alias and line.step.equation else []
        return Markup(" = ").join([equations.symbol(symbol.name), *same, self._amount(line)])

    def equation(self, line: Line) -> Markup:
        step = line.step
        name, result = equations.symbol(step.symbol.name), self._amount(line)
        stages = []
        if (worked := step.equation) and worked.term.operator == "solve":
            equation, low, high = worked.operands
            words = Markup("solve {} for {} between {} and {}: ")
            ends = self.numbers(low), self.numbers(high)
            name = words.format(self.symbols(equation), name, *ends) + name
        elif worked and worked.term.operator != "constant":
            stages.append(in_symbols := self.symbols(worked))
            in_numbers = self.numbers(worked) if worked.operands else result
            if in_numbers not in (result, in_symbols) and (
                worked.symbols or "winner" in in_numbers
            ):
                stages.append(in_numbers)
            if worked.term.operator == "giving" and isinstance(step.value, float):
                own = equations.amount_in(step.value, worked.term.detail[0])
                stages += [] if own in (result, *stages) else [own]
        stages = [*map(_kept_whole, stages), Markup("<b>{}</b>").format(result)]
        return name + Markup("&nbsp;=&nbsp;") + Markup(" =&nbsp;").join(stages)

    def origin(self, line: Line) -> Markup:
        """Cite the table row or the clause that a looked-up or constant value comes from."""
        step = line.step
        if step.lookup and step.row:
            table = step.lookup.table
            keys = []
            for term, cell, column in zip(step.lookup.keys, step.row.keys, table.keys, strict=True):
                value, _ = line.case.evaluation.evaluate(term, "")
                if isinstance(cell, Range) and not cell.single:
                    keys.append(equations.key_cell(cell, column.kind, self.system))
                elif not isinstance(value, bool):
                    keys.append(equations.amount(value, column.kind, self.system))
            if step.lookup.chooser:
                keys.append(escape(line.case.evaluation.evaluate(step.lookup.chooser, "")[0]))
            return Markup(", ").join([reference(table.label, table.citations), *keys])
        where = escape(reference(step.symbol.clause, step.symbol.citations))
        return Markup("default, {}").format(where) if step.symbol.entry else where

    def fact(self, line: Line) -> Markup:
        step = line.step
        words = escape(statement(step.symbol.description, step.value))
        equation = step.equation
        why = self.told(equation) if equation and equation.term.operator != "constant" else ""
        return Markup("{}, since {}").format(words, why) if why else words

    def reasons(self, line: Line) -> Markup:
        """Explain why this branch of an equation applies, with any interpolation or solving."""
        step, said = line.step, []
        if step.conditions and (facts := self.told(*step.conditions)):
            said.append(Markup("since {}").format(facts))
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

    def combination(self, case: Case) -> Markup:
        """Typeset the sums that give a load combination's forces, and its duration."""
        combination = case.load.combination
        assert combination
        sums = []
        for name, total in case.load.given.items():
            symbol = self.standard.symbols[name]
            if isinstance(total, float):
                parts = [self._share(s.factor, s.forces[name], symbol) for s in combination.shares]
                stages = [equations.symbol(name)]
                if any(share.forces[name] for share in combination.shares):
                    stages.append(Markup(" ").join(parts).removeprefix("+&nbsp;"))
                amount = equations.amount(total, symbol.kind, self.system)
                sums.append(Markup(" =&nbsp;").join([*stages, Markup("<b>{}</b>").format(amount)]))
            else:
                sums.append(escape(f"{total} for {combination.shortest}, its shortest load"))
        return Markup("; ").join(sums)

    def _share(self, factor: float, force: float, symbol: Symbol) -> Markup:
        amount = equations.amount(force, symbol.kind, self.system)
        times = "" if abs(factor) == 1 else f"{figure(abs(factor))} × "
        words = Markup("{}&nbsp;{}({})" if force < 0 else "{}&nbsp;{}{}")
        return words.format("−" if factor < 0 else "+", times, amount)

    def combination_source(self, case: Case) -> str:
        assert case.joint.loading
        assert case.load.combination
        table = load_standard(case.joint.loading.standard).table
        return f"{reference(table.label, table.citations)}, {case.load.combination.number}"
