"""Both sides of each limit, requirement and refusal of the 2026 packs."""

import math

import pytest
from statuses import (
    BEYOND,
    FAIL,
    MISSING,
    NA,
    OUT,
    PASS,
    assert_refusal,
    assert_statuses,
    between,
    trusted,
)

from support import load

OTHER = {"tenon.species": "other", "mortise.species": "other", "pegs.species": "other"}
OTHER |= {f"{part}.specific_gravity": 0.6 for part in ("tenon", "mortise")}
OTHER |= {"pegs.specific_gravity": 0.8}
FIR = {"tenon.species": "DF", "mortise.species": "DF"}
PINE = {"tenon.species": "EWP", "mortise.species": "EWP", "pegs.species": "Red Oak"}
YIELD = PINE | {"method": "yield-model"}
TABLE = {"detailing": "species-table"}
ROOMY = {"tenon.width": "30 in", "mortise.depth": "12 in", "mortise.width": "12 in"}
ROOMY |= {"pegs.end_distance": "9 in", "pegs.edge_distance": "6 in"}
KESSEL, SOFTWOOD = ROOMY | {"detailing": "kessel"}, ROOMY | FIR | {"detailing": "softwood"}
BOLT = ROOMY | FIR | {"detailing": "equivalent-bolt"}
TWO_ROWS = {"pegs.count": 4, "pegs.rows": 2, "pegs.far_edge_distance": "6 in"}
TIMBER = {"tenon.timber_width": "8 in", "tenon.timber_depth": "8 in"}
HOUSED = TIMBER | {"mortise.housed": True, "mortise.housing_depth": "1 in"}
HOUSED |= {"mortise.housing_width": "4 in"}
SHEARED = HOUSED | {"load": load(100, shear="410 lb")}
PUSHED = TIMBER | {"load": load(-100)}
BRACE = HOUSED | PUSHED | {"angle": "45 deg"}
NO_PEGS = dict.fromkeys(("pegs.species", "pegs.diameter", "pegs.spacing"))
NO_PEGS |= {"pegs.end_distance": None, "pegs.edge_distance": None, "pegs.count": 0}
LIGHT = {"load": load(10)}
PULLS = {"-0.001": NA, "0": NA, "0.001": PASS}
"""By the tension, for a rule that holds only where the pegs are pulled."""
REVISED = {
    "peg-shear": "load.tension load.shear",
    "net-tension": "tenon.width tenon.timber_depth tenon.timber_width spline.reference_tension",
    "mortise-shear": "mortise.width mortise.depth",
    "end-distance": "bolt.main_bearing bolt.side_bearing pegs.diameter pegs.end_distance"
    " tenon.species mortise.species pegs.species",
    "spline-end-distance": "pegs.spline_end_distance",
    "shear-transfer": "load.shear",
    "housing-bearing": "load.shear mortise.end_distance",
    "notch-shear": "load.shear beam.width beam.depth beam.reference_shear",
    "notch-depth": "tenon.notch",
    "shoulder-bearing": "tenon.notch",
    "unpegged-tension": "load.tension",
    "seat-bearing": "support.width",
    "cheek-tear-out": "beam.reference_shear beam.width beam.depth",
}
"""What 2026.2 changes, which test_limits_cut tries. The other rows hold under both editions."""


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("peg-shear", OTHER, "pegs.specific_gravity", between(0.6, 0.8)),
        ("peg-shear", OTHER, "tenon.specific_gravity", between(0.35, 0.75)),
        ("peg-shear", OTHER, "mortise.specific_gravity", between(0.35, 0.75)),
        ("peg-shear", {}, "tenon.specific_gravity", {0.73: PASS, 0.731: OUT}),
        ("peg-shear", {}, "mortise.specific_gravity", {0.73: PASS, 0.731: OUT}),
        ("peg-shear", {}, "pegs.diameter", between(0.75, 1.25, "in")),
        (
            "peg-shear",
            {},
            "tenon.thickness",
            {"1.5 in": PASS, "1.49 in": OUT, "1 in": OUT, "0.99 in": BEYOND},
        ),
        (
            "peg-shear",
            {},
            "mortise.cheek",
            {"1.5 in": PASS, "1.49 in": OUT, "1 in": OUT, "0.99 in": BEYOND},
        ),
        (
            "peg-shear",
            {"tenon.thickness": "3 in"},
            "pegs.diameter",
            {"2 in": OUT, "2.001 in": BEYOND},
        ),
        ("peg-shear", ROOMY, "pegs.count", {8: PASS, 9: OUT}),
        ("peg-shear", {}, "service.temperature", {"150 degF": PASS, "150.1 degF": BEYOND}),
        ("peg-shear", {}, "angle", between(30, 150, "deg")),
        (
            "peg-shear",
            {},
            "angle",
            {"14.9 deg": BEYOND, "15 deg": OUT, "165 deg": OUT, "165.1 deg": BEYOND},
        ),
        ("peg-shear", {}, "load.tension", {"-0.001": NA, "0": PASS}),
        (
            "peg-shear",
            {},
            "load.moment",
            {"0 lbf*in": PASS, "0.001 lbf*in": BEYOND, "-1 lbf*in": BEYOND},
        ),
        (
            "splitting",
            {},
            "mortise.end_distance",
            {"16 in": PASS, "15.99 in": OUT, "4 in": OUT, "3.99 in": BEYOND, None: MISSING},
        ),
        ("mortise-shear", {}, "mortise.housing_depth", {None: PASS, "1 in": OUT}),
        # Values given in place of a table's.
        ("peg-shear", FIR, "tenon.specific_gravity", trusted(0.5, "")),
        ("peg-shear", FIR, "mortise.specific_gravity", trusted(0.5, "")),
        ("peg-shear", PINE, "pegs.specific_gravity", trusted(0.67, "")),
        ("peg-shear", {"service.wet": True}, "service.moisture_factor", trusted(0.7, "")),
        ("mode-IV", YIELD, "pegs.bending_strength", trusted(7871 * 3 * math.pi / 16)),
        ("mode-V", YIELD, "pegs.shear_strength", trusted(1410)),
        ("mode-Im", YIELD, "tenon.bearing_strength", trusted(1954)),
        ("mode-Is", YIELD, "mortise.bearing_strength", trusted(1213)),
        ("mode-VI", YIELD, "tenon.shear_strength", trusted(70)),
        ("mode-Im", YIELD, "mortise.bearing_strength", {"5000 psi": PASS}),
        ("mode-Im", {"method": "yield-model"}, "tenon.bearing_strength", {"9000 psi": PASS}),
        ("net-tension", {}, "tenon.reference_tension", trusted(575)),
        ("net-tension", {"tenon.grade": None}, "tenon.reference_tension", trusted(875)),
        ("row-tear-out", {}, "tenon.reference_shear", trusted(205)),
        ("mortise-shear", {"mortise.grade": None}, "mortise.reference_shear", trusted(205)),
        ("housing-bearing", SHEARED, "tenon.reference_compression", trusted(800)),
        ("housing-bearing", SHEARED, "mortise.reference_compression", trusted(800)),
        ("shoulder-bearing", PUSHED, "tenon.reference_end_grain", trusted(775)),
        ("nose-bearing", BRACE, "mortise.reference_end_grain", trusted(775)),
        ("end-distance", BOLT, "bolt.main_bearing", trusted(5600)),
        ("end-distance", BOLT, "bolt.side_bearing", {"3000 psi": PASS, "5000 psi": OUT}),
        # Graded stresses are for timbers.
        ("net-tension", {}, "tenon.width", {"4.5 in": PASS, "4.49 in": OUT}),
        ("net-tension", {"tenon.width": "4.4 in"}, "tenon.size_class", {"posts and timbers": PASS}),
        (
            "net-tension",
            {"tenon.width": "4.4 in"},
            "tenon.timber_depth",
            {"4.5 in": PASS, "4.49 in": OUT},
        ),
        ("net-tension", {}, "tenon.timber_width", {"4.5 in": PASS, "4.49 in": OUT}),
        (
            "net-tension",
            {"tenon.width": "4.4 in", "tenon.grade": None, "tenon.reference_tension": "500 psi"},
            "tenon.timber_width",
            {"3 in": PASS},
        ),
        ("mortise-shear", {}, "mortise.width", {"4.5 in": PASS, "4.49 in": OUT}),
        ("mortise-shear", {}, "mortise.depth", {"4.5 in": PASS, "4.49 in": OUT}),
        (
            "mortise-shear",
            {"mortise.grade": None, "mortise.reference_shear": "200 psi"},
            "mortise.depth",
            {"4 in": PASS},
        ),
        ("net-tension", {}, "tenon.grade", {None: MISSING}),
        ("net-tension", TWO_ROWS, "pegs.staggered", {False: PASS, True: OUT}),
        ("net-tension", {}, "pegs.staggered", {True: PASS}),
        ("net-tension", TWO_ROWS, "pegs.count", {2: PASS, 3: OUT}),
        ("group-tear-out", {}, "pegs.count", {1: NA, 2: PASS}),
        # Distances.
        *[
            (name, {}, "load.tension", PULLS)
            for name in ("spacing", "end-distance", "side-distance")
        ],
        ("peg-density", YIELD, "load.tension", PULLS),
        ("spacing", {}, "load", {None: PASS}),
        ("end-distance", NO_PEGS, "load", {None: NA}),
        ("peg-density", {}, "method", {"correlation": NA, "yield-model": PASS, "both": PASS}),
        ("peg-density", YIELD, "pegs.specific_gravity", {0.57: PASS, 0.569: FAIL}),
        ("spacing", KESSEL, "pegs.spacing", {"2.5 in": PASS, "2.49 in": FAIL}),
        ("side-distance", {}, "tenon.width", {"6 in": PASS, "5.99 in": FAIL}),
        ("side-distance", {}, "pegs.side_distance", {"1.5 in": PASS, "1.49 in": FAIL}),
        ("far-edge-distance", {}, "pegs.far_edge_distance", {"6.5 in": PASS, "6.51 in": FAIL}),
        ("end-distance", TABLE, "pegs.diameter", {"1 in": PASS, "0.999 in": OUT, "1.001 in": OUT}),
        ("end-distance", TABLE, "tenon.species", {"Mixed Oak": PASS, "Red Maple": BEYOND}),
        ("end-distance", KESSEL, "pegs.diameter", between(24, 40, "mm")),
        *[
            ("end-distance", KESSEL, f"{part}.species", {"Red Oak": PASS, "Red Maple": OUT})
            for part in ("tenon", "mortise", "pegs")
        ],
        *[
            ("end-distance", SOFTWOOD, f"{part}.species", {"Hem-Fir": PASS, "Red Oak": OUT})
            for part in ("tenon", "mortise")
        ],
        ("end-distance", SOFTWOOD, "pegs.species", {"Red Oak": PASS, "White Ash": OUT}),
        # Shear and compression.
        *[
            (name, SHEARED, "load.shear", {None: NA, "0": NA, "0.001": PASS, "-0.001": PASS})
            for name in ("shear-transfer", "housing-bearing", "notch-shear")
        ],
        *[
            (name, SHEARED, "mortise.housed", {False: NA})
            for name in ("housing-bearing", "notch-shear")
        ],
        ("housing-bearing", SHEARED, "mortise.end_distance", {"9 in": PASS, "8.99 in": OUT}),
        ("notch-shear", SHEARED, "tenon.timber_depth", {None: MISSING}),
        ("notch-depth", SHEARED, "tenon.notch", {"2 in": PASS, "2.01 in": FAIL}),
        ("shoulder-bearing", PUSHED, "load.tension", {"-0.001": PASS, "0": NA, None: NA}),
        ("shoulder-bearing", PUSHED, "tenon.timber_width", {None: MISSING}),
        ("shoulder-bearing", PUSHED, "tenon.timber_depth", {None: PASS}),
        ("shoulder-bearing", PUSHED, "tenon.notch", {"0.001 in": OUT}),
        (
            "shoulder-bearing",
            PUSHED | {"tenon.width": "6 in"},
            "tenon.notch",
            {"2 in": PASS, "2.01 in": OUT},
        ),
        ("nose-bearing", BRACE, "load.tension", {"-0.001": PASS, "0": NA, None: NA}),
        ("nose-bearing", BRACE, "angle", {"90 deg": NA, "91 deg": PASS}),
        ("nose-bearing", BRACE, "mortise.housed", {False: FAIL}),
        ("nose-shear", BRACE, "mortise.housed", {False: FAIL}),
        ("cheek-tear-out", {}, "angle", {"90 deg": NA, "89 deg": PASS}),
        ("unpegged-tension", NO_PEGS, "load.tension", {"-0.001": NA, "0": PASS, "0.001": FAIL}),
        ("unpegged-tension", {}, "pegs.count", {1: NA, 0: FAIL}),
    ],
)
def test_a_mortise_and_tenon(check_2026, check_cut, name, setting, key, statuses):
    assert_statuses(check_2026, name, LIGHT | setting, key, statuses)
    if key not in REVISED.get(name, "").split():
        assert_statuses(check_cut, name, LIGHT | setting, key, statuses)


