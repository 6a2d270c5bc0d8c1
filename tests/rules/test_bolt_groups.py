"""Groups of bolts, against equations written apart from the rules, and both sides of each limit."""

import pytest
from bolt_groups import bolt_group
from capacities import assert_agrees
from statuses import BEYOND, FAIL, MISSING, NA, OUT, PASS, assert_statuses, between

from support import load, worked
from treenail.engine.search.sizing import size


@pytest.mark.parametrize("seed", range(150))
def test_a_group_of_bolts(check_any, seed):
    joint, expected, distances = bolt_group(seed)
    result = check_any(joint)
    assert_agrees(result, expected, 1e-6)
    required = (o for o in result.outcomes if not o.check.strength and o.status != NA)
    found = {o.check.id: pytest.approx((o.demand, o.supply)) for o in required}
    assert distances == found


PLATES = {"side.species": None, "side.grade": None, "side.steel": "A36"}
PLATES |= {"side.thickness": "0.25 in", "bolts.plate_end_distance": "1.5 in"}
KNIFE = {"main.species": None, "main.grade": None, "main.steel": "A36"}
KNIFE |= {"main.thickness": "0.375 in", "bolts.plate_end_distance": "1.5 in"}
TWO_ROWS = {"bolts.rows": 2, "bolts.row_spacing": "4 in", "bolts.edge_distance": "3 in"}
TWO_ROWS |= {"main.width": "11.5 in", "side.width": "11.5 in"}
BEARS = {"bearing.area": "10 in^2", "load": load(-100)}
SHEARED = {"load": load(0, shear="100 lb")}
ROOMY = {"bolts.end_distance": "8 in", "bolts.spacing": "5 in"}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("bolts", ROOMY, "bolts.diameter", between(0.25, 1, "in")),
        ("bolts", TWO_ROWS | PLATES, "bolts.row_spacing", {"5 in": PASS, "5.01 in": OUT}),
        ("bolts", TWO_ROWS | KNIFE, "bolts.row_spacing", {"5.01 in": OUT}),
        (
            "bolts",
            TWO_ROWS | {"bolts.row_spacing": "6 in"},
            "angle",
            {"0 deg": PASS, "0.001 deg": OUT},
        ),
        ("spacing", {}, "bolts.spacing", {"2.25 in": PASS, "2.24 in": FAIL}),
        ("row-spacing", TWO_ROWS, "bolts.row_spacing", {"1.125 in": PASS, "1.12 in": FAIL}),
        ("row-spacing", TWO_ROWS | {"bolts.row_spacing": "2 in"}, "load.shear", {"0.001": FAIL}),
        ("main-end-distance", {}, "bolts.end_distance", {"2.625 in": PASS, "2.62 in": FAIL}),
        (
            "main-end-distance",
            {"bolts.end_distance": "2 in"},
            "load.tension",
            {"0": PASS, "0.001": FAIL},
        ),
        ("main-edge-distance", {}, "bolts.edge_distance", {"1.125 in": PASS, "1.12 in": FAIL}),
        (
            "main-edge-distance",
            TWO_ROWS | {"bolts.edge_distance": "1.5 in"},
            "main.thickness",
            {"4.5 in": PASS, "4.51 in": FAIL},
        ),
        ("main-loaded-edge", SHEARED, "bolts.edge_distance", {"3 in": PASS, "2.99 in": FAIL}),
        (
            "main-loaded-edge",
            SHEARED | {"bolts.edge_distance": "5 in"},
            "either_way.shear",
            {None: PASS, True: FAIL},
        ),
        (
            "main-loaded-edge",
            {"bolts.edge_distance": "5 in"},
            "load.shear",
            {"0": NA, "0.001": PASS, "-0.001": FAIL},
        ),
        (
            "main-loaded-edge",
            {"bolts.edge_distance": "5 in", "angle": "90 deg", "bolts.per_row": 1},
            "load.tension",
            {"0.001": PASS, "-0.001": FAIL},
        ),
        ("main-net-tension", {}, "load.tension", {None: NA, "0": NA, "0.001": PASS}),
        ("main-compression", {}, "load.tension", {"0": NA, "-0.001": PASS}),
        ("bolts", {}, "load.side_shear", {"0": PASS, "0.001": BEYOND, "-1": BEYOND}),
        (
            "bolts",
            {},
            "load.moment",
            {"0 lbf*in": PASS, "0.001 lbf*in": BEYOND, "-1 lbf*in": BEYOND},
        ),
        ("main-shear", {}, "load.shear", {"0": NA, "0.001": PASS}),
        (
            "plate-distance",
            PLATES,
            "bolts.plate_end_distance",
            {"0.9375 in": PASS, "0.93 in": FAIL},
        ),
        ("plate-bearing", PLATES, "bolts.plate_end_distance", {None: MISSING}),
        # No. 1 Douglas fir has 925 psi as a beam, and as lumber 1,500.
        (
            "end-bearing",
            BEARS | PLATES,
            "load.tension",
            {"0": NA, "-0.001": PASS, "-9250": PASS, "-9251": FAIL},
        ),
        ("end-bearing", BEARS, "load.tension", {None: NA, "-15000": PASS, "-15001": FAIL}),
        ("end-bearing", BEARS | KNIFE, "load.tension", {"-9250": PASS, "-9251": FAIL}),
        ("end-bearing", BEARS, "angle", {"0 deg": PASS, "10 deg": BEYOND}),
    ],
)
def test_each_side_of_a_limit(check_bolts, name, setting, key, statuses):
    assert_statuses(check_bolts, name, setting, key, statuses)


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        ({}, "bolts.spacing", "0.813 in", "0.8125 in"),
        ({}, "bolts.spacing", "3 in", None),
        ({"bolts.spacing": None}, "bolts.per_row", 1, 2),
        ({"bolts.spacing": "0.5 in"}, "bolts.per_row", 1, 2),
        (TWO_ROWS, "bolts.row_spacing", "0.813 in", "0.8125 in"),
        (TWO_ROWS | {"bolts.row_spacing": None}, "bolts.rows", 1, 2),
        (TWO_ROWS | {"bolts.row_spacing": "0.5 in"}, "bolts.rows", 1, 2),
        ({}, "bolts.edge_distance", "7.093 in", "7.09375 in"),
        (PLATES, "side.grade", None, "No. 1"),
        ({"main.grade": None}, "main.species", "DF", None),
        ({"side.grade": None}, "side.species", "DF", None),
        (PLATES | KNIFE | {"side.species": "DF"}, "side.steel", None, "A36"),
        (BEARS, "bearing.area", "52.5 in^2", "52.51 in^2"),
        (BEARS | PLATES, "bearing.area", "41.25 in^2", "41.26 in^2"),
        *[({}, "load", {"name": "None"}, {key: "1 lb"}) for key in ("shear", "tension")],
    ],
)
def test_an_impossible_group(check_bolts, setting, key, possible, impossible):
    assert [check_bolts.accepts(setting, {key: one}) for one in (possible, impossible)] == [
        True,
        False,
    ]


