"""Joints that the first release passed, and what every output must say of them now."""

import json
import re

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT, load, outcome
from treenail.cli.main import main
from treenail.reports.record.pages import lines_of

OLD, NEW = "mortise-tenon@2016.1", "mortise-tenon@2026.2"
GRADES = {"tenon.grade": "No. 1", "mortise.grade": "No. 1"}
PINE = {"tenon.species": "EWP", "mortise.species": "EWP"}
PINE |= {"pegs.end_distance": "4 in", "pegs.edge_distance": "4 in"}
DENSE = PINE | {"tenon.specific_gravity": 0.75, "mortise.specific_gravity": 0.75}
DENSE |= {"pegs.specific_gravity": 0.8}
THREE = {"tenon.width": "10 in", "pegs.count": 3, "pegs.edge_distance": "2.5 in"}


def joint(changes=(), *loads):
    return {
        "tenon.species": "Douglas Fir",
        "tenon.thickness": "2 in",
        "tenon.width": "8 in",
        "mortise.species": "Douglas Fir",
        "mortise.width": "8 in",
        "mortise.depth": "8 in",
        "mortise.end_distance": "48 in",
        "pegs.species": "White Oak",
        "pegs.count": 2,
        "pegs.diameter": "1 in",
        "pegs.end_distance": "3 in",
        "pegs.edge_distance": "3 in",
        "pegs.spacing": "3 in",
        "load": list(loads or [load(2900, "wind")]),
        **dict(changes),
    }


def told(tmp_path, data, rules=None):
    """What the terminal says, what page 1 says, and the JSON of the joint."""
    path = tmp_path / "joint.json"
    path.write_text(json.dumps(data), "utf-8")
    terminal = CliRunner().invoke(
        main, ["check", str(path), *(["--rules", rules] if rules else [])]
    )
    result = treenail.check(path, rules)
    page = " ".join(lines_of(result.to_html().partition("<script")[0])).partition(" Inputs ")[0]
    return " ".join(terminal.output.split()), page, result.to_dict()["joints"][0]


@pytest.mark.parametrize(
    ("changes", "tension", "failures"),
    [
        # 2/3 x 170 x 1.6 x 6 x 3 x (3/8)^2 = 459 lb.
        (GRADES | {"mortise.end_distance": "16 in"}, 2900, {"mortise-shear": 6.32}),
        (
            {"tenon.width": "7.1 in", "pegs.count": 7, "pegs.spacing": "1.01 in"}
            | {"pegs.edge_distance": "6 in", "detailing": "softwood"},
            9000,
            {"spacing": None, "side-distance": None},
        ),
        (
            GRADES | {"tenon.width": "4.52 in", "pegs.spacing": "3.5 in"},
            2900,
            {"side-distance": None},
        ),
        (
            THREE | {"mortise.width": "5 in", "pegs.far_edge_distance": "7.4 in"},
            4400,
            {"far-edge-distance": None},
        ),
        # 1.6 x 200 x 3 x sqrt(2.5 / (1 - 2.5 / 8)) = 1,831 lb.
        (THREE | {"mortise.width": "12 in", "mortise.cheek": "1.5 in"}, 4400, {"splitting": 2.40}),
        (
            PINE | {"mortise.width": "6 in", "method": "yield-model"},
            2650,
            {"mode-IIIs": 1.12, "mode-IIIs-prime": 1.10},
        ),
        # 625 x 6 x 8 = 30,000 lb.
        (GRADES | {"tenon.timber_width": "8 in"}, -500_000, {"shoulder-bearing": 16.67}),
    ],
)
def test_these_fail(changes, tension, failures):
    (result,) = treenail.check(joint(changes, load(tension, "wind"))).joints
    failed = {o.check.id: o.utilization for o in result.worst if o.status == "fail"}
    assert (result.joint.standard.label, failed) == (NEW, pytest.approx(failures, abs=0.005))


@pytest.mark.parametrize(
    "data",
    [
        joint({"mortise.end_distance": "16 in"}),
        joint({"mortise.housed": True}, load(100, shear="50000 lb")),
        joint(DENSE, load(4400, "wind")),
        joint(
            {
                "tenon.thickness": "0.125 in",
                "waiver": {"check": "peg-shear", "reason": "x", "by": "y"},
            }
        ),
    ],
)
def test_these_need_review_and_keep_their_verdict_under_2016(data):
    assert treenail.check(data).verdict == "review"
    assert treenail.check(data, OLD).verdict.startswith("pass")


@pytest.mark.parametrize("year", [1997, 2004, 2016, 2026])
def test_a_compression_that_nothing_resists_passes_under_no_edition(year):
    data = joint(GRADES | {"pegs.edge_distance": "4 in"}, load(-500_000, "dead"))
    assert treenail.check(data, f"mortise-tenon@{year}").verdict == "review"


def test_ksi_for_psi_is_bad_input_that_names_the_slip():
    with pytest.raises(treenail.TreenailError, match='Did you mean "170 psi"'):
        treenail.check(joint({"tenon.reference_shear": "170 ksi"}))


