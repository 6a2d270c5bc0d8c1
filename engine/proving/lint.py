"""Load errors, and warnings about rules that load but are probably not what their author meant."""

from collections.abc import Iterator

from attrs import evolve

from treenail.engine import combinations
from treenail.engine.diff.edits import subject
from treenail.engine.diff.meaning import Quoter
from treenail.engine.diff.pairing import paired_statements
from treenail.engine.diff.syntax_nodes import computation, provisions
from treenail.engine.joints import BY_OTHERS
from treenail.engine.library import ALTERED, Library
from treenail.engine.proving.expectation_trace import DECIDING
from treenail.engine.proving.similar_symbols import appearance
from treenail.engine.proving.suspicious_numbers import doubtful_numbers
from treenail.engine.proving.unreachable_cases import can_be_taken
from treenail.engine.proving.unresisted_loads import pathless_loads
from treenail.engine.proving.weakened_limits import weakened_limits
from treenail.engine.standard import Clause, Standard
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import (
    Diagnostic,
    TreenailError,
    advice,
    character_name,
    in_file_order,
)
from treenail.grammar.source import Source, Span
from treenail.grammar.syntax import nodes_in

Name = tuple[str, str]
"""A family (symbol, table or check) and a name in it."""
_DECLARING_FIELDS = ("name", "key", "aliases", "kind", "parameters", "column", "table", "target")


def lint(library: Library, label: str) -> list[Diagnostic]:
    """The errors of an edition and of all it builds on, and the warnings of its own file."""
    try:
        standard = library.standard(label)
        if combinations.is_load_standard(standard):
            combinations.load_standard(standard)
    except TreenailError as error:
        return list(error.diagnostics)
    own = [clause for clause in standard.clauses.values() if clause.file is standard.files[0]]
    found = [*_altered(library, standard), *_idle(library, standard, own), *_alike(standard)]
    found += [*pathless_loads(library, standard), *weakened_limits(library, standard)]
    found += doubtful_numbers(standard)
    for clause in own:
        found += [*_dead_cases(standard, clause), *_no_reason(clause), *_stale_sources(clause)]
    return in_file_order(found)


def lint_source(library: Library, source: Source) -> list[Diagnostic]:
    """Lints the text of a draft, which need not be saved, nor even parse."""
    try:
        return lint(*library.including(source))
    except TreenailError as error:
        return list(error.diagnostics)


def _warning(span: Span, code: str, message: str, fix: str) -> Diagnostic:
    return span.diagnostic(code, message, fix, "warning")


def _altered(library: Library, standard: Standard) -> Iterator[Diagnostic]:
    for file in standard.files:
        if library.state(file.label) == ALTERED:
            yield file.tree.span.diagnostic(
                "altered",
                f"{file.label} is released, and this is not the text that was released.",
                advice(
                    "new-edition",
                    "Restore the released text, and make the change in a new edition: "
                    f"treenail rules new {file.tree.name}",
                ),
            )


def _idle(library: Library, standard: Standard, own: list[Clause]) -> Iterator[Diagnostic]:
    """Names that nothing uses, and checks that no example decides, here or in another pack."""
    idle: dict[Name, s.Name] = {}
    for node in (node for clause in own for node in clause.tree.statements):
        if isinstance(node, s.Input | s.Definition | s.Formula | s.Table | s.Check):
            family = {s.Table: "table", s.Check: "check"}.get(type(node), "symbol")
            idle[family, node.name.text] = node.name
    if BY_OTHERS in standard.inputs and not standard.checks:
        return  # Its inputs are only listed.
    used = _used(standard)
    if idle.keys() - used:
        # A replaced clause keeps its names for the packs that build on the original.
        replaced = (clause.amendment.earlier_file for clause in own if clause.amendment)
        for other in library.built_on({standard.label, *(f.label for f in replaced if f)}):
            used |= {name for name in _used(other) if name[0] != "check"}
            if any(file is standard.files[0] for file in other.files):
                used |= _used(other)
    for (family, text), name in idle.items():
        if (family, text) in used:
            continue
        if family == "check":
            yield _warning(
                name.span,
                "no-example",
                f"No example shows the check {text} passing or failing.",
                f"Add an example that ends: expect check {text} to pass",
            )
        else:
            yield _warning(
                name.span,
                "unused",
                f"Nothing uses the {family} {text}, so it has no effect on any result.",
                "Use it in an equation or a check, or remove it.",
            )


