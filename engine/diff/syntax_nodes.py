"""Reads syntax trees by their fields, so that a new kind of node needs no code here."""

from collections.abc import Collection, Iterator

from attrs import fields

from treenail.grammar import syntax as s

_REMARKS = ("caution", "note", "not covered")


def nodes_in(part: object, skipping: Collection[str] = ()) -> Iterator[s.Node]:
    """A node or a tuple of them, and every node within, except under the fields to skip."""
    if isinstance(part, tuple):
        for member in part:
            yield from nodes_in(member, skipping)
    elif isinstance(part, s.Node):
        yield part
        for field in fields(type(part)):
            if field.name not in skipping:
                yield from nodes_in(getattr(part, field.name), skipping)


def provisions(clause: s.Clause) -> tuple[s.Statement, ...]:
    """The statements that can bear on a value or a status, which is all that an example tests."""
    return tuple(
        node
        for node in clause.statements
        if isinstance(node, s.Input | s.Definition | s.Formula | s.Table | s.Check)
        or (isinstance(node, s.Proviso) and node.verb not in _REMARKS)
    )


def computation(node: s.Statement) -> object:
    """What a statement computes, without its description and its source."""
    match node:
        case s.Definition():
            return node.branches
        case s.Input():
            return node.default
        case s.Formula():
            return node.body
        case s.Table():
            return node.grid
        case s.Check() | s.Proviso():
            return node.condition
    return None


def column_names(table: s.Table) -> list[str]:
    return [heading.text.split("[")[0].strip() for heading in table.grid[0]]


def key_cells(table: s.Table, row: tuple[s.Cell, ...]) -> list[str]:
    keys = {key.text for key in table.keys}
    return [cell.text for name, cell in zip(column_names(table), row, strict=True) if name in keys]
