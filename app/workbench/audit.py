"""The Audit screen: `verify` for a report that is dropped in."""

from pathlib import PurePosixPath

from attrs import evolve
from flask import Blueprint, Response, request

from treenail.engine.library import is_rule_file
from treenail.grammar.diagnostics import problem
from treenail.reports.audit.findings import Findings
from treenail.reports.audit.verification import audit
from treenail.reports.record.issued import report_from_bytes
from treenail.workbench.context import download, installed_rules, screen, uploads, workers
from treenail.workbench.installed_rules import InstalledRules

views = Blueprint("audit", __name__)


@views.get("/audit")
def page() -> str:
    """Serve the Audit screen."""
    return screen("audit.html", "audit", packs=installed_rules().packs.values())


@views.post("/audit")
def verify() -> str:
    """Audit the uploaded report, and return the findings as HTML."""
    return workers().run(_findings, *_sent(), "").decode()


@views.post("/audit/<any(pdf, html):suffix>")
def download_findings(suffix: str) -> Response:
    held = _sent()
    content = workers().run(_findings, *held, f".{suffix}")
    return download(content, f"{PurePosixPath(held[1]).stem}-audit", f".{suffix}")


def _sent() -> tuple[InstalledRules, str, bytes, str]:
    """One report, and any rule files that the auditor accepts."""
    files = uploads()
    rules = tuple(item for item in files.items() if is_rule_file(PurePosixPath(item[0])))
    reports = [item for item in files.items() if item not in rules]
    if len(reports) != 1:
        message = "Several files were given." if reports else "These are rule files."
        raise problem("usage", message, "Give one report at a time.")
    return evolve(installed_rules(), uploaded=rules), *reports[0], request.form.get("rules", "")


def _findings(
    installed: InstalledRules, name: str, content: bytes, other: str, suffix: str
) -> bytes:
    report, library = report_from_bytes(name, content), installed.library
    found = audit(report, library, "choose its rule file together with the report")
    accepted = [
        f"You accepted the rule file {file} as installed." for file, _ in installed.uploaded
    ]
    found = evolve(found, attention=[*accepted, *found.attention])
    findings = Findings.of(found, name, library, library.select(other) if other else "")
    if suffix:
        return findings.document(suffix, report.record["options"]["paper"])
    return findings.markup("Save the findings for a fresh calculation from its record.").encode()