SEATED = {"load": {"shear": "500 lb", "duration": "live"}}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("seat-bearing", {}, "load.shear", {"0": PASS, "-0.001": NA, "5625": PASS, "5626": FAIL}),
        ("notch-shear", {}, "load.shear", {"5440": PASS, "5441": FAIL}),
        ("seat-bearing", {"seat.covered": True}, "load.shear", {"-5625": PASS, "-5626": FAIL}),
        (
            "seat-bearing",
            {},
            "load.moment",
            {"0 lbf*in": PASS, "0.001 lbf*in": BEYOND, "-1 lbf*in": BEYOND},
        ),
        ("unpegged-tension", {}, "load.tension", {None: NA, "0": NA, "0.001": FAIL}),
        ("notch-depth", {}, "beam.notch", {"2 in": PASS, "2.01 in": FAIL}),
        ("notch-shear", {}, "beam.grade", {None: MISSING}),
        ("notch-shear", {}, "beam.width", {"4.5 in": PASS, "4.49 in": OUT}),
        ("notch-shear", {}, "beam.depth", {"4.5 in": PASS, "4.49 in": OUT}),
        (
            "notch-shear",
            {"beam.grade": None, "beam.width": "4 in"},
            "beam.reference_shear",
            trusted(170),
        ),
        ("seat-bearing", {}, "beam.reference_compression", trusted(625)),
        ("seat-bearing", {}, "support.width", {"4.5 in": PASS, "4.49 in": OUT}),
        (
            "seat-bearing",
            {"support.grade": None, "support.width": "4 in"},
            "support.reference_compression",
            trusted(625),
        ),
    ],
)
def test_a_housed_beam(check_joist, check_ledged_joist, name, setting, key, statuses):
    assert_statuses(check_joist, name, SEATED | setting, key, statuses)
    if key not in REVISED.get(name, "").split():
        assert_statuses(check_ledged_joist, name, SEATED | setting, key, statuses)


