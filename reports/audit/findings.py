"""An audit in plain words, the same for the terminal, a program and the workbench."""

from typing import Any

from attrs import asdict, frozen

from treenail.engine.advisories import Advisory
from treenail.reports.audit.verification import NOT_A_SIGNATURE, Audit


@frozen
class Answer:
    name: str
    question: str
    faults: list[str]
    """With none, the answer is yes."""


@frozen
class Findings:
    verified: bool
    answers: list[Answer]
    verdicts: list[tuple[str, str]]
    """Each joint's id and its recomputed verdict."""
    attention: list[str]
    outdated: list[str]
    advisories: list[Advisory]
    note = NOT_A_SIGNATURE

    @classmethod
    def of(cls, audit: Audit) -> "Findings":
        answers = [
            Answer("results", "Do the inputs and rules give these results?", audit.results),
            Answer(
                "pages", "Do the pages show the record's inputs, figures and verdicts?", audit.pages
            ),
            Answer("rules", "Are the rules the editions installed here?", audit.rules),
        ]
        verdicts = [(joint.id, joint.verdict) for joint in audit.assessment.joints]
        return cls(
            audit.verified, answers, verdicts, audit.attention, audit.outdated, audit.advisories
        )

    def lines(self, name: str) -> list[str]:
        lines = [*self.outdated, f"{name}: {'VERIFIED' if self.verified else 'NOT VERIFIED'}", ""]
        for answer in self.answers:
            lines.append(f"{answer.question} {'NO' if answer.faults else 'Yes'}")
            lines += [f"  {fault}" for fault in answer.faults]
        lines += ["", "Recomputed verdicts:"]
        lines += [f"  {joint}: {verdict}" for joint, verdict in self.verdicts]
        lines += ["", "For your attention:"]
        lines += [f"  {item}" for item in self.attention or ["Nothing."]]
        return [*lines, "", self.note]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "verified": self.verified,
            **{a.name: {"ok": not a.faults, "findings": a.faults} for a in self.answers},
            "joints": [{"id": joint, "verdict": verdict} for joint, verdict in self.verdicts],
            "attention": [*self.outdated, *self.attention],
            "advisories": list(map(asdict, self.advisories)),
            "note": self.note,
        }
