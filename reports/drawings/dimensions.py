"""Sets dimensions on a canvas: in lanes outside what they measure, the shortest nearest."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import evolve, frozen

from treenail.reports.drawings.canvas import LINE, Canvas, Label, Measure
from treenail.reports.drawings.geometry import Point, between, dot, moved, normal

_FIRST_LANE, _LANE, _TICK, _RAISED = 7.0, 13.0, 2.0, LINE / 2 + 0.2


@frozen
class Words:
    """The text of a label, and whether to mark it as failing."""

    text: str
    failing: bool = False
    brief: str = ""
    """What will do for a dimension whose whole text does not fit between its ends."""
    keys: tuple[str, ...] = ()
    """Those of the inputs that it shows."""


class Dimension(NamedTuple):
    """The distance between two points, measured square to `outward`."""

    a: Point
    b: Point
    outward: Point
    words: Words
    beside: tuple[Point, ...] = ()
    """What its line must clear, if not the whole view."""


def draw(dimensions: Sequence[Dimension], outline: Sequence[Point], canvas: Canvas) -> None:
    """Draw the dimensions of a view whose shapes have these corners."""
    sides: dict[object, list[Dimension]] = {}
    for one in dimensions:
        way = tuple(round(part, 3) for part in one.outward)
        sides.setdefault((way, one.beside), []).append(one)
    placed = [
        pair for side in sides.values() for pair in _in_lanes(side, side[0].beside or outline)
    ]
    for one, ends, _ in placed:
        for source, end in zip((one.a, one.b), ends, strict=True):
            canvas.line("witness", source, moved(end, one.outward, _TICK))
    for one, ends, _ in placed:
        style, slant = "failing" if one.words.failing else "dimension", normal(one.outward)
        canvas.line(style, *ends)
        for end in ends:
            canvas.line(style, *(moved(end, moved(one.outward, slant), t) for t in (-1.5, 1.5)))
    crowded = []
    for one, ends, labels in placed:
        if clear := [label for label in labels if canvas.is_clear(label)]:
            label = min(clear, key=canvas.breaks_a_line)
            canvas.write(label)
            foot = moved(label.at, one.outward, -_RAISED)
            if math.dist(foot, between(*ends, 0.5)) > math.dist(*ends) / 2:
                canvas.line("witness", ends[0], foot)
        else:
            crowded.append((between(*ends, 0.5), one.outward, evolve(labels[0], along=(1.0, 0.0))))
    for note in crowded:
        canvas.note(*note)


def _in_lanes(
    side: list[Dimension], outline: Sequence[Point]
) -> Iterator[tuple[Dimension, tuple[Point, Point], list[Label]]]:
    """Each dimension with the ends of its line and the places for its text, the best first."""
    outward = side[0].outward
    along = normal(outward)
    if (round(along[0], 6), along[1]) < (0, 0):
        along = -along[0], -along[1]  # Text reads from the bottom or the right of the sheet.
    edge = max(dot(point, outward) for point in outline) + _FIRST_LANE
    spans = {one: sorted(dot(point, along) for point in (one.a, one.b)) for one in side}
    middle = (min(low for low, _ in spans.values()) + max(high for _, high in spans.values())) / 2
    lanes: dict[int, list[tuple[float, float]]] = {}
    for one in sorted(side, key=lambda one: spans[one][1] - spans[one][0]):
        low, high = spans[one]
        label, places = _text_places(one.words, low, high, middle)
        half = label.half[0]
        number, taken, place = next(
            (number, taken, place)
            for number in itertools.count()
            for place in places
            for taken in [(min(low, place - half) + 0.01, max(high, place + half) - 0.01)]
            if all(end <= taken[0] or start >= taken[1] for start, end in lanes.get(number, ()))
        )
        lanes.setdefault(number, []).append(taken)
        out = edge + number * _LANE
        a, b = (moved(point, outward, out - dot(point, outward)) for point in (one.a, one.b))
        label = evolve(label, along=along, measure=Measure(one.a, one.b, a, along))
        origin = moved((0.0, 0.0), outward, out + _RAISED)
        places = places if low < place < high else [place]
        yield one, (a, b), [evolve(label, at=moved(origin, along, at)) for at in places]


def _text_places(words: Words, low: float, high: float, middle: float) -> tuple[Label, list[float]]:
    """A dimension's text, and where along its line that may stand: between its ends, or beyond."""
    center = (low + high) / 2
    labels = [
        Label((0.0, 0.0), text, words.failing, keys=words.keys)
        for text in (words.text, words.brief)
        if text
    ]
    for label in labels:
        if (spare := (high - low) / 2 - label.half[0] - 0.5) > 0:
            return label, [center, center - spare, center + spare]
    reach = labels[0].half[0] + _TICK
    return labels[0], [low - reach, high + reach][:: 1 if center < middle else -1]
