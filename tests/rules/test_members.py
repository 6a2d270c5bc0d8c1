"""When the timbers are checked, and that a part of their data never passes for the whole."""

import pytest

from support import load, outcome, values
from treenail.grammar.diagnostics import TreenailError

TENON = ("net-tension", "row-tear-out", "group-tear-out")
MEMBERS = (*TENON, "mortise-shear", "housing-bearing")
GRADED = {"tenon.grade": "No. 1", "mortise.grade": "No. 1", "mortise.end_distance": "40 in"}
SHEARED = {"mortise.housed": True, "load": load(200, shear="1000 lb")}
SEAT = {"mortise.housing_depth": "1 in", "mortise.housing_width": "6 in"}
STRESSES = {
    "tenon.reference_tension": "600 psi",
    "tenon.reference_shear": "200 psi",
    "tenon.reference_compression": "500 psi",
    "mortise.reference_shear": "200 psi",
    "mortise.reference_compression": "500 psi",
}
TWO_ROWS = {"pegs.count": 4, "pegs.rows": 2, "pegs.far_edge_distance": "6 in"}
ONE_PEG = {"pegs.count": 1, "pegs.spacing": None}


def omissions(result):
    return " ".join(item.message for item in result.not_covered)


def lacking(result):
    return {key for found in result.outcomes for key in found.missing_keys}


def test_with_nothing_given_the_omissions_name_the_keys(check):
    result = check(SHEARED)
    assert {outcome(result, name).status for name in MEMBERS} == {"not-applicable"}
    assert result.verdict == "pass"
    for key in ("tenon.grade", "mortise.grade", *SEAT):
        assert key in omissions(result)


@pytest.mark.parametrize("wood", [GRADED, STRESSES])
def test_grades_or_stresses_turn_every_check_on(check, wood):
    result = check(wood, SHEARED, SEAT)
    assert {outcome(result, name).status for name in MEMBERS} == {"pass"}
    assert "To check" not in omissions(result)


def test_a_housing_with_no_size_is_listed_as_not_checked(check):
    result = check(GRADED, SHEARED)
    assert outcome(result, "housing-bearing").status == "not-applicable"
    assert "mortise.housing_depth" in omissions(result)
    assert "Bearing in the housing" in omissions(check(SHEARED, rules="mortise-tenon@2004"))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("tenon.grade", "No. 1"),
        ("mortise.grade", "No. 1"),
        ("tenon.size_class", "posts and timbers"),
        *STRESSES.items(),
        *SEAT.items(),
    ],
)
def test_any_one_key_alone_is_missing_input(check, key, value):
    result = check(SHEARED, {key: value})
    assert (result.verdict, result.provisional) == ("review", True)
    assert "not-applicable" not in {outcome(result, name).status for name in MEMBERS[:4]}


@pytest.mark.parametrize("key", SEAT)
def test_half_the_size_of_a_housing_is_missing_input(check, key):
    result = check(GRADED, SHEARED, SEAT, {key: None})
    assert (outcome(result, "housing-bearing").status, lacking(result)) == ("missing-input", {key})


@pytest.mark.parametrize("key", STRESSES)
def test_a_stress_left_out_is_missing_input(check, key):
    result = check(STRESSES, SHEARED, SEAT, {key: None})
    assert (result.verdict, lacking(result)) == ("review", {key.partition(".")[0] + ".grade"})


@pytest.mark.parametrize(
    ("species", "keys"),
    [
        ("Southern Pine", set(STRESSES)),
        ("Eastern Hemlock", {"tenon.reference_compression", "mortise.reference_compression"}),
    ],
)
def test_a_grade_with_no_row_or_a_blank_cell_asks_for_the_stress(check, species, keys):
    wood = {"tenon.species": species, "mortise.species": species, "detailing": "equivalent-bolt"}
    wood |= {"pegs.end_distance": "5 in"}
    result = check(GRADED, SHEARED, SEAT, wood)
    assert (result.verdict, lacking(result)) == ("review", keys)
    assert (
        check(GRADED, SHEARED, SEAT, wood, {key: STRESSES[key] for key in keys}).verdict == "pass"
    )


def test_the_two_shear_stresses_of_the_tenon_stay_apart(check_either):
    result = check_either(GRADED, method="yield-model")
    assert outcome(result, "mode-VI").missing_keys == ["tenon.shear_strength"]
    assert values(check_either(GRADED, {"tenon.shear_strength": "70 psi"}), "F_v_tenon") == [205]


@pytest.mark.parametrize(
    ("typed", "stress"), [("SS", 825), ("select structural", 825), ("#1", 575), ("no 2", 375)]
)
def test_grades_as_they_are_typed(check_either, typed, stress):
    assert values(check_either(GRADED, {"tenon.grade": typed}), "F_t") == [stress]


def test_a_member_governs_and_fails_the_joint(check_either):
    near_the_top = GRADED | {"mortise.end_distance": "24 in"}
    result = check_either(near_the_top, load=load(2100, "wind"))
    assert (result.governing.check.id, result.verdict) == ("mortise-shear", "fail")
    assert result.governing.supply == pytest.approx(2 / 3 * 205 * 1.6 * 6 * 3 * (3 / 8) ** 2)


