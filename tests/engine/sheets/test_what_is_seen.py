"""What a person sees in a sheet is what is read, in a schedule and in a series of test data."""

import json
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import treenail
from treenail.cli.main import main
from treenail.grammar.diagnostics import TreenailError

DEFAULTS = {
    "rules": "mortise-tenon@2016.1",
    "tenon": {"species": "White Oak", "thickness": "2 in", "width": "8 in"},
    "mortise": {"species": "White Oak", "width": "8 in", "depth": "8 in", "end_distance": "48 in"},
    "pegs": {"species": "White Oak", "count": 2, "diameter": "1 in", "spacing": "3 in"},
    "pegs.end_distance": "3.5 in",
    "pegs.edge_distance": "3.5 in",
    "load": {"duration": "wind"},
}
HEADER = ["id", "load.tension [lb]"]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save("s.xlsx")
    return "s.xlsx"


def text(content):
    Path("s.csv").write_text(content, encoding="utf-8")
    return "s.csv"


def checked(name, **more):
    return treenail.check({"schedule": name, "defaults": DEFAULTS, **more})


def pulls(result):
    return {
        joint.id: str(TreenailError(*joint.diagnostics))
        if joint.verdict == "error"
        else [load.given["T_load"] for load in joint.joint.loads]
        for joint in result.joints
    }


def series(name, column="Stress"):
    source = {"rules": "test-values@2004.1", "sample.strengths": {"file": name, "column": column}}
    joint = treenail.check(source).joints[0].joint
    return next(value for value in joint.given.values() if isinstance(value, tuple)), joint.notes


def formatting(code, cell="B2"):
    return lambda sheet: setattr(sheet[cell], "number_format", code)


def rewritten(name, *replacements):
    with zipfile.ZipFile(name) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    with zipfile.ZipFile(name, "w") as archive:
        for part, content in parts.items():
            for old, new in replacements:
                content = re.sub(old, new, content)
            archive.writestr(part, content)
    return name


def test_a_merged_cell_holds_for_each_row():
    rows = [[*HEADER, "service.wet"], ["A", 2500, "yes"], ["B", 3500]]
    joints = checked(workbook(rows, lambda sheet: sheet.merge_cells("C2:C3"))).joints
    assert joints[1].governing.utilization == pytest.approx(3500 / (0.7 * 4013.3), rel=1e-4)


def test_a_merged_id_gathers_its_loads_and_a_caption_is_no_joint():
    def merge(sheet):
        for cells in ("A1:F1", "A3:C3", "A4:A5"):
            sheet.merge_cells(cells)

    rows = [["Barn"], [*HEADER, "load.name"], ["Bent 1"], ["A", 1, "x"], [None, 2, "y"]]
    result = checked(workbook(rows, merge))
    assert pulls(result) == {"A": [1, 2]}
    assert "Bent 1" in result.assessment.remarks[0]


@pytest.mark.parametrize("stale", [True, False])
def test_a_stored_result_counts_only_if_it_was_calculated(stale):
    changes = [(rb"<v ?/>|<v></v>", b"<v>0</v>"), *[(rb'fullCalcOnLoad="1"', b"")] * (not stale)]
    found = pulls(checked(rewritten(workbook([HEADER, ["A", "=0*15000"]]), *changes)))["A"]
    assert "row 2, column B" in found if stale else found == [0]


@pytest.mark.parametrize(
    ("value", "code", "heading", "read"),
    [
        (9, '0.0" kips"', "[lb]", None),
        (9, r"0.0\ \k", "[lb]", None),
        (9000, "#,##0,", "[lb]", None),
        (9000, ";;;", "[lb]", None),
        (-9000, "0;0", "[lb]", None),
        (9, "0%", "[lb]", None),
        (9, '0.0" kips"', "", 9000),
        (9, 'General" kN"', "[kN]", 9 * 224.808943),
        (9000, '0.0,"k"', "[lb]", 9000),
        (9000, '#,##0" lb"', "[lb]", 9000),
        (9000.4, "#,##0", "[lb]", 9000.4),
        (-9000, "#,##0_);[Red](#,##0)", "[lb]", -9000),
        (-9000, '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', "[lb]", -9000),
        (9000, "0.00E+00", "[lb]", 9000),
        (9000.5, "# ?/?", "[lb]", 9000.5),
    ],
)
def test_a_number_format(value, code, heading, read):
    rows = [["id", f"load.tension {heading}"], ["A", value]]
    found = pulls(checked(workbook(rows, formatting(code))))["A"]
    assert "This cell shows" in found if read is None else found == [pytest.approx(read)]


