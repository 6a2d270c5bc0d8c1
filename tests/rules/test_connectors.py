"""A rated connector takes each load that it is rated for, and the joinery keeps the rest."""

import random

import pytest
from capacities import figures
from statuses import BEYOND, FAIL, MISSING, NA, OUT, PASS, assert_statuses

from dowels import DURATIONS
from support import load, outcome
from treenail.engine.numbers.figures import as_typed
from treenail.engine.search.ways_out import way_out

NAMED = {
    "connector.name": "Two screws",
    "connector.source": "A report",
    "connector.duration": "live",
}
TIMBER = {"tenon.timber_width": "8 in", "tenon.timber_depth": "8 in"}
HOUSED = TIMBER | {"mortise.housed": True, "mortise.housing_depth": "1 in", "mortise.covered": True}
HOUSED |= {"mortise.housing_width": "8 in"}
POST = {"post.species": "DF", "post.grade": "No. 1", "post.width": "8 in", "post.depth": "8 in"}
JOIST = {"seat.covered": True, "support.cover": "3 in", "seat.depth": "6 in"}


def assert_shared(check, setting, seed):
    chance = random.Random(seed)
    keys = chance.sample(("tension", "shear", "uplift", "side_shear"), chance.randint(1, 4))
    ratings = {key: chance.uniform(200, 900) for key in keys}
    lasting, stated = chance.sample([one for one in DURATIONS if one != "impact"], 2)
    pull, shear, side = (chance.choice((0, 1, 1, -1)) * chance.uniform(50, 300) for _ in range(3))
    either_way = chance.random() < 0.4
    acting = {"tension": max(pull, 0), "side_shear": abs(side)}
    acting |= {
        key: abs(shear) if either_way else max(0, way * shear)
        for key, way in (("shear", 1), ("uplift", -1))
    }
    on_steel = {key: acting[key] * (key in ratings) for key in acting}
    ratios = {key: on_steel[key] / ratings.get(key, 1) for key in acting}

    def added(parts):
        return parts["tension"] + parts["side_shear"] + max(parts["shear"], parts["uplift"])

    def checked(pull, shear, side, either_way, *more):
        forces = {"shear": f"{shear} lbf", "side_shear": f"{side} lbf"}
        return check(
            setting, {"load": load(pull, lasting, **forces), "either_way.shear": either_way}, *more
        )

    rated = {f"connector.{key}": f"{pounds} lbf" for key, pounds in ratings.items()}
    result = checked(pull, shear, side, either_way, NAMED, rated, {"connector.duration": stated})
    connector, share = outcome(result, "connector"), min(1, DURATIONS[lasting] / DURATIONS[stated])
    if added(on_steel):
        expected = added(on_steel), added(ratios) / share
        assert (connector.demand, connector.utilization) == pytest.approx(expected)
    else:
        assert connector.status == NA
    down, up = (acting[key] - on_steel[key] for key in ("shear", "uplift"))
    left = pull - on_steel["tension"], down or -up, side * ("side_shear" not in ratings)
    alone = figures(checked(*left, bool(down and up)))

    def loaded(found):
        return {
            key: value
            for key, value in found.items()
            if found[key[0], "demand"] and key[0] != "connector"
        }

    assert loaded(figures(result)) == pytest.approx(loaded(alone))


@pytest.mark.parametrize("seed", range(30))
def test_a_mortise_and_tenon(check_cut, seed):
    assert_shared(check_cut, HOUSED | {"mortise.covered": seed % 2 == 0}, seed)


@pytest.mark.parametrize("seed", range(30, 60))
def test_a_housed_beam(check_ledged_joist, seed):
    assert_shared(check_ledged_joist, JOIST, seed)


@pytest.mark.parametrize("seed", range(60, 80))
def test_a_spline(check_graded_spline, seed):
    assert_shared(check_graded_spline, POST, seed)


PULLED = NAMED | {"connector.tension": "1000 lb", "load": load(500)}
REINFORCED = NAMED | {"connector.splitting": "1000 lb", "mortise.end_distance": "3 in"}
REINFORCED |= {"load": load(500)}
BOTH = REINFORCED | {"connector.shear": "400 lb", "load": load(500, shear="100 lb")}


