"""The record that a report carries: all that is needed to compute it again."""

import base64
import hashlib
import itertools
import json
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from treenail.engine.advisories import Advisory
from treenail.engine.assessment import Assessment, JointResult, assess
from treenail.engine.joints import (
    Claim,
    Joint,
    Picture,
    Project,
    Remark,
    Submission,
    UnreadableJoint,
    UnusedKey,
)
from treenail.engine.library import Library
from treenail.engine.numbers.units import display_unit
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.reading.effects import WORDS as EFFECT_WORDS
from treenail.engine.reading.pictures import read_picture
from treenail.engine.reading.submissions import Reader
from treenail.engine.reading.written import Field, squashed
from treenail.engine.standard import Standard
from treenail.engine.version import VERSION
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, problem
from treenail.grammar.source import Source
from treenail.reports.record.form import DamagedRecordError, require_form

MAX_CASES = 10_000
MAX_RULE_FILES = 200
MAX_REPORT_BYTES = 200_000_000
MAX_RECORD_BYTES = 50_000_000
FORMAT = 2
FILE_NAME = "treenail-record.json"
Record = dict[str, Any]


def make_record(
    assessment: Assessment,
    options: Mapping[str, object],
    sections: list[list[int]],
    sheets: Mapping[str, int],
) -> str:
    """`sections` holds the numbers of the joints that share sheets, in the order of the report."""
    pictures = pictures_of(assessment)
    record = {
        "format": FORMAT,
        "program": VERSION,
        "options": options,
        "project": details_of(assessment.project),
        "pictures": {name: base64.b64encode(data).decode() for name, data in pictures.items()},
        "remarks": assessment.remarks,
        "joints": [_joint(result) for result in assessment.joints],
        "rules": [
            {"name": name, "sha256": f.digest, "released": f.released, "text": f.tree.source.text}
            for name, f in assessment.rule_files.items()
        ],
        "advisories": list(map(attrs.asdict, assessment.advisories)),
        "results": results(assessment),
        "sections": sections,
        "sheets": dict(sheets),
    }
    # With no "<" in it, the record can end neither a script element nor a comment.
    text = json.dumps(record, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    if len(text) > MAX_RECORD_BYTES:
        raise _unverifiable(f"a record of over {MAX_RECORD_BYTES // 10**6} MB")
    return text


def limit_cases(assessment: Assessment) -> None:
    """Before the pages are made, which would take long and then prove too large."""
    if sum(len(result.joint.loads) or 1 for result in assessment.results) > MAX_CASES:
        raise _unverifiable(f"over {MAX_CASES:,} load cases")


def limit_size(report: bytes) -> None:
    if len(report) > MAX_REPORT_BYTES:
        raise _unverifiable(f"over {MAX_REPORT_BYTES // 10**6} MB")


def _unverifiable(excess: str) -> TreenailError:
    message = f"This report would have {excess}, and could not be verified."
    return problem("too-large", message, "Split the project, or write .csv, .xlsx or .json.")


def details_of(project: Project) -> dict[str, str]:
    return project.texts | ({"logo": _picture_name(project.logo)} if project.logo else {})


def pictures_of(assessment: Assessment) -> dict[str, bytes]:
    """The logo and the sketches, by the names that `details_of` and `inputs_of` give them."""
    pictures = assessment.project.logo, *(result.joint.sketch for result in assessment.results)
    return {_picture_name(picture): picture.content for picture in pictures if picture}


def _picture_name(picture: Picture) -> str:
    """By its content, so that two of one name stay apart and no name of a folder is kept."""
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
                if symbol.used_in(case.mask):
                    value, _ = case.evaluation.value(symbol)
                    found[f"{at}, {symbol.name}"] = (
                        None if isinstance(value, Absent | tuple) else value
                    )
    return found


def recompute(record: Record, tick: Callable[[], None] = lambda: None) -> Assessment:
    """From the record's inputs and rule text alone, read as strictly as any other input."""
    require_form(record)
    if len(record["rules"]) > MAX_RULE_FILES or len(record["joints"]) > MAX_CASES:
        raise _too_large()
    texts = {rule["name"]: Source.of(rule["name"], rule["text"]) for rule in record["rules"]}
    claimed = {rule["name"]: rule["sha256"] for rule in record["rules"] if rule["released"]}

    def picture(name: str) -> bytes:
        try:
            return base64.b64decode(record["pictures"][name], validate=True)
        except (KeyError, ValueError):
            raise DamagedRecordError("pictures") from None  # A record holds all of its inputs.

    advisories = (Advisory(**entry) for entry in record.get("advisories", ()))
    reader = Reader(Library(texts, claimed, (), advisories), "", files=picture, noise=0.0)
    joints: list[Joint | UnreadableJoint] = []
    cases = 0
    for entry in record["joints"]:
        if "faults" in entry:
            faults = (
                Diagnostic("recorded", message, fix, Place(place) if place else None, subject)
                for place, subject, message, fix in entry["faults"]
            )
            joints.append(UnreadableJoint(entry["id"], entry["title"], tuple(faults)))
            continue
        if {"joint", "schedule"} & set(map(squashed, entry["inputs"])):
            raise DamagedRecordError("joints")  # Each is one joint, and names no file.
        (joint,) = reader.read(dict(entry["inputs"])).joints
        assert isinstance(joint, Joint)
        if (cases := cases + (len(joint.loads) or 1)) > MAX_CASES:
            raise _too_large()
        tick()
        claims = tuple(Claim(**claim) for claim in entry["claims"])
        if not all(_can_be_claimed(claim.name, joint.standard) for claim in claims):
            raise DamagedRecordError("claims")
        unused = tuple(UnusedKey(**key) for key in entry["unused"])
        remarks = (*(Remark(**remark) for remark in entry.get("remarks", ())), *joint.remarks)
        read = {"remarks": tuple(dict.fromkeys(remarks)), "force_source": entry.get("source", "")}
        joints.append(attrs.evolve(joint, claims=claims, unused=unused, **read))
    known = attrs.fields_dict(Project)
    details = {key: text for key, text in record["project"].items() if key in known}
    if name := details.pop("logo", ""):
        field = Field("project.logo", name, lambda: Place("record"))
        details["logo"] = read_picture(field, lambda name: (name, picture(name)))
    project = Project(**details)
    checked = [at for at, joint in enumerate(joints, start=1) if isinstance(joint, Joint)]
    sections = record.get("sections") if record["format"] > 1 else [[at] for at in checked]
    if not all(sections or ()) or sorted(itertools.chain(*sections or ())) != checked:
        raise DamagedRecordError("sections")
    return assess(Submission(project, tuple(joints), tuple(record["remarks"])))


def _too_large() -> TreenailError:
    message = f"The record has over {MAX_CASES:,} load cases, or over {MAX_RULE_FILES} rule files."
    return problem("too-large", message, "Ask for the report as Treenail wrote it.")


def _can_be_claimed(name: str, standard: Standard) -> bool:
    kind = standard.kind_of(name)
    return kind is not None and kind.form == "quantity"


def _joint(result: JointResult | UnreadableJoint) -> dict[str, Any]:
    if isinstance(result, UnreadableJoint):
        faults = [[str(d.place or ""), d.subject, d.message, d.fix] for d in result.diagnostics]
        return {"id": result.id, "title": result.title, "faults": faults}
    joint = result.joint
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
            unit = display_unit(symbol.kind.dimension, "us").name
            if isinstance(value, float | tuple):
                members = value if isinstance(value, tuple) else (value,)
                value = f"{'; '.join(map(repr, members))} {unit}".strip()
            written[key.removeprefix("load.")] = value
    return written


def inputs_of(
    joint: Joint, keyed: Callable[[Mapping[str, Given], Standard], dict[str, Given]] = _keyed
) -> dict[str, Any]:
    """As a joint file. The effects stand for their combinations, which are made again."""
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
    if loading:
        inputs["combinations"] = loading.standard.label
        inputs |= keyed(loading.given, loading.standard)
        inputs["effect"] = [
            {word: getattr(effect, word) for word in EFFECT_WORDS} | keyed(effect.forces, standard)
            for effect in loading.effects
        ]
    return inputs
