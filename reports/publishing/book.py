"""A standard with all that it uses and amends, as one published book."""

import re
import unicodedata
from collections import Counter

from attrs import evolve, frozen
from markupsafe import Markup

from treenail.engine.diff.affected_checks import Reach
from treenail.engine.diff.changes import replaced
from treenail.engine.library import is_draft
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.proving.examination import Examination
from treenail.engine.standard import Amendment, Clause, RuleFile, Standard, Symbol, terms_of
from treenail.engine.typecheck.composition import clause_order
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import problem, suggest
from treenail.reports.drawings.glossary import glossary_figure
from treenail.reports.publishing import pages
from treenail.reports.publishing.placement import ANNEX, PROVISIONS
from treenail.reports.publishing.provisions import Edition
from treenail.reports.publishing.worked_examples import WorkedExample, worked_examples
from treenail.reports.typesetting import equations


@frozen
class Chapter:
    heading: str
    files: list[RuleFile]
    """Those whose opening words introduce it."""
    entries: list[Clause | Amendment]
    """A deleted clause keeps its place, so that the gap in the numbers is explained."""

    @property
    def clauses(self) -> list[Clause]:
        return [entry for entry in self.entries if isinstance(entry, Clause)]


def render_book(
    standard: Standard,
    system: System | None = None,
    *,
    paper: str = "letter",
    linked: bool = True,
    examination: Examination | None = None,
    alone: bool = False,
) -> str:
    """Render a standard as an HTML book, in its authors' units unless `system` is given.

    `linked` links each symbol to its definition.

    `alone` prints an amendment without the clauses that it leaves as they are.
    """
    root = standard.files[0]
    if alone and not root.tree.extended:
        message = f"{root.label} extends nothing, so it is no amendment."
        raise problem("usage", message, "Print the whole book.")
    edition = Edition(standard, system, linked and not alone)
    own = [one for one in standard.amendments if one.by is root or not alone]
    found = _amending(standard, own) if alone else chapters(standard)
    held = [clause for chapter in found for clause in chapter.clauses]
    annexed = [] if alone else [clause for clause in held if edition.provisions(clause, ANNEX)]
    if not alone:
        found = [kept for chapter in found if (kept := _provided(chapter, edition)).entries]
    examples = [
        one for one in worked_examples(edition, examination) if one.file is root or not alone
    ]
    prints = (lambda _: True) if alone else edition.placement.prints
    examples = [
        one
        for one in examples
        if one.superseded or all(prints(n) for n in _named_in(one) if n in standard.symbols)
    ]
    told = {root, *(file for chapter in found for file in chapter.files)}
    printed = {clause.number for clause in (*annexed, *(c for one in found for c in one.clauses))}
    return pages.render(
        "book.html",
        paper,
        alone=alone,
        chapters=found,
        printed=printed,
        history=own,
        earlier=[f for f in standard.files[::-1] if f.tree.prose and not (f in told or alone)],
        system=system,
        replaced=replaced,
        unit_name=lambda kind, system: equations.unit_name(display_unit(kind.dimension, system)),
        notation=sorted(
            (one for one in _symbols(standard, printed) if prints(one.name)), key=_alphabetical
        ),
        annexed=annexed,
        aliased=[
            t
            for t in standard.tables.values()
            if not alone and t.clause in printed and any(row.aliases for row in t.rows)
        ],
        scope=root.tree.scope if alone else standard.scope,
        terms=sorted(
            (dict(root.tree.terms) if alone else standard.terms).items(),
            key=lambda term: term[0].casefold(),
        ),
        figure=None if alone else glossary_figure(standard),
        checks=[check for check in standard.checks.values() if check.clause in printed],
        examples=[example for example in examples if not example.superseded],
        superseded=[example for example in examples if example.superseded],
        drafts=list(filter(is_draft, standard.files)),
        **_context(edition),
    )


def _provided(chapter: Chapter, edition: Edition) -> Chapter:
    """A chapter without the clauses that serve only the program, or nothing at all."""
    return evolve(
        chapter,
        entries=[
            entry
            for entry in chapter.entries
            if not (isinstance(entry, Clause) and entry.tree.statements)
            or edition.provisions(entry, PROVISIONS)
        ],
    )


def _named_in(example: WorkedExample) -> set[str]:
    return {*example.labels, *(name for run in example.runs for name in run.given)}