@pytest.mark.parametrize("rules", [OLD, NEW])
def test_a_given_value_stands_beside_the_tables(tmp_path, rules):
    terminal, page, data = told(tmp_path, joint(DENSE, load(4400, "wind")), rules)
    assert "tenon.specific_gravity = 0.75; the table gives 0.36." in terminal
    assert re.search(r"gravity of the tenon\W+(is )?0.75; the table gives 0.36", page)
    given, table = ({"value": value, "unit": ""} for value in (0.75, 0.36))
    assert {"key": "mortise.specific_gravity", "given": given, "table": table} in data["overrides"]


def test_a_figure_from_outside_its_limits_is_no_plain_allowable_load(tmp_path):
    terminal, page, data = told(tmp_path, joint(DENSE, load(4400, "wind")))
    for text in (terminal, page):
        assert re.findall(r"llowable load (\S+)", text.partition("each mode")[0])[0] == "(outside"
        assert re.search(r"4,461 lbf ?\*", text)
    assert data["governing"]["within_limits"] is False


@pytest.mark.parametrize("rules", [OLD, NEW])
def test_a_compression_is_named_where_nothing_resists_it(tmp_path, rules):
    data = joint(GRADES | {"tenon.timber_width": "8 in"}, load(900), load(-3000, name="D+S"))
    terminal, page, result = told(tmp_path, data, rules)
    assert result["verdict"] == "pass"
    for text in (terminal, page):
        assert ("negative under D+S. The load is a compression" in text) == (rules == OLD)
        assert bool(
            re.search(r"No strength check resists .*tension.*3,000 lbf under D\+S", text)
        ) == (rules == OLD)


@pytest.mark.parametrize("rules", [OLD, NEW])
def test_a_quarter_inch_from_five_depths(tmp_path, rules):
    oak = {"tenon.species": "White Oak", "mortise.species": "White Oak", "mortise.depth": "10 in"}
    oak |= {
        "mortise.housed": True,
        "mortise.housing_depth": "0.75 in",
        "pegs.edge_distance": "4.5 in",
    }
    data = joint(GRADES | THREE | oak | {"mortise.end_distance": "54 in"}, load(4450, "wind"))
    terminal, page, result = told(tmp_path, data, rules)
    assert result["verdict"] == "pass"
    for text in (terminal, page):
        assert re.search(
            "(?i)1/4 in less, the rules change and mortis.*shear.* fails at 3.72", text
        )
    (nearer,) = treenail.check(data | {"mortise.end_distance": "53 in"}, rules).joints
    assert outcome(nearer, "mortise-shear").utilization == pytest.approx(3.72, abs=0.005)


@pytest.mark.parametrize("year", [1997, 2004, 2016, 2026])
def test_a_released_edition_carries_its_advisories(tmp_path, year):
    edition = f"mortise-tenon@{year}.1"
    terminal, page, data = told(tmp_path, joint(), edition)
    assert {(one["edition"], one["use"]) for one in data["advisories"]} == {(edition, NEW)}
    for advisory in data["advisories"]:
        assert all(f"{advisory['message']} Use {NEW}." in text for text in (terminal, page))


def test_an_amendment_inherits_them_and_the_current_edition_has_none():
    stored = ROOT / "tests/releases/0.1.0/inputs/rules"
    amended = treenail.check(stored / "county-tie-beam.toml", rules_dir=stored)
    assert {one.edition for one in amended.joints[0].joint.advisories} == {OLD}
    assert treenail.check(joint()).joints[0].joint.advisories == ()


def test_advisories_that_cannot_be_read_are_bad_input(tmp_path):
    (tmp_path / "a.rules").write_text('pack a edition 2026.1 "A"', "utf-8")
    (tmp_path / "advisories.toml").write_text('[[advisory]]\nedition = "a@2026.1"', "utf-8")
    with pytest.raises(treenail.TreenailError, match="edition, message and use"):
        treenail.check(joint(), rules_dir=tmp_path)


def test_verify_says_that_an_old_pass_would_not_pass_now():
    report = ROOT / "tests/releases/0.1.0/reports/compression-only.html"
    done = CliRunner().invoke(main, ["verify", str(report)])
    headline, _, third, *_ = done.output.splitlines()
    assert (done.exit_code, ": FIGURES VERIFIED: 1 joint needs review." in headline) == (0, True)
    assert third.startswith("J1 would not pass now")
    assert f"Advisory on {OLD}" in done.output


@pytest.mark.parametrize(("rules", "pin"), [(None, NEW), ("mortise-tenon@2016", OLD), (NEW, None)])
def test_a_joint_is_told_how_to_pin_its_edition(tmp_path, rules, pin):
    terminal, _, _ = told(tmp_path, joint({"rules": rules}))
    assert re.findall(r'write rules = "(.*?)"', terminal) == [pin] * bool(pin)
