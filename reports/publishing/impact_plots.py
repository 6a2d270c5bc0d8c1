"""Capacity curves under A and B: one plot for each joint and each value of the later sweeps."""

import itertools
import math
from collections.abc import Callable, Sequence

from attrs import frozen

from treenail.engine.impact.differences import Impact, JointImpact
from treenail.engine.impact.headlines import VALID, Headline
from treenail.engine.impact.sweep_results import Grid, Line, Sample, mode_changes
from treenail.engine.impact.sweeps import Sweep
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import NUMBER, Dimension, System, Unit, display_unit
from treenail.grammar.diagnostics import advice, problem
from treenail.reports.publishing.impact_tables import STANDINGS, line_title, place
from treenail.reports.typesetting.plot import (
    Axis,
    Lane,
    Mark,
    Plot,
    Point,
    Series,
    Stretch,
    axis,
    legend_of,
    named_axis,
    plot,
)

MAX_PLOTS = 60
_MOST_CROSSES = 40
_CHANGE = Series("Governing mode changes", [(0, 0)], "", "diamond")


@frozen
class Family:
    """The plots of one joint, which share their axes and their legend."""

    joint: JointImpact
    panels: list[tuple[Line, Plot]]
    legend: Plot


def limit_plots(impact: Impact, sweeps: Sequence[Sweep]) -> None:
    """Raise if these sweeps would draw more than `MAX_PLOTS` plots."""
    joints = sum(joint.concerned for joint in impact.joints)
    count = joints * math.prod(len(sweep.values) for sweep in sweeps[1:])
    if count > MAX_PLOTS:
        message = f"This would draw {count:,} plots, and the limit is {MAX_PLOTS}."
        fix = "Choose joints with --joint, put the longest sweep first, or write .csv."
        raise problem("too-many-plots", message, advice("fewer-plots", fix))


def families(grid: Grid, system: System) -> list[Family]:
    """Plot capacity along the first sweep, with one group of plots for each joint."""
    by_joint = itertools.groupby(grid.lines, lambda line: line.joint)
    return [_family(joint, list(lines), grid, system) for joint, lines in by_joint]


def _family(joint: JointImpact, lines: list[Line], grid: Grid, system: System) -> Family:
    headlines = (sample.headline for line in lines for side in line.sides for sample in side)
    dimension = next((found.dimension for found in headlines if found.dimension), NUMBER)
    scales = _Scales(grid.sweeps[0], dimension, system)
    curves = [_curves(line, scales) for line in lines]
    marks = [_marks(line, scales) for line in lines]
    heights = [point[1] for series in curves for one in series for point in one.points if point]
    top = 1.08 * max(heights, default=0)  # Room for the words over a mark.
    y = axis(_titled("Capacity", display_unit(dimension, system)), [*heights, top], zero=True)
    small = len(lines) > 1
    panels = []
    for line, series, marked in zip(lines, curves, marks, strict=True):
        drawn = plot(
            f"Capacity under A and B: {line_title(line, grid, system)}",
            scales.x_axis(small),
            y,
            series,
            marked,
            [Lane(x, _stretches(side, scales)) for x, side in zip("AB", line.sides, strict=True)],
            width=330 if small else 660,
            height=140 if small else 220,
            legend=False,
        )
        panels.append((line, drawn))
    changes = [_CHANGE] if any(marks) else []
    return Family(joint, panels, legend_of([*itertools.chain(*curves), *changes]))


