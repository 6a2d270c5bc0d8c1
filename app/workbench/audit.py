"""The Audit screen: `verify` for a report that is dropped in."""

from flask import Blueprint

from treenail.grammar.diagnostics import problem
from treenail.reports.audit.findings import Findings
from treenail.reports.audit.verification import audit
from treenail.reports.calculation.environment import in_units
from treenail.reports.record.issued import report_from_bytes
from treenail.workbench.context import render, shelf, uploads, workers
from treenail.workbench.shelf import Shelf

views = Blueprint("audit", __name__)


@views.get("/audit")
def page() -> str:
    return render("audit.html", screen="audit")


@views.post("/audit")
def verify() -> str:
    (name, content), *others = uploads().items()
    if others:
        raise problem("usage", "Several files were given.", "Give one report at a time.")
    return workers().run(_findings, shelf(), name, content)


def _findings(shelf: Shelf, name: str, content: bytes) -> str:
    report = report_from_bytes(name, content)
    found = audit(report, shelf.library)
    return render(
        "findings.html",
        name=name,
        findings=Findings.of(found),
        assessment=found.assessment,
        **in_units("si" if report.record["options"]["units"] == "si" else "us"),
    )
