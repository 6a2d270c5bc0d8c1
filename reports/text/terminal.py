"""The summary for a terminal. Text from a file is never read as markup or control codes."""

import itertools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from treenail.engine import judging
from treenail.engine.assessment import VERDICTS, Assessment, JointResult
from treenail.engine.claims import compare_claims
from treenail.engine.judging import Outcome
from treenail.engine.numbers.figures import digits_to_compare, ratio, stated
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.search.remedies import all_remedies, remedies
from treenail.grammar.diagnostics import plain, printable
from treenail.reports import attention, frame, ways_out
from treenail.reports.text import advice
from treenail.reports.wording import (
    OUTSIDE_LIMITS,
    capacity_words,
    doubtful,
    key_of,
    measured,
    verdict_words,
)

if TYPE_CHECKING:
    from treenail.engine.search.sizing import Sizing

_MOST_LISTED = 50
_COLORS = {"pass": "green", "fail": "red", "error": "red"}


def summary(assessment: Assessment, system: System) -> Iterator[RenderableType]:
    """Yield the output of `check`: one joint in full, or several as a table with notes."""
    if assessment.project.name:
        yield _text(assessment.project.name, "bold")
    alone = len(assessment.joints) == 1 and not assessment.frame
    if alone and assessment.results and assessment.verdict != "by-others":
        *body, verdict = _joint(assessment.results[0], system)
    else:
        *body, verdict = _project(assessment, system)
    yield from body
    yield from (_text(f"Note: {remark}") for remark in (*assessment.remarks, *assessment.hints))
    yield verdict


def layouts(sizing: "Sizing", system: System) -> Iterator[RenderableType]:
    """Yield the output of `size`: the layouts that pass, or why none does."""
    from treenail.reports.text import layout_search as words

    joint, symbols = sizing.joint, words.varied_symbols(sizing)
    yield _text(f"{joint.id}  {joint.title}".strip(), "bold")
    yield _text(f"Rules: {joint.standard.label}")
    if sizing.joints:
        yield _text(f"Joints: {', '.join(sizing.joints)}")
    if not sizing.layouts:
        yield Text.assemble("\n", _verdict("fail"), "  No layout passes.")
        yield from (_text(words.obstacle_words(*found, system)) for found in sizing.obstacles)
        yield from map(_text, words.unproved_words(sizing, system))
        yield from map(_text, words.detail_words(sizing, system))
        if sizing.unfit:
            yield _text(f"{sizing.unfit} combinations do not fit.")
        yield Text()
        return
    units = {symbol: display_unit(symbol.kind.dimension, system).name for symbol in symbols}
    headings = [f"{symbol.name}\n{unit}" for symbol, unit in units.items()]
    table = _table([], ["No.", *headings], "Governing mode")
    remarks: dict[str, list[str]] = {}
    for number, layout in enumerate(sizing.layouts, start=1):
        values = ((layout.values.get(symbol.name), symbol) for symbol in symbols)
        cells = [
            "-" if v is None else measured(v, s, system).removesuffix(f" {units[s]}")
            for v, s in values
        ]
        governing = layout.result.governing
        mode = f"{governing.check.id} {_figures(governing, system)[2]}" if governing else "-"
        table.add_row(*map(_text, (str(number), *cells, mode)))
        omitted = (f"Not checked: {plain(item.message)}" for item in layout.result.not_covered)
        for line in (*_attention(layout.result, system), *omitted):
            remarks.setdefault(line, []).append(str(number))
    yield table
    yield _text("; ".join(f"{symbol.name} is {key_of(symbol)}" for symbol in symbols) + ".")
    yield from map(_text, words.detail_words(sizing, system))
    for line, numbers in remarks.items():
        which = "" if len(numbers) == len(sizing.layouts) else f"No. {', '.join(numbers)}: "
        yield _text(which + line)
    for note in (*words.search_notes(joint.standard), *joint.standard.notices):
        yield _text(plain(note), "dim")
    yield Text()


