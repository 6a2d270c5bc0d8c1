"""Seeded joints of each kind, under the 2026 editions, as a frame has them."""

import random

import treenail
from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader

SPECIES = ("Douglas Fir", "White Oak", "Eastern White Pine", "Eastern Hemlock", "Southern Pine")


class Chance(random.Random):
    def inches(self, *sizes):
        return f"{self.choice(sizes)} in"

    def wood(self, *timbers):
        grades = {f"{t}.grade": self.choice(("SS", "No. 1", "No. 2")) for t in timbers}
        return grades | {f"{t}.species": self.choice(SPECIES) for t in timbers}

    def load(self, **signs):
        forces = {
            key: f"{self.choice(ways) * 10 ** self.uniform(2, 3.7)} lb"
            for key, ways in signs.items()
        }
        return forces | {"duration": self.choice(("dead", "live", "snow", "wind"))}

    def sometimes(self, odds, keys):
        return keys if self.random() < odds else {}


def mortise_and_tenon(chance):
    width, count = chance.choice((6, 8, 10)), chance.choice((0, 1, 2, 2, 2, 3))
    joint = chance.wood("tenon", "mortise") | {
        "tenon.thickness": chance.inches(1.5, 2),
        "tenon.width": f"{width} in",
        "tenon.timber_width": chance.inches(6, 8),
        "tenon.timber_depth": f"{width + chance.choice((0, 2))} in",
        "mortise.width": chance.inches(6, 8),
        "mortise.depth": chance.inches(8, 10),
        "mortise.end_distance": chance.inches(18, 40, 72, 72),
        "pegs.count": count,
        "pegs.species": "White Oak",
        "pegs.diameter": chance.inches(0.75, 1),
        "pegs.end_distance": chance.inches(2.5, 4, 4),
        "pegs.edge_distance": chance.inches(2, 4, 4),
        "pegs.spacing": chance.inches(2, 3, 3),
    }
    housing = {"mortise.housing_depth": chance.inches(0.5, 1), "mortise.housing_width": "6 in"}
    joint |= chance.sometimes(0.7, housing | {"mortise.housed": True})
    joint |= chance.sometimes(0.4, {"angle": f"{chance.uniform(30, 150)} deg"})
    joint |= chance.sometimes(
        0.2, {"tenon.nose_length": "3 in", "tenon.notch": chance.inches(0, 2)}
    )
    joint |= chance.sometimes(
        0.2, {"method": "both", "detailing": chance.choice(("softwood", "kessel"))}
    )
    loads = [
        chance.load(tension=(1, 1, -2), shear=(0, 0, 1, -1)) for _ in range(chance.randint(1, 2))
    ]
    return joint | {"rules": "mortise-tenon@2026.1", "load": loads}


def housed_beam(chance):
    return chance.wood("beam", "support") | {
        "rules": "housed-beam@2026.1",
        "beam.width": chance.inches(5, 6),
        "beam.depth": chance.inches(6, 8, 10),
        "beam.notch": chance.inches(0, 1.5, 2),
        "support.width": chance.inches(6, 8),
        "seat.length": chance.inches(0.75, 1, 2),
        "seat.width": chance.inches(4, 5),
        "seat.covered": chance.random() < 0.3,
        "load": [chance.load(shear=(1, 1, 1, -1), tension=(0,) * 8 + (1, -1))],
    }


def spline(chance):
    return chance.wood("beam") | {
        "rules": "pegged-spline@2026.1",
        "spline.species": "White Oak",
        "spline.thickness": chance.inches(1.5, 2),
        "spline.width": chance.inches(3, 5),
        "spline.reference_tension": "500 psi",
        "spline.reference_shear": "200 psi",
        "beam.width": chance.inches(6, 8),
        "beam.depth": "10 in",
        "pegs.species": "White Oak",
        "pegs.count": chance.randint(1, 3),
        "pegs.diameter": chance.inches(0.75, 1),
        "pegs.end_distance": chance.inches(3, 4, 6),
        "pegs.spline_end_distance": chance.inches(4, 6),
        "pegs.spacing": chance.inches(3, 4),
        "load": [chance.load(tension=(1,) * 8 + (-1,))],
    }


def cut_joint(chance):
    joint = mortise_and_tenon(chance) | {"rules": "mortise-tenon@2026.2", "tenon.notch": None}
    joint |= {
        "mortise.covered": chance.random() < 0.5,
        "pegs.nearer": chance.choice(("nose", "heel")),
    }
    joint |= {"tenon.nose_length": chance.inches(1, 2) if "angle" in joint else None}
    joint |= chance.sometimes(
        0.2, {"tenon.timber_width": "3.5 in", "mortise.housing_width": "3.5 in"}
    )
    joint |= {} if joint["pegs.count"] else {"tenon.length": chance.inches(2, 4)}
    joint["load"][0] |= chance.sometimes(0.2, {"side_shear": "80 lb"})
    return {key: value for key, value in joint.items() if value is not None}


def ledged_beam(chance):
    more = {f"support.{key}": chance.inches(2, 5, 8) for key in ("ledge", "cover")}
    return housed_beam(chance) | more | {"rules": "housed-beam@2026.2", "seat.depth": "4 in"}


def spline_through_a_post(chance):
    joint = spline(chance) | chance.wood("post") | {"rules": "pegged-spline@2026.2"}
    joint |= {"spline.grade": "No. 1", "beam.slot_cover": "2 in"}
    joint |= {"post.width": "8 in", "post.depth": chance.inches(6, 8)}
    housing = {"post.housing_depth": chance.inches(0.5, 1), "post.housing_width": "6 in"}
    joint |= chance.sometimes(0.6, housing | {"post.housed": True, "post.covered": False})
    return joint | {"load": [chance.load(tension=(1, 1, -1), shear=(0, 0, 1, 1, -0.1))]}


def with_connector(chance):
    joint = chance.choice((cut_joint, ledged_beam, spline_through_a_post))(chance)
    joint |= {
        "connector.name": "A strap",
        "connector.source": "A report",
        "connector.duration": "wind",
    }
    keys = chance.sample(("tension", "shear", "uplift", "side_shear"), 2)
    return joint | {f"connector.{key}": f"{chance.choice((900, 4000))} lb" for key in keys}


def bolts(chance):
    joint = chance.wood("main") | {"rules": "bolt-group@2018.1", "shear": "double"}
    joint |= {"main.thickness": "5.5 in", "main.width": chance.inches(7.5, 9.5)}
    plates = {
        "side.steel": "A36",
        "side.thickness": "0.25 in",
        "bolts.plate_end_distance": "1.5 in",
    }
    joint |= chance.choice((plates, chance.wood("side") | {"side.thickness": "3.5 in"}))
    return joint | {
        "side.width": "7.5 in",
        "bolts.diameter": chance.inches(0.5, 0.75),
        "bolts.per_row": chance.randint(1, 3),
        "bolts.spacing": chance.inches(2, 3, 4),
        "bolts.end_distance": chance.inches(3, 6),
        "bolts.edge_distance": "3.75 in",
        "load": [chance.load(tension=(1, 1, -1), shear=(0, 0, 0.2))],
    }


def checked(joint):
    """None where the joint is refused."""
    try:
        return assess(Reader(LIBRARY, "").read(joint)).results[0]
    except treenail.TreenailError:
        return None
