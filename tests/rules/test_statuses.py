"""What governs, where each provision stops, and the verdicts that follow."""

import itertools
import math

import pytest

from support import load, outcome, values, worked
from treenail.engine.search.remedies import remedies
from treenail.grammar.diagnostics import TreenailError

YIELD = {
    "method": "yield-model",
    "tenon.bearing_strength": "2000 psi",
    "mortise.bearing_strength": "2000 psi",
    "tenon.shear_strength": "500 psi",
    "pegs.bending_strength": "12000 psi",
    "pegs.shear_strength": "4000 psi",
}
FIR = {"tenon.species": "Douglas Fir", "mortise.species": "Douglas Fir"}
KESSEL = {"detailing": "kessel", "pegs.end_distance": "5 in", "pegs.edge_distance": "5 in"}
SOFTWOOD = FIR | {"detailing": "softwood", "pegs.edge_distance": "4 in"}
TWO_ROWS = {"pegs.count": 4, "pegs.rows": 2, "pegs.far_edge_distance": "6 in"}
POST_TOP = {"mortise.end_distance": "10 in"}
WAIVER = {"check": "splitting", "reason": "Reinforced with screws.", "by": "Engineer of record"}
OAK_PEG_SHEAR = 1365 * 0.73**0.926 * 0.73**0.778 * math.pi


@pytest.mark.parametrize(
    ("name", "changes", "capacity"),
    [
        ("mode-Im", YIELD, 2 * 2 * 2000 / 3.32),
        ("mode-Is", YIELD | {"mortise.cheek": "0.5 in"}, 4 * 0.5 * 2000 / 3.32),
        # With R_e = 1 and a 2 in cheek, k_3 = sqrt(4 + 3) - 1.
        (
            "mode-IIIs",
            YIELD | {"tenon.thickness": "4 in"},
            4 * (math.sqrt(7) - 1) * 2 * 2000 / 3 / 3.32,
        ),
        (
            "mode-IV",
            YIELD | {"tenon.thickness": "4 in", "mortise.width": "12 in"},
            4 * math.sqrt(2 * 2000 * 12000 / 6) / 3.32,
        ),
        ("mode-V", YIELD | {"pegs.shear_strength": "1000 psi"}, 1000 * math.pi / 3.32),
        ("mode-VI", YIELD | {"tenon.shear_strength": "50 psi"}, 4 * 50 * 2 * 2.5),
        ("peg-shear", {}, OAK_PEG_SHEAR),
        ("splitting", FIR | {"mortise.width": "5 in"}, 200 * 3 * math.sqrt(3 / (1 - 3 / 8))),
    ],
)
def test_each_strength_check_governs_and_fails_just_past_its_capacity(
    check, name, changes, capacity
):
    for factor, status in [(0.9999, "pass"), (1, "pass"), (1.0001, "fail")]:
        result = check(changes, load=load(capacity * factor))
        assert result.governing.check.id == name
        assert result.governing.supply == pytest.approx(capacity)
        assert (result.governing.status, result.verdict) == (status, status)


@pytest.mark.parametrize(
    ("name", "setting", "key", "inside", "outside"),
    [
        ("peg-shear", FIR, "pegs.specific_gravity", 0.6, 0.599),
        ("peg-shear", FIR, "pegs.specific_gravity", 0.8, 0.801),
        ("peg-shear", {}, "tenon.specific_gravity", 0.35, 0.349),
        ("peg-shear", {}, "mortise.specific_gravity", 0.35, 0.349),
        ("peg-shear", {"pegs.specific_gravity": 0.8}, "tenon.specific_gravity", 0.75, 0.751),
        ("peg-shear", {"pegs.specific_gravity": 0.8}, "mortise.specific_gravity", 0.75, 0.751),
        ("peg-shear", FIR, "tenon.specific_gravity", 0.73, 0.731),
        ("peg-shear", FIR, "mortise.specific_gravity", 0.73, 0.731),
        ("peg-shear", {}, "tenon.thickness", "38.1 mm", "1.49 in"),
        ("peg-shear", {}, "mortise.cheek", "1.5 in", "1.49 in"),
        ("peg-shear", {}, "pegs.diameter", "19.05 mm", "0.749 in"),
        ("peg-shear", {"pegs.spacing": "4 in"}, "pegs.diameter", "31.75 mm", "1.251 in"),
        ("peg-shear", {}, "service.temperature", "150 degF", "150.1 degF"),
        ("peg-shear", {}, "angle", "90 deg", "89 deg"),
        ("splitting", {}, "angle", "90 deg", "91 deg"),
        ("mode-VI", YIELD, "angle", "90 deg", "45 deg"),
        ("splitting", {}, "mortise.end_distance", "16 in", "15.99 in"),
        ("end-distance", {}, "pegs.diameter", "25.4 mm", "25 mm"),
        ("spacing", {}, "pegs.diameter", "1 in", "1.01 in"),
        ("end-distance", {}, "tenon.species", "Mixed Oak", "Red Maple"),
        ("edge-distance", {}, "mortise.species", "Southern Pine", "Hem-Fir"),
        ("end-distance", KESSEL, "pegs.diameter", "24 mm", "23.9 mm"),
        ("edge-distance", KESSEL, "pegs.diameter", "40 mm", "40.1 mm"),
        ("end-distance", KESSEL, "tenon.species", "Red Oak", "Red Maple"),
        ("end-distance", KESSEL, "mortise.species", "Red Oak", "Red Maple"),
        ("end-distance", KESSEL, "pegs.species", "Red Oak", "Locust"),
        ("end-distance", SOFTWOOD, "tenon.species", "Hem-Fir", "Yellow Poplar"),
        ("edge-distance", SOFTWOOD, "mortise.species", "Hem-Fir", "Red Oak"),
        ("edge-distance", SOFTWOOD, "pegs.species", "Red Oak", "Ash"),
    ],
)
def test_limits_of_validity(check, name, setting, key, inside, outside):
    assert outcome(check(setting, {key: inside}), name).status == "pass"
    result = check(setting, {key: outside})
    assert (outcome(result, name).status, result.verdict) == ("out-of-scope", "review")


