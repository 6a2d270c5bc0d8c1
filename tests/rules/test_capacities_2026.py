"""Seeded joints of each 2026 pack, against equations written apart from the rule files."""

from math import cos, pi, radians, sin, sqrt

import pytest
from capacities import Draw, assert_agrees, figures, hankinson, one_hinge, sizes

from dowels import (
    DURATIONS,
    SPLITTING,
    in_double_shear,
    typed,
    yield_loads,
)
from support import worked

SEEDS = range(16)


def mortise_and_tenon(seed):
    draw = Draw(seed)
    angle = 90 if seed % 4 == 0 else draw.uniform(30, 150)
    axial = draw.uniform(50, 4000) * (-1 if seed % 8 > 3 else 1)
    shear = draw.uniform(-2000, 2000) if seed % 3 else 0
    per_row, rows, dia = draw.randint(1, 3), draw.randint(1, 2), draw.uniform(0.6, 1.3)
    t_m, t_s, end, edge = draw.several(4, 1, 4)
    pitch, post_end = draw.uniform(2, 4), draw.choice((1.9, 25, 90))
    far = edge + (rows - 1) * draw.uniform(2, 4)
    width, depth = t_m + 2 * t_s + draw.random(), far + draw.uniform(2.5, 6)
    tenon, timber = per_row * pitch + draw.random(), t_m + draw.uniform(1, 8)
    height, notch = tenon + 2, draw.uniform(0, 2)
    seat, seat_width, nose = draw.uniform(0.5, 2), draw.uniform(1, 2), draw.uniform(0, 2.5)
    f_em, f_es, f_v = draw.several(3, 800, 4000)
    f_yb, f_vm, share = draw.uniform(4000, 17000), draw.uniform(50, 300), draw.uniform(0.5, 1)
    g_tenon, g_mortise, g_peg = draw.several(3, 0.3, 0.85)
    f_t, f_v_tenon, f_v_post, perp_tenon, perp_post, end_tenon, end_post = draw.several(
        7, 100, 1000
    )
    post, n = draw.choice(list(SPLITTING)), per_row * rows
    joint = draw.service() | {
        "method": "both",
        "angle": (angle, "deg"),
        "mortise.species": post,
        "mortise.housed": True,
        "mortise.shear_share": share,
        "pegs.count": n,
        "pegs.rows": rows,
        "tenon.specific_gravity": g_tenon,
        "mortise.specific_gravity": g_mortise,
        "pegs.specific_gravity": g_peg,
        "load": draw.load(tension=axial, shear=shear),
    }
    joint |= sizes("in", {"tenon.thickness": t_m, "tenon.width": tenon, "tenon.notch": notch})
    joint |= sizes("in", {"tenon.timber_width": timber, "tenon.timber_depth": height})
    joint |= sizes("in", {"tenon.nose_length": nose, "mortise.end_distance": post_end})
    joint |= sizes("in", {"mortise.width": width, "mortise.depth": depth, "mortise.cheek": t_s})
    joint |= sizes("in", {"mortise.housing_depth": seat, "mortise.housing_width": seat_width})
    joint |= sizes("in", {"pegs.diameter": dia, "pegs.spacing": pitch, "pegs.end_distance": end})
    joint |= sizes("in", {"pegs.edge_distance": edge, "pegs.far_edge_distance": far})
    joint |= sizes(
        "psi",
        {
            "tenon.reference_tension": f_t,
            "tenon.reference_shear": f_v_tenon,
            "tenon.reference_compression": perp_tenon,
            "tenon.reference_end_grain": end_tenon,
            "tenon.bearing_strength": f_em,
            "tenon.shear_strength": f_vm,
            "mortise.reference_shear": f_v_post,
            "mortise.reference_compression": perp_post,
            "mortise.reference_end_grain": end_post,
            "mortise.bearing_strength": f_es,
            "pegs.bending_strength": f_yb,
            "pegs.shear_strength": f_v,
        },
    )

    # On the face of the mortised timber: away from it, and into it, with the shear either way.
    sine, cosine = sin(radians(angle)), abs(cos(radians(angle))) * (angle != 90)
    away, into = axial * sine + abs(shear) * cosine, -axial * sine + abs(shear) * cosine
    expected = {}
    if away > 0:
        area = n * pi * dia**2 / 2
        modes = in_double_shear(yield_loads(dia, t_m, t_s, f_em, f_es, f_yb))
        modes["IIIs-prime"] = 2 * one_hinge(dia, t_m, t_s, f_em, f_es, f_yb)
        pegs = {f"mode-{mode}": n * load / 3.32 for mode, load in modes.items()} | {
            "mode-V": area * f_v / 3.32,
            "mode-VI": per_row * f_vm * t_m * (2 * end - dia),
            "peg-shear": area * 1365 * g_peg**0.926 * min(g_tenon, g_mortise) ** 0.778,
        }
        line = rows * t_m * (end if rows == 1 else min(end, far - edge)) * f_v_tenon * draw.shear
        along = {name: value * draw.pegs for name, value in pegs.items()} | {
            "net-tension": f_t * draw.tension * t_m * (tenon - per_row * dia),
            "row-tear-out": per_row * line,
        }
        if per_row > 1:
            along["group-tear-out"] = line + f_t * draw.tension * t_m * (per_row - 1) * (
                pitch - dia
            )
        expected |= {name: (away / sine, capacity) for name, capacity in along.items()}
        split = SPLITTING[post] * 2 * t_s * sqrt(far * depth / (depth - far))
        near_end = 1 if post_end >= 5 * (depth + seat) else (far / depth) ** 2
        expected["splitting"] = away, split * DURATIONS[draw.duration] * draw.c_t
        expected["mortise-shear"] = (
            away,
            f_v_post * draw.shear * 2 * t_s * far * near_end / 1.5 / share,
        )
        if angle != 90:
            relish = min(post_end, pitch) if per_row > 1 else post_end
            faces = 2 * per_row * 2 * t_s * relish
            expected["cheek-tear-out"] = away * cosine / sine, faces * f_v_post * draw.shear / 2
    f_along, f_across = end_tenon * draw.along, perp_tenon * draw.across
    if into > 0:
        weaker = min(
            perp_post * draw.across, 0.75 * f_along, hankinson(f_along, f_across, 90 - angle)
        )
        expected["shoulder-bearing"] = into, weaker * (min(width, timber) - t_m) * tenon / sine
    if axial < 0 and angle != 90:
        thrust = -axial * cosine + abs(shear) * sine
        weaker = min(hankinson(f_along, f_across, angle), 0.75 * end_post * draw.along)
        block = max(seat_width, 2 * nose) * max(0, post_end - tenon / sine)
        expected["nose-bearing"] = thrust, weaker * (seat * seat_width + nose * t_m)
        expected["nose-shear"] = thrust, block / 2 * f_v_post * draw.shear
    if shear:
        bearing = min(perp_tenon, perp_post) * draw.across * seat * seat_width
        left = height - notch
        expected["housing-bearing"] = abs(shear) / sine, bearing
        expected["notch-shear"] = (
            abs(shear),
            f_v_tenon * draw.shear * seat_width * left**3 / height**2 / 1.5,
        )
    return joint, expected


