"""The first pass: every name that a standard declares, with its kind."""

from collections.abc import Mapping

from treenail.engine import terms
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.values import CHOICE, Kind
from treenail.engine.standard import Citations, system_named
from treenail.engine.typecheck.composition import Composition
from treenail.engine.typecheck.expressions import Scope
from treenail.engine.typecheck.literals import kind_of
from treenail.engine.typecheck.tables import check_table
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Faults, suggest
from treenail.grammar.reserved import RESERVED_KEYS, RESERVED_NAMES, RESERVED_TABLES


class Declarations:
    """The symbols, tables, formulas and sources that a standard declares."""

    def __init__(self, composition: Composition, faults: Faults) -> None:
        self.references: dict[str, str] = {}
        self.clause_bits = {p.tree.number: 1 << i for i, p in enumerate(composition.clauses)}
        self.system = system_named(composition.files[::-1])
        self._faults = faults
        self._claimed: dict[tuple[str, str], s.Name] = {}
        self._tables: dict[str, Table] = {}
        self._values: dict[str, s.Input | s.Definition] = {}
        self._formulas: dict[str, tuple[s.Formula, str]] = {}
        for file in composition.files:
            for reference in file.tree.references:
                self._add_reference(reference)
        for placed in composition.clauses:
            for statement in placed.tree.statements:
                with faults.caught():
                    self._declare(statement, placed.tree)
        self.scope = self._scope()

    def citations(self, basis: s.Basis | None, inherited: Citations = ()) -> Citations:
        if basis is None:
            return inherited
        for citation in basis.citations:
            if citation.source not in self.references:
                fix = f'Declare it near the top: source {citation.source} "Authors, title, year"'
                self._faults.found.append(
                    citation.span.diagnostic(
                        "unknown-source",
                        f'No source is labelled "{citation.source}".',
                        suggest(citation.source, self.references, fix),
                    )
                )
        return tuple((citation.source, citation.locator) for citation in basis.citations)

    def _add_reference(self, reference: s.Reference) -> None:
        if self.references.setdefault(reference.label, reference.text) != reference.text:
            self._faults.found.append(
                reference.span.diagnostic(
                    "source-twice",
                    f'The label "{reference.label}" stands for another document already.',
                    "Choose another label, or remove this line and cite the other.",
                )
            )

    def _claim(self, family: str, name: s.Name) -> None:
        if family == "symbol" and name.text.partition("(")[0] in RESERVED_NAMES:
            raise name.span.error(
                "reserved",
                f'"{name.text}" is a word of the rule language.',
                f"Choose another name, such as {name.text}_1.",
            )
        first = self._claimed.setdefault((family, name.text), name)
        if first is not name:
            raise name.span.error(
                "defined-twice",
                f"The {family} {name.text} is defined already, at {first.span.place}.",
                'Choose another name. To change the other one, use "replace clause".',
            )

    def _declare(self, node: s.Statement, clause: s.Clause) -> None:
        if isinstance(node, s.Check):
            self._claim("check", node.name)
        elif isinstance(node, s.Variation):
            self._claim("range of", node.name)
        elif isinstance(node, s.Formula):
            self._claim("symbol", node.name)
            self._formulas[node.name.text] = node, clause.number
        elif isinstance(node, s.Table):
            self._claim("table", node.name)
            siblings = [other for other in clause.statements if isinstance(other, s.Table)]
            letter = chr(ord("a") + siblings.index(node)) if len(siblings) > 1 else ""
            citations = self.citations(node.basis, self.citations(clause.basis))
            label = f"Table {clause.number}{letter}"
            self._tables[node.name.text] = check_table(
                node, label, clause.number, citations, self.citations
            )
        elif isinstance(node, s.Input | s.Definition):
            self._claim("symbol", node.name)
            self._values[node.name.text] = node
            for key in (node.key, *node.aliases) if isinstance(node, s.Input) else ():
                self._claim("key", key)
                group = key.text.partition(".")[0]
                if key.text in RESERVED_KEYS or group in RESERVED_TABLES:
                    raise key.span.error(
                        "reserved-key",
                        f'"{key.text}" has a fixed meaning in every joint file.',
                        "Choose another key.",
                    )

    def _scope(self) -> Scope:
        broken = {name for family, name in self._claimed if family == "table"} - {*self._tables}
        kinds: dict[str, Kind] = {}
        for name, node in self._values.items():
            listed = node.kind.members if isinstance(node.kind, s.Choices) else ()
            if not any(isinstance(member, s.Name) and member.text in broken for member in listed):
                with self._faults.caught():
                    kinds[name] = kind_of(node.kind, self._tables)
        symbols = {}
        for slot, (name, kind) in enumerate(kinds.items(), start=1):
            if kind == CHOICE and not (kind.choices or kind.is_text):
                kind = Kind("choice", choices=self._possible_choices(name, kinds))
            symbols[name] = terms.symbol(name, slot, kind)
        inputs = frozenset(n for n, node in self._values.items() if isinstance(node, s.Input))
        broken |= self._values.keys() - kinds.keys()
        return Scope(symbols, inputs, self._tables, self._formulas, broken)

    def _possible_choices(self, name: str, kinds: Mapping[str, Kind]) -> tuple[str, ...]:
        """What a computed choice can come to, so that a misspelt test of it is caught."""
        choices: list[str] = []
        pending = [name]
        for current in pending:
            node = self._values[current]
            choices += kinds[current].choices
            for branch in node.branches if isinstance(node, s.Definition) else ():
                match branch.outcome:
                    case s.Word(value=word):
                        choices.append(word)
                    case s.Name(text=other) if other in kinds and other not in pending:
                        pending.append(other)
                    case s.Lookup(table=table, column=wanted) if table.text in self._tables:
                        for column in self._tables[table.text].columns:
                            if not wanted or column.name == wanted.text:
                                choices += column.kind.choices
                    case s.Lookup() | s.Call():
                        return ()
        return tuple(dict.fromkeys(choices))
