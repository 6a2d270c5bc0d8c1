"""Warns where a provision has no source or reason, or is credited to a source that lacks it."""

from collections.abc import Iterator

from attrs import evolve

from treenail.engine.diff.edits import subject
from treenail.engine.diff.meaning import Quoter
from treenail.engine.diff.pairing import paired_statements
from treenail.engine.diff.syntax_nodes import computation, key_cells, provisions
from treenail.engine.standard import Clause
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic


def unexplained_rows(pack: s.Pack) -> Iterator[Diagnostic]:
    """Rows that are amended by a decision for which no reason is given."""
    for one in pack.clauses:
        if one.verb == "amend" and one.basis and not (one.basis.citations or one.statements[1:]):
            fix = 'Under them, add a line: decision "Why it was decided."'
            yield one.span.warning(
                "no-reason", "These rows cite no source and give no reason.", fix
            )


def _citations(node: s.Statement, clause: s.Clause) -> tuple[s.Citation, ...]:
    basis = getattr(node, "basis", None) or clause.basis
    return basis.citations if basis else ()


def no_reason(clause: Clause) -> Iterator[Diagnostic]:
    """Limits, refusals and cautions carry their reasons in their messages; equations do not."""
    tree = clause.tree
    if clause.citations or any(isinstance(node, s.Prose) for node in tree.statements):
        return
    sourced = s.Definition | s.Formula | s.Table | s.Check
    if any(isinstance(node, sourced) and not _citations(node, tree) for node in tree.statements):
        yield tree.span.warning(
            "no-reason",
            "This clause cites no source and gives no reason.",
            'Cite one with per SOURCE "section", or add a line: decision "Why it was decided."',
        )


def _credited(node: s.Statement) -> object:
    """What a source is credited with. The other ways to type a key are no part of that."""
    if isinstance(node, s.Table):
        kept = [at for at, cell in enumerate(node.grid[0]) if cell.text != "also typed as"]
        node = evolve(node, grid=tuple(tuple(row[at] for at in kept) for row in node.grid))
    return computation(node)


def _beyond_errata(earlier: s.Clause, tree: s.Clause, errata: int) -> Iterator[Diagnostic]:
    """An erratum corrects one row. It cannot credit others, or new ones, to the old source."""
    for old, new in paired_statements(provisions(earlier), provisions(tree)):
        if not (isinstance(old, s.Table) and isinstance(new, s.Table)):
            continue
        cited = _citations(new, tree)
        was, now = (_credited(evolve(table, interpolated=())) for table in (old, new))
        assert isinstance(was, tuple)
        assert isinstance(now, tuple)
        amended = {cell.row + 1 for cell in new.amended}
        rows = [row for at, row in enumerate(now) if row not in was and at not in amended]
        added = len(now) - len(was) > sum(cell.column == new.keys[0].text for cell in new.amended)
        if cited and cited == _citations(old, earlier) and rows[0 if added else errata :]:
            known = [key_cells(old, row) for row in old.grid]
            fresh = (row for row in new.grid[1:] if key_cells(new, row) not in known)
            yield next(fresh, rows[-1])[0].span.warning(
                "stale-source",
                f"No erratum accounts for this row of table {new.name.text}, but reports would "
                f"credit it to {cited[0].span.on_one_line}.",
                "Give each corrected row an erratum. Put new rows under a heading of their own: "
                f'amend table {new.name.text} per SOURCE "table"',
            )
        errata = max(0, errata - len(rows))


def stale_sources(clause: Clause, draft: bool) -> Iterator[Diagnostic]:
    """A copied clause whose figures were changed, but not the source that it credits with them."""
    earlier = clause.amendment.earlier if clause.amendment else None
    tree = clause.written if clause.tree.placeholders else clause.tree
    remarks = (node for node in tree.statements if isinstance(node, s.Prose))
    copied = earlier.statements if earlier else ()
    errata = sum(node.label == "erratum" and node not in copied for node in remarks)
    if earlier is None or errata:
        yield from _beyond_errata(earlier, tree, errata) if earlier and draft else ()
        return
    for old, new in paired_statements(provisions(earlier), provisions(tree)):
        if new is None or _credited(new) == (_credited(old) if old else None):
            continue
        if isinstance(old, s.Table) and isinstance(new, s.Table) and new.amended:
            yield from _beyond_errata(evolve(earlier, statements=(old,)), tree, 0)
            continue
        cited = _citations(new, tree)
        if not cited or cited != _citations(old or new, earlier):
            continue
        if old is None and getattr(new, "basis", None):
            continue
        source = cited[0].span.on_one_line
        alone = not isinstance(new, s.Proviso) or new.verb == "valid"
        fix = 'Put "by decision" in place of its "per ...", or cite the new source.'
        if alone and not getattr(new, "basis", None):
            after = "message" if isinstance(new, s.Proviso) else "description"
            fix = (
                f'Put "by decision" after its {after}, or in place of "per ..." in the '
                "heading of the clause. If it has a new source, cite that instead."
            )
        fix += '\nIf the source had it so all along, add a line: erratum "What was wrong."'
        named = ("this " if isinstance(new, s.Proviso) else "") + subject(new, Quoter())
        verb = "changes" if old else "adds"
        message = f"This file {verb} {named}, but reports would credit it to {source}."
        yield getattr(new, "name", new).span.warning("stale-source", message, fix)