@pytest.mark.parametrize("seed", range(40))
def test_a_mortise_and_tenon(check_2026, seed):
    joint, expected = mortise_and_tenon(seed)
    assert_agrees(check_2026(typed(joint)), expected)


def test_the_seeds_reach_every_strength_check(check_2026):
    checks = check_2026().joint.standard.checks.values()
    reached = {name for seed in range(40) for name in mortise_and_tenon(seed)[1]}
    assert reached == {check.id for check in checks if check.strength}


@pytest.mark.parametrize("seed", SEEDS)
def test_an_angle_and_its_supplement_give_the_same_result(check_2026, seed):
    joint, _ = mortise_and_tenon(seed)
    first = check_2026(typed(joint))
    second = check_2026(typed(joint), angle=f"{180 - joint['angle'][0]} deg")
    assert figures(second) == pytest.approx(figures(first))
    assert [o.status for o in second.outcomes] == [o.status for o in first.outcomes]


def test_a_square_joint_keeps_the_figures_of_2016(check, check_2026):
    joint = {"tenon.grade": "No. 1", "mortise.grade": "No. 1", "mortise.end_distance": "30 in"}
    assert figures(check_2026(joint, angle="90 deg")) == pytest.approx(figures(check(joint)))


def test_one_hinge_is_never_the_least_mode():
    draw = Draw(1)
    for _ in range(2000):
        joint = draw.uniform(0.5, 2), *draw.several(2, 0.25, 6), *draw.several(2, 300, 6000)
        joint += (draw.uniform(2000, 20_000),)
        assert 2 * one_hinge(*joint) >= min(in_double_shear(yield_loads(*joint)).values()) - 1e-6


