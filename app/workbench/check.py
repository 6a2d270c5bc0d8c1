"""The routes of the Check screen: editing joints, their results, uploads and downloads."""

import base64
import contextlib

from attrs import evolve
from flask import Blueprint, Response, abort, request

from treenail import api
from treenail.engine.numbers.units import System
from treenail.engine.reading.written_joints import OTHERS_RULES
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import TreenailError, listed, problem
from treenail.workbench import (
    bundles,
    exports,
    force_forms,
    form_layout,
    models,
    opening,
    overview,
    results,
)
from treenail.workbench.context import (
    decoded,
    download,
    installed_rules,
    render,
    safe_stem,
    screen,
    sent,
    sent_frame,
    sent_units,
    uploads,
    workers,
)
from treenail.workbench.form_fields import Layout
from treenail.workbench.forms import MODEL, Form
from treenail.workbench.frames import Frame
from treenail.workbench.results import Answer

views = Blueprint("check", __name__)
_PREVIEWED_ROWS = 6


@views.get("/")
def page() -> str:
    """Serve the Check screen."""
    packs = [pack for pack in installed_rules().packs.values() if pack.whole]
    rules = installed_rules().library.select(api.DEFAULT_PACK)
    return screen("check.html", "check", rules=rules, packs=packs)


@views.post("/check/update")
def update() -> Answer:
    """Check the joint in the form. With `redraw`, return the current view's fields too."""
    frame, system, redraw = sent_frame(), sent_units(), sent("redraw", bool, False)
    answer: Answer = {"verdict": "error", "row": results.NOT_CHECKED, "notes": [], "defaults": {}}
    try:
        standard = frame.library.standard(frame.forms[0].rules)
    except TreenailError as error:
        # The entries stay with the page, which offers other rules for them.
        shown = results.faults_of(error.diagnostics, frame.file(), [])
        return answer | shown | {"form": "", **_picker(frame, frame.forms[0].rules)}
    if sent("example", bool, False):
        frame = evolve(frame, forms=[_example(frame, standard, system)])
    form = frame.forms[0]
    if redraw:
        form.joint["rules"] = standard.label
        form.respell(standard)
        if (kind := sent("add", str, "")) in form.rows:
            form.add_row(kind, list(force_forms.load_rules(frame).kinds))
        with contextlib.suppress(TreenailError):  # The check itself tells of a faulty table.
            frame = evolve(frame, shared=force_forms.completed(frame))
        with contextlib.suppress(TreenailError):
            frame = evolve(frame, shared=models.completed(frame)) if frame.model else frame
        fields = render("form.html", layout=_layout(frame, standard, system), table=_preview(frame))
        answer |= {"form": fields, "entries": form.entries, "shared": frame.shared}
        answer |= _picker(frame, standard.label)
    file = frame.file()
    try:
        return answer | results.result_of(frame.assessed(file), form, system)
    except TreenailError as error:
        layout = _layout(frame, standard, system)
        return answer | results.faults_of(error.diagnostics, file, layout, frame.standards)


def _example(frame: Frame, standard: Standard, system: System) -> Form:
    """The pack's samples, except where the project has a default. What is typed stays."""
    typed = frame.forms[0]
    form = (models.example_detail if frame.model else Form.example)(standard, system)
    given = {key for key, text in frame.defaults.joint.items() if text.strip()}
    form.joint = {key: text for key, text in form.joint.items() if key not in given} | typed.joint
    if "combinations" in given and form.rows["load"]:
        form.rows["load"] = []
        if not frame.shared.get("table.file"):
            form.add_row("effect", list(force_forms.load_rules(frame).kinds))
    return evolve(form, project=typed.project)


def _layout(frame: Frame, standard: Standard, system: System) -> Layout:
    match sent("view", str, "joint"):
        case "project":
            return form_layout.project_layout(frame, system)
        case "forces":
            combining = [form_layout.load_standard_group(frame, system)] if frame.model else []
            first, *rest = force_forms.table_layout(frame)
            return [first, *combining, *rest]
        case "model" if frame.model:
            return models.model_layout(frame, system)
    return form_layout.joint_layout(frame, standard, system)


def _preview(frame: Frame) -> list[list[str]]:
    with contextlib.suppress(TreenailError):
        if sent("view", str, "") == "forces" and (found := force_forms.surveyed(frame)):
            columns = found.block.columns
            rows = found.block.sheet.rows[found.block.header.start :][:_PREVIEWED_ROWS]
            return [
                [c.heading for c in columns],
                *([c.text(row)[:14] for c in columns] for row in rows),
            ]
    return []


