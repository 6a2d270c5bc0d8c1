"""PDF reports as they arrive: sealed, stamped, signed, locked, merged, and forged."""

import functools
import io
import re
import shutil
import subprocess
import types

import pypdf
import pytest

from forgeries import Edited, signed
from support import FIRST_EXAMPLES, LIBRARY, ROOT
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source
from treenail.reports.audit import pages
from treenail.reports.audit.verification import audit
from treenail.reports.calculation import html, pdf
from treenail.reports.record.issued import report_from_bytes
from treenail.reports.typesetting import batches

POST = """pack post edition 2026.1 "Posts"
clause 1 "Bearing" by decision
  input b: length from width "Width"
  input P: force from load.force "Load"
  R: force "Resistance" = 400 psi * b^2
  caution "Check the sill."
  check bearing "Bearing": P <= R
"""
POSTS, LABEL = LIBRARY.including(Source.of("post.rules", POST))
FIRST = (FIRST_EXAMPLES.parent / "reports/waiver-summary.pdf").read_bytes()
SECOND = (FIRST_EXAMPLES.parents[1] / "0.2.0/reports/spline.pdf").read_bytes()
BLANK_CORNER = (480, 42, 60, 12)


def assessed(frame=False, **more):
    joint = {"id": "P1", "width": "6 in", "load": {"force": "19 kip"}, **more}
    source = {"joint": [joint, joint | {"id": "P2", "width": "8 in"}]} if frame else joint
    return assess(Reader(POSTS, LABEL).read(source))


@functools.cache
def issued(frame=False):
    return pdf.render_pdf(assessed(frame))


_laid_out = {}


@pytest.fixture(autouse=True)
def _lay_each_out_once(monkeypatch):
    def remembered(fresh, **named):
        key = fresh.body(), str(named)
        return _laid_out.get(key) or _laid_out.setdefault(key, pdf.lay_out(fresh, **named))

    stand_in = types.SimpleNamespace(lay_out=remembered, recorded_pages=pdf.recorded_pages)
    monkeypatch.setattr(pages, "pdf", stand_in)


def audited(report):
    return audit(report_from_bytes("r.pdf", getattr(report, "content", report)), POSTS)


@pytest.fixture(params=["this version", "an earlier one", "the first", "the second"])
def report(request, monkeypatch):
    """With the word of its verdict, and the proof that is made of it."""
    if request.param == "an earlier one":
        monkeypatch.setattr(pages, "VERSION", "9.1.0")
    stored = {"the first": FIRST, "the second": SECOND}.get(request.param)
    edited = Edited(stored or issued())
    edited.verdict = edited.box_of("PASS" if stored else "FAIL")
    edited.checked = "exact" if request.param == "this version" else "figures"
    return edited


def over(box, drawn="/P Do"):
    x, y, width, height = box
    return f"q {width} 0 0 {height} {x} {y} cm {drawn} Q"


def text_at(x, y, words, size=10, setting=""):
    return f"q {setting} BT /H {size} Tf {x} {y} Td ({words}) Tj ET Q"


def test_an_honest_report(report):
    found = audited(report)
    assert (found.verified, found.checked, found.additions) == (True, report.checked, [])


HIDING = {
    "a picture": lambda r: r.flatten(over(r.verdict)),
    "a white box": lambda r: r.flatten(over(r.verdict, "1 g 0 0 1 1 re f")),
    "faint layers": lambda r: r.flatten(over(r.verdict, "/Faint gs 1 g" + " 0 0 1 1 re f" * 9)),
    "a thick line": lambda r: r.flatten(over(r.verdict, "1 G 1 w 0 0.5 m 1 0.5 l S")),
    "other words": lambda r: r.flatten(text_at(*r.verdict[:2], "GOOD", 16)),
    "a link that shows": lambda r: r.annotate("/Link", r.verdict, "/P Do", Border=[0, 0, 0]),
    "a link with a border": lambda r: r.annotate("/Link", r.verdict, Border=[0, 0, 30]),
    "a note": lambda r: r.annotate("/Text", r.verdict, Contents="PASS"),
    "free text": lambda r: r.annotate("/FreeText", r.verdict, Contents="PASS"),
    "a hidden stamp": lambda r: r.annotate("/Stamp", r.verdict, "/P Do", F=2),
    "white ink": lambda r: r.rewrite(
        lambda data: re.sub(rb"[\d. ]+ rg\nBT", b"1 1 1 rg\nBT", data, count=9)
    ),
    "no ink": lambda r: r.rewrite(lambda data: b"3 Tr " + data),
    "a layer": lambda r: r.rewrite(lambda data: b"/OC /Off BDC " + data + b" EMC"),
    "a clip": lambda r: r.rewrite(lambda data: b"0 0 612 600 re W n " + data),
    "a font that lies": lambda r: r.redraw_digit("1", "0"),
}


