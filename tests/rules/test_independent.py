"""Random joints against the sources' equations, written here apart from the rule files."""

from math import pi, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)
DURATIONS = {"dead": 0.9, "live": 1, "snow": 1.15, "construction": 1.25, "wind": 1.6, "impact": 1.6}
DRY_AND_WET = {70: (1, 1), 100: (1, 1), 101: (0.8, 0.7), 125: (0.8, 0.7), 150: (0.7, 0.5)}
SPLITTING = {"Red Oak": 500, "Yellow Poplar": 200, "Douglas Fir": 200}
NEWTONS = 0.45359237 * 9.80665
IN_SI = {
    "in": lambda value: f"{value * 25.4!r} mm",
    "lbf": lambda value: f"{value * NEWTONS / 1000!r} kN",
    "psi": lambda value: f"{value * NEWTONS / 25.4**2!r} MPa",
    "degF": lambda value: f"{(value - 32) / 1.8!r} degC",
}


@st.composite
def joints(draw):
    """A joint as (value, unit) pairs and plain values, and the capacity of each check."""

    def between(low, high, step=1 / 16):
        return draw(st.integers(round(low / step), round(high / step))) * step

    per_row, rows = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    n, dia = per_row * rows, between(0.5, 1.5)
    t_m, t_s, end, edge = between(1, 4), between(1, 4), between(1, 6), between(1, 5)
    far = edge + (rows - 1) * between(2, 4)
    width, depth = t_m + 2 * t_s + between(0, 1), far + between(1, 6)
    f_em, f_es, f_v = (between(800, 4000, 1) for _ in range(3))
    f_yb, f_vm = between(5000, 17000, 1), between(50, 300, 1)
    g_tenon, g_mortise, g_peg = (between(0.3, 0.85, 0.01) for _ in range(3))
    duration, heat, post = (
        draw(st.sampled_from(list(x))) for x in (DURATIONS, DRY_AND_WET, SPLITTING)
    )
    wet = draw(st.booleans())
    joint = {
        "method": "both",
        "tenon.thickness": (t_m, "in"),
        "tenon.bearing_strength": (f_em, "psi"),
        "tenon.shear_strength": (f_vm, "psi"),
        "tenon.specific_gravity": g_tenon,
        "mortise.species": post,
        "mortise.width": (width, "in"),
        "mortise.depth": (depth, "in"),
        "mortise.cheek": (t_s, "in"),
        "mortise.bearing_strength": (f_es, "psi"),
        "mortise.specific_gravity": g_mortise,
        "pegs.count": n,
        "pegs.rows": rows,
        "pegs.diameter": (dia, "in"),
        "pegs.end_distance": (end, "in"),
        "pegs.edge_distance": (edge, "in"),
        "pegs.far_edge_distance": (far, "in"),
        "pegs.bending_strength": (f_yb, "psi"),
        "pegs.shear_strength": (f_v, "psi"),
        "pegs.specific_gravity": g_peg,
        "service.temperature": (heat, "degF"),
        "service.wet": wet,
        "load": None,
        "load.tension": (between(1, 4000, 1), "lbf"),
        "load.duration": duration,
    }

    # Modes IIIs and IV in the general form of AWC Technical Report 12, which has no k_3 or R_e.
    q_m, q_s, moment = f_em * dia, f_es * dia, f_yb * dia**3 / 6
    a, b, c = 1 / (4 * q_s) + 1 / (2 * q_m), t_s / 2, -q_s * t_s**2 / 4 - moment
    area = n * pi * dia**2 / 2
    pegs = {
        "mode-Im": n * q_m * t_m / 3.32,
        "mode-Is": 2 * n * q_s * t_s / 3.32,
        "mode-IIIs": n * (sqrt(b * b - 4 * a * c) - b) / a / 3.32,
        "mode-IV": 2 * n * sqrt(4 * moment / (1 / q_s + 1 / q_m)) / 3.32,
        "mode-V": area * f_v / 3.32,
        "mode-VI": per_row * f_vm * t_m * (2 * end - dia),
        "peg-shear": area * 1365 * g_peg**0.926 * min(g_tenon, g_mortise) ** 0.778,
    }
    adjusted = DURATIONS[duration] * DRY_AND_WET[heat][wet]
    capacities = {name: value * adjusted * (0.7 if wet else 1) for name, value in pegs.items()}
    root = sqrt(far * depth / (depth - far))
    return joint, capacities | {"splitting": adjusted * SPLITTING[post] * (width - t_m) * root}


def typed(joint, write=lambda value, unit: f"{value} {unit}"):
    return {key: write(*v) if isinstance(v, tuple) else v for key, v in joint.items()}


@SEEDED
@given(joints())
def test_capacities_match_the_equations(check, drawn):
    joint, expected = drawn
    result, tension = check(typed(joint)), joint["load.tension"][0]
    strength = {outcome.check.id: outcome for outcome in result.outcomes if outcome.check.strength}
    assert {name: o.supply for name, o in strength.items()} == pytest.approx(expected, rel=1e-9)
    assert result.governing.utilization == pytest.approx(tension / min(expected.values()))
    for name, outcome in strength.items():
        assert (outcome.status == "fail") == (tension > expected[name] * (1 + 1e-9))


@SEEDED
@given(joints())
def test_us_and_si_input_agree(check, drawn):
    us = check(typed(drawn[0]))
    si = check(typed(drawn[0], lambda value, unit: IN_SI[unit](value)))
    assert [o.status for o in si.outcomes] == [o.status for o in us.outcomes]
    assert [o.supply for o in si.outcomes] == pytest.approx([o.supply for o in us.outcomes])
    assert si.cautions == us.cautions
