"""A clause's statements, made ready for the templates of the book and the ballot."""

import itertools
from collections.abc import Mapping
from typing import assert_never

from attrs import frozen
from markupsafe import Markup, escape

from treenail.engine.diff.pairing import checked_statements
from treenail.engine.diff.table_edits import column_units, range_ends
from treenail.engine.numbers.tables import Column, KeyCell, Range, Row, Table
from treenail.engine.numbers.units import System, Unit
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.standard import (
    Check,
    Clause,
    Cut,
    Exhibit,
    Formula,
    Item,
    Lookup,
    Plot,
    Proviso,
    Standard,
    Symbol,
    Take,
    Variation,
)
from treenail.engine.terms import Term
from treenail.engine.typecheck.amended_rows import ALIAS_HEADING
from treenail.engine.typecheck.tables import heading
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import listed
from treenail.grammar.syntax import nodes_in
from treenail.reports.publishing.notation import Measures, RuleSetter, name_of
from treenail.reports.publishing.placement import ANNEX, NOWHERE, PROVISIONS, Placement
from treenail.reports.typesetting.equations import symbol, unit_name
from treenail.reports.wording import cited

_NUMBERED = (s.Definition, s.Formula)
_PLACES = (PROVISIONS, ANNEX, NOWHERE)


@frozen
class Heading:
    """The heading of a column in a printed table."""

    name: str
    label: Markup
    numeric: bool


@frozen
class Grid:
    """A rule file's table, with its cells typeset."""

    headings: list[Heading]
    rows: list[list[Markup]]
    keys: int
    """How many of the first columns pick a row."""


@frozen(eq=False)
class Provision:
    """One statement of a clause, with all that its template needs."""

    form: str
    """The name of the macro in `provisions.html` that prints it."""
    node: s.Statement
    item: Item | None
    clause: Clause
    number: str
    """That of an equation or formula."""
    setter: RuleSetter
    edition: "Edition"
    aliased: bool
    """Whether a table shows the other ways to type its keys, which the book has in an annex."""

    @property
    def anchor(self) -> str:
        return self.setter.links.get(self.item.name, "") if isinstance(self.item, Symbol) else ""

    @property
    def formulas(self) -> list[str]:
        """The numbers of the formulas that are written out in it."""
        called = (n.function.text for n in nodes_in(self.node) if isinstance(n, s.Call))
        numbers = self.edition.numbers
        return [numbers[name] for name in dict.fromkeys(called) if name in numbers]

    @staticmethod
    def form_of(outcome: Term | Lookup | Absent) -> str:
        if isinstance(outcome, Term):
            return "term"
        return "lookup" if isinstance(outcome, Lookup) else "absent"

    @staticmethod
    def column_name(column: Column) -> Markup:
        """Typeset a column's name: `F_yb` is a symbol, and `wood_group` is two words."""
        first = column.name.partition("_")[0]
        if column.kind.form == "quantity" and (
            len(first) == 1 or symbol(first).striptags() != first
        ):
            return symbol(column.name)
        words = column.name.replace("_", " ")
        return escape(words[0].upper() + words[1:])

    @property
    def called(self) -> Markup:
        """A formula's name: `beta_cc` is a symbol, and `area_of` is two words."""
        assert isinstance(self.item, Formula)
        name, first = self.item.name, self.item.name.partition("_")[0]
        return (
            symbol(name) if len(symbol(first).striptags()) == 1 else escape(name.replace("_", " "))
        )

    @property
    def grid(self) -> Grid:
        assert isinstance(self.item, Table)
        assert isinstance(self.node, s.Table)
        return _grid(self.item, self.node, self.setter.measures, self.aliased)


