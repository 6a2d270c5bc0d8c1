"""What a pass must mean under the 2026 packs, tried on seeded joints as a frame has them.

Set TREENAIL_JOINTS to try more.
"""

import functools
import os
import random

import pytest

import treenail
from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.numbers.figures import as_typed
from treenail.engine.reading.submissions import Reader
from treenail.engine.search.remedies import remedies
from treenail.engine.search.sizing import size

JOINTS = 10 * int(os.environ.get("TREENAIL_JOINTS", "8"))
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


def checked(joint):
    """None where the joint is refused."""
    try:
        return assess(Reader(LIBRARY, "").read(joint)).results[0]
    except treenail.TreenailError:
        return None


def passes(joint):
    result = checked(joint)
    return result is not None and result.verdict.startswith("pass")


@functools.cache
def joints(make, verdict):
    every = (make(Chance(seed)) for seed in range(JOINTS))
    found = [(joint, result) for joint in every if (result := checked(joint))]
    found = [pair for pair in found if pair[1].verdict == verdict]
    assert len(found) >= JOINTS // 10
    return found


every_kind = pytest.mark.parametrize("make", [mortise_and_tenon, housed_beam, spline])


@every_kind
def test_leaving_an_input_out_never_turns_a_fail_into_a_pass(make):
    for joint, result in joints(make, "fail"):
        for key, symbol in result.joint.standard.inputs.items():
            if key in joint and not symbol.branches:
                assert not passes(joint | {key: None}), (key, joint)


@every_kind
def test_each_load_raised_far_enough_either_way_stops_the_pass(make):
    for joint, result in joints(make, "pass"):
        first, *others = joint["load"]
        for load in result.joint.standard.loads:
            for far in (1e7, -1e7):
                raised = first | {load.entry.key.removeprefix("load."): as_typed(far, load.kind)}
                assert checked(joint | {"load": [raised, *others]}).verdict in ("fail", "review")


@every_kind
def test_every_remedy_passes_when_it_is_typed_in(make):
    tried = 0
    for joint, result in joints(make, "fail")[: JOINTS // 4]:
        for remedy in remedies(result):
            tried += 1
            assert passes(
                joint | {remedy.symbol.entry.key: as_typed(remedy.value, remedy.symbol.kind)}
            )
    assert tried


@every_kind
def test_every_layout_passes_when_it_is_typed_in(make):
    tried = 0
    for joint, result in [
        *joints(make, "fail")[: JOINTS // 20],
        *joints(make, "pass")[: JOINTS // 40],
    ]:
        standard = result.joint.standard
        cleared = {
            standard.symbols[v.name].entry.key: None for v in standard.varied if not v.onward
        }
        for layout in size(result.joint).layouts:
            tried += 1
            values = ((standard.symbols[name], value) for name, value in layout.values.items())
            assert passes(joint | cleared | {s.entry.key: as_typed(v, s.kind) for s, v in values})
    assert tried


def test_a_deeper_housing_is_proposed():
    joint = mortise_and_tenon(Chance(0)) | {
        **{f"{t}.species": "Douglas Fir" for t in ("tenon", "mortise")},
        "angle": None,
        "method": None,
        "detailing": None,
        "tenon.notch": None,
        "mortise.housed": True,
        "mortise.housing_depth": "0.5 in",
        "mortise.housing_width": "6 in",
        "mortise.end_distance": "72 in",
        "pegs.count": 0,
        "load": {"tension": "-10 lb", "shear": "2500 lb", "duration": "live"},
    }
    # 2,500 lb on 6 in at 625 psi takes 0.667 in.
    assert ("l_seat", 0.75) in [(r.symbol.name, r.value) for r in remedies(checked(joint))]
    assert {layout.values["l_seat"] for layout in size(checked(joint).joint).layouts} == {0.75}
