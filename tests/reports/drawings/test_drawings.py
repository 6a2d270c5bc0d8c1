"""Each kind of joint over a range of sizes, with its labels measured in the report's own font."""

import functools
import math
import re
from fractions import Fraction

import pytest

import treenail
from inked import assert_text_is_clear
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
from support import FIRST_EXAMPLES, ROOT
from treenail.reports.drawings.composition import drawing


def varied_tenon(chance):
    rows = {
        "pegs.count": chance.choice((3, 4, 6)),
        "pegs.rows": 2,
        "pegs.far_edge_distance": "6.5 in",
    }
    large = {"tenon.width": "20 in", "tenon.timber_depth": "24 in", "mortise.depth": "16 in"}
    return (
        chance.choice((mortise_and_tenon, cut_joint))(chance)
        | {"tenon.pointing": chance.choice(("sideways", "up", "down"))}
        | chance.sometimes(0.3, rows)
        | chance.sometimes(0.15, large)
        | chance.sometimes(0.15, {"mortise.end_distance": "5 in"})
    )


def bolt(chance):
    joint = {"rules": "nds-bolt@2018.1", "shear": chance.choice(("single", "double"))}
    for part in ("main", "side"):
        joint |= {f"{part}.species": "DF", f"{part}.thickness": chance.inches(0.5, 1.5, 7.5)}
        joint[f"{part}.angle"] = f"{chance.choice((0, 30, 90))} deg"
    return joint | {"bolt.diameter": chance.inches(0.25, 1), "load": chance.load(force=(1, -1))}


def texts(result, system="us"):
    return [label.text for label in drawing(result, system).canvas.labels]


KINDS = (
    varied_tenon,
    with_connector,
    housed_beam,
    ledged_beam,
    spline,
    spline_through_a_post,
    bolt,
    bolts,
)


@pytest.mark.parametrize("system", ["us", "si"])
@pytest.mark.parametrize("make", KINDS)
def test_no_text_touches_anything_and_each_dimension_is_true_to_the_scale(make, system):
    results = [result for seed in range(40) if (result := checked(make(Chance(seed))))]
    assert len(results) > 15
    for result in results:
        picture = drawing(result, system)
        assert_text_is_clear(picture)
        for label in (label for label in picture.canvas.labels if label.measure):
            a, b, _, along = label.measure
            points = abs(sum((p - q) * way for p, q, way in zip(a, b, along, strict=True)))
            times, number = re.match(r"(?:(\d+) at )?([\d,./]+(?: \d+/\d+)?)", label.text).groups()
            stated = sum(map(Fraction, number.replace(",", "").split()))
            true = points / 72 * picture.ratio * (25.4 if system == "si" else 1) / int(times or 1)
            assert math.isclose(true, stated, abs_tol=0.5001 if system == "si" else 0.0313), label


@functools.cache
def house():
    return {joint.id: joint for joint in treenail.check(ROOT / "examples/house/house.toml").joints}


def dimensions(result):
    """The figure of each dimension, without its name."""
    measured = (label for label in drawing(result, "us").canvas.labels if label.measure)
    return {re.match(r"[\d/ ]+", label.text)[0].strip() for label in measured}


@pytest.mark.parametrize(
    ("joint", "figures"),
    [
        # Housing, notch, tenon's length (5 + 4), edge, end, and the pegs from the face and the top.
        ("TB-2", "1; 2; 9; 5; 4; 6; 1 3/4; 4 3/4; 7 3/4; 2 3/4; 11 1/2"),
        # At 40 degrees: 2.5 + 3 sin 40 long; a housing of 9.5 / sin 40; pegs 1.5 + 2.5 deep.
        ("RH-1", "4 7/16; 14 3/4; 4; 2; 1 1/2"),
        ("FJ-1", "1 1/2; 6; 5 1/2; 7 1/2"),
        ("SP-1", "5; 4; 9; 14; 2 1/2; 2 7/8; 1 3/4"),
    ],
)
def test_each_size_that_the_shop_needs_is_dimensioned(joint, figures):
    assert set(figures.split("; ")) <= dimensions(house()[joint])
    assert "Douglas Fir-Larch, No. 1" in drawing(house()[joint], "us").notes


def test_the_forces_have_a_diagram_of_their_own():
    # 700 + 0.75 x 420 + 0.45 x 2,300 + 0.525 x 1,400; 0.6 x (2,300 - 700); 780 + 1,500
    forces = {"tension T = 2,785 lbf", "compression C = 960 lbf", "shear V = 2,280 lbf"}
    assert forces | {"GREATEST FORCES"} <= set(texts(house()["TB-2"]))


def test_only_the_failing_distance_is_marked():
    joint = mortise_and_tenon(Chance(0)) | {"pegs.count": 1, "pegs.end_distance": "1.5 in"}
    joint |= {"pegs.edge_distance": "5 in", "load": {"tension": "9 lb", "duration": "live"}}
    assert [text for text in texts(checked(joint), "si") if "FAILS" in text] == ["38.1 end FAILS"]


def test_a_king_post_hangs_and_a_post_stands_under_its_plate():
    def tension_points_up(joint):
        arrows = (p for p in drawing(house()[joint], "us").canvas.paths if p.style == "solid")
        tip, base, _ = list(arrows)[3].points  # After the three marks of reference faces.
        return tip[1] > base[1]

    assert (tension_points_up("KP-1"), tension_points_up("PP-1")) == (True, False)


def test_the_first_editions_are_drawn_with_what_they_do_not_know_named():
    picture = drawing(treenail.check(FIRST_EXAMPLES / "tie-beam.toml").joints[0], "us")
    assert "only sketched: the tenoned timber’s size" in picture.notes
