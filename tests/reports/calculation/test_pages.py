"""The report as a plan reviewer gets it."""

import builtins
import io
import re

import pdfplumber
import pytest

from support import LIBRARY, ROOT
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source
from treenail.reports.calculation.html import render_html
from treenail.reports.calculation.pdf import render_pdf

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
                c["x0"] >= 57 and c["x1"] <= page.width - 57
                for c in page.chars
                if c["text"].strip()
            )
        return [" ".join(page.extract_text().split()) for page in pdf.pages]


def text_of(html):
    body = html.partition("<body>")[2].partition("<script")[0].replace("&nbsp;", " ")
    return " ".join(re.sub(r"<[^>]*>", "", body).split())


@pytest.mark.parametrize(("force", "capacity"), [(900, "1,000"), (200, "600"), (50, "300")])
def test_wide_equations_wrap_and_every_branch_typesets(force, capacity):
    assessment = wide(f"{force} lb")
    assert f"Z = {capacity} lbf Since" in text_of(render_html(assessment))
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
    assert "1,000.4 lbf ≤ 1,000 lbf utilization 1.0004 fail" in text


def test_rules_that_are_not_released_are_named_on_page_one():
    assert "wide@2026.1 used here was not released with Treenail" in pages(wide("900 lb"))[0]


def test_the_tie_beam_opens_with_its_verdict_and_prints_no_warning(caplog):
    first = pages(example(ROOT / "examples/tie-beam.toml"))[0]
    assert "PASS Governing mode: Peg shear" in first
    assert "Allowable load 4,013 lbf" in first  # 1.6 x 1365 x 0.73^1.704 x pi
    assert "not TFEC 1" in first
    assert [record.message for record in caplog.records if record.levelno >= 30] == []


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=lambda p: p.stem)
@pytest.mark.parametrize("system", ["us", "si"])
def test_html_stands_alone_and_holds_only_released_rules(path, system):
    html = render_html(example(path), system)
    assert not re.search(r"<script(?! type=.application/json)|<link|https?:|url\((?!data:)", html)
    assert "Local rules" not in html
    assert ("kN" in text_of(html)) == (system == "si")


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
