"""What a pass must mean under the 2026 packs, tried on seeded joints as a frame has them.

Set TREENAIL_JOINTS to try more.
"""

import functools
import os

import pytest

from random_joints import (
    Chance,
    bolts,
    checked,
    cut_joint,
    housed_beam,
    ledged_beam,
    mortise_and_tenon,
    spline,
    spline_through_a_post,
    with_connector,
)
from treenail.engine.numbers.figures import as_typed
from treenail.engine.search.remedies import remedies
from treenail.engine.search.sizing import size
from treenail.engine.search.ways_out import way_out

JOINTS = 10 * int(os.environ.get("TREENAIL_JOINTS", "8"))


def passes(joint):
    result = checked(joint)
    return result is not None and result.verdict.startswith("pass")


@functools.cache
def joints(make, verdict, least=JOINTS // 10):
    every = (make(Chance(seed)) for seed in range(JOINTS))
    found = [(joint, result) for joint in every if (result := checked(joint))]
    found = [pair for pair in found if pair[1].verdict == verdict]
    assert len(found) >= least
    return found


KINDS = mortise_and_tenon, housed_beam, spline, cut_joint, ledged_beam, spline_through_a_post
every_kind = pytest.mark.parametrize("make", [*KINDS, with_connector, bolts])


@every_kind
def test_leaving_an_input_out_never_turns_a_fail_into_a_pass(make):
    for joint, result in joints(make, "fail"):
        for key, symbol in result.joint.standard.inputs.items():
            # With a rating left out, the joinery carries that load, which is another joint.
            is_rating = key.startswith("connector.") and symbol.kind.numeric
            if key in joint and not (symbol.branches or is_rating):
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
def test_every_way_out_passes_when_it_is_followed(make):
    tried = 0
    for joint, result in (
        joints(make, "fail")[: JOINTS // 8] + joints(make, "review", 0)[: JOINTS // 8]
    ):
        found = way_out(result)
        if found.lacking:
            continue
        if found.changes:
            tried += 1
            assert passes(joint | {s.entry.key: as_typed(v, s.kind) for s, v in found.changes})
        if found.waivers:
            waivers = [{"check": one.id, "reason": "Tested.", "by": "EOR"} for one in found.waivers]
            assert passes(joint | {"waiver": waivers})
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
