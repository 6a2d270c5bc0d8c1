"""Both sides of each caution, each omission and each mark in a table. None changes a verdict."""

import pytest

from support import load
from treenail.engine.standard import Exhibit

YIELD = {"method": "yield-model"}
PINE = {"tenon.species": "EWP", "mortise.species": "EWP", "pegs.species": "Red Oak"} | YIELD
TENON_GIVEN = {"tenon.bearing_strength": "2000 psi"}
CHEEKS_GIVEN = {"mortise.bearing_strength": "2000 psi"}
KESSEL = {"detailing": "kessel"}
SIZES = ("tenon.width", "mortise.width", "mortise.depth")
MID_SIZED = KESSEL | dict.fromkeys(SIZES, "170 mm")
TWO_ROWS = {"pegs.rows": 2, "pegs.far_edge_distance": "6 in"}
HOUSED = {"mortise.housed": True, "load": load(500, shear="100 lb")}
UNSIGNED = HOUSED | {"either_way.shear": True}
NO_SHEAR = load(500), load(500, shear="0 lb")
SHEAR = load(500, shear="1 lb"), load(500, shear="-1 lb")
BOLT = {"detailing": "equivalent-bolt"}
HEM_FIR = {"mortise.species": "Hem-Fir"}


def assert_remarks(check, words, setting, key, silent, raised):
    for value in (*silent, *raised):
        result = check(setting, {key: value})
        remarks = (*result.cautions, *result.not_covered, *result.cases[0].notes)
        assert any(words in remark.message for remark in remarks) == (value in raised), value


@pytest.mark.parametrize(
    ("words", "setting", "key", "silent", "raised"),
    [
        ("group action", {}, "pegs.count", [2], [3]),
        ("group action", {"pegs.far_edge_distance": "6 in"}, "pegs.rows", [1], [2]),
        ("staggered", {}, "pegs.far_edge_distance", [None, "3 in"], ["3.1 in"]),
        ("staggered", TWO_ROWS, "pegs.rows", [2], [1]),
        ("1 in pegs only", {}, "pegs.diameter", ["1 in"], ["0.999 in", "1.001 in"]),
        ("oak pegs only", {}, "pegs.species", ["Red Oak"], ["Locust"]),
        ("recycled", PINE, "tenon.species", ["EWP"], ["DF"]),
        ("recycled", PINE, "mortise.species", ["EWP"], ["DF"]),
        ("recycled", PINE | {"tenon.species": "DF"}, *TENON_GIVEN, ["2000 psi"], [None]),
        ("recycled", PINE | {"mortise.species": "DF"}, *CHEEKS_GIVEN, ["2000 psi"], [None]),
        ("red oak pegs only", PINE, "pegs.species", ["Red Oak"], ["White Oak"]),
        ("red oak pegs only", PINE, "pegs.diameter", ["1 in"], ["0.999 in", "1.001 in"]),
        ("red oak pegs only", YIELD | TENON_GIVEN, *CHEEKS_GIVEN, ["2000 psi"], [None]),
        ("red oak pegs only", YIELD | CHEEKS_GIVEN, *TENON_GIVEN, ["2000 psi"], [None]),
        *[
            ("140 to 200", MID_SIZED, key, ["140 mm", "200 mm"], ["139 mm", "201 mm"])
            for key in SIZES
        ],
        (
            "higher than that",
            {"service.wet": True},
            "service.moisture_factor",
            [None, 0.7],
            [0.701],
        ),
        ("no wet service factor", {}, "service.wet", [False], [True]),
        ("slack", {"tenon.grade": "No. 1"}, "pegs.hole_diameter", ["1.0625 in"], ["1.063 in"]),
    ],
)
def test_a_remark_is_made_just_where_it_is_due(check_either, words, setting, key, silent, raised):
    assert_remarks(check_either, words, setting, key, silent, raised)


@pytest.mark.parametrize(
    ("words", "setting", "key", "silent", "raised"),
    [
        ("cut green", {}, "service.moisture_factor", [0.4], [None]),
        *[
            ("Spacing of the pegs", {"detailing": detailing}, "pegs.count", [1], [2])
            for detailing in ("softwood", "kessel", "equivalent-bolt")
        ],
        ("in the housing", {"rules": "mortise-tenon@2004"}, "load", NO_SHEAR, SHEAR),
        ("in the housing", {}, "load", NO_SHEAR, SHEAR),
        ("in the housing", HOUSED, "mortise.housing_depth", ["1 in"], [None]),
        ("in the housing", HOUSED, "mortise.housing_width", ["6 in"], [None]),
    ],
)
def test_the_omissions_of_the_first_editions(check, words, setting, key, silent, raised):
    assert_remarks(check, words, setting, key, silent, raised)