@pytest.mark.parametrize(
    ("name", "setting", "key", "enough", "short"),
    [
        ("end-distance", {"tenon.species": "EWP"}, "pegs.end_distance", "4 in", "3.99 in"),
        ("edge-distance", {"tenon.species": "EWP"}, "pegs.edge_distance", "2 in", "1.99 in"),
        ("spacing", {"mortise.species": "SYP"}, "pegs.spacing", "3 in", "2.99 in"),
        ("spacing", TWO_ROWS, "pegs.far_edge_distance", "5.5 in", "5.49 in"),
        ("end-distance", SOFTWOOD, "pegs.end_distance", "3 in", "2.99 in"),
        ("edge-distance", SOFTWOOD, "pegs.edge_distance", "4 in", "3.99 in"),
        ("end-distance", KESSEL, "pegs.end_distance", "76.2 mm", "76 mm"),
        ("edge-distance", KESSEL, "pegs.edge_distance", "76.2 mm", "76 mm"),
        ("peg-density", KESSEL, "pegs.specific_gravity", 0.57, 0.569),
        ("shear-transfer", {"load": load(500, shear="-1 lb")}, "mortise.housed", True, False),
    ],
)
def test_requirements(check_either, name, setting, key, enough, short):
    assert outcome(check_either(setting, {key: enough}), name).status == "pass"
    result = check_either(setting, {key: short})
    assert (outcome(result, name).status, result.verdict) == ("fail", "fail")


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "pegs.diameter", "0.01 in", "0 in"),
        ({}, "tenon.thickness", "0.01 in", "-2 in"),
        ({}, "tenon.thickness", "7.99 in", "8 in"),
        ({}, "mortise.cheek", "3 in", "3.01 in"),
        ({}, "pegs.count", 1, -1),
        ({}, "pegs.count", 2.0, 2.5),
        ({}, "pegs.end_distance", "0.501 in", "0.5 in"),
        ({}, "pegs.edge_distance", "0.501 in", "0.5 in"),
        ({}, "pegs.edge_distance", "7.499 in", "7.5 in"),
        ({}, "mortise.end_distance", "0.501 in", "0.5 in"),
        ({}, "pegs.spacing", "1.01 in", "1 in"),
        ({}, "pegs.spacing", "3 in", None),
        ({}, "tenon.width", "4.01 in", "4 in"),
        ({"pegs.count": 1, "pegs.spacing": None}, "tenon.width", "1.01 in", "1 in"),
        ({}, "pegs.far_edge_distance", "3 in", "2.99 in"),
        (TWO_ROWS, "pegs.far_edge_distance", "7.499 in", "7.5 in"),
        (TWO_ROWS, "pegs.far_edge_distance", "4.01 in", "4 in"),
        (TWO_ROWS, "pegs.far_edge_distance", "6 in", None),
        (TWO_ROWS, "pegs.far_edge_distance", "6 in", "3 in"),
        (TWO_ROWS, "pegs.far_edge_distance", "6 in", "2 in"),
        ({"mortise.cheek": "0.004 in"}, "tenon.thickness", "7.99 in", "8 in"),
        ({"tenon.species": "other"}, "tenon.specific_gravity", 0.5, None),
        ({}, "angle", "179 deg", "180 deg"),
    ],
)
def test_impossible_joints_are_bad_input(check_either, setting, key, possible, impossible):
    check_either(setting, {key: possible})
    with pytest.raises(TreenailError) as raised:
        check_either(setting, {key: impossible})
    assert [fault.subject for fault in raised.value.diagnostics] == [key]