@pytest.mark.parametrize("other", [{"side_shear": "1 lb"}, {"moment": "1 lb-in"}])
def test_a_load_that_no_check_resists_stops_the_pass(check_bolts, other):
    assert [check_bolts(load=load(10, **more)).verdict for more in ({}, other)] == [
        "pass",
        "review",
    ]


@pytest.mark.parametrize(
    ("setting", "cautioned"),
    [
        ({}, False),
        (TWO_ROWS, True),
        (TWO_ROWS | {"service.moisture_factor": 1}, False),
        ({"angle": "45 deg"}, True),
        ({"angle": "45 deg", "bolts.per_row": 1}, False),
    ],
)
def test_bolts_across_the_grain_are_asked_about_seasoning(check_bolts, setting, cautioned):
    assert bool(check_bolts(setting).cautions) == cautioned


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("Z_main_shear", {"l_end": 40, "F_v_main_adj": 150, "d_e_main": 4}, 2000),
        ("Z_main_shear", {"l_end": 39.9, "F_v_main_adj": 150, "d_e_main": 4}, 500),
        ("Z_main_split", {"l_end": 16, "Q_s_main": 800}, 800),
        ("Z_main_split", {"l_end": 15.9, "Q_s_main": 800}, 400),
        ("side_sized", {"main_steel": "A36", "b_side": 4.5}, True),
        ("E_main", {"main_species": "Yellow Poplar", "main_grade": "No. 1"}, 600e3),
        ("main_size", {"b_main": 14, "d_main": 4}, "wide lumber"),
        ("T_b", {}, 0),
        ("V_b", {}, 0),
        ("theta_main", {"P": 0}, 0),
        ("theta_main", {"P": 0.001, "Q_main": 0.001}, 90),
        ("C_g", {"V_b": 0.001, "T_b": 0.001, "C_g_along": 0.9, "C_g_across": 0.8}, 0.8),
        ("C_g", {"V_b": 0.001, "T_b": 0.001, "C_g_along": 0.8, "C_g_across": 0.9}, 0.8),
    ],
)
def test_a_step(name, given, expected):
    assert worked("bolt-group", name, **{"b_main": 5, "d_main": 8} | given) == pytest.approx(
        expected
    )


def test_size_finds_the_fewest_bolts(check_bolts):
    """Table 12G gives 3,340 lb for 3/4 in, and Mode Im allows one of 1 in 4,900."""
    heavy = PLATES | {"main.thickness": "3.5 in", "load": load(7000)}
    first = size(check_bolts(heavy).joint).layouts[0].values
    assert (first["n_rows"], first["n_row"], first["D"]) == (1, 2, 0.875)
