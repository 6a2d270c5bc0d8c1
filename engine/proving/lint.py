"""Load errors, and warnings about rules that load but are probably not what their author meant."""

from collections.abc import Iterator

from treenail.engine import combinations
from treenail.engine.joints import BY_OTHERS
from treenail.engine.library import ALTERED, DRAFT, Library
from treenail.engine.proving.credits import no_reason, stale_sources, unexplained_rows
from treenail.engine.proving.dropped_checks import run_earlier, without_reason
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
    if draft := library.state(label) == DRAFT:
        found += _of_dropped_checks(standard, library.bases(label))
    found += unexplained_rows(standard.files[0].tree)
    for clause in own:
        found += [*_dead_cases(standard, clause), *no_reason(clause), *stale_sources(clause, draft)]
    return in_file_order(found)


def _of_dropped_checks(standard: Standard, bases: list[Standard]) -> Iterator[Diagnostic]:
    yield from without_reason(standard, bases)
    try:
        list(run_earlier(standard, bases))
    except TreenailError as error:
        yield from error.diagnostics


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
            yield name.span.warning(
                "no-example",
                f"No example shows the check {text} passing or failing.",
                f"Add an example that ends: expect check {text} to pass",
            )
        else:
            yield name.span.warning(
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
            names = set(s.names_in(statement, _DECLARING_FIELDS))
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
                yield node.name.span.warning(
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
            yield written.span.warning("unreachable", message, fix)
