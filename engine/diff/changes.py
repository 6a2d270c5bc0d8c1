"""What changed between two standards, clause by clause, and which checks each change reaches."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from attrs import frozen

from treenail.engine.diff.affected_checks import Part, Reach
from treenail.engine.diff.edits import Edit, change_of, statement_edits, subject
from treenail.engine.diff.meaning import Quoter, meaning
from treenail.engine.diff.pairing import (
    checked_statements,
    identity,
    paired,
    paired_statements,
)
from treenail.engine.library import files_data
from treenail.engine.numbers.units import System
from treenail.engine.standard import Amendment, Clause, Standard
from treenail.engine.typecheck.composition import clause_order
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError, listed, plain


@frozen
class Change:
    """One difference between two standards, with the checks that it could affect."""

    clause: str
    """Empty for what stands outside the clauses."""
    words: str
    """With symbols in backticks, as in a rule file's prose."""
    checks: tuple[str, ...] = ()
    """Those whose outcome it could move, for some joint."""
    acceptance: bool = False
    """Whether it could change which joint files are refused."""
    editorial: bool = False

    @property
    def text(self) -> str:
        return plain(self.words)


@frozen
class Neighbor:
    """Another standard that still uses the edition which a revision replaces."""

    label: str
    keeps: tuple[str, ...]
    checks: tuple[str, ...] | None
    """Those that the changes would reach if it took them up. None if it would not load."""

    @property
    def words(self) -> str:
        if self.checks is None:
            effect = "it would not load with the new text"
        else:
            effect = f"the new text would reach {listed(self.checks, 'and') or 'no check'}"
        return f"keeps {listed(self.keeps, 'and')}; {effect}"


@frozen(eq=False)
class Comparison:
    """All the differences between an old standard and a new one."""

    old: Standard
    new: Standard
    changes: tuple[Change, ...]
    """In meaning, in clause order."""
    editorial: tuple[Change, ...]
    """In wording, sources and examples."""
    neighbors: tuple[Neighbor, ...] = ()

    @property
    def checks(self) -> list[str]:
        reached = {check for change in self.changes for check in change.checks}
        return [check for check in {**self.new.checks, **self.old.checks} if check in reached]

    def title(self, number: str) -> str:
        clause = self.new.clauses.get(number) or self.old.clauses.get(number)
        return clause.title if clause else ""

    def reach_of(self, change: Change) -> str:
        """The checks that a change affects, in words that can end a sentence."""
        every = len(change.checks) > 1 and {*change.checks} >= {*self.old.checks, *self.new.checks}
        checks = ["every check"] if every else list(change.checks)
        reached = [*checks, "which joints are accepted"] if change.acceptance else checks
        return listed(reached, "and") if reached else "no check"

    def to_dict(self) -> dict[str, Any]:
        def entry(change: Change) -> dict[str, Any]:
            return {
                "clause": change.clause,
                "title": self.title(change.clause),
                "text": change.text,
            }

        return {
            "format": 1,
            "old": files_data(self.old),
            "new": files_data(self.new),
            "checks": self.checks,
            "changes": [
                entry(change) | {"checks": list(change.checks), "acceptance": change.acceptance}
                for change in self.changes
            ],
            "editorial": [entry(change) for change in self.editorial],
            "other_standards": [
                {"rules": one.label, "keeps": one.keeps, "checks": one.checks}
                for one in self.neighbors
            ],
        }


def compare(old: Standard, new: Standard, system: System | None = None) -> Comparison:
    """Compares two standards. With no `system`, numbers keep the units that their authors wrote."""
    found = list(_Comparer(old, new, system).changes())
    return Comparison(
        old,
        new,
        tuple(change for change in found if not change.editorial),
        tuple(change for change in found if change.editorial),
    )


