"""One set of forces, written in every layout, order and unit, and read by way of its draft."""

import csv
import itertools
import random
import re
import tomllib

import openpyxl
import pytest

import treenail
from support import LIBRARY, ROOT
from treenail.reports.starters.force_table import starter

BENT = tomllib.loads((ROOT / "examples/bent/bent.toml").read_text("utf-8"))
POUNDS = {"lb": 1, "kip": 1000, "kN": 224.8089431, "Tonf": 2204.6226218, "kgf": 2.2046226218}
POUNDS["daN"] = 2.248089431
CASES = ("Dead", "Snow")


def forces(seed):
    """By member, case and station: the pull and the shear. No two are alike."""
    chance, keys = random.Random(seed), itertools.product(("Tie", "Girt"), CASES, (0, 2, 4))
    return {key: (chance.uniform(100, 500), chance.uniform(-400, 400)) for key in keys}


def plain(rows, unit):
    yield "Member", "Load case", "Section at [m]", f"N [{unit}]", f"Vy [{unit}]"
    yield from rows


def other_plane(rows, unit):
    yield "Member", "Case", "Station [m]", *(f"{name} [{unit}]" for name in ("N", "Vy", "Vz"))
    yield from ((*row[:4], 1e-13, row[4]) for row in rows)


def row_of_units(rows, unit):
    yield ("TABLE: Element Forces",)
    yield "Frame", "OutputCase", "Station", "P", "V2"
    yield "Text", "Text", "m", unit, unit
    yield from rows


def two_header_rows(rows, unit):
    yield "Member", "Load", "Location", f"Forces [{unit}]", ""
    yield "No.", "Case", "x [m]", "N", "Vz"
    yield from rows


def filled_down(rows, unit):
    yield "Member", "Load case", "Combination", "Dist [m]", f"N [{unit}]", f"V [{unit}]"
    for (member, case), group in itertools.groupby(rows, lambda row: row[:2]):
        for at, row in enumerate(group):
            yield member, "" if at else case, "", *row[2:]
    yield from ((member, "", "" if x else "ULS1", x, 9999, 9999) for x in (0, 4))


def captions(rows, unit):
    for number, case in enumerate(CASES, start=1):
        yield (f"Load case {number}: {case}",)
        yield "Element", "Position (m)", f"Nx ({unit})", f"Vy ({unit})"
        yield from ((row[0], *row[2:]) for row in rows if row[1] == case)


def both_ends(rows, unit):
    yield "Member", "Case", *(f"{name} ({unit})" for name in ("Nj", "Vj", "Ni", "Vi"))
    starts = {row[:2]: row[3:] for row in rows if row[2] == 0}
    yield from ((*row[:2], *row[3:], *starts[row[:2]]) for row in rows if row[2] == 4)


def ends_over_the_forces(rows, unit):
    yield "", "", f"Start [{unit}]", "", f"End [{unit}]", ""
    yield "Member", "Case", "N", "V", "N", "V"
    ends = {row[:2]: row[3:] for row in rows if row[2] == 4}
    yield from ((*row[:2], *row[3:], *ends[row[:2]]) for row in rows if row[2] == 0)


def brackets(rows, unit):
    return plain([(*row[:4], f"({-row[4]!r})" if row[4] < 0 else row[4]) for row in rows], unit)


LAYOUTS = (
    *(plain, other_plane, row_of_units, two_header_rows, filled_down, captions),
    *(both_ends, ends_over_the_forces, brackets),
)
ORDERS = {
    "rising": lambda row: row[:3],
    "falling": lambda row: (*row[:2], -row[2]),
    "by case": lambda row: (row[1], row[0], -row[2]),
    "by station": lambda row: (-row[2], *row[:2]),
}


