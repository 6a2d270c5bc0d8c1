"""Finds figures on a report's pages that none of its inputs or results gives."""

import bisect
import itertools
import math
import re
from collections.abc import Iterator, Mapping

from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.evaluation.trace import Worked, work
from treenail.engine.numbers.tables import Range, Table
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import PURE, TOLERANCE, Kind
from treenail.engine.overrides import overrides
from treenail.engine.standard import Exhibit, Formula, Plot, terms_of
from treenail.reports.record.contents import Record

_FIGURE = re.compile(r"\d+(?:,\d{3})*\.\d+|\d+(?:,\d{3})+|\d+(?= ?(?:lbf|psi|kN|MPa))")
_TICK = re.compile(r"[0.,]*[1-9][.,]?\d?[.,]?5?[0.,]*")
"""A round number, as on the axis of a plot."""
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_ADVICE = re.compile(
    r"It passes if .*?(?:\.(?!\d)|$)|Just (?:over|under) .*?(?:\.(?!\d)|$)"
    r"|^.{0,400}?(?:the rules change and|; or if ).*?(?:\.(?!\d)|$)"
)
"""Sentences with the figures of other joints than the record's, or their ends on a new sheet."""


def stray_figures(
    record: Record, assessment: Assessment, pages: Mapping[str, str]
) -> Iterator[str]:
    """Names each such figure. `pages` has the text of each part by its name."""
    system = record["options"]["units"]
    written = str({**record, "pages": "", "results": "", "pictures": ""})
    quoted = {*_FIGURE.findall(written), *_NUMBER.findall(written)}
    values = sorted({size for result in assessment.results for size in _sizes(result, system)})

    plotted = any(isinstance(item, Plot) for one in assessment.standards for item in one.items)

    def known(figure: str) -> bool:
        if plotted and _TICK.fullmatch(figure):
            return True
        return figure in quoted or (figure[0].isdigit() and _rounds_one_of(figure, values))

    for name, page in pages.items():
        for figure in dict.fromkeys(_FIGURE.findall(_ADVICE.sub("", page))):
            if not known(figure):
                yield f"{name} shows {figure}, which is not among the results."


def _rounds_one_of(figure: str, rising: list[float]) -> bool:
    size = float(figure.replace(",", ""))
    slack = 0.5 * 10.0 ** -len(figure.partition(".")[2]) + TOLERANCE * size
    at = bisect.bisect_left(rising, size - slack)
    return at < len(rising) and rising[at] <= size + slack


def _sizes(result: JointResult, system: System) -> Iterator[float]:
    in_cases = (found for case in result.cases for found in _values(case))
    for value, kind in itertools.chain(in_cases, _loading(result), _replaced(result)):
        for member in value if isinstance(value, tuple) else (value,):
            if isinstance(member, float) and math.isfinite(member):
                yield abs(display_unit(kind.dimension, system).from_base(member))


def _loading(result: JointResult) -> Iterator[tuple[object, Kind]]:
    """The effects, and the terms of each combination."""
    joint, symbols = result.joint, result.joint.standard.symbols
    if joint.loading is None:
        return
    shares = [
        share for load in joint.loads if load.combination for share in load.combination.shares
    ]
    yield from ((share.factor, PURE) for share in shares)
    for forces in [*(share.forces for share in shares), *(e.forces for e in joint.loading.effects)]:
        yield from ((force, symbols[name].kind) for name, force in forces.items())
    for name, value in joint.loading.given.items():
        yield value, joint.loading.standard.symbols[name].kind


def _replaced(result: JointResult) -> Iterator[tuple[object, Kind]]:
    """What the tables give for the values that were given in their place."""
    return ((item.table, item.symbol.kind) for item in overrides(result.joint))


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
    if worked.term.operator == "giving" and isinstance(worked.value, float):
        yield worked.term.detail[0].from_base(worked.value), PURE
    for operand in worked.operands:
        yield from _parts(operand)
