"""The summary for a terminal. Text from a file is never read as markup or control codes."""

from collections.abc import Iterator

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from treenail.engine import judging
from treenail.engine.assessment import VERDICTS, Assessment, JointResult
from treenail.engine.claims import compare_claims
from treenail.engine.figures import digits_to_compare, ratio, stated
from treenail.engine.judging import Outcome
from treenail.engine.remedies import MOST_JOINTS, Remedy, all_remedies, remedies
from treenail.engine.sizing import Sizing
from treenail.engine.units import System
from treenail.grammar.diagnostics import listed, printable
from treenail.reports import advice
from treenail.reports.data import key_of, plain

_COLORS = {"pass": "green", "fail": "red", "error": "red"}


def summary(assessment: Assessment, system: System) -> Iterator[RenderableType]:
    """One joint in full; several as a schedule, with what needs attention in each."""
    if assessment.project.name:
        yield _text(assessment.project.name, "bold")
    if len(assessment.joints) == 1 and assessment.results:
        yield from _joint(assessment.results[0], system)
    else:
        yield from _project(assessment, system)
    yield from (_text(f"Note: {remark}") for remark in assessment.remarks)


def layouts(sizing: Sizing, system: System) -> Iterator[RenderableType]:
    joint, symbols = sizing.joint, advice.varied_symbols(sizing)
    yield _text(f"{joint.id}  {joint.title}".strip(), "bold")
    yield _text(f"Rules: {joint.standard.label}")
    if not sizing.layouts:
        yield Text.assemble("\n", _verdict("fail"), "  No layout passes.")
        yield from (_text(advice.obstacle_words(*found, system)) for found in sizing.obstacles)
        if sizing.unfit:
            yield _text(f"{sizing.unfit} combinations do not fit.")
        yield Text()
        return
    table = _table([], ["No.", *(symbol.name for symbol in symbols)], "Governing mode")
    remarks: dict[str, list[str]] = {}
    for number, layout in enumerate(sizing.layouts, start=1):
        values = ((layout.values.get(symbol.name), symbol) for symbol in symbols)
        cells = ["-" if v is None else advice.measured(v, symbol, system) for v, symbol in values]
        governing = layout.result.governing
        mode = f"{governing.check.id} {_figures(governing, system)[2]}" if governing else "-"
        table.add_row(*map(_text, (str(number), *cells, mode)))
        omitted = (f"Not checked: {plain(item.message)}" for item in layout.result.not_covered)
        for line in (*_attention(layout.result, system), *omitted):
            remarks.setdefault(line, []).append(str(number))
    yield table
    yield _text("; ".join(f"{symbol.name} is {key_of(symbol)}" for symbol in symbols) + ".")
    for line, numbers in remarks.items():
        which = "" if len(numbers) == len(sizing.layouts) else f"No. {', '.join(numbers)}: "
        yield _text(which + line)
    for note in (*advice.search_notes(joint.standard), *joint.standard.notices):
        yield _text(plain(note), "dim")
    yield Text()


def _joint(result: JointResult, system: System) -> Iterator[RenderableType]:
    standard, governing = result.joint.standard, result.governing
    yield _text(f"{result.id}  {result.title}".strip(), "bold")
    yield _text(f"Rules: {standard.label}")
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
    yield from map(_text, _attention(result, system))
    for item in result.not_covered:
        yield _text(f"Not checked: {plain(item.message)}", "dim")
    for notice in standard.notices:
        yield _text(plain(notice), "dim")
    yield Text()
    if result.verdict == "fail":
        yield from map(_text, _mending(result, remedies(result), system))
    yield Text.assemble(_verdict(result.verdict), "  ", _text(_conclusion(result, system)))


def _mending(result: JointResult, found: list[Remedy], system: System) -> Iterator[str]:
    yield from advice.remedy_lines(found, system)
    failed = [o.check for o in result.worst if o.status == judging.FAIL]
    unmended = [check.id for check in failed if all(r.check is not check for r in found)]
    if unmended and result.joint.standard.variations:
        yield f'No single change passes {listed(unmended)}. "treenail size" tries several at once.'


