"""Which clauses, equations, branches, checks and table rows the worked examples reach."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from attrs import evolve, field, frozen

from treenail.engine.authoring.walking import meaning, nodes_in, provisions
from treenail.engine.evaluation import Evaluation
from treenail.engine.examples import compare
from treenail.engine.standard import (
    Clause,
    Example,
    Expectation,
    Lookup,
    Proviso,
    Standard,
    Symbol,
    tables_of,
)
from treenail.engine.terms import Term
from treenail.engine.values import Absent
from treenail.grammar import syntax as s
from treenail.grammar.source import Span

KINDS = ("clause", "equation", "branch", "check", "row")
Key = tuple[str, str, int]
"""A part within one standard: its kind, its name and, for a branch or a row, its index."""


@frozen
class Part:
    """Something that an example can reach. It is the same part in every standard that holds it."""

    file: str
    key: Key
    clause: str = field(eq=False)
    description: str = field(eq=False)
    span: Span = field(eq=False)
    content: object = field(eq=False)
    """Its syntax, by which to tell whether an amendment changed it."""

    @property
    def kind(self) -> str:
        return self.key[0]


@frozen
class Coverage:
    parts: tuple[Part, ...]
    unreached: tuple[Part, ...]

    def count(self, kind: str) -> tuple[int, int]:
        """How many of this kind are reached, and how many there are."""
        total = sum(part.kind == kind for part in self.parts)
        return total - sum(part.kind == kind for part in self.unreached), total


def coverage(standards: Sequence[Standard]) -> Coverage:
    """The reach of all their examples together.

    A draft answers for itself and for other drafts, and not for the packs shipped with Treenail.
    """
    parts: dict[Part, None] = {}
    found: set[Part] = set()
    for standard in standards:
        held = parts_of(standard)
        keys = reached(standard, standard.examples)
        found.update(part for part in held if part.key in keys)
        shipped = {file.label for file in standard.files if file.released}
        whole = standard.label in shipped
        parts |= dict.fromkeys(part for part in held if whole or part.file not in shipped)
    ordered = sorted(parts, key=lambda part: (part.file, part.span.start))
    return Coverage(tuple(ordered), tuple(part for part in ordered if part not in found))


def parts_of(standard: Standard) -> list[Part]:
    read = {table.name for symbol in standard.symbols.values() for table in tables_of(symbol)}
    parts = []
    for clause in standard.clauses.values():
        # No example can reach a table that is only printed.
        if any(not isinstance(n, s.Table) or n.name.text in read for n in provisions(clause.tree)):
            parts += [
                part
                for part in parts_in(clause.tree, clause.file.label)
                if part.kind != "row" or part.key[1] in read
            ]
    return parts


def parts_in(clause: s.Clause, file: str) -> Iterator[Part]:
    def part(key: Key, description: str, span: Span, content: object) -> Part:
        return Part(file, key, clause.number, description, span, content)

    heading = f'clause {clause.number} "{clause.title}"'
    yield part(("clause", clause.number, 0), heading, clause.span, provisions(clause))
    for node in provisions(clause):
        if isinstance(node, s.Check):
            name = node.name.text
            yield part(("check", name, 0), f"check {name}", node.name.span, meaning(node))
        elif isinstance(node, s.Table):
            name, (headings, *rows) = node.name.text, node.grid
            keys = {key.text for key in node.keys}
            columns = [i for i, h in enumerate(headings) if h.text.split("[")[0].strip() in keys]
            for index, row in enumerate(rows):
                text = f'row "{", ".join(row[i].text for i in columns)}" of table {name}'
                yield part(("row", name, index), text, row[0].span, row)
        elif isinstance(node, s.Definition | s.Formula | s.Input):
            name = node.name.text
            if isinstance(node, s.Input) and isinstance(node.default, s.Literal | None):
                continue
            text = f"{'default of' if isinstance(node, s.Input) else 'equation'} {name}"
            yield part(("equation", name, 0), text, node.name.span, meaning(node))
            branches = node.branches if isinstance(node, s.Definition) else ()
            for index, branch in enumerate(branches if len(branches) > 1 else ()):
                test = branch.condition
                case = f"when {' '.join(test.span.text.split())}" if test else "otherwise"
                yield part(("branch", name, index), f"{name} {case}", branch.span, branch)


def reached(standard: Standard, examples: Iterable[Example]) -> set[Key]:
    """What was worked out for some expectation. A value that came out missing proves nothing."""
    keys: set[Key] = set()
    for example in examples:
        for expected in example.expected:
            # That a check governs says little about the equations of those that do not.
            rivals = tuple(check for check in example.rivals if check.id == expected.name)
            keys |= _Watched(standard, evolve(example, rivals=rivals), expected).reached()
    return keys


def consulted(standard: Standard, example: Example, expected: Expectation) -> set[str]:
    """The clauses that had a say in what was computed for one expectation."""
    return _Watched(standard, example, expected).consulted()


class _Watched(Evaluation):
    """Evaluates one expectation and nothing else, noting what that takes."""

    def __init__(self, standard: Standard, example: Example, expected: Expectation) -> None:
        super().__init__(standard, example.given, example.lifted)
        self._example, self._expected = example, expected
        self._read = set() if expected.of_check else {standard.symbols[expected.name].slot}
        self._borrowed = 0
        self._asked: dict[Proviso, bool | Absent] = {}
        compare(expected, example, self)

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        self._read.update(term.reads)
        self._borrowed |= term.borrowed
        return super().evaluate(term, clause)

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        if proviso.verb == "refuse" and proviso.target != self._expected.name:
            return False, 0
        answer, mask = super().answer(proviso)
        if proviso not in self._example.lifted:
            self._asked[proviso] = answer
        return answer, mask

    def consulted(self) -> set[str]:
        standard, expected = self.standard, self._expected
        clauses = {proviso.clause for proviso in self._asked}
        clauses |= {c.number for c in standard.clauses.values() if c.bit & self._borrowed}
        for symbol in self._symbols():
            clauses.add(symbol.clause)
            if isinstance(outcome := self._outcome(symbol), Lookup):
                clauses.add(outcome.table.clause)
        if expected.of_check:
            rivals = self._example.rivals if expected.state == "govern" else ()
            clauses |= {check.clause for check in (standard.checks[expected.name], *rivals)}
        return clauses

    def reached(self) -> set[Key]:
        keys: set[Key] = set()
        for symbol in self._symbols():
            keys.update(self._reached_by(symbol))
        for proviso, answer in self._asked.items():
            if not isinstance(answer, Absent):
                clause = self.standard.clauses[proviso.clause]
                said = [n for n in clause.tree.statements if isinstance(n, s.Proviso)]
                tests = tuple(node.condition for node in said if node.message == proviso.message)
                keys |= {("clause", clause.number, 0), *self._formulas(tests)}
        if self._expected.of_check and self._expected.state in ("pass", "fail", "govern"):
            check = self.standard.checks[self._expected.name]
            written = _written(self.standard.clauses[check.clause], check.id, s.Check)
            keys |= {("check", check.id, 0), ("clause", check.clause, 0), *self._formulas(written)}
        return keys

    def _symbols(self) -> list[Symbol]:
        """An example that gives a computed symbol's value goes round its clause."""
        symbols = (self.standard.by_slot.get(slot) for slot in self._read)
        return [one for one in symbols if one and (one.entry or one.name not in self.given)]

    def _outcome(self, symbol: Symbol) -> object:
        index = self.branch_taken.get(symbol.slot)
        return None if index is None else symbol.branches[index].outcome

    def _reached_by(self, symbol: Symbol) -> Iterator[Key]:
        outcome, row = self._outcome(symbol), self.row_found.get(symbol.slot)
        if isinstance(outcome, Lookup) and row:
            yield "row", outcome.table.name, outcome.table.rows.index(row)
            yield "clause", outcome.table.clause, 0
        if isinstance(self.slots[symbol.slot], Absent) and not isinstance(outcome, Absent):
            return
        yield "clause", symbol.clause, 0
        if (index := self.branch_taken.get(symbol.slot)) is not None:
            yield "equation", symbol.name, 0
            yield "branch", symbol.name, index
            clause = self.standard.clauses[symbol.clause]
            written = _written(clause, symbol.name, s.Input if symbol.entry else s.Definition)
            if isinstance(written, tuple):
                written = (written[index], *(case.condition for case in written[:index]))
            yield from self._formulas(written)

    def _formulas(self, written: object) -> Iterator[Key]:
        """Formulas are written out when a pack loads, so only the syntax still names them."""
        called = {node.function.text for node in nodes_in(written) if isinstance(node, s.Call)}
        for clause in self.standard.clauses.values() if called else ():
            for node in clause.tree.statements if clause.bit & self._borrowed else ():
                if isinstance(node, s.Formula) and node.name.text in called:
                    yield from (("equation", node.name.text, 0), ("clause", clause.number, 0))
                    yield from self._formulas(node.body)


def _written(clause: Clause, name: str, kind: type[s.Input | s.Definition | s.Check]) -> object:
    nodes = (node for node in clause.tree.statements if isinstance(node, kind))
    return next(meaning(node) for node in nodes if node.name.text == name)