def replaced(amendment: Amendment, standard: Standard, system: System | None = None) -> list[str]:
    """Describes what an amendment changed in its clause, with symbols in backticks."""
    if amendment.earlier is None:
        return []
    later, now = amendment.later, standard.clauses.get(amendment.number)
    if later.includes and not later.placeholders and now and now.amendment is amendment:
        later = now.tree
    quote = Quoter.of(system, standard)
    try:
        edits = [
            edit
            for pair in paired_statements(amendment.earlier.statements, later.statements)
            for edit in statement_edits(*pair, quote)
        ]
    except TreenailError:
        # A clause that has been replaced is never checked, so it may not have a meaning.
        lines = (node.span.on_one_line for node in amendment.earlier.statements)
        return [f"earlier text: {line}" for line in lines]
    return [edit.words for edit in edits if not edit.editorial] or ["no change in meaning"]


def paired_examples(
    old: Standard, new: Standard
) -> list[tuple[s.Example | None, s.Example | None]]:
    """Each worked example of the old standard with its counterpart in the new, or with None."""
    first, second = ([e for f in side.files[::-1] for e in f.tree.examples] for side in (old, new))
    return paired(first, second, lambda e: e, lambda e: e.title, lambda e: (e.given, e.grid))


def _homes(standard: Standard) -> dict[Hashable, tuple[str, s.Statement]]:
    return {
        key: (clause.number, node)
        for clause in standard.clauses.values()
        for node in clause.tree.statements
        if (key := identity(node))
    }


