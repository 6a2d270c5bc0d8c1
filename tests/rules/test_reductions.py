"""Where each reduction of test data stops. The curves rise at 100,000 lbf/in, with a 1 in peg."""

import pytest

from support import outcome, values, worked
from treenail.grammar.diagnostics import TreenailError

LOADS, DEFLECTIONS = (0, 1000, 2500, 4000, 10000), (0, 0.01, 0.025, 0.04, 0.12)


def series(unit, *numbers):
    return f"{'; '.join(map(str, numbers))} {unit}".strip()


def curve(loads=LOADS, deflections=DEFLECTIONS):
    readings = {"curve.load": series("lbf", *loads), "curve.deflection": series("in", *deflections)}
    return readings | {"curve.diameter": "1 in"}


KESSEL = {
    "kessel.ultimate_loads": "8400; 9000; 9600 lbf",
    "kessel.slip_loads": "3500; 3600; 3700 lbf",
}
FIT = {
    "fit.yield_stress": "2288; 1602; 2444; 1610 psi",
    "fit.peg_gravity": "0.74; 0.64; 0.77; 0.75",
    "fit.base_gravity": "0.45; 0.48; 0.66; 0.35",
}
CALIBRATION = {
    "calibration.yield_loads": "3072; 2824; 4293 lbf",
    "calibration.allowable_loads": "1297; 1369; 1926 lbf",
}


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("offset-yield", curve()),
        ("kessel-load", KESSEL),
        ("fit-coefficient", FIT),
        ("safety-factor", CALIBRATION),
    ],
)
def test_any_one_key_asks_for_the_others(reduce, name, keys):
    assert outcome(reduce(keys), name).status == "pass"
    assert outcome(reduce({"sample.loads": "5; 6; 7 kip"}), name).status == "not-applicable"
    for key, value in keys.items():
        assert outcome(reduce({key: value}), name).status == "missing-input"


@pytest.mark.parametrize(
    ("setting", "key", "possible", "impossible"),
    [
        (curve(), "curve.deflection", series("in", *DEFLECTIONS), series("in", *DEFLECTIONS[1:])),
        (curve(), "curve.deflection", series("in", *DEFLECTIONS), series("in", *DEFLECTIONS, 1)),
        (curve(), "curve.straight_to", "1001 lbf", "1000 lbf"),
        (curve(), "curve.straight_to", "10000 lbf", "10001 lbf"),
        (KESSEL, "kessel.slip_loads", "1; 2; 3 kip", "1; 2 kip"),
        (KESSEL, "kessel.slip_loads", "1; 2; 3 kip", "1; 2; 3; 4 kip"),
        (KESSEL, "kessel.slip_loads", "8400; 1; 1 lbf", "8400.001; 1; 1 lbf"),
        *[
            (FIT, key, FIT[key], impossible)
            for key in ("fit.peg_gravity", "fit.base_gravity")
            for impossible in ("0.4; 0.5; 0.6", "0.4; 0.5; 0.6; 0.7; 0.8")
        ],
        (CALIBRATION, "calibration.allowable_loads", "1; 2; 3 kip", "1; 2 kip"),
        (CALIBRATION, "calibration.allowable_loads", "1; 2; 3 kip", "1; 2; 3; 4 kip"),
    ],
)
def test_readings_that_do_not_go_together_are_bad_input(reduce, setting, key, possible, impossible):
    reduce(setting, {key: possible})
    with pytest.raises(TreenailError) as raised:
        reduce(setting, {key: impossible})
    assert [fault.subject for fault in raised.value.diagnostics] == [key]


@pytest.mark.parametrize(
    ("readings", "status"),
    [
        (curve(LOADS[1:], DEFLECTIONS[1:]), "pass"),
        (curve((0, 1000, 4000, 10000), (0, 0.01, 0.04, 0.12)), "out-of-scope"),
        # 5% of the rise from 1,000 to 4,000 lbf is 150 lbf.
        (curve((0, 1000, 2650, 4000, 10000)), "pass"),
        (curve((0, 1000, 2651, 4000, 10000)), "out-of-scope"),
        (curve((0, 1000, 2349, 4000, 10000)), "out-of-scope"),
        (curve((-9999, *LOADS[1:])), "pass"),
        (curve((-10000, *LOADS[1:])), "out-of-scope"),
        (curve(LOADS, (-0.119, *DEFLECTIONS[1:])), "pass"),
        (curve(LOADS, (-0.12, *DEFLECTIONS[1:])), "out-of-scope"),
    ],
)
def test_a_curve_must_rise_and_have_a_straight_part(reduce, readings, status):
    assert outcome(reduce(readings), "offset-yield").status == status


@pytest.mark.parametrize(
    ("last", "point", "cautions"),
    [
        # The offset line passes through 9,000 lbf at 0.14 in.
        ((9000.001, 0.14), (10000, 0.12), ["does not meet"]),
        ((9000, 0.14), (9000, 0.14), ["after its peak"]),
        ((10000, 0.2), (10000, 0.15), ["after its peak"]),
        ((12000, 0.2), (11000, 0.16), []),
    ],
)
def test_where_the_offset_line_meets_the_curve(reduce, last, point, cautions):
    straight = {"curve.straight_from": "1000 lbf", "curve.straight_to": "4000 lbf"}
    result = reduce(curve((*LOADS, last[0]), (*DEFLECTIONS, last[1])), straight)
    assert values(result, "P_yield", "delta_yield") == pytest.approx(point, rel=1e-9)
    assert len(result.cautions) == len(cautions)
    assert all(words in made.message for words, made in zip(cautions, result.cautions, strict=True))


@pytest.mark.parametrize(("key", "unit"), [("sample.strengths", "psi"), ("sample.loads", "lbf")])
def test_a_sample_with_no_scatter_gets_a_caution(reduce, key, unit):
    assert len(reduce({key: series(unit, 900, 900, 900)}).cautions) == 1
    assert reduce({key: series(unit, 900, 900, 901)}).cautions == []


@pytest.mark.parametrize("x", ["F", "Q"])
def test_an_exclusion_value_of_zero_is_no_value(x):
    given = {x: (1.0,), f"{x}_mean": 2000, f"K_{x}": 2, f"s_{x}": 1000}
    assert worked("test-values", f"{x}_05", **given).state == "out of scope"


def test_four_loads_have_a_mean(reduce):
    assert values(reduce({"sample.loads": "5; 6; 6; 7 kip"}), "Q_mean") == [6000]
