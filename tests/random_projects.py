"""Seeded projects of every kind, written as the files that an engineer would bring."""

import json
import tomllib

import random_joints
import treenail
from random_joints import Chance
from support import FIRST_EXAMPLES

AWKWARD_WORDS = (
    "North bent",
    "Cafe\u0301 floor",
    "Poutre a\u0300 l’e\u0301tage",
    "x\u0323\u0304 q\u0307",
    "Seen ✓ on site",
    "Mark \U00013000",
    "Ось Б, 梁",
    "קורה 12",
    '<b>A & "B"</b> `x_1`',
    "soft\u00adhyphen, no\u00a0break\u200b",
    "3.250 by 1,204.5 lbf",
)
EARLIER_JOINTS = ("steel-bolt", "oak-kessel", "pine-yield-model", "claimed-figures", "waived")
MAKERS = (random_joints.mortise_and_tenon, random_joints.housed_beam, random_joints.spline)


def write_project(seed, folder):
    """Writes a project of one to three joints, and returns its file."""
    chance, rows = Chance(seed), []
    joints = [_joint(chance, f"J{number}", rows) for number in range(chance.choice((1, 1, 2, 3)))]
    if chance.random() < 0.3 and "load" in joints[0]:
        joints.append(joints[0] | {"id": "Twin", "title": chance.choice(AWKWARD_WORDS)})
    project = {"project": {"name": chance.choice(AWKWARD_WORDS)}, "joint": joints}
    if rows:
        project["forces"] = _force_table(chance, rows, folder)
    path = folder / "project.json"
    path.write_text(json.dumps(project), "utf-8")
    return path


def issue(seed, folder, suffix):
    """Writes the report of a random project, in random units, on random paper."""
    chance = Chance(seed)
    result = treenail.check(
        write_project(seed, folder),
        units=chance.choice(("us", "si")),
        paper=chance.choice(("letter", "a4")),
        summary=chance.random() < 0.25,
    )
    result.write(path := folder / f"report{suffix}")
    return path, result


def _joint(chance, mark, rows):
    named = {"id": mark, "title": chance.choice(AWKWARD_WORDS)}
    named |= chance.sometimes(0.3, {"notes": chance.choice(AWKWARD_WORDS)})
    if chance.random() < 0.2:
        name = chance.choice(EARLIER_JOINTS)
        return tomllib.loads((FIRST_EXAMPLES / f"{name}.toml").read_text("utf-8")) | named
    joint = chance.choice(MAKERS)(chance) | named
    if "mortise.width" in joint and chance.random() < 0.3:
        reason = chance.choice(AWKWARD_WORDS)
        joint["waiver"] = {"check": "splitting", "reason": reason, "by": "Engineer of record"}
    source = chance.choice(("typed", "effects", "table"))
    keys = [key for key in joint["load"][0] if key != "duration"]
    chance.shuffle(keys)
    if source == "typed":
        for load in joint["load"]:
            load |= {key: f"{float(load[key].split()[0]):.3f} lb" for key in keys}
        return joint
    del joint["load"]
    joint["combinations"] = chance.choice(("asce7-asd@2016.1", "asce7-asd@2022.1"))
    effects = {kind: {key: _force(chance) for key in keys} for kind in ("dead", "snow", "wind")}
    if source == "table":
        rows += [(mark, kind, forces) for kind, forces in effects.items()]
        return joint | {"forces": {"member": mark, "end": chance.choice(("start", "end"))}}
    joint["effect"] = [
        {"kind": kind, **{key: f"{force} lb" for key, force in forces.items()}}
        for kind, forces in effects.items()
    ]
    if chance.random() < 0.3:
        joint["effect"].append({"kind": "seismic", keys[0]: f"{_force(chance)} lb"})
        joint["seismic.sds"] = 0.85
    return joint


def _force(chance):
    return round(chance.choice((0, 1, 1, 1, -0.3)) * 10 ** chance.uniform(2, 3.4), 3)


def _force_table(chance, rows, folder):
    columns = {"tension": "Axial", "shear": "Fy"}
    order = chance.sample(list(columns), 2)
    lines = [",".join(["Member,Case,x (in)", *(f"{columns[key]} (lb)" for key in order)])]
    for member, kind, forces in rows:
        for station, way in ((0, 1), (120, -1)):
            signs = {"tension": 1, "shear": way}
            cells = (str(forces.get(key, 0) * signs[key]) for key in order)
            lines.append(",".join([member, kind, str(station), *cells]))
    (folder / "forces.csv").write_text("\n".join(lines), "utf-8")
    return {
        "file": "forces.csv",
        "tension": "positive",
        "shear": "positive-at-start",
        "columns": {"member": "Member", "case": "Case", "station": "x"}
        | {key: columns[key] for key in order},
        "cases": {"dead": "dead", "snow": "snow", "wind": {"kind": "wind", "reversible": True}},
    }