@pytest.mark.parametrize(
    ("changes", "status", "verdict"),
    [
        ({}, "pass", "pass"),
        (POST_TOP, "waived", "pass-with-waivers"),
        (POST_TOP | {"load": load(9000)}, "fail", "fail"),
        (POST_TOP | {"angle": "80 deg"}, "waived", "review"),
        (POST_TOP | {"service.temperature": "200 degF"}, "out-of-scope", "review"),
        ({"mortise.end_distance": None}, "missing-input", "review"),
    ],
)
def test_a_waiver_lifts_only_a_known_limit_of_its_own_check(check, changes, status, verdict):
    result = check(changes, waiver=WAIVER)
    assert (outcome(result, "splitting").status, result.verdict) == (status, verdict)


def test_failing_numbers_fail_outside_the_limits(check_either):
    assert outcome(check_either(POST_TOP, load=load(9000)), "splitting").status == "fail"


def test_a_missing_strength_names_its_key_and_leaves_the_governing_mode_provisional(check_either):
    result = check_either(YIELD, {"tenon.shear_strength": None})
    relish = outcome(result, "mode-VI")
    assert (relish.status, relish.missing_keys) == ("missing-input", ["tenon.shear_strength"])
    assert (result.verdict, result.provisional) == ("review", True)
    assert not check_either(YIELD).provisional


@pytest.mark.parametrize(
    ("method", "applied"), [("correlation", 2), ("yield-model", 7), ("both", 8)]
)
def test_the_method_picks_the_strength_checks(check, method, applied):
    statuses = [o.status for o in check(YIELD, method=method).outcomes if o.check.strength]
    assert (statuses.count("pass"), statuses.count("not-applicable")) == (applied, 13 - applied)


def test_no_load_gives_ten_year_capacities_for_review(check):
    result = check(load=None)
    assert (result.verdict, result.provisional) == ("review", False)
    assert result.governing.supply == pytest.approx(OAK_PEG_SHEAR)
    assert result.governing.utilization is None


def test_compression_excuses_strength_but_not_detailing(check):
    result = check(YIELD, method="both", load=load(-90000))
    assert {o.status for o in result.outcomes if o.check.strength} == {"not-applicable"}
    assert (result.verdict, result.governing) == ("review", None)
    assert check({"pegs.end_distance": "1 in"}, load=load(-90000)).verdict == "fail"


def test_the_highest_utilization_governs_in_any_order_of_loads(check):
    loads = [load(3000, "wind", name="W"), load(2400, "dead", name="D"), load(-9000, name="C")]
    for order in itertools.permutations(loads):
        result = check(load=order)
        assert (result.verdict, result.governing_case.load.name) == ("fail", "D")
        assert result.governing.utilization == pytest.approx(2400 / 0.9 / OAK_PEG_SHEAR)


def test_a_caution_leaves_the_verdict_alone(check):
    result = check({"pegs.count": 3})
    assert ["group action" in caution.message for caution in result.cautions] == [True]
    assert (result.verdict, check().cautions) == ("pass", [])


def test_the_spacing_of_a_lone_peg_is_not_held_against_it(check):
    lone = {"pegs.count": 1, "pegs.spacing": "0.5 in", "pegs.hole_diameter": "1 in"}
    assert check(lone, {"tenon.grade": "No. 1"}).verdict == "review"


@pytest.mark.parametrize(
    ("year", "method", "detailing"),
    [
        (1997, "yield-model", "softwood"),
        (2004, "correlation", "species-table"),
        (2016, "correlation", "species-table"),
        (2026, "correlation", "species-table"),
    ],
)
def test_the_defaults_of_each_edition(check, year, method, detailing):
    result = check(rules=f"mortise-tenon@{year}")
    assert values(result, "method", "detailing", "T_service") == [method, detailing, 100]


def test_a_factor_of_safety_on_mode_vi_would_divide():
    for edition in ("1997.1", "2026.1"):
        assert worked(f"peg-yield-model@{edition}", "Z_VI", P_VI=1000, FS_VI=2) == 500


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"pegs.count": 0}, "pegs.count"),
        (TWO_ROWS | {"pegs.rows": 3}, "pegs.rows"),
        (TWO_ROWS | {"pegs.count": 3}, "pegs.rows"),
    ],
)
def test_the_first_editions_need_pegs_in_even_rows(check, changes, key):
    check(TWO_ROWS, {"pegs.count": 3, "pegs.rows": 3})
    with pytest.raises(TreenailError) as raised:
        check(changes)
    assert [fault.subject for fault in raised.value.diagnostics] == [key]


def test_a_flag_that_resists_nothing_is_not_advised_for_shear(check_either):
    assert remedies(check_either(load=load(500, shear="100 lb"))) == []
