"""A braced bent as a PyNite model and a project, which a test can move, turn, reverse and split."""

import math
import tomllib

from Pynite import FEModel3D

import treenail

WOOD = {"species": "Douglas Fir", "grade": "No. 1"}
SIZES = {"post": (8, 10), "tie": (8, 10), "brace": (5, 8)}
TIMBERS = {
    "PostW": ("post", (0, 0), (0, 72), (0, 108), (0, 168)),
    "PostE": ("post", (168, 0), (168, 72), (168, 108), (168, 168)),
    "Tie": ("tie", (0, 108), (36, 108), (132, 108), (168, 108)),
    "BraceW": ("brace", (0, 72), (36, 108)),
    "BraceE": ("brace", (168, 72), (132, 108)),
}
PROJECT = """
combinations = "asce7-asd@2016.2"
frame = { up = "y", nodes = "nodes.csv", members = "members.csv" }

[forces]
file = "forces.csv"
tension = "negative"
shear = "positive-at-start"
cases = { D = "dead", W = { kind = "wind", reversible = true } }

[forces.columns]
member = "member"
case = "case"
station = "x"
tension = "axial"
shear = "Fy"
side_shear = "Fz"
moment = "Mz"
side_moment = "My"

[[detail]]
id = "F"
members = ["Post*"]
into = ["support"]
by_others = "Foundation drawings"

[[detail]]
id = "T"
members = ["Tie*"]
into = ["Post*"]
rules = "mortise-tenon@2026.2"
tenon = { thickness = "2 in" }
mortise = { housed = true, housing_depth = "1 in", covered = true }

[detail.pegs]
species = "White Oak"
count = 2
diameter = "1 in"
end_distance = "3 in"
edge_distance = "4 in"
spacing = "3 in"

[[detail]]
id = "B"
members = ["Brace*"]
into = ["Post*", "Tie*"]
rules = "mortise-tenon@2026.2"
tenon = { thickness = "2 in", nose_length = "1.5 in" }
mortise = { housed = true, housing_depth = "0.5 in" }

[detail.pegs]
species = "White Oak"
count = 1
diameter = "1 in"
end_distance = "3 in"
edge_distance = "4 in"
"""


def tables(turn=0, shift=(0, 0, 0), backward=(), split=(), numbers=range(99), wind=600, more=None):
    """The bent's tables. It stands on fixed feet, under a floor and a wind at the tie."""
    model, pieces, nodes = FEModel3D(), {}, {}
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    model.add_material("fir", E=1.6e6, G=1e5, nu=0.3, rho=0)
    for name, (b, d) in SIZES.items():
        model.add_section(name, b * d, d * b**3 / 12, b * d**3 / 12, d * b**3 / 5)
    timbers = TIMBERS | (more or {})
    for x, y in dict.fromkeys(point for _, *points in timbers.values() for point in points):
        place = (a + b for a, b in zip((x * cos, y, -x * sin), shift, strict=True))
        nodes[x, y] = model.add_node(f"N{numbers[len(nodes)]}", *place)
        model.def_support(nodes[x, y], *[y == 0] * 6)
    for timber, (section, *points) in timbers.items():
        points = points[::-1] if timber in backward else points
        stops = points if timber in split else [points[0], points[-1]]
        rotation = turn * (-1 if timber in backward else 1) * (section == "post")
        for at in range(len(stops) - 1):
            name, ends = timber + f".{at}" * (timber in split), stops[at : at + 2]
            model.add_member(name, *map(nodes.get, ends), "fir", section, rotation)
            pieces[name] = timber
            first, last = (section != "post" and end in (points[0], points[-1]) for end in ends)
            model.def_releases(name, Rzi=first, Ryi=first, Rzj=last, Ryj=last)
            if section == "tie":
                model.add_member_dist_load(name, "FY", -10, -10, case="D")
    model.add_node_load(nodes[0, 108], "FX", wind * cos, "W")
    model.add_node_load(nodes[0, 108], "FZ", -wind * sin, "W")
    for case in "DW":
        model.add_load_combo(case, {case: 1})
    model.analyze_linear()
    return treenail.from_pynite(model, timbers=pieces)


def written(folder, texts, project=PROJECT):
    """Writes the tables and a project, and returns the project's path."""
    assert tomllib.loads(project)
    sections = (
        f'[section.{name}]\nwidth = "{b} in"\ndepth = "{d} in"\n'
        + "".join(f'{key} = "{text}"\n' for key, text in WOOD.items())
        for name, (b, d) in SIZES.items()
    )
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    (folder / "bent.toml").write_text("\n".join([project, *sections]), "utf-8")
    return folder / "bent.toml"
