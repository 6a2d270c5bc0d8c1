"""The cases of the building officials' guide, for HTML and for PDF."""

import io
import json
import shutil

import pypdf
import pytest

from support import LIBRARY, ROOT
from treenail.engine.assessment import assess
from treenail.engine.claims import compare_claims
from treenail.engine.library import Library, read_lock, rule_files
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source
from treenail.reports.audit.verification import audit
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import render_html, render_pages
from treenail.reports.record import issued
from treenail.reports.record.issued import open_report
from treenail.reports.text.explanation import explain

TIE_BEAM = ROOT / "examples/tie-beam.toml"
AMENDMENT = """pack county edition 2026.1 "County rules"
issued by "County building department"
extends mortise-tenon edition 2016.1
replace clause G1 "Factor of safety" by decision
  FS_c: number "Factor of safety" = 2.5
"""
both = pytest.mark.parametrize("suffix", [".html", ".pdf"])


def checked(path=TIE_BEAM, library=LIBRARY, rules=None):
    return assess(Reader(library, "mortise-tenon", rules).read(path))


def issue(folder, suffix, assessment):
    path = folder / f"report{suffix}"
    page = render_html(assessment).encode() if suffix == ".html" else pdf.render_pdf(assessment)
    path.write_bytes(page)
    return path


def answers(path, library=LIBRARY):
    found = audit(open_report(path), library)
    return found, [not faults for faults in (found.results, found.pages, found.rules)]


def edit_one_digit(path, monkeypatch, record_too=False):
    """Show 4,913 for the first 4,013, and leave the record as it was unless told."""
    if path.suffix == ".html":
        pages, opening, record = path.read_text("utf-8").partition(issued.RECORD_OPENING)
        record = record.replace("4,013", "4,913", 1) if record_too else record
        path.write_text(pages.replace("4,013", "4,913", 1) + opening + record, "utf-8")
        return
    record = json.dumps(open_report(path).record)
    with monkeypatch.context() as patch:
        patch.setattr(
            pdf, "render_pages", lambda *a, **k: render_pages(*a, **k).replace("4,013", "4,913", 1)
        )
        if not record_too:
            patch.setattr(pdf, "make_record", lambda *_: record)
        path.write_bytes(pdf.render_pdf(checked()))


@both
def test_a_clean_report_verifies(tmp_path, suffix):
    found, yes = answers(issue(tmp_path, suffix, checked()))
    assert yes == [True, True, True]
    assert found.attention == []


@both
@pytest.mark.parametrize("record_too", [False, True])
def test_one_edited_digit_is_located(tmp_path, monkeypatch, suffix, record_too):
    path = issue(tmp_path, suffix, checked())
    edit_one_digit(path, monkeypatch, record_too)
    found, yes = answers(path)
    assert yes == [True, False, True]
    (finding,) = found.pages
    assert 'Allowable load": shows "4,913" in place of "4,013"' in finding
    assert finding.startswith("Sheet 1" if suffix == ".pdf" else "Under")


@pytest.mark.parametrize(
    ("old", "new"),
    [("4,013", "4,913"), ("4,013", "10,516"), ("0.52", "0.20"), (">pass<", ">fail<")],
)
def test_a_forgery_that_claims_another_layout_is_still_caught(tmp_path, old, new):
    path = issue(tmp_path, ".html", checked())
    report = open_report(path)
    html = report.html.replace(old, new, 1)
    record = {**report.record, "layout": "earlier", "pages": issued.html_pages(html)}
    forged = json.dumps(record).replace("<", "\\u003c")
    path.write_text(
        html.replace("</body>", f"{issued.RECORD_OPENING}{forged}</script></body>"),
        "utf-8",
    )
    assert answers(path)[1] == [True, False, True]


def test_an_edited_input_no_longer_gives_the_results(tmp_path):
    path = issue(tmp_path, ".html", checked())
    path.write_text(path.read_text("utf-8").replace('"2100.0 lbf"', '"5100.0 lbf"'), "utf-8")
    found, yes = answers(path)
    assert not yes[0]
    assert "verdict: recorded as pass, but computes as fail" in found.results[0]