def _conclusion(result: JointResult, system: System) -> str:
    titles = [plain(o.check.title) for o in result.worst if o.status == judging.FAIL]
    failures = f"Fails: {'; '.join(titles)}. " if titles else ""
    governing = result.governing
    _, noun = result.joint.standard.philosophy
    if governing is None:
        return f"{failures}No strength {'is checked' if result.sought else 'check gives a value'}."
    _, capacity, utilization = _figures(governing, system)
    label = "Governing mode (provisional)" if result.provisional else "Governing mode"
    words = f"{failures}{label}: {plain(governing.check.title)}, {noun} {capacity}"
    if governing.utilization is None:
        return f"{words}."
    return f"{words}, utilization {utilization} under {governing.load}."


def _project(assessment: Assessment, system: System) -> Iterator[RenderableType]:
    labels = dict.fromkeys(result.joint.standard.label for result in assessment.results)
    if labels:
        yield _text(f"Rules: {', '.join(labels)}")
    table = _table(["Joint", "Governing mode"], ["Needed", "Available", "Ratio"], "Verdict")
    for joint in assessment.joints:
        cells = ["-"] * 4
        if isinstance(joint, JointResult) and (governing := joint.governing):
            mode = governing.check.id + " (provisional)" * joint.provisional
            cells = [mode, *_figures(governing, system)]
        table.add_row(_text(joint.id), *map(_text, cells), _status(joint.verdict))
    yield table
    concerned: dict[str, list[str]] = {}
    mended = all_remedies(assessment)
    for result in assessment.results:
        failed = [f"Fails {o.check.id}." for o in result.worst if o.status == judging.FAIL]
        failed += _mending(result, mended[result], system) if result in mended else ()
        for line in (*failed, *_attention(result, system)):
            concerned.setdefault(line, []).append(result.id)
    for line, ids in concerned.items():
        yield Text.assemble(_text(", ".join(ids), "bold"), ": ", _text(line))
    if len(assessment.joints) > MOST_JOINTS and any(
        r.verdict == "fail" for r in assessment.results
    ):
        yield _text(f"Changes that would pass are sought only for up to {MOST_JOINTS} joints.")
    notices = (n for result in assessment.results for n in result.joint.standard.notices)
    for notice in dict.fromkeys(notices):
        yield _text(plain(notice), "dim")
    verdicts = [joint.verdict for joint in assessment.joints]
    counts = ", ".join(f"{verdicts.count(v)} {v}" for v in VERDICTS if v in verdicts)
    yield Text()
    yield Text.assemble(_verdict(assessment.verdict), f"  Joints: {counts}.")


def _attention(result: JointResult, system: System) -> Iterator[str]:
    joint = result.joint
    if result.lacks_load:
        yield "No load is given, so capacities are shown and no strength is verified."
    doubts: dict[str, list[str]] = {}
    for outcome in result.outcomes:
        for reason in outcome.reasons if outcome.status != judging.NOT_APPLICABLE else ():
            doubts.setdefault(plain(judging.explained(reason)), []).append(outcome.check.id)
    for text, ids in doubts.items():
        yield f"{', '.join(dict.fromkeys(ids))}: {text}"
    waived = {o.check.id for o in result.outcomes if o.status == judging.WAIVED}
    for waiver in joint.waivers:
        effect = "" if waiver.check in waived else ", which has no effect"
        yield f"Waiver of {waiver.check}{effect}: {waiver.reason} (By {waiver.by})"
    for caution in result.cautions:
        yield f"Caution: {plain(caution.message)} (Clause {caution.clause})"
    for file in joint.standard.files:
        if not file.released:
            yield f"Altered rules: the text of {file.label} used here is not a released edition."
    for unused in joint.unused:
        yield f"Unused: {unused.key} is read by {unused.edition}, and not by these rules."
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
    return [*amounts, "-" if outcome.utilization is None else ratio(outcome.utilization)]


def _table(words: list[str], numbers: list[str], last: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in (*words, *numbers, last):
        table.add_column(
            heading, justify="right" if heading in numbers else "left", overflow="fold"
        )
    return table


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _status(status: str) -> Text:
    return Text(status, _COLORS.get(status, "yellow"))


def _verdict(verdict: str) -> Text:
    return Text(verdict.replace("-", " ").upper(), f"bold {_COLORS.get(verdict, 'yellow')}")