class _Comparer:
    def __init__(self, old: Standard, new: Standard, system: System | None) -> None:
        self.old, self.new = old, new
        self.quote = Quoter.of(system, old, new)
        self.reaches = Reach(old), Reach(new)
        self.homes = _homes(old), _homes(new)
        self.every_check = tuple({**new.checks, **old.checks})

    def changes(self) -> Iterator[Change]:
        for number in sorted({*self.old.clauses, *self.new.clauses}, key=clause_order):
            yield from self._clause(number)
        yield from self._front_matter()
        yield from self._examples()

    def _clause(self, number: str) -> Iterator[Change]:
        old, new = self.old.clauses.get(number), self.new.clauses.get(number)
        before, after = (clause.tree.statements if clause else () for clause in (old, new))
        pairs = paired_statements(before, after)
        changes = [change for pair in pairs for change in self._statement(number, *pair)]
        if old and new:
            yield from self._heading(old, new)
            yield from self._standing(old, new)
            places = {id(node): at for at, node in enumerate(before)}
            kept = [places[id(a)] for a, b in pairs if a and b]
            if kept != sorted(kept):
                changes.append(Change(number, "statements reordered", editorial=True))
        else:
            changes = [change for change in changes if not change.editorial]
            yield self._reaching(
                number, Edit(f"clause {'deleted' if old else 'added'}"), before + after
            )
        yield from changes

    def _statement(
        self, number: str, old: s.Statement | None, new: s.Statement | None
    ) -> Iterator[Change]:
        if old and not new and identity(old) in self.homes[1]:
            words = f"{subject(old, self.quote)} moved to clause {self.homes[1][identity(old)][0]}"
            yield self._reaching(number, Edit(words), [old])
            return
        if new and not old and identity(new) in self.homes[0]:
            # It now comes under other limits and conditions of applicability.
            origin, old = self.homes[0][identity(new)]
            words = f"{subject(new, self.quote)} moved here from clause {origin}"
            yield self._reaching(number, Edit(words), [old, new])
        for edit in statement_edits(old, new, self.quote):
            yield self._reaching(number, edit, [node for node in (old, new) if node])

    def _reaching(self, number: str, edit: Edit, nodes: Iterable[s.Statement]) -> Change:
        if edit.editorial:
            return Change(number, edit.words, editorial=True)
        parts: list[Part] = []
        for node in nodes:
            parts.append((node.span, edit.column) if edit.column else node.span)
            if isinstance(node, s.Proviso) and node.verb == "refuse" and node.target:
                homes = (homes.get(("symbol", node.target.text)) for homes in self.homes)
                parts += [home[1].span for home in homes if home]
        checks = {check for r in self.reaches for part in parts for check in r.checks(part)}
        tested = any(r.bears_on_acceptance(part) for r in self.reaches for part in parts)
        named = tuple(check for check in self.every_check if check in checks)
        return Change(number, edit.words, named, edit.acceptance or tested)

    def _heading(self, old: Clause, new: Clause) -> Iterator[Change]:
        for aspect, was, now in (
            ("title", old.title, new.title),
            ("source", old.tree.basis, new.tree.basis),
        ):
            if was != now:
                words = f"{aspect}: {change_of(was, now, self.quote)}"
                yield Change(new.number, words, editorial=True)

    def _standing(self, old: Clause, new: Clause) -> Iterator[Change]:
        """What changes about a clause through no edit of its own statements."""
        nodes = old.tree.statements + new.tree.statements
        if old.general != new.general and (old.limits or new.limits):
            words = (
                "no other clause uses it now, so its limits of validity concern every check"
                if new.general
                else "its limits of validity no longer concern every check, only those that use it"
            )
            yield Change(new.number, words, self.every_check)
        if old.pack != new.pack and any(g.verb == "apply" for g in old.gates + new.gates):
            words = f"now applies with the pack {new.pack}, and not with {old.pack}"
            yield self._reaching(new.number, Edit(words), nodes)
        # The first condition that fails decides which limits an excused check must still meet.
        first, second = _gates(self.old, old), _gates(self.new, new)
        if [g for g in first if g in second] != [g for g in second if g in first]:
            words = "its conditions of applicability are tested in another order"
            yield self._reaching(new.number, Edit(words), nodes)

    def _front_matter(self) -> Iterator[Change]:
        old, new = self.old, self.new
        if old.philosophy != new.philosophy:
            words = f"design basis: {change_of(old.philosophy, new.philosophy, self.quote)}"
            yield Change("", words, self.every_check)
        single: list[tuple[str, str | None, str | None]] = [
            ("title", old.title, new.title),
            ("issuer", old.files[0].tree.issuer, new.files[0].tree.issuer),
            ("drawing", old.drawing, new.drawing),
            ("units of reports", old.system.upper(), new.system.upper()),
        ]
        single += [
            (f"source {label}", old.references.get(label), new.references.get(label))
            for label in {**old.references, **new.references}
        ]
        single += [
            (f"title of chapter {mark}", old.chapter_titles.get(mark), new.chapter_titles.get(mark))
            for mark in {**old.chapter_titles, **new.chapter_titles}
        ]
        single += [
            (f"term {term}", old.terms.get(term), new.terms.get(term))
            for term in {**old.terms, **new.terms}
        ]
        single.append(("scope", " ".join(old.scope), " ".join(new.scope)))
        found = [_reworded(*entry) for entry in single]
        for noun, texts in (("notice", lambda side: side.notices), ("foreword", _forewords)):
            pairs = paired(texts(old), texts(new), str, lambda _: True)
            found += [_reworded(noun, *pair) for pair in pairs]
        yield from (Change("", words, editorial=True) for words in found if words)

    def _examples(self) -> Iterator[Change]:
        for old, new in paired_examples(self.old, self.new):
            if old != new and (example := new or old):
                verb = "changed" if old and new else "removed" if old else "added"
                yield Change("", f"example “{example.title}” {verb}", editorial=True)


def _gates(standard: Standard, clause: Clause) -> list[Hashable]:
    return [
        meaning(node)
        for gate in clause.gates
        for node, item in checked_statements(standard.clauses[gate.clause])
        if item is gate
    ]


def _forewords(standard: Standard) -> Sequence[str]:
    return [prose.text for file in standard.files[::-1] for prose in file.tree.prose]


def _reworded(noun: str, old: str | None, new: str | None) -> str:
    if old and new:
        return f"{noun}: was “{old}”; now “{new}”" if old != new else ""
    return f"{noun} {'removed' if old else 'added'}: “{old or new}”" if old or new else ""