def _picker(frame: Frame, label: str) -> Answer:
    with_uploads, chosen = frame.installed, None
    with contextlib.suppress(TreenailError):
        _ = frame.library
        with_uploads = frame.with_uploads
        chosen = with_uploads.pack_of(label)
    also = [chosen, with_uploads.packs.get(OTHERS_RULES) if frame.model else None]
    packs = [pack for pack in with_uploads.packs.values() if pack.whole or pack in also]
    return {
        "picker": render("picker.html", packs=packs, chosen=chosen, label=label),
        "family": chosen.family if chosen else "",
        "families": {pack.name: pack.family for pack in packs},
    }


@views.post("/check/remedies")
def advise() -> str:
    """List the changes that would make a joint pass: too slow to come with each result."""
    return workers().run(results.remedies_of, sent_frame(), sent_units())


@views.post("/check/size")
def size() -> str:
    """List the layouts under which the joint passes."""
    return workers().run(results.layouts_of, sent_frame(), sent_units())


@views.post("/check/working")
def working() -> str:
    """Return the step-by-step calculation of one check."""
    return results.working_of(sent_frame(), sent("check", str), sent_units())


@views.post("/check/rows")
def rows() -> list[Answer]:
    """Return each joint's row of the summary table."""
    frame = sent_frame()
    return workers().run(overview.rows if frame.model else results.rows, frame)


@views.post("/check/frame")
def whole_frame() -> Answer:
    """Check a whole frame, for its picture and the rows of its details."""
    if not (frame := sent_frame()).model:
        abort(400, "This project has no model.")
    return workers().run(overview.overview, evolve(frame, rest=None))


@views.post("/check/export")
def new_export() -> Answer:
    """Put files that were exported anew in place of the project's. Empty if they are none such."""
    added, entry = decoded(sent("added", dict)), sent("field", str, "")
    if not added or entry not in ("", models.FORCES, *(MODEL + key for key in models.FILES)):
        abort(400, "The request is malformed.")
    found = workers().run(exports.with_export, sent_frame(), added, entry)
    return _work(found[0]) | {"changes": found[1]} if found else {}


@views.post("/check/moved")
def moved() -> list[str]:
    """Say which verdicts differ from those of the work as it was `before`."""
    return workers().run(exports.verdicts_moved, sent_frame("before"), sent_frame())


@views.post("/check/verdicts")
def verdicts() -> list[object]:
    """Return each joint's verdict."""
    return [row["verdict"] for row in rows()]


@views.post("/check/open")
def open_files() -> Answer:
    """Convert uploaded files to form entries."""
    apart = "apart" in request.form
    opened = workers().run(opening.open_files, installed_rules(), uploads(), apart)
    return {
        "name": opened.name,
        **_work(opened.frame),
        "schedule": opened.schedule,
        "remarks": opened.remarks,
        "whole": opened.whole,
    }


def _work(frame: Frame) -> Answer:
    return {
        "joints": [form.entries for form in frame.forms],
        "shared": frame.shared,
        "files": {name: base64.b64encode(data).decode() for name, data in frame.files.items()},
    }


@views.post("/check/download/<any(toml, project, pdf, html, csv, xlsx, json, dxf):suffix>")
def download_file(suffix: str) -> Response:
    """Send a report or the inputs. `project` is zipped if it has a schedule or other files."""
    frame = sent_frame()
    frame = evolve(frame, forms=[*frame.forms, *(frame.rest or ())], rest=None)
    single = len(frame.forms) == 1 and not frame.model
    named = frame.forms[0].joint.get("id") if single else frame.project.get("name")
    stem = safe_stem(named or ("joint" if single else "project"))
    if suffix == "toml":
        return download(frame.file().content, stem, ".toml")
    if suffix == "project":
        content, suffix = workers().run(bundles.bundle, frame, stem, sent("schedule", str, ""))
        return download(content, stem, suffix)
    paper = "a4" if sent("paper", str, "letter") == "a4" else "letter"
    options = sent_units(), paper, sent("summary", bool, False)
    return download(workers().run(_report, frame, f".{suffix}", *options), stem, f".{suffix}")


def _report(frame: Frame, suffix: str, system: System, paper: str, summary: bool) -> bytes:
    try:
        assessment = frame.assessed()
    except TreenailError:
        pairs = zip(
            frame.forms, (overview.rows if frame.model else results.rows)(frame), strict=True
        )
        faulty = [f.joint.get("id") or "a joint" for f, row in pairs if row["verdict"] == "error"]
        if not faulty or (frame.model and frame.timbers is None):
            raise
        marks = listed(faulty[:10], "and")
        message = f"There is no report until the inputs of {marks} are corrected."
        fix = "The project itself can be downloaded as it is."
        raise problem("unchecked", message, fix) from None
    return api.Result(assessment, system, paper, summary).render(suffix)
