"""The inputs of an issued report, as the files of a project."""

import json
from collections.abc import Mapping
from typing import Any

from treenail.engine.joints import Joint, UnreadableJoint
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import problem
from treenail.reports.audit.time_limit import time_limit
from treenail.reports.audit.verification import MAX_RECORD_SECONDS
from treenail.reports.record import contents
from treenail.reports.record.issued import report_from_bytes


def files_in(name: str, content: bytes, installed: Library) -> tuple[dict[str, bytes], list[str]]:
    """Extract a report's inputs, pictures and uninstalled rules, and the ids of unread joints."""
    report = report_from_bytes(name, content)
    with time_limit(MAX_RECORD_SECONDS, "Reading the record", name) as tick:
        assessment = report.recomputed(tick)
    if assessment.frame:
        message = "The joints of this report follow from a frame, whose tables it does not hold."
        raise problem("usage", message, "Open the project itself, with its tables.")
    joints = [result.joint for result in assessment.results]
    system: System = "si" if report.record["options"]["units"] == "si" else "us"
    project = contents.details_of(assessment.project)
    document = {"project": project, "joint": [_inputs(joint, system) for joint in joints]}
    files = {"inputs.json": json.dumps(document).encode()} | contents.pictures_of(assessment)
    for file in assessment.rule_files.values():
        if file.label not in installed.labels or installed.source(file.label).digest != file.digest:
            files[f"{file.tree.name}-{file.tree.edition}.rules"] = file.tree.source.text.encode()
    return files, [one.id for one in assessment.joints if isinstance(one, UnreadableJoint)]


def _inputs(joint: Joint, system: System) -> dict[str, Any]:
    def typed(given: Mapping[str, Given], standard: Standard) -> dict[str, Given]:
        inputs = ((key, s) for key, s in standard.inputs.items() if s.name in given)
        return {k.removeprefix("load."): as_typed(given[s.name], s.kind, system) for k, s in inputs}

    inputs = contents.inputs_of(joint, typed)
    # What the first reading had to say would otherwise be lost with the files that it read.
    said = [joint.notes, joint.force_source and f"Forces: {joint.force_source}."]
    kept = (one for one in joint.remarks if joint.force_source or one.fix or one.reason)
    said += [f"{remark.message} {remark.reason}".strip() for remark in kept]
    inputs["notes"] = " ".join(filter(None, said))
    inputs["claimed"] = {claim.name: claim.text for claim in joint.claims}
    if joint.claims and joint.claims[0].load:
        inputs["claimed"]["load"] = joint.claims[0].load
    for effect in inputs.get("effect", ()):
        effect.update({word: None for word, text in effect.items() if text == ""})
    return {key: value for key, value in inputs.items() if value not in ("", [], {})}
