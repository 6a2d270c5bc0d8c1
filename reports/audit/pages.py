"""Checks a report's pages against its record, and the record's pages against a fresh calculation.

The first check knows no layout, so it holds for a report of any version. The second
is open only to the version that wrote the report, and makes the proof exact.
"""

import difflib
import itertools
from collections.abc import Iterator, Sequence

from treenail.engine.assessment import Assessment
from treenail.engine.version import VERSION
from treenail.reports.audit import early_formats
from treenail.reports.audit.page_findings import PageCheck, edits
from treenail.reports.audit.pdf_pages import check_sheets
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import Options, Pages
from treenail.reports.record.contents import FORMAT, Record
from treenail.reports.record.form import RELEASES
from treenail.reports.record.issued import IssuedReport
from treenail.reports.record.pages import lines_of, markup_digest
from treenail.reports.typesetting.paging import typesetter


def check_pages(report: IssuedReport, assessment: Assessment) -> PageCheck:
    """Makes the strongest check of the pages that this version can."""
    record = report.record
    program, form = record["program"], record["format"]
    if form in early_formats.FORMATS:
        found = early_formats.check_pages(report, assessment)
    else:
        found = _as_recorded(report)
        if program == VERSION:
            _compare_with_fresh(record, assessment, found)
        else:
            _weaken(found, f"Treenail {program[:20]} wrote them, and this is {VERSION}.")
    if (RELEASES | {VERSION: FORMAT}).get(program) != form:
        found.faults.insert(
            0,
            f'No release up to {VERSION} wrote a record of format {form} as "Treenail '
            f'{program[:20]}". If that is a later release, upgrade.',
        )
    root = report.document.root_object if report.document else {}
    if "/Collection" in root or ("/AcroForm" in root and "/XFA" in root["/AcroForm"]):
        found.faults.append(
            "The file is a portfolio or a dynamic form, so a viewer may show other pages."
        )
    found.additions.sort(key=lambda addition: addition.sheet)
    return found


def _as_recorded(report: IssuedReport) -> PageCheck:
    recorded = report.record["pages"]
    if (report.html is None) != ("sheets" in recorded):
        return PageCheck(["The record is that of a report in another form."])
    if report.html is None:
        return check_sheets(report.document, recorded)
    if markup_digest(report.html) == recorded["markup"]:
        return PageCheck()
    changes = list(_edited_lines(lines_of(report.html), recorded["lines"]))
    return PageCheck(changes or ["The text is as issued, but the markup or a drawing was changed."])


def _compare_with_fresh(record: Record, assessment: Assessment, found: PageCheck) -> None:
    recorded, options = record["pages"], record["options"]
    is_html = "lines" in recorded
    chosen = Options(options["units"], options["paper"], options["summary"], options["full"])
    fresh = Pages(assessment, chosen, linked=is_html)
    if markup_digest(document := fresh.document()) != recorded["markup"]:
        found.faults.append("The pages are not what this version prints for the record's inputs.")
        found.faults += _edited_lines(recorded["lines"], lines_of(document)) if is_html else ()
    elif is_html or found.faults:
        return
    elif typesetter() is None:
        _weaken(found, "No PDF can be laid out here.")
    elif recorded != pdf.recorded_pages(
        fresh, pdf.lay_out(fresh, spelling=options.get("spelt_out", ""))
    ):
        why = "They differ from those laid out here, as under another typesetter or fonts."
        _weaken(found, why)


def _weaken(found: PageCheck, why: str) -> None:
    found.not_proved = "that the pages and their record were not altered together"
    found.method = (
        f"The pages were compared with the record's account of them, and with no fresh one. {why}"
    )


def _edited_lines(shown: Sequence[str], expected: Sequence[str]) -> Iterator[str]:
    changes = difflib.SequenceMatcher(None, shown, expected).get_grouped_opcodes(1)
    for group in itertools.islice(changes, 30):
        (_, start, _, first, _), (_, _, end, _, last) = group[0], group[-1]
        yield from edits("In the text", " ".join(shown[start:end]), " ".join(expected[first:last]))
