"""The values that each input accepts, whatever the rest of the joint."""

from math import inf

from support import LIBRARY

POSITIVE = "(", 0, inf, ")"
GRAVITY = "(", 0, 1.5, "]"
SIGNED = "(", -inf, inf, ")"
OTHER_THAN_POSITIVE = {
    "seismic.sds": ("[", 0, 5, "]"),
    "angle": ("(", 0, 180, ")"),
    "main.angle": ("[", 0, 90, "]"),
    "side.angle": ("[", 0, 90, "]"),
    "pegs.count": ("[", 1, inf, ")"),
    "pegs.rows": ("[", 1, inf, ")"),
    "service.temperature": ("(", -273.15 * 1.8 + 32, inf, ")"),
    "service.moisture_factor": ("(", 0, 1, "]"),
    "mortise.shear_share": ("[", 0.5, 1, "]"),
    "curve.straight_from": ("[", 0, inf, ")"),
    **dict.fromkeys(("load.tension", "load.shear", "load.force", "load.moment"), SIGNED),
    "beam.slot_cover": ("[", 0, inf, ")"),
    "load.side_shear": SIGNED,
    "load.side_moment": SIGNED,
    **dict.fromkeys(("net.offset", "net.side_offset"), ("[", 0, inf, ")")),
    "bolts.rows": ("[", 1, inf, ")"),
    "bolts.per_row": ("[", 1, inf, ")"),
    **dict.fromkeys(("curve.load", "curve.deflection"), SIGNED),
}
MOST_STRESS = {
    "reference_tension": 5000,
    "reference_bending": 1750,
    "reference_shear": 1000,
    "reference_compression": 2500,
    "reference_end_grain": 5000,
    "bending_strength": 40_000,
    "bearing_strength": 10_000,
    "pegs.shear_strength": 6000,
    "tenon.shear_strength": 1000,
    "main_bearing": 25_000,
    "side_bearing": 25_000,
    "modulus": 2_000_000,
}
"""In psi. The 2026 editions refuse what no wood has."""
FROM_ZERO = ("pegs.count", "tenon.notch", "tenon.nose_length", "beam.notch")
NUMBERS = [
    (key, symbol, standard.label)
    for standard in map(LIBRARY.standard, LIBRARY.labels)
    for key, symbol in standard.inputs.items()
    if symbol.kind.numeric and standard.clauses[symbol.clause].file is standard.files[0]
]


def test_each_number_is_held_to_what_is_physically_possible():
    for key, symbol, label in NUMBERS:
        usual = GRAVITY if key.endswith("gravity") else POSITIVE
        opening, low, high, closing = OTHER_THAN_POSITIVE.get(key, usual)
        if key == "angle" and "bolt-group" in label:
            opening, closing = "[", "]"
        if "@2026" in label or "bolt-group" in label:
            most = MOST_STRESS.get(key) or MOST_STRESS.get(key.partition(".")[2])
            if most and not key.startswith("net."):
                high, closing = most, "]"
            if key in FROM_ZERO and "spline" not in label:
                opening, low = "[", 0
        accepted = {max(low, -1e9) + 0.001: True, min(high, 1e9) - 0.001: True}
        if low > -inf:
            accepted |= {low - 0.001: False, low: opening == "["}
        if high < inf:
            accepted |= {high + max(0.001, high * 1e-7): False, high: closing == "]"}
        assert {x: not symbol.entry.broken_bound(float(x)) for x in accepted} == accepted, key