def _joint(result: JointResult, system: System) -> Iterator[RenderableType]:
    governing = result.governing
    yield _text(f"{result.id}  {result.title}".strip(), "bold")
    yield _text(f"Rules: {', '.join(one.label for one in result.joint.standards)}")
    if result.joint.force_source:
        yield _text(f"Forces: {result.joint.force_source}")
    loads = ["Load case"] if len(result.cases) > 1 else []
    table = _table(["Check", "Clause", *loads], ["Needed", "Available", "Ratio"], "Status")
    for outcome in result.worst:
        if outcome.status != judging.NOT_APPLICABLE and not outcome.check.is_result:
            cells = [outcome.check.id, outcome.check.clause, *(outcome.load for _ in loads)]
            cells += _figures(outcome, system)
            style = "bold" if outcome is governing else ""
            table.add_row(*map(_text, cells), _status(outcome.status), style=style)
    results = _table(["Result", "Clause"], ["Value"], "Status")
    for outcome in result.sought:
        cells = [plain(outcome.check.title), outcome.check.clause, _figures(outcome, system)[1]]
        status = Text("computed") if outcome.status == judging.PASS else _status(outcome.status)
        results.add_row(*map(_text, cells), status)
    yield from (part for part in (table, results) if part.row_count)
    yield from _legend(result.worst)
    yield from map(_text, _attention(result, system))
    for item in result.not_covered:
        yield _text(f"Not checked: {plain(item.message)}", "dim")
    for notice in (notice for one in result.joint.standards for notice in one.notices):
        yield _text(plain(notice), "dim")
    yield Text()
    if result.verdict == "fail":
        yield from map(_text, advice.remedy_lines(remedies(result), system))
    verdict = _verdict(result.verdict, result.only_results)
    words = _conclusion(result, system)
    if result.stops_pass:
        words = (
            f"{ways_out.causes(result, system)} {words} To pass: {ways_out.steps(result, system)}"
        )
    yield Text.assemble(verdict, "  ", _text(words))


def _conclusion(result: JointResult, system: System) -> str:
    governing = result.governing
    _, noun = result.joint.standard.philosophy
    if governing is None:
        computed = result.sought and result.only_results
        return f"No strength {'is checked' if computed else 'check gives a value'}."
    _, capacity, utilization = _figures(governing, system)
    noun, capacity = capacity_words(governing, noun), capacity.removesuffix("*")
    label = "Governing mode (provisional)" if result.provisional else "Governing mode"
    words = f"{label}: {plain(governing.check.title)}, {noun} {capacity}"
    if governing.utilization is None:
        return f"{words}."
    return f"{words}, utilization {utilization} under {governing.load}."


def _project(assessment: Assessment, system: System) -> Iterator[RenderableType]:
    labels = [standard.label for standard in assessment.standards]
    verdicts = assessment.verdicts
    joints = assessment.joints
    if assessment.large:
        troubled = (joint for joint in joints if joint.verdict != "pass")
        joints = tuple(itertools.islice(troubled, _MOST_LISTED))
    if labels:
        yield _text(f"Rules: {', '.join(labels)}")
    table = _table(["Joint", "Governing mode"], ["Needed", "Available", "Ratio"], "Verdict")
    for joint in joints:
        cells = ["-"] * 4
        if isinstance(joint, JointResult) and (governing := joint.governing):
            mode = governing.check.id + (" (provisional)" if joint.provisional else "")
            cells = [mode, *_figures(governing, system)]
        table.add_row(_text(joint.id), *map(_text, cells), _status(joint.verdict))
    if joints:
        yield table
    yield from _legend(joint.governing for joint in joints if isinstance(joint, JointResult))
    concerned: dict[str, list[str]] = {}
    mended = all_remedies(assessment)
    for result in (joint for joint in joints if isinstance(joint, JointResult)):
        failed = [f"Fails {o.check.id}." for o in result.worst if o.status == judging.FAIL]
        if mended.get(result):
            failed += advice.remedy_lines(mended[result], system)
        elif result.stops_pass:
            failed.append(f"To pass: {ways_out.steps(result, system, search=not assessment.large)}")
        for line in (*failed, *_attention(result, system)):
            concerned.setdefault(line, []).append(result.id)
    for line, ids in concerned.items():
        everyone = len(ids) == len(assessment.joints) > 3
        who = "Every joint" if everyone else frame.by_details(assessment, ids)
        yield Text.assemble(_text(who, "bold"), ": ", _text(line))
    if assessment.large:
        lines = (str(attention.advisory(one)) for one in assessment.advisories)
        yield from (_text(line) for line in lines if line not in concerned)
        yield _text(
            f"Only joints that do not simply pass are shown, at most {_MOST_LISTED}, and no change "
            "that would pass is sought. For every joint and its cautions, add: -o results.csv"
        )
    if assessment.frame:
        yield Text.assemble(_text("Frame", "bold"), ": ", _text(frame.account(assessment.frame)))
        yield from (_text(str(note)) for note in frame.faults(assessment.frame))
    notices = (notice for standard in assessment.standards for notice in standard.notices)
    for notice in dict.fromkeys(notices):
        yield _text(plain(notice), "dim")
    counts = ", ".join(f"{verdicts.count(v)} {v}" for v in VERDICTS if v in verdicts) or "none"
    yield Text()
    yield Text.assemble(
        _verdict(assessment.verdict), _text(f"  Joints: {counts}.{_worst(assessment, system)}")
    )


