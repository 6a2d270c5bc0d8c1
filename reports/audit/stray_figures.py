"""Finds figures on a report's pages that none of its inputs or results gives."""

import bisect
import math
import re
from collections.abc import Iterator, Mapping

from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.numbers.tables import Range, Table
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import PURE, TOLERANCE, Kind
from treenail.engine.standard import Exhibit, Formula, Plot, terms_of
from treenail.engine.trace import Worked, work
from treenail.reports.record.contents import Record

_FIGURE = re.compile(r"\d+(?:,\d{3})*\.\d+|\d+(?:,\d{3})+|\d+(?= ?(?:lbf|psi|kN|MPa))")
_TICK = re.compile(r"[0.,]*[1-9][.,]?\d?[.,]?5?[0.,]*")
"""A round number, as on the axis of a plot."""
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def stray_figures(
    record: Record, assessment: Assessment, pages: Mapping[str, str], printed: str = ""
) -> Iterator[str]:
    """`pages` has the text of each by its name. `printed` is this version's text for the record."""
    system = record["options"]["units"]
    written = str({**record, "pages": "", "results": "", "pictures": ""}) + printed
    quoted = {*_FIGURE.findall(written), *_NUMBER.findall(written)}
    values = sorted({size for result in assessment.results for size in _sizes(result, system)})

    plotted = any(isinstance(item, Plot) for one in assessment.standards for item in one.items)

    def known(figure: str) -> bool:
        if plotted and _TICK.fullmatch(figure):
            return True
        return figure in quoted or (figure[0].isdigit() and _rounds_one_of(figure, values))

    for name, page in pages.items():
        for figure in dict.fromkeys(_FIGURE.findall(page)):
            if not known(figure):
                yield f"{name} shows {figure}, which is not among the results."


def _rounds_one_of(figure: str, rising: list[float]) -> bool:
    size = float(figure.replace(",", ""))
    slack = 0.5 * 10.0 ** -len(figure.partition(".")[2]) + TOLERANCE * size
    at = bisect.bisect_left(rising, size - slack)
    return at < len(rising) and rising[at] <= size + slack


def _sizes(result: JointResult, system: System) -> Iterator[float]:
    for value, kind in (found for case in result.cases for found in _values(case)):
        for member in value if isinstance(value, tuple) else (value,):
            if isinstance(member, float) and math.isfinite(member):
                yield abs(display_unit(kind.dimension, system).from_base(member))


def _values(case: Case) -> Iterator[tuple[object, Kind]]:
    """All that the pages of a case could show: each input, part of an equation and table cell."""
    standard, evaluation = case.joint.standard, case.evaluation
    yield from ((outcome.utilization, PURE) for outcome in case.outcomes)
    for symbol in standard.symbols.values():
        yield evaluation.value(symbol)[0], symbol.kind
    for item in standard.items:
        if isinstance(item, Table):
            for row in item.rows:
                cells = zip((*row.keys, *row.values), (*item.keys, *item.columns), strict=True)
                for cell, column in cells:
                    yield (cell.low, cell.high) if isinstance(cell, Range) else cell, column.kind
        elif not isinstance(item, Formula | Exhibit):
            for term in terms_of(item):
                yield from _parts(work(term, evaluation))


def _parts(worked: Worked) -> Iterator[tuple[object, Kind]]:
    yield worked.value, worked.term.kind
    for operand in worked.operands:
        yield from _parts(operand)
