"""Seeded groups of bolts, with each demand and capacity from equations apart from the rules."""

from math import atan2, cos, degrees, floor, hypot, pi, radians, sin, sqrt

from attrs import frozen
from capacities import Draw, hankinson, sizes

from dowels import in_double_shear, typed, yield_loads

# Specific gravity, end distance in diameters, splitting constant; E of No. 1 timbers.
WOODS = {"Douglas Fir-Larch": (0.5, 7, 200, 1.6e6), "White Oak": (0.73, 5, 500, 1.0e6)}
WOODS["Red Maple"] = 0.58, 5, 200, 1.5e6


def group_action(count, pitch, slip, first, second):
    """By solving the row as springs, and not by the closed form: Lantos's end bolt takes most."""
    if count == 1:
        return 1
    soft, stiff = sorted((first, second))

    def forces(end):
        # Each bolt slips less than the last by what the members stretch between them.
        found, passed = [end], end
        for _ in range(count - 1):
            found.append(found[-1] - slip * pitch * ((1 - passed) / soft - passed / stiff))
            passed += found[-1]
        return sum(found)

    end = (1 - forces(0)) / (forces(1) - forces(0))
    return 1 / (count * end)


@frozen
class Member:
    name: str
    species: str
    """Empty for steel."""
    thick: float
    plies: int
    width: float
    crossing: float = 0
    """Its acute angle to the rows."""