@pytest.mark.parametrize(
    ("words", "setting", "key", "silent", "raised"),
    [
        ("No source tested a joint at a skew", {}, "angle", ["90 deg"], ["89 deg", "91 deg"]),
        ("seasoning", {}, "detailing", [None, "species-table"], ["kessel", "equivalent-bolt"]),
        ("seasoning", KESSEL, "service.moisture_factor", [0.4], [None]),
        ("only part of the tension", {}, "mortise.shear_share", [None, 1], [0.995]),
        ("both timbers are listed", {}, "detailing", ["species-table"], [None]),
        ("both timbers are listed", {}, "tenon.species", ["Hem-Fir"], ["DF"]),
        ("holds for 1 in pegs only", {}, "pegs.diameter", ["1 in"], ["0.999 in", "1.001 in"]),
        ("holds for 1 in pegs only", {"pegs.diameter": "0.75 in"}, "detailing", ["kessel"], [None]),
        ("has no row", {}, "mortise.species", ["DF"], ["Hem-Fir"]),
        ("has no row", HEM_FIR, "pegs.diameter", ["0.999 in", "1.001 in"], ["1 in"]),
        ("has no row", HEM_FIR, "detailing", ["equivalent-bolt"], [None]),
        # Pine's row asks for 4 diameters each way, and its bolt of about 1/2 in gives less.
        ("allows less", BOLT | HEM_FIR, "tenon.species", ["Hem-Fir", "DF"], ["EWP"]),
        (
            "allows less",
            BOLT | {"tenon.species": "Hem-Fir"},
            "mortise.species",
            ["Hem-Fir"],
            ["EWP"],
        ),
        (
            "is not listed",
            BOLT | {"tenon.specific_gravity": 0.5},
            "tenon.species",
            ["DF"],
            ["other"],
        ),
    ],
)
def test_the_remarks_of_2026(check_2026, words, setting, key, silent, raised):
    assert_remarks(check_2026, words, setting, key, silent, raised)


@pytest.mark.parametrize(
    ("words", "setting", "key", "silent", "raised"),
    [
        ("either way", HOUSED, "either_way.shear", [None, False], [True]),
        ("either way", UNSIGNED, "mortise.covered", [True, False], [None]),
        ("either way", UNSIGNED, "mortise.housed", [False], [True]),
        ("either way", UNSIGNED, "load", NO_SHEAR, SHEAR),
        ("skew", {}, "angle", ["90 deg", "60 deg"], []),
        ("seasoning", {}, "detailing", [None, "species-table"], ["kessel", "equivalent-bolt"]),
        ("seasoning", KESSEL, "service.moisture_factor", [0.4], [None]),
        ("only part of the tension", {}, "mortise.shear_share", [None, 1], [0.995]),
        ("oak pegs only", {}, "pegs.species", ["Red Oak"], ["Locust"]),
        ("slack", {}, "pegs.hole_diameter", ["1.0625 in"], ["1.063 in"]),
        ("allows less", BOLT | HEM_FIR, "tenon.species", ["Hem-Fir", "DF"], ["EWP"]),
        ("allows less", HEM_FIR | {"tenon.species": "EWP"}, "detailing", [None], [*BOLT.values()]),
        (
            "allows less",
            BOLT | {"tenon.species": "Hem-Fir"},
            "mortise.species",
            ["Hem-Fir"],
            ["EWP"],
        ),
        ("is not listed", {"tenon.specific_gravity": 0.5}, "tenon.species", ["DF"], ["other"]),
    ],
)
def test_the_remarks_of_2026_2(check_cut, words, setting, key, silent, raised):
    timber = {"tenon.timber_width": "8 in", "tenon.timber_depth": "8 in"}
    assert_remarks(check_cut, words, timber | setting, key, silent, raised)


@pytest.mark.parametrize(
    ("words", "setting", "key", "silent", "raised"),
    [
        ("1 in pegs only", {}, "pegs.diameter", ["1 in"], ["0.999 in", "1.001 in"]),
        ("oak pegs only", {}, "pegs.species", ["Red Oak"], ["Beech-Birch-Hickory"]),
        ("No source tested a spline", {}, "pegs.count", [], [1]),
        (
            "the engineer's",
            {"spline.reference_shear": None},
            "spline.reference_tension",
            [None],
            ["500 psi"],
        ),
        (
            "the engineer's",
            {"spline.reference_tension": None},
            "spline.reference_shear",
            [None],
            ["200 psi"],
        ),
    ],
)
def test_the_remarks_on_a_spline(check_spline, words, setting, key, silent, raised):
    assert_remarks(check_spline, words, setting, key, silent, raised)


@pytest.mark.parametrize(
    ("end", "edge", "met"), [(1.49, 3, ""), (1.5, 1.5, "C"), (2, 2, "ABC"), (2, 3, "ABCD")]
)
def test_kessels_table_marks_the_series_that_a_joint_meets(check_either, end, edge, met):
    result = check_either(
        KESSEL, {"pegs.end_distance": f"{end} in", "pegs.edge_distance": f"{edge} in"}
    )
    (shown,) = [i for i in result.joint.standard.clauses["J2"].items if isinstance(i, Exhibit)]
    marks = [result.cases[0].evaluation.evaluate(test, "J2")[0] for test in shown.tests]
    assert marks == [series in met for series in "ABCD"]
