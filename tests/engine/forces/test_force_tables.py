"""Force tables in each program's layout. All hold the same tie, whose ends differ."""

import csv
import io
import json
import subprocess
import sys
import tomllib

import openpyxl
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.cli.main import main
from treenail.grammar.diagnostics import TreenailError

DEFAULTS = tomllib.loads((ROOT / "examples/bent/bent.toml").read_text("utf-8"))["defaults"]
TIE = tomllib.loads((ROOT / "examples/bent/bent.toml").read_text("utf-8"))["joint"][0]
KN = 224.808943
SAP = """TABLE:  Element Forces - Frames
Frame,Station,OutputCase,CaseType,P,V2,V3,T,M2,M3
Text,ft,Text,Text,Kip,Kip,Kip,Kip-ft,Kip-ft,Kip-ft
11,0,DEAD,LinStatic,-9,0,0,0,0,0
11,8,DEAD,LinStatic,-9,0,0,0,0,0
12,0,DEAD,LinStatic,0.5,-0.2,0,0,0,1.137E-13
12,7,DEAD,LinStatic,0.55,0,0,0,0,4.2
12,14,DEAD,LinStatic,0.6,0.3,0,0,0,0
12,0,WIND,LinStatic,1,0.1,0,0,0,0
12,7,WIND,LinStatic,1.5,0.1,0,0,0,0
12,14,WIND,LinStatic,2,0.1,0,0,0,0
12,0,MODAL,LinModal,77,0,0,0,0,0
"""
ETABS = """TABLE:  Element Forces - Beams
Story,Beam,Unique Name,Output Case,Case Type,Step Type,Station,P,V2
,,,,,,ft,kip,kip
Story1,B1,12,DEAD,LinStatic,,0,0.5,-0.2
Story1,B1,12,DEAD,LinStatic,,14,0.6,0.3
Story1,B1,12,WIND,LinStatic,,0,1,0.1
Story1,B1,12,WIND,LinStatic,,14,2,0.1
Story2,B1,13,DEAD,LinStatic,,0,7,0
Story2,B1,13,DEAD,LinStatic,,14,7,0
"""
STAAD = """Beam\tL/C\tNode\tFx kip\tFy kip
11\t1 DEAD\t1\t9\t0
\t\t2\t-9\t0
12\t1 DEAD\t7\t-0.5\t0.2
\t\t3\t0.6\t0.3
\t2 WIND\t7\t-1\t0.1
\t\t3\t2\t0.1
"""
ROBOT = "Member/Node/Case;FX (kN);FZ (kN)\n" + "".join(
    f"12/ {node}/ {case};{-pull / KN:.9f};{shear / KN:.9f}\n".replace(".", ",")
    for node, case, pull, shear in (
        (7, "1", 500, 200),
        (7, "101 (C)", 1000, 100),
        (3, "1", 600, 300),
        (3, "101 (C)", 2000, 100),
    )
)
NAMES = {"DEAD": "dead", "WIND": "wind"}
COLUMNS = {
    "member": "Frame",
    "case": "OutputCase",
    "station": "Station",
    "tension": "P",
    "shear": "V2",
}
LAYOUTS = {
    "sap": (SAP, "positive", COLUMNS | {"moment": "M3"}, NAMES | {"MODAL": "skip"}),
    "etabs": (ETABS, "positive", COLUMNS | {"member": "Unique Name"}, NAMES),
    "staad": (
        STAAD,
        "negative-at-start",
        {"member": "Beam", "case": "L/C", "station": "Node", "tension": "Fx", "shear": "Fy kip"},
        {"1 DEAD": "dead", "2": "wind"},
    ),
    "robot": (
        ROBOT,
        "negative",
        {
            "member": "Member/Node/Case",
            "case": "Member/Node/Case",
            "tension": "FX",
            "shear": "FZ (kN)",
        },
        {"1": "dead", "101 (C)": "wind"},
    ),
}


def checked(folder, layout="sap", text=None, end="start", save=None, joint=None, **changes):
    original, sign, columns, cases = LAYOUTS[layout]
    name = (save or as_text)(folder, text or original)
    forces = {"file": name, "tension": sign, "columns": columns, "cases": cases}
    forces |= {
        "left_out": {"MODAL": "No load."} if "MODAL" in cases and "cases" not in changes else {}
    } | changes
    forces = {key: value for key, value in forces.items() if value is not None}
    own = (joint or TIE) | {"forces": {"member": 12, "end": end}}
    project = {
        "combinations": "asce7-asd@2016.1",
        "forces": forces,
        "defaults": DEFAULTS,
        "joint": [own],
    }
    (folder / "project.json").write_text(json.dumps(project))
    (result,) = treenail.check(folder / "project.json").joints
    if result.verdict == "error":
        raise TreenailError(*result.diagnostics)
    return result