def saved(folder, rows, as_workbook):
    if not as_workbook:
        with (path := folder / "forces.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return path
    book = openpyxl.Workbook()
    book.active.append(["Member", "Load case", "Value [kN/m]"])
    book.active.append(["Tie", "Dead", -1])
    sheet = book.create_sheet("Member forces")
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    book.save(path := folder / "forces.xlsx")
    return path


def checked(table, **settings):
    """The tie's two ends, with the draft as it stands and only its signs added."""
    draft = tomllib.loads(starter(table.name, table.read_bytes(), LIBRARY, str(table)))
    joints = [
        BENT["joint"][0] | {"id": end, "forces": {"member": "Tie", "end": end}}
        for end in ("start", "end")
    ]
    signs = {key: "positive" for key in ("tension", "shear") if key in draft["forces"]["columns"]}
    project = {"combinations": "asce7-asd@2016.2", "defaults": BENT["defaults"], "joint": joints}
    return treenail.check(project | {"forces": draft["forces"] | signs | settings}).joints


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_order_and_unit_gives_the_same_forces(tmp_path, layout, order):
    for seed, (unit, pounds) in enumerate(POUNDS.items()):
        true = forces(seed)
        rows = [(*key, pull / pounds, shear / pounds) for key, (pull, shear) in true.items()]
        table = saved(tmp_path, list(layout(sorted(rows, key=ORDERS[order]), unit)), seed % 2)
        for joint, station in zip(checked(table), (0, 4), strict=True):
            assert joint.verdict == "pass", (unit, joint)
            read = [e.forces[name] for e in joint.joint.loading.effects for name in ("T_load", "V")]
            kinds = [effect.kind.title() for effect in joint.joint.loading.effects]
            assert read == pytest.approx(
                [one for case in kinds for one in true["Tie", case, station]]
            )
            assert sorted(kinds) == sorted(CASES)


def test_where_both_planes_hold_a_shear_the_draft_guesses_neither(tmp_path):
    rows = [("Tie", "Dead", x, 100, 20, 300) for x in (0, 4)]
    table = saved(tmp_path, [("Member", "Case", "x [m]", "N [lb]", "Vy [lb]", "Vz [lb]"), *rows], 0)
    draft = starter(table.name, table.read_bytes(), LIBRARY, table.name)
    assert re.findall(r'(?m)^(.*shear) = "(V.)"', draft) == [
        ("# shear", "Vz"),
        ("# side_shear", "Vy"),
    ]
    assert [joint.verdict for joint in checked(table)] == ["review", "review"]


ENVELOPE = """Member,Sec,,Axial[k],LC,y Shear[k],LC
Tie,1,max,{pull},2,0.75,1
,,min,0.1,1,0.2,2
,2,max,0.4,2,-0.2,2
,,min,0.1,1,-0.75,1
"""


@pytest.mark.parametrize(("pull", "verdict"), [(0.4, "pass"), (3.5, "review")])
def test_each_force_of_an_envelope_has_the_duration_of_its_own_case(tmp_path, pull, verdict):
    """The pegs allow 2,523 lb for a permanent load, which could hide behind 3,500 lb of wind."""
    (table := tmp_path / "forces.csv").write_text(ENVELOPE.format(pull=pull))
    start, _ = checked(table, cases={"1": {"duration": "dead"}, "2": {"duration": "wind"}})
    loads = {
        (one.given["T_load"], one.given["V"], one.given["duration"]) for one in start.joint.loads
    }
    assert {(0, 750, "permanent"), (pull * 1000, 0, "ten-minutes"), (100, 0, "permanent")} <= loads
    assert start.verdict == verdict
    refused, _ = checked(table, cases={"1": "dead", "2": "wind"})
    assert "must be a combination" in refused.diagnostics[0].message


@pytest.mark.parametrize(
    "lines",
    [
        ["Frame,OutputCase,P", "Text,Text,Tonf"],
        ["Frame,OutputCase,P", "Text,Text,Mp"],
        ["All forces in kip", "Frame,OutputCase,P"],
        [",,Forces [kip]", "Frame,OutputCase,P"],
    ],
)
def test_a_unit_that_contradicts_the_file_is_refused(tmp_path, lines):
    (table := tmp_path / "forces.csv").write_text("\n".join([*lines, "Tie,Dead,1", "Tie,Dead,1"]))
    start, _ = checked(table, units={"tension": "kN"})
    assert "given both as" in start.diagnostics[0].message
