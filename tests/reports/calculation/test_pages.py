"""The report as a plan reviewer gets it."""

import builtins
import html
import io
import itertools
import re

import pdfplumber
import pytest
from PIL import Image

from random_joints import (
    Chance,
    bolts,
    checked,
    cut_joint,
    housed_beam,
    ledged_beam,
    mortise_and_tenon,
    spline,
)
from support import FIRST_EXAMPLES, LIBRARY, ROOT
from treenail.engine.assessment import assess
from treenail.engine.evaluation.trace import step
from treenail.engine.numbers.figures import stated
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source
from treenail.reports.audit.verification import audit
from treenail.reports.calculation.html import render_html
from treenail.reports.calculation.pdf import render_pdf
from treenail.reports.record.issued import report_from_bytes

TITLE = 'Bent_2 & <A> 50% {{x}} "; }'
WIDE = f"""pack wide edition 2026.1 "Wide"
use dowel-yield edition 1997.1
clause 1 "Wide equations" by decision
  input P: force from load.force "Load"
  F: stress "Strength" = 123456.7 psi
  t: length "Size" = 123456.7 in
  R: number "Ratio" = 123456.7
  k_3: number "Coefficient" = side_hinge_factor(t, t, F, F, R) + sqrt({" + ".join("R" * 14)})
  least: force "Least" = min({", ".join(f"{n} * F * t^2" for n in range(1, 13))})
  Z: force "Capacity"
    = 1000 lbf when P > 500 lbf and k_3 > 0 and least > 0 lbf
    = 600 lbf when P > 100 lbf
    = 300 lbf otherwise
  check strength "Strength": P <= Z
"""


def wide(force):
    library, label = LIBRARY.including(Source.of("wide.rules", WIDE))
    joint = {"id": "=1+1", "title": TITLE, "project": {"name": TITLE}, "load": {"force": force}}
    return assess(Reader(library, label).read(joint))


def example(path):
    return assess(Reader(LIBRARY, "mortise-tenon").read(path))


def pages(assessment):
    """The text of each page, having checked that all of it lies within the side margins."""
    with pdfplumber.open(io.BytesIO(render_pdf(assessment))) as pdf:
        for page in pdf.pages:
            assert all(
                c["x0"] >= 43 and c["x1"] <= page.width - 43
                for c in page.chars
                if c["text"].strip()
            )
        return [" ".join(page.extract_text().split()) for page in pdf.pages]


def text_of(page):
    body = page.partition("<body>")[2].partition("<script")[0].replace("&nbsp;", " ")
    return " ".join(
        html.unescape(re.sub(r"<[^>]*>", "", re.sub("</(td|p|cite)>", " ", body))).split()
    )


@pytest.mark.parametrize(("force", "capacity"), [(900, "1,000"), (200, "600"), (50, "300")])
def test_wide_equations_wrap_and_every_branch_typesets(force, capacity):
    assessment = wide(f"{force} lb")
    assert f"Z = {capacity} lbf 1 · Decision, since P" in text_of(render_html(assessment))
    assert f"Capacity {capacity} lbf" in pages(assessment)[0]


def test_users_text_stays_text_on_every_page():
    assessment = wide("900 lb")
    assert "<A>" not in render_html(assessment)
    sheets = pages(assessment)
    for number, text in enumerate(sheets, start=1):
        assert f"=1+1: {TITLE}" in text
        assert f"Sheet {number} of {len(sheets)}" in text


def test_a_narrow_failure_shows_its_digits():
    text = text_of(render_html(wide("1000.4 lb")))
    assert "P ≤ Z 1,000.4 lbf > 1,000 lbf 1.0004 fail" in text


def test_rules_that_are_not_released_are_named_on_page_one():
    assert "wide@2026.1 used here was not released with Treenail" in pages(wide("900 lb"))[0]


