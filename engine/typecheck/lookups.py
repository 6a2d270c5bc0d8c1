"""Checks a `look up`: its table, its column and its keys."""

from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.values import CHOICE, Given, Kind, folded
from treenail.engine.standard import Lookup
from treenail.engine.typecheck.expressions import Scope
from treenail.engine.typecheck.literals import require_kind, require_same_spelling, table_named
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import listed, suggest


def check_lookup(
    node: s.Lookup, scope: Scope, wanted: Kind | None = None, name: str = ""
) -> Lookup:
    """Checks a `look up`. Each column it can read must be of the kind `wanted` by `name`."""
    scope.skip_if_broken(node.table)
    table = table_named(node.table, scope.tables)
    chooser, choices = None, {}
    if node.column:
        column = _column(node.column, table)
    else:
        assert node.chooser
        chooser = scope.of_kind(node.chooser, CHOICE, "What names a column")
        choices = _columns_named(node.chooser, chooser.kind, table)
        column = min(choices.values())
    if len(node.keys) != len(table.keys):
        keys = listed([key.name for key in table.keys], "and") or "no column"
        raise node.span.error(
            "key-count",
            f"Table {table.name} is looked up by {keys}.",
            'After "for", give one value for each column that the table names after "by".'
            if table.keys
            else f"Name the column that picks a row: table {table.name} by {table.columns[0].name}",
        )
    found = []
    for index, (key, heading) in enumerate(zip(node.keys, table.keys, strict=True)):
        found.append(term := scope.of_kind(key, heading.kind, f"The column {heading.name}"))
        require_same_spelling(table, index, term.kind, key.span)
        whole = term.kind.whole or (isinstance(key, s.Number) and key.value.denominator == 1)
        if heading.kind.whole and not whole:
            raise key.span.error(
                "gap",
                f"Table {table.name} has rows for whole numbers of {heading.name} only, and this "
                "could fall between them.",
                'Declare it a count, or start each range where the last one ends: "up to 100", '
                'then "over 100 to 125".',
            )
    lookup = Lookup(table, column, tuple(found), chooser, choices)
    for read in (table.columns[at] for at in lookup.columns):
        if wanted:
            require_kind(read.kind, wanted, node.span, name, unit=read.unit)
        if table.interpolated and not read.kind.numeric:
            raise node.span.error(
                "interpolation",
                f"Table {table.name} interpolates, and {read.name} is not a column of numbers.",
                "Put that column in a table of its own, with ranges for its keys.",
            )
    return lookup


def _column(name: s.Name, table: Table) -> int:
    names = [column.name for column in table.columns]
    if name.text not in names:
        raise name.span.error(
            "unknown-column",
            f'Table {table.name} has no column of values named "{name.text}".',
            suggest(name.text, names, f"Use {listed(names)}."),
        )
    return names.index(name.text)


def _columns_named(chooser: s.Name, kind: Kind, table: Table) -> dict[Given, int]:
    places = {folded(column.name): at for at, column in enumerate(table.columns)}
    lacking = [choice for choice in kind.choices if folded(choice) not in places]
    if lacking or not kind.choices:
        what = f'can be "{lacking[0]}"' if lacking else "does not list its choices"
        raise chooser.span.error(
            "unknown-column",
            f"{chooser.text} {what}, and table {table.name} needs a column for each choice.",
            "Head each column with its choice, with _ for a space. Its cells may be blank.",
        )
    return {choice: places[folded(choice)] for choice in kind.choices}
