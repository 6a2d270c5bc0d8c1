"""The Check screen: a form for one joint, its result, and the files that come and go."""

import re
from collections.abc import Sequence

from attrs import evolve
from flask import Blueprint, Response, abort

from treenail import api
from treenail.engine.assessment import Assessment, JointResult, assess
from treenail.engine.joints import UnreadableJoint
from treenail.engine.judging import NOT_APPLICABLE
from treenail.engine.library import Library
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Absent
from treenail.engine.search.remedies import remedies
from treenail.engine.standard import Plot
from treenail.grammar.diagnostics import Diagnostic, TreenailError
from treenail.reports.calculation import submittal
from treenail.reports.calculation.environment import in_units
from treenail.reports.text import advice
from treenail.workbench import opening
from treenail.workbench.context import download, render, sent, sent_units, shelf, uploads, workers
from treenail.workbench.controls import Layout, layout
from treenail.workbench.forms import Form, JointFile
from treenail.workbench.shelf import Shelf

views = Blueprint("check", __name__)
MOST_ENTRIES = 5000
_WANTED = "A check cannot be finished without this."


@views.get("/")
def page() -> str:
    return render("check.html", screen="check", rules=shelf().library.select(api.DEFAULT_PACK))


@views.post("/check/update")
def update() -> dict[str, object]:
    """The result for the entries. With `redraw`, the form's fields too."""
    library, system = shelf().library, sent_units()
    form = sent_form(sent("entries", dict))
    answer: dict[str, object] = {"verdict": "error", "notes": [], "defaults": {}}
    try:
        standard = library.standard(form.rules)
    except TreenailError as error:
        # The entries stay with the page, which offers other rules for them.
        faults = [(fault, "") for fault in error.diagnostics]
        result = render("unchecked.html", faults=faults, labels={})
        return answer | {"result": result, "form": "", **_picker(form.rules)}
    if sent("example", bool, False):
        form = evolve(Form.example(standard, system), project=form.project)
    if sent("redraw", bool, False):
        form.joint["rules"] = standard.label
        form.respell(standard)
        if (kind := sent("add", str, "")) in form.rows:
            form.add_row(kind)
        fields = render("form.html", layout=layout(form, standard, system), standard=standard)
        answer |= {"form": fields, "entries": form.entries, **_picker(standard.label)}
    file = JointFile.of([form])
    try:
        return answer | _result(assess(file.read(library)), form, system)
    except TreenailError as error:
        return answer | _faults(error.diagnostics, file, layout(form, standard, system))


@views.post("/check/remedies")
def advise() -> str:
    """Apart from the result, since each remedy takes some hundred evaluations."""
    file = JointFile.of([sent_form(sent("entries", dict))])
    return workers().run(_remedies, shelf(), file, sent_units())


@views.post("/check/open")
def open_files() -> dict[str, object]:
    opened = workers().run(opening.open_files, shelf(), uploads())
    return {
        "name": opened.name,
        "joints": [form.entries for form in opened.forms],
        "remarks": opened.remarks,
        "whole": opened.whole,
    }


@views.post("/check/verdicts")
def verdicts() -> list[str]:
    return workers().run(_verdicts, shelf(), sent_forms())


@views.post("/check/download/<any(toml, pdf, html):suffix>")
def download_file(suffix: str) -> Response:
    forms = sent_forms()
    file = JointFile.of(forms)
    stem = forms[0].joint.get("id") if len(forms) == 1 else forms[0].project.get("name")
    if suffix == "toml":
        content = file.content  # Even with faults: it is the way to keep unfinished work.
    else:
        paper = "a4" if sent("paper", str, "letter") == "a4" else "letter"
        content = workers().run(_report, shelf(), file, suffix, sent_units(), paper)
    return download(content, stem or ("joint" if len(forms) == 1 else "project"), f".{suffix}")


def sent_form(entries: object) -> Form:
    if not isinstance(entries, dict) or not all(isinstance(v, str) for v in entries.values()):
        abort(400, "The form's entries must be text.")
    if len(entries) > MOST_ENTRIES:
        abort(400, f"The form holds at most {MOST_ENTRIES:,} fields.")
    return Form.of(entries)


def sent_forms() -> list[Form]:
    return [sent_form(entries) for entries in sent("joints", list)] or abort(400, "No joint.")


def _picker(label: str) -> dict[str, object]:
    try:
        chosen = shelf().pack_of(label)
    except TreenailError:
        chosen = None
    packs = [pack for pack in shelf().packs.values() if pack.whole or pack is chosen]
    picker = render("picker.html", packs=packs, chosen=chosen, label=label)
    return {"picker": picker, "family": chosen.family if chosen else ""}


def _result(assessment: Assessment, form: Form, system: System) -> dict[str, object]:
    (part,) = submittal.parts(assessment)
    (result,) = assessment.results
    html = render(
        "result.html",
        assessment=assessment,
        project=assessment.project,
        part=part,
        result=result,
        joint=result.joint,
        standard=result.joint.standard,
        plots=_plots(result),
        single=True,
        summary=True,
        **in_units(system),
    )
    notes = [{"name": name, "html": _WANTED, "error": False} for name in _wanted(result, form)]
    defaults = _defaults(result, system)
    return {"verdict": result.verdict, "result": html, "notes": notes, "defaults": defaults}


def _plots(result: JointResult) -> list[Plot]:
    mask = result.governing_case.mask
    used = (clause for clause in result.joint.standard.clauses.values() if clause.bit & mask)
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
        cases = [case for case in result.cases if symbol.used_in(case.mask)]
        if cases and symbol.name not in result.joint.given and symbol.computed:
            value, *others = {case.evaluation.value(symbol)[0] for case in cases}
            if not others and not isinstance(value, Absent):
                found[key] = f"From the rules: {stated(value, symbol.kind, system)}"
    return found


def _faults(faults: Sequence[Diagnostic], file: JointFile, fields: Layout) -> dict[str, object]:
    groups = [*fields.joint, *(row for rows in fields.rows.values() for row in rows)]
    labels = {
        control.name: f"{group.title}: {control.label}" if group.row else control.label
        for group in (*groups, fields.project)
        for control in group.controls
    }
    order = {name: position for position, name in enumerate(labels)}
    placed = sorted(((f, file.field_of(f)) for f in faults), key=lambda p: order.get(p[1], -1))
    beside = [
        {"name": name, "html": render("fault.html", fault=fault).strip(), "error": True}
        for fault, name in placed
        if name in labels
    ]
    return {"result": render("unchecked.html", faults=placed, labels=labels), "notes": beside}


def _remedies(shelf: Shelf, file: JointFile, system: System) -> str:
    (result,) = assess(file.read(shelf.library)).results
    return render("remedies.html", remedies=remedies(result), advice=advice, system=system)


def _verdicts(shelf: Shelf, forms: list[Form]) -> list[str]:
    library = shelf.library
    return [_verdict(form, library) for form in forms]


def _verdict(form: Form, library: Library) -> str:
    try:
        return assess(JointFile.of([form]).read(library)).verdict
    except TreenailError:
        return UnreadableJoint.verdict


def _report(shelf: Shelf, file: JointFile, suffix: str, system: System, paper: str) -> bytes:
    result = api.Result(assess(file.read(shelf.library)), system, paper)
    return result.to_pdf() if suffix == "pdf" else result.to_html().encode()
