"""Both sides of each limit, requirement and refusal that the 2026.2 editions add or change."""

import pytest
from statuses import BEYOND, FAIL, MISSING, NA, OUT, PASS, assert_statuses, between, trusted

from support import load

FIR = {"tenon.species": "DF", "mortise.species": "DF"}
ROOMY = {"tenon.width": "30 in", "mortise.depth": "12 in", "mortise.width": "12 in"}
ROOMY |= {"pegs.end_distance": "9 in", "pegs.edge_distance": "6 in"}
KESSEL, SOFTWOOD = ROOMY | {"detailing": "kessel"}, ROOMY | FIR | {"detailing": "softwood"}
BOLT = ROOMY | FIR | {"detailing": "equivalent-bolt"}
TIMBER = {"tenon.timber_width": "8 in", "tenon.timber_depth": "8 in"}
LUMBER = TIMBER | {"tenon.timber_width": "3.5 in"}
HOUSED = TIMBER | {"mortise.housed": True, "mortise.housing_depth": "1 in"}
HOUSED |= {"mortise.housing_width": "4 in"}
SHEARED = HOUSED | {"load": load(100, shear="410 lb")}
NO_PEGS = {"pegs.count": 0, "tenon.length": "2 in"}
BARE = TIMBER | NO_PEGS | {"load": load(0, shear="41 lb")}
HEEL = TIMBER | {"angle": "30 deg", "tenon.nose_length": "1 in", "load": load(-100)}
TWO_ROWS = {"pegs.count": 4, "pegs.rows": 2, "pegs.far_edge_distance": "6 in"}
STAGGERED = TWO_ROWS | {"pegs.staggered": True, "pegs.side_distance": "1.5 in"}
PUSHED_OUT = BARE | {"load": load(0, side_shear="10 lb")}
NEAR_TOP = SHEARED | {"mortise.end_distance": "3 in"}
ABOVE = {"mortise.end_above": True, "mortise.covered": True}
BRACE = HEEL | {"angle": "30 deg", "pegs.count": 0, "tenon.nose_length": "7 in"}
UNLISTED = TIMBER | {"tenon.species": "other", "tenon.specific_gravity": 0.4, "tenon.grade": None}
UNLISTED |= {"tenon.reference_shear": "100 psi"}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        # Limits reach only what acts.
        ("peg-shear", {}, "load.tension", {"-0.001": NA, "0": NA, "0.001": PASS}),
        ("splitting", {"mortise.end_distance": "3 in"}, "load.tension", {"0": NA, "1": BEYOND}),
        ("net-tension", {}, "load.tension", {"-0.001": NA, "0": PASS}),
        ("shoulder-bearing", HEEL | NO_PEGS, "angle", {"15 deg": PASS, "14.9 deg": BEYOND}),
        ("nose-bearing", HEEL, "angle", {"20 deg": PASS, None: MISSING}),
        ("unpegged-tension", NO_PEGS, "load.tension", {"0": NA, "0.001": FAIL}),
        ("net-tension", STAGGERED, "load.tension", {"0": PASS, "1": OUT}),
        # The limits of a detailing reach the pegs, through the geometry factor.
        ("peg-shear", BOLT, "bolt.main_bearing", trusted(5600)),
        ("peg-shear", BOLT, "bolt.side_bearing", {"3000 psi": PASS, "5000 psi": OUT}),
        ("peg-shear", KESSEL, "pegs.diameter", {"24 mm": PASS, "23.9 mm": OUT}),
        ("peg-shear", KESSEL, "tenon.species", {"Red Oak": PASS, "Red Maple": OUT}),
        ("peg-shear", SOFTWOOD, "mortise.species", {"Hem-Fir": PASS, "Red Oak": OUT}),
        ("peg-shear", {}, "pegs.diameter", between(0.75, 1.25, "in")),
        ("end-distance", {}, "pegs.end_distance", {"1.5 in": PASS, "1.49 in": FAIL}),
        ("edge-distance", {}, "pegs.edge_distance", {"1.5 in": PASS, "1.49 in": FAIL}),
        # Stresses.
        ("net-tension", LUMBER, "tenon.timber_depth", {"12 in": PASS, "12.01 in": BEYOND}),
        ("row-tear-out", LUMBER, "tenon.timber_depth", {"12 in": PASS, "12.01 in": BEYOND}),
        ("net-tension", {}, "tenon.width", {"12 in": PASS, "12.01 in": MISSING}),
        ("net-tension", LUMBER, "tenon.reference_tension", trusted(500)),
        ("row-tear-out", LUMBER, "tenon.reference_shear", trusted(220)),
        ("net-tension", UNLISTED, "tenon.reference_tension", trusted(925)),
        (
            "net-tension",
            TIMBER | {"tenon.reference_tension": "600 psi"},
            "tenon.timber_width",
            {"4.5 in": PASS, "4.49 in": OUT},
        ),
        (
            "mortise-shear",
            {"mortise.shear_share": 0.99},
            "mortise.end_distance",
            {"40 in": PASS, "39.99 in": OUT},
        ),
        # Shear. At 205 psi, half of 4 in by 1 in holds 410 lb.
        ("housing-bearing", SHEARED, "load.shear", {"0": NA, "0.001": PASS, "-0.001": NA}),
        ("notch-shear", SHEARED, "load.shear", {"0.001": PASS}),
        (
            "tenon-bearing",
            PUSHED_OUT | {"pegs.count": 2, "tenon.length": None},
            "mortise.end_distance",
            {"1 in": PASS},
        ),
        ("housing-bearing", SHEARED, "mortise.end_distance", {"3.5 in": PASS, "3.49 in": OUT}),
        ("housing-bearing", SHEARED, "mortise.housing_depth", {"0.5 in": PASS, "0.499 in": OUT}),
        ("tenon-shear", SHEARED, "load.shear", {"0.001": NA, "-393.6": PASS, "-393.7": MISSING}),
        (
            "tenon-shear",
            SHEARED | {"load": load(1, shear="-300 lb")},
            "load.side_shear",
            {"93.6": PASS, "93.7": MISSING},
        ),
        ("tenon-shear", BARE, "load.shear", {"0": NA, "0.001": PASS, "393.6": PASS, "394": FAIL}),
        ("tenon-bearing", BARE, "load.shear", {"0": NA, "0.001": PASS, "3200": PASS, "3201": FAIL}),
        ("tenon-bearing", BARE, "mortise.end_distance", {"0.1 in": PASS, "0.0999 in": OUT}),
        ("tenon-bearing", BARE, "tenon.length", {None: MISSING, "0.5 in": PASS, "0.499 in": OUT}),
        ("mortise-cheek-shear", BARE, "load.side_shear", {"0": NA, "0.001": PASS}),
        ("mortise-cheek-shear", PUSHED_OUT, "mortise.cheek", {"0.75 in": PASS, "0.749 in": OUT}),
        ("housing-bearing", NEAR_TOP, "mortise.end_above", {None: OUT, True: PASS}),
        ("housing-bearing", NEAR_TOP | ABOVE, "load.shear", {"-410": OUT}),
        # The root of the tenon holds 205 psi on 2 in by 8 in.
        ("nose-bearing", BRACE, "load.tension", {"-7574.8": PASS, "-7574.9": OUT}),
        ("nose-bearing", HEEL, "tenon.nose_length", {"0.5 in": PASS, "0.499 in": OUT}),
        (
            "nose-bearing",
            HEEL | HOUSED | {"tenon.nose_length": "0 in"},
            "mortise.housing_depth",
            {"0.5 in": PASS, "0.499 in": OUT},
        ),
        ("mortise-shear", {}, "mortise.end_distance", {"39.99 in": PASS}),
        (
            "mortise-shear",
            {"load": load(1000)},
            "mortise.end_distance",
            {"40 in": PASS, "39.99 in": FAIL},
        ),
        ("net-tension", BARE, "load.shear", {"0": NA}),
        ("net-tension", {"load": load(0)}, "load.shear", {"0": PASS, "1": NA}),
        ("shoulder-bearing", HEEL | NO_PEGS, "tenon.timber_depth", {None: MISSING}),
        ("peg-shear", {"detailing": "species-table"}, "tenon.species", {"Red Maple": BEYOND}),
        ("peg-shear", {"detailing": "species-table"}, "mortise.species", {"Red Maple": BEYOND}),
        (
            "notch-depth",
            SHEARED | {"tenon.width": "5 in"},
            "tenon.notch",
            {"2 in": PASS, "2.01 in": FAIL},
        ),
    ],
)
def test_a_mortise_and_tenon(check_cut, name, setting, key, statuses):
    assert_statuses(check_cut, name, {"load": load(10)} | setting, key, statuses)