@pytest.mark.parametrize("folder", [FIRST_EXAMPLES, ROOT / "examples"], ids=["first", "today's"])
def test_the_tie_beam_opens_with_its_verdict_and_takes_four_sheets(caplog, folder):
    first, *rest = pages(example(folder / "tie-beam.toml"))
    assert len(rest) <= 3
    working = " ".join(rest)
    assert working.index("Peg shear") < working.index("Tenon, row tear-out")
    for words in ("G4 · MS Table 5-3", "White Oak, No. 1", "ELEVATION", "Scale", "Not checked"):
        assert words.replace(" ", "") in first.replace(" ", "")
    assert ("Advisory" in first) == (folder == FIRST_EXAMPLES)
    assert "PASS Governing mode: Peg shear" in first
    assert "Allowable load 4,013 lbf" in first  # 1.6 x 1365 x 0.73^1.704 x pi
    assert "not TFEC 1" in first
    assert [record.message for record in caplog.records if record.levelno >= 30] == []


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=lambda p: p.stem)
@pytest.mark.parametrize("system", ["us", "si"])
def test_html_stands_alone_and_holds_only_released_rules(path, system):
    page = render_html(example(path), system)
    assert not re.search(r"<script(?! type=.application/json)|<link|https?:|url\((?!data:)", page)
    assert "Local rules" not in page
    assert ("kN" in text_of(page)) == (system == "si")


def test_only_the_steps_that_were_used_appear():
    text = text_of(render_html(example(ROOT / "examples/tie-beam.toml")))
    assert "Splitting resistance" in text
    assert "Coefficient for Mode IIIs" not in text


def test_without_pango_the_message_says_what_to_install(monkeypatch):
    real_import = builtins.__import__

    def no_pango(name, *rest):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *rest)

    assessment = wide("900 lb")
    monkeypatch.setattr(builtins, "__import__", no_pango)
    with pytest.raises(TreenailError, match="apt-get install libpango"):
        render_pdf(assessment)


def random_reports(render=text_of):
    makers = (mortise_and_tenon, cut_joint, housed_beam, ledged_beam, spline, bolts)
    for make, seed in itertools.product(makers, range(4)):
        if result := checked(joint := make(Chance(seed))):
            yield result, render(render_html(assess(Reader(LIBRARY, "").read(joint))))


def rows_of(page):
    """The text of each cell of each row of the report's tables."""
    rows = re.findall(r"<tr.*?</tr>", page.partition("<script")[0])
    return [[text_of(f"<body>{cell}") for cell in row.split("</td>")[:-1]] for row in rows]


def test_every_equation_that_a_check_rests_on_is_printed_with_its_result_and_its_clause():
    counted = 0
    for result, rows in random_reports(rows_of):
        steps = {
            (row[-2].partition(" ")[0], re.split("[ ,]", row[-1])[0]) for row in rows if row[2:]
        }
        cases = {case.load.name: case for case in result.cases}
        for outcome in (o for o in result.worst if o.utilization is not None):
            evaluation = cases[outcome.load].evaluation
            for item in filter(outcome.mask.includes, result.joint.standard.symbols.values()):
                found = step(item, evaluation)
                worked = found.equation
                rounds = worked and worked.term.operator.startswith("round")
                if worked and worked.operands and not rounds and isinstance(found.value, float):
                    figure = stated(found.value, item.kind).replace("-", "−").partition(" ")[0]
                    assert (figure, item.clause) in steps, (item.name, figure)
                    counted += 1
    assert counted > 500


def test_every_symbol_in_an_equation_is_defined_on_the_sheets():
    for _, page in random_reports(str):
        working = page.partition("<h2>Working")[2].partition("</table>")[0]
        loads = "".join(re.findall(r'<td colspan="4">.*', working))
        linked = re.sub(
            r'<a href="#[^"]*">.*?</a>|<td colspan="[45]".*|"about">.*?</td>', "", working
        )
        # What no link leads from is a load, or the symbol that its own row defines.
        for row in (row for row in linked.splitlines() if "[" not in row):  # As [not applicable]
            names = re.findall(r"<i>[^<]*</i>(?:<sub>[^<]*</sub>)?", row)
            free = {name for name in names if name not in loads and "π" not in name}
            assert len(free) <= 1, row


def test_what_says_nothing_is_left_out():
    rows = rows_of(render_html(example(ROOT / "examples/tie-beam.toml")))
    equations = [row[1] for row in rows if row[3:]]
    assert "Tload ≤ Zv" in equations
    assert [
        one
        for one in equations
        if re.fullmatch(r"[\w,]+ = [\w,]+", one) and not re.search(r"= \d", one)
    ] == []
    assert "nrow = n/nrows" in equations
    assert any(one.startswith("Fd = round down") for one in equations)  # 1,366 to 1,365 psi


