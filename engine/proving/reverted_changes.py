"""Takes back each change of an amendment by itself, to see whether an example would notice."""

from collections.abc import Collection, Iterator
from typing import Any

from attrs import evolve

from treenail.engine.diff.meaning import WORDING, fields_of, meaning
from treenail.engine.diff.syntax_nodes import column_names, key_cells
from treenail.engine.proving.examples import ExampleResult, run_example
from treenail.engine.proving.expectation_trace import Key, TracedEvaluation
from treenail.engine.standard import RuleFile, Standard
from treenail.engine.typecheck.checker import with_clauses
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError

_COMPUTING = ("branches", "default", "body", "units", "condition", "interpolated")
_SHAPE = ("operator", "function", "relations")


def reversals(old: s.Statement, new: s.Statement) -> Iterator[tuple[s.Statement, str]]:
    """The new statement with one of its differences undone, and the text that it puts back."""
    for name in _COMPUTING:
        if hasattr(old, name) and hasattr(new, name):
            for part, earlier in _undone(getattr(old, name), getattr(new, name)):
                yield evolve(new, **{name: part}), _text(earlier)


def _undone(old: Any, new: Any) -> Iterator[tuple[Any, Any]]:
    if meaning(old) == meaning(new):
        return
    if isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from (((*new[:at], one, *new[at + 1 :]), was) for one, was in _undone(*pair))
    elif _same_shape(old, new):
        for name in fields_of(new).keys() - set(WORDING):
            for part, was in _undone(getattr(old, name), getattr(new, name)):
                yield evolve(new, **{name: part}), was if isinstance(was, s.Node) else old
    else:
        yield old, old


def _same_shape(old: object, new: object) -> bool:
    if type(old) is not type(new) or not isinstance(old, s.Node):
        return False
    leaf = isinstance(old, s.Literal | s.Name | s.Unit | s.Membership)
    return not leaf and all(getattr(old, n, None) == getattr(new, n, None) for n in _SHAPE)


def _text(part: object) -> str:
    nodes = [node for node in (part if isinstance(part, tuple) else (part,)) if node]
    return "; ".join(node.span.on_one_line for node in nodes if isinstance(node, s.Node))


def cell_reversal(old: s.Table, new: s.Table, row: int, column: str) -> tuple[s.Table, str] | None:
    """The new table with one cell changed back, or all if ranges moved; and the old text."""
    if old.grid[0] != new.grid[0] or old.keys != new.keys:
        return None
    at, cells = column_names(new).index(column), new.grid[row + 1]
    words = [set(map(str.strip, key.split(";"))) for key in key_cells(new, cells)]
    for before in old.grid[1:]:
        earlier = [set(map(str.strip, key.split(";"))) for key in key_cells(old, before)]
        if all(map(set.intersection, words, earlier)) and before[at] != cells[at]:
            restored = (*cells[:at], before[at], *cells[at + 1 :])
            grid = (*new.grid[: row + 1], restored, *new.grid[row + 2 :])
            return evolve(new, grid=grid), before[at].text
    if len(old.grid) == len(new.grid) and old.grid[row + 1][at] == cells[at]:
        return old, ", ".join(key_cells(old, old.grid[row + 1]))
    return None


def noticed(
    standard: Standard, clause: s.Clause, own: Collection[RuleFile], part: Key
) -> bool | None:
    """Whether an example of the `own` files fails with this clause; None if it cannot load."""
    try:
        without = with_clauses(standard, {clause.number: clause})
    except TreenailError:
        return None
    present = {(e.tree.span, e.title): e for e in standard.examples if e.file in own}
    return any(
        _objects(run_example(standard, present[key]), run_example(without, example), part)
        for example in without.examples
        if (key := (example.tree.span, example.title)) in present
    )


def _objects(now: ExampleResult, without: ExampleResult, part: Key) -> bool:
    if without.evaluation.refusals() and not now.evaluation.refusals():
        return True
    compared = zip(now.example.expected, now.findings, without.findings, strict=True)
    moved = (expected for expected, a, b in compared if a.met and not b.met)
    traces = (TracedEvaluation(now.evaluation.standard, now.example, one) for one in moved)
    return any(part not in trace.repeated for trace in traces)