def test_a_point_beside_decimal_commas_is_ambiguous():
    found = pulls(checked(workbook([HEADER, ["A", "1.250,5"], ["B", "5.200"], ["C", 5.2]])))
    assert (found["A"], "ambiguous" in found["B"], found["C"]) == ([1250.5], True, [5.2])


def test_what_is_hidden_is_remarked():
    def hide(sheet):
        old = sheet.parent.create_sheet("Rev A")
        old.append(["id", "pegs.count"])
        old.append(["A", 3])
        old.sheet_state = "hidden"
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    result = checked(workbook([HEADER, ["A", 5500], ["B", 1]], hide))
    assert (result.joints[0].verdict, pulls(result)["B"]) == ("fail", [1])
    said = " ".join(result.assessment.remarks)
    assert all(words in said for words in ('"Rev A"', "others: 3.", "others: B."))


@pytest.mark.parametrize(
    "content",
    [
        "TABLE: Forces\nid,load.name,load.tension\nText,Text,Kip\nA,W,2.1\n",
        "id,load.name,load.tension\n,,(lb)\nA,W,2100\nid,load.name,load.tension\n,,(lb)\n",
        ",pegs,,load,\nid,count,diameter [in],name,tension [lb]\nA,2,1,W,2100\n",
        "id,pegs,,load,,notes\n,count,diameter,name,tension,\n,,in,,kip,\nA,2,1,W,2.1,Hi\n",
        "Barn\nid,Pegs Count,Load Tension [lb]\nA,2,2100\n",
        "id,load.tension [lb],#Sec\nA,2100,1\n",
    ],
)
def test_headers(content):
    assert pulls(checked(text(content))) == {"A": [2100]}


def test_two_merged_header_rows():
    def merge(sheet):
        for cells in ("A1:A2", "B1:C1"):
            sheet.merge_cells(cells)

    rows = [["id", "load"], [None, "name", "tension [lb]"], ["A", "W", 2100]]
    assert pulls(checked(workbook(rows, merge))) == {"A": [2100]}


def test_a_row_of_units_must_agree_with_the_header():
    with pytest.raises(TreenailError, match="given both as"):
        checked(text("id,load.tension [lb]\n,kip\nA,2\n"))


def test_totals_are_left_out_but_a_joint_named_max_is_not():
    rows = "id,load.tension [k]\nA,1\nB,1.2\nTotal,2.2\nMax,1.2\nMaximum,9\n"
    result = checked(text(rows))
    assert list(pulls(result)) == ["A", "B", "Maximum"]
    assert '4 ("Total") and 5 ("Max")' in result.assessment.remarks[0]


def test_a_solvers_noise_is_zero():
    shears = ("1.137E-13", "2.2E-09", "-0", "1.4e-134", "0.012")
    rows = "".join(f"M{at},2.1,{shear}\n" for at, shear in enumerate(shears))
    joints = checked(text(f"id,load.tension [kip],load.shear [kip]\n{rows}")).joints
    assert [joint.verdict for joint in joints] == ["pass"] * 4 + ["fail"]


