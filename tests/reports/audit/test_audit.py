"""The cases of the building officials' guide, for HTML and for PDF."""

import io
import json
import shutil

import pypdf
import pytest
from click.testing import CliRunner

from support import FIRST_EXAMPLES, LIBRARY, ROOT
from treenail.cli.main import main
from treenail.engine.assessment import assess
from treenail.engine.claims import compare_claims
from treenail.engine.library import Library, read_lock, rule_files
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source
from treenail.reports.audit import pages, verification
from treenail.reports.audit.early_formats.html_pages import _read_markup
from treenail.reports.audit.findings import Findings
from treenail.reports.audit.verification import audit
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import render_html
from treenail.reports.record import issued
from treenail.reports.record.form import RECORD_OPENING
from treenail.reports.record.issued import open_report, report_from_bytes
from treenail.reports.record.pages import of_html
from treenail.reports.text.explanation import explain

TIE_BEAM = ROOT / "examples/tie-beam.toml"
FIRST_REPORTS = FIRST_EXAMPLES.parent / "reports"
SHED = ROOT / "tests/releases/0.2.0/reports/shed-us.html"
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


def forged(path, old, new, count=1, record_too=True, **changes):
    """With what the record holds of the pages edited to match, unless that is left alone."""
    report = open_report(path)
    assert old in report.html
    page = report.html.replace(old, new, count)
    record = report.record | changes
    if record_too and record["format"] == 1:
        record["pages"] = _read_markup(page, (), ()).sections
    elif record_too and record["format"] == 3:
        record["pages"] = of_html(page)
    text = json.dumps(record).replace("<", "\\u003c")
    page = page.replace("</body>", f"{RECORD_OPENING}{text}</script>\n</body>")
    return audit(report_from_bytes("forged.html", page.encode()), LIBRARY)


@pytest.fixture(scope="module")
def tie_beam(tmp_path_factory):
    return issue(tmp_path_factory.mktemp("issued"), ".html", checked())


@both
def test_a_clean_report_verifies(tmp_path, suffix):
    found, yes = answers(issue(tmp_path, suffix, checked()))
    assert (yes, found.checked, found.attention) == ([True, True, True], "exact", [])


@pytest.mark.parametrize("record_too", [False, True])
def test_one_edited_digit_is_located(tie_beam, record_too):
    found = forged(tie_beam, "4,013", "4,913", record_too=record_too)
    assert 'Allowable load": shows "4,913" in place of "4,013"' in found.pages[-1]


def test_saved_with_other_line_ends_it_is_the_same_report(tie_beam):
    saved = b"\xef\xbb\xbf" + tie_beam.read_bytes().replace(b"\n", b"\r\n") + b"\r\n"
    assert audit(report_from_bytes("r.html", saved), LIBRARY).verified


MARKUP = [
    ("</h1>", "</h1><script>document.body.innerHTML = 1</script>"),
    ("</style>", ".fail { color: green }</style>"),
    ("</head>", '<link rel="stylesheet" href="a.css"></head>'),
    ("<h1>", '<h1 onclick="a()">'),
    ("<h1>", '<h1 style="display:none">'),
    ("<h1>", "<h1 hidden>"),
    ("</h1>", "</h1><!-- -->"),
    ("</h1>", '</h1><img alt="PASS" src="data:image/png;base64,AAAA">'),
    ("</h1>", "</h1><svg><script>1</script></svg>"),
    ('class="verdict ', 'class="verdict review" id="x'),
]


@pytest.mark.parametrize(("old", "new"), MARKUP)
@pytest.mark.parametrize("path", [FIRST_REPORTS / "fail-us.html", SHED], ids=["first", "second"])
def test_markup_that_no_release_wrote_fails(path, old, new):
    assert any("wrote" in fault for fault in forged(path, old, new).pages)


@pytest.mark.parametrize(("old", "new"), MARKUP)
def test_any_markup_that_is_added_now_fails(tie_beam, old, new):
    assert forged(tie_beam, old, new, record_too=False).pages


def test_a_report_cannot_opt_out_of_the_exact_check(tie_beam):
    found = forged(
        tie_beam, 'class="used" style="width:52%"', 'class="used" style="width:5%"', layout="other"
    )
    assert (found.checked, found.verified) == ("exact", False)


def test_a_record_within_a_tag_is_a_script(tie_beam):
    page = tie_beam.read_text("utf-8")
    record = page[page.index(RECORD_OPENING) : page.index("</body>")]
    moved = page.replace(record, "").replace("<h1>", f"<h1 {record}>")
    assert audit(report_from_bytes("moved.html", moved.encode()), LIBRARY).pages


