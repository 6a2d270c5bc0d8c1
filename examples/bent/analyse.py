"""Analyses a braced bent with PyNite, and writes its member forces beside this file.

    pip install PyNiteFEA
    python analyse.py
    treenail check bent.toml

Two 14 ft posts stand 14 ft apart on pinned feet, with a tie beam and two knee braces. Bents are
8 ft apart. Units are pounds and inches, and the building and its loads are invented.
"""

import csv
import sys
from pathlib import Path

from Pynite import FEModel3D

SPAN, HEIGHT, TIE, BRACE, BAY = 168, 168, 108, 36, 96
PSF = 1 / 144
CASES = ("Dead", "Live", "Snow", "Wind")


def bent() -> FEModel3D:
    model = FEModel3D()
    model.add_material("Douglas fir", E=1.6e6, G=1e5, nu=0.3, rho=0)
    for name, width, depth in (("post", 7.5, 9.5), ("tie", 7.5, 9.5), ("brace", 4.5, 5.5)):
        about_y, about_z = depth * width**3 / 12, width * depth**3 / 12
        model.add_section(name, width * depth, about_y, about_z, about_y + about_z)
    for side, x, inward in (("W", 0, 1), ("E", SPAN, -1)):
        for node, across, up in (
            ("foot", 0, 0),
            ("knee", 0, TIE - BRACE),
            ("tie", 0, TIE),
            ("top", 0, HEIGHT),
            ("head", BRACE, TIE),
        ):
            model.add_node(f"{side} {node}", x + inward * across, up, 0)
            held = node == "foot"
            model.def_support(f"{side} {node}", held, held, True, True, True, False)
        model.add_member(f"Post {side}", f"{side} foot", f"{side} top", "Douglas fir", "post")
        model.add_member(f"Brace {side}", f"{side} knee", f"{side} head", "Douglas fir", "brace")
    model.add_member("Tie", "W tie", "E tie", "Douglas fir", "tie")
    for member in ("Tie", "Brace W", "Brace E"):
        model.def_releases(member, Rzi=True, Rzj=True)  # A pegged joint is a pin.
    for case, floor, roof in (("Dead", 10, 15), ("Live", 30, 0), ("Snow", 0, 40)):
        model.add_member_dist_load("Tie", "FY", -floor * PSF * BAY, -floor * PSF * BAY, case=case)
        for side in "WE":
            model.add_node_load(f"{side} top", "FY", -roof * PSF * BAY * SPAN / 2, case)
    model.add_member_dist_load("Post W", "FX", 16 * PSF * BAY, 16 * PSF * BAY, case="Wind")
    for case in CASES:
        model.add_load_combo(case, {case: 1})
    model.analyze_linear()
    return model


def write_forces(model: FEModel3D, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["Member", "Case", "x (in)", "Axial (lb)", "Fy (lb)", "Mz (lb-in)"])
        for name, member in model.members.items():
            for case in CASES:
                for x in (0, member.L()):
                    forces = (
                        member.axial(x, case),
                        member.shear("Fy", x, case),
                        member.moment("Mz", x, case),
                    )
                    table.writerow([name, case, *(f"{value:.6g}" for value in (x, *forces))])


if __name__ == "__main__":
    beside = Path(__file__).with_name("member-forces.csv")
    write_forces(bent(), Path(sys.argv[1]) if sys.argv[1:] else beside)