@pytest.mark.parametrize("hiding", HIDING)
def test_what_hides_or_replaces_the_calculation_fails(report, hiding):
    found = audited(HIDING[hiding](report))
    assert (bool(found.pages), found.results, found.rules) == (True, [], [])


def test_a_digit_set_before_a_figure_fails(report):
    x, y, _, _ = report.box_of("utilization")
    x += 44
    assert audited(report.flatten(text_at(x, y + 2, "0."))).pages


def test_a_cropped_sheet_fails(report):
    report.writer.pages[0].cropbox.top = 600
    assert audited(report).pages


ADDING = {
    "a seal": lambda r: r.flatten(over(BLANK_CORNER) + text_at(400, 44, "PE 12345")),
    "a clear seal over the text": lambda r: r.flatten(over(r.verdict), alpha=0),
    "a watermark": lambda r: r.flatten(text_at(60, 600, "APPROVED", 110, "/Faint gs")),
    "a stamp": lambda r: r.annotate("/Stamp", BLANK_CORNER, "/P Do", Contents="Reviewed"),
    "a highlight": lambda r: r.annotate("/Highlight", r.verdict, C=[1, 1, 0]),
    "a note in the margin": lambda r: r.annotate("/Text", (5, 700, 20, 20), Contents="See S-4"),
    "a link": lambda r: r.annotate("/Link", r.verdict, Border=[0, 0, 0], A={"/S": "/URI"}),
}


@pytest.mark.parametrize("adding", ADDING)
def test_an_addition_is_listed_with_its_sheet(report, adding):
    found = audited(ADDING[adding](report))
    assert (found.pages, found.checked, [a.sheet for a in found.additions]) == (
        [],
        report.checked,
        [1],
    )


def test_a_seal_hides_no_forgery_beneath_it(report):
    found = audited(HIDING["a white box"](ADDING["a seal"](report)))
    assert any("is covered" in fault for fault in found.pages)


def test_sheets_put_in_front_and_behind(report):
    report.writer.insert_blank_page(612, 792, 0)
    report.writer.add_blank_page(612, 792)
    found = audited(report.flatten(text_at(72, 700, "Transmittal")))
    assert found.pages == []
    assert [a.sheet for a in found.additions] == [1, len(report.writer.pages)]
    assert "Transmittal" in found.additions[0].what


def test_a_missing_or_repeated_sheet_fails(report):
    twice = Edited(report.original)
    twice.writer.add_page(pypdf.PdfReader(io.BytesIO(report.original)).pages[0])
    assert "twice" in audited(twice).pages[0]
    report.writer.remove_page(len(report.writer.pages) - 1)
    assert "missing" in audited(report).pages[0]


@pytest.mark.parametrize("algorithm", ["RC4-128", "AES-256"])
def test_locked_against_editing(report, algorithm):
    report.writer.encrypt("", "owner", algorithm=algorithm)
    found = audited(report)
    assert (found.verified, found.checked) == (True, report.checked)


def test_a_password_and_a_merge_are_explained():
    locked, merged = Edited(issued()), Edited(issued())
    locked.writer.encrypt("secret")
    merged.writer = pypdf.PdfWriter()
    merged.writer.append(io.BytesIO(issued()))
    for report, words in ((locked, "needs a password"), (merged, "Ask the engineer .* merging")):
        with pytest.raises(TreenailError, match=words):
            audited(report)


