"""Audits an issued report: its results, its pages and its rules."""

import math
from collections.abc import Iterator

from attrs import evolve, frozen

from treenail.engine.advisories import Advisory
from treenail.engine.assessment import Assessment, JointResult, assess
from treenail.engine.claims import compare_claims
from treenail.engine.combinations import is_load_standard
from treenail.engine.library import Library
from treenail.engine.numbers.figures import ratio
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import equal
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.reports import attention, frame
from treenail.reports.audit.pages import check_pages
from treenail.reports.audit.rule_differences import rule_faults
from treenail.reports.audit.time_limit import time_limit
from treenail.reports.pdf_reader.marks import TooComplexError
from treenail.reports.pdf_reader.sheets import Addition
from treenail.reports.record import contents
from treenail.reports.record.form import DamagedRecordError
from treenail.reports.record.issued import IssuedReport, damaged, unusable

NOT_A_SIGNATURE = (
    "This shows that the report is consistent with itself and with the rules. It is not a "
    "signature: it does not show who made the report, or that its inputs describe the building."
)
HIGH_UTILIZATION = 0.95
MAX_RECORD_SECONDS = 60
MAX_PAGES_SECONDS = 900
_MOST_FINDINGS = 30


@frozen
class Audit:
    """What re-checking an issued report found."""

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
    not_proved: str
    """What the check of the pages left open. Empty where it was exact."""
    method: str
    """How the pages were checked."""
    additions: list[Addition]
    units: System

    @property
    def checked(self) -> str:
        return "figures" if self.not_proved else "exact"

    @property
    def verified(self) -> bool:
        return not (self.results or self.pages or self.rules)


def audit(report: IssuedReport, installed: Library, to_accept: str = "install it") -> Audit:
    """Checks the results, the pages and the rules. `to_accept` says how to accept local rules."""
    with time_limit(MAX_RECORD_SECONDS, "Computing the record again", report.name) as tick:
        assessment = report.recomputed(tick)
        for _ in (result.cases for result in assessment.results):
            tick()
        results = list(_result_faults(report.record, assessment))
    with time_limit(MAX_PAGES_SECONDS, "Checking the pages and the rules", report.name):
        try:
            pages = check_pages(report, assessment)
        except TooComplexError:
            message = "A sheet of the PDF is too complex to be checked."
            raise unusable(report.name, message) from None
        except DamagedRecordError as error:
            raise damaged(report.name, error) from None
        except TreenailError:
            raise
        except Exception:
            if report.document is None:
                raise
            # A damaged PDF can raise nearly anything from inside pypdf.
            raise unusable(report.name, "A sheet of the PDF is damaged.") from None
        files = assessment.rule_files.values()
        rules = [f for file in files for f in rule_faults(file, installed, assessment, to_accept)]
        advised = (a for r in assessment.results for a in installed.advisories(r.joint.standard))
        advisories = list(dict.fromkeys(advised))
        noted = [*(str(attention.advisory(one)) for one in advisories), *_attention(assessment)]
    return Audit(
        assessment,
        results=results[:_MOST_FINDINGS],
        pages=list(dict.fromkeys(pages.faults))[:_MOST_FINDINGS],
        rules=rules,
        attention=noted,
        outdated=list(_outdated(report.record, assessment)),
        advisories=advisories,
        not_proved=pages.not_proved,
        method=pages.method,
        additions=pages.additions,
        units=report.record["options"]["units"],
    )


def under_other_rules(
    found: Audit, installed: Library, wanted: str
) -> dict[str, JointResult | str]:
    """Each joint's result under another edition, or else why it has none."""
    other, results = installed.standard(wanted), dict[str, JointResult | str]()
    combining = is_load_standard(other)
    for result in found.assessment.results:
        joint = result.joint
        inputs = contents.inputs_of(evolve(joint, sketch=None))
        related = set(joint.standard.family) & set(other.family)
        if not (joint.loading if combining else related):
            results[joint.id] = "those rules do not concern it"
            continue
        if joint.position:
            results[joint.id] = "it stands in a frame, which only its project file can check again"
            continue
        try:
            changed = inputs | {"combinations" if combining else "rules": other.label}
            (results[joint.id],) = assess(Reader(installed, "", noise=0.0).read(changed)).results
        except TreenailError as error:
            results[joint.id] = " ".join(f"{d.subject}: {d.message}" for d in error.diagnostics[:3])
    return results


def _outdated(record: contents.Record, assessment: Assessment) -> Iterator[str]:
    for result in assessment.results:
        if contents.verdict_in(record["format"], result) != result.verdict:
            yield (
                f"{result.id} would not pass now: it needs review, because no strength check "
                "ran under any of its loads."
            )


def _result_faults(record: contents.Record, assessment: Assessment) -> Iterator[str]:
    files = assessment.rule_files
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


def _attention(assessment: Assessment) -> Iterator[str]:
    yield from assessment.remarks
    if assessment.frame:
        yield f"Frame: {frame.account(assessment.frame)}"
        yield from map(str, frame.faults(assessment.frame))
    for result in assessment.results:
        joint = result.joint
        recorded = list(map(attention.advisory, joint.advisories))
        found = [str(note) for note in attention.notes(result) if note not in recorded]
        for outcome in result.worst:
            if (utilization := outcome.utilization or 0) > HIGH_UTILIZATION:
                found.append(f"{outcome.check.id} is at {ratio(utilization)} under {outcome.load}.")
        found += [
            f"claimed {c.claim.name} {c.finding}." for c in compare_claims(result) if not c.agrees
        ]
        yield from (f"{joint.id}: {text}" for text in found)