@frozen
class _Scales:
    along: Sweep
    dimension: Dimension
    system: System

    @property
    def numeric(self) -> bool:
        return self.along.kind.form == "quantity"

    def x(self, sample: Sample) -> float:
        if not self.numeric:
            return self.along.values.index(sample.at)
        return display_unit(self.along.kind.dimension, self.system).from_base(sample.number)

    def point(self, sample: Sample, value: float | None) -> Point | None:
        if value is None or sample.headline.dimension != self.dimension:
            return None
        return self.x(sample), display_unit(self.dimension, self.system).from_base(value)

    def x_axis(self, small: bool) -> Axis:
        along = self.along
        unit = display_unit(along.kind.dimension, self.system)
        title = _titled(along.key if small else f"{along.description}, {along.key}", unit)
        if not self.numeric:
            return named_axis(title, [stated(value, along.kind) for value in along.values])
        return axis(title, self.ends, tight=True, whole=along.kind.whole, steps=6 if small else 10)

    @property
    def ends(self) -> tuple[float, float]:
        values, margin = self.along.values, 0 if self.along.continuous else 0.5
        low, high = (self.x(Sample(at, Headline("", ""))) for at in (values[0], values[-1]))
        return low - margin, high + margin


def _titled(title: str, unit: Unit) -> str:
    return f"{title} [{unit.name}]" if unit.name else title


def _curves(line: Line, scales: _Scales) -> list[Series]:
    """Make a plot's curves: A broad and gray, B thin and black, so both show if they coincide."""

    def points(side: int, value: Callable[[Headline], float | None]) -> list[Point | None]:
        return [scales.point(sample, value(sample.headline)) for sample in line.sides[side]]

    def valid(found: Headline) -> float | None:
        return found.capacity if found.standing == VALID else None

    def unusable(side: int) -> list[Point | None]:
        samples = [s for s in line.sides[side] if s.headline.standing != VALID]
        on_grid = [sample for sample in samples if sample.on_grid]
        every = math.ceil(len(scales.along.values) / _MOST_CROSSES)
        return [scales.point(sample, sample.headline.capacity) for sample in on_grid[::every]]

    smooth = scales.along.continuous
    stroke = "solid" if smooth else ""
    demands = [points(side, lambda found: found.demand) for side in (0, 1)]
    levels = [{point[1] for point in demand if point} for demand in demands]
    one_demand = demands[0] == demands[1] or (len(levels[0]) == 1 and levels[0] == levels[1])
    covering = max(demands, key=lambda demand: sum(map(bool, demand))) if one_demand else demands[1]
    marker_a, ink_a = ("", "#aaa") if smooth else ("ring", "#000")
    return [
        Series("Capacity under A", points(0, valid), stroke, marker_a, weight=4.5, ink=ink_a),
        Series("Capacity under B", points(1, valid), stroke, "" if smooth else "dot", 1.3),
        Series("Demand under A", [] if one_demand else demands[0], "dotted", "", 1.2),
        Series("Demand", covering, "dashed", "", 0.8),
        # Where they coincide, B's cross stands inside A's open marker.
        Series("A, not usable", unusable(0), "", "ring" if smooth else "diamond", ink="#777"),
        Series("B, not usable", unusable(1), "", "cross"),
    ]


def _marks(line: Line, scales: _Scales) -> list[Mark]:
    letters: dict[tuple[Point, str], list[str]] = {}
    for letter, samples in zip("AB", line.sides, strict=True):
        for _, first in mode_changes(samples) if scales.along.continuous else ():
            point = scales.point(first, first.headline.capacity)
            if point:
                at = place(first, scales.along, scales.system)
                letters.setdefault((point, at), []).append(letter)
    return [Mark(*point, f"{', '.join(both)}: {at}") for (point, at), both in letters.items()]


def _stretches(samples: Sequence[Sample], scales: _Scales) -> list[Stretch]:
    places = [scales.x(sample) for sample in samples]
    edges = [scales.ends[0], *((a + b) / 2 for a, b in itertools.pairwise(places)), scales.ends[1]]

    def words(index: int) -> tuple[str, bool]:
        found = samples[index].headline
        return (found.mode, False) if found.standing == VALID else (STANDINGS[found.standing], True)

    runs = ((key, list(run)) for key, run in itertools.groupby(range(len(samples)), words))
    return [Stretch(edges[run[0]], edges[run[-1] + 1], *key) for key, run in runs]
