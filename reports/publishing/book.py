"""A standard with all that it uses and amends, as one published book."""

import itertools
import re
import unicodedata
from collections import Counter

from attrs import frozen
from markupsafe import Markup

from treenail.engine.authoring.changes import replaced
from treenail.engine.authoring.reach import Reach
from treenail.engine.checking.composition import clause_order
from treenail.engine.standard import Amendment, Clause, RuleFile, Standard, Symbol
from treenail.engine.units import System
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import problem, suggest
from treenail.reports import equations
from treenail.reports.publishing import pages
from treenail.reports.publishing.provisions import Edition
from treenail.reports.publishing.worked import worked_examples


@frozen
class Chapter:
    number: str
    """Empty for clauses that are simply counted."""
    title: str
    files: list[RuleFile]
    """Those whose opening words introduce it."""
    clauses: list[Clause]
    deleted: list[Amendment]

    @property
    def entries(self) -> list[Clause | Amendment]:
        """A deleted clause keeps its place, so that the gap in the numbers is explained."""
        entries: list[Clause | Amendment] = [*self.clauses, *self.deleted]
        return sorted(entries, key=lambda entry: clause_order(entry.number))


def render_book(
    standard: Standard, system: System | None = None, *, paper: str = "letter", linked: bool = True
) -> str:
    """With no `system`, numbers keep their authors' units. `linked` links each symbol."""
    edition = Edition(standard, system, linked)
    found = chapters(standard)
    introduced = {file for chapter in found for file in chapter.files}
    return pages.render(
        "book.html",
        paper,
        chapters=found,
        foreword=[f for f in standard.files[::-1] if f.tree.prose and f not in introduced],
        system=system,
        replaced=replaced,
        unit_name=equations.unit_name,
        notation=sorted(standard.symbols.values(), key=_alphabetical),
        examples=worked_examples(edition),
        **_context(edition),
    )


def render_clause(standard: Standard, number: str, system: System | None = None) -> Markup:
    """One clause as a fragment of HTML, which `style_sheet` lays out."""
    if number not in standard.clauses:
        fix = suggest(number, standard.clauses, "Check the number.")
        raise problem("unknown-clause", f"{standard.label} has no clause {number}.", fix)
    context = _context(Edition(standard, system))
    template = pages.templates().get_template("clause.html")
    return Markup(template.render(clause=standard.clauses[number], **context))


def style_sheet() -> str:
    """For fragments within a page of another design. It embeds the fonts as `data:` URLs."""
    return pages.render("fragments.css")


def _context(edition: Edition) -> dict[str, object]:
    standard, reach = edition.standard, Reach(edition.standard)

    def limited_by(clause: Clause) -> list[str]:
        limits = (n for n in clause.tree.statements if isinstance(n, s.Proviso))
        return reach.checks(next(node for node in limits if node.verb == "valid").span)

    return {
        "standard": standard,
        "edition": edition,
        "limited_by": limited_by,
    }


def chapters(standard: Standard) -> list[Chapter]:
    """Clauses that share a letter or a first numeral, titled by the packs at home there."""
    dotted = any(re.match(r"\d+\.", number) for number in standard.clauses)

    def chapter_of(entry: Clause | Amendment) -> str:
        match = re.match(r"[A-Z]+|\d+" if dotted else r"[A-Z]+", entry.number)
        return match[0] if match else ""

    clauses = list(standard.clauses.values())
    homes: dict[str, str] = {}
    for (pack, number), _ in Counter((c.pack, chapter_of(c)) for c in clauses).most_common():
        homes.setdefault(pack, number)
    newest = {file.tree.name: file for file in standard.files[::-1]}
    originals = {file.tree.name: file for file in standard.files if not _amends(file)}
    gone = {a.number: a for a in standard.amendments if a.number not in standard.clauses}
    entries: list[Clause | Amendment] = [*clauses, *gone.values()]
    found = []
    in_order = sorted(entries, key=lambda entry: clause_order(entry.number))
    for number, group in itertools.groupby(in_order, chapter_of):
        members = list(group)
        standing = [entry for entry in members if isinstance(entry, Clause)]
        packs = list(dict.fromkeys(clause.pack for clause in standing))
        at_home = [pack for pack in packs if homes[pack] == number and pack in originals]
        title = "; ".join(newest[pack].tree.title for pack in at_home or packs) or "Deleted"
        deleted = [entry for entry in members if isinstance(entry, Amendment)]
        found.append(Chapter(number, title, [originals[p] for p in at_home], standing, deleted))
    return found


def _amends(file: RuleFile) -> bool:
    return any(link.verb == "extends" for link in file.tree.links)


def _alphabetical(symbol: Symbol) -> tuple[object, ...]:
    """As standards list them: Latin, then Greek, and then what is named in words."""
    letter = equations.symbol(symbol.name).striptags()[0]
    greek = "GREEK" in unicodedata.name(letter, "")
    worded = not symbol.kind.numeric
    return worded, greek, letter.casefold(), letter.islower(), symbol.name.casefold()
