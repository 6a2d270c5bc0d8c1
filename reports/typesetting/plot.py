"""Lays out a line plot for `templates/plot.html`. Nothing in it depends on color."""

import itertools
import math
from collections.abc import Iterable, Sequence

from attrs import define, evolve, field, frozen

from treenail.engine.numbers.figures import figure

Point = tuple[float, float]
FONT_SIZE = 11
_LETTER = 0.5 * FONT_SIZE
"""A generous mean width, since the browser or WeasyPrint sets the text."""
_ROW, _LANE, _SAMPLE = 15, 17, 26
_DASHES = {"solid": "", "dashed": "7 4", "dotted": "1.5 2.5", "dash-dot": "8 3 1.5 3"}
# Each is a path that starts from the point itself, and its fill.
_MARKERS = {
    "dot": ("m-2 0a2 2 0 1 0 4 0a2 2 0 1 0 -4 0z", "#000"),
    "ring": ("m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0z", "#fff"),
    "cross": ("m-3 -3l6 6m0 -6l-6 6", "none"),
    "diamond": ("m0 -5l5 5l-5 5l-5 -5z", "#fff"),
}


@frozen
class Series:
    """One curve or set of points in a plot, with its style."""

    label: str
    """For the legend, which leaves out a series with no label or no points."""
    points: Sequence[Point | None]
    """None breaks the line."""
    line: str = "solid"
    """Or "dashed", "dotted", "dash-dot", or "" for none."""
    marker: str = ""
    """Or "dot", "ring", "cross", "diamond"."""
    weight: float = 1.5
    ink: str = "#000"


@frozen
class Mark:
    """A point singled out, with a few words beside it."""

    x: float
    y: float
    text: str = ""
    marker: str = "diamond"


@frozen
class Stretch:
    """A labelled interval of the x axis, within a lane."""

    start: float
    end: float
    text: str
    shaded: bool = False


@frozen
class Lane:
    """A strip under the plot that names what holds along each stretch of the x axis."""

    label: str
    stretches: Sequence[Stretch]


