"""Loads that could be meant otherwise than they are read, as a sceptical engineer found them."""

import json
import tomllib

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.cli.main import main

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


def project(tmp_path, rows, cases, rules="mortise-tenon@2026.2", heading="P [lbf]", **settings):
    """A tie with these forces at both of its ends, by case."""
    lines = (f"{member},{x},{row}\n" for member, row in rows for x in (0, 9))
    (table := tmp_path / "forces.csv").write_text(f"Member,x,Case,{heading}\n" + "".join(lines))
    columns = {"member": "Member", "case": "Case", "tension": "P"}
    forces = {"file": str(table), "tension": "positive", "columns": columns, "cases": cases}
    own = {"rules": rules, "combinations": "asce7-asd@2016.2"}
    own["forces"] = {"member": "A", "end": "end"}
    return {"forces": forces | settings, "joint": [JOINT | own]}


def of_tie(*rows):
    return [("A", row) for row in rows]


@pytest.mark.parametrize(
    ("rows", "cases", "settled", "words"),
    [
        (
            of_tie("D,100,0.008", "L,100,262"),
            {"D": "dead", "L": "live"},
            {"left_out": {"Vz": "Taken by the decking."}},
            "Vz is 262 lbf under L",
        ),
        (
            of_tie("D,100,0", "SNOW,6000,0"),
            {"D": "dead", "SNOW": "skip"},
            {"left_out": {"snow": "Taken by the decking."}},
            "SNOW, under which P is 6000",
        ),
        (
            of_tie("DEAD,100,0", "SNOW,200,0"),
            {"DEAD": {"duration": "dead"}, "SNOW": {"duration": "snow"}},
            {
                "cases": {
                    "DEAD": {"duration": "dead"},
                    "SNOW": {"duration": "snow", "reason": "Taken by the decking."},
                }
            },
            "SNOW is named as one load",
        ),
    ],
)
def test_a_doubt_stops_the_pass_until_it_has_a_reason(tmp_path, rows, cases, settled, words):
    def checked(**more):
        return treenail.check(
            project(tmp_path, rows, **{"cases": cases, "heading": "P [lbf],Vz [lbf]"} | more)
        )

    earlier, doubted, reasoned = (
        checked(rules="mortise-tenon@2026.1"),
        checked(),
        checked(**settled),
    )
    assert [one.verdict for one in (earlier, doubted, reasoned)] == ["pass", "review", "pass"]
    assert all(words in str(one.to_dict()["joints"][0]["attention"]) for one in (earlier, doubted))
    assert "Taken by the decking." in reasoned.to_html()
    for number, result in enumerate((doubted, reasoned)):
        result.write(report := tmp_path / f"{number}.html")
        done = CliRunner().invoke(main, ["verify", str(report), "--json"])
        assert (done.exit_code, json.loads(done.stdout)["verdict"]) == (0, result.verdict)


def test_the_cover_prints_the_reason(tmp_path):
    source = project(tmp_path, of_tie("D,100", "X,50"), {"D": "dead"}, left_out={"X": "A mode."})
    source["joint"].append(source["joint"][0] | {"id": "J2"})
    cover = treenail.check(source).to_html().partition('id="schedule"')[0]
    assert "Settled (all joints).</strong> The case X is not checked." in cover
    assert "reason: A mode." in cover


def test_what_needs_no_doubt(tmp_path):
    rows = of_tie("D,863.822,1e-9", "L,4.500,0.003", "X,0,0")
    cases = {"D": "dead", "L": "live", "X": "skip"}
    assert said(project(tmp_path, rows, cases, heading="P [lbf],Vz [lbf]")) == "[]"
    assert said(JOINT | {"load": {"tension": "863.822 lb", "duration": "live"}}) == "[]"


def test_a_typed_point_that_could_group_thousands():
    joints = (
        JOINT | {"load": {"tension": text, "duration": "live"}} for text in ("4.500 lb", "4.5 lb")
    )
    assert [treenail.check(joint).verdict for joint in joints] == ["review", "pass"]


def test_displaced_defaults_need_a_reason_unless_each_kind_is_given_again():
    def verdict(**own):
        return treenail.check(
            {"defaults": JOINT | {"id": None, "effect": [DEAD]}, "joint": [own]}
        ).verdict

    assert verdict(effect=[WIND]) == "review"
    assert verdict(effect=[WIND], replaces_defaults="It carries no dead load.") == "pass"
    assert verdict(effect=[WIND, DEAD | {"kind": "D"}]) == "pass"


def test_a_wind_at_the_allowable_level_is_not_factored_twice():
    def checked(**more):
        wind = {"kind": "wind", "name": "Wind ASD", "tension": "1200 lb"} | more
        joint = JOINT | {"tenon": JOINT["tenon"] | {"timber_width": "8 in"}, "effect": [DEAD, wind]}
        (result,) = treenail.check(joint | {"combinations": "asce7-asd@2022.2"}).joints
        pulls = [load.given["T_load"] for load in result.joint.loads]
        return result.verdict, round(min(pulls)), round(max(pulls))

    assert checked() == ("review", 60 - 720, 100 + 720)
    assert checked(level="strength") == ("pass", 60 - 720, 100 + 720)
    assert checked(level="allowable") == ("pass", 60 - 1200, 100 + 1200)
    assert checked(level="allowable", reversible=False) == ("pass", 60, 100 + 1200)
    with pytest.raises(treenail.TreenailError, match="takes no effect at the allowable level"):
        treenail.check(JOINT | {"effect": [WIND | {"level": "allowable"}]})


def test_a_second_wind_does_not_silence_the_caution():
    assert "one direction only" in said(JOINT | {"effect": [DEAD, WIND, WIND | {"name": "Y"}]})


@pytest.mark.parametrize(("sign", "refused"), [("positive", False), ("negative", True)])
def test_a_member_in_compression_proves_the_sign(tmp_path, sign, refused):
    rows = [("A", "D,100"), ("Post", "D,-900")]
    source = project(tmp_path, rows, {"D": "dead"}, tension=sign, in_compression="Post")
    assert ("is in tension under dead load" in said(source)) == refused


def test_a_row_switches_off_a_default(tmp_path):
    (tmp_path / "j.csv").write_text("id,tenon.grade\nA,\nB,none\n")
    defaults = JOINT | {"id": None, "effect": [DEAD]}
    result = treenail.check({"schedule": str(tmp_path / "j.csv"), "defaults": defaults})
    assert [joint.joint.given.get("tenon_grade") for joint in result.joints] == ["No. 1", None]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("Douglas Fir South", None),
        ("eastern red cedar", None),
        ("Western White Pine", None),
        ("White Ash", None),
        ("Dougals Fir", "Douglas Fir-Larch"),
        ("WhiteOak", "White Oak"),
    ],
)
def test_another_species_is_never_offered_as_a_spelling(typed, offered):
    with pytest.raises(treenail.TreenailError) as raised:
        treenail.check(JOINT | {"tenon": JOINT["tenon"] | {"species": typed}})
    fix = raised.value.diagnostics[0].fix
    assert fix == f'Did you mean "{offered}"?' if offered else "Did you mean" not in fix


def test_the_trade_s_name_for_a_species_is_read():
    (joint,) = treenail.check(JOINT | {"tenon": JOINT["tenon"] | {"species": "DF-L"}}).joints
    assert joint.joint.given["tenon_species"] == "Douglas Fir-Larch"
