"""What an edition changes that its own examples do not prove.

An example proves a change only if it fails without that change. Besides, a figure needs an
expected value that is worked from it, and a check or a limit an example on each side of it.
A new pack changes all that it holds.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TypeGuard

from attrs import evolve

from treenail.engine.diff.pairing import checked_statements, paired_statements
from treenail.engine.diff.syntax_nodes import column_names, key_cells, provisions
from treenail.engine.numbers.tables import Table
from treenail.engine.proving.added_rows import ordinary_cells, unproved_things
from treenail.engine.proving.coverage import Part, as_written, parts_in
from treenail.engine.proving.dropped_checks import without_example
from treenail.engine.proving.expectation_trace import Key, cell_key, proviso_key, watched
from treenail.engine.proving.reverted_changes import cell_reversal, noticed, reversals
from treenail.engine.standard import Clause, Lookup, Proviso, Standard
from treenail.engine.typecheck.tables import BLANKS
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import listed

_Reversal = tuple[s.Clause, str]
_Change = tuple[Part, list[_Reversal]]
"""Something changed, with each way of taking a part of that change back."""


def unproven(standard: Standard, bases: Sequence[Standard] = (), draft: bool = False) -> list[Part]:
    """The changes from `bases` that no example proves. A `draft` is held to stricter tests."""
    root, inherited = standard.files[0], {file for base in bases for file in base.files}
    own = {file for file in standard.files if file not in inherited} if bases else {root}
    watches = list(watched(standard, (one for one in standard.examples if one.file in own)))
    repeats = {key: to for watch in watches if draft for key, to in watch.repeated.items()}
    answers = {answer for watch in watches for answer in watch.answers()}
    settled = {key for watch in watches for key in watch.reached() if key[0] == "clause"}
    settled |= {key for key, answer in answers if answer and (key, False) in answers}
    # A result cannot fail, and no expectation says that an input is accepted.
    one_sided = {("check", check.id, 0) for check in standard.checks.values() if check.is_result}
    one_sided |= {proviso_key(p, standard.clauses[p.clause]) for p in standard.provisos("refuse")}
    settled |= {key for key in one_sided if (key, True) in answers}
    pinned = settled.union(
        *(watch.pinned() - {*(watch.repeated if draft else ())} for watch in watches)
    )

    missed, undone, labels = [], set[str](), {file.label for file in own}
    # Of what is included from another pack, only the checks need examples here.
    changes = [
        (part, ways)
        for part, ways in _all_changes(standard, bases, draft)
        if part.kind in ("check", "removal")
        or as_written(part, standard).file in {part.file, *labels}
    ]
    ordinary = ordinary_cells(standard) if draft else set()
    for cells, words in unproved_things(standard, watches) if draft else ():
        first = [part for part, ways in changes if part.key in cells and not ways][:1]
        missed += [evolve(part, description=words) for part in first]
    for part, ways in changes:
        if part.key in ordinary and not ways:
            continue
        if part.key not in pinned and part.kind != "removal":
            instead = (
                listed([one.name for one in repeats[part.key][:3]]) if part.key in repeats else ""
            )
            words = f"the example only repeats it. Expect a value worked from it, such as {instead}"
            missed.append(_saying(part, words) if instead else part)
        elif draft:
            tried = [(noticed(standard, clause, own, part.key), was) for clause, was in ways]
            if any(answer is not None for answer, _ in tried):
                undone.add(part.key[1])
            if unnoticed := [was for answer, was in tried if answer is False]:
                words = f"with {unnoticed[0]}" if unnoticed[0] else "without it"
                missed.append(_saying(part, f"the examples also hold {words}"))
            elif part.key in settled or part.kind == "removal" or _was_undone(part, tried, undone):
                continue
            elif not any(part.key in watch.decisive for watch in watches):
                missed.append(_saying(part, "the examples also hold if it has another value"))
    # An example for one timber proves the clause for all that include it.
    proven = {as_written(part, standard) for part, _ in changes if part not in missed}
    written = dict.fromkeys(as_written(part, standard) for part in missed)
    return [*(part for part in written if part not in proven), *without_example(standard, bases)]


def _was_undone(part: Part, tried: list[tuple[bool | None, str]], undone: set[str]) -> bool:
    return any(answer for answer, _ in tried) or (part.kind == "branch" and part.key[1] in undone)


def _saying(part: Part, why: str) -> Part:
    return evolve(part, description=f"{part.description}: {why}")


def _all_changes(standard: Standard, bases: Sequence[Standard], draft: bool) -> Iterator[_Change]:
    root = standard.files[0]
    before = {number: clause for base in bases for number, clause in base.clauses.items()}
    packs = {file.tree.name for base in bases for file in base.files}
    for number, clause in standard.clauses.items():
        if clause.tree.placeholders:
            continue  # Its changes are those of the clauses that include it.
        if clause.amendment and clause.amendment.by is root:
            yield from _changes(standard, clause, clause.amendment.earlier)
        elif number in before:
            yield from _changes(standard, clause, before[number].tree)
        elif clause.pack in packs or (draft and clause.file is root):
            yield from _changes(standard, clause, None)
    for number, gone in before.items():
        if number not in standard.clauses and gone.general and gone.limits:
            span = next((c.span for c in root.tree.clauses if c.number == number), root.tree.span)
            words = f"the removal of the limits of clause {number}"
            yield (
                Part(root.label, ("removal", number, 0), number, words, span, None),
                [(gone.tree, "them")],
            )


def _changes(standard: Standard, clause: Clause, earlier: s.Clause | None) -> Iterator[_Change]:
    tree, old = clause.tree, provisions(earlier) if earlier else ()
    if old == provisions(tree):
        return
    pairs = paired_statements(old, provisions(tree))
    replaced = {id(new): was for was, new in pairs if was and new}

    def with_(node: s.Statement, other: s.Statement) -> s.Clause:
        return evolve(tree, statements=tuple(other if n is node else n for n in tree.statements))

    def ways(node: s.Statement) -> list[_Reversal]:
        found = reversals(was, node) if (was := replaced.get(id(node))) else ()
        return [(with_(node, undone), text) for undone, text in found]

    def part(key: Key, description: str, node: s.Node) -> Part:
        return Part(clause.author.label, key, clause.number, description, node.span, None)

    named = {(isinstance(n, s.Check), n.name.text): n for n in provisions(tree) if _is_named(n)}
    known = [(one.key[:2], one.content) for one in parts_in(earlier, "")] if earlier else []
    for one in parts_in(tree, clause.author.label):
        kind, name, _ = one.key
        if kind == "row" or (one.key[:2], one.content) in known:
            continue
        if kind == "check" and not standard.checks[name].is_result:
            one = evolve(one, description=f"{one.description}, passing and also failing")
        if kind != "clause" or (
            named and not (clause.amendment and clause.amendment.verb == "amend")
        ):
            yield one, ways(named[kind == "check", name]) if kind in ("equation", "check") else []

    # Coverage does not count the cells, limits and fixed defaults.
    tests = [(node.verb, node.condition) for node in old if isinstance(node, s.Proviso)]
    defaults = [(node.name, node.default) for node in old if isinstance(node, s.Input)]
    for node, item in checked_statements(clause):
        if node not in provisions(tree):
            continue
        if isinstance(node, s.Proviso) and (node.verb, node.condition) not in tests:
            assert isinstance(item, Proviso)
            sides = "refusing an input" if node.verb == "refuse" else "met and also not met"
            yield part(proviso_key(item, clause), f"{_condition(node)}, {sides}", node), ways(node)
        elif isinstance(node, s.Input) and isinstance(node.default, s.Literal):
            if (node.name, node.default) not in defaults:
                name = node.name.text
                yield part(("equation", name, 0), f"default of {name}", node), ways(node)
        elif isinstance(node, s.Table) and isinstance(item, Table) and item.keys:
            table = was if isinstance(was := replaced.get(id(node)), s.Table) else None
            for index, row, column, cell in _changed_cells(standard, table, node, item):
                key = cell_key(item, [one.name for one in item.columns].index(column), index)
                undone = cell_reversal(table, node, index, column) if table else None
                words = f'column {column} of row "{row}" of table {item.name}'
                yield (
                    part(key, words, cell),
                    [(with_(node, undone[0]), undone[1])] if undone else [],
                )
    for was, new in pairs:
        if isinstance(was, s.Proviso) and new is None:
            restored = evolve(tree, statements=(*tree.statements, was))
            key = "removal", clause.number, was.span.start
            yield part(key, f"the removal of {_condition(was)}", tree), [(restored, "it")]


def _is_named(node: s.Statement) -> TypeGuard[s.Input | s.Definition | s.Formula | s.Check]:
    return isinstance(node, s.Input | s.Definition | s.Formula | s.Check)


def _condition(node: s.Proviso) -> str:
    assert node.condition
    return f'the condition "{node.condition.span.on_one_line}"'


def _changed_cells(
    standard: Standard, old: s.Table | None, new: s.Table, table: Table
) -> Iterator[tuple[int, str, str, s.Cell]]:
    """Of a new table, only the columns that are read. Of another, a later pack may read any."""
    outcomes = (case.outcome for symbol in standard.symbols.values() for case in symbol.branches)
    lookups = (one for one in outcomes if isinstance(one, Lookup) and one.table is table)
    read = {table.columns[at].name for lookup in lookups for at in lookup.columns}
    counted = {column.name for column in table.columns} if old else read
    known = {entry for *_, entries in _cells(old) for entry in entries} if old else set()
    for index, row, column, cell, entries in _cells(new):
        idle = (
            cell.text in BLANKS
            and column not in read
            and not cell_reversal(old or new, new, index, column)
        )
        if column in counted and not (entries <= known or idle):
            yield index, row, column, cell


def _cells(table: s.Table) -> Iterator[tuple[int, str, str, s.Cell, set[tuple[str, ...]]]]:
    """Each with its row's index and name, its column, and what it says for each of its keys."""
    headings, *rows = table.grid
    between = [name.text for name in table.interpolated]
    for index, row in enumerate(rows):
        keys = key_cells(table, row)
        words = [[word.strip() for word in key.split(";")] for key in keys]
        for name, heading, cell in zip(column_names(table), headings, row, strict=True):
            said = *between, *key_cells(table, headings), heading.text, cell.text
            entries = {(*said, *key) for key in itertools.product(*words)}
            yield index, ", ".join(keys), name, cell, entries
