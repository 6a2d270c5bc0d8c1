"""Axes, curves and their SVG."""

import itertools
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from treenail.reports.calculation.html import environment
from treenail.reports.typesetting.plot import Lane, Mark, Series, Stretch, axis, named_axis, plot

UNIT = axis("x", [0, 1])


def svg(drawn):
    return ElementTree.fromstring(environment().get_template("plot.html").module.svg(drawn))


@pytest.mark.parametrize(
    ("values", "options", "ticks"),
    [
        ([1250, 4013], {"zero": True}, "0 1,000 2,000 3,000 4,000 5,000"),
        ([1.5, 4], {}, "1.5 2 2.5 3 3.5 4"),
        ([0.1, 0.7], {}, "0.1 0.2 0.3 0.4 0.5 0.6 0.7"),
        ([38.1, 101.6], {"tight": True}, "40 60 80 100"),
        ([1, 3], {"whole": True}, "1 2 3"),
        ([-3, 7], {}, "−4 −2 0 2 4 6 8"),
        ([], {}, "0 0.2 0.4 0.6 0.8 1"),
        ([10, 10, float("inf")], {}, "9 9.5 10 10.5 11"),
    ],
)
def test_ticks_are_round(values, options, ticks):
    assert " ".join(text for _, text in axis("", values, **options).ticks) == ticks


@given(st.lists(st.integers(-(10**9), 10**9), min_size=1), st.integers(-9, 3))
def test_an_axis_holds_its_values_with_a_few_distinct_ticks(integers, power):
    values = [value * 10.0**power for value in integers]
    made = axis("", values)
    assert all(-1e-6 <= made.fraction(value) <= 1 + 1e-6 for value in values)
    assert 2 <= len({text for _, text in made.ticks}) == len(made.ticks) <= 9


def test_a_gap_breaks_the_line_and_a_lone_point_still_shows():
    points = [(0, 0), (0.25, 0.5), None, (0.5, 1), None, (0.75, 1), (1, 1)]
    path = plot("", UNIT, UNIT, [Series("", points)]).strokes[-1].path
    assert re.findall("[MLh]", path) == list("MLMhML")


def test_points_stand_at_their_ticks():
    drawn = plot("", UNIT, axis("y", [0, 50]), [Series("", [(0.2, 0), (0.6, 50)])], height=100)
    x1, y1, x2, y2 = map(float, re.findall(r"[\d.]+", drawn.strokes[-1].path))
    ticks = {label.text: label.x for label in drawn.labels}
    assert (x1, x2, y1 - y2) == (ticks["0.2"], ticks["0.6"], 100)


def test_words_stay_text_and_inside_the_picture():
    words = '<b>&"{{x}}'
    series = [Series(f"{words} {n} " * n, [(0, 0), (1, 1)]) for n in range(1, 12)]
    lanes = [Lane("A", [Stretch(-0.5, 0.5, words)])]
    drawn = plot(words, named_axis(words, [words, "b"]), UNIT, series, [Mark(1, 1, words)], lanes)
    picture = svg(drawn)
    assert picture.get("aria-label") == words
    assert [text.text for text in picture.iter("text")].count(words) == 4
    assert all(0 < label.x < drawn.width and 0 < label.y < drawn.height for label in drawn.labels)


def test_the_words_of_close_marks_keep_apart():
    marks = [Mark(0.5, 0.5, "first"), Mark(0.51, 0.5, "second"), Mark(0.5, 0.51, "third")]
    heights = [label.y for label in plot("", UNIT, UNIT, [], marks).labels[-3:]]
    assert all(abs(a - b) > 11 for a, b in itertools.combinations(heights, 2))
