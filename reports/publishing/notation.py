"""Typesets a provision for publication: in symbols, with numbers in the units its author wrote."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping

from attrs import evolve, field, frozen
from markupsafe import Markup, escape

from treenail.engine.diff.meaning import Quoter, meaning, signed
from treenail.engine.diff.table_edits import column_units
from treenail.engine.evaluation.trace import Worked
from treenail.engine.numbers.figures import figure
from treenail.engine.numbers.units import NUMBER, System, Unit, display_unit
from treenail.engine.numbers.values import YES_NO, Kind, Value
from treenail.engine.standard import Standard
from treenail.engine.terms import Term
from treenail.engine.typecheck.literals import literal, unit_of
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import listed
from treenail.grammar.syntax import nodes_in
from treenail.reports.typesetting import equations
from treenail.reports.typesetting.equations import RELATION, Box, Typesetter, unit_name

_SYSTEMS: tuple[System, ...] = ("us", "si")


@frozen
class Measures:
    """Typesets constants in the units that their author wrote, which checked terms do not keep."""

    quote: Quoter
    system: System
    """For values that nobody wrote: the one asked for, or else the one that the rules favour."""
    written: Mapping[Hashable, Unit]

    @classmethod
    def of(cls, standard: Standard, system: System | None) -> "Measures":
        trees = tuple(clause.tree for clause in standard.clauses.values())
        default = system or _favoured(standard, trees)
        return cls(Quoter.of(system, standard), default, _written(trees))

    def within(self, part: object) -> "Measures":
        return evolve(self, written={**self.written, **_written(part)})

    def constant(self, value: Value, kind: Kind, written: Unit | None = None) -> Markup:
        """Typeset a constant with all its digits, unless it has to be converted."""
        written = written or self.written.get((meaning(value), kind.dimension))
        if written is None or not isinstance(value, float | tuple):
            return equations.amount(value, kind, self.system)
        unit = self.quote.unit(written)
        if isinstance(value, float):
            return quantity(self.quote.figure(value, written), unit)
        figures = "; ".join(self.quote.figure(member, written) for member in value)
        return Markup("({}) {}").format(figures.replace("-", "−"), unit_name(unit)).rstrip()

    def literal(self, node: s.Literal) -> Markup:
        return self.constant(*literal(node))

    def result(self, value: Value, kind: Kind, written: Unit | None, digits: int) -> Markup:
        if not isinstance(value, float) or written is None:
            return equations.amount(value, kind, self.system, digits)
        unit = self.quote.unit(written)
        return quantity(figure(unit.from_base(value), digits), unit)


def quantity(number: str, unit: Unit) -> Markup:
    """Typeset a formatted number with its unit."""
    parts = (escape(number.replace("-", "−")), unit_name(unit))
    return Markup('<span class="q">{}</span>').format(Markup("&nbsp;").join(filter(None, parts)))


def name_of(name: str, kind: Kind) -> Markup:
    """Typeset a name: as a symbol if it is numeric, and otherwise as italic words."""
    if kind.numeric:
        return equations.symbol(name)
    return Markup("<i>{}</i>").format(name.replace("_", " "))


def _numbers(part: object) -> Iterable[tuple[Value, Unit]]:
    for node in map(signed, nodes_in(part)):
        if isinstance(node, s.Number | s.Series):
            yield literal(node)[0], unit_of(node.unit)


def _written(part: object) -> dict[Hashable, Unit]:
    # Where 50 % and 0.5 both stand, the plain number wins, since it may be an exponent.
    numbers = sorted(_numbers(part), key=lambda number: not number[1].name)
    return {(meaning(value), unit.dimension): unit for value, unit in numbers}


def _favoured(standard: Standard, trees: tuple[s.Clause, ...]) -> System:
    if any(file.tree.system for file in standard.files):
        return standard.system
    units = [unit for _, unit in _numbers(trees)]
    for node in nodes_in(trees):
        units += column_units(node).values() if isinstance(node, s.Table) else ()
    votes: Counter[System] = Counter()
    for unit in (unit for unit in units if unit.dimension != NUMBER):
        for system in _SYSTEMS:
            decades = math.log10(unit.scale / display_unit(unit.dimension, system).scale)
            votes[system] += math.isclose(decades, round(decades), abs_tol=1e-9)
    return max(_SYSTEMS, key=votes.__getitem__)


@frozen
class RuleSetter(Typesetter):
    """A typesetter for rules in symbols, with constants as written and conditions in words."""

    measures: Measures = field(kw_only=True)
    testing: bool = False
    """Whether a yes-or-no answer stands here as a condition."""

    def value(self, term: Term) -> Markup:
        return self(equations.unworked(term))

    def condition(self, term: Term) -> Markup:
        return evolve(self, testing=True).value(term)

    def box(self, worked: Worked) -> Box:
        term = worked.term
        if term.operator == "constant" and not term.detail:
            return self._constant(worked)
        if sentence := self._sentence(term, negated=False):
            return Box(str(sentence), RELATION)
        if term.operator == "symbol" and not term.kind.numeric:
            return Box(str(name_of(term.detail, term.kind)))
        return super().box(worked)

    def _constant(self, worked: Worked) -> Box:
        if isinstance(worked.value, str):
            return Box(str(escape(f"“{worked.value}”")))
        return equations.amount_box(str(self.measures.constant(worked.value, worked.term.kind)))

    def _sentence(self, term: Term, negated: bool) -> Markup | None:
        verb = "is not" if negated else "is"
        match term.operator:
            case "not" if not negated:
                return self._sentence(term.operands[0], negated=True)
            case "given" if term.subject:
                return Markup("{} {} given").format(name_of(term.detail, term.subject), verb)
            case "among":
                choices = listed([f"“{choice}”" for choice in term.detail])
                return Markup("{} {} {}").format(self.value(term.operands[0]), verb, choices)
            case "symbol" if self.testing and term.kind == YES_NO:
                answer = "no" if negated else "yes"
                return Markup("{} = {}").format(name_of(term.detail, term.kind), answer)
        return None
