"""The parts of a statement that bear on a result."""

from attrs import evolve

from treenail.grammar import syntax as s

_REMARKS = ("caution", "note", "not covered")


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
            branches = tuple(evolve(branch, reason="") for branch in node.branches)
            return (*branches, node.units) if node.units else branches
        case s.Input():
            return node.default
        case s.Formula():
            return (node.body, node.units) if node.units else node.body
        case s.Table():
            return (node.grid, node.interpolated) if node.interpolated else node.grid
        case s.Check() | s.Proviso():
            return node.condition
    return None


def column_names(table: s.Table) -> list[str]:
    """The names of a table's columns, without their units."""
    return [s.normal_name(heading.text.split("[")[0].strip()) for heading in table.grid[0]]


def key_cells(table: s.Table, row: tuple[s.Cell, ...]) -> list[str]:
    """The text of a row's cells in the columns that the table is looked up by."""
    keys = {key.text for key in table.keys}
    return [cell.text for name, cell in zip(column_names(table), row, strict=True) if name in keys]
