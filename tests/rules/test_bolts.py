"""Where the steel bolt stops: as a fastener, and as the measure of a peg's distances."""

from math import sqrt

import pytest

from support import outcome, values, worked
from treenail.grammar.diagnostics import TreenailError

EQUIVALENT = {
    "detailing": "equivalent-bolt",
    "pegs.end_distance": "8 in",
    "pegs.edge_distance": "6 in",
}
BEARING = {"tenon.bearing_strength": "2000 psi", "mortise.bearing_strength": "1500 psi"}


def distances(result):
    return {outcome(result, name).status for name in ("end-distance", "edge-distance")}


@pytest.mark.parametrize("method", ["yield-model", "both"])
@pytest.mark.parametrize("key", BEARING)
def test_no_equivalent_bolt_comes_from_some_of_the_modes(check, method, key):
    assert distances(check(EQUIVALENT, BEARING, method=method)) == {"pass"}
    result = check(EQUIVALENT, BEARING, {key: None}, method=method)
    assert distances(result) == {"missing-input"}
    assert outcome(result, "end-distance").missing_keys == [key]


@pytest.mark.parametrize(
    ("method", "status"),
    [("correlation", "out-of-scope"), ("both", "out-of-scope"), ("yield-model", "pass")],
)
def test_the_limits_of_the_correlation_reach_the_distances(check, method, status):
    light_pegs = {"pegs.specific_gravity": 0.55}
    assert distances(check(EQUIVALENT, BEARING, light_pegs, method=method)) == {status}


@pytest.mark.parametrize(
    ("changes", "diameter", "status"),
    [
        # With these bearing strengths Mode Im sets the bolt: D_eq = D * 2,000 psi / main_bearing.
        ({"bolt.main_bearing": "2000 psi"}, 1, "pass"),
        ({"bolt.main_bearing": "1990 psi", "bolt.side_bearing": "3000 psi"}, 2000 / 1990, None),
        ({"bolt.main_bearing": "1600 psi", "pegs.diameter": "0.75 in"}, 0.9375, None),
        (
            {
                "bolt.main_bearing": "1600 psi",
                "pegs.diameter": "0.75 in",
                "bolt.side_bearing": "3000 psi",
            },
            0.9375,
            "pass",
        ),
    ],
)
def test_a_thick_equivalent_bolt(check, changes, diameter, status):
    crushing = {"method": "yield-model", "tenon.thickness": "1 in"}
    result = check(EQUIVALENT, BEARING, crushing, changes)
    assert values(result, "D_eq") == pytest.approx([diameter])
    assert distances(result) == {status or "out-of-scope"}


@pytest.mark.parametrize(("bearing", "status"), [(500, "pass"), (499, "out-of-scope")])
def test_an_equivalent_bolt_under_a_quarter_inch_is_out_of_scope(check, bearing, status):
    crushing = {"method": "yield-model", "tenon.thickness": "1 in", "bolt.main_bearing": "2000 psi"}
    result = check(EQUIVALENT, BEARING, crushing, {"tenon.bearing_strength": f"{bearing} psi"})
    assert values(result, "D_eq") == pytest.approx([bearing / 2000])
    assert distances(result) == {status}


@pytest.mark.parametrize(
    ("pack", "setting", "name", "modes", "decisive"),
    [
        ("equivalent-bolt-detailing", {}, "P_eq", "P_Im P_Is P_IIIs P_IV P_V", 1),
        (
            "mortise-tenon@2004",
            {"method": "yield-model", "detailing": "equivalent-bolt"},
            "P_eq",
            "P_Im P_Is P_IIIs P_IV P_V",
            1,
        ),
        (
            "mortise-tenon@2004",
            {"method": "both", "detailing": "equivalent-bolt"},
            "P_eq",
            "P_Im P_Is P_IIIs P_IV P_V P_y",
            1,
        ),
        ("equivalent-bolt-detailing", {}, "D_eq", "D_Im D_Is D_IIIs D_IV D_V", 3),
        ("nds-bolt", {"shear": "single"}, "Z", "Z_Im Z_Is Z_II Z_IIIm Z_IIIs Z_IV", 1),
        ("nds-bolt", {"shear": "double"}, "Z", "Z_Im Z_Is Z_IIIs Z_IV", 1),
    ],
)
def test_any_one_mode_can_decide(pack, setting, name, modes, decisive):
    for mode in modes.split():
        given = dict.fromkeys(modes.split(), 2) | {mode: decisive}
        assert worked(pack, name, **setting, **given) == decisive, mode


