"""Evaluates one expectation of an example and nothing else, noting what that takes."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from attrs import evolve

from treenail.engine.diff.pairing import checked_statements
from treenail.engine.diff.syntax_nodes import computation
from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.tables import Row, Table
from treenail.engine.numbers.values import Absent
from treenail.engine.proving.examples import compare, computed
from treenail.engine.proving.repeated_figures import passed_on, worked_from
from treenail.engine.standard import (
    Clause,
    Example,
    Expectation,
    Item,
    Lookup,
    Proviso,
    Standard,
    Symbol,
)
from treenail.engine.terms import Term
from treenail.grammar import syntax as s
from treenail.grammar.syntax import nodes_in

Key = tuple[str, str, int]
"""A part within one standard: its kind, its name and, where it is one of several, its index."""
DECIDING = ("pass", "fail", "govern")


def watched(standard: Standard, examples: Iterable[Example]) -> Iterator["TracedEvaluation"]:
    """A traced evaluation for each expectation of these examples."""
    for example in examples:
        for expected in example.expected:
            # That a check governs says little about the equations of those that do not.
            rivals = tuple(check for check in example.rivals if check.id == expected.name)
            yield TracedEvaluation(standard, evolve(example, rivals=rivals), expected)


def consulted(standard: Standard, example: Example, expected: Expectation) -> set[str]:
    """The clauses that had a say in what was computed for one expectation."""
    return TracedEvaluation(standard, example, expected).consulted()


def cell_key(table: Table, column: int, row: int) -> Key:
    """The coverage key of one table cell."""
    return "cell", f"{table.name} {column}", row


def proviso_key(proviso: Proviso, clause: Clause) -> Key:
    """The coverage key of one limit, condition or refusal."""
    return "proviso", clause.number, clause.items.index(proviso)


class TracedEvaluation(Evaluation):
    """An evaluation of one expectation that records the parts of the rules it uses."""

    def __init__(self, standard: Standard, example: Example, expected: Expectation) -> None:
        super().__init__(standard, example.given, example.lifted)
        self._example, self._expected = example, expected
        of_symbol = not (expected.of_check or expected.cell)
        self._read = {standard.symbols[expected.name].slot} if of_symbol else set()
        self._borrowed: set[str] = set()
        self._asked: dict[Proviso, bool | Absent] = {}
        compare(expected, example, self)
        for symbol in standard.symbols.values():
            if self.slots[symbol.slot] is not None and symbol.name not in self.given:
                self._retrace(symbol)

    def _retrace(self, symbol: Symbol) -> None:
        """A symbol's own code does not pass through `evaluate`."""
        if not symbol.entry and self.exclusion(self.standard.clauses[symbol.clause])[0] is not None:
            return
        for branch in symbol.branches:
            answer = self.evaluate(branch.condition, "")[0] if branch.condition else True
            if answer is True and isinstance(branch.outcome, Term):
                self.evaluate(branch.outcome, "")
            if answer is not False:
                return

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        self._read.update(term.reads)
        self._borrowed |= term.borrowed
        return super().evaluate(term, clause)

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        if proviso.verb == "refuse" and proviso.target != self._expected.name:
            return False, 0
        answer, rests_on = super().answer(proviso)
        if proviso not in self._example.lifted:
            self._asked[proviso] = answer
        return answer, rests_on

    @functools.cached_property
    def repeated(self) -> dict[Key, list[Symbol]]:
        """The parts whose figure this only repeats, with the symbols that are worked from it.

        Where the rules work nothing from a figure, an example can do no more than repeat it.
        """
        chain = passed_on(self._expected, Evaluation(self.standard, self.given, self._lifted))
        reached = (key for one in chain if one in self._symbols() for key in self._reached_by(one))
        worked = worked_from(self.standard, chain)
        return {
            key: worked for key in (*reached, *self._own_cell()) if worked and key[0] != "clause"
        }

    def consulted(self) -> set[str]:
        standard, expected = self.standard, self._expected
        clauses = {proviso.clause for proviso in self._asked}
        clauses |= self._borrowed
        for symbol in self._symbols():
            clauses.add(symbol.clause)
            if isinstance(outcome := self._outcome(symbol), Lookup):
                clauses.add(outcome.table.clause)
        if expected.cell:
            clauses.add(expected.cell.table.clause)
        if expected.of_check:
            rivals = self._example.rivals if expected.state == "govern" else ()
            clauses |= {check.clause for check in (standard.checks[expected.name], *rivals)}
        return clauses

    def reached(self) -> set[Key]:
        """The parts that were evaluated. A value that came out missing reaches nothing."""
        keys = {key for symbol in self._symbols() for key in self._reached_by(symbol)}
        return keys | {key for key, _ in self.answers()} | self._own_cell()

    def pinned(self) -> set[Key]:
        """The parts that the expected figure depends on; for a status, those with no value."""
        figure = self._expected.value is not None
        symbols = (x for x in self._symbols() if figure or isinstance(self.slots[x.slot], Absent))
        return {key for symbol in symbols for key in self._reached_by(symbol)} | self._own_cell()

    @functools.cached_property
    def decisive(self) -> set[Key]:
        """The pinned parts that govern, unlike an operand of a `min` that is not the least."""
        idle = [symbol for symbol in self._symbols() if not self._governs(symbol)]
        used = (symbol for symbol in self._symbols() if symbol not in idle)
        kept = {key for symbol in used for key in self._reached_by(symbol)} | self._own_cell()
        return (self.pinned() & kept) - self.repeated.keys()

    def _governs(self, symbol: Symbol) -> bool:
        """Whether the result moves both when this is halved and doubled, and once too far."""
        value, expected = self.slots[symbol.slot], self._expected
        if not isinstance(value, float) or expected.value is None:
            return True
        missed, (result, _) = False, computed(expected, self)
        for other in (value / 2, value * 2) if value else (-1.0, 1.0):
            moved = Evaluation(self.standard, {**self.given, symbol.name: other}, self._lifted)
            if computed(expected, moved)[0] == result:
                return False
            missed |= not compare(expected, self._example, moved).met
        return missed

    def _own_cell(self) -> set[Key]:
        cell = self._expected.cell
        return set(self._cells(cell, self.read(cell, "")[1])) if cell else set()

    def _cells(self, lookup: Lookup, found: Row | None) -> Iterator[Key]:
        table = lookup.table
        for row in found.sources if found else ():
            at = table.rows.index(row)
            yield from (("row", table.name, at), cell_key(table, self.column_read(lookup), at))
            yield "clause", table.clause, 0

    def answers(self) -> Iterator[tuple[Key, bool | None]]:
        """The conditions that were settled, and which way; None where a check only governs."""
        expected = self._expected
        for proviso, answer in self._asked.items():
            if not isinstance(answer, Absent):
                clause = self.standard.clauses[proviso.clause]
                keys = self._settled(proviso_key(proviso, clause), proviso, clause)
                yield from ((key, answer) for key in keys)
        if expected.of_check and expected.state in DECIDING:
            check = self.standard.checks[expected.name]
            passes = None if expected.state == "govern" else expected.state == "pass"
            keys = self._settled(("check", check.id, 0), check, self.standard.clauses[check.clause])
            yield from ((key, passes) for key in keys)

    def _settled(self, key: Key, item: Item, clause: Clause) -> list[Key]:
        return [key, ("clause", clause.number, 0), *self._formulas(_written(item, clause))]

    def _symbols(self) -> list[Symbol]:
        """An example that gives a computed symbol's value goes round its clause."""
        symbols = (self.standard.by_slot.get(slot) for slot in self._read)
        return [one for one in symbols if one and (one.entry or one.name not in self.given)]

    def _outcome(self, symbol: Symbol) -> object:
        index = self.branch_taken.get(symbol.slot)
        return None if index is None else symbol.branches[index].outcome

    def _reached_by(self, symbol: Symbol) -> Iterator[Key]:
        outcome, row = self._outcome(symbol), self.row_found.get(symbol.slot)
        if isinstance(outcome, Lookup):
            yield from self._cells(outcome, row)
        if isinstance(self.slots[symbol.slot], Absent) and not isinstance(outcome, Absent):
            return
        yield "clause", symbol.clause, 0
        if (index := self.branch_taken.get(symbol.slot)) is not None:
            yield "equation", symbol.name, 0
            yield "branch", symbol.name, index
            written = _written(symbol, self.standard.clauses[symbol.clause])
            if isinstance(written, tuple):
                written = (written[index], *(case.condition for case in written[:index]))
            yield from self._formulas(written)

    def _formulas(self, written: object) -> Iterator[Key]:
        """Formulas are written out when a pack loads, so only the syntax still names them."""
        called = {node.function.text for node in nodes_in(written) if isinstance(node, s.Call)}
        for clause in self.standard.clauses.values() if called else ():
            for node in clause.tree.statements if clause.number in self._borrowed else ():
                if isinstance(node, s.Formula) and node.name.text in called:
                    yield from (("equation", node.name.text, 0), ("clause", clause.number, 0))
                    yield from self._formulas(node.body)


def _written(item: Item, clause: Clause) -> object:
    return next(computation(node) for node, made in checked_statements(clause) if made is item)
