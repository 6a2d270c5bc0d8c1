"""Lines and text on paper, in points with y upward. No text touches a line or other text."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, define, evolve, frozen

from treenail.reports.drawings.geometry import (
    Box,
    Point,
    between,
    box_around,
    dot,
    heading,
    moved,
    normal,
    part_within,
)

FONT_SIZE, LINE = 8.5, 10.5
_WIDTHS = {
    0.25: " .,:;’'",
    0.35: "ijlft()-·",
    0.4: "rsI/",
    0.5: "0123456789acegvxyzJ°",
    0.6: "bdhknopquFLPSZ_",
    0.8: "wABCDEGHKNOQRTUVXY=+",
}
_EMS = {letter: ems for ems, letters in _WIDTHS.items() for letter in letters}
_GAPS = (2, 5, 9, 14, 20, 28, 38, 50, 65, 85, 110, 150, 200, 300, 600)
_WAYS = [heading(22.5 * step) for step in range(16)]
_BREAKING = 9
"""How much further a label will go so as not to break a fine line."""


class Style(NamedTuple):
    fill: str
    stroke: str
    width: float
    dashes: str = ""
    yields: bool = False
    """It is broken where text crosses it."""


STYLES = {
    "outline": Style("none", "#000", 1),
    "timber": Style("#fff", "#000", 1),
    "end-grain": Style("#e4e4e4", "#000", 1),
    "peg": Style("#999", "#000", 0.7),
    "hidden": Style("none", "#000", 0.7, "3 2"),
    "bearing": Style("none", "#000", 2),
    "connector": Style("none", "#000", 1.5, "6 2 1.2 2"),
    "solid": Style("#000", "#000", 1),
    "thin": Style("none", "#000", 0.5),
    "member": Style("#fff", "#333", 0.5),
    "dimension": Style("none", "#000", 0.5),
    "stopped": Style("#a31515", "#a31515", 1),
    "failing": Style("none", "#a31515", 1.8),
    "grain": Style("none", "#ccc", 0.4, yields=True),
    "witness": Style("none", "#777", 0.3, yields=True),
    "leader": Style("none", "#444", 0.4, yields=True),
}


class Path(NamedTuple):
    style: str
    points: Sequence[Point]
    closed: bool = False
    radius: float = 0.0
    """That of a circle, whose center is its one point."""


class Measure(NamedTuple):
    """The two points that a dimension measures, a point of its line, and that line's direction."""

    a: Point
    b: Point
    through: Point
    along: Point


@frozen(slots=False)
class Label:
    """A piece of text, placed by its center."""

    at: Point
    text: str
    bold: bool = False
    along: Point = (1.0, 0.0)
    measure: Measure | None = None
    keys: tuple[str, ...] = ()

    @cached_property
    def half(self) -> Point:
        """Half of its length and of its height, with the space that it keeps clear."""
        return text_width(self.text, self.bold) / 2 + 1, LINE / 2 - 0.4

    @property
    def baseline(self) -> Point:
        """The middle of the line on which its letters stand."""
        return moved(self.at, normal(self.along), -0.26 * FONT_SIZE)

    @cached_property
    def corners(self) -> list[Point]:
        (length, height), up = self.half, normal(self.along)
        signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
        return [moved(moved(self.at, self.along, x * length), up, y * height) for x, y in signs]

    def covers(self, a: Point, b: Point) -> tuple[float, float] | None:
        """The fractions of the way from `a` to `b` that lie under it, if any do."""
        up, ends = normal(self.along), (moved(point, self.at, -1) for point in (a, b))
        start, end = ((dot(point, self.along), dot(point, up)) for point in ends)
        return part_within(start, end, self.half)


def text_width(text: str, bold: bool = False) -> float:
    """Estimate the width of text in the report's font, never too low."""
    return sum(_EMS.get(letter, 1.0) for letter in text) * FONT_SIZE * (1.12 if bold else 1)


def shortened(text: str, letters: int) -> str:
    """Cut text to a number of letters, ending it with an ellipsis."""
    return text if len(text) <= letters else f"{text[: letters - 1]}…"


class _Segments(list[tuple[float, float, float, float, Point, Point]]):
    """Straight lines, each with the box around it."""

    def add(self, points: Sequence[Point]) -> None:
        self.extend((*box_around(ends), *ends) for ends in itertools.pairwise(points))

    def under(self, label: Label) -> bool:
        left, bottom, right, top = box_around(label.corners)
        return any(
            x1 <= right and x2 >= left and y1 <= top and y2 >= bottom and label.covers(a, b)
            for x1, y1, x2, y2, a, b in self
        )


