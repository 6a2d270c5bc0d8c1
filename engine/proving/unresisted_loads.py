"""Refuses a new pack that takes a load which nothing could resist, or rule out of scope."""

from collections.abc import Callable, Iterable, Iterator

from treenail.engine.library import DRAFT, Library
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Standard, Symbol, equations_of, terms_of
from treenail.engine.terms import Term
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic


def pathless_loads(library: Library, standard: Standard) -> Iterator[Diagnostic]:
    """An error for each load of a draft that neither it nor a pack that uses it resists."""
    if library.state(standard.label) != DRAFT:
        return
    own = standard.files[0]
    pathless = set(_pathless(standard))
    for link in own.tree.extended if pathless else ():
        # An amendment answers for what it changes, and not for the gaps that it inherits.
        if link.label in library.labels:
            pathless -= set(_pathless(library.standard(link.label)))
    if pathless and not standard.checks_strength:
        for user in library.built_on({standard.label}):
            pathless &= set(_pathless(user))
    for load in (load for load in standard.loads if load.name in pathless):
        clause = standard.clauses[load.clause]
        inputs = (node for node in clause.tree.statements if isinstance(node, s.Input))
        node = next(node for node in inputs if node.name.text == load.name)
        yield (node.name.span if clause.file is own else own.tree.span).diagnostic(
            "no-load-path",
            f"These rules take the load {load.name} ({node.key.text}), but it is part of no "
            "check's demand, and no limit rules it out of scope.",
            f'Add a check such as: check bearing "Bearing": {load.name} <= capacity\n'
            f"If the rules do not cover it, add a limit: valid when {load.name} is not given ...",
        )


def _pathless(standard: Standard) -> Iterator[str]:
    checks = standard.checks.values()
    demands = (check.demand for check in checks if check.strength and check.demand)
    # A requirement on a load, or a limit, stops the pass by testing it in any way.
    tests = [c.condition for c in checks if not c.strength and not c.is_result]
    tests += [limit.condition for limit in standard.provisos("valid") if limit.condition]
    for symbol in standard.symbols.values():
        outcomes = (branch.outcome for branch in symbol.branches)
        if any(isinstance(o, Absent) and not o.not_applicable for o in outcomes):
            tests += [branch.condition for branch in symbol.branches if branch.condition]
    met = _under(demands, standard, equations_of) | _under(tests, standard, terms_of)
    return (load.name for load in standard.loads if load.name not in met)


def _under(
    roots: Iterable[Term], standard: Standard, parts: Callable[[Symbol], list[Term]]
) -> set[str]:
    names: set[str] = set()
    pending = list(roots)
    for term in pending:
        pending += term.operands
        if term.operator in ("symbol", "given") and term.detail not in names:
            names.add(term.detail)
            pending += parts(standard.symbols[term.detail])
    return names
