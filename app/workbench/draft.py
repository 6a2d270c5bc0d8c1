"""The screen for drafting rules. A draft lives in the browser, and is never written anywhere."""

import re
from importlib.resources import files

from flask import Blueprint, Response, abort

from treenail.drafting import clause_named, first_text
from treenail.engine.numbers.units import DIMENSIONS, UNITS
from treenail.engine.typecheck.expressions import CONSTANTS, FUNCTIONS
from treenail.grammar.diagnostics import Place, problem
from treenail.grammar.formatter import formatted
from treenail.grammar.source import MAX_TEXT_BYTES, Source
from treenail.grammar.splitter import PATTERNS
from treenail.reports.starters.rule_file import replacing
from treenail.workbench.context import (
    download,
    installed_rules,
    render,
    screen,
    sent,
    sent_frame,
    uploads,
    workers,
)
from treenail.workbench.draft_review import NAME, PANES, Review

views = Blueprint("draft", __name__, url_prefix="/rules/draft")


@views.get("")
def page() -> str:
    """Serve the rule editor."""
    packs = installed_rules().packs.values()
    return screen("draft.html", "draft", packs=packs, words=_words(), patterns=PATTERNS)


@views.post("/review")
def review() -> dict[str, object]:
    """Lint the draft, and render the pane beside it."""
    return workers().run(Review.answer, _sent_review())


@views.post("/<any(pdf, html):suffix>")
def document(suffix: str) -> Response:
    """Send the draft's book, ballot or impact report as a download."""
    label, content = workers().run(Review.document, _sent_review(), suffix)
    return download(content, label, f".{suffix}")


@views.post("/clauses")
def clauses() -> str:
    """List a standard's clauses as HTML options."""
    standard = installed_rules().library.standard(sent("base", str))
    return render("clause-options.html", clauses=standard.clauses.values())


@views.post("/start")
def start() -> dict[str, str]:
    """Return the opening text of a new draft."""
    library = installed_rules().library
    kind, base, name, issuer = (sent(key, str, "") for key in ("kind", "base", "name", "issuer"))
    return {"text": first_text(library, kind, base, name, issuer, sent("clause", str, ""))}


@views.post("/replacement")
def replacement() -> dict[str, str]:
    standard = installed_rules().library.standard(sent("base", str))
    return {"text": replacing(clause_named(standard, sent("clause", str)))}


@views.post("/open")
def open_file() -> dict[str, str]:
    (name, content), *others = uploads().items()
    if others or len(content) > MAX_TEXT_BYTES:
        fix = f"Choose one .rules file, of at most {MAX_TEXT_BYTES // 10**6} MB."
        raise problem("usage", "This is not one rule file.", fix, Place(name))
    return {"text": Source.decode(name, content).text}


@views.post("/tidy")
def tidy() -> dict[str, str]:
    """Return the draft in the standard layout."""
    return {"text": workers().run(formatted, _sent_source())}


def _sent_source() -> Source:
    content = sent("text", str).encode(errors="replace")
    if len(content) > MAX_TEXT_BYTES:
        abort(400, f"A rule file holds at most {MAX_TEXT_BYTES // 10**6} MB.")
    return Source.of(NAME, content.decode())


def _sent_review() -> Review:
    if (pane := sent("pane", str)) not in PANES:
        abort(400, "There is no such view of a draft.")
    joints = sent_frame() if sent("joints", list, []) else None
    baseline, sweep = sent("baseline", str, ""), sent("sweep", str, "")
    return Review(installed_rules(), _sent_source(), pane, baseline, joints, sweep)


def _words() -> dict[str, list[str]]:
    """List the rule language's words, for the editor's highlighter."""
    grammar = files("treenail.grammar").joinpath("rules.lark").read_text(encoding="utf-8")
    return {
        "openers": list(PATTERNS),
        "keywords": sorted({*re.findall(r'"([a-z]+)"', grammar), *DIMENSIONS}),
        "functions": [*FUNCTIONS, *CONSTANTS],
        "units": [name for name in UNITS if name],
    }