def as_text(folder, text, encoding="utf-8"):
    (folder / "forces.csv").write_bytes(text.encode(encoding))
    return "forces.csv"


def rows_of(text):
    delimiter = next(mark for mark in "\t;," if mark in text)
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def as_workbook(folder, text):
    def cell(word):
        try:
            return float(word.replace(",", "."))
        except ValueError:
            return word or None

    book = openpyxl.Workbook()
    book.active.append(["Program Control"])
    sheet = book.create_sheet("Forces")
    for row in rows_of(text):
        sheet.append(list(map(cell, row)))
    book.save(folder / "forces.xlsx")
    return "forces.xlsx"


def as_unicode_text(folder, text):
    lines = ["Exported forces", "", *("\t".join(row) for row in rows_of(text)), "", ""]
    return as_text(folder, "\r\n".join(lines), "utf-16")


def effects(result):
    forces = (
        (e.kind, e.forces["T_load"], abs(e.forces["V"])) for e in result.joint.loading.effects
    )
    return [(kind, round(pull, 3), round(shear, 3)) for kind, pull, shear in forces]


@pytest.mark.parametrize("save", [as_text, as_workbook, as_unicode_text])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_effects(tmp_path, layout, save):
    start, end = (checked(tmp_path, layout, end=end, save=save) for end in ("start", "end"))
    assert effects(start) == [("dead", 500, 200), ("wind", 1000, 100)]
    assert effects(end) == [("dead", 600, 300), ("wind", 2000, 100)]
    unmapped = [remark for remark in start.joint.remarks if "not mapped" in remark.message]
    assert (start.verdict, unmapped) == ("pass", [])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_draft_needs_only_its_sign_and_its_unknown_cases(tmp_path, layout):
    as_text(tmp_path, LAYOUTS[layout][0])
    arguments = ["init", "--forces", str(tmp_path / "forces.csv"), "-o", str(tmp_path / "p.toml")]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    draft = tomllib.loads((tmp_path / "p.toml").read_text("utf-8"))["forces"]
    assert (draft["file"], "tension" in draft) == ("forces.csv", False)
    assert sorted(draft["cases"].values()) == ([] if layout == "robot" else ["dead", "wind"])
    assert effects(checked(tmp_path, layout, columns=draft["columns"]))[1] == ("wind", 1000, 100)


ENVELOPE = ETABS.split("Story1")[0] + "".join(
    f"Story1,B1,12,ENV,Combination,{step},{station},{pull},{shear}\n"
    for step, pull, shear in (("Max", 2, 0.1), ("Min", -3, -0.4))
    for station in (0, 14)
)


@pytest.mark.parametrize("station", ["Station", None])
def test_both_rows_of_an_envelope_are_checked(tmp_path, station):
    columns = {k: v for k, v in (LAYOUTS["etabs"][2] | {"station": station}).items() if v}
    result = checked(
        tmp_path, "etabs", ENVELOPE, columns=columns, cases={"ENV": {"duration": "wind"}}
    )
    found = {load.name: (load.given["T_load"], load.given["V"]) for load in result.joint.loads}
    assert found == {"ENV (Max)": (2000, 100), "ENV (Min)": (-3000, -400)}


def test_extremes_of_different_rows_are_taken_together_where_they_add(tmp_path):
    cases = {"ENV": {"duration": "wind"}}
    result = checked(tmp_path, "etabs", ENVELOPE, cases=cases, joint=TIE | {"angle": "45 deg"})
    pegs = next(o for o in result.worst if o.check.id == "peg-shear")
    assert (pegs.load, pegs.demand) == ("ENV (Max tension, Min shear)", pytest.approx(2400))


def test_the_rows_of_an_enveloped_effect_are_alternatives(tmp_path):
    result = checked(tmp_path, "etabs", ENVELOPE, cases={"ENV": "live"})
    pulls = {load.given["T_load"] for load in result.joint.loads}
    assert pulls == {2000, -3000, 1500, -2250}


def test_a_force_that_is_not_mapped_gets_a_remark(tmp_path):
    text = SAP.replace("1,0.1,0,0,0,0", "1,0.1,0.7,0,0,0")
    assert "V3 is 0.7 Kip under WIND" in str(checked(tmp_path, text=text).joint.remarks)


