"""What an amendment changes that its own examples do not prove.

A figure is proved by an expected value that is worked from it. A check or a limit has no value, so
it is proved by one example on each side of it.
"""

import itertools
from collections.abc import Iterator

from attrs import evolve

from treenail.engine.diff.pairing import checked_statements
from treenail.engine.diff.syntax_nodes import column_names, key_cells, provisions
from treenail.engine.proving.coverage import Part, parts_in, parts_of
from treenail.engine.proving.expectation_trace import Key, cell_key, proviso_key, watched
from treenail.engine.standard import Clause, Lookup, Proviso, Standard
from treenail.grammar import syntax as s


def unproven(standard: Standard) -> list[Part]:
    file = standard.files[0]
    proved: set[Key] = set()
    answers: set[tuple[Key, bool | None]] = set()
    for watch in watched(standard, (one for one in standard.examples if one.file is file)):
        proved |= watch.pinned() | {key for key in watch.reached() if key[0] == "clause"}
        answers.update(watch.answers())
    proved |= {key for key, answer in answers if answer and (key, False) in answers}
    # A result cannot fail, and no expectation says that an input is accepted.
    one_sided = {("check", check.id, 0) for check in standard.checks.values() if check.is_result}
    one_sided |= {proviso_key(p, standard.clauses[p.clause]) for p in standard.provisos("refuse")}
    proved |= {key for key in one_sided if (key, True) in answers}
    return [part for part in _amended(standard) if part.key not in proved]


def _amended(standard: Standard) -> Iterator[Part]:
    for number, parts in itertools.groupby(parts_of(standard), lambda part: part.clause):
        clause = standard.clauses[number]
        if clause.amendment is None or clause.amendment.by is not standard.files[0]:
            continue
        earlier = clause.amendment.earlier
        before = [(old.key[:2], old.content) for old in parts_in(earlier, "")] if earlier else []
        for part in parts:
            if part.kind == "row" or (part.key[:2], part.content) in before:
                continue
            if part.kind == "check" and not standard.checks[part.key[1]].is_result:
                yield evolve(part, description=f"{part.description}, passing and also failing")
            else:
                yield part
        yield from _finer_parts(standard, clause, provisions(earlier) if earlier else ())


def _finer_parts(
    standard: Standard, clause: Clause, earlier: tuple[s.Statement, ...]
) -> Iterator[Part]:
    """The changed cells, limits and fixed defaults, which coverage does not count."""

    def part(key: Key, description: str, node: s.Node) -> Part:
        return Part(clause.file.label, key, clause.number, description, node.span, None)

    tests = [(old.verb, old.condition) for old in earlier if isinstance(old, s.Proviso)]
    defaults = [(old.name, old.default) for old in earlier if isinstance(old, s.Input)]
    tables = (old for old in earlier if isinstance(old, s.Table))
    cells = {entry for old in tables for *_, entries in _cells(old) for entry in entries}
    for node, item in checked_statements(clause):
        if node not in provisions(clause.tree):
            continue
        if isinstance(node, s.Proviso) and (node.verb, node.condition) not in tests:
            assert isinstance(item, Proviso)
            assert node.condition
            sides = "refusing an input" if node.verb == "refuse" else "met and also not met"
            words = f'the condition "{" ".join(node.condition.span.text.split())}", {sides}'
            yield part(proviso_key(item, clause), words, node)
        elif isinstance(node, s.Input) and isinstance(node.default, s.Literal):
            if (node.name, node.default) not in defaults:
                yield part(("equation", node.name.text, 0), f"default of {node.name.text}", node)
        elif isinstance(node, s.Table):
            lookups = _lookups(standard, node.name.text)
            for index, row, column, cell, entries in _cells(node):
                if column in lookups and not entries <= cells:
                    words = f'column {column} of row "{row}" of table {node.name.text}'
                    yield part(cell_key(lookups[column], index), words, cell)


def _lookups(standard: Standard, table: str) -> dict[str, Lookup]:
    """By the column that each reads. No example can reach another column."""
    outcomes = (case.outcome for symbol in standard.symbols.values() for case in symbol.branches)
    return {
        outcome.table.columns[outcome.column].name: outcome
        for outcome in outcomes
        if isinstance(outcome, Lookup) and outcome.table.name == table
    }


def _cells(table: s.Table) -> Iterator[tuple[int, str, str, s.Cell, set[tuple[str, ...]]]]:
    """Each with its row's index and name, its column, and what it says for each of its keys."""
    headings, *rows = table.grid
    for index, row in enumerate(rows):
        keys = key_cells(table, row)
        words = [[word.strip() for word in key.split(";")] for key in keys]
        for name, heading, cell in zip(column_names(table), headings, row, strict=True):
            said = table.name.text, *key_cells(table, headings), heading.text, cell.text
            entries = {(*said, *key) for key in itertools.product(*words)}
            yield index, ", ".join(keys), name, cell, entries