BACKED = {"seat.depth": "4 in"}
EITHER_WAY = {"load": {"shear": "500 lb", "duration": "live"}, "either_way.shear": True}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("seat-bearing", {}, "seat.length", {"0.499 in": OUT, "0.5 in": PASS}),
        ("seat-bearing", {}, "seat.length", {"4 in": PASS, "4.001 in": OUT}),
        ("seat-bearing", EITHER_WAY, "load.shear", {"0": PASS, "0.001": BEYOND, "-1": BEYOND}),
        ("seat-bearing", EITHER_WAY, "seat.covered", {True: PASS}),
        ("seat-bearing", {}, "service.moisture_factor", {None: PASS, 0.7: OUT}),
        ("seat-bearing", {"service.wet": True}, "service.moisture_factor", {0.7: PASS}),
        ("notch-shear", {}, "beam.notch", {None: MISSING}),
        ("ledge-shear", {}, "support.ledge", {None: MISSING}),
        ("ledge-shear", {}, "load.shear", {"8160": PASS, "8161": FAIL}),
        ("ledge-shear", {"seat.covered": True}, "load.shear", {"0": PASS, "-0.001": MISSING}),
        ("unpegged-tension", {}, "load.tension", {None: NA, "0": NA, "0.001": FAIL}),
        ("end-bearing", BACKED, "load.tension", {None: NA, "0": NA, "-0.001": PASS}),
        (
            "end-bearing",
            BACKED,
            "load.tension",
            {"-5893": PASS, "-5894": OUT, "-15000": OUT, "-15001": FAIL},
        ),
        ("side-bearing", BACKED, "load.side_shear", {None: NA, "0": NA, "0.001": PASS}),
        ("side-bearing", BACKED, "load.side_shear", {"-3750": PASS, "-3751": FAIL}),
        ("side-shear", BACKED, "load.side_shear", {"4940": PASS, "4941": FAIL}),
        (
            "notch-shear",
            {"beam.species": "Yellow Poplar", "beam.reference_shear": "100 psi"},
            "beam.specific_gravity",
            trusted(0.43, ""),
        ),
    ],
)
def test_a_housed_beam(check_ledged_joist, name, setting, key, statuses):
    seated = {"load": {"shear": "500 lb", "duration": "live"}}
    assert_statuses(check_ledged_joist, name, seated | setting, key, statuses)