def test_the_bending_strength_gives_the_moment_that_was_measured():
    """SM Appendix G: 331 lb at 1.5625 in on a 0.742 in peg is printed as 12,886 psi."""
    printed = dict.fromkeys(("F_yb_all", "F_yb_under", "F_yb_over"), 12_886)
    strength = worked("peg-yield-model@2026.1", "F_yb", **printed)
    assert strength * 0.742**3 / 6 == pytest.approx(331 * 1.5625, rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_housed_beam(check_joist, seed):
    draw = Draw(seed)
    width, seat_width, depth = draw.several(3, 4, 10)
    notch, seat, shear = draw.uniform(0, 2), draw.uniform(0.5, 4), draw.uniform(100, 6000)
    f_v, perp_beam, perp_support = draw.several(3, 100, 900)
    joist = draw.service() | {"load": draw.load(shear=shear)}
    joist |= sizes("in", {"beam.width": width, "beam.depth": depth, "beam.notch": notch})
    joist |= sizes("in", {"seat.length": seat, "seat.width": seat_width})
    joist |= sizes("psi", {"beam.reference_shear": f_v, "beam.reference_compression": perp_beam})
    joist |= sizes("psi", {"support.reference_compression": perp_support})
    bears = min(width, seat_width)
    expected = {
        "seat-bearing": (shear, min(perp_beam, perp_support) * draw.across * seat * bears),
        "notch-shear": (shear, f_v * draw.shear * bears * (depth - notch) ** 3 / depth**2 / 1.5),
    }
    assert_agrees(check_joist(typed(joist)), expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_spline(check_spline, seed):
    draw = Draw(seed)
    n, dia, tension = draw.randint(1, 4), draw.uniform(0.7, 1.3), draw.uniform(100, 6000)
    thick, cheek = draw.several(2, 1, 3)
    wide, end, tip, pitch = draw.several(4, 2, 8)
    t_spline, v_spline, t_beam, v_beam = draw.several(4, 100, 900)
    g_spline, g_beam, g_peg = draw.several(3, 0.3, 0.85)
    joint = draw.service() | {"load": draw.load(tension=tension), "pegs.count": n}
    joint |= {"spline.specific_gravity": g_spline, "beam.specific_gravity": g_beam}
    joint |= {"pegs.specific_gravity": g_peg}
    joint |= sizes("in", {"spline.thickness": thick, "spline.width": wide, "pegs.diameter": dia})
    joint |= sizes("in", {"beam.width": thick + 2 * cheek + seed % 2, "pegs.spacing": pitch})
    joint |= sizes("in", {"beam.cheek": cheek}) if seed % 2 else {}
    joint |= sizes("in", {"pegs.end_distance": end, "pegs.spline_end_distance": tip})
    joint |= sizes(
        "psi", {"spline.reference_tension": t_spline, "spline.reference_shear": v_spline}
    )
    joint |= sizes("psi", {"beam.reference_tension": t_beam, "beam.reference_shear": v_beam})

    def torn(thickness, relish, stress):
        faces = 2 * n * thickness * (min(relish, pitch) if n > 1 else relish)
        return faces * stress * draw.shear / 2

    pegs = n * pi * dia**2 / 2 * 1365 * g_peg**0.926 * min(g_spline, g_beam) ** 0.778
    capacities = {
        "peg-shear": pegs * draw.pegs,
        "net-tension": t_spline * draw.tension * thick * (wide - dia),
        "row-tear-out": torn(thick, tip, v_spline),
        "cheek-tear-out": torn(2 * cheek, end, v_beam),
        "beam-net-tension": t_beam * draw.tension * 2 * cheek * (wide - dia),
    }
    expected = {name: (tension, capacity) for name, capacity in capacities.items()}
    assert_agrees(check_spline(typed(joint)), expected)