def _worst(assessment: Assessment, system: System) -> str:
    """Why the first of the worst joints does not pass, and what to do about it."""
    if assessment.verdict not in ("review", "fail", "error"):
        return ""
    if assessment.verdict not in assessment.verdicts:
        found = frame.faults(assessment.frame) if assessment.frame else []
        return "".join(f" {note}" for note in found[:1])
    joint = assessment.joints[assessment.verdicts.index(assessment.verdict)]
    if not isinstance(joint, JointResult):
        fault = joint.diagnostics[0]
        return f" {joint.id}: {fault.subject}: {fault.message} {' '.join(fault.fix.split())}"
    steps = ways_out.steps(joint, system, search=not assessment.large)
    return f" {joint.id}: {ways_out.causes(joint, system)} To pass: {steps}"


def _attention(result: JointResult, system: System) -> Iterator[str]:
    if result.lacks_load and not result.by_others:
        yield "No load is given, so capacities are shown and no strength is verified."
    yield from map(str, attention.notes(result, system))
    claims = compare_claims(result)
    for item in claims:
        ours = "" if item.ours is None else f" (computed {stated(item.ours, item.kind, system)})"
        yield f"Claimed {item.claim.name} = {item.claim.text} {item.finding}{ours}."
    if first := next((item for item in claims if not item.agrees), None):
        yield f"The first step that disagrees is {first.claim.name}, in clause {first.clause}."


def _figures(outcome: Outcome, system: System) -> list[str]:
    """Demand, supply and utilization, with enough figures to show which is the greater."""
    if outcome.check.supply is None:
        return ["-"] * 3
    kind, values = outcome.check.supply.kind, (outcome.demand, outcome.supply)
    digits = digits_to_compare(values, kind, system)
    amounts = ["-" if value is None else stated(value, kind, system, digits) for value in values]
    amounts[1] += "*" if doubtful(outcome) else ""
    return [*amounts, "-" if outcome.utilization is None else ratio(outcome.utilization)]


def _legend(outcomes: Iterable[Outcome | None]) -> Iterator[Text]:
    if any(map(doubtful, outcomes)):
        yield _text(OUTSIDE_LIMITS)


def _table(words: list[str], numbers: list[str], last: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in (*words, *numbers, last):
        justify: Literal["right", "left"] = "right" if heading in numbers else "left"
        table.add_column(heading, justify=justify, overflow="fold", no_wrap=heading == last)
    return table


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _status(status: str) -> Text:
    return Text(status, _COLORS.get(status, "yellow"))


def _verdict(verdict: str, only_results: bool = False) -> Text:
    words = verdict_words(verdict, only_results).removeprefix("needs ")
    return Text(words.upper(), f"bold {_COLORS.get(verdict, 'yellow')}")
