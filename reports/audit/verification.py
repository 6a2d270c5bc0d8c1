"""Re-checks an issued report, answering three questions apart."""

import difflib
import itertools
import math
from collections.abc import Iterator

from attrs import frozen

from treenail.engine.advisories import Advisory
from treenail.engine.assessment import Assessment
from treenail.engine.claims import compare_claims
from treenail.engine.library import Library
from treenail.engine.numbers.figures import ratio
from treenail.engine.numbers.values import equal
from treenail.engine.standard import RuleFile
from treenail.reports import attention
from treenail.reports.audit.format_1 import unsupported_figures
from treenail.reports.audit.rule_differences import rule_faults
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import render_pages
from treenail.reports.record import contents
from treenail.reports.record.form import DamagedRecordError
from treenail.reports.record.issued import IssuedReport, html_pages, page_texts, unusable
from treenail.reports.typesetting.paging import typesetter

NOT_A_SIGNATURE = (
    "This shows that the report is consistent with itself and with the rules. It is not a "
    "signature: it does not show who made the report, or that its inputs describe the building."
)
HIGH_UTILIZATION = 0.95
_MOST_FINDINGS = 30


@frozen
class Audit:
    assessment: Assessment
    results: list[str]
    """Each list holds what is wrong; an empty one is a yes."""
    pages: list[str]
    rules: list[str]
    attention: list[str]
    outdated: list[str]
    """Each pass that was right for the release that gave it, and would not be given now."""
    advisories: list[Advisory]
    """Those known today, whatever the report says."""

    @property
    def verified(self) -> bool:
        return not (self.results or self.pages or self.rules)


def audit(report: IssuedReport, installed: Library) -> Audit:
    try:
        assessment = contents.recompute(report.record)
    except DamagedRecordError as error:
        raise unusable(report.name, f'The record is damaged, under "{error}".') from None
    files = {f.label: f for standard in assessment.standards for f in standard.files}
    advised = (one for r in assessment.results for one in installed.advisories(r.joint.standard))
    advisories = list(dict.fromkeys(advised))
    noted = [*(str(attention.advisory(one)) for one in advisories), *_attention(assessment)]
    results = list(_result_faults(report.record, assessment, files))
    pages = list(itertools.islice(_page_faults(report, assessment, noted), _MOST_FINDINGS))
    rules = [fault for file in files.values() for fault in rule_faults(file, installed, assessment)]
    return Audit(
        assessment,
        results[:_MOST_FINDINGS],
        pages,
        rules,
        noted,
        list(_outdated(report.record, assessment)),
        advisories,
    )


def _outdated(record: contents.Record, assessment: Assessment) -> Iterator[str]:
    for result in assessment.results:
        if contents.verdict_in(record["format"], result) != result.verdict:
            yield (
                f"{result.id} would not pass now: it needs review, because no strength check "
                "ran under any of its loads."
            )


def _result_faults(
    record: contents.Record, assessment: Assessment, files: dict[str, RuleFile]
) -> Iterator[str]:
    for rule in record["rules"]:
        if rule["name"] in files and files[rule["name"]].digest != rule["sha256"]:
            yield f"The text of {rule['name']} does not match its recorded digest."
    recorded, computed = record["results"], contents.results(assessment, record["format"])
    # A later version may compute more, but no record can leave out a verdict.
    for path in {**recorded, **{p: None for p in computed if p.endswith("), verdict")}}:
        theirs, ours = recorded.get(path), computed.get(path)
        if isinstance(theirs, float) and isinstance(ours, float) and math.isfinite(theirs):
            theirs = ours if equal(theirs, ours) else theirs
        if theirs != ours:
            yield f"{path}: recorded as {theirs}, but computes as {ours}."


def _page_faults(report: IssuedReport, assessment: Assessment, notes: list[str]) -> Iterator[str]:
    """Against the recorded text, which locates an edit; then against the recomputed results."""
    record, options = report.record, report.record["options"]
    settings = {"paper": options["paper"], "summary": options["summary"]}
    if report.overlays:
        notes.append("The PDF has stamps or comments added. Look at what they say or cover.")
    if edits := list(_differences(report, record["pages"])):
        yield from edits
        return
    same_layout = record["layout"] == contents.layout_digest()
    if same_layout and report.html is not None:
        fresh = render_pages(assessment, options["units"], **settings)
        if fresh != report.html:
            yield from list(_differences(report, html_pages(fresh))) or [
                "The text is as issued, but the markup or styles were changed."
            ]
    elif same_layout and options.get("typesetter", "") == typesetter():
        again = pdf.lay_out(assessment, options["units"], **settings)
        yield from _differences(report, page_texts(again))
    else:
        notes.append(
            "These pages cannot be laid out again here exactly as issued. They match the text in "
            "the record. Each verdict, with its allowable load and utilization, was checked in "
            "place; any other figure only for being among the results."
        )
        yield from unsupported_figures(report, assessment)


def _differences(report: IssuedReport, expected: list[str]) -> Iterator[str]:
    pairs = itertools.zip_longest(report.pages, expected, fillvalue="")
    for number, (shown, wanted) in enumerate(pairs, start=1):
        if shown.replace(" ", "") == wanted.replace(" ", ""):
            continue
        a, b = shown.split(), wanted.split()
        where = f"Sheet {number}" if report.html is None else f'Under "{" ".join((b or a)[:12])}"'
        for tag, i, j, k, m in difflib.SequenceMatcher(None, a, b).get_opcodes():
            if tag != "equal":
                before, found, right = (
                    " ".join(w)[-120:] for w in (a[max(0, i - 7) : i], a[i:j], b[k:m])
                )
                yield f'{where}, after "{before}": shows "{found}" in place of "{right}".'


def _attention(assessment: Assessment) -> Iterator[str]:
    yield from assessment.remarks
    for result in assessment.results:
        joint = result.joint
        recorded = list(map(attention.advisory, joint.advisories))
        found = [str(note) for note in attention.notes(result) if note not in recorded]
        for outcome in result.outcomes:
            if (utilization := outcome.utilization or 0) > HIGH_UTILIZATION:
                found.append(f"{outcome.check.id} is at {ratio(utilization)} under {outcome.load}.")
        found += [
            f"claimed {c.claim.name} {c.finding}." for c in compare_claims(result) if not c.agrees
        ]
        yield from (f"{joint.id}: {text}" for text in found)