def test_an_unlisted_tenon_takes_the_softwood_distance(check):
    result = check(EQUIVALENT, {"tenon.species": "other", "tenon.specific_gravity": 0.73})
    assert values(result, "l_end_min") == pytest.approx([7 * values(result, "D_eq")[0]])
    assert ["softwood" in caution.message for caution in result.cautions] == [True]


@pytest.mark.parametrize("member", ["main", "side"])
@pytest.mark.parametrize(
    ("key", "value"), [("specific_gravity", 0.5), ("bearing_strength", "5600 psi")]
)
@pytest.mark.parametrize("species", [None, "other"])
def test_a_gravity_or_a_strength_stands_in_for_the_species(check_bolt, member, key, value, species):
    result = check_bolt({f"{member}.{key}": value, f"{member}.species": species})
    assert (values(result, "Z"), result.verdict) == (pytest.approx([1050]), "pass")


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [
        ("bolt.diameter", "1/4 in", "0.249 in"),
        ("bolt.diameter", "25.4 mm", "25.5 mm"),
        ("service.temperature", "150 degF", "151 degF"),
    ],
)
def test_limits_of_the_bolt(check_bolt, key, inside, outside):
    assert check_bolt({key: inside}).verdict == "pass"
    result = check_bolt({key: outside}, shear="single")
    assert {found.status for found in result.outcomes if found.check.strength} == {"out-of-scope"}
    assert outcome(check_bolt({key: outside}), "mode-II").status == "not-applicable"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"shear": None}, "shear"),
        ({"main.angle": None}, "main.angle"),
        ({"side.angle": "91 deg"}, "side.angle"),
        ({"side.species": None}, "side.species"),
        ({"main.species": "other"}, "main.specific_gravity"),
        ({"side.species": "other"}, "side.specific_gravity"),
        ({"load": {"force": "100 lb"}}, "load.duration"),
    ],
)
def test_a_bolt_that_is_not_fully_described_is_bad_input(check_bolt, changes, key):
    with pytest.raises(TreenailError) as raised:
        check_bolt(changes)
    assert [fault.subject for fault in raised.value.diagnostics] == [key]


def test_a_bolt_fails_just_past_its_value_in_either_direction(check_bolt):
    for force, verdict in [(1050, "pass"), (1051, "fail"), (-1051, "fail")]:
        assert check_bolt(load={"force": f"{force} lb", "duration": "live"}).verdict == verdict


def test_a_bolt_with_no_load_gives_its_value_for_review(check_bolt):
    result = check_bolt(load=None)
    assert (result.verdict, result.governing.supply) == ("review", pytest.approx(1050))


@pytest.mark.parametrize(
    ("diameter", "found"), [(0.000995, False), (0.001005, True), (9.95, True), (10.05, False)]
)
def test_the_range_in_which_the_bolt_of_mode_iiis_is_sought(diameter, found):
    # SM Eq. 3-36 and 3-40, for one bolt, 1 in cheeks and equal strengths of 3,000 psi.
    load = 2000 * diameter * (sqrt(4 + 30 * diameter**2) - 1)
    given = {"P_eq": load, "n": 1, "t_s": 1, "F_em_bolt": 3000, "F_es_bolt": 3000}
    solved = worked("equivalent-bolt-detailing", "D_IIIs", **given)
    assert solved == pytest.approx(diameter) if found else solved.state == "out of scope"