@pytest.mark.parametrize(
    ("name", "setting", "key", "statuses"),
    [
        ("connector", PULLED, "load.tension", {"0": NA, "0.001": PASS, "1000": PASS, "1001": FAIL}),
        ("peg-shear", PULLED, "connector.tension", {None: PASS, "1 lb": NA}),
        (
            "unpegged-tension",
            PULLED | {"pegs.count": 0},
            "connector.tension",
            {None: FAIL, "1 lb": NA},
        ),
        (
            "connector",
            PULLED,
            "connector.source",
            {None: MISSING, "TBD": BEYOND, "unknown": BEYOND},
        ),
        ("connector", PULLED, "connector.name", {None: MISSING, "TBD": BEYOND, "unknown": BEYOND}),
        ("connector", PULLED, "connector.duration", {None: MISSING}),
        (
            "connector",
            NAMED | {"connector.shear": "1 lb"},
            "load.shear",
            {"0.001": PASS, "-0.001": NA},
        ),
        (
            "connector",
            NAMED | {"connector.uplift": "1 lb"},
            "load.shear",
            {"0.001": NA, "-0.001": PASS},
        ),
        (
            "connector",
            NAMED | {"connector.side_shear": "1 lb"},
            "load.side_shear",
            {None: NA, "0.001": PASS},
        ),
        (
            "reinforcement",
            REINFORCED,
            "load.tension",
            {"0": NA, "0.001": PASS, "1000": PASS, "1001": FAIL},
        ),
        ("reinforcement", REINFORCED, "connector.source", {None: MISSING}),
        ("reinforcement", REINFORCED, "pegs.count", {0: NA}),
        ("reinforcement", BOTH, "load.tension", {"750": PASS, "751": FAIL}),
        (
            "reinforcement",
            BOTH | {"connector.side_shear": "400 lb", "load": load(750, side_shear="100 lb")},
            "load.tension",
            {"750": PASS, "751": FAIL},
        ),
        ("splitting", REINFORCED, "connector.splitting", {None: BEYOND, "1 lb": NA}),
        ("mortise-shear", REINFORCED, "connector.splitting", {None: FAIL, "1 lb": PASS}),
        ("mortise-shear", REINFORCED, "mortise.shear_share", {0.5: OUT}),
    ],
)
def test_each_side_of_a_limit(check_cut, name, setting, key, statuses):
    assert_statuses(check_cut, name, setting, key, statuses)


def test_a_load_with_no_rating_and_no_joinery_stops_the_pass(check_ledged_joist):
    strapped = NAMED | {"connector.tension": "900 lb"}
    verdicts = [
        check_ledged_joist(strapped, more, load=load(500, shear="-100 lb")).verdict
        for more in ({}, {"connector.shear": "900 lb"}, {"connector.uplift": "900 lb"})
    ]
    assert verdicts == ["review", "review", "pass"]


@pytest.mark.parametrize(
    ("setting", "cautioned"),
    [({}, False), ({"service.wet": True}, True), ({"service.temperature": "110 degF"}, True)],
)
def test_the_ratings_are_for_dry_wood(check_cut, setting, cautioned):
    result = check_cut(PULLED, setting)
    assert any("wet or hot" in one.message for one in result.cautions) == cautioned
    assert any("maker" in one.message for one in result.cases[0].notes)


@pytest.mark.parametrize(
    ("loads", "ratings"),
    [
        ([load(700, "wind", shear="100 lb")], {"connector.tension": 700}),
        ([load(900, "dead", shear="100 lb")], {"connector.tension": 1000}),
        ([load(0, "wind", shear="-250 lb")], {"connector.uplift": 250}),
        ([load(300, "wind", shear="-200 lb")], {"connector.tension": 500, "connector.uplift": 500}),
    ],
)
def test_the_advice_gives_a_rating_that_passes(check_ledged_joist, loads, ratings):
    result = check_ledged_joist(load=loads)
    symbols = result.joint.standard.symbols
    advised = {symbols[one.name]: least for one, least in way_out(result).additions}
    assert {symbol.entry.key: least for symbol, least in advised.items()} == pytest.approx(ratings)
    typed = {symbol.entry.key: as_typed(least, symbol.kind) for symbol, least in advised.items()}
    assert check_ledged_joist(NAMED, typed, load=loads).verdict == "pass"
