"""Random joints against the sources' equations, written here apart from the rule files."""

from math import cos, floor, pi, radians, sin, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dowels import DRY_AND_WET, DURATIONS, SPLITTING, in_double_shear, typed, yield_loads
from support import outcome, values

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=100)
NEWTONS = 0.45359237 * 9.80665
IN_SI = {
    "in": lambda value: f"{value * 25.4!r} mm",
    "lbf": lambda value: f"{value * NEWTONS / 1000!r} kN",
    "psi": lambda value: f"{value * NEWTONS / 25.4**2!r} MPa",
    "degF": lambda value: f"{(value - 32) / 1.8!r} degC",
}


def stepping(draw):
    def between(low, high, step=1 / 16):
        return draw(st.integers(round(low / step), round(high / step))) * step

    return between


def bolt_bearing(gravity, dia, angle):
    along, across = (
        50 * floor(stress / 50 + 0.5)
        for stress in (11200 * gravity, 6100 * gravity**1.45 / dia**0.5)
    )
    return 1 / (sin(radians(angle)) ** 2 / across + cos(radians(angle)) ** 2 / along)


@st.composite
def joints(draw):
    """A joint as (value, unit) pairs and plain values, and the capacity of each check."""
    between = stepping(draw)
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
    f_t, f_v_tenon, f_v_post, f_c_tenon, f_c_post = (between(100, 1000, 1) for _ in range(5))
    pitch, hole, post_end = between(2, 4), dia + between(0, 0.125), between(5, 80)
    tenon_width, share = per_row * pitch + between(0, 3), between(0.5, 1)
    seat_depth, seat_width = between(0.5, 2), between(2, 3)
    joint = {
        "method": "both",
        "tenon.width": (tenon_width, "in"),
        "tenon.reference_tension": (f_t, "psi"),
        "tenon.reference_shear": (f_v_tenon, "psi"),
        "tenon.reference_compression": (f_c_tenon, "psi"),
        "mortise.reference_shear": (f_v_post, "psi"),
        "mortise.reference_compression": (f_c_post, "psi"),
        "mortise.end_distance": (post_end, "in"),
        "mortise.shear_share": share,
        "mortise.housed": True,
        "mortise.housing_depth": (seat_depth, "in"),
        "mortise.housing_width": (seat_width, "in"),
        "pegs.spacing": (pitch, "in"),
        "pegs.hole_diameter": (hole, "in"),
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
    joint["load.shear"] = joint["load.tension"]

    area = n * pi * dia**2 / 2
    bending = in_double_shear(yield_loads(dia, t_m, t_s, f_em, f_es, f_yb))
    pegs = {f"mode-{mode}": n * load / 3.32 for mode, load in bending.items()} | {
        "mode-V": area * f_v / 3.32,
        "mode-VI": per_row * f_vm * t_m * (2 * end - dia),
        "peg-shear": area * 1365 * g_peg**0.926 * min(g_tenon, g_mortise) ** 0.778,
    }
    adjusted = DURATIONS[duration] * DRY_AND_WET[heat][wet]
    capacities = {name: value * adjusted * (0.7 if wet else 1) for name, value in pegs.items()}
    root = sqrt(far * depth / (depth - far))
    capacities["splitting"] = adjusted * SPLITTING[post] * (width - t_m) * root

    lasting, c_t = 2 if duration == "impact" else DURATIONS[duration], DRY_AND_WET[heat][wet]
    tension = f_t * lasting * (0.9 if heat > 100 else 1)
    # Each peg shears two faces, at a mean of half the peak stress.
    faces = 2 * rows * t_m * (end if rows == 1 else min(end, far - edge))
    line = faces * f_v_tenon * lasting * c_t / 2
    notch = 1 if post_end >= 5 * (depth + seat_depth) else (far / depth) ** 2
    members = {
        "net-tension": tension * t_m * (tenon_width - per_row * hole),
        "row-tear-out": per_row * line,
        "mortise-shear": f_v_post * lasting * c_t * (width - t_m) * far * notch / 1.5 / share,
        "housing-bearing": min(f_c_tenon, f_c_post) * c_t * 0.67**wet * seat_depth * seat_width,
    }
    if per_row > 1:
        members["group-tear-out"] = line + tension * t_m * (per_row - 1) * (pitch - hole)
    return joint, capacities | members


def applied(result):
    strength = (found for found in result.outcomes if found.check.strength)
    return {found.check.id: found for found in strength if found.status != "not-applicable"}


@SEEDED
@given(joints())
def test_capacities_match_the_equations(check, drawn):
    joint, expected = drawn
    result, tension = check(typed(joint)), joint["load.tension"][0]
    strength = applied(result)
    assert {name: o.supply for name, o in strength.items()} == pytest.approx(expected, rel=1e-9)
    assert result.governing.utilization == pytest.approx(tension / min(expected.values()))
    for name, found in strength.items():
        assert (found.status == "fail") == (tension > expected[name] * (1 + 1e-9))


@SEEDED
@given(joints())
def test_us_and_si_input_agree(check, drawn):
    us = check(typed(drawn[0]))
    si = check(typed(drawn[0], lambda value, unit: IN_SI[unit](value)))
    assert [o.status for o in si.outcomes] == [o.status for o in us.outcomes]
    assert [o.supply for o in si.outcomes] == pytest.approx([o.supply for o in us.outcomes])
    assert si.cautions == us.cautions


@SEEDED
@given(joints(), st.sampled_from([("Red Oak", 5), ("Yellow Poplar", 5), ("Hem-Fir", 7)]))
def test_equivalent_bolts_yield_at_the_load_of_the_pegs(check, drawn, tenon):
    joint, (species, diameters) = drawn[0], tenon
    result = check(typed(joint), {"detailing": "equivalent-bolt", "tenon.species": species})
    size = {key: value[0] if isinstance(value, tuple) else value for key, value in joint.items()}
    dia, members = size["pegs.diameter"], (size["tenon.thickness"], size["mortise.cheek"])
    g_tenon, g_mortise, g_peg = (
        size[f"{x}.specific_gravity"] for x in ("tenon", "mortise", "pegs")
    )

    def weakest(d, shear, *strengths):
        loads = in_double_shear(yield_loads(d, *members, *strengths))
        return min(*loads.values(), shear * pi * d * d / 2)

    shear = min(size["pegs.shear_strength"], 4810 * g_peg**0.926 * min(g_tenon, g_mortise) ** 0.778)
    keys = ("tenon.bearing_strength", "mortise.bearing_strength", "pegs.bending_strength")
    peg = weakest(dia, shear, *(size[key] for key in keys))
    bolt = outcome(result, "edge-distance").demand / 4
    bearing = bolt_bearing(g_tenon, dia, 0), bolt_bearing(g_mortise, dia, 90)
    assert weakest(bolt, 27000, *bearing, 45000) == pytest.approx(peg, rel=1e-9)
    assert outcome(result, "end-distance").demand == pytest.approx(diameters * bolt)


@SEEDED
@given(st.data())
def test_bolts_match_the_general_dowel_equations(check_bolt, data):
    between = stepping(data.draw)
    dia, t_m, t_s, f_yb = between(0.25, 1), between(0.5, 8), between(0.5, 8), between(3e4, 1e5, 1)
    g_m, g_s = between(0.3, 0.75, 0.01), between(0.3, 0.75, 0.01)
    angle_m, angle_s = between(0, 90, 1), between(0, 90, 1)
    double, wet = data.draw(st.booleans()), data.draw(st.booleans())
    duration, heat = (data.draw(st.sampled_from(list(x))) for x in (DURATIONS, DRY_AND_WET))
    joint = {
        "shear": "double" if double else "single",
        "bolt.diameter": (dia, "in"),
        "bolt.bending_strength": (f_yb, "psi"),
        "main.thickness": (t_m, "in"),
        "main.angle": (angle_m, "deg"),
        "main.specific_gravity": g_m,
        "side.thickness": (t_s, "in"),
        "side.angle": (angle_s, "deg"),
        "side.specific_gravity": g_s,
        "service.temperature": (heat, "degF"),
        "service.wet": wet,
    }
    result = check_bolt(typed(joint), load={"force": "500 lb", "duration": duration})

    bearing = bolt_bearing(g_m, dia, angle_m), bolt_bearing(g_s, dia, angle_s)
    loads = yield_loads(dia, t_m, t_s, *bearing, f_yb)
    k_theta = 1 + max(angle_m, angle_s) / 360
    reference = {
        f"mode-{mode}": load / k_theta / {"Im": 4, "Is": 4, "II": 3.6}.get(mode, 3.2)
        for mode, load in (in_double_shear(loads) if double else loads).items()
    }
    factor = DURATIONS[duration] * DRY_AND_WET[heat][wet] * (0.7 if wet else 1)
    found = {name: mode.supply / factor for name, mode in applied(result).items()}
    assert found == pytest.approx(reference, rel=1e-9)
    assert values(result, "Z") == pytest.approx([min(reference.values())])
    assert (result.verdict == "fail") == (factor * min(reference.values()) < 500 - 1e-6)
