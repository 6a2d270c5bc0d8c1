"""Checks a composed standard as a whole, so that nothing waits for a joint to reach it."""

import graphlib
from collections.abc import Iterable, Mapping

from attrs import evolve

from treenail.engine.standard import (
    FRAME_PACK,
    Check,
    Clause,
    Cut,
    Example,
    Exhibit,
    Formula,
    Item,
    Outdated,
    Plot,
    Proviso,
    RuleFile,
    Standard,
    Symbol,
    Take,
    Variation,
    tables_of,
    terms_of,
)
from treenail.engine.terms import Term
from treenail.engine.typecheck.clauses import ClauseChecker
from treenail.engine.typecheck.composition import Composition, Placed, trace_to_amendments
from treenail.engine.typecheck.declarations import Declarations
from treenail.engine.typecheck.examples import check_example, looks_back
from treenail.engine.typecheck.expressions import Scope
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Faults, TreenailError, in_file_order
from treenail.grammar.source import Span

MAX_CHAIN = 100
MAX_FAULTS = 100


def check_standard(composition: Composition) -> Standard:
    """Checks names, dimensions and examples, giving a standard or raising all the errors."""
    faults = Faults()
    declared = Declarations(composition, faults)
    packs = frozenset(placed.pack for placed in composition.clauses)
    items: dict[str, list[Item]] = {}
    spans: dict[str, Span] = {}
    for placed in composition.clauses:
        tree = placed.tree
        checker = ClauseChecker(
            declared, faults, tree.number, declared.citations(tree.basis), packs
        )
        items[tree.number] = []
        for statement in tree.statements:
            if len(faults.found) > MAX_FAULTS:
                message = f"There are more than {MAX_FAULTS} faults, so checking stops here."
                last = statement.span.diagnostic("too-large", message, "Mend those above first.")
                raise TreenailError(*in_file_order(faults.found), last)
            with faults.caught():
                if (item := checker.item(statement)) is not None:
                    items[tree.number].append(item)
            if isinstance(statement, s.Input | s.Definition):
                spans[statement.name.text] = statement.name.span

    every = [item for found in items.values() for item in found]
    symbols = {item.name: item for item in every if isinstance(item, Symbol)}
    by_slot = {symbol.slot: symbol for symbol in symbols.values()}
    checks = {item.id: item for item in every if isinstance(item, Check)}
    clauses = _clauses(composition, declared, items, _in_use(items, by_slot))
    with faults.caught():
        _refuse_cycles(by_slot, clauses, spans)
        _refuse_reversed(checks, by_slot, clauses)
    examples, outdated = (
        ([], [])
        if faults.found
        else _examples(composition, clauses, symbols, checks, declared.scope, faults)
    )
    if faults.found:
        raise TreenailError(*in_file_order(trace_to_amendments(faults.found, composition)))
    reported = (
        name.text
        for clause in clauses.values()
        for statement in clause.tree.statements
        if isinstance(statement, s.Report)
        for name in statement.names
    )
    return Standard(
        files=composition.files[::-1],
        clauses=clauses,
        symbols=symbols,
        by_slot=by_slot,
        inputs={
            symbol.entry.key: symbol
            for symbol in symbols.values()
            if symbol.entry and clauses[symbol.clause].pack != FRAME_PACK
        },
        checks=checks,
        reported=tuple(symbols[name] for name in dict.fromkeys(reported) if name in symbols),
        references=declared.references,
        amendments=composition.amendments,
        examples=tuple(examples),
        outdated=tuple(outdated),
        below=composition.below,
    )


def with_clauses(
    standard: Standard, trees: Mapping[str, s.Clause | None], cited: Iterable[RuleFile] = ()
) -> Standard:
    """Checks a standard with some clauses changed, added or left out. `cited` has their sources."""
    root = standard.files[0]
    placed = {n: Placed(c.tree, c.file, c.pack, c.amendment) for n, c in standard.clauses.items()}
    for number, tree in trees.items():
        if tree is None:
            del placed[number]
        else:
            placed[number] = evolve(
                placed.get(number) or Placed(tree, root, root.tree.name), tree=tree
            )
    sources = [
        evolve(f, tree=evolve(f.tree, examples=())) for f in cited if f not in standard.below
    ]
    below = {**dict.fromkeys(sources, frozenset[RuleFile]()), **standard.below}
    files = (*sources, *standard.files[::-1])
    return check_standard(Composition(files, below, tuple(placed.values()), ()))


def _provisos(items: Iterable[Item], verb: str) -> list[Proviso]:
    return [item for item in items if isinstance(item, Proviso) and item.verb == verb]


