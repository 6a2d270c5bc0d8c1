"""Each kind of joint over a range of sizes, with its labels measured in the report's own font."""

import functools
import itertools
import re

import pytest
from fontTools.ttLib import TTFont

import treenail
from random_joints import Chance, checked, housed_beam, mortise_and_tenon, spline
from support import FIRST_EXAMPLES, ROOT
from treenail.reports.drawings.canvas import FONT_SIZE, HEIGHT, WIDTH
from treenail.reports.drawings.composition import drawing
from treenail.reports.typesetting.fonts import ASSETS


@functools.cache
def advances(bold):
    font = TTFont(ASSETS / f"stix-two-text-{'bold' if bold else 'regular'}.woff2")
    widths = font["hmtx"]
    return {chr(code): widths[name][0] / 1000 for code, name in font.getBestCmap().items()}


def extent(label):
    width = FONT_SIZE * sum(advances(label.bold)[letter] for letter in label.text)
    return label.x, label.y - 0.72 * FONT_SIZE, label.x + width, label.y + 0.22 * FONT_SIZE


def varied_tenon(chance):
    rows = {
        "pegs.count": chance.choice((3, 4, 6)),
        "pegs.rows": 2,
        "pegs.far_edge_distance": "6.5 in",
    }
    large = {"tenon.width": "20 in", "tenon.timber_depth": "24 in", "mortise.depth": "16 in"}
    return (
        mortise_and_tenon(chance)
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
    return [label.text for label in drawing(result, system).labels]


@pytest.mark.parametrize("system", ["us", "si"])
@pytest.mark.parametrize("make", [varied_tenon, housed_beam, spline, bolt])
def test_no_labels_overlap_and_nothing_leaves_the_canvas(make, system):
    results = [result for seed in range(60) if (result := checked(make(Chance(seed))))]
    assert len(results) > 30
    for result in results:
        canvas = drawing(result, system)
        boxes = [(extent(label), label.text) for label in canvas.labels]
        for (left, top, right, bottom), text in boxes:
            assert 0 <= left < right <= WIDTH, text
            assert 0 <= top < bottom <= HEIGHT, text
        for (a, first), (b, second) in itertools.combinations(boxes, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (first, second)
        for _, path in canvas.paths:
            for x, y in re.findall(r"[ML](\S+) ([-\d.]+)", path):
                assert 0 <= float(x) <= WIDTH
                assert 0 <= float(y) <= HEIGHT


@functools.cache
def house():
    return {joint.id: joint for joint in treenail.check(ROOT / "examples/house/house.toml").joints}


@pytest.mark.parametrize(
    ("joint", "words"),
    [
        ("TB-2", "housing 1 in; seat 7 1/2 in; notch 2 in; through tenon; edge 5 in; end 4 in"),
        (
            "TB-2",
            "far edge 3 1/2 in; side 1 3/4 in; spacing 3 in; cheek 2 3/4 in; 54 in to its end",
        ),
        # 700 + 0.75 x 420 + 0.45 x 2,300 + 0.525 x 1,400; 0.6 x (2,300 - 700); 780 + 1,500
        ("TB-2", "tension 2,785 lbf; compression 960 lbf; shear 2,280 lbf"),
        ("RH-1", "40°; nose 2 in; housing 1 1/2 in"),
        ("FJ-1", "seat 1 1/2 in; notch 1 1/2 in; left 6 in; bears 5 1/2 in; shear 750 lbf"),
        ("SP-1", "end 5 in; spacing 4 in; spline’s end 5 in; side 2 1/2 in; cheek 2 7/8 in"),
    ],
)
def test_each_distance_and_force_is_labelled(joint, words):
    found = texts(house()[joint])
    assert set(words.split("; ")) <= set(found)
    assert "Douglas Fir-Larch, No. 1" in found[0]


def test_only_the_failing_distance_is_marked():
    joint = mortise_and_tenon(Chance(0)) | {"pegs.count": 1, "pegs.end_distance": "1.5 in"}
    joint |= {"pegs.edge_distance": "5 in", "load": {"tension": "9 lb", "duration": "live"}}
    assert [text for text in texts(checked(joint), "si") if "FAILS" in text] == [
        "end 38.1 mm FAILS"
    ]


def test_a_king_post_hangs_and_a_post_stands_under_its_plate():
    def heights(joint):
        labels = drawing(house()[joint], "us").labels
        return [
            next(one.y for one in labels if one.text.startswith(w)) for w in ("tension", "edge")
        ]

    assert heights("KP-1") == sorted(heights("KP-1"))
    assert heights("PP-1") == sorted(heights("PP-1"), reverse=True)


def test_the_first_editions_are_drawn_with_what_they_do_not_know_named():
    found = texts(treenail.check(FIRST_EXAMPLES / "tie-beam.toml").joints[0])
    assert "only sketched: the tenoned timber’s size" in found[1]