def test_a_mapped_moment_stops_the_pass(tmp_path):
    assert checked(tmp_path, text=SAP.replace("1.137E-13", "2")).verdict == "review"


NO_UNITS = SAP.replace("Text,ft,Text,Text,Kip,Kip,Kip,Kip-ft,Kip-ft,Kip-ft\n", "")


def test_units_may_be_given_apart(tmp_path):
    units = {"tension": "kip", "shear": "lb", "moment": "kip-ft"}
    assert effects(checked(tmp_path, text=NO_UNITS, units=units))[0] == ("dead", 500, 0.2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tension": None}, "turns a tie into a strut"),
        ({"tension": "up"}, "not a sign"),
        ({"cases": NAMES}, 'add "MODAL" = '),
        ({"cases": NAMES | {"MODAL": "skip", "SNOW": "snow"}}, "no row for member"),
        ({"cases": NAMES | {"MODAL": {"kind": "wind", "duration": "wind"}}}, "what the case is"),
        ({"text": SAP.replace("12,", "21,")}, 'no member "12"'),
        ({"text": NO_UNITS}, r"Under .forces.units., add tension"),
        ({"units": {"tension": "kN"}}, "given both as"),
        ({"columns": COLUMNS | {"tension": "Axial"}}, 'no column headed "Axial"'),
        ({"text": SAP.replace("0.5,-0.2", ",-0.2")}, "This force is blank"),
        ({"end": "middle"}, "not a choice"),
        ({"layout": "etabs", "text": ETABS.replace(",13,", ",12,")}, "two members may share"),
        ({"layout": "staad", "text": STAAD + "\t\t\t1.1\t0.7\n"}, "no station"),
        (
            {"layout": "staad", "text": "".join(STAAD.splitlines(True)[i] for i in (0, 3, 5))},
            "both of its",
        ),
    ],
)
def test_refused_with_what_to_add(tmp_path, changes, words):
    with pytest.raises(TreenailError, match=words):
        checked(tmp_path, **changes)


def test_the_sign_of_a_shear_is_asked_for_where_it_matters(tmp_path):
    joist = {"rules": "housed-beam@2026.1", "seat": {"length": "2 in", "width": "6 in"}}
    joist["beam"] = {"species": "DF", "grade": "No. 1", "width": "6 in", "depth": "8 in"}
    joist["support"] = {"species": "DF", "grade": "No. 1"}
    columns = {key: name for key, name in COLUMNS.items() if key != "tension"}
    settings = {"joint": joist, "columns": columns, "tension": None}
    with pytest.raises(TreenailError, match="sign of the shear matters"):
        checked(tmp_path, **settings)
    result = checked(tmp_path, shear="negative-at-start", **settings)
    assert (result.verdict, result.governing.demand) == ("pass", pytest.approx(200))


def test_from_the_solver_to_the_verdict(tmp_path):
    example = ROOT / "examples/bent"
    subprocess.run(
        [sys.executable, example / "analyse.py", tmp_path / "member-forces.csv"], check=True
    )
    (tmp_path / "bent.toml").write_bytes((example / "bent.toml").read_bytes())
    fresh, kept = (treenail.check(folder / "bent.toml") for folder in (tmp_path, example))
    assert fresh.verdict == "pass"
    assert [effects(joint) for joint in fresh.joints] == [effects(joint) for joint in kept.joints]
    # By statics: the foot takes half of the gravity loads, and the wind lifts it by wH^2 / 2L.
    foot = {kind: pull for kind, pull, _ in effects(fresh.joints[-1])}
    half_bay, wind = 8 * 14 / 2, 16 * 8 * 14**2 / 2 / 14
    expected = {
        "dead": -25 * half_bay,
        "live": -30 * half_bay,
        "snow": -40 * half_bay,
        "wind": wind,
    }
    assert foot == pytest.approx(expected)


def test_a_table_with_no_rows_says_so(tmp_path):
    bent = ROOT / "examples/bent"
    header = (bent / "member-forces.csv").read_text("utf-8").splitlines()[0]
    (tmp_path / "member-forces.csv").write_text(header + "\n")
    (tmp_path / "bent.toml").write_bytes((bent / "bent.toml").read_bytes())
    first = treenail.check(tmp_path / "bent.toml").joints[0]
    assert first.diagnostics[0].fix == "It names none. Export it again."