def _used(standard: Standard) -> set[Name]:
    used: set[Name] = set()
    if combinations.is_load_standard(standard):
        derived = combinations.load_standard(standard).derived.values()
        used |= {("table", name) for name in combinations.TABLES}
        used |= {("symbol", load.factor) for load in derived}
    for statement in (node for c in standard.clauses.values() for node in c.tree.statements):
        for node in nodes_in(statement):
            if isinstance(node, s.Lookup | s.Show):
                used.add(("table", node.table.text))
            elif isinstance(node, s.Choices):
                used |= {("table", one.text) for one in node.members if isinstance(one, s.Name)}
        if not isinstance(statement, s.Table):
            names = {
                n.text for n in nodes_in(statement, _DECLARING_FIELDS) if isinstance(n, s.Name)
            }
            if isinstance(statement, s.Formula):
                names -= {name.text for name, _ in statement.parameters}
            elif isinstance(statement, s.Input | s.Definition):
                names.discard(statement.name.text)
            used |= {("symbol", name) for name in names}
    for expected in (one for example in standard.examples for one in example.expected):
        if expected.cell:
            used.add(("table", expected.cell.table.name))
        elif not expected.of_check:
            # A value may be there only to be compared with a published figure.
            used.add(("symbol", expected.name))
        elif expected.state in DECIDING:
            used.add(("check", expected.name))
    return used


def _alike(standard: Standard) -> Iterator[Diagnostic]:
    file = standard.files[0]
    seen: dict[tuple[str, ...], str] = {}
    for clause in sorted(standard.clauses.values(), key=lambda clause: clause.file is file):
        for node in clause.tree.statements:
            if not isinstance(node, s.Input | s.Definition):
                continue
            name = node.name.text
            twin = seen.setdefault(appearance(name), name)
            if twin != name and clause.file is file:
                yield _warning(
                    node.name.span,
                    "look-alike",
                    f"{name} and {twin}, of clause {standard.symbols[twin].clause}, are two "
                    f"symbols that look the same in print.{_difference(name, twin)}",
                    "Rename one of them, or use one for both if they mean the same.",
                )


def _difference(name: str, twin: str) -> str:
    if len(name) != len(twin):
        return ""
    here, there = next(pair for pair in zip(name, twin, strict=True) if pair[0] != pair[1])
    return f" This one has {character_name(here)} for {character_name(there)}."


def _dead_cases(standard: Standard, clause: Clause) -> Iterator[Diagnostic]:
    for node in clause.tree.statements:
        if not isinstance(node, s.Definition):
            continue
        conditions = [branch.condition for branch in standard.symbols[node.name.text].branches]
        for index, (condition, written) in enumerate(zip(conditions, node.branches, strict=False)):
            if can_be_taken(condition, [one for one in conditions[:index] if one]):
                continue
            if can_be_taken(condition, []):
                why = (
                    f"the cases above it cover {'all that it does' if condition else 'everything'}"
                )
                fix = "The first case that holds is taken. Move or correct this one, or remove it."
            else:
                why, fix = "its condition cannot hold", "Correct the condition, or remove the case."
            message = f"This case of {node.name.text} is never reached: {why}."
            yield _warning(written.span, "unreachable", message, fix)


def _citations(node: s.Statement, clause: s.Clause) -> tuple[s.Citation, ...]:
    basis = getattr(node, "basis", None) or clause.basis
    return basis.citations if basis else ()


def _no_reason(clause: Clause) -> Iterator[Diagnostic]:
    """Limits, refusals and cautions carry their reasons in their messages; equations do not."""
    tree = clause.tree
    if clause.citations or any(isinstance(node, s.Prose) for node in tree.statements):
        return
    sourced = s.Definition | s.Formula | s.Table | s.Check
    if any(isinstance(node, sourced) and not _citations(node, tree) for node in tree.statements):
        yield _warning(
            tree.span,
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


def _stale_sources(clause: Clause) -> Iterator[Diagnostic]:
    """A copied clause whose figures were changed, but not the source that it credits with them."""
    earlier = clause.amendment.earlier if clause.amendment else None
    tree = clause.written if clause.tree.placeholders else clause.tree
    remarks = (node for node in tree.statements if isinstance(node, s.Prose))
    copied = earlier.statements if earlier else ()
    if earlier is None or any(node.label == "erratum" and node not in copied for node in remarks):
        return
    for old, new in paired_statements(provisions(earlier), provisions(tree)):
        if new is None or _credited(new) == (_credited(old) if old else None):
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
        yield _warning(getattr(new, "name", new).span, "stale-source", message, fix)