@define
class Canvas:
    """A drawing's paths, in the order of drawing, and its labels, which are placed after them."""

    paths: list[Path] = Factory(list)
    labels: list[Label] = Factory(list)
    _firm: _Segments = Factory(_Segments)
    _fine: _Segments = Factory(_Segments)

    def line(self, style: str, *points: Point, closed: bool = False) -> None:
        self.paths.append(Path(style, points, closed))
        if style != "grain":
            taken = self._fine if STYLES[style].yields else self._firm
            taken.add([*points, *points[:closed]])

    def circle(self, style: str, center: Point, radius: float) -> None:
        self.paths.append(Path(style, [center], radius=radius))
        self._firm.add([moved(center, heading(45 * at), 1.1 * radius + 0.5) for at in range(9)])

    def is_clear(self, label: Label) -> bool:
        """Whether a label would be clear of all text, and of every line that cannot be broken."""
        return not self._firm.under(label)

    def breaks_a_line(self, label: Label) -> bool:
        return self._fine.under(label)

    def write(self, label: Label) -> None:
        self.labels.append(label)
        a, b, c, d = label.corners
        self._firm.add([a, b, c, d, a, c])

    def note(self, at: Point, toward: Point, label: Label) -> None:
        """Write a label near a point, on the side asked for if it can be, with a leader if far."""
        length, height = label.half
        ways = sorted(_WAYS, key=lambda way: -dot(way, toward))
        costs = ((gap + 1.2 * rank, gap, way) for gap in _GAPS for rank, way in enumerate(ways))
        least, best, far = math.inf, label, False
        for cost, gap, way in sorted(costs):
            if cost >= least:
                break
            # The nearest side or corner of the label stands at that gap from the point.
            x, y = (max(-1.0, min(1.0, 1.5 * part)) for part in way)
            trial = evolve(label, at=moved(moved(at, way, gap), (x * length, y * height)))
            if (
                self.is_clear(trial)
                and (cost := cost + _BREAKING * self.breaks_a_line(trial)) < least
            ):
                least, best, far = cost, trial, gap > _GAPS[1]
        if far:
            left, bottom, right, top = box_around(best.corners)
            self.line("leader", at, (min(max(at[0], left), right), min(max(at[1], bottom), top)))
        self.write(best)

    @property
    def bounds(self) -> Box:
        corners = [corner for label in self.labels for corner in label.corners]
        for path in self.paths:
            for reach in {path.radius, -path.radius}:
                corners += [moved(point, (reach, reach)) for point in path.points]
        return box_around(corners)

    @property
    def size(self) -> Point:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    def paste(self, other: "Canvas", center: Point) -> None:
        """Copy a finished drawing here, about a center. It must have the room to itself."""
        left, bottom, right, top = other.bounds
        shift = moved(center, between((left, bottom), (right, top), 0.5), -1)
        for path in other.paths:
            self.paths.append(path._replace(points=[moved(point, shift) for point in path.points]))
        for label in other.labels:
            if measure := label.measure:
                a, b, through = (moved(point, shift) for point in measure[:3])
                measure = Measure(a, b, through, measure.along)
            self.labels.append(evolve(label, at=moved(label.at, shift), measure=measure))

    def inked(self) -> Iterator[Path]:
        """The paths as they are printed, with the fine lines broken around the text."""
        for path in self.paths:
            if STYLES[path.style].yields:
                for ends in itertools.pairwise(path.points):
                    yield from (Path(path.style, part) for part in _around(self.labels, *ends))
            else:
                yield path


def _around(labels: Iterable[Label], a: Point, b: Point) -> Iterator[list[Point]]:
    """The parts of a segment that no label covers."""
    left, bottom, right, top = box_around((a, b))
    near = (
        label
        for label in labels
        if left - (reach := sum(label.half)) < label.at[0] < right + reach
        and bottom - reach < label.at[1] < top + reach
    )
    reached = 0.0
    for first, last in [*sorted(filter(None, (label.covers(a, b) for label in near))), (1.0, 1.0)]:
        if first > reached:
            yield [between(a, b, reached), between(a, b, first)]
        reached = max(reached, last)