ANY_WOOD = {f"{part}.species": "other" for part in ("spline", "beam", "pegs")}
ANY_WOOD |= {"spline.specific_gravity": 0.6, "beam.specific_gravity": 0.6}
ANY_WOOD |= {"pegs.specific_gravity": 0.8}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("peg-shear", ANY_WOOD, "pegs.specific_gravity", between(0.6, 0.8)),
        (
            "peg-shear",
            ANY_WOOD | {"spline.specific_gravity": 0.5, "beam.specific_gravity": 0.5},
            "pegs.specific_gravity",
            {0.599: OUT},
        ),
        ("peg-shear", ANY_WOOD, "spline.specific_gravity", between(0.35, 0.75)),
        ("peg-shear", ANY_WOOD, "beam.specific_gravity", between(0.35, 0.75)),
        ("peg-shear", {}, "spline.specific_gravity", {0.73: PASS, 0.731: OUT}),
        ("peg-shear", {"spline.species": "DF"}, "spline.specific_gravity", trusted(0.5, "")),
        ("peg-shear", {}, "beam.specific_gravity", trusted(0.5, "")),
        ("peg-shear", {"pegs.species": "Red Oak"}, "pegs.specific_gravity", trusted(0.67, "")),
        ("peg-shear", {}, "pegs.diameter", between(0.75, 1.25, "in")),
        (
            "peg-shear",
            {"spline.thickness": "3 in"},
            "pegs.diameter",
            {"2 in": OUT, "2.001 in": BEYOND},
        ),
        (
            "peg-shear",
            {},
            "spline.thickness",
            {"1.5 in": PASS, "1.49 in": OUT, "1 in": OUT, "0.99 in": BEYOND},
        ),
        (
            "peg-shear",
            {},
            "beam.cheek",
            {"1.5 in": PASS, "1.49 in": OUT, "1 in": OUT, "0.99 in": BEYOND},
        ),
        ("peg-shear", {}, "pegs.count", {8: PASS, 9: OUT}),
        ("peg-shear", {}, "load.tension", {"-0.001": NA, "0": PASS}),
        ("peg-shear", {}, "load.shear", {"0": PASS, "0.001": BEYOND, "-1": BEYOND}),
        (
            "peg-shear",
            {},
            "load.moment",
            {"0 lbf*in": PASS, "0.001 lbf*in": BEYOND, "-1 lbf*in": BEYOND},
        ),
        ("net-tension", {}, "spline.reference_tension", {None: MISSING}),
        ("beam-net-tension", {}, "beam.reference_tension", trusted(675)),
        ("beam-net-tension", {"beam.species": "EWP"}, "beam.reference_tension", trusted(525)),
        (
            "cheek-tear-out",
            {"beam.grade": None, "beam.width": "4 in"},
            "beam.reference_shear",
            trusted(170),
        ),
        ("cheek-tear-out", {}, "beam.width", {"4.5 in": PASS, "4.49 in": OUT}),
        (
            "cheek-tear-out",
            {"spline.width": "4 in"},
            "beam.depth",
            {"4.5 in": PASS, "4.49 in": OUT},
        ),
        ("end-distance", {}, "pegs.end_distance", {"4 in": PASS, "3.99 in": FAIL}),
        ("end-distance", {}, "load.tension", PULLS),
        ("end-distance", {}, "load", {None: PASS}),
        ("spline-end-distance", {}, "pegs.spline_end_distance", {"4 in": PASS, "3.99 in": FAIL}),
        ("spacing", {}, "pegs.spacing", {"3 in": PASS, "2.99 in": FAIL}),
        ("spacing", {}, "pegs.count", {1: NA}),
        ("side-distance", {}, "spline.width", {"3 in": PASS, "2.99 in": FAIL}),
    ],
)
def test_a_spline(check_spline, check_graded_spline, name, setting, key, statuses):
    assert_statuses(check_spline, name, LIGHT | setting, key, statuses)
    if key not in REVISED.get(name, "").split():
        assert_statuses(check_graded_spline, name, LIGHT | setting, key, statuses)


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "tenon.timber_width", "2 in", "1.99 in"),
        ({}, "tenon.timber_depth", "8 in", "7.99 in"),
        (TIMBER, "tenon.notch", "7.99 in", "8 in"),
        ({}, "tenon.nose_length", "8 in", "8.01 in"),
        ({}, "mortise.housing_depth", "8 in", "8.01 in"),
        ({"tenon.timber_width": "6 in"}, "mortise.housing_width", "6 in", "6.01 in"),
        ({}, "pegs.side_distance", "2.5 in", "2.51 in"),
        ({}, "pegs.side_distance", "0.501 in", "0.5 in"),
        ({"pegs.far_edge_distance": "7 in"}, "pegs.rows", 2, 3),
        *[
            ({}, key, value, None)
            for key, value in (("pegs.species", "Ash"), ("pegs.diameter", "1 in"))
        ],
        *[({}, f"pegs.{key}_distance", "3 in", None) for key in ("end", "edge")],
        ({"mortise.species": "other"}, "mortise.specific_gravity", 0.5, None),
        ({"pegs.species": "other"}, "pegs.specific_gravity", 0.5, None),
        ({}, "load", {"name": "None"}, {"tension": "1 lb"}),
        ({}, "load", {"duration": "wind"}, {"shear": "1 lb"}),
    ],
)
def test_an_impossible_mortise_and_tenon(check_2026, setting, key, possible, impossible):
    assert_refusal(check_2026, setting, key, possible, impossible)


