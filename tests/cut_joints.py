"""Seeded mortises and tenons at all angles, each with its outline and its capacities."""

import functools
import itertools
from math import pi, radians, sin, sqrt

from capacities import Draw, hankinson, one_hinge, sizes
from outlines import FAR, Cut, across, end_distance
from shapely import LineString, box

from dowels import DURATIONS, SPLITTING, in_double_shear, typed, yield_loads

STRESSES = ("tension", "shear", "compression", "end_grain")
BOTH = ("tenon", "mortise")


def stresses(draw, timber, thin, kinds=STRESSES):
    """The keys of some given stresses, and each as it is adjusted."""
    given = dict(zip(kinds, draw.several(len(kinds), 100, 1000), strict=True))
    wet_lumber = thin and draw.wet
    factors = {"tension": draw.tension, "compression": draw.across}
    factors["shear"] = draw.shear * (0.97 if wet_lumber else 1)
    factors["end_grain"] = draw.shear * 0.8 if wet_lumber else draw.along
    keys = sizes("psi", {f"{timber}.reference_{kind}": psi for kind, psi in given.items()})
    return keys, {kind: psi * factors[kind] for kind, psi in given.items()}


def set_out(draw):
    """The sizes of a joint, and its outline. Its pegs may stand where there is no wood."""
    angle = draw.choice((90, draw.uniform(15, 165), draw.uniform(30, 60), draw.uniform(30, 60)))
    per_row, rows = draw.choice((0, 1, 2, 2, 3)), draw.choice((1, 1, 2))
    dia, pitch, end, edge = draw.uniform(0.6, 1.3), draw.uniform(1.5, 3), *draw.several(2, 1, 5)
    zigzag = per_row == 2 and rows == 1 and draw.random() < 0.5
    far = edge + draw.uniform(1.5, 4) * (rows > 1 or zigzag)
    spare = draw.uniform(3, 8)
    width, side = max(0, per_row - 1) * pitch + spare, draw.uniform(0.8, spare / 2)
    notch, heel = draw.choice((0, draw.uniform(0, 2))), draw.random() < 0.5
    height = width + notch + draw.choice((0, draw.uniform(0, 4)))
    depth, housing = far + draw.uniform(1, 6), draw.choice((0, *draw.several(2, 0.5, 2)))
    nose, length = draw.choice((0, *draw.several(3, 0, depth))), draw.uniform(1, depth + 2)
    lengths = {"tenon.width": width, "tenon.timber_depth": height, "tenon.notch": notch}
    lengths |= {"mortise.depth": depth, "tenon.nose_length": nose}
    lengths |= {"mortise.housing_depth": housing} if housing else {}
    joint = {"angle": (angle, "deg"), "mortise.housed": housing > 0, "pegs.count": per_row * rows}
    if per_row:
        length = far + end * sin(radians(angle))
        lengths |= {"pegs.diameter": dia, "pegs.spacing": pitch, "pegs.side_distance": side}
        lengths |= {"pegs.end_distance": end, "pegs.edge_distance": edge}
        lengths["pegs.far_edge_distance"] = far
        joint |= {"pegs.rows": rows, "pegs.nearer": "heel" if heel else "nose"}
    else:
        lengths["tenon.length"] = length
    first = spare - side if heel or angle == 90 else side
    pegs = tuple(
        (first + at * pitch, far if row or (zigzag and at) else edge)
        for row in range(rows)
        for at in range(per_row)
    )
    cut = Cut(angle, width, height, notch, depth, housing, nose, length, pegs)
    return joint | sizes("in", lengths), cut


def can_be_cut(joint, cut):
    radius = joint.get("pegs.diameter", (0,))[0] / 2
    inside = all(cut.tenon.contains(center.buffer(radius, 64)) for center in cut.centers)
    return inside and across(cut.tenon, -1e-9) > 0.5


