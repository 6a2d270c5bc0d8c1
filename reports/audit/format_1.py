"""Checks the pages of a format 1 report by their figures, in the words that release printed.

Nothing here reads today's templates, wording or rounding, so those are free to change.
"""

import bisect
import math
import re
from collections.abc import Iterator

from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.numbers.tables import Range, Table
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import PURE, TOLERANCE, Kind
from treenail.engine.standard import Exhibit, Formula, Plot, terms_of
from treenail.engine.trace import Worked, work
from treenail.reports.record.contents import verdict_in
from treenail.reports.record.issued import IssuedReport

_VERDICT_WORDS = {"review": "needsreview", "pass-with-waivers": "passwithwaivers"}
_AFTER_VERDICT = "fails|outofscope|lacksinput|waived|governing|nostrength|thisjoint|aloadhas"
_FIGURE = re.compile(r"\d+(?:,\d{3})*\.\d+|\d+(?:,\d{3})+|\d+(?= ?(?:lbf|psi|kN|MPa))")
_TICK = re.compile(r"[0.,]*[1-9][.,]?\d?[.,]?5?[0.,]*")
"""A round number, as on the axis of a plot."""
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


def unsupported_figures(report: IssuedReport, assessment: Assessment) -> Iterator[str]:
    """Figures and verdicts on the pages that no result gives."""
    system = report.record["options"]["units"]
    written = str({**report.record, "pages": "", "results": ""})
    quoted = {*_FIGURE.findall(written), *_NUMBER.findall(written)}
    values = sorted({size for result in assessment.results for size in _sizes(result, system)})

    clauses = (c for result in assessment.results for c in result.joint.standard.clauses.values())
    plotted = any(isinstance(item, Plot) for clause in clauses for item in clause.items)

    def known(figure: str) -> bool:
        if plotted and _TICK.fullmatch(figure):
            return True
        return figure in quoted or (figure[0].isdigit() and _rounds_one_of(figure, values))

    for number, page in enumerate(report.pages, start=1):
        for figure in dict.fromkeys(_FIGURE.findall(page)):
            # A PDF's text runs a numerator into its denominator, and a base into its power.
            cuts = range(1, len(figure)) if report.html is None else ()
            if not known(figure) and not any(known(figure[:i]) and known(figure[i:]) for i in cuts):
                yield f"Part {number} shows {figure}, which is not among the results."
    yield from _headline_faults("".join(report.pages), assessment, system, report.record["format"])


def _headline_faults(
    pages: str, assessment: Assessment, system: System, form: int
) -> Iterator[str]:
    text = _squeezed(pages)
    for result in assessment.joints:
        heading = re.escape(_squeezed(f"{result.id}{':' * bool(result.title)}{result.title}"))
        issued = verdict_in(form, result)
        verdict = _VERDICT_WORDS.get(issued, issued)
        if isinstance(result, JointResult) and result.only_results and verdict == "pass":
            verdict = "computed"
        box = re.search(rf"{heading}.{{0,600}}?{verdict}({_AFTER_VERDICT})", text)
        if box is None:
            yield f'The pages do not give {result.id} its verdict, "{issued}".'
        elif isinstance(result, JointResult) and (governing := result.governing):
            assert governing.check.supply
            assert governing.supply is not None
            unit = display_unit(governing.check.supply.kind.dimension, system)
            headline = {result.joint.standard.philosophy[1]: unit.from_base(governing.supply)}
            if governing.utilization is not None and math.isfinite(governing.utilization):
                headline["utilization"] = governing.utilization
            for words, value in headline.items():
                pattern = (
                    re.escape(_squeezed(words))
                    + r"(?:\(outsideitslimits\))?(\d+(?:,\d{3})*(?:\.\d+)?)"
                )
                shown = re.compile(pattern).search(text, box.end())
                if not shown or not _rounds_one_of(shown[1], [abs(value)]):
                    yield f"Under the verdict of {result.id}, the {words} is not {value:.4g}."


def _squeezed(text: str) -> str:
    return text.replace(" ", "").casefold()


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
    for item in (item for clause in standard.clauses.values() for item in clause.items):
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