class Edition:
    """A standard prepared for printing, with equation numbers, links and units."""

    def __init__(self, standard: Standard, system: System | None, linked: bool = False) -> None:
        self.standard = standard
        self.measures = Measures.of(standard, system)
        self.links = {s.name: f"symbol-{s.slot}" for s in standard.symbols.values() if linked}
        self.numbers: dict[str, str] = {}
        self.placement = Placement(standard)
        for clause in standard.clauses.values():
            numbered = [node for node in clause.tree.statements if isinstance(node, _NUMBERED)]
            # Those among the provisions come first, so that the book's numbers have no gaps.
            numbered.sort(key=lambda node: _PLACES.index(self.placement.of(node, clause)))
            for count, node in enumerate(numbered, start=1):
                self.numbers[node.name.text] = f"{clause.number}-{count}"

    def provisions(self, clause: Clause, place: str | None = None) -> list[Provision]:
        """All of a clause's statements, or those that the book prints in one place."""
        found = []
        for node, item in checked_statements(clause):
            if place is not None and self.placement.of(node, clause) != place:
                continue
            number = self.numbers[node.name.text] if isinstance(node, _NUMBERED) else ""
            setter = self.setter(node, {} if isinstance(node, s.Formula) else self.links)
            found.append(
                Provision(_form(item), node, item, clause, number, setter, self, place is None)
            )
        return found

    def setter(self, part: object = (), links: Mapping[str, str] | None = None) -> RuleSetter:
        return RuleSetter(links=links or {}, measures=self.measures.within(part))

    def name(self, name: str) -> Markup:
        return name_of(name, self.standard.symbols[name].kind)

    def clauses_of(self, pack: str) -> str:
        """Name the clauses of a pack, as in "clauses F1 to F11"."""
        parts = []
        for own, run in itertools.groupby(self.standard.clauses.values(), lambda c: c.pack == pack):
            numbers = [clause.number for clause in run if own]
            parts += [f"{numbers[0]} to {numbers[-1]}"] if numbers[2:] else numbers
        words = listed(parts, "and")
        return f"clause {words}" if words in self.standard.clauses else f"clauses {words}"

    def pack_title(self, pack: str) -> str:
        return next(file.tree.title for file in self.standard.files if file.tree.name == pack)


def _form(item: Item | None) -> str:
    match item:
        case None:
            return "report"
        case Symbol():
            return "input" if item.entry else "equation"
        case Check():
            return "result" if item.is_result else "check"
        case Proviso():
            return item.verb.replace(" ", "_")
        case s.Prose() | Formula() | Table() | Exhibit() | Plot() | Variation() | Take() | Cut():
            return type(item).__name__.lower()
    assert_never(item)


def _grid(table: Table, node: s.Table, measures: Measures, aliased: bool) -> Grid:
    units, quote = column_units(node), measures.quote
    places = {heading(c)[0]: i for i, c in enumerate(node.grid[0]) if c.text != ALIAS_HEADING}

    def shown(value: KeyCell | Given | None, typed: str, unit: Unit) -> str:
        match value:
            case None:
                return "–"
            case Range():
                return " ".join(words + shown(end, "", unit) for words, end in range_ends(value))
            case tuple():
                return "; ".join(shown(word, "", unit) for word in value)
            case float():
                # As typed, since the zero of 0.50 tells how precise a table is.
                kept = typed and quote.unit(unit).scale == unit.scale
                return (typed if kept else quote.figure(value, unit)).replace("-", "−")
            case bool():
                return "yes" if value else "no"
        return value

    columns = (*table.keys, *table.columns)
    headings = [
        _heading(column, quote.unit(units[column.name]), index >= len(table.keys))
        for index, column in enumerate(columns)
    ]
    rows = [
        [
            escape(shown(value, cells[places[column.name]].text, units[column.name]))
            for column, value in zip(columns, (*row.keys, *row.values), strict=True)
        ]
        for row, cells in zip(table.rows, node.grid[1:], strict=True)
    ]
    if aliased and any(row.aliases for row in table.rows):
        headings.append(Heading(ALIAS_HEADING, Markup(ALIAS_HEADING.capitalize()), False))
        for cells, row in zip(rows, table.rows, strict=True):
            cells.append(escape("; ".join(row.aliases)))
    if table.amended:
        headings.append(Heading("own source", Markup("Source, if not the table’s"), False))
        for cells, row in zip(rows, table.rows, strict=True):
            cells.append(escape(_own_sources(table, row)))
    return Grid(headings, rows, len(table.keys))


def _own_sources(table: Table, row: Row) -> str:
    by_source: dict[str, list[str]] = {}
    for column in table.columns:
        if (source := table.amended.get((row.keys, column.name))) is not None:
            by_source.setdefault(cited(source), []).append(column.name)
    return "; ".join(
        source if len(names) == len(table.columns) else f"{', '.join(names)}: {source}"
        for source, names in by_source.items()
    )


def _heading(column: Column, unit: Unit, of_values: bool) -> Heading:
    label = Provision.column_name(column)
    label += Markup(" ({})").format(unit_name(unit)) if unit.name else ""
    return Heading(column.name, label, of_values and column.kind.form == "quantity")
