"""The second pass: checks each statement of a clause against the declarations."""

from attrs import frozen

from treenail.engine import terms
from treenail.engine.numbers.tables import Range, Row, Table
from treenail.engine.numbers.units import LENGTH, TEMPERATURE
from treenail.engine.numbers.values import CHOICE, TOLERANCE, YES_NO, Absent, Gap, Given, Kind
from treenail.engine.standard import (
    Branch,
    Check,
    Citations,
    Cut,
    Entry,
    Exhibit,
    Formula,
    Item,
    Lookup,
    Plot,
    Proviso,
    Symbol,
    Take,
    Variation,
)
from treenail.engine.terms import Term
from treenail.engine.typecheck.declarations import Declarations
from treenail.engine.typecheck.literals import kind_of, literal_of_kind, table_named
from treenail.engine.typecheck.lookups import check_lookup
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Faults, suggest

MAX_STEPS = 500

_LENGTH = Kind(dimension=LENGTH)


@frozen
class ClauseChecker:
    """Checks the statements of one clause, turning each into an item of the standard."""

    declared: Declarations
    faults: Faults
    number: str
    citations: Citations
    packs: frozenset[str]

    def item(self, node: s.Statement) -> Item | None:
        scope = self.declared.scope
        match node:
            case s.Prose():
                return node
            case s.Table():
                return scope.tables.get(node.name.text)
            case s.Input() | s.Definition():
                return self._symbol(node) if node.name.text in scope.symbols else None
            case s.Formula():
                return self._formula(node)
            case s.Show():
                return self._exhibit(node)
            case s.Plot():
                return self._plot(node)
            case s.Check():
                return self._check(node)
            case s.Proviso():
                return self._proviso(node)
            case s.Variation():
                return self._variation(node)
            case s.Take():
                return self._take(node)
            case s.Cut():
                bounds = (scope.of_kind(one, _LENGTH, "The side of a cut") for one in node.bounds)
                return Cut(node.verb, node.title, tuple(bounds), self._condition(node.condition))
            case s.Report():
                for name in node.names:
                    scope.term(name)
                return None

    def _cited(self, basis: s.Basis | None) -> Citations:
        return self.declared.citations(basis, self.citations)

    def _condition(self, node: s.Expression | None) -> Term | None:
        return None if node is None else self.declared.scope.condition(node)

    def _symbol(self, node: s.Input | s.Definition) -> Symbol:
        name = node.name.text
        term = self.declared.scope.symbols[name]
        if isinstance(node, s.Definition):
            written, units = node.branches, node.units
        else:
            units = None
            written = (s.Branch(node.span, node.default, None),) if node.default else ()
        branches = []
        for branch in written:
            condition = None
            with self.faults.caught():
                condition = self._condition(branch.condition)
            with self.faults.caught():
                outcome = self._outcome(branch.outcome, units, term.kind, name)
                branches.append(Branch(condition, outcome, branch.reason))
        (slot,) = term.reads
        bits = self.declared.clause_bits
        return Symbol(
            name=name,
            slot=slot,
            bit=1 << (len(bits) + slot) | bits[self.number],
            kind=term.kind,
            description=node.description,
            clause=self.number,
            citations=self._cited(node.basis),
            branches=tuple(branches),
            entry=self._entry(node, term.kind) if isinstance(node, s.Input) else None,
        )

    def _outcome(
        self, node: s.Outcome, units: s.StatedUnits | None, kind: Kind, name: str
    ) -> Term | Lookup | Absent:
        if isinstance(node, s.NoValue):
            gap = Gap.OUT_OF_SCOPE if node.applicable else Gap.NOT_APPLICABLE
            return Absent.because(gap, node.reason, self.number)
        if isinstance(node, s.Lookup):
            return check_lookup(node, self.declared.scope, kind, name)
        if isinstance(node, s.Solve):
            if units:
                message = 'An equation for "solve" cannot state its units.'
                raise units.span.error(
                    "stated-units", message, "State them in a formula that it calls."
                )
            return self.declared.scope.solution(node, name)
        with_unit = isinstance(node, s.Number) and node.unit
        return self.declared.scope.stating(node, None if with_unit else units, kind, name)

    def _entry(self, node: s.Input, kind: Kind) -> Entry:
        name = node.name.text
        if kind == CHOICE and not (kind.choices or kind.is_text):
            raise node.kind.span.error(
                "open-choice",
                "An input lists its choices, so that a misspelt one is caught.",
                'Write: one of "first", "second", or: one of table NAME',
            )
        if any(
            alias.text.startswith("load.") != node.key.text.startswith("load.")
            for alias in node.aliases
        ):
            raise node.key.span.error(
                "alias-scope",
                "An input belongs either to each load case or to the whole joint.",
                'Start all of its keys with "load.", or none of them.',
            )
        if node.resisted and not (kind.form == "quantity" and node.key.text.startswith("load.")):
            raise node.key.span.error(
                "not-a-load",
                f"{name} must be resisted, so it is one quantity that each load case gives.",
                'Give it a kind such as force, and start its key with "load."',
            )
        bounds = []
        for bound in node.bounds:
            value = literal_of_kind(bound.value, kind.member, name)
            if not isinstance(value, float):
                message = f"{name} is {kind.described()}, so it has no size to limit."
                raise bound.span.error("bound-on-choice", message, "Remove this limit.")
            bounds.append((bound.words, value))
        return Entry(
            node.key.text,
            tuple(alias.text for alias in node.aliases),
            required=not (node.optional or node.default or node.required_when),
            required_when=self._condition(node.required_when),
            bounds=tuple(bounds),
            sample=literal_of_kind(node.sample, kind, name) if node.sample else None,
            resisted=node.resisted,
            system=self.declared.system,
        )

    def _formula(self, node: s.Formula) -> Formula:
        scope = self.declared.scope
        parameters: dict[str, Term] = {}
        for name, kind in node.parameters:
            if name.text in parameters:
                message = f"The formula has two parameters named {name.text}."
                raise name.span.error("parameter-twice", message, "Rename one of them.")
            parameters[name.text] = terms.symbol(name.text, 0, kind_of(kind, scope.tables))
        body = scope.formula_body(node, parameters)
        cited = self._cited(node.basis)
        return Formula(node.name.text, node.description, cited, tuple(parameters.values()), body)

    def _exhibit(self, node: s.Show) -> Exhibit:
        scope = self.declared.scope
        scope.skip_if_broken(node.table)
        table = table_named(node.table, scope.tables)
        if node.condition is None:
            return Exhibit(table, "", (), None)
        headings = {c.name: terms.symbol(c.name, 0, c.kind) for c in (*table.keys, *table.columns)}
        general = scope.having(headings).condition(node.condition)
        tests = [scope.having(_cells(table, row)).condition(node.condition) for row in table.rows]
        return Exhibit(table, node.mark, tuple(tests), general)

    def _plot(self, node: s.Plot) -> Plot:
        scope = self.declared.scope
        against, first = scope.series(node.against), scope.series(node.curves[0])
        curves = (scope.of_kind(name, first.kind, "Each curve") for name in node.curves)
        mark = [
            scope.of_kind(name, axis.kind.member, "The point to mark")
            for name, axis in ((node.mark_at, against), (node.mark, first))
            if name
        ]
        return Plot(node.title, tuple(curves), against, tuple(mark))

    def _check(self, node: s.Check) -> Check:
        scope = self.declared.scope
        demand = supply = None
        if node.result:
            supply = scope.number(node.condition)
            condition = terms.operation("known", [supply], YES_NO)
        else:
            condition = scope.condition(node.condition)
        if condition.operator == "compare" and condition.detail in (("<=",), (">=",)):
            demand, supply = condition.operands[:: 1 if condition.detail == ("<=",) else -1]
        if node.strength and (demand is None or demand.kind.dimension == TEMPERATURE):
            raise node.condition.span.error(
                "check-form",
                "A strength check compares one demand with one capacity.",
                'Write "<=" or ">=": a demand that equals the capacity passes.'
                if condition.detail in (("<",), (">",))
                else 'Write: demand <= capacity. For any other condition, use "require".',
            )
        return Check(
            id=node.name.text,
            title=node.description,
            clause=self.number,
            citations=self._cited(node.basis),
            strength=node.strength,
            condition=condition,
            otherwise=node.otherwise,
            demand=demand,
            supply=supply,
        )

    def _proviso(self, node: s.Proviso) -> Proviso:
        scope, target = self.declared.scope, node.target
        if target and node.verb == "apply" and target.text not in self.packs:
            raise target.span.error(
                "pack-not-used",
                f'This standard has no clauses from a pack named "{target.text}".',
                suggest(target.text, self.packs, f"Add: use {target.text} edition YEAR.REVISION"),
            )
        if target and node.verb != "apply":
            scope.term(s.IsGiven(target.span, target, False))
        return Proviso(
            verb=node.verb,
            condition=self._condition(node.condition),
            message=node.message,
            clause=self.number,
            citations=self._cited(node.basis),
            target=target.text if target else "",
            unwaivable=node.unwaivable,
        )

    def _take(self, node: s.Take) -> Take:
        scope, name = self.declared.scope, node.target.text
        scope.term(s.IsGiven(node.span, node.target, False))
        value = scope.of_kind(node.value, scope.symbols[name].kind, f"What {name} takes")
        return Take(name, node.at_most, value, self._condition(node.condition))

    def _variation(self, node: s.Variation) -> Variation:
        scope, name = self.declared.scope, node.name.text
        scope.term(s.IsGiven(node.span, node.name, False))
        kind = scope.symbols[name].kind
        if node.needed:
            needed = scope.of_kind(node.needed, kind, f"What {name} needs")
            conditions = self._condition(node.condition), self._condition(node.keeping)
            return Variation(
                "suggest", name, (), False, *conditions, self.number, False, node.message, needed
            )
        values = tuple(literal_of_kind(value, kind, name) for value in node.values)
        if node.onward:
            values = (values[1], *values)
        if node.stepped:
            values = _steps(*values) if kind.dimension != TEMPERATURE else ()
        if not values or (kind.whole and any(isinstance(v, float) and v % 1 for v in values)):
            raise node.span.error(
                "bad-range",
                f"A range rises from its first number to its last in at most {MAX_STEPS} steps, "
                "and a count takes whole numbers.",
                f"Correct the numbers, or list the values: {node.verb} {name} among ...",
            )
        return Variation(
            verb=node.verb,
            name=name,
            values=values,
            stepped=node.stepped,
            condition=self._condition(node.condition),
            keeping=self._condition(node.keeping),
            clause=self.number,
            onward=node.onward,
            message=node.message,
        )


def _steps(*ends_and_step: Given) -> tuple[float, ...]:
    match ends_and_step:
        case float(first), float(last), float(step) if 0 < last - first <= MAX_STEPS * step:
            count = int((last - first) / step * (1 + TOLERANCE))
            return tuple(first + index * step for index in range(count + 1))
    return ()


def _cells(table: Table, row: Row) -> dict[str, Term]:
    """A row's cells as constants. One that is blank, or holds several values, has no value."""
    blank = Absent.because(Gap.NOT_APPLICABLE, "The table has no single value here.")
    keys = [
        (cell.low if cell.single else None)
        if isinstance(cell, Range)
        else cell[0]
        if len(cell) == 1
        else None
        for cell in row.keys
    ]
    return {
        column.name: terms.constant(blank if value is None else value, column.kind)
        for column, value in zip((*table.keys, *table.columns), (*keys, *row.values), strict=True)
    }