def test_a_fault_of_a_column_is_told_once():
    rows = "".join(f"M{n},{n},{n}\n" for n in range(1, 400))
    project = {"schedule": text(f"id,load.tension,Sec\n{rows}"), "defaults": DEFAULTS}
    Path("p.json").write_text(json.dumps(project))
    errors = CliRunner().invoke(main, ["check", "p.json"]).stderr
    assert errors.count(": error") == 2
    assert "398 more rows" in errors
    assert 'skip_columns = ["Sec"]' in errors
    result = checked(text("id,load.tension [lb],Sec\nA,1,1\n"), skip_columns=["Sec"])
    assert (result.verdict, '"Sec"' in result.assessment.remarks[0]) == ("pass", True)


@pytest.mark.parametrize(
    ("name", "cautioned"), [("DEAD", True), ("Dead + Wind", False), ("7", False)]
)
def test_a_name_that_belies_the_default_duration(name, cautioned):
    (joint,) = checked(text(f"id,load.name,load.tension [lb]\nA,{name},3900\n")).to_dict()["joints"]
    assert any("took the default" in line for line in joint["attention"]) == cautioned


@pytest.mark.parametrize(
    ("typed", "doubt"),
    [
        ("4.500 lb", '"4.500 lb" was read as 4.5 lbf. If 4500 lbf is meant'),
        ("20.000N", '"20.000N" was read as 20 N. If 20000 N is meant'),
        ("2.500 kip", None),
        ("9.300 kN", None),
        ("4.50 lb", None),
        ("0.500 lb", None),
        ("1234.500 lb", None),
    ],
)
@pytest.mark.parametrize("given_as", ["load", "effect"])
def test_a_point_that_may_group_thousands(typed, doubt, given_as):
    joint = {key: value for key, value in DEFAULTS.items() if key != "load"}
    if given_as == "load":
        joint["load"] = {"duration": "wind", "tension": typed}
    else:
        joint |= {"combinations": "asce7-asd@2016", "effect": [{"kind": "dead", "tension": typed}]}
    attention = treenail.check(joint).to_dict()["joints"][0]["attention"]
    said = [line for line in attention if "was read as" in line]
    assert [doubt in line for line in said] == ([True] if doubt else [])


def test_numbered_ids():
    rows = [HEADER, [1.1, 1], [1.1, 2]]
    assert list(pulls(checked(workbook(rows, formatting("0.00", "A3"))))) == ["1.1", "1.10"]
    assert "If one was typed 1.10" in checked(workbook(rows)).assessment.remarks[0]


def test_a_nominal_size_is_told_that_sizes_are_actual():
    assert "7.5 in dressed" in pulls(checked(text("id,mortise.width\nA,8x8\n")))["A"]


@pytest.mark.parametrize(
    ("unit", "size"),
    [("kip-ft", 12_000), ("k-in", 1000), ("ft lb", 12), ("kNm", 8850.746), ("KN.m", 8850.746)],
)
def test_moments_as_programs_spell_them(unit, size):
    source = DEFAULTS | {"rules": "mortise-tenon@2026.1", "load": {"moment": f"1 {unit}"}}
    assert treenail.check(source).joints[0].joint.loads[0].given["M"] == pytest.approx(size)


def test_a_series_is_read_as_it_is_seen():
    rows = [
        ["Specimen", "Stress [psi]"],
        ["a", 1500],
        ["b"],
        ["c", 1800],
        ["Mean", 1600],
        ["SD", 173],
    ]

    def change(sheet):
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[4].hidden = True

    values, notes = series(workbook(rows, change))
    assert values == (1500, 1500, 1800)
    assert all(words in notes for words in ("hidden rows", '"Mean"', '"SD"'))


@pytest.mark.parametrize(
    ("cells", "change", "words"),
    [
        ([1.5, 1600], formatting('0.0" ksi"', "A2"), "This cell shows"),
        (["=1+1", 1600], lambda sheet: None, "without its result"),
        (["1.250,5", "5.200"], lambda sheet: None, "ambiguous"),
    ],
)
def test_a_doubtful_reading_is_refused(cells, change, words):
    with pytest.raises(TreenailError, match=words):
        series(workbook([["Stress [psi]"], *([cell] for cell in cells), [1700]], change))