def test_the_headline_gives_the_verdicts_and_what_was_not_proved(tie_beam):
    assert verify(tie_beam).stdout.splitlines()[0] == f"{tie_beam}: VERIFIED: 1 joint passes"
    assert verify(SHED).stdout.splitlines()[:2] == [
        f"{SHED}: FIGURES VERIFIED: 1 joint passes, 1 passes with waivers, 1 fails, 1 was not "
        "checked. Not proved: the drawings, and that the pages say nothing more",
        "For a fresh calculation from its record, add: -o audit.pdf",
    ]
    tested = verify(SHED.with_name("test-values-us.html")).stdout
    assert "VERIFIED: 1 joint is computed with no strength check." in tested


def test_pages_and_record_forged_together_still_show_the_failure(tmp_path, monkeypatch):
    path = issue(tmp_path, ".html", checked(FIRST_EXAMPLES / "splitting-failure.toml"))
    assert not forged(path, 'fail">\n<b>fail', 'pass">\n<b>pass').verified
    monkeypatch.setattr(pages, "VERSION", "9.1.0")
    assert Findings(forged(path, 'fail">\n<b>fail', 'pass">\n<b>pass'), "r").headline == (
        "Figures verified: 1 joint fails. "
        "Not proved: that the pages and their record were not altered together"
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<td>White Oak", "<td>Red Oak", "Species of the pegs"),
        ("= 15&nbsp;in", "= 48&nbsp;in", "End distance along"),
        ('D + S</td><td class="n">1,300', 'D + S</td><td class="n">410', "the loads of"),
        ("No reduction for group action is applied.", "", "caution"),
        ("Two screws", "Ten screws", "waiver"),
        ('status fail">fail', 'status pass">pass', "its verdict"),
        ('verdict fail">\n<b>fail', 'verdict pass">\n<b>pass', "its verdict"),
        ('<td class="n">0.34</td><td><div', '<td class="n">0.15</td><td><div', "the row of"),
        ("</h2>", "</h2><p>Capacity 77,777 lbf</p>", "not among the results"),
    ],
)
def test_each_figure_of_the_second_release_must_be_in_its_place(old, new, words):
    assert any(words in fault for fault in forged(SHED, old, new, count=-1).pages)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("pass-us", "<td>White Oak", "<td>Red Oak"),
        ("pass-us", "4,013", "4,592"),
        ("pass-us", "0.52", "0.18"),
        (
            "pass-us",
            '<span class="q">48&nbsp;in</span></td>',
            '<span class="q">8&nbsp;in</span></td>',
        ),
        ("fail-us", 'status fail">fail', 'status pass">pass'),
        ("fail-us", 'verdict fail">\n<b>fail', 'verdict pass">\n<b>pass'),
        ("fail-us", 'verdict fail">', 'verdict pass">'),
        ("fail-us", "No reduction for group action is applied.", ""),
        ("waiver-us", "(By ", "(Not by "),
    ],
)
def test_a_forgery_of_the_first_release_with_its_record_to_match(name, old, new):
    found = forged(FIRST_REPORTS / f"{name}.html", old, new, count=-1)
    assert (found.checked, bool(found.pages)) == ("figures", True)


def test_a_title_that_another_python_read_otherwise():
    report = open_report(FIRST_REPORTS / "pass-us.html")
    report.record["pages"][0] = ""
    assert audit(report, LIBRARY).verified


def test_a_slow_or_oversized_record_is_refused(tie_beam, monkeypatch):
    report = open_report(tie_beam)
    monkeypatch.setattr(verification, "MAX_RECORD_SECONDS", 1e-4)
    with pytest.raises(TreenailError, match="took over"):
        audit(report, LIBRARY)
    monkeypatch.undo()
    report.record["joints"] *= 10_001
    with pytest.raises(TreenailError, match="over 10,000 load cases"):
        audit(report, LIBRARY)


def verify(*arguments):
    return CliRunner().invoke(main, ["verify", *map(str, arguments)], catch_exceptions=False)


