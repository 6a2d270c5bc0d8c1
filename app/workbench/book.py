"""The screen for reading the rules: each edition as its published book."""

from flask import Blueprint, Response, request

from treenail import api
from treenail.engine.proving.examination import examine
from treenail.grammar.diagnostics import TreenailError
from treenail.reports.publishing import pages
from treenail.reports.publishing.book import render_book, style_sheet
from treenail.workbench.context import download, render, screen, sent, shelf, workers
from treenail.workbench.guards import DOCUMENT_POLICY
from treenail.workbench.shelf import Shelf

views = Blueprint("book", __name__)


@views.get("/rules")
def page() -> str:
    label = shelf().library.select(request.args.get("edition", api.DEFAULT_PACK))
    return screen("reading.html", "book", packs=shelf().packs.values(), label=label)


@views.get("/rules/book/<label>")
def framed(label: str) -> Response:
    headers = {"Content-Security-Policy": DOCUMENT_POLICY}
    try:
        return Response(workers().run(_book, shelf(), label, "html"), headers=headers)
    except TreenailError as error:
        return Response(render("refusal.html", faults=error.diagnostics), 422, headers)


@views.post("/rules/book/<any(pdf, html):suffix>")
def download_book(suffix: str) -> Response:
    label = shelf().library.select(sent("edition", str))
    return download(workers().run(_book, shelf(), label, suffix), label, f".{suffix}")


@views.get("/clauses.css")
def clause_styles() -> Response:
    return Response(style_sheet(), mimetype="text/css")


def _book(shelf: Shelf, label: str, suffix: str) -> bytes:
    examination = examine(shelf.library, label)
    html = render_book(examination.standard, linked=suffix == "html", examination=examination)
    return html.encode() if suffix == "html" else pages.to_pdf(html)
