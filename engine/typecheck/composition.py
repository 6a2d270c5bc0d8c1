"""Gathers a pack's files and applies their amendments, giving one list of clauses."""

import contextlib
import re
from collections.abc import Callable, Mapping

from attrs import evolve, frozen

from treenail.engine.standard import Amendment, RuleFile
from treenail.engine.typecheck.amended_rows import home_of_table, with_rows
from treenail.engine.typecheck.inclusion import written_out
from treenail.grammar import syntax
from treenail.grammar.diagnostics import Diagnostic, TreenailError, advice, closest, listed, suggest

MAX_IMPORT_DEPTH = 40


@frozen
class Placed:
    """A clause as it stands in the composed standard."""

    tree: syntax.Clause
    file: RuleFile
    pack: str
    """The pack that it belongs to, which stays the same when another pack replaces it."""
    amendment: Amendment | None = None


@frozen
class Composition:
    """The files and clauses of a standard, with amendments applied but not yet checked."""

    files: tuple[RuleFile, ...]
    """Each after the files that it builds on."""
    below: Mapping[RuleFile, frozenset[RuleFile]]
    clauses: tuple[Placed, ...]
    amendments: tuple[Amendment, ...]


def compose(root: RuleFile, find: Callable[[syntax.Link], RuleFile]) -> Composition:
    """Gathers a rule file and all that it builds on, and applies their amendments."""
    below = _gather(root, find)
    faults = _mixed_editions(below)
    clauses: dict[str, Placed] = {}
    changed_by: dict[str, RuleFile] = {}
    amendments = []
    for file in below:
        before = {number: placed.tree for number, placed in clauses.items()}
        for clause in (one for one in file.tree.clauses if one.verb != "amend"):
            earlier = clauses.get(clause.number)
            last = changed_by.get(clause.number)
            if fault := _clash(clause, file, below[file], last, clauses):
                faults.append(fault)
                continue
            changed_by[clause.number] = file
            amendment = None
            # A new clause alters the extended pack whether or not its author wrote "add".
            if verb := clause.verb or ("add" if file.tree.extended else ""):
                tree, source = (earlier.tree, last) if earlier else (None, None)
                if tree and not tree.placeholders:
                    with contextlib.suppress(TreenailError):  # Its successor may mend it.
                        tree = written_out(tree, before)
                title = clause.title or (tree.title if tree else "")
                amendment = Amendment(verb, clause.number, title, file, tree, source, clause)
                amendments.append(amendment)
            if clause.verb == "delete":
                del clauses[clause.number]
            else:
                pack = earlier.pack if earlier else file.tree.name
                clauses[clause.number] = Placed(clause, file, pack, amendment)
        for rows in (one for one in file.tree.clauses if one.verb == "amend"):
            try:
                number = home_of_table(rows, [placed.tree for placed in clauses.values()])
                placed, last = clauses[number], changed_by[number]
                asked = evolve(rows, number=number)
                if last is not file and (fault := _clash(asked, file, below[file], last, clauses)):
                    raise TreenailError(fault)
                tree = with_rows(placed.tree, rows)
            except TreenailError as error:
                faults += error.diagnostics
                continue
            amendment = placed.amendment
            if last is not file:
                was = placed.tree if tree.placeholders else written_out(placed.tree, before)
                amendment = Amendment("amend", number, tree.title, file, was, last, tree)
                amendments.append(amendment)
            elif amendment:
                at = amendments.index(amendment)
                amendment = amendments[at] = evolve(amendment, later=tree)
            changed_by[number] = file
            clauses[number] = evolve(placed, tree=tree, amendment=amendment)
    if faults:
        raise TreenailError(*faults)
    written = {number: placed.tree for number, placed in clauses.items()}
    ordered = tuple(
        evolve(clauses[number], tree=written_out(written[number], written))
        for number in sorted(clauses, key=clause_order)
    )
    return Composition(tuple(below), below, ordered, tuple(amendments))


def clause_order(number: str) -> tuple[object, ...]:
    """A sort key for clause numbers, with lettered chapters first: A2, A10, B1, 1, 1.2, 1.2a."""
    chapter = re.sub(r"[^A-Z]", "", number)
    numerals = tuple(int(part) for part in re.findall(r"\d+", number))
    return not chapter, len(chapter), chapter, numerals, number


def trace_to_amendments(faults: list[Diagnostic], composition: Composition) -> list[Diagnostic]:
    """Moves the errors about an undefined name to the amendment that dropped the name."""
    sought = [fault for fault in faults if fault.topic == "undefined"]
    for change in (one for one in composition.amendments if one.verb != "amend"):
        statements = change.earlier.statements if change.earlier else ()
        named = syntax.Input | syntax.Definition | syntax.Formula | syntax.Table
        lost = {
            name: found
            for name in (node.name.text for node in statements if isinstance(node, named))
            if (found := [fault for fault in sought if fault.arguments["name"] == name])
        }
        if not lost:
            continue
        traced = [fault for found in lost.values() for fault in found]
        users = dict.fromkeys(fault.subject.partition(' "')[0] for fault in traced)
        fault = change.later.span.diagnostic(
            "lost-name",
            f"Clause {change.number} defined {listed(list(lost), 'and')}, "
            f"still needed in {listed(list(users), 'and')}.",
            "A replacement takes the place of the whole clause. Copy in all that stays the same, "
            "and keep the names of its symbols."
            if change.verb == "replace"
            else "Replace this clause instead, or amend those that need it too.",
        )
        faults = [*(other for other in faults if other not in traced), fault]
    return faults