@functools.cache
def mortise_and_tenon(seed):
    draw = Draw(seed)
    joint, cut = next(pair for pair in map(set_out, itertools.repeat(draw)) if can_be_cut(*pair))
    size = {key: value[0] for key, value in joint.items() if isinstance(value, tuple)}
    sine, cosine, tenon, n = cut.sin, cut.cos, cut.tenon, len(cut.pegs)
    axial = draw.uniform(50, 4000) * (1 if n and seed % 2 else -1)
    shear, side = draw.choice((0, *draw.several(2, -900, 900))), draw.choice((0, 0, -150, 80))
    t_m, t_s = draw.several(2, 1, 3)
    width, timber = t_m + 2 * t_s + draw.random(), t_m + draw.uniform(1, 5)
    seat_width = draw.uniform(0.8, min(width, timber)) if cut.housing else min(width, timber)
    post_end, share = draw.choice((1.2, 3, 25, 90)), draw.uniform(0.5, 1)
    covered, post = draw.random() < 0.5, draw.choice(list(SPLITTING))
    joint |= draw.service()
    keys, of_tenon = stresses(draw, "tenon", min(timber, cut.height) < 4.5)
    more, of_post = stresses(
        draw, "mortise", min(width, cut.depth + cut.housing) < 4.5, STRESSES[1:]
    )
    f_em, f_es, f_v = draw.several(3, 800, 4000)
    f_yb, f_vm = draw.uniform(4000, 17000), draw.uniform(50, 300)
    g_tenon, g_mortise, g_peg = draw.several(3, 0.3, 0.85)
    joint |= keys | more | {"method": "both", "detailing": "softwood", "mortise.species": post}
    joint |= {"mortise.shear_share": share, "mortise.covered": covered}
    joint |= {"tenon.specific_gravity": g_tenon, "mortise.specific_gravity": g_mortise}
    joint |= {"pegs.specific_gravity": g_peg}
    joint |= {"load": draw.load(tension=axial, shear=shear, side_shear=side)}
    joint |= sizes("in", {"tenon.thickness": t_m, "tenon.timber_width": timber})
    joint |= sizes("in", {"mortise.width": width, "mortise.cheek": t_s})
    joint |= sizes("in", {"mortise.end_distance": post_end, "mortise.housing_width": seat_width})
    joint |= sizes("psi", {"tenon.bearing_strength": f_em, "mortise.bearing_strength": f_es})
    joint |= sizes("psi", {"pegs.bending_strength": f_yb, "pegs.shear_strength": f_v})
    joint |= sizes("psi", {"tenon.shear_strength": f_vm})

    root = (tenon & box(-1e-9, -FAR, 0, FAR)).bounds[3]
    end_of_post = post_end + max((center.y for center in cut.centers), default=root)
    past, beyond = end_of_post - root, end_of_post - cut.timber.bounds[3]
    square_to_face = LineString([(0, root - 1e-9), (-FAR, root - 1e-9)])
    within = (square_to_face & cut.strip(-cut.width / 2, FAR)).length
    in_mortise = tenon & box(-min(cut.depth, within), -FAR, 0, FAR)
    bearing = -in_mortise.bounds[0]
    away, into = axial * sine + abs(shear) * cosine, -axial * sine + abs(shear) * cosine
    expected = {}
    if away > 0 and n:
        dia, rows, pitch = size["pegs.diameter"], joint["pegs.rows"], size["pegs.spacing"]
        edge, far, per_row = size["pegs.edge_distance"], size["pegs.far_edge_distance"], n // rows
        end, area = end_distance(tenon, cut.centers, sine, cosine), n * pi * dia**2 / 2
        modes = in_double_shear(yield_loads(dia, t_m, t_s, f_em, f_es, f_yb))
        modes["IIIs-prime"] = 2 * one_hinge(dia, t_m, t_s, f_em, f_es, f_yb)
        pegs = {f"mode-{mode}": n * load / 3.32 for mode, load in modes.items()} | {
            "mode-V": area * f_v / 3.32,
            "mode-VI": per_row * f_vm * t_m * (2 * end - dia),
            "peg-shear": area * 1365 * g_peg**0.926 * min(g_tenon, g_mortise) ** 0.778,
        }
        short = min(1, end / (3 * dia), edge / (4 * dia))
        line = rows * t_m * (end if rows == 1 else min(end, far - edge)) * of_tenon["shear"]
        pulled = of_tenon["tension"] * t_m
        along = {name: value * draw.pegs * short for name, value in pegs.items()} | {
            "net-tension": pulled * (across(tenon, -far) * sine - per_row * dia),
            "row-tear-out": per_row * line,
        }
        if per_row > 1:
            along["group-tear-out"] = line + pulled * (per_row - 1) * (pitch - dia)
        expected |= {name: (away / sine, capacity) for name, capacity in along.items()}
        split = SPLITTING[post] * 2 * t_s * sqrt(far * cut.depth / (cut.depth - far))
        near_end = 1 if post_end >= 5 * (cut.depth + cut.housing) else (far / cut.depth) ** 2
        expected["splitting"] = away, split * DURATIONS[draw.duration] * draw.c_t
        expected["mortise-shear"] = away, of_post["shear"] * 2 * t_s * far * near_end / 1.5 / share
        if cosine:
            faces = 2 * per_row * 2 * t_s * (min(post_end, pitch) if per_row > 1 else post_end)
            expected["cheek-tear-out"] = away * cosine / sine, faces * of_post["shear"] / 2
    sloping = functools.partial(hankinson, of_tenon["end_grain"], of_tenon["compression"])
    if into > 0:
        weaker = min(of_post["compression"], 0.75 * of_tenon["end_grain"], sloping(90 - cut.angle))
        on_post = box(-FAR, -FAR, FAR, end_of_post)
        shoulder, slot = across(cut.timber & on_post, 0), across(tenon & on_post, 0)
        area = seat_width * shoulder - min(t_m, seat_width) * slot
        expected["shoulder-bearing"] = into, weaker * area
    if axial < 0 and cosine:
        thrust = -axial * cosine + abs(shear) * sine
        weaker = min(sloping(cut.angle), 0.75 * of_post["end_grain"])
        nose = min(cut.nose, bearing)
        surfaces = [(nose * t_m, 2 * nose * max(0, past))]
        surfaces += [(cut.housing * seat_width, seat_width * max(0, beyond))] * (cut.housing > 0)
        holds = [(weaker * end, of_post["shear"] * block / 2) for end, block in surfaces]
        expected["nose-bearing"] = thrust, sum(map(min, holds))
        expected["nose-shear"] = thrust, max(block for _, block in holds)
    crushing = min(of_tenon["compression"], of_post["compression"])
    seated = cut.housing and (shear > 0 or (shear < 0 and covered))
    if seated:
        left = cut.height - cut.notch
        expected["housing-bearing"] = abs(shear) / sine, crushing * cut.housing * seat_width
        notched = of_tenon["shear"] * seat_width * left**3 / cut.height**2 / 1.5
        expected["notch-shear"] = abs(shear), notched
    if (bare := 0 if seated else abs(shear)) or side:
        rolling = 0.12 * of_tenon["shear"] * t_m * across(tenon, 0) * sine
        expected["tenon-shear"] = bare + abs(side), rolling
        on_edge, on_face = crushing * t_m * bearing, crushing * in_mortise.area * sine
        expected["tenon-bearing"] = (bare / on_edge + abs(side) / on_face) * on_edge, on_edge
    if side:
        expected["mortise-cheek-shear"] = abs(side), 2 * t_s * bearing * of_post["shear"] / 1.5
    return typed(joint), cut, expected