@both
def test_a_lowered_factor_of_safety_is_shown_by_clause(tmp_path, suffix):
    copy = shutil.copytree(ROOT / "rules", tmp_path / "rules")
    file = copy / "peg-correlation/2004.1.rules"
    file.write_text(file.read_text("utf-8").replace("= 2.2", "= 1.8"), "utf-8")
    altered = Library.open(ROOT / "rules", [copy])
    path = issue(tmp_path, suffix, checked(library=altered))
    found, yes = answers(path)
    assert yes == [True, True, False]
    assert found.rules[1:] == [
        'Clause G1 "Factor of safety of the correlation":',
        "  installed: = 2.2",
        "  in report: = 1.8",
    ]
    assert answers(path, altered)[0].verified


def test_a_local_amendment_verifies_only_where_it_is_passed(tmp_path):
    county, label = LIBRARY.including(Source.of("county.rules", AMENDMENT))
    path = issue(tmp_path, ".html", checked(library=county, rules=label))
    assert "County building department replaced clause G1" in path.read_text("utf-8")
    assert any("= 2.5" in line for line in answers(path)[0].rules)
    assert answers(path, county)[0].verified


@both
def test_reports_of_format_1_still_verify(suffix):
    assert answers(ROOT / f"tests/reports/fixtures/format-1{suffix}")[1] == [True, True, True]


def test_the_pdf_declares_pdf_a_3_and_attaches_its_record():
    reader = pypdf.PdfReader(io.BytesIO(pdf.render_pdf(checked())))
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert json.loads(reader.attachments["treenail-record.json"][0])["format"] == 1


@both
def test_unusable_files_are_refused(tmp_path, monkeypatch, suffix):
    whole = (ROOT / f"tests/reports/fixtures/format-1{suffix}").read_bytes()
    path = tmp_path / f"report{suffix}"
    for content, message in [
        (whole[:-2000], "cut short"),
        (b"<html></html>", "no Treenail record"),
    ]:
        path.write_bytes(content)
        with pytest.raises(TreenailError, match=message):
            open_report(path)
    path.write_bytes(whole)
    monkeypatch.setattr(issued, "MAX_RECORD_BYTES", 1000)
    with pytest.raises(TreenailError, match="over the limit"):
        open_report(path)


@pytest.mark.parametrize(
    "damage",
    [
        {"joints": 7},
        {"rules": [{}]},
        {"options": {}},
        {"pages": [1]},
        {"joints": [{"inputs": {"Schedule": "x.csv"}}]},
    ],
)
def test_a_damaged_record_is_refused(tmp_path, damage):
    report = open_report(issue(tmp_path, ".html", checked()))
    report.record.update(damage)
    with pytest.raises(TreenailError, match="damaged"):
        audit(report, LIBRARY)


def test_what_deserves_a_reviewers_eye(tmp_path):
    joint = tmp_path / "joint.toml"
    text = TIE_BEAM.read_text("utf-8").replace("2,100 lb", "3,900 lb")
    joint.write_text(text.replace("[pegs]", "[pegs]\nspecific_gravity = 0.73"), "utf-8")
    assert answers(issue(tmp_path, ".html", checked(joint)))[0].attention == [
        "J1: pegs.specific_gravity = 0.73 was supplied in place of Table B1.",
        "J1: peg-shear is at 0.97 under 0.6D + 0.6W.",
    ]


def test_released_editions_never_change():
    """A correction is a new revision beside the old one."""
    files = rule_files(ROOT / "rules")
    assert read_lock(ROOT / "rules") == {name: Source.read(p).digest for name, p in files.items()}


def claims(tmp_path, old="", new=""):
    path = tmp_path / "claims.toml"
    text = (ROOT / "examples/claimed-figures.toml").read_text("utf-8")
    path.write_text(text.replace(old, new), "utf-8")
    return [
        (c.claim.name, c.unsafe) for c in compare_claims(checked(path).joints[0]) if not c.agrees
    ]


def test_figure_6_4_as_printed_flags_mode_vi_alone(tmp_path):
    assert claims(tmp_path) == [("mode-VI", True)]


@pytest.mark.parametrize(
    ("typed", "flagged"),
    [("1.386", []), ("1.4", []), ("1.40", [("k_3", True)]), ("1.372", [("k_3", False)])],
)
def test_a_claim_gets_half_a_percent_or_half_its_last_digit(tmp_path, typed, flagged):
    assert claims(tmp_path, "1.380", typed) == [*flagged, ("mode-VI", True)]


def test_an_explanation_runs_down_to_the_inputs():
    text = "\n".join(explain(checked().joints[0].cases[0], "splitting"))
    assert "= b − t_m = 8 in − 2 in" in text
    assert "Splitting constant [H1; TB Structural Design]" in text
    assert "mortise_species = White Oak  given as mortise.species" in text
