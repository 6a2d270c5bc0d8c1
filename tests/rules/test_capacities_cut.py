"""Seeded joints of the 2026.2 editions, against polygons and equations written apart from them."""

from math import pi

import pytest
from capacities import Draw, assert_agrees, sizes
from cut_joints import STRESSES, mortise_and_tenon, stresses

from dowels import typed


@pytest.mark.parametrize("seed", range(120))
def test_a_mortise_and_tenon(check_cut, seed):
    joint, _, expected = mortise_and_tenon(seed)
    assert_agrees(check_cut(joint), expected, 1e-6)


def test_the_seeds_reach_every_strength_check(check_cut):
    checks = check_cut().joint.standard.checks
    reached = {name for seed in range(120) for name in mortise_and_tenon(seed)[2]}
    strength = {name for name, check in checks.items() if check.strength}
    assert reached == strength - {"connector", "reinforcement"}


@pytest.mark.parametrize("seed", range(40))
def test_a_housed_beam(check_ledged_joist, seed):
    draw = Draw(seed)
    width, seat_width, depth, support = draw.several(4, 4, 8)
    notch, seat, shear = draw.uniform(0, 2), draw.uniform(0.5, 4), draw.uniform(-6000, 6000)
    ledge, cover, back = *draw.several(2, 1, 6), draw.uniform(1, 2)
    thrust, side = draw.choice((0, 3000)), draw.choice((0, -700, 400))
    joist = draw.service() | {"load": draw.load(shear=shear, tension=-thrust, side_shear=side)}
    keys, of_beam = stresses(draw, "beam", min(width, depth) < 4.5, STRESSES[1:])
    more, of_support = stresses(draw, "support", support < 4.5, STRESSES[1:3])
    joist |= keys | more | {"seat.covered": True}
    joist |= sizes("in", {"beam.width": width, "beam.depth": depth, "beam.notch": notch})
    joist |= sizes("in", {"seat.length": seat, "seat.width": seat_width, "seat.depth": back})
    joist |= sizes("in", {"support.width": support, "support.ledge": ledge, "support.cover": cover})
    bears, crushing = min(width, seat_width), min(of_beam["compression"], of_support["compression"])
    whole = of_beam["shear"] * bears * (depth - notch) / 1.5
    notched = whole * (1 - notch / depth) ** 2
    held = 2 * seat * (ledge if shear > 0 else cover) * of_support["shear"] / 1.5
    capacities = {
        "seat-bearing": crushing * seat * bears,
        "notch-shear": notched,
        "ledge-shear": held,
    }
    expected = {name: (abs(shear), capacity) for name, capacity in capacities.items()}
    if thrust:
        weaker = min(of_support["compression"], 0.75 * of_beam["end_grain"])
        expected["end-bearing"] = thrust, weaker * back * bears
    if side:
        expected["side-bearing"] = abs(side), crushing * seat * back
        expected["side-shear"] = (abs(shear) / notched + abs(side) / whole) * notched, notched
    assert_agrees(check_ledged_joist(typed(joist)), expected)


@pytest.mark.parametrize("seed", range(60))
def test_a_spline(check_graded_spline, seed):
    draw = Draw(seed)
    n, dia, axial = draw.randint(1, 3), draw.uniform(0.7, 1.3), draw.uniform(-6000, 6000)
    thick, cheek = draw.several(2, 1, 2)
    wide, end, tip, pitch = draw.several(4, 2, 6)
    width, depth = thick + 2 * cheek + draw.random(), wide + draw.uniform(0, 4)
    post_width, post_depth = draw.uniform(2.5, 8), draw.choice((3.2, 4, 9, 30))
    housing, covered = draw.choice((0, draw.uniform(0.5, 2))), draw.random() < 0.5
    seat = draw.uniform(0.8, min(width, post_width)) if housing else min(width, post_width)
    shear, side = draw.choice((0, *draw.several(2, -900, 900))), draw.choice((0, 0, -150, 80))
    g_spline, g_beam, g_peg = draw.several(3, 0.3, 0.85)
    joint = draw.service() | {"load": draw.load(tension=axial, shear=shear, side_shear=side)}
    keys, of_spline = stresses(draw, "spline", True, STRESSES[:3])
    more, of_beam = stresses(draw, "beam", min(width, depth) < 4.5)
    last, of_post = stresses(
        draw, "post", min(post_width, post_depth + housing) < 4.5, STRESSES[1:3]
    )
    joint |= keys | more | last | {"pegs.count": n, "pegs.specific_gravity": g_peg}
    joint |= {"spline.specific_gravity": g_spline, "beam.specific_gravity": g_beam}
    joint |= {"post.species": "White Oak", "post.housed": housing > 0, "post.covered": covered}
    joint |= sizes("in", {"spline.thickness": thick, "spline.width": wide, "pegs.diameter": dia})
    joint |= sizes("in", {"beam.width": width, "beam.depth": depth, "beam.cheek": cheek})
    joint |= sizes("in", {"pegs.end_distance": end, "pegs.spline_end_distance": tip})
    joint |= sizes(
        "in", {"pegs.spacing": pitch, "post.width": post_width, "post.depth": post_depth}
    )
    joint |= sizes("in", {"post.housing_depth": housing or 1, "post.housing_width": seat})

    cover = draw.uniform(0, (depth - wide) / 2)
    joint["beam.slot_cover"] = cover, "in"

    def torn(thickness, relish, wood):
        return n * thickness * (min(relish, pitch) if n > 1 else relish) * wood["shear"]

    pegs = n * pi * dia**2 / 2 * 1365 * g_peg**0.926 * min(g_spline, g_beam) ** 0.778
    capacities = {
        "peg-shear": pegs * draw.pegs * min(4 * dia, end, tip) / (4 * dia),
        "net-tension": of_spline["tension"] * thick * (wide - dia),
        "row-tear-out": torn(thick, tip, of_spline),
        "cheek-tear-out": torn(2 * cheek, end, of_beam),
        "beam-net-tension": of_beam["tension"] * 2 * cheek * (wide - dia),
    }
    expected = {name: (axial, capacity) for name, capacity in capacities.items() if axial > 0}
    section = seat * depth - min(thick, seat) * wide
    if axial < 0:
        weaker = min(of_post["compression"], 0.75 * of_beam["end_grain"])
        expected["shoulder-bearing"] = -axial, weaker * section
    seated = housing and (shear > 0 or (shear < 0 and covered))
    if seated:
        crushing = min(of_beam["compression"], of_post["compression"])
        expected["housing-bearing"] = abs(shear), crushing * housing * max(0, seat - thick)
        expected["notch-shear"] = abs(shear), of_beam["shear"] * section / 1.5
    if (bare := 0 if seated else abs(shear)) or side:
        slot, both = end + (n - 1) * pitch + tip, bare + abs(side) * thick / wide
        crushing = min(of_spline["compression"], of_post["compression"])
        expected["tenon-shear"] = bare + abs(side), 0.12 * of_spline["shear"] * thick * wide
        expected["tenon-bearing"] = both, crushing * thick * min(post_depth / 2, slot)
    if bare:
        holds = min(of_beam["compression"] * thick, 0.24 * of_beam["shear"] * cover)
        expected["slot-bearing"] = bare, holds * slot
    if side:
        in_post = (post_width - thick) * min(post_depth / 2, slot)
        expected["post-cheek-shear"] = abs(side), in_post * of_post["shear"] / 1.5
        expected["beam-cheek-shear"] = abs(side), 2 * cheek * slot * of_beam["shear"] / 1.5
    assert_agrees(check_graded_spline(typed(joint)), expected)
