"""What an editor needs to know of a rule file's symbols, even while the text has faults."""

import contextlib
import re
from collections.abc import Iterator

from attrs import frozen

from treenail.engine.library import Library
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.typecheck.literals import kind_of
from treenail.grammar import syntax as s
from treenail.grammar.builder import Fragment
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.parser import statements
from treenail.grammar.source import Source, Span

_DEFINING = s.Input | s.Definition | s.Formula | s.Table


@frozen
class Definition:
    """A symbol, formula or table, and the statement that defines it."""

    name: str
    meaning: str
    """Its description, unit and clause."""
    at: Span
    """Its name in that statement."""
    statement: Span


def definitions(library: Library, source: Source) -> dict[str, Definition]:
    """List what a text can name, by name: what it defines, and what it builds on."""
    try:
        with_text, label = library.including(source)
        standard = with_text.standard(label)
    except TreenailError:
        return {one.name: one for one in _despite_faults(library, source)}
    trees = [clause.tree for clause in standard.clauses.values()]
    return {
        one.name: one for tree in trees for one in _defined(tree, tree.statements, standard.system)
    }


def _despite_faults(library: Library, source: Source) -> Iterator[Definition]:
    """From the packs that it names, and then from those of its own statements that can be read."""
    nodes, clause = list[object](), None
    system: System = "us"
    with contextlib.suppress(TreenailError):
        nodes = statements(source)[0]
    for node in nodes:
        if isinstance(node, Fragment) and node.field == "links":
            with contextlib.suppress(TreenailError):
                below = library.standard(node.value[0].label)
                system = below.system
                for inherited in below.clauses.values():
                    yield from _defined(inherited.tree, inherited.tree.statements, system)
        elif isinstance(node, s.Clause):
            clause = node
        elif clause and isinstance(node, _DEFINING):
            yield from _defined(clause, (node,), system)


def _defined(
    clause: s.Clause, nodes: tuple[s.Statement, ...], system: System
) -> Iterator[Definition]:
    for node in (node for node in nodes if isinstance(node, _DEFINING)):
        kind = "table" if isinstance(node, s.Table) else _kind(node.kind, system)
        meaning = f"{node.description} ({kind}). Clause {clause.number}, {clause.title}."
        yield Definition(node.name.text, meaning.replace("`", ""), node.name.span, node.span)


def _kind(node: s.Kind, system: System) -> str:
    """As it is written, with the unit in which reports give it."""
    with contextlib.suppress(TreenailError):
        if isinstance(node, s.Name | s.SeriesOf) and (kind := kind_of(node, {})).numeric:
            return ", ".join(
                filter(None, (node.span.on_one_line, display_unit(kind.dimension, system).name))
            )
    return node.span.on_one_line


def named_at(known: dict[str, Definition], line: str, column: int) -> Definition | None:
    """Find what is named at a place in a line, counted from 0."""
    for pattern in (s.SYMBOL, s.NAME):
        for match in re.finditer(rf"(?<![\w.]){pattern}", line):
            if match.start() <= column <= match.end() and (
                one := known.get(s.normal_name(match[0]))
            ):
                return one
    return None
