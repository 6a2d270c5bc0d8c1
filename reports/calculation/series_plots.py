"""Series in a report, plotted."""

import itertools

from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.standard import Plot
from treenail.engine.terms import Term
from treenail.grammar.diagnostics import plain
from treenail.reports.typesetting import plot

_LINES = ("solid", "dashed", "dash-dot", "dotted")


def plotted(item: Plot, evaluation: Evaluation, system: System) -> plot.Plot | None:
    """Draw a rule file's plot with whichever curves are known, or return None if it has none."""

    def known(term: Term) -> list[float]:
        value, _ = evaluation.evaluate(term, "")
        values = value if isinstance(value, tuple) else (value,) * isinstance(value, float)
        return list(map(display_unit(term.kind.dimension, system).from_base, values))

    def described(term: Term) -> str:
        return plain(evaluation.standard.symbols[term.detail].description)

    def axis(term: Term) -> plot.Axis:
        unit = display_unit(term.kind.dimension, system).name
        return plot.axis(described(term) + (f" ({unit})" if unit else ""), known(term), zero=True)

    across = known(item.against)
    if not across or len(across) != len(known(item.curves[0])):
        return None
    height = axis(item.curves[0])
    curves = [
        plot.Series(described(term), _clipped(across, values, height), line, weight=weight)
        for term, line, weight in zip(
            item.curves, itertools.cycle(_LINES), itertools.chain([1.5], itertools.repeat(0.9))
        )
        if len(values := known(term)) == len(across)
    ]
    if len(point := [value for term in item.mark for value in known(term)]) == 2:
        value, _ = evaluation.evaluate(item.mark[1], "")
        words = f"{described(item.mark[1])}: {stated(value, item.mark[1].kind, system)}"
        curves.append(plot.Series(words, [(point[0], point[1])], "", "diamond"))
    return plot.plot(plain(item.title), axis(item.against), height, curves)


def _clipped(across: list[float], up: list[float], frame: plot.Axis) -> list[plot.Point | None]:
    """The parts of a line that lie within the height of the frame."""
    points: list[plot.Point | None] = []
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(across, up, strict=True)):
        if max(y0, y1) < frame.low or min(y0, y1) > frame.high:
            continue
        ends = []
        for x, y in ((x0, y0), (x1, y1)):
            inside = min(max(y, frame.low), frame.high)
            ends.append((x if inside == y else x0 + (x1 - x0) * (inside - y0) / (y1 - y0), inside))
        points += ends[1:] if points[-1:] == ends[:1] else [None, *ends]
    return points