def test_a_condition_is_given_in_its_authors_words_and_by_its_figures():
    text = text_of(render_html(example(ROOT / "examples/tie-beam.toml")))
    assert (
        "since the timber is reinforced, or its end is far: lpost ≥ 5 dwhole (48 in ≥ 40 in)"
        in text
    )
    for _, text in random_reports():
        assert not re.search("it is not so|is not known whether|is not given and|Here the", text)


def test_nothing_prints_as_program_text():
    for result, text in random_reports():
        asked = " ".join(re.findall(r"Give [\w.]+", text))
        keys = [key for key in result.joint.standard.inputs if "." in key]
        assert [key for key in keys if key in text and key not in asked] == []
        assert not re.search(
            r"= (yes|no)\b|90 deg = 90 deg|is not either|[a-z]_[a-z]+ (is|=)", text
        )


def test_a_failing_report_says_what_would_pass():
    text = text_of(render_html(example(ROOT / "examples/splitting-failure.toml")))
    assert "It passes if the edge distance is at least 3 5/8 in" in text


def test_the_governing_combination_is_worked_and_only_a_full_report_lists_the_others():
    bent = example(ROOT / "examples/bent/bent.toml")
    text, page = text_of(render_html(bent)), render_html(bent, full=True)
    assert "Load standard: Load combinations of ASCE 7-16" in text
    assert re.search(
        r"0.6D - 0.6W Tload = 0.6 × \(−.{0,200}\(W\) \(Table LC3 · ASCE .{0,20}No. 7\)", text
    )
    assert "member Tie at its start, with the file's sign of tension reversed" in text
    assert "Every load case" not in text
    tables = re.findall(r"(?s)<h2>Every load case.*?</article>", page)
    rows = filter(None, rows_of("".join(tables)))
    listed = [row for row in rows if re.fullmatch(r"\d\.\d\d|–", row[-1])]
    cases = [case.load.name for result in bent.results for case in result.cases]
    assert sorted(cases) == sorted(cell for row in listed for cell in row[:2] if cell in cases)
    assert audit(report_from_bytes("report", page.encode()), LIBRARY).checked == "exact"


@pytest.mark.parametrize("render", [render_html, render_pdf])
def test_the_firm_its_logo_a_sketch_and_the_basis(tmp_path, render):
    for name in ("logo.png", "sketch.jpg"):
        Image.new("RGB", (300, 100), "teal").save(tmp_path / name)
    details = {"firm": "Frames & Co", "building_code": "IRC 2021", "forces": "Model 7"}
    joint = {"sketch": str(tmp_path / "sketch.jpg"), "load": {"force": "9 lb"}}
    joint["project"] = details | {"logo": str(tmp_path / "logo.png")}
    library, label = LIBRARY.including(Source.of("wide.rules", WIDE))
    report = render(assess(Reader(library, label).read(joint)))
    if render is render_html:
        assert all(words in text_of(report) for words in details.values())
        assert (report.count("<img"), str(tmp_path) in report) == (2, False)
        report = report.encode()
    else:
        with pdfplumber.open(io.BytesIO(report)) as pdf:
            assert sum(len(page.images) for page in pdf.pages) == 2
    found = audit(report_from_bytes("report", report), library)
    assert (found.verified, found.checked) == (True, "exact")


@pytest.mark.parametrize("content", [b"", b"<svg/>", b"\x89PNG\r\n\x1a\n" + bytes(40)])
def test_a_sketch_that_is_no_picture(tmp_path, content):
    (tmp_path / "s.png").write_bytes(content)
    joint = housed_beam(Chance(0)) | {"sketch": str(tmp_path / "s.png")}
    with pytest.raises(TreenailError, match="not a whole PNG or JPEG"):
        Reader(LIBRARY, "").read(joint)


def test_the_words_for_a_case_change_no_result_and_survive_the_formatter():
    worded = WIDE.replace("P > 100 lbf", 'P > 100 lbf since "the load" "is middling"')
    library, label = LIBRARY.including(Source.of("wide.rules", formatted(Source.of("w", worded))))
    report = assess(Reader(library, label).read({"load": {"force": "200 lb"}}))
    assert report.results[0].governing.supply == 600
    assert "since the load is middling: P > 100 lbf (200 lbf)" in text_of(render_html(report))