def test_the_limit_of_the_splitting_formula_does_not_reach_shear(check_either):
    result = check_either(GRADED, {"mortise.end_distance": "10 in"}, load=load(100))
    statuses = [outcome(result, name).status for name in ("splitting", "mortise-shear")]
    assert statuses == ["out-of-scope", "pass"]


def test_the_housing_is_checked_under_compression_too(check):
    result = check(GRADED, SHEARED, SEAT, load=load(-500, shear="4801 lb"))
    assert {outcome(result, name).status for name in MEMBERS[:4]} == {"not-applicable"}
    assert (result.governing.check.id, result.verdict) == ("housing-bearing", "fail")


def test_one_staggered_row_is_no_stronger_in_the_tenon(check_either):
    straight, staggered = (
        check_either(GRADED),
        check_either(GRADED, {"pegs.far_edge_distance": "5 in"}),
    )
    for name in TENON:
        assert outcome(staggered, name).supply == outcome(straight, name).supply


@pytest.mark.parametrize(
    ("names", "setting", "key", "inside", "outside"),
    [
        (MEMBERS, {}, "angle", "90 deg", "60 deg"),
        (MEMBERS, {}, "angle", "90 deg", "120 deg"),
        (MEMBERS, {}, "service.temperature", "150 degF", "151 degF"),
        (TENON, TWO_ROWS, "pegs.staggered", False, True),
        (TENON, {}, "tenon.width", "4.5 in", "4.49 in"),
        (TENON, {"tenon.width": "4.4 in"}, "tenon.size_class", "posts and timbers", None),
        (MEMBERS[3:], {}, "mortise.depth", "4.5 in", "4.49 in"),
        (MEMBERS[3:], {"mortise.housing_width": "4 in"}, "mortise.width", "4.5 in", "4.49 in"),
    ],
)
def test_limits_of_validity(check, names, setting, key, inside, outside):
    for value, status in [(inside, "pass"), (outside, "out-of-scope")]:
        result = check(
            GRADED, SHEARED, SEAT, {"mortise.end_distance": "45 in"}, setting, {key: value}
        )
        assert {outcome(result, name).status for name in names} == {status}


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "pegs.hole_diameter", "1 in", "0.99 in"),
        ({}, "pegs.hole_diameter", "2.99 in", "3 in"),
        ({"tenon.width": "4.1 in"}, "pegs.hole_diameter", "1.09 in", "1.1 in"),
        ({"pegs.end_distance": "0.6 in"}, "pegs.hole_diameter", "1.19 in", "1.2 in"),
        (TWO_ROWS | {"pegs.spacing": "4 in"}, "pegs.hole_diameter", "2.99 in", "3 in"),
        (ONE_PEG | {"tenon.width": "2 in"}, "pegs.hole_diameter", "1.99 in", "2 in"),
        (SHEARED | SEAT, "mortise.housing_width", "8 in", "8.01 in"),
        ({}, "mortise.shear_share", 0.5, 0.49),
        ({}, "tenon.grade", "No. 2", "No. 3"),
    ],
)
def test_impossible_members_are_bad_input(check_either, setting, key, possible, impossible):
    check_either(GRADED, setting, {key: possible})
    with pytest.raises(TreenailError) as raised:
        check_either(GRADED, setting, {key: impossible})
    assert [fault.subject for fault in raised.value.diagnostics] == [key]


def test_pegs_that_overlap_are_not_blamed_on_a_hole_that_was_not_given(check_either):
    with pytest.raises(TreenailError) as raised:
        check_either(GRADED, {"pegs.spacing": "1 in"})
    assert [fault.subject for fault in raised.value.diagnostics] == ["pegs.spacing"]


@pytest.mark.parametrize(
    "changes",
    [
        STRESSES | {"tenon.width": "4.4 in", "mortise.depth": "4.4 in"},
        GRADED | {"pegs.staggered": True},
    ],
)
def test_given_stresses_hold_for_small_timbers_and_one_row_may_be_staggered(check, changes):
    result = check(changes, load=load(200))
    assert {outcome(result, name).status for name in MEMBERS[:4]} == {"pass"}


@pytest.mark.parametrize("key", ["tenon.reference_compression", "mortise.reference_compression"])
def test_a_stress_across_the_grain_asks_for_the_size_of_the_housing(check, key):
    assert lacking(check(GRADED, SHEARED, {key: "500 psi"})) == set(SEAT)


@pytest.mark.parametrize("shear", [{}, {"shear": "0 lb"}])
def test_a_housing_with_no_shear_is_not_checked(check_either, shear):
    result = check_either(GRADED, SHEARED, SEAT, load=load(200, **shear))
    assert outcome(result, "housing-bearing").status == "not-applicable"


def test_the_seat_of_a_skew_joint_is_out_of_scope_by_its_own_limit(check):
    for angle in ("89 deg", "91 deg"):
        seat = outcome(check(GRADED, SHEARED, SEAT, angle=angle), "housing-bearing")
        assert "M9" in {reason.clause for reason in seat.reasons}
