"""A whole frame's report: its furniture, drawings and tables of results."""

import csv
import functools
import io
import re
import tomllib

import openpyxl
import pdfplumber
import pypdf
import pytest

from support import LIBRARY, ROOT
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.reports.calculation.html import render_html
from treenail.reports.calculation.pdf import render_pdf
from treenail.reports.data import spreadsheets

READER = Reader(LIBRARY, "mortise-tenon")
FRAME = """
project = {name = "Test shed", engineer = "Engineer of record", date = 2026-01-02}
[defaults]
rules = "mortise-tenon@2016.1"
tenon = {species = "White Oak", thickness = "2 in", width = "8 in"}
mortise = {species = "White Oak", width = "8 in", depth = "8 in", end_distance = "24 in"}
load.duration = "wind"
[defaults.pegs]
species = "White Oak"
count = 2
diameter = "1 in"
end_distance = "3 in"
edge_distance = "3 in"
spacing = "3 in"
[[joint]]
id = "light"
load = {tension = "1000 lb", duration = "dead"}
[[joint]]
id = "heavy"
load.tension = "3000 lb"
[[joint]]
id = "top"
mortise.end_distance = "6 in"
load.tension = "1000 lb"
waiver = [{check = "splitting", reason = "Screwed; see S-4.", by = "Engineer of record"}]
[[joint]]
id = "short"
pegs.end_distance = "1.5 in"
load.tension = "1000 lb"
[[joint]]
id = "=bad"
pegs.diameter = "1"
"""


@pytest.fixture(scope="module")
def frame():
    return assess(READER.read(tomllib.loads(FRAME)))


@pytest.fixture(scope="module")
def barn():
    return assess(READER.read(ROOT / "examples/barn/barn.toml"))


@pytest.fixture(scope="module")
def pdf(frame):
    return render_pdf(frame)


@functools.cache
def sheets(pdf):
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        for page in document.pages:
            ink = [c for c in page.chars if c["text"].strip()]
            assert all(c["x0"] >= 43 and c["x1"] <= page.width - 43 for c in ink)
            assert all(c["top"] >= 17 and c["bottom"] <= page.height - 17 for c in ink)
        return [" ".join(page.extract_text().split()) for page in document.pages]


def test_the_cover_and_every_sheet_carry_their_furniture(pdf):
    texts = sheets(pdf)
    for words in ("Engineer’s seal", "2026-01-02", "Screwed; see S-4.", "Error: 1 (=bad)"):
        assert words in texts[0]
    for number, text in enumerate(texts, start=1):
        assert "Test shed" in text
        assert re.search(rf"Treenail \S+ Sheet {number} of {len(texts)}$", text)


def test_the_schedule_and_the_bookmarks_lead_to_each_joint(pdf):
    texts, reader = sheets(pdf), pypdf.PdfReader(io.BytesIO(pdf))
    marks = {mark.title: mark for mark in reader.outline if not isinstance(mark, list)}
    schedule = texts[reader.get_destination_page_number(marks["Schedule"])]
    for name in ("light, heavy", "top", "short"):
        page = reader.get_destination_page_number(marks[name])
        assert f"Test shed {name} " in texts[page]
        assert re.search(
            rf"{name.split()[-1]} [^A-Z]*[A-Z].*? (PASS|FAIL)[A-Z ]* {page + 1}\b", schedule
        )
    assert "pegs.diameter" in schedule


def test_joints_of_one_design_share_its_sheets_and_take_a_row_each(frame):
    page = render_html(frame).partition("<script")[0]
    shared = page.split("<article")[1]
    assert "<h1>light, heavy</h1>" in shared
    assert "<td>light</td><td>Load 1</td>" in shared
    assert ">0.44<" in shared  # 1,000 lb over 0.9 x 1365 x 0.73^1.704 x pi
    assert "under heavy, Load 1" in shared
    for once in (
        "Each peg has two shear planes.",
        "Advisory on mortise-tenon@2016.1.</strong> It checks",
        "Fitted coefficient",
    ):
        assert page.count(once) == 1


def test_a_summary_gives_each_design_one_a4_page(frame):
    pdf = render_pdf(frame, paper="a4", summary=True)
    assert round(pypdf.PdfReader(io.BytesIO(pdf)).pages[0].mediabox.width) == 595
    assert [re.search(r"Test shed (\w\S*)", text)[1] for text in sheets(pdf)] == [
        "Cover",
        "Design",
        "Schedule",
        "light,",
        "top",
        "short",
        "Basis",
    ]


def test_every_link_has_one_target_and_the_bytes_repeat(barn):
    html = render_html(barn)
    ids = re.findall(r' id="([^"]*)"', html)
    links = set(re.findall(r'href="#([^"]*)"', html))
    assert len(ids) == len(set(ids))
    assert any("-step-" in link for link in links)
    assert links <= set(ids)
    assert html == render_html(assess(READER.read(ROOT / "examples/barn/barn.toml")))


def test_the_barn_passes_with_its_waivers(barn):
    assert len(barn.joints) == 25
    assert {j.id for j in barn.joints if j.verdict != "pass"} == {"PL-1", "PL-2"}
    assert barn.verdict == "pass-with-waivers"


def test_each_check_has_a_bar_of_its_utilization(frame):
    rows = render_html(frame).split("<article")[1].split("<tr data-check")
    # 3,000 lb over 4,013 lb; and over 1.6 x 500 x 6 x the root of 4.8.
    assert [re.search(r"width:(\d+)%", row)[1] for row in rows[1:3]] == ["75", "29"]


def test_spreadsheets_keep_every_joint_and_run_no_formula(frame):
    rows = spreadsheets.result_rows(frame, "us")
    table = list(csv.DictReader(io.StringIO(spreadsheets.to_csv(rows).decode("utf-8-sig"))))
    assert [row["verdict"] for row in table] == [
        "pass",
        "pass",
        "pass-with-waivers",
        "fail",
        "error",
    ]
    assert float(table[1]["capacity"]) == pytest.approx(4013.3, abs=0.1)
    assert table[4]["id"] == "'=bad"
    assert "pegs.diameter" in table[4]["message"]
    cell = openpyxl.load_workbook(io.BytesIO(spreadsheets.to_xlsx(rows, "Results"))).active["A6"]
    assert (cell.value, cell.data_type) == ("=bad", "s")


@pytest.mark.parametrize("system", ["us", "si"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_starter_schedule_runs_as_it_stands(tmp_path, suffix, system):
    rows = spreadsheets.starter_rows(LIBRARY.standard("mortise-tenon"), system)
    path = tmp_path / f"joints{suffix}"
    path.write_bytes(
        spreadsheets.to_csv(rows) if suffix == ".csv" else spreadsheets.to_xlsx(rows, "J")
    )
    (joint,) = assess(READER.read(path)).joints
    assert joint.verdict == "pass"
    assert joint.governing.supply == pytest.approx(2 * 0.9 * 205 * 2 * 3)  # Row tear-out
