"""The screen for reading the rules: each edition as its published book."""

from flask import Blueprint, Response, request

from treenail import api
from treenail.engine.proving.examination import examine
from treenail.grammar.diagnostics import TreenailError
from treenail.reports.publishing import pages
from treenail.reports.publishing.book import render_book, style_sheet
from treenail.workbench.context import download, installed_rules, render, screen, sent, workers
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.security import DOCUMENT_POLICY

views = Blueprint("book", __name__)


@views.get("/rules")
def page() -> str:
    """Serve the screen for reading the rules."""
    label = installed_rules().library.select(request.args.get("edition", api.DEFAULT_PACK))
    return screen("reading.html", "book", packs=installed_rules().packs.values(), label=label)


@views.get("/rules/book/<label>")
def framed(label: str) -> Response:
    """Serve an edition's rule book, for the screen's iframe."""
    headers = {"Content-Security-Policy": DOCUMENT_POLICY}
    try:
        return Response(workers().run(_book, installed_rules(), label, "html"), headers=headers)
    except TreenailError as error:
        return Response(render("refusal.html", faults=error.diagnostics), 422, headers)


@views.post("/rules/book/<any(pdf, html):suffix>")
def download_book(suffix: str) -> Response:
    label = installed_rules().library.select(sent("edition", str))
    return download(workers().run(_book, installed_rules(), label, suffix), label, f".{suffix}")


@views.get("/clauses.css")
def clause_styles() -> Response:
    return Response(style_sheet(), mimetype="text/css")


def _book(installed: InstalledRules, label: str, suffix: str) -> bytes:
    examination = examine(installed.library, label)
    html = render_book(examination.standard, linked=suffix == "html", examination=examination)
    return html.encode() if suffix == "html" else pages.to_pdf(html)
