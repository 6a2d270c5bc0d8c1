"""The values that each input accepts, whatever the rest of the joint."""

from math import inf

from support import LIBRARY

POSITIVE = "(", 0, inf, ")"
GRAVITY = "(", 0, 1.5, "]"
SIGNED = "(", -inf, inf, ")"
OTHER_THAN_POSITIVE = {
    "angle": ("(", 0, 180, ")"),
    "main.angle": ("[", 0, 90, "]"),
    "side.angle": ("[", 0, 90, "]"),
    "pegs.count": ("[", 1, inf, ")"),
    "pegs.rows": ("[", 1, inf, ")"),
    "service.temperature": ("(", -273.15 * 1.8 + 32, inf, ")"),
    "service.moisture_factor": ("(", 0, 1, "]"),
    "mortise.shear_share": ("[", 0.5, 1, "]"),
    "curve.straight_from": ("[", 0, inf, ")"),
    **dict.fromkeys(("load.tension", "load.shear", "load.force"), SIGNED),
    **dict.fromkeys(("curve.load", "curve.deflection"), SIGNED),
}
NUMBERS = [
    (key, symbol)
    for standard in map(LIBRARY.standard, LIBRARY.labels)
    for key, symbol in standard.inputs.items()
    if symbol.kind.numeric and standard.clauses[symbol.clause].file is standard.files[0]
]


def test_each_number_is_held_to_what_is_physically_possible():
    for key, symbol in NUMBERS:
        usual = GRAVITY if key.endswith("gravity") else POSITIVE
        opening, low, high, closing = OTHER_THAN_POSITIVE.get(key, usual)
        accepted = {max(low, -1e9) + 0.001: True, min(high, 1e9) - 0.001: True}
        if low > -inf:
            accepted |= {low - 0.001: False, low: opening == "["}
        if high < inf:
            accepted |= {high + 0.001: False, high: closing == "]"}
        assert {x: not symbol.entry.broken_bound(float(x)) for x in accepted} == accepted, key