def bolt_group(seed, step=None):
    """A joint, its demands and capacities by check, and its least and provided distances."""
    draw = Draw(seed)

    def size(low, high):
        return round(draw.uniform(low, high) / step) * step if step else draw.uniform(low, high)

    steel, planes = draw.choice(("", "", "main", "side")), draw.randint(1, 2)
    dia, per_row, rows = draw.choice((0.5, 0.75, 0.875, 1)), draw.randint(1, 4), draw.randint(1, 3)
    pitch, gap, end, edge = size(1.25, 6), size(1.25, 4), draw.choice((size(1, 8), 70)), size(1, 4)
    tail, angle = size(0.75, 4), draw.choice((0, 0, 90, round(size(20, 160))))
    along, across = (per_row - 1) * pitch, (rows - 1) * gap
    pull = draw.choice((0, 1, 1, 1, -1)) * round(draw.uniform(500, 30000), -2)
    shear = draw.choice((0, 0, 1, -1) if pull else (1, -1)) * round(draw.uniform(200, 9000), -2)
    members = []
    for name, plies in (("main", 1), ("side", planes)):
        turn = min(angle, 180 - angle) * (name == "main" != steel)
        span = along * sin(radians(turn)) + across * cos(radians(turn))
        width = floor(span + edge + size(2, 6))
        if name == steel:
            members.append(Member(name, "", size(0.125, 0.5), plies, across + size(1.5, 5)))
        else:
            members.append(Member(name, draw.choice(list(WOODS)), size(1.5, 7), plies, width, turn))
    main, side = members
    joint = draw.service() | {"shear": ("single", "double")[planes - 1], "angle": (angle, "deg")}
    joint |= {"bolts.rows": rows, "bolts.per_row": per_row}
    joint["load"] = draw.load(tension=pull, shear=shear)
    given = {"diameter": dia, "spacing": pitch, "row_spacing": gap, "end_distance": end}
    given |= {"edge_distance": edge, "plate_end_distance": tail}
    joint |= sizes("in", {f"bolts.{key}": value for key, value in given.items()})
    total, count, hole = hypot(pull, shear), rows * per_row, dia + 1 / 16
    spacings = [pitch] * (per_row > 1) + [gap] * (rows > 1 and main.crossing > 0)
    in_wood = min(one.thick * one.plies for one in members if one.species)
    bearing, angles, stiffness, full, expected, distances = [], [0], [], [], {}, {}
    for one in members:
        joint |= sizes("in", {f"{one.name}.thickness": one.thick, f"{one.name}.width": one.width})
        thick = one.thick * one.plies
        if not one.species:
            joint[f"{one.name}.steel"] = "A36"
            bearing.append(87000)
            stiffness.append([30e6 * thick * one.width] * 2)
            continue
        gravity, diameters, splitting, modulus = WOODS[one.species]
        f_t, f_v, f_c = (round(draw.uniform(100, 600), -1) for _ in range(3))
        joint |= {f"{one.name}.species": one.species, f"{one.name}.grade": "No. 1"}
        stresses = {"tension": f_t, "shear": f_v, "end_grain": f_c}
        joint |= sizes("psi", {f"{one.name}.reference_{k}": v for k, v in stresses.items()})
        thin = min(one.thick, one.width) < 4.5
        f_t, f_v = f_t * draw.tension, f_v * draw.shear * (0.97 if thin and draw.wet else 1)
        f_c *= draw.shear * 0.8 if thin and draw.wet else draw.along
        turn, slope = radians(one.crossing), atan2(abs(shear), abs(pull))
        axial = total * cos(turn - slope) if turn else pull
        axial, lateral = round(axial, 6), round(total * sin(turn + slope), 6)
        angles.append(degrees(atan2(lateral, sqrt(max(0, total**2 - lateral**2)))))
        strengths = (11200 * gravity, 6100 * gravity**1.45 / sqrt(dia))
        bearing.append(hankinson(*(50 * floor(psi / 50 + 0.5) for psi in strengths), angles[-1]))
        widths = max(across, 3 * dia) if turn else one.width, min(one.width, max(along, 3 * dia))
        stiffness.append([(600e3 if thin else modulus) * thick * width for width in widths])
        full.append((diameters if axial > 0 else 4) * dia)
        span = along * sin(turn) + across * cos(turn)
        nearer = min(edge, one.width - span - edge)
        wide = gap / 2 if rows > 1 and in_wood > 6 * dia else 0
        distances[f"{one.name}-end-distance"] = full[-1] / 2, end
        distances[f"{one.name}-edge-distance"] = max(1.5 * dia, wide), nearer
        net = thick * (one.width - (max(rows, per_row) if turn else rows) * hole)
        if axial > 0:
            line = f_v * thick * min([end, *spacings])
            block = per_row * line + f_t * thick * (across - (rows - 1) * hole)
            torn = min(rows, per_row) * line if turn else min(count * line, block)
            expected[f"{one.name}-net-tension"] = axial, f_t * net
            expected[f"{one.name}-tear-out"] = axial, torn
        elif axial < 0:
            expected[f"{one.name}-compression"] = -axial, f_c * net
        if lateral:
            loaded = edge if (pull > 0 and not shear if turn else shear > 0) else nearer
            distances[f"{one.name}-loaded-edge"] = 4 * dia, loaded
            deep = loaded + span
            notched = (deep / one.width) ** 2 if end < 5 * one.width else 1
            split = splitting * thick * sqrt(deep * one.width / (one.width - deep))
            split *= min(draw.lasting, 1.6) * draw.c_t / (2 if end < 2 * one.width else 1)
            expected[f"{one.name}-shear"] = lateral, f_v * thick * deep * notched / 1.5
            expected[f"{one.name}-splitting"] = lateral, split
    modes = yield_loads(dia, main.thick, side.thick, *bearing, 45000)
    modes = in_double_shear(modes) if planes == 2 else modes
    divisors = {"Im": 4, "Is": 4, "II": 3.6}
    one_bolt = min(load / divisors.get(mode, 3.2) for mode, load in modes.items())
    slip = (270e3 if steel else 180e3) * dia**1.5
    ways = zip((pull, shear), (per_row, rows), (pitch, gap), *stiffness, strict=True)
    shared = min(group_action(n, step_, slip, a, b) for force, n, step_, a, b in ways if force)
    short = min(1, *(end / one for one in full), *(one / (4 * dia) for one in spacings))
    factors = draw.pegs * shared * short / (1 + max(angles) / 360)
    expected["bolts"] = total, count * one_bolt * factors
    expected["bolt-shear"] = total, count * planes * 13500 * pi * dia**2 / 4
    if spacings:
        distances["spacing"] = 3 * dia, min(spacings)
    if between := spacings if main.crossing else [gap] * (rows > 1):
        slender = min(6, max(2, in_wood / dia))
        apart = 2.5 + 2.5 * (slender - 2) / 4 if shear or main.crossing else 1.5
        distances["row-spacing"] = apart * dia, min(between)
    if steel:
        plate = main if steel == "main" else side
        thick, hole = plate.thick * plate.plies, dia + (1 / 8 if dia >= 1 else 1 / 16)
        beside, lost = (plate.width - across) / 2, hole + 1 / 16
        clear = [tail - hole / 2, *[pitch - hole] * (per_row > 1)]
        clear += [beside - hole / 2, *[gap - hole] * (rows > 1)] if shear else []
        section = min(36e3 * plate.width / 1.67, 29e3 * (plate.width - rows * lost))
        sheared = 2 * min(58e3 * (tail + along - (per_row - 0.5) * lost), 36e3 * (tail + along))
        torn = min(across - (rows - 1) * lost, 2 * beside - lost)
        expected["plate-bearing"] = total, count * min(2 * dia, *clear) * 1.2 * thick * 29e3
        expected["plate-section"] = abs(pull) + abs(shear) / 0.6, thick * section
        expected["plate-block-shear"] = total, (0.6 * sheared + 58e3 * torn) * thick / 2
        distances["plate-distance"] = 1.25 * dia, min(tail, beside)
    return {"rules": "bolt-group@2018.1"} | typed(joint), expected, distances