def _clauses(
    composition: Composition,
    declared: Declarations,
    items: Mapping[str, list[Item]],
    in_use: set[str],
) -> dict[str, Clause]:
    applied = [proviso for found in items.values() for proviso in _provisos(found, "apply")]
    clauses = {}
    for placed in composition.clauses:
        number = placed.tree.number
        pack_gates = [gate for gate in applied if gate.target == placed.pack]
        clauses[number] = Clause(
            number=number,
            title=placed.tree.title,
            bit=declared.clause_bits[number],
            citations=declared.citations(placed.tree.basis),
            file=placed.file,
            pack=placed.pack,
            tree=placed.tree,
            amendment=placed.amendment,
            items=tuple(items[number]),
            gates=(*pack_gates, *_provisos(items[number], "applies")),
            limits=tuple(p for p in _provisos(items[number], "valid") if not p.target),
            general=number not in in_use,
        )
    return clauses


def _in_use(items: Mapping[str, list[Item]], by_slot: Mapping[int, Symbol]) -> set[str]:
    """The clauses that hold a check, or that another clause computes with."""
    used = set()
    for number, found in items.items():
        for item in found:
            if isinstance(item, Check):
                used.add(number)
            # A caution or a refusal feeds no check, so it cannot carry a limit to one.
            if isinstance(item, Exhibit | Plot | Formula | Variation | Take | Cut) or (
                isinstance(item, Proviso) and item.verb not in ("valid", "applies", "apply")
            ):
                continue
            sources = {table.clause for table in tables_of(item)}
            for term in terms_of(item):
                sources |= {by_slot[slot].clause for slot in term.reads if slot in by_slot}
                sources |= term.borrowed
            used |= sources - {number}
    return used


def _refuse_cycles(
    by_slot: Mapping[int, Symbol], clauses: Mapping[str, Clause], spans: Mapping[str, Span]
) -> None:
    needs: dict[str, list[str]] = {}
    for symbol in by_slot.values():
        gates = () if symbol.entry else clauses[symbol.clause].gates
        items: tuple[Item, ...] = (symbol, *gates)
        slots = [slot for item in items for term in terms_of(item) for slot in term.reads]
        needs[symbol.name] = [by_slot[slot].name for slot in slots if slot in by_slot]
    depths: dict[str, int] = {}
    try:
        for name in graphlib.TopologicalSorter(needs).static_order():
            depths[name] = 1 + max((depths[other] for other in needs[name]), default=0)
            if depths[name] > MAX_CHAIN:
                raise spans[name].error(
                    "long-chain",
                    f"{name} ends a chain of more than {MAX_CHAIN} symbols, each needing the last.",
                    "Merge some of the steps.",
                )
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        raise spans[cycle[0]].error(
            "cycle",
            f"{cycle[0]} can never be worked out: it needs {', which needs '.join(cycle[1:])}.",
            "Give the adjusted value a symbol of its own. "
            "A clause's \"applies when\" cannot use that clause's own results.",
        ) from None


def _refuse_reversed(
    checks: Mapping[str, Check], by_slot: Mapping[int, Symbol], clauses: Mapping[str, Clause]
) -> None:
    """With its sides swapped, a check would pass exactly the joints that are overloaded."""

    def loaded(term: Term | None) -> bool:
        slots = list(term.reads if term else ())
        for symbol in filter(None, map(by_slot.get, slots)):
            if symbol.is_load:
                return True
            slots += {slot for inner in terms_of(symbol) for slot in inner.reads} - set(slots)
        return False

    for check in checks.values():
        if check.strength and not loaded(check.demand) and loaded(check.supply):
            statements = clauses[check.clause].tree.statements
            node = next(n for n in statements if isinstance(n, s.Check) and n.name.text == check.id)
            raise node.condition.span.error(
                "reversed-check",
                "The load stands on the side of the capacity, so a greater load would pass.",
                'Turn the sign around: demand <= capacity. If this is meant, use "require".',
            )


def _examples(
    composition: Composition,
    clauses: Mapping[str, Clause],
    symbols: Mapping[str, Symbol],
    checks: Mapping[str, Check],
    scope: Scope,
    faults: Faults,
) -> tuple[list[Example], list[Outdated]]:
    examples, outdated = [], []
    for file in composition.files:
        known = {other.tree.name for other in (file, *composition.below[file])}
        foreign = [clause for clause in clauses.values() if clause.pack not in known]
        lifted = frozenset(gate for clause in foreign for gate in clause.provisos("apply"))
        rivals = tuple(c for c in checks.values() if clauses[c.clause].pack in known)
        for node in (node for node in file.tree.examples if not looks_back(node)):
            try:
                examples += [
                    Example(title, file, node, given, expected, lifted, rivals)
                    for title, given, expected in check_example(node, symbols, checks, scope)
                ]
            except TreenailError as error:
                # An amendment cannot edit the examples below it, so those are no load error.
                if file is composition.files[-1]:
                    faults.found += error.diagnostics
                else:
                    reasons = tuple(fault.message for fault in error.diagnostics)
                    outdated.append(Outdated(file, node, reasons))
    return examples, outdated
