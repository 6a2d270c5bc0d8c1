"""What the Check screen shows of one joint: its row, its result, its faults and its working."""

import re
from collections.abc import Sequence

from treenail.engine.assessment import Assessment, JointResult
from treenail.engine.joints import UnreadableJoint
from treenail.engine.judging import FAIL, NOT_APPLICABLE, PASS
from treenail.engine.numbers.figures import as_typed, ratio, stated
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.search import sizing
from treenail.engine.search.remedies import remedies
from treenail.engine.standard import Plot
from treenail.grammar.diagnostics import Diagnostic, TreenailError, plain
from treenail.reports import ways_out
from treenail.reports.calculation import submittal
from treenail.reports.calculation.templating import in_units
from treenail.reports.calculation.working import working
from treenail.reports.calculation.working_lines import LineWriter
from treenail.reports.text import advice, layout_search
from treenail.reports.wording import key_of, measured
from treenail.workbench.context import render
from treenail.workbench.form_fields import Layout
from treenail.workbench.form_layout import controls_in
from treenail.workbench.forms import Form
from treenail.workbench.frames import Frame
from treenail.workbench.project_files import ProjectFile

Answer = dict[str, object]
NOT_CHECKED: Answer = {"verdict": UnreadableJoint.verdict}
_WANTED = "A check cannot be finished without this."
_VIEWS = {"defaults": "project", "project": "project", "table": "forces"}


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
    unmet = [o for o in result.worst if o.status not in (PASS, NOT_APPLICABLE)]
    unmet = [o for o in unmet if o.status == FAIL] or unmet
    others = [plain(o.check.title) for o in unmet if not (top and o.check is top.check)]
    return {
        "verdict": result.verdict,
        "mode": f"{plain(top.check.title)}, under {top.load}" if top else "",
        "utilization": ratio(top.utilization) if top and top.utilization is not None else "",
        "unmet": "; ".join(others),
    }


def result_of(assessment: Assessment, form: Form, system: System) -> Answer:
    """Render one joint's result, with notes and computed defaults for its form's fields."""
    (result,) = assessment.results
    html = _rendered("result.html", assessment, system, plots=_plots(result), mending=False)
    return {
        "verdict": result.verdict,
        "row": row(result),
        "result": html,
        "notes": [{"name": n, "html": _WANTED, "error": False} for n in _wanted(result, form)],
        "defaults": _defaults(result, system),
    }


def working_of(frame: Frame, check: str, system: System) -> str:
    """Render the step-by-step calculation of one check."""
    assessment = frame.assessed()
    work = working(submittal.designs(assessment)[0], only=check)
    return _rendered("working.html", assessment, system, work=work, single=False, shares=False)


def _rendered(template: str, assessment: Assessment, system: System, **more: object) -> str:
    (design,) = submittal.designs(assessment)
    context = {
        "assessment": assessment,
        "project": assessment.project,
        "design": design,
        "set": LineWriter(design.standard, system, "", linked=False),
        "said": [],
        "single": True,
        "summary": True,
        "full": False,
    }
    return render(template, **(context | in_units(system) | more))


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


def faults_of(faults: Sequence[Diagnostic], file: ProjectFile, fields: Layout) -> Answer:
    """Render input errors, both as a list and beside the fields that they concern."""
    labels = {
        control.name: f"{group.title}: {control.label}" if group.row else control.label
        for group, control in controls_in(fields)
    }
    order = {name: position for position, name in enumerate(labels)}
    placed = sorted(((f, file.field_of(f)) for f in faults), key=lambda p: order.get(p[1], -1))
    beside = [
        {"name": name, "html": render("fault.html", fault=fault).strip(), "error": True}
        for fault, name in placed
        if name in labels
    ]
    views = {name: _VIEWS.get(name.partition(".")[0], "joint") for _, name in placed}
    html = render("unchecked.html", faults=placed, labels=labels, views=views)
    return {"result": html, "notes": beside}


def remedies_of(frame: Frame, system: System) -> str:
    """Render what would make a joint pass."""
    (result,) = frame.assessed().results
    sizable = bool(result.joint.standard.varied)
    return render(
        "remedies.html",
        remedies=remedies(result),
        steps=ways_out.steps(result, system, keys=False),
        fails=result.verdict == "fail",
        sizable=sizable,
        advice=advice,
        system=system,
    )


def layouts_of(frame: Frame, system: System) -> str:
    """Search for the layouts under which a joint passes, and render them."""
    found = sizing.size(frame.assessed(for_sizing=True).results[0].joint)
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
