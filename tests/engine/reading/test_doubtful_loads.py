"""Loads that could be meant otherwise than they are read, as a sceptical engineer found them."""

import tomllib

import pytest

import treenail
from support import ROOT

JOINT = tomllib.loads((ROOT / "examples/tie-beam.toml").read_text("utf-8"))
del JOINT["load"]
JOINT["combinations"] = "asce7-asd@2022.1"
DEAD, WIND = {"kind": "dead", "tension": "100 lb"}, {"kind": "wind", "tension": "200 lb"}


def said(source):
    (joint,) = treenail.check(source).to_dict()["joints"]
    return str(joint.get("errors") or joint["attention"])


def test_wind_that_is_taken_one_way_or_not_added_is_pointed_out():
    assert "one direction only" in said(JOINT | {"effect": [DEAD, WIND]})
    for reversible in (True, False):
        assert "direction" not in said(
            JOINT | {"effect": [DEAD, WIND | {"reversible": reversible}]}
        )
    assert "are not added" in said(JOINT | {"effect": [DEAD, WIND, WIND | {"name": "Uplift"}]})


def test_default_loads_that_a_joint_displaces_are_pointed_out():
    project = {"defaults": JOINT | {"id": None, "effect": [DEAD]}}
    assert "default loads are not applied" in said(project | {"joint": [{"effect": [DEAD]}]})
    assert "default loads" not in said(project | {"joint": [{"id": "A"}]})


@pytest.mark.parametrize(
    ("sign", "rows", "words"),
    [
        ("positive", "0,D,-900|9,D,900|0,L,-50|9,L,50", "pulled at one end"),
        ("negative-at-start", "0,D,900|9,D,900|0,L,50|9,L,50", "pulled at one end"),
        ("positive", "0,D,900|9,D,900|0,L,50|4,L,50", "differ in the station"),
        ("positive", "0,D,900|9,D,900|0,L,50|9,L,50|0,X,9000|9,X,9000", "skipped: X"),
    ],
)
def test_a_table_of_forces_that_contradicts_its_settings(tmp_path, sign, rows, words):
    table = tmp_path / "forces.csv"
    table.write_text("Member,x,Case,P [lbf]\n" + "".join(f"A,{row}\n" for row in rows.split("|")))
    columns = {"member": "Member", "station": "x", "case": "Case", "tension": "P"}
    cases = {"D": "dead", "L": "live", "X": "skip"}
    forces = {"file": str(table), "tension": sign, "columns": columns, "cases": cases}
    assert words in said(
        {"forces": forces, "joint": [JOINT | {"forces": {"member": "A", "end": "end"}}]}
    )


def test_a_load_that_a_comma_split_into_the_next_column_is_refused(tmp_path):
    (tmp_path / "j.csv").write_text("id,load.tension [lb],load.shear [lb]\nA,9,000\n")
    assert "split a number" in said(
        {"schedule": str(tmp_path / "j.csv"), "defaults": JOINT | {"id": None}}
    )
