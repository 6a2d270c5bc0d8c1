"""What the Check screen shows of one joint: its row, its result, its faults and its working."""

import re
from collections.abc import Sequence

from treenail.engine.assessment import Assessment, JointResult
from treenail.engine.joints import IN_DOUBT, UnreadableJoint
from treenail.engine.judging import FAIL, NOT_APPLICABLE, PASS, WAIVED
from treenail.engine.numbers.figures import as_typed, ratio, stated
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.search import detail_sizing, sizing
from treenail.engine.search.remedies import remedies
from treenail.engine.standard import Plot, Standard
from treenail.grammar.diagnostics import Diagnostic, TreenailError, plain, problem
from treenail.reports import ways_out
from treenail.reports.calculation.submittal import Design
from treenail.reports.calculation.templating import in_units
from treenail.reports.calculation.working import working
from treenail.reports.calculation.working_lines import LineWriter
from treenail.reports.text import advice, layout_search
from treenail.reports.wording import key_of, measured
from treenail.workbench.advice import Rewording
from treenail.workbench.context import render
from treenail.workbench.form_fields import Layout, named_in_words
from treenail.workbench.form_layout import controls_in
from treenail.workbench.forms import Form
from treenail.workbench.frames import Frame
from treenail.workbench.project_files import ELSEWHERE, ProjectFile

Answer = dict[str, object]
NOT_CHECKED: Answer = {"verdict": UnreadableJoint.verdict}
_WANTED = "A check cannot be finished without this."
_VIEWS = {"defaults": "project", "project": "project", "table": "forces", "frame-model": "model"}


def rows(frame: Frame) -> list[Answer]:
    """Check each joint by itself, and return its row of the summary table."""
    found = []
    for one in frame.each():
        try:
            found.append(row(one.assessed().results[0]))
        except TreenailError:
            found.append(NOT_CHECKED)
    return found


def row(result: JointResult) -> Answer:
    """Summarize a joint for the table: its verdict, governing check and other unmet checks."""
    top = result.governing
    unmet = [o for o in result.worst if o.status not in (PASS, NOT_APPLICABLE, WAIVED)]
    unmet = [o for o in unmet if o.status == FAIL] or unmet
    others = [plain(o.check.title) for o in unmet if not (top and o.check is top.check)]
    return {
        "verdict": result.verdict,
        "mode": f"{plain(top.check.title)}, under {top.load}" if top else "",
        "utilization": ratio(top.utilization) if top and top.utilization is not None else "",
        "unmet": "; ".join(others),
        "waived": "; ".join(plain(o.check.title) for o in result.worst if o.status == WAIVED),
    }


def design_of(assessment: Assessment) -> Design:
    """The joint in the form, or all the joints of its detail."""
    results = tuple(assessment.results)
    placed = assessment.frame.review.placed.values() if assessment.frame else ()
    details = {result.joint.position.detail for result in results if result.joint.position}
    compound = (one.joint.position for one in placed if one.is_compound)
    if not results or any(place and place.detail in details for place in compound):
        message = "These rules describe no joint, or not every joint, that this detail is to make."
        raise problem(
            "value", message, "A compound angle needs other rules, or a design by others."
        )
    first = results[0]
    return Design("d1", results, first.joint.position.detail if first.joint.position else first.id)


def result_of(assessment: Assessment, form: Form, system: System) -> Answer:
    """Render the result of a joint or a detail, with notes and computed defaults for its form."""
    design = design_of(assessment)
    result = design.leader
    html = _rendered("result.html", assessment, design, system, plots=_plots(result), mending=False)
    wanted = dict.fromkeys(
        name for one in design.results if one.stops_pass for name in _wanted(one, form)
    )
    answer: Answer = {
        "verdict": result.verdict,
        "row": row(result),
        "result": html,
        "notes": [{"name": name, "html": _WANTED, "error": False} for name in wanted],
        "defaults": _defaults(result, system),
    }
    if assessment.frame:
        given = _from_frame(design, system)
        answer["defaults"] = _defaults(result, system) | {
            k: f"{v} (frame)" for k, v in given.items()
        }
        answer["supplied"] = render(
            "supplied.html", given={named_in_words(k): v for k, v in given.items()}
        )
        answer["joints"] = [one.id for one in design.results]
    return answer


def _from_frame(design: Design, system: System) -> dict[str, str]:
    """What the frame gives to a detail's joints, by key: one value, or their range."""
    found, supplied = {}, [(result.joint, result.joint.from_frame) for result in design.results]
    for key, symbol in design.standard.inputs.items():
        values = {joint.given[symbol.name] for joint, names in supplied if symbol.name in names}
        numbers = [value for value in values if isinstance(value, float)]
        shown = [min(numbers), max(numbers)] if numbers else sorted(values, key=str)
        if words := dict.fromkeys(stated(value, symbol.kind, system) for value in shown):
            found[key] = (" to " if numbers else "; ").join(words)
    return {key: words for key, words in found.items() if key != IN_DOUBT}


