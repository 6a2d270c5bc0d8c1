"""What a frame gives its joints and its cut sections, wherever and however it is modelled."""

import math
import random

import pytest

from frames import TIMBERS, tables
from support import values
from treenail.engine.frame.boxes import Box
from treenail.engine.frame.model import Section
from treenail.engine.frame.sections import net_properties


def by_id(result):
    return {joint.id: joint for joint in result.joints}


def test_every_end_has_its_joint(bent):
    data = bent().to_dict()
    places = [(j["id"], j["detail"], j["into"], j["verdict"]) for j in data["joints"]]
    assert places == [
        ("PostW:start", "F", "support", "by-others"),
        ("PostE:start", "F", "support", "by-others"),
        ("Tie:start", "T", "PostW", "pass"),
        ("Tie:end", "T", "PostE", "pass"),
        ("BraceW:start", "B", "PostW", "pass"),
        ("BraceW:end", "B", "Tie", "pass"),
        ("BraceE:start", "B", "PostE", "pass"),
        ("BraceE:end", "B", "Tie", "pass"),
    ]
    assert (data["verdict"], data["frame"]["uncovered"], data["frame"]["clashes"]) == (
        "pass",
        [],
        [],
    )


def test_the_timbers_the_angle_and_the_end_distance_come_from_the_frame(bent):
    joints = by_id(result := bent())
    # The top peg is 1.5 in above the tie's axis, which is 60 in below the top of the post.
    assert values(joints["Tie:start"], "b", "d", "w", "theta", "l_post") == pytest.approx(
        [8, 9, 10, 90, 58.5]
    )
    # The peg is on the brace's axis, 0.5 in short of the tie's, which starts at the post's face.
    assert values(joints["BraceW:end"], "b_t", "h", "theta", "l_post") == pytest.approx(
        [5, 8, 45, 36 - 0.5 - 5]
    )
    assert "From the frame" in result.to_html()


def test_the_share_is_the_greater_shear_beside_the_joint(bent, bent_tables):
    rows = [row.split(",") for row in bent_tables["forces"].splitlines()]
    pull = next(-float(row[3]) for row in rows if row[:3] == ["Tie", "D", "0"])
    shears = [abs(float(row[4])) for row in rows if row[:3] == ["PostW", "D", "108"]]
    case = next(one for one in by_id(bent())["Tie:start"].cases if one.load.name == "D")
    share, _ = case.evaluation.value(case.joint.standard.symbols["k_V"])
    assert share == pytest.approx(min(1, max(shears) / pull))


def test_a_cut_section_loses_its_housing_and_its_mortise(bent):
    sections = bent().to_dict()["frame"]["sections"]
    at_tie = next(s for s in sections if (s["timber"], s["at"]["value"]) == ("PostW", 108))
    # An 8 by 1 in housing, a 2 by 7 in mortise, and a 1 in hole through two cheeks of 3 in.
    assert at_tie["net_area"]["value"] == pytest.approx(80 - 8 - 14 - 6)
    assert [s["status"] for s in sections] == ["pass"] * 6


def test_the_properties_of_a_notched_section():
    notch = Box("J", "cut", "housing", ((0, 1), (3, 5), (-4, 4)))
    assert net_properties(Section(8, 10, {}), [notch]) == pytest.approx(
        {"area": 64, "modulus": 512 / 6, "side_modulus": 512 / 6, "offset": 1, "side_offset": 0}
    )


def figures(result):
    frame, found = result.assessment.frame, {}
    for joint in result.joints:
        position = joint.joint.position
        timber = frame.review.frame.members[position.member].timber
        for outcome in joint.worst:
            place = timber, position.into, outcome.check.id, outcome.status
            found[place] = outcome.utilization or 0
    for timber in TIMBERS:
        used = sorted(one.utilization for one in frame.sections if one.place.timber == timber)
        found |= {(timber, at): one for at, one in enumerate(used)}
    return found


@pytest.mark.parametrize("seed", range(12))
def test_a_frame_may_be_moved_turned_renumbered_reversed_and_split(bent, seed):
    chance = random.Random(seed)
    changed = tables(
        turn=chance.choice((0, 90, 180, chance.uniform(0, 360))),
        shift=[math.floor(chance.uniform(-900, 900)) for _ in "xyz"],
        backward=chance.sample(list(TIMBERS), 3),
        split=chance.sample(list(TIMBERS), 2),
        numbers=chance.sample(range(99), 99),
    )
    expected = figures(bent())
    assert figures(bent(changed)) == pytest.approx(expected, abs=1e-4)