POST = {"post.species": "DF", "post.grade": "No. 1", "post.width": "8 in", "post.depth": "8 in"}
SEATED = POST | {"post.housed": True, "post.housing_depth": "1 in", "post.housing_width": "8 in"}
COVERED = POST | {"beam.slot_cover": "2 in"}
PUSHED = POST | {"load": load(-100)}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("peg-shear", {}, "load.tension", {"0": NA, "0.001": PASS}),
        ("net-tension", {}, "load.tension", {"-0.001": NA, "0": PASS}),
        ("net-tension", {}, "spline.grade", {None: MISSING}),
        ("net-tension", {}, "spline.reference_tension", trusted(500)),
        ("end-distance", {}, "pegs.end_distance", {"1.5 in": PASS, "1.49 in": FAIL}),
        ("spline-end-distance", {}, "pegs.spline_end_distance", {"1.5 in": PASS, "1.49 in": FAIL}),
        ("shoulder-bearing", POST, "load.tension", {None: NA, "0": NA, "-0.001": PASS}),
        ("shoulder-bearing", POST, "load.tension", {"-43750": PASS, "-43751": FAIL}),
        ("shoulder-bearing", PUSHED, "post.species", {None: MISSING}),
        ("shoulder-bearing", PUSHED, "post.housing_depth", {"1 in": OUT}),
        ("housing-bearing", SEATED, "load.shear", {"0": NA, "0.001": PASS, "-0.001": NA}),
        ("notch-shear", SEATED, "load.shear", {"7933.333333333333": PASS, "7934": FAIL}),
        (
            "slot-bearing",
            COVERED,
            "load.shear",
            {"0": NA, "0.001": PASS, "1305.6": PASS, "1306": FAIL},
        ),
        ("slot-bearing", POST, "load.shear", {"1632": PASS, "1633": FAIL}),
        ("net-tension", {"load": load(0)}, "load.shear", {"0": PASS, "1": NA}),
    ],
)
def test_a_spline(check_graded_spline, name, setting, key, statuses):
    assert_statuses(check_graded_spline, name, {"load": load(10)} | setting, key, statuses)