@frozen
class Axis:
    """An axis of a plot, with its range and its labelled ticks."""

    title: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]

    def fraction(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def axis(
    title: str,
    values: Iterable[float],
    *,
    zero: bool = False,
    tight: bool = False,
    whole: bool = False,
    steps: int = 6,
) -> Axis:
    """An axis that holds the values, with ticks at 1, 2 or 5 times a power of ten.

    It ends on ticks unless `tight`. `zero` brings zero in, and `whole` keeps ticks to integers.
    """
    known = [*filter(math.isfinite, values), *[0.0] * zero] or [0.0]
    low, high = min(known), max(known)
    if math.isclose(low, high, rel_tol=1e-9):
        low, high = (low - abs(low) / 10, high + abs(high) / 10) if low else (0.0, 1.0)
    rough = max((high - low) / steps, float(whole))
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(n * decade for n in (1, 2, 5, 10) if n * decade >= rough * (1 - 1e-9))
    below, above = round(low / step, 6), round(high / step, 6)
    if tight:
        first, last = math.ceil(below), math.floor(above)
    else:
        first, last = math.floor(below), math.ceil(above)
        low, high = first * step, last * step
    ticks = (index * step for index in range(first, last + 1))
    return Axis(title, low, high, tuple((at, figure(at, 12).replace("-", "−")) for at in ticks))


def named_axis(title: str, names: Sequence[str]) -> Axis:
    """An axis of choices, which stand at 0, 1, 2 and so on."""
    return Axis(title, -0.5, len(names) - 0.5, tuple(enumerate(names)))


@frozen
class Stroke:
    path: str
    weight: float = 0.6
    ink: str = "#000"
    dashes: str = ""
    fill: str = "none"


@frozen
class Label:
    x: float
    y: float
    text: str
    anchor: str = "middle"
    upright: bool = False


@define
class Plot:
    """A plot laid out as SVG strokes and labels."""

    description: str
    width: int
    height: float = 0
    strokes: list[Stroke] = field(factory=list)
    labels: list[Label] = field(factory=list)

    def write(self, x: float, y: float, text: str, anchor: str = "middle") -> None:
        self.labels.append(Label(round(x, 1), round(y, 1), text, anchor))

    def draw(self, series: Series, points: Sequence[Point | None]) -> None:
        """Draw through points in page coordinates, in the style of a series."""
        runs = [
            [f"{point[0]:.1f} {point[1]:.1f}" for point in run if point]
            for known, run in itertools.groupby(points, bool)
            if known
        ]
        if runs and series.line:
            # A point with no neighbor shows as a short level stroke.
            path = "".join(f"M{'L'.join(run)}{'' if run[1:] else 'm-3 0h6'}" for run in runs)
            self.strokes.append(Stroke(path, series.weight, series.ink, _DASHES[series.line]))
        if runs and series.marker:
            shape, fill = _MARKERS[series.marker]
            path = "".join(f"M{at}{shape}" for run in runs for at in run)
            self.strokes.append(Stroke(path, 1, series.ink, fill=fill))


def plot(
    description: str,
    x: Axis,
    y: Axis,
    series: Sequence[Series],
    marks: Sequence[Mark] = (),
    lanes: Sequence[Lane] = (),
    *,
    width: int = 660,
    height: int = 220,
    legend: bool = True,
) -> Plot:
    """Lay out a line plot. `height` is the frame's; titles, lanes and the legend add to it."""
    drawn = Plot(description, width)
    margin = [text for _, text in y.ticks] + [lane.label for lane in lanes]
    left = 26 + _LETTER * max(map(len, margin), default=0)
    right, top, bottom = width - 16, 10, 10 + height

    def across(value: float) -> float:
        return left + (right - left) * x.fraction(value)

    def up(value: float) -> float:
        return bottom - height * y.fraction(value)

    grid = ""
    room = (right - left) / max(1, len(x.ticks))
    for value, text in x.ticks:
        grid += f"M{across(value):.1f} {top}V{bottom + 3}"
        drawn.write(across(value), bottom + 14, _fitted(text, room))
    for value, text in y.ticks:
        grid += f"M{left - 3} {up(value):.1f}H{right}"
        drawn.write(left - 5, up(value) + 3.5, text, "end")
    drawn.strokes += [Stroke(grid, 0.4, "#ccc"), Stroke(f"M{left} {top}V{bottom}H{right}", 0.8)]
    drawn.write((left + right) / 2, bottom + 29, _fitted(x.title, right - left))
    drawn.labels.append(Label(11, (top + bottom) / 2, _fitted(y.title, height + 20), upright=True))

    for one in series:
        drawn.draw(one, [point and (across(point[0]), up(point[1])) for point in one.points])
    written: list[Point] = []
    for mark in marks:
        at = across(mark.x), up(mark.y)
        drawn.draw(Series("", (), "", mark.marker), [at])
        if mark.text:
            half = _LETTER * len(mark.text) / 2
            middle = min(max(at[0], left + half + 2), width - half)
            # Above the point, or else below it, wherever the last words left room.
            heights = [at[1] + rise for rise in (-9, 17, -22, 30) if top < at[1] + rise < bottom]
            clear = (
                h
                for h in heights
                if all(abs(middle - a) > 2 * half or abs(h - b) > FONT_SIZE for a, b in written)
            )
            written.append((middle, next(clear, at[1] - 9)))
            drawn.write(*written[-1], mark.text)

    drawn.height = bottom + 36
    for lane in lanes:
        drawn.write(left - 5, drawn.height + 11, lane.label, "end")
        for stretch in lane.stretches:
            start, end = across(stretch.start), across(stretch.end)
            box = f"M{start:.1f} {drawn.height}H{end:.1f}v{_LANE - 2}H{start:.1f}z"
            drawn.strokes.append(Stroke(box, fill="#d9d9d9" if stretch.shaded else "#fff"))
            drawn.write((start + end) / 2, drawn.height + 11, _fitted(stretch.text, end - start))
        drawn.height += _LANE
    if legend:
        _add_legend(drawn, series, left)
    return drawn


def legend_of(series: Sequence[Series], width: int = 660) -> Plot:
    """A legend alone, for several plots that share it."""
    drawn = Plot("Legend", width)
    _add_legend(drawn, series, 0)
    return drawn


def _add_legend(drawn: Plot, series: Sequence[Series], left: float) -> None:
    at: float = drawn.width
    for label, one in {s.label: s for s in series if s.label and any(s.points)}.items():
        text = _fitted(label, drawn.width - left - _SAMPLE - 5)
        length = _SAMPLE + 5 + _LETTER * len(text)
        if at + length > drawn.width:
            at, drawn.height = left, drawn.height + _ROW
        level = drawn.height - 3.5
        if one.line:
            drawn.draw(evolve(one, marker=""), [(at, level), (at + _SAMPLE, level)])
        if one.marker:
            drawn.draw(evolve(one, line=""), [(at + _SAMPLE / 2, level)])
        drawn.write(at + _SAMPLE + 5, drawn.height, text, "start")
        at += length + 8
    drawn.height += 5


def _fitted(text: str, room: float) -> str:
    letters = int(room / _LETTER)
    if len(text) <= letters:
        return text
    return f"{text[: letters - 1]}…" if letters > 2 else ""