def test_the_official_sees_the_truth_under_two_editions(tmp_path):
    outputs = ["-o", tmp_path / "a.html", "-o", tmp_path / "a.pdf"]
    said = verify(FIRST_REPORTS / "pass-us.html", "--rules", "mortise-tenon@1997", *outputs)
    assert said.exit_code == 0
    for words in (
        "Peg shear, capacity 4,013 lbf, demand 2,100 lbf",
        "species White Oak",
        "Under mortise-tenon@1997.1: ",
    ):
        assert words in said.stdout
    sheets = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "a.pdf").pages]
    assert (
        "FIGURES VERIFIED" in sheets[0],
        "Allowable load 4,013" in sheets[1].replace("\xa0", " "),
    ) == (True, True)
    assert "Audit of" in (tmp_path / "a.html").read_text("utf-8")
    data = json.loads(
        verify(FIRST_REPORTS / "pass-us.html", "--json", "--rules", "mortise-tenon").stdout
    )
    assert (data["pages"]["checked"], data["pages"]["additions"]) == ("figures", [])
    assert data["joints"][0]["under"]["verdict"] == "pass"


def test_an_edited_input_no_longer_gives_the_results(tmp_path):
    path = issue(tmp_path, ".html", checked())
    path.write_text(path.read_text("utf-8").replace('"2100.0 lbf"', '"5100.0 lbf"'), "utf-8")
    found, yes = answers(path)
    assert not yes[0]
    assert "verdict: recorded as pass, but computes as fail" in found.results[0]


def test_a_lowered_factor_of_safety_is_shown_by_clause(tmp_path):
    copy = shutil.copytree(ROOT / "rules", tmp_path / "rules")
    file = copy / "peg-shear-fit/2026.1.rules"
    file.write_text(file.read_text("utf-8").replace("= 2.2", "= 1.8"), "utf-8")
    altered = Library.open(ROOT / "rules", [copy])
    path = issue(tmp_path, ".html", checked(library=altered))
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
    reader = pypdf.PdfReader(io.BytesIO(pdf.render_pdf(checked(), summary=True)))
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert json.loads(reader.attachments["treenail-record.json"][0])["format"] == 3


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
        {"pages": {"markup": "0"}},
        {"joints": [{"inputs": {"Schedule": "x.csv"}}]},
    ],
)
def test_a_damaged_record_is_refused(tmp_path, damage):
    report = open_report(issue(tmp_path, ".html", checked()))
    report.record.update(damage)
    with pytest.raises(TreenailError, match="damaged"):
        audit(report, LIBRARY)


@pytest.mark.parametrize(
    "damage",
    [
        {"tenon.thickness": "-2.0 in"},
        {"tenon.thickness": "50.8 mm"},
        {"tenon.thickness": "nan in"},
        {"tenon.thickness": "9.0 in"},
        {"tenon.species": "Balsa"},
        {"pegs.count": "2.5"},
        {"Tenon Width": "8.0 in"},
        {"load": [{"name": "A", "tension": 1.0}]},
        {"waiver": [{"check": "all", "reason": "None.", "by": "A"}]},
        {"combinations": "asce7-asd@2016.1"},
    ],
)
def test_inputs_that_no_release_would_record_are_refused(tie_beam, damage):
    report = open_report(tie_beam)
    report.record["joints"][0]["inputs"].update(damage)
    with pytest.raises(TreenailError, match="damaged"):
        audit(report, LIBRARY)


def test_a_density_is_recorded_in_the_unit_that_it_names():
    pack = """pack mass edition 2026.1 "Mass"
clause 1 "Density" by decision
  input rho: density from density "Density"
  require dense "Dense enough": rho >= 350 [kg/m^3]
"""
    library, label = LIBRARY.including(Source.of("mass.rules", pack))
    page = render_html(checked({"density": "30 pcf"}, library, label))
    report = report_from_bytes("r.html", page.encode())
    number, unit = report.record["joints"][0]["inputs"]["density"].split()
    assert (float(number), unit) == (pytest.approx(30), "pcf")
    assert audit(report, library).verified


def test_what_deserves_a_reviewers_eye(tmp_path):
    joint = tmp_path / "joint.toml"
    text = TIE_BEAM.read_text("utf-8").replace("2,100 lb", "3,900 lb")
    joint.write_text(text.replace("[pegs]", "[pegs]\nspecific_gravity = 0.73"), "utf-8")
    assert answers(issue(tmp_path, ".html", checked(joint)))[0].attention == [
        "J1: Given in place of a table: pegs.specific_gravity = 0.73; the table gives "
        "0.73. (Clause C5)",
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
    assert "= 2 × t_s = 2 × 3 in" in text
    assert "Splitting constant [H1; TB Structural Design]" in text
    assert "mortise_species = White Oak  given as mortise.species" in text
