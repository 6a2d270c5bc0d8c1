"""The record that a report carries: all that is needed to compute it again."""

import base64
import hashlib
import json
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from treenail.engine.assessment import Assessment, FrameResult, JointResult
from treenail.engine.joints import Joint, Loading, Picture, Project, UnreadableJoint
from treenail.engine.numbers.units import display_unit
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.standard import Standard
from treenail.engine.version import VERSION
from treenail.grammar.diagnostics import TreenailError, problem

MAX_CASES = 10_000
MAX_REPORT_BYTES = 200_000_000
MAX_RECORD_BYTES = 50_000_000
FORMAT = 3
FILE_NAME = "treenail-record.json"
PLAIN_FRAME_KEYS = (
    *("up", "combined", "forces", "columns"),
    *("shear_has_sign", "source", "sections_by_others"),
)
"""The attributes of a frame that a record holds as they are."""
Record = dict[str, Any]
Keyed = Callable[[Mapping[str, Given], Standard], dict[str, Given]]


def make_record(
    assessment: Assessment, options: Mapping[str, object], pages: Mapping[str, Any]
) -> str:
    """The record as JSON. `pages` is what `record.pages` holds of the report."""
    pictures = pictures_of(assessment)
    record = {
        "format": FORMAT,
        "program": VERSION,
        "options": options,
        "project": details_of(assessment.project),
        "pictures": {name: base64.b64encode(data).decode() for name, data in pictures.items()},
        "remarks": assessment.remarks,
        "joints": [_joint(result, assessment.frame) for result in assessment.joints],
        **({"frame": _frame(assessment.frame)} if assessment.frame else {}),
        "rules": [
            {"name": name, "sha256": f.digest, "released": f.released, "text": f.tree.source.text}
            for name, f in assessment.rule_files.items()
        ],
        "advisories": list(map(attrs.asdict, assessment.advisories)),
        "results": results(assessment),
        "pages": pages,
    }
    # With no "<" in it, the record can end neither a script element nor a comment.
    text = json.dumps(record, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    if len(text) > MAX_RECORD_BYTES:
        raise _unverifiable(f"a record of over {MAX_RECORD_BYTES // 10**6} MB")
    return text


def limit_cases(assessment: Assessment) -> None:
    """Raise if a report would have too many load cases to verify, before time goes on its pages."""
    if sum(len(result.joint.loads) or 1 for result in assessment.results) > MAX_CASES:
        raise _unverifiable(f"over {MAX_CASES:,} load cases")


def limit_size(report: bytes) -> None:
    """Raise if a report is too large to verify."""
    if len(report) > MAX_REPORT_BYTES:
        raise _unverifiable(f"over {MAX_REPORT_BYTES // 10**6} MB")


def _unverifiable(excess: str) -> TreenailError:
    message = f"This report would have {excess}, and could not be verified."
    return problem("too-large", message, "Split the project, or write .csv, .xlsx or .json.")


def details_of(project: Project) -> dict[str, str]:
    """Return a project's details as the record holds them, with the logo by name."""
    return project.texts | ({"logo": _picture_name(project.logo)} if project.logo else {})


def pictures_of(assessment: Assessment) -> dict[str, bytes]:
    """The logo and the sketches, by the names that `details_of` and `inputs_of` give them."""
    pictures = assessment.project.logo, *(result.joint.sketch for result in assessment.results)
    return {_picture_name(picture): picture.content for picture in pictures if picture}


def _picture_name(picture: Picture) -> str:
    """Name a picture by its content, so that namesakes stay apart and no path is kept."""
    return f"{hashlib.sha256(picture.content).hexdigest()[:16]}.{picture.media_type[6:]}"


def verdict_in(form: int, result: JointResult | UnreadableJoint) -> str:
    """The verdict that a record of this format gives."""
    if form == 1 and isinstance(result, JointResult):
        return result.verdict_of_checks
    return result.verdict


def results(assessment: Assessment, form: int = FORMAT) -> dict[str, Any]:
    """Every verdict, status and value, unrounded and in US units, under a readable path."""
    found: dict[str, Any] = {}
    for number, result in enumerate(assessment.joints, start=1):
        joint = f"joint {number} ({result.id})"
        found[f"{joint}, verdict"] = verdict_in(form, result)
        if not isinstance(result, JointResult):
            continue
        found[f"{joint}, governing"] = result.governing and result.governing.check.id
        # From format 2 on, only the governing case is kept whole.
        for case in result.cases:
            at, whole = f"{joint}, {case.load.name}", form == 1 or case is result.governing_case
            for outcome in case.outcomes if whole else filter(None, [case.governing]):
                for part in ("status", "demand", "supply"):
                    found[f"{at}, {outcome.check.id} {part}"] = getattr(outcome, part)
            for symbol in result.joint.standard.symbols.values() if whole else ():
                if case.mask.includes(symbol):
                    value, _ = case.evaluation.value(symbol)
                    kept = None if isinstance(value, Absent | tuple) else value
                    found[f"{at}, {symbol.name}"] = kept
    if frame := assessment.frame:
        found["frame (as a whole), verdict"] = frame.verdict
        for one in frame.sections:
            found[f"{one.place.timber} at {one.place.at:g} in, utilization"] = one.utilization
    return found


def _frame(result: FrameResult) -> dict[str, Any]:
    """All that a frame's joints are derived from, but for the inputs that their details give."""
    frame, checked = result.review.frame, {one.id for one in result.results}
    rules, placed = frame.section_rules, result.review.placed
    assert rules
    sections = {}
    for name, section in frame.sections.items():
        keys = {"width": section.width, "depth": section.depth, **section.given}
        sections[name] = _keyed({rules.inputs[f"wood.{k}"].name: keys[k] for k in keys}, rules)
    return {
        **{key: getattr(frame, key) for key in PLAIN_FRAME_KEYS},
        "members": list(map(attrs.asdict, frame.members.values())),
        "sections": sections,
        "section_rules": rules.label,
        "positions": list(map(attrs.asdict, frame.positions.values())),
        "loading": _loading(frame.loading, rules, _keyed) if frame.loading else {},
        "remarks": list(map(attrs.asdict, frame.remarks)),
        "unchecked": [_entry(one.joint) for mark, one in placed.items() if mark not in checked],
    }


def _joint(result: JointResult | UnreadableJoint, frame: FrameResult | None) -> dict[str, Any]:
    if isinstance(result, UnreadableJoint):
        faults = [[str(d.place or ""), d.subject, d.message, d.fix] for d in result.diagnostics]
        return {"id": result.id, "title": result.title, "faults": faults}
    return _entry(frame.review.placed[result.id].joint if frame else result.joint)


def _entry(joint: Joint) -> dict[str, Any]:
    return {
        "inputs": inputs_of(joint),
        "claims": [attrs.asdict(claim) for claim in joint.claims],
        "unused": [attrs.asdict(key) for key in joint.unused],
        "remarks": [attrs.asdict(remark) for remark in joint.remarks],
        "source": joint.force_source,
    }


def _keyed(given: Mapping[str, Given], standard: Standard) -> dict[str, Given]:
    written: dict[str, Given] = {}
    for key, symbol in standard.inputs.items():
        if (value := given.get(symbol.name)) is not None:
            unit = display_unit(symbol.kind.dimension, "us")
            if isinstance(value, float | tuple):
                members = value if isinstance(value, tuple) else (value,)
                value = f"{'; '.join(repr(unit.from_base(m)) for m in members)} {unit.name}".strip()
            written[key.removeprefix("load.")] = value
    return written


def inputs_of(joint: Joint, keyed: Keyed = _keyed) -> dict[str, Any]:
    """Return a joint's inputs as a joint file's keys, with effects but not their combinations."""
    standard, loading = joint.standard, joint.loading
    direct = (load for load in joint.loads if not load.combination)
    inputs = {
        "id": joint.id,
        "title": joint.title,
        "rules": standard.label,
        "notes": joint.notes,
        **keyed(joint.given, standard),
        "load": [{"name": load.name, **keyed(load.given, standard)} for load in direct],
        "waiver": [attrs.asdict(waiver) for waiver in joint.waivers],
    }
    if joint.sketch:
        inputs["sketch"] = _picture_name(joint.sketch)
    return inputs | (_loading(loading, standard, keyed) if loading else {})


def _loading(loading: Loading, standard: Standard, keyed: Keyed) -> dict[str, Any]:
    effects = [
        attrs.asdict(effect, filter=lambda part, _: part.name != "forces")
        | keyed(effect.forces, standard)
        for effect in loading.effects
    ]
    given = keyed(loading.given, loading.standard)
    return {"combinations": loading.standard.label, **given, "effect": effects}