def _clause_meant(clause: syntax.Clause, clauses: Mapping[str, Placed]) -> str:
    """By its title, or by the place in a source that was mistaken for its number."""
    by_title = {placed.tree.title: placed.tree for placed in clauses.values()}
    citing = [
        tree
        for tree in by_title.values()
        if tree.basis and clause.number in (cited.locator for cited in tree.basis.citations)
    ]
    title = closest(clause.title, by_title, 0.6) if clause.title else None
    if meant := (by_title[title] if title else next(iter(citing), None)):
        return f'Did you mean clause {meant.number} "{meant.title}"?'
    fix = '"treenail rules book" prints the numbers. A new clause starts with "add clause".'
    return suggest(clause.number, clauses, advice("clause-numbers", fix))


def _gather(
    root: RuleFile, find: Callable[[syntax.Link], RuleFile]
) -> dict[RuleFile, frozenset[RuleFile]]:
    below: dict[RuleFile, frozenset[RuleFile]] = {}

    def visit(file: RuleFile, path: tuple[RuleFile, ...], pins: dict[str, syntax.Link]) -> None:
        pins = {link.pack: link for link in file.tree.links if link.verb == "replace use"} | pins
        found: set[RuleFile] = set()
        for link in file.tree.links:
            target = find(link if link.verb == "extends" else pins.get(link.pack, link))
            if target is file:
                raise link.span.error(
                    "circular-packs",
                    f"This file calls itself {file.label}, which is the edition it builds on.",
                    "On the first line, give it a later edition or a name of its own.",
                )
            if target in (*path, file) or len((*path, file)) >= MAX_IMPORT_DEPTH:
                chain = " builds on ".join(step.label for step in (*path[-5:], file, target))
                raise link.span.error(
                    "circular-packs",
                    f"These packs go round in a circle, or over {MAX_IMPORT_DEPTH} deep: {chain}.",
                    "Move what they share into a pack of its own.",
                )
            if target not in below:
                visit(target, (*path, file), pins)
            found |= {target, *below[target]}
        below[file] = frozenset(found)

    visit(root, (), {})
    return below


def _mixed_editions(below: Mapping[RuleFile, frozenset[RuleFile]]) -> list[Diagnostic]:
    latest: dict[str, RuleFile] = {}
    faults = []
    for file in below:
        other = latest.get(file.tree.name)
        if other and other not in below[file]:
            # The first file that reaches both is the one whose author must choose.
            user = next((f for f, under in below.items() if {file, other} <= {f, *under}), file)
            faults.append(
                user.tree.span.diagnostic(
                    "two-editions",
                    f"This pack draws on both {other.label} and {file.label}, "
                    "and neither extends the other.",
                    f"To settle on one, write: replace use {file.tree.name} "
                    f"edition {file.tree.edition}",
                )
            )
        latest[file.tree.name] = file
    return faults


def _clash(
    clause: syntax.Clause,
    file: RuleFile,
    below: frozenset[RuleFile],
    last: RuleFile | None,
    clauses: Mapping[str, Placed],
) -> Diagnostic | None:
    number, fault = clause.number, clause.span.diagnostic
    what = "table" if clause.verb == "amend" else "clause"
    if clause.verb and not file.tree.extended:
        return fault(
            "nothing-extended",
            f'"{clause.verb} {what}" amends another pack, but this file extends none.',
            'Write "extends" in place of "use" for the pack that is amended.'
            if file.tree.links
            else "Under the first line, add: extends PACK edition YEAR.REVISION",
        )
    if clause.verb and last is file:
        return fault(
            "amended-twice",
            f"This file has written or amended clause {number} already.",
            f'Keep one. To reword a clause of the pack you extend, "replace clause {number}" '
            "is enough.",
        )
    if clause.verb and last and last not in below:
        return fault(
            "conflict",
            f"Clause {number} is also written or amended in {last.label}.",
            "Merge the two into one amendment, or let one pack extend the other.",
        )
    if clause.verb in ("replace", "delete", "amend"):
        if number in clauses:
            return None
        return fault(
            "unknown-clause",
            f"There is no clause {number} to {clause.verb}.",
            _clause_meant(clause, clauses),
        )
    if number in clauses:
        return fault(
            "clause-twice",
            f"There is a clause {number} already, in {clauses[number].file.label}.",
            f'Choose another number or, in an amendment, write "replace clause {number}".',
        )
    return None