PEGGED = TIMBER | {"angle": "30 deg", "pegs.count": 1}
NOSED = PEGGED | {"angle": "45 deg", "tenon.nose_length": "6 in", "pegs.end_distance": "5 in"}
NOSED |= {"pegs.edge_distance": f"{4 * 2**0.5 - 1} in"}
STEEP = HOUSED | NO_PEGS | {"angle": "60 deg", "mortise.depth": "20 in"}


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        (TIMBER | {"tenon.width": "6 in"}, "tenon.notch", "2 in", "2.01 in"),
        (STEEP, "mortise.housing_depth", "15.999 in", "16 in"),
        ({}, "tenon.length", "6.0625 in", "6.063 in"),
        ({}, "tenon.length", "5.9375 in", "5.937 in"),
        (PEGGED, "pegs.end_distance", "1.001 in", "1 in"),
        (
            PEGGED | {"angle": "60 deg", "tenon.nose_length": "2 in"},
            "pegs.diameter",
            "5.1 in",
            "6 in",
        ),
        ({"pegs.edge_distance": "1 in"}, "pegs.hole_diameter", "1.99 in", "2 in"),
        ({"pegs.edge_distance": "7 in"}, "pegs.hole_diameter", "1.99 in", "2 in"),
        (NOSED, "pegs.diameter", "1.999 in", "2 in"),
        ({}, "pegs.hole_diameter", "1 in", "0.999 in"),
        ({"pegs.count": 1}, "pegs.hole_diameter", "5.99 in", "6 in"),
        ({"pegs.spacing": "2 in"}, "pegs.hole_diameter", "1.99 in", "2 in"),
        ({"pegs.side_distance": "1 in"}, "pegs.hole_diameter", "1.99 in", "2 in"),
        (PEGGED, "pegs.hole_diameter", "2.99 in", "3 in"),
        (TWO_ROWS | {"pegs.count": 2}, "pegs.hole_diameter", "2.99 in", "3 in"),
        ({}, "load", {"name": "None"}, {"tension": "1 lb"}),
        ({}, "load", {"duration": "wind"}, {"shear": "1 lb"}),
        ({}, "load", {"duration": "wind", "side_shear": "1 lb"}, {"side_shear": "1 lb"}),
    ],
)
def test_an_impossible_mortise_and_tenon(check_cut, setting, key, possible, impossible):
    accepted = [check_cut.accepts(setting, {key: value}) for value in (possible, impossible)]
    assert accepted == [True, False]


def test_a_joint_with_no_pegs_ignores_a_project_s_defaults_for_them(check_cut):
    for hole in ("0.5 in", "9 in"):
        assert (
            check_cut(BARE, {"pegs.hole_diameter": hole, "tenon.length": "3 in"}).verdict == "pass"
        )


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "beam.notch", "7.99 in", "8 in"),
        ({"beam.notch": "2 in"}, "seat.depth", "6 in", "6.01 in"),
        ({}, "seat.length", "8 in", "8.01 in"),
        *[
            ({}, "load", {"name": "None"}, {key: "1 lb"})
            for key in ("shear", "tension", "side_shear")
        ],
    ],
)
def test_an_impossible_housed_beam(check_ledged_joist, setting, key, possible, impossible):
    accepted = [check_ledged_joist.accepts(setting, {key: one}) for one in (possible, impossible)]
    assert accepted == [True, False]


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({"load": load(0, shear="1 lb")}, "beam.slot_cover", "2.5 in", "2.51 in"),
        ({}, "post.width", "2.01 in", "2 in"),
        ({"post.width": "9 in"}, "post.housing_width", "8 in", "8.01 in"),
        ({"post.width": "6 in"}, "post.housing_width", "6 in", "6.01 in"),
        *[({}, "load", {"name": "None"}, {key: "1 lb"}) for key in ("shear", "tension")],
    ],
)
def test_an_impossible_spline(check_graded_spline, setting, key, possible, impossible):
    accepted = [check_graded_spline.accepts(setting, {key: one}) for one in (possible, impossible)]
    assert accepted == [True, False]
