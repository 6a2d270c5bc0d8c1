"""Analyses a barn with PyNite, and checks every joint and cut section of it.

    pip install PyNiteFEA
    python model.py barn.pdf

Four king-post bents of 20 ft span stand 10 ft apart. Units are pounds and inches, and the building
and its loads are invented. The tables of the frame are written beside this file.
"""

import sys
from pathlib import Path

from Pynite import FEModel3D

import treenail

HERE, BAY, PSF = Path(__file__).parent, 120, 1 / 144
SECTIONS = {
    **dict.fromkeys(("post", "rafter", "king"), (8, 10)),
    **dict.fromkeys(("purlin", "ridge"), (6, 8)),
    **dict.fromkeys(("brace", "strut"), (4, 6)),
    "tie": (8, 12),
    "plate": (6, 10),
    "girt": (6, 6),
}
# In psf, on the west side and on the east. Wind is at strength level, and presses inward.
SNOW = {"S": (40, 40), "SuE": (0, 57), "SuW": (57, 0)}
ROOF_WIND = {"WX+": (2, -13.8), "WX-": (-13.8, 2), "WZ+": (-17.4, -17.4), "WZ-": (-17.4, -17.4)}
WALL_WIND = {"WX+": (13.6, -8.6), "WX-": (-8.6, 13.6)}
Point = tuple[float, float, float]
model = FEModel3D()


def node(point: Point) -> str:
    there = (name for name, one in model.nodes.items() if point == (one.X, one.Y, one.Z))
    return next(there, None) or model.add_node(f"N{len(model.nodes)}", *point)


def timber(name: str, section: str, start: Point, end: Point) -> None:
    """Joints are pins, but a bent's main timbers hold each other in its plane."""
    model.add_member(name, node(start), node(end), "pine", section)
    loose = section not in ("post", "rafter", "king")
    if section != "tie":
        model.def_releases(name, Ryi=loose, Ryj=loose, Rzi=section != "post", Rzj=True)


def press(name: str, way: str, load: float, case: str) -> None:
    model.add_member_dist_load(name, way, load * PSF, load * PSF, case=case)


def roof(name: str, side: int, run: float) -> None:
    """Loads a timber with `run` inches, on plan, of one side of a roof that rises 3 in 4."""
    press(name, "FY", -15 * run * 1.25, "D")
    for case, loads in (SNOW | ROOF_WIND).items():
        press(name, "FY", -loads[side] * run, case)
    for case, loads in ROOF_WIND.items():
        press(name, "FX", (1 - 2 * side) * loads[side] * run * 0.75, case)


def bent(n: int, z: float) -> None:
    timber(f"Tie{n}", "tie", (-18, 120, z), (258, 120, z))
    timber(f"King{n}", "king", (120, 120, z), (120, 210, z))
    for side, x, inward in (("W", 0, 1), ("E", 240, -1)):
        timber(f"Post{n}{side}", "post", (x, 0, z), (x, 120, z))
        timber(f"Rafter{n}{side}", "rafter", (x, 120, z), (120, 210, z))
        timber(f"Strut{n}{side}", "strut", (120, 150, z), (x + 72 * inward, 174, z))
        timber(f"Knee{n}{side}", "brace", (x, 78, z), (x + 42 * inward, 120, z))
        model.def_support(node((x, 0, z)), True, True, True, False, True, False)


def bay(n: int, z: float) -> None:
    far = z + BAY
    timber(f"Ridge{n}", "ridge", (120, 210, z), (120, 210, far))
    for at, (side, x, inward) in enumerate((("W", 0, 1), ("E", 240, -1))):
        roof(f"Ridge{n}", at, 18)
        for kind, y, height in (("Plate", 104, 46), ("Girt", 44, 52)):
            timber(name := f"{kind}{n}{side}", kind.lower(), (x, y, z), (x, y, far))
            press(name, "FY", -4 * height, "D")
            for case, loads in WALL_WIND.items():
                press(name, "FX", inward * loads[at] * height, case)
        timber(f"Brace{n}{side}a", "brace", (x, 68, z), (x, 104, z + 36))
        timber(f"Brace{n}{side}b", "brace", (x, 68, far), (x, 104, far - 36))
        for number, (across, run) in enumerate(((15, 49.5), (48, 34.5), (84, 36)), start=1):
            place = x + across * inward, 120 + 0.75 * across
            timber(name := f"Purlin{n}{side}{number}", "purlin", (*place, z), (*place, far))
            roof(name, at, run)


def analyse() -> FEModel3D:
    model.add_material("pine", E=1.1e6, G=1.1e6 / 16, nu=0.3, rho=28 / 1728)
    for name, (b, d) in SECTIONS.items():
        model.add_section(
            name, b * d, d * b**3 / 12, b * d**3 / 12, d * b**3 * (1 / 3 - 0.21 * b / d)
        )
    for n in range(4):
        bent(n + 1, n * BAY)
    for n in range(3):
        bay(n + 1, n * BAY)
    model.add_member_self_weight("FY", -1, "D")
    for case, way, windward in (("WZ+", 1, 0), ("WZ-", -1, 3 * BAY)):
        for x in (0, 240):
            model.add_node_load(node((x, 104, windward)), "FZ", way * 1190, case)
            model.add_node_load(node((x, 104, 3 * BAY - windward)), "FZ", way * 595, case)
    for case in ("D", *SNOW, *ROOF_WIND):
        model.add_load_combo(case, {case: 1})
    model.analyze_linear()
    return model


if __name__ == "__main__":
    overhangs = {f"King{n}:end": 24 for n in range(1, 5)}
    for name, text in treenail.from_pynite(analyse(), overhangs=overhangs).items():
        (HERE / f"{name}.csv").write_text(text, encoding="utf-8")
    result = treenail.check(HERE / "barn.toml")
    result.write(*sys.argv[1:])
    print(result)
    sys.exit(result.verdict != "pass")
