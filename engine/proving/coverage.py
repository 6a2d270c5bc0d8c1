"""Which clauses, equations, branches, checks and table rows the worked examples reach."""

from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve, field, frozen

from treenail.engine.diff.syntax_nodes import computation, key_cells, provisions
from treenail.engine.proving.expectation_trace import Key, watched
from treenail.engine.standard import Standard, tables_of
from treenail.grammar import syntax as s
from treenail.grammar.source import Span

KINDS = ("clause", "equation", "branch", "check", "row")


@frozen
class Part:
    """Something that an example can reach. It is the same part in every standard that holds it."""

    file: str
    key: Key
    clause: str = field(eq=False)
    description: str = field(eq=False)
    span: Span = field(eq=False)
    content: object = field(eq=False)
    """Its syntax, by which to tell whether an amendment changed it."""

    @property
    def kind(self) -> str:
        return self.key[0]


@frozen
class Coverage:
    """The parts of some standards, and those of them that no worked example reaches."""

    parts: tuple[Part, ...]
    unreached: tuple[Part, ...]

    def count(self, kind: str) -> tuple[int, int]:
        """How many of this kind are reached, and how many there are."""
        total = sum(part.kind == kind for part in self.parts)
        return total - sum(part.kind == kind for part in self.unreached), total


def coverage(standards: Sequence[Standard]) -> Coverage:
    """Finds what the worked examples of these standards reach, taken together.

    A draft answers for itself and for other drafts, and not for the packs shipped with Treenail.
    """
    parts: dict[Part, None] = {}
    found: set[Part] = set()
    for standard in standards:
        held = parts_of(standard)
        keys = {key for watch in watched(standard, standard.examples) for key in watch.reached()}
        found.update(as_written(part, standard) for part in held if part.key in keys)
        held = [as_written(part, standard) for part in held]
        shipped = {file.label for file in standard.files if file.released}
        whole = standard.label in shipped
        parts |= dict.fromkeys(part for part in held if whole or part.file not in shipped)
    ordered = sorted(parts, key=lambda part: (part.file, part.span.start))
    return Coverage(tuple(ordered), tuple(part for part in ordered if part not in found))


def as_written(part: Part, standard: Standard) -> Part:
    """A part that is included for several things is one part, of the clause that they share."""
    at = part.span
    for clause in standard.clauses.values():
        shared = clause.written.statements if clause.tree.placeholders else ()
        for span in (node.span for node in shared if not isinstance(node, s.Table)):
            if span.source is at.source and span.start <= at.start < span.end:
                return evolve(part, file=clause.file.label, key=(part.kind, "", at.start))
    return part


def parts_of(standard: Standard) -> list[Part]:
    """The parts of a standard that its examples should reach."""
    read = {table.name for symbol in standard.symbols.values() for table in tables_of(symbol)}
    read |= {one.cell.table.name for e in standard.examples for one in e.expected if one.cell}
    parts = []
    for clause in standard.clauses.values():
        # A table that is only printed needs no example.
        if any(not isinstance(n, s.Table) or n.name.text in read for n in provisions(clause.tree)):
            parts += [
                part
                for part in parts_in(clause.tree, clause.file.label)
                if part.kind != "row" or part.key[1] in read
            ]
    return parts


def parts_in(clause: s.Clause, file: str) -> Iterator[Part]:
    """The parts of one clause: itself, and its checks, table rows, equations and cases."""

    def part(key: Key, description: str, span: Span, content: object) -> Part:
        return Part(file, key, clause.number, description, span, content)

    heading = f'clause {clause.number} "{clause.title}"'
    yield part(("clause", clause.number, 0), heading, clause.span, provisions(clause))
    for node in provisions(clause):
        if isinstance(node, s.Check):
            name = node.name.text
            yield part(("check", name, 0), f"check {name}", node.name.span, computation(node))
        elif isinstance(node, s.Table):
            name = node.name.text
            for index, row in enumerate(node.grid[1:]):
                text = f'row "{", ".join(key_cells(node, row))}" of table {name}'
                yield part(("row", name, index), text, row[0].span, row)
        elif isinstance(node, s.Definition | s.Formula | s.Input):
            name = node.name.text
            if isinstance(node, s.Input) and isinstance(node.default, s.Literal | None):
                continue
            text = f"{'default of' if isinstance(node, s.Input) else 'equation'} {name}"
            yield part(("equation", name, 0), text, node.name.span, computation(node))
            branches = node.branches if isinstance(node, s.Definition) else ()
            for index, branch in enumerate(branches if len(branches) > 1 else ()):
                test = branch.condition
                case = f"when {test.span.on_one_line}" if test else "otherwise"
                yield part(
                    ("branch", name, index),
                    f"{name} {case}",
                    branch.span,
                    evolve(branch, reason=""),
                )


def specific(parts: Iterable[Part]) -> list[Part]:
    """These parts without repeats, and without a clause of which a smaller part is listed."""
    distinct = dict.fromkeys(parts)
    within = {(part.file, part.clause) for part in distinct if part.kind != "clause"}
    return [p for p in distinct if p.kind != "clause" or (p.file, p.clause) not in within]
