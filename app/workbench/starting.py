"""The first text of a draft, and clauses to copy into it."""

import datetime
import re

from treenail.engine.library import Library, age
from treenail.engine.standard import Clause, Standard
from treenail.grammar.diagnostics import problem
from treenail.grammar.formatter import formatted
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.reports.drafts import draft


def first_text(library: Library, kind: str, base: str, name: str, issuer: str, clause: str) -> str:
    """`kind` is "amendment", "edition", "pack" or "copy"; `name` is in the author's own words."""
    if kind == "copy":
        return library.source(library.select(base)).text
    standard = None if kind == "pack" else library.standard(base)
    pack, title = "-".join(re.findall("[a-z0-9]+", name.lower())), name
    if standard and kind == "edition":
        pack, title = standard.files[0].tree.name, standard.title
    elif not pack[:1].isalpha():
        raise problem("usage", "The draft needs a name.", "Start it with a letter from A to Z.")
    year, revision = max([(datetime.date.today().year, 0), *map(age, library.editions(pack))])
    clauses = [_clause(standard, clause)] if standard and clause else []
    text = draft(f"{pack}@{year}.{revision + 1}", title, issuer, "", standard, clauses)
    # The notes above the first line list the commands that this screen stands in for.
    return formatted(Source.of(pack, text[text.index("\npack ") + 1 :]))


def replacement(standard: Standard, number: str) -> str:
    """A clause as it stands, headed so that it replaces itself."""
    text = draft("draft@2000.1", "", "", "", standard, [_clause(standard, number)])
    (clause,) = parse(Source.of("draft", text)).clauses
    return text[clause.span.start : text.index("\n", (clause, *clause.statements)[-1].span.end)]


def _clause(standard: Standard, number: str) -> Clause:
    if number not in standard.clauses:
        message = f"{standard.label} has no clause {number}."
        raise problem("unknown-clause", message, "Choose one from the list.")
    return standard.clauses[number]