def working_of(frame: Frame, check: str, system: System) -> str:
    """Render the step-by-step calculation of one check."""
    design = design_of(assessment := frame.assessed())
    work = working(design, only=check)
    return _rendered("working.html", assessment, design, system, work=work, single=False)


def _rendered(
    template: str, assessment: Assessment, design: Design, system: System, **more: object
) -> str:
    context = {
        "assessment": assessment,
        "project": assessment.project,
        "design": design,
        "set": LineWriter(design.standard, system, "", linked=False),
        "said": [],
        "single": not assessment.frame,
        "screen": True,
        "reword": _rewording(design),
        **dict.fromkeys(("full", "shares"), False),
    }
    return render(template, **(context | in_units(system) | more))


def _rewording(design: Design) -> Rewording:
    return Rewording([design.standard], {one for r in design.results for one in r.joint.remarks})


def _plots(result: JointResult) -> list[Plot]:
    mask = result.governing_case.mask
    used = (clause for clause in result.joint.standard.clauses.values() if mask.includes(clause))
    return [item for clause in used for item in clause.items if isinstance(item, Plot)]


def _wanted(result: JointResult, form: Form) -> list[str]:
    """The empty fields for want of which a check is unfinished."""
    rows = [n for n, row in enumerate(form.rows["load"]) if "".join(row.values()).strip()]
    names = (
        re.sub(r"^load\.", f"load.{number}.", key)
        for number, case in zip(rows or [0], result.cases, strict=False)
        for outcome in case.outcomes
        for key in outcome.missing_keys
        if outcome.status != NOT_APPLICABLE
    )
    return list(dict.fromkeys(names))


def _defaults(result: JointResult, system: System) -> dict[str, str]:
    """What the rules supplied for each empty field, where all load cases agree on it."""
    found = {}
    for key, symbol in result.joint.standard.inputs.items():
        cases = [case for case in result.cases if case.mask.includes(symbol)]
        if cases and symbol.name not in result.joint.given and symbol.computed:
            value, *others = {case.evaluation.value(symbol)[0] for case in cases}
            if not others and not isinstance(value, Absent):
                found[key] = f"From the rules: {stated(value, symbol.kind, system)}"
    return found


def faults_of(
    faults: Sequence[Diagnostic],
    file: ProjectFile,
    fields: Layout,
    standards: Sequence[Standard] = (),
) -> Answer:
    """Render input errors, both as a list and beside the fields that they concern."""
    labels = {
        control.name: control.label if group.title == "Joint" else f"{group.title}: {control.label}"
        for group, control in controls_in(fields)
    }
    order = {name: position for position, name in enumerate(labels)}
    told = {(f.message, file.field_of(f)): f for f in reversed(faults)}
    placed = [(fault, name) for (_, name), fault in reversed(told.items())]
    placed.sort(key=lambda pair: order.get(pair[1], -1))
    reword = Rewording(standards)
    beside = [
        {
            "name": name,
            "html": render("fault.html", fault=fault, reword=reword).strip(),
            "error": True,
        }
        for fault, name in placed
        if name in labels
    ]
    views = {name: _VIEWS.get(name.partition(".")[0], "joint") for _, name in placed}
    html = render(
        "unchecked.html",
        faults=placed,
        labels=labels,
        views=views,
        reword=reword,
        elsewhere=ELSEWHERE,
    )
    return {"result": html, "notes": beside}


def remedies_of(frame: Frame, system: System) -> str:
    """Render what would make a joint pass."""
    result = (design := design_of(frame.assessed())).leader
    sizable = bool(result.joint.standard.varied)
    return render(
        "remedies.html",
        remedies=remedies(result),
        steps=ways_out.steps(result, system, keys=False),
        fails=result.verdict == "fail",
        sizable=sizable,
        reword=_rewording(design),
        advice=advice,
        system=system,
    )


def layouts_of(frame: Frame, system: System) -> str:
    """Search for the layouts under which a joint passes, and render them."""
    assessment = frame.assessed(for_sizing=True)
    joints = [result.joint for result in design_of(assessment).results]
    review = assessment.frame and assessment.frame.review
    found = detail_sizing.size_detail(review, joints) if review else sizing.size(joints[0])
    symbols = layout_search.varied_symbols(found)

    def entries(layout: sizing.Layout) -> dict[str, str]:
        values = ((symbol, layout.values.get(symbol.name)) for symbol in symbols)
        return {key_of(s): "" if v is None else as_typed(v, s.kind, system) for s, v in values}

    return render(
        "layouts.html",
        sizing=found,
        symbols=symbols,
        entries=entries,
        row=row,
        measured=measured,
        wording=layout_search,
        system=system,
    )
