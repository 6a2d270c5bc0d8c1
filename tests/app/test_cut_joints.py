"""Joints that 2026.1 passed and could not be cut, and ordinary ones that it could not pass."""

import json

import pytest
from click.testing import CliRunner

import treenail
from support import load, outcome
from treenail.cli.main import main
from treenail.engine.search.ways_out import way_out

FIR = {f"{timber}.species": "Douglas Fir" for timber in ("tenon", "mortise")}
FIR |= {f"{timber}.grade": "No. 1" for timber in ("tenon", "mortise")}


def joint(sizes, *loads, **more):
    lengths = {key: f"{size} in" for key, size in sizes.items()}
    return FIR | lengths | {"pegs.species": "White Oak", "pegs.count": 1, "load": [*loads]} | more


POST = {"mortise.width": 7.5, "mortise.depth": 7.5, "mortise.end_distance": 60}
BRACE = POST | {"tenon.thickness": 1.5, "tenon.width": 5.5, "tenon.nose_length": 1.5}
BRACE |= {"tenon.timber_width": 3.5, "tenon.timber_depth": 5.5, "pegs.diameter": 1}
BRACE |= {"pegs.end_distance": 2.5, "pegs.edge_distance": 2}
GIRT = BRACE | {"tenon.timber_width": 5.5, "tenon.nose_length": 0, "pegs.edge_distance": 3}
HEEL = BRACE | {"tenon.width": 9.5, "tenon.timber_depth": 9.5, "tenon.timber_width": 5.5}
HEEL |= {"tenon.nose_length": 2}
EITHER_WAY = load(600, "wind"), load(-900, "wind", name="push")


def checked(data, rules=None):
    return treenail.check(data, rules).joints[0]


@pytest.mark.parametrize(
    "data",
    [
        joint(BRACE, *EITHER_WAY, angle="45 deg"),
        joint(GIRT, load(300, shear="120 lb")),
        joint(GIRT | {"pegs.end_distance": 1.75}, load(300)),
        joint(HEEL, load(-1500, "snow"), angle="26.6 deg"),
    ],
    ids=["4 by 6 brace", "girt with no housing", "short tenon", "6 in 12 heel"],
)
def test_an_ordinary_joint_passes_with_at_most_two_cautions(data):
    assert checked(data, "mortise-tenon@2026.1").verdict != "pass"
    (found,) = treenail.check(data | {"rules": "mortise-tenon@2026.2"}).to_dict()["joints"]
    assert (found["verdict"], found["attention"][2:]) == ("pass", [])


def test_a_peg_where_the_nose_is_cut_away_is_bad_input():
    """It stands 2.75 / sin 45 - 4.5 = -0.61 in behind the nose."""
    sizes = BRACE | {"tenon.timber_width": 4.5, "tenon.nose_length": 5}
    data = joint(sizes | {"pegs.edge_distance": 4.5, "pegs.end_distance": 4}, *EITHER_WAY)
    assert checked(data | {"angle": "45 deg"}, "mortise-tenon@2026.1").verdict == "pass"
    with pytest.raises(treenail.TreenailError, match="where the nose is cut away"):
        treenail.check(data | {"angle": "45 deg"})


def test_a_check_that_does_not_apply_is_never_out_of_scope():
    result = checked(joint(HEEL, load(-1500, "snow"), angle="26.6 deg"), "mortise-tenon@2026.1")
    assert outcome(result, "peg-shear").status == "not-applicable"
    doubted = [one.check.id for one in result.worst if one.status == "out-of-scope"]
    assert doubted == ["shoulder-bearing", "nose-bearing", "nose-shear"]
    waivers = [{"check": name, "reason": "Tested.", "by": "EOR"} for name in doubted]
    data = joint(HEEL, load(-1500, "snow"), angle="26.6 deg", waiver=waivers)
    assert checked(data, "mortise-tenon@2026.1").verdict == "pass-with-waivers"


def test_a_joint_that_fails_several_checks_gets_changes_to_make_together():
    data = joint(GIRT | {"pegs.end_distance": 1, "pegs.edge_distance": 1}, load(300))
    found = way_out(checked(data))
    assert [(s.name, value) for s, value in found.changes] == [("l_end", 1.5), ("l_edge", 1.5)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (joint(GIRT, load(300)) | {"tenon.grade": None}, "Give tenon.grade."),
        (joint(GIRT, load(100, shear="900 lb")), "needs a housing"),
        (joint(GIRT, load(300), **{"pegs.count": 0}), "Give it pegs"),
        (joint(GIRT | {"mortise.end_distance": 9}, load(50)), "waiver of splitting"),
        (joint(GIRT, load(300, moment="5 kip*ft")), "Model the joint as a pin"),
        (joint(GIRT), "No load is given"),
    ],
)
def test_the_last_line_says_how_to_get_out(tmp_path, data, words):
    (path := tmp_path / "joint.json").write_text(json.dumps(data), "utf-8")
    output = CliRunner().invoke(main, ["check", str(path)]).output
    assert words in output.splitlines()[-1]
