"""The whole of a frame as the Check screen shows it: its picture, and a row for each detail."""

from typing import cast

from treenail.engine.assessment import Assessment, JointResult, assess
from treenail.engine.frame.model import SUPPORT
from treenail.engine.frame.timbers import End, Timbers
from treenail.engine.frame.vectors import Vector
from treenail.grammar.diagnostics import TreenailError
from treenail.reports import frame as whole_frame
from treenail.reports.calculation.submittal import Design
from treenail.reports.starters.frame import likely_host, unsized
from treenail.workbench import models, results
from treenail.workbench.advice import Rewording
from treenail.workbench.context import render
from treenail.workbench.forms import SPLIT
from treenail.workbench.frames import Frame
from treenail.workbench.results import NOT_CHECKED, Answer


def overview(frame: Frame) -> Answer:
    """Check every joint and cut section. Until that can be done, give the timbers alone."""
    unchecked: Answer = {
        "verdict": "error",
        "rows": [NOT_CHECKED] * len(frame.forms),
        "ends": [],
        "notes": "",
    }
    try:
        assessment = assess(frame.read())
    except TreenailError:
        try:
            up = frame.model.get("up", "")
            return unchecked | _picture(
                unsized(models.geometry_of(frame), up if up in (*"xyz",) else "z")
            )
        except TreenailError:
            return unchecked | {"timbers": []}
    assert assessment.frame
    review = assessment.frame.review
    forms = _forms_of_joints(frame, assessment)
    reword = Rewording(frame.standards, review.frame.remarks)
    faults = [(note.heading, reword(note.text)) for note in whole_frame.faults(assessment.frame)]
    verdicts = dict.fromkeys(review.uncovered, "uncovered")
    verdicts |= {joint.id: joint.verdict for joint in assessment.joints}
    verdicts |= {mark: "clash" for clash in review.clashes for mark in clash.joints}
    return {
        "verdict": assessment.verdict,
        "rows": [
            _row(assessment, [m for m in forms if forms[m] == at]) for at in range(len(frame.forms))
        ],
        "ends": [_end(review.timbers, mark, verdicts[mark], forms.get(mark)) for mark in verdicts],
        "notes": render(
            "frame-notes.html", faults=faults, account=whole_frame.account(assessment.frame)
        ),
        **_picture(review.timbers),
    }


def rows(frame: Frame) -> list[Answer]:
    """The row of each detail."""
    return cast(list[Answer], overview(frame)["rows"])


def _forms_of_joints(frame: Frame, assessment: Assessment) -> dict[str, int]:
    """The index of the form that makes each joint."""
    assert assessment.frame
    index = {
        (SPLIT in form.joint, " ".join(form.joint.get("id", "").split()).casefold()): at
        for at, form in enumerate(frame.forms)
    }
    positions = assessment.frame.review.frame.positions
    found = {
        mark: index.get((True, mark.casefold()), index.get((False, place.detail.casefold())))
        for mark, place in positions.items()
    }
    return {mark: at for mark, at in found.items() if at is not None}


def _row(assessment: Assessment, marks: list[str]) -> Answer:
    wanted = set(marks)
    own = tuple(
        one for one in assessment.joints if one.id in wanted and isinstance(one, JointResult)
    )
    if not own or len(own) < len(marks):
        return NOT_CHECKED | {"count": len(marks)}
    return results.row(Design("", own, "").leader) | {"count": len(marks)}


def _picture(timbers: Timbers) -> Answer:
    up = timbers.frame.up
    return {
        "timbers": [
            [_upright(end.point, up) for end in one.ends] for one in timbers.by_name.values()
        ]
    }


def _end(timbers: Timbers, mark: str, state: str, form: int | None) -> Answer:
    end: End = timbers.ends[mark]
    low, high = (one.along for one in end.timber.ends)
    # Ends that meet at one node are each drawn a little way along their own timber.
    inward = min(14.0, (high - low) / 4) * (1 if end is end.timber.ends[0] else -1)
    host = likely_host(timbers, end)
    met = [timber for timber in timbers.met_by(end) if host in (timber, end.timber)]
    return {
        "id": mark,
        "at": _upright(end.timber.point_at(end.along + inward), timbers.frame.up),
        "state": state,
        "form": form,
        "member": end.member.name,
        "into": met[0].name if met else SUPPORT,
    }


def _upright(point: Vector, up: str) -> list[float]:
    """A point's coordinates in inches, turned so that the last is upward."""
    at = "xyz".index(up)
    return [round(point[(at + step) % 3], 1) for step in (1, 2, 3)]
