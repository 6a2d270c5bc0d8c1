"""Checks the pages of reports in formats 1 and 2, which releases 0.1.0 and 0.2.0 wrote.

Those records do not hold all that their pages show, so each figure is sought where those releases
printed it. This folder is frozen: it imports no template, style, font or wording of today.
"""

import itertools

from treenail.engine.assessment import Assessment
from treenail.reports.audit.early_formats import html_pages, pdf_pages
from treenail.reports.audit.early_formats.expected_rows import missing_rows
from treenail.reports.audit.early_formats.stray_figures import stray_figures
from treenail.reports.audit.page_findings import PageCheck, rewritten
from treenail.reports.record.form import DamagedRecordError
from treenail.reports.record.issued import IssuedReport

FORMATS = (1, 2)


def check_pages(report: IssuedReport, assessment: Assessment) -> PageCheck:
    """Finds each input, load, check and verdict of the record on the pages."""
    record = report.record
    checked = [at for at, joint in enumerate(assessment.joints, 1) if joint.verdict != "error"]
    sections = record["sections"] if record["format"] > 1 else [[at] for at in checked]
    if not all(sections) or sorted(itertools.chain(*sections)) != checked:
        raise DamagedRecordError("sections")
    found = PageCheck(
        not_proved="the drawings, and that the pages say nothing more",
        method=f"Treenail {record['program'][:20]} wrote this report. Each input, load, check, "
        "status, caution and waiver of its record was sought in its place on the pages.",
    )
    covered: list[str] = []
    if report.html is not None:
        text, parts = html_pages.read(report.html, record, found)
    else:
        text, parts = pdf_pages.read(report.document, record, found, covered)
    found.faults += missing_rows(record, assessment, text)
    found.faults += stray_figures(record, assessment, parts)
    if found.faults and report.document and pdf_pages.was_rewritten(report.document):
        # Another program sets the same words in other runs and fonts, which are then not found.
        found.faults, found.additions = [rewritten("The PDF has")], []
    found.faults += covered
    return found