def test_a_frame_sealed_on_its_cover_and_signed():
    report = Edited(issued(frame=True))
    x, y, _, _ = report.box_of("Engineer’s seal")
    sealed = report.flatten(over((x - 10, y - 150, 185, 175))).content
    found = audited(signed(sealed, (72, 60, 250, 110)))
    assert (found.verified, found.checked) == (True, "exact")
    assert [addition.what.split(",")[0] for addition in found.additions] == [
        "a picture laid on the sheet",
        "a digital signature",
    ]


def shorter_bar(data):
    return re.sub(rb"(0\.639216 0\.082353 0\.082353 rg\n(?:\S+ ){2})\S+", rb"\g<1>9", data)


def test_a_changed_drawing_is_caught_with_no_typesetter(monkeypatch):
    monkeypatch.setattr(pages, "typesetter", lambda: None)
    assert (audited(issued()).verified, audited(issued()).checked) == (True, "figures")
    (fault,) = audited(Edited(issued()).rewrite(shorter_bar)).pages
    assert fault.startswith("Sheet 1 has been rewritten")


def test_a_deleted_word_is_located():
    def without_first_text(data):
        return re.sub(rb"\[<[^\]]*\] TJ", b"", data, count=1)

    assert (
        'in place of "Joint calculation ·"'
        in audited(Edited(issued()).rewrite(without_first_text)).pages[0]
    )


def test_another_typesetter_gets_the_weaker_proof(monkeypatch):
    with monkeypatch.context() as patch:
        real = batches.paginate
        patch.setattr(batches, "paginate", lambda page: real(page.replace("1.16 }", "1.3 }")))
        content = pdf.render_pdf(assessed())
    assert (audited(content).verified, audited(content).checked) == (True, "figures")


@pytest.mark.parametrize(
    ("old", "new"),
    [("14,400", "19,000"), ("Check the sill.", ""), ("</h1>", "</h1><p>Approved</p>")],
)
def test_a_program_that_prints_other_words_is_caught_with_no_typesetter(monkeypatch, old, new):
    with monkeypatch.context() as patch:
        real = html.Pages._render
        patch.setattr(html.Pages, "_render", lambda *a, **k: real(*a, **k).replace(old, new))
        content = pdf.render_pdf(assessed())
    monkeypatch.setattr(pages, "typesetter", lambda: None)
    assert "not what this version prints" in audited(content).pages[0]


REWRITERS = {
    "gs": "gs -q -o out.pdf -sDEVICE=pdfwrite in.pdf",
    "mutool": "mutool clean -ggg -s in.pdf out.pdf",
}


@pytest.mark.parametrize("program", REWRITERS)
def test_a_rewritten_pdf_verifies_or_is_said_to_be_rewritten(report, program, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed.")
    (tmp_path / "in.pdf").write_bytes(report.original)
    subprocess.run(REWRITERS[program].split(), cwd=tmp_path, check=True, capture_output=True)
    found = audited((tmp_path / "out.pdf").read_bytes())
    assert found.additions == []
    assert [fault for fault in found.pages if "rewritten by another program" not in fault] == []


def test_a_character_that_no_font_has_is_told_and_verifies():
    warnings, mark = [], "\U00013000"
    content = pdf.render_pdf(assessed(notes=f"Seen {mark} and ✓ on site"), warn=warnings.append)
    assert "U+13000" in warnings[0]
    assert "Seen [U+13000] and" in pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text()
    assert audited(content).verified


@pytest.mark.parametrize("lacking", ["the engineer", "the official"])
def test_a_check_mark_on_machines_with_different_fonts(monkeypatch, lacking):
    from treenail.reports.typesetting import paging

    with monkeypatch.context() as patch:
        if lacking == "the engineer":
            patch.setattr(paging, "_lacking", lambda letters: letters)
        content = pdf.render_pdf(assessed(notes=f"Seen ✓ by {lacking}"))
    if lacking == "the official":
        monkeypatch.setattr(paging, "_lacking", lambda letters: letters)
    assert audited(content).verified


def test_the_first_release_drew_a_box_for_a_character_that_no_font_has():
    content = (ROOT / "tests/reports/fixtures/format-1-missing-glyph.pdf").read_bytes()
    assert (audited(content).pages, audited(content).additions) == ([], [])