def test_a_joint_with_no_pegs_ignores_a_project_s_defaults_for_them(check_2026):
    left_over = {"pegs.species": "other", "pegs.diameter": "9 in", "pegs.rows": 2}
    assert check_2026(NO_PEGS, PUSHED, left_over, {"pegs.hole_diameter": "8 in"}).verdict == "pass"


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "beam.notch", "7.99 in", "8 in"),
        ({"support.width": "6 in"}, "seat.length", "6 in", "6.01 in"),
        ({}, "load", {"name": "None"}, {"shear": "1 lb"}),
    ],
)
def test_an_impossible_housed_beam(check_joist, setting, key, possible, impossible):
    assert_refusal(check_joist, setting, key, possible, impossible)


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({"beam.cheek": "0.004 in"}, "spline.thickness", "7.99 in", "8 in"),
        ({}, "beam.cheek", "3 in", "3.01 in"),
        ({}, "spline.width", "10 in", "10.01 in"),
        ({}, "spline.width", "1.01 in", "1 in"),
        ({}, "pegs.end_distance", "0.501 in", "0.5 in"),
        ({}, "pegs.spline_end_distance", "0.501 in", "0.5 in"),
        ({}, "pegs.spacing", "1.01 in", "1 in"),
        ({}, "pegs.spacing", "3 in", None),
        *[
            ({f"{part}.species": "other"}, f"{part}.specific_gravity", 0.5, None)
            for part in ("spline", "beam", "pegs")
        ],
        ({}, "load", {"name": "None"}, {"tension": "1 lb"}),
    ],
)
def test_an_impossible_spline(check_spline, setting, key, possible, impossible):
    assert_refusal(check_spline, setting, key, possible, impossible)


@pytest.mark.parametrize("spacing", [None, "0.5 in"])
def test_a_lone_peg_in_a_spline_needs_no_spacing(check_spline, spacing):
    assert check_spline({"pegs.count": 1, "pegs.spacing": spacing}).verdict == "pass"