def _amending(standard: Standard, amendments: list[Amendment]) -> list[Chapter]:
    entries = [standard.clauses.get(one.number) or one for one in amendments]
    entries.sort(key=lambda entry: clause_order(entry.number))
    return [Chapter("Amended provisions", [], entries)]


def _symbols(standard: Standard, clauses: set[str]) -> list[Symbol]:
    """List the symbols that these clauses define or use."""
    items = (item for number in clauses for item in standard.clauses[number].items)
    used = {slot for item in items for term in terms_of(item) for slot in term.reads}
    return [one for one in standard.symbols.values() if one.clause in clauses or one.slot in used]


def render_clause(standard: Standard, number: str, system: System | None = None) -> Markup:
    """One clause as a fragment of HTML, which `style_sheet` lays out."""
    if number not in standard.clauses:
        fix = suggest(number, standard.clauses, "Check the number.")
        raise problem("unknown-clause", f"{standard.label} has no clause {number}.", fix)
    context = _context(Edition(standard, system))
    template = pages.templates().get_template("clause.html")
    return Markup(template.render(clause=standard.clauses[number], **context))


def style_sheet() -> str:
    """Return the CSS for `render_clause` fragments, with the fonts embedded as `data:` URLs."""
    return pages.render("fragments.css")


def _context(edition: Edition) -> dict[str, object]:
    standard, reach = edition.standard, Reach(edition.standard)

    def limited_by(clause: Clause) -> list[str]:
        limits = (n for n in clause.tree.statements if isinstance(n, s.Proviso))
        first = next(node for node in limits if node.verb == "valid" and not node.target)
        return [standard.checks[check].title for check in reach.checks(first.span)]

    return {"standard": standard, "edition": edition, "limited_by": limited_by}


def chapters(standard: Standard) -> list[Chapter]:
    """Group clauses into chapters by their letter or first numeral, titled by their packs."""
    pattern = r"[A-Z]+|\d+" if any(re.match(r"\d+\.", n) for n in standard.clauses) else "[A-Z]+"
    gone = {a.number: a for a in standard.amendments if a.number not in standard.clauses}
    entries: dict[str, Clause | Amendment] = {**standard.clauses, **gone}
    groups: dict[str, list[Clause | Amendment]] = {}
    for number in sorted(entries, key=clause_order):
        match = re.match(pattern, number)
        groups.setdefault(match[0] if match else "", []).append(entries[number])
    packs = {n: [e.pack for e in group if isinstance(e, Clause)] for n, group in groups.items()}
    homes = _homes(packs)
    newest = {file.tree.name: file for file in standard.files[::-1]}
    originals = {file.tree.name: file for file in standard.files if not file.tree.extended}
    found = []
    for number, group in groups.items():
        at_home = [pack for pack in dict.fromkeys(packs[number]) if homes.get(pack) == number]
        founders = [pack for pack in at_home if pack in originals]
        titles = [newest[pack].tree.title for pack in founders or at_home]
        title = standard.chapter_titles.get(number) or _shared_title(titles)
        heading = ". ".join(filter(None, (number and f"Chapter {number}", title)))
        # What an earlier edition said of itself is history, and the book's own is its foreword.
        current = [originals[p] for p in founders if originals[p] is newest[p]]
        opening = [file for file in current if file is not standard.files[0]]
        found.append(Chapter(heading or "Provisions", opening, group))
    return found


def _shared_title(titles: list[str]) -> str:
    """Merge several titles into one that is short enough for a running head."""
    if len(titles) < 3:
        return "; ".join(titles)
    opening, *others = {title.partition(" ")[0] for title in titles}
    return f"{titles[0]}, and related rules" if others or len(opening) <= len("The") else opening


def _homes(packs: dict[str, list[str]]) -> dict[str, str]:
    """The chapter that holds most of each pack. One that fills several chapters has none."""
    homes: dict[str, str] = {}
    places = Counter((pack, number) for number, found in packs.items() for pack in found)
    for (pack, number), _ in places.most_common():
        if sum(set(found) == {pack} for found in packs.values()) < 2:
            homes.setdefault(pack, number)
    return homes


def _alphabetical(symbol: Symbol) -> tuple[object, ...]:
    """Sort key for symbols, as standards list them: Latin, Greek, then names in words."""
    letter = equations.symbol(symbol.name).striptags()[0]
    greek = "GREEK" in unicodedata.name(letter, "")
    worded = not symbol.kind.numeric
    return worded, greek, letter.casefold(), letter.islower(), symbol.name.casefold()
