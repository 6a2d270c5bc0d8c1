"""From the text of a rule file to its syntax tree."""

from typing import Any

import lark
from attrs import evolve

from treenail.grammar import splitter
from treenail.grammar import syntax as s
from treenail.grammar.builder import Fragment, build
from treenail.grammar.diagnostics import Diagnostic, TreenailError, in_file_order
from treenail.grammar.source import Source, Span
from treenail.grammar.statement_parser import statement_parser
from treenail.grammar.syntax_errors import explain, hidden_line_breaks

_EXAMPLE_FIELDS = ("given", "expected", "grid")
_SAID_ONCE = ("issuer", "drawing", "system", "philosophy")


def parse(source: Source) -> s.Pack:
    """Parse a rule file, or raise an error that lists every statement that will not parse."""
    if breaks := hidden_line_breaks(source):
        raise TreenailError(*breaks)
    nodes, faults = statements(source)
    if faults:
        raise TreenailError(*in_file_order(faults))
    if not nodes or not isinstance(nodes[0], s.Pack):
        raise (nodes[0].span if nodes else Span(source, 0, 0)).error(
            "no-pack",
            "A rule file starts with its name, edition and title.",
            f"Make this the first line: {splitter.PATTERNS['pack']}",
        )
    return _assemble(nodes[0], _paragraphs(nodes[1:]))


def statements(source: Source) -> tuple[list[Any], list[Diagnostic]]:
    """Parse each statement by itself, giving those that can be read and the faults of the rest."""
    nodes, faults = [], list[Diagnostic]()
    for span in splitter.split(source):
        try:
            nodes.append(build(statement_parser().parse(span.text), span))
        except lark.UnexpectedInput as error:
            faults.append(explain(error, span, statement_parser()))
        except TreenailError as error:
            faults += error.diagnostics
    return nodes, faults


def _paragraphs(nodes: list[Any]) -> list[Any]:
    """Join consecutive lines of prose. A bare `>` ends a paragraph."""
    joined: list[Any] = []
    continues = False
    for node in nodes:
        if not isinstance(node, s.Prose) or node.label:
            joined.append(node)
            continues = False
        elif continues and node.text:
            last = joined[-1]
            span = evolve(last.span, end=node.span.end)
            joined[-1] = s.Prose(span, "", f"{last.text} {node.text}")
        else:
            continues = bool(node.text)
            joined += [node] if continues else []
    return joined


def _assemble(pack: s.Pack, nodes: list[Any]) -> s.Pack:
    """Put each statement under the clause or example that it follows."""
    blocks: list[Any] = []
    faults = []
    for node in nodes:
        block = blocks[-1] if blocks else None
        field = node.field if isinstance(node, Fragment) else ""
        if isinstance(node, s.Clause | s.Example):
            blocks.append(node)
        elif isinstance(node, s.Pack) or (field in _SAID_ONCE and getattr(pack, field)):
            message = "A pack says this once, and this is the second time."
            faults.append(node.span.diagnostic("said-twice", message, "Remove one of the two."))
        elif field == "terms" and node.value[0][0] in dict(pack.terms):
            message = "This term is defined above."
            faults.append(node.span.diagnostic("said-twice", message, "Remove one of the two."))
        elif field and field not in _EXAMPLE_FIELDS:
            pack = _extended(pack, field, node.value)
        elif isinstance(node, s.Prose) and block is None:
            pack = _extended(pack, "prose", (node,))
        elif isinstance(node, s.Prose):
            held = "prose" if isinstance(block, s.Example) else "statements"
            blocks[-1] = _extended(block, held, (node,))
        elif field and isinstance(block, s.Example) and not (field == "grid" and block.grid):
            blocks[-1] = _extended(block, field, node.value)
        elif not field and isinstance(block, s.Clause) and block.verb not in ("delete", "amend"):
            blocks[-1] = _extended(
                block, "includes" if isinstance(node, s.Include) else "statements", (node,)
            )
        else:
            home = "example" if field else "clause"
            faults.append(
                node.span.diagnostic(
                    "misplaced",
                    f"This statement needs its own {home} heading above it.",
                    f"Move it, or add a heading such as: {splitter.PATTERNS[home]}",
                )
            )
    if faults:
        raise TreenailError(*faults)
    return evolve(
        pack,
        clauses=tuple(block for block in blocks if isinstance(block, s.Clause)),
        examples=tuple(block for block in blocks if isinstance(block, s.Example)),
    )


def _extended(node: Any, field: str, value: Any) -> Any:
    return evolve(node, **{field: getattr(node, field) + value})
