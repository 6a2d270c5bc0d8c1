"""What in a proposal its voters should look at twice, whatever it does to any joint."""

from collections.abc import Iterator

from treenail.engine.diff.pairing import paired_statements
from treenail.engine.diff.syntax_nodes import computation, provisions
from treenail.engine.numbers.tables import Table
from treenail.engine.standard import Clause, Standard
from treenail.engine.typecheck.literals import literal
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import counted

LARGE = 2
"""A figure that changes by this factor may be a slip."""


def alerts(old: Standard, new: Standard) -> list[str]:
    """Lists large changes, new rows under an old source, and changes that have no reason."""
    found: list[str] = []
    for number, clause in new.clauses.items():
        if (before := old.clauses.get(number)) and before.tree != clause.tree:
            found += (f"{number}: {words}" for words in _of_clause(before, clause))
    for name, table in new.tables.items():
        if name in old.tables:
            found += (
                f"{table.clause}: {words}" for words in _of_table(old.tables[name], table, old)
            )
    return list(dict.fromkeys(found))


def _times(was: object, now: object) -> str:
    if not (isinstance(was, float) and isinstance(now, float) and was):
        return ""
    return "" if 1 / LARGE < now / was < LARGE else f"{now / was:.3g} times what it was"


def _of_clause(old: Clause, new: Clause) -> Iterator[str]:
    pairs = paired_statements(old.tree.statements, new.tree.statements)
    for a, b in pairs:
        if isinstance(a, s.Proviso) and b is None and a.verb in ("caution", "not covered"):
            yield f"reports will no longer say “{a.message}”"
        was, now = (
            [n for n in s.nodes_in(computation(x) if x else ()) if isinstance(n, s.Number)]
            for x in (a, b)
        )
        for first, second in zip(was, now, strict=True) if len(was) == len(now) else ():
            if times := _times(literal(first)[0], literal(second)[0]):
                yield f"{first.span.text} becomes {second.span.text}, which is {times}."
    remarks = [b for a, b in pairs if isinstance(b, s.Prose) and a != b]
    changed = [*map(computation, provisions(old.tree))] != [*map(computation, provisions(new.tree))]
    in_rows = new.amendment is not None and new.amendment.verb == "amend"
    if changed and not (remarks or in_rows or (new.citations and new.citations != old.citations)):
        yield "it changes, with no new source and no reason."


def _of_table(old: Table, new: Table, standard: Standard) -> Iterator[str]:
    earlier, credited = {row.keys: row for row in old.rows}, dict[str, int]()
    for row in new.rows:
        keys = ", ".join(str(key[0]) for key in row.keys if isinstance(key, tuple)) or "a row"
        if row.keys not in earlier:
            for source, _ in new.citations_of(row, range(len(new.columns))):
                credited[source] = credited.get(source, 0) + 1
            continue
        values = dict(
            zip((column.name for column in old.columns), earlier[row.keys].values, strict=True)
        )
        for column, value in zip(new.columns, row.values, strict=True):
            if times := _times(values.get(column.name), value):
                yield f"{column.name} of {keys} in table {new.name} is {times}."
    for source in (source for source in credited if source in standard.references):
        rows = counted(credited[source], "new row")
        yield f"table {new.name} credits {source} with {rows}. Compare with that source."
