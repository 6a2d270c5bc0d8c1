"""An audit in plain words, the same in the terminal, in JSON, on a screen and on paper."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import asdict, field, frozen

from treenail.engine.assessment import Assessment, JointResult
from treenail.engine.joints import UnreadableJoint
from treenail.engine.library import Library
from treenail.engine.numbers.figures import ratio, stated
from treenail.grammar.diagnostics import counted, plain
from treenail.reports.audit.verification import NOT_A_SIGNATURE, Audit, under_other_rules
from treenail.reports.calculation import pdf
from treenail.reports.calculation.html import Options, Pages
from treenail.reports.calculation.templating import environment
from treenail.reports.data import json_results
from treenail.reports.wording import capacity_words, key_of

TEMPLATES = Path(__file__).with_name("templates")
_MOST_LOADS = 6
_VERBS = {
    "pass": ("passes", "pass"),
    "pass-with-waivers": ("passes with waivers", "pass with waivers"),
    "by-others": ("is by others and was not checked", "are by others and were not checked"),
    "computed": ("is computed with no strength check", "are computed with no strength check"),
    "review": ("needs review", "need review"),
    "fail": ("fails", "fail"),
    "error": ("was not checked", "were not checked"),
}


@frozen
class Answer:
    """One of the audit's three questions, with the faults found under it."""

    name: str
    question: str
    faults: list[str]
    """With none, the answer is yes."""


@frozen
class JointSummary:
    """One joint's recomputed result, in words."""

    id: str
    verdict: str
    governing: str = ""
    inputs: str = ""
    loads: str = ""
    otherwise: str = ""
    """Under the other rules that were asked for."""


@frozen
class Findings:
    """An audit's results, worded for text, JSON, HTML and PDF."""

    audit: Audit
    name: str
    other_rules: str = ""
    others: Mapping[str, JointResult | str] = field(factory=dict)
    note = NOT_A_SIGNATURE

    @classmethod
    def of(cls, audit: Audit, name: str, installed: Library, other_rules: str) -> "Findings":
        """Build the findings, with each joint also checked under `other_rules` if that is given."""
        others = under_other_rules(audit, installed, other_rules) if other_rules else {}
        return cls(audit, name, other_rules, others)

    @property
    def answers(self) -> list[Answer]:
        audit = self.audit
        shown = "Are the pages exactly those of the record?"
        if audit.not_proved:
            shown = "Do the pages agree with the record?"
        return [
            Answer("results", "Do the inputs and rules give these results?", audit.results),
            Answer("pages", shown, audit.pages),
            Answer("rules", "Are the rules the editions installed here?", audit.rules),
        ]

    @property
    def proof(self) -> str:
        """The headline's opening: "Verified", the weaker "Figures verified", or "Not verified"."""
        audit = self.audit
        if not audit.verified:
            return "Not verified"
        return "Figures verified" if audit.not_proved else "Verified"

    @property
    def outcome(self) -> str:
        """The rest of the headline: the recomputed verdicts, and what was not proved."""
        audit = self.audit
        if not audit.verified:
            return f": by its own inputs and rules, {_tally(audit.assessment)}"
        added = f", with {counted(len(audit.additions), 'addition')}" if audit.additions else ""
        left_open = f". Not proved: {audit.not_proved}" if audit.not_proved else ""
        return f"{added}: {_tally(audit.assessment)}{left_open}"

    @property
    def headline(self) -> str:
        return self.proof + self.outcome

    @property
    def needs_fresh_pages(self) -> bool:
        """Whether the reader should turn to a fresh calculation, in place of the report's pages."""
        return bool(self.audit.not_proved) or not self.audit.verified

    @property
    def joints(self) -> list[JointSummary]:
        return list(map(self._summary, self.audit.assessment.joints))

    def _governing(self, result: JointResult) -> str:
        outcome = result.governing
        if outcome is None or outcome.check.supply is None:
            return "no strength check gives a value"
        kind, system = outcome.check.supply.kind, self.audit.units
        capacity = stated(outcome.supply or 0.0, kind, system)
        words = f"{plain(outcome.check.title)}, capacity {capacity_words(outcome, capacity)}"
        if outcome.demand is None or outcome.utilization is None:
            return words
        demand, utilization = stated(outcome.demand, kind, system), ratio(outcome.utilization)
        return f"{words}, demand {demand} under {outcome.load}, utilization {utilization}"

    def _summary(self, result: JointResult | UnreadableJoint) -> JointSummary:
        if not isinstance(result, JointResult):
            return JointSummary(result.id, result.verdict)
        joint, system = result.joint, self.audit.units

        def listing(given: Mapping[str, Any]) -> str:
            groups: dict[str, list[str]] = {}
            for key, symbol in joint.standard.inputs.items():
                if symbol.name in given:
                    group, _, name = key.removeprefix("load.").rpartition(".")
                    value = stated(given[symbol.name], symbol.kind, system)
                    groups.setdefault(group, []).append(f"{name.replace('_', ' ')} {value}")
            parts = ((group, ", ".join(values)) for group, values in groups.items())
            return "; ".join(f"{group}: {text}" if group else text for group, text in parts)

        effects = joint.loading.effects if joint.loading else ()
        loads = [f"{effect.name} ({listing(effect.forces)})" for effect in effects]
        direct = [
            f"{one.name} ({listing(one.given)})" for one in joint.loads if not one.combination
        ]
        loads += direct[:_MOST_LOADS]
        if len(direct) > _MOST_LOADS:
            loads.append(f"{len(direct) - _MOST_LOADS} more")
        other = self.others.get(result.id, "")
        return JointSummary(
            result.id,
            result.verdict,
            self._governing(result),
            f"{', '.join(one.label for one in joint.standards)}; {listing(joint.given)}",
            "; ".join(loads) or "none",
            other if isinstance(other, str) else f"{other.verdict}: {self._governing(other)}",
        )

    def lines(self, offer: str = "") -> list[str]:
        """The findings as text. `offer` says how to get a fresh calculation."""
        audit = self.audit
        lines = [f"{self.name}: {self.proof.upper()}{self.outcome}"]
        lines += [offer] if offer and self.needs_fresh_pages else []
        lines += [*audit.outdated, audit.method, ""]
        for answer in self.answers:
            lines.append(f"{answer.question} {'NO' if answer.faults else 'Yes'}")
            lines += [f"  {fault}" for fault in answer.faults]
        lines += ["", "Added since it was issued:"] if audit.additions else []
        lines += [f"  Sheet {addition.sheet}: {addition.what}" for addition in audit.additions]
        lines += ["", "Recomputed verdicts:"]
        for joint in self.joints:
            lines.append(f"  {joint.id}: {joint.verdict}")
            parts = {"Governing": joint.governing, "Inputs": joint.inputs, "Loads": joint.loads}
            parts[f"Under {self.other_rules}"] = joint.otherwise
            lines += [f"    {name}: {words}" for name, words in parts.items() if words]
        lines += ["", "For your attention:"]
        lines += [f"  {item}" for item in audit.attention or ["Nothing."]]
        return [*lines, "", self.note]

    def to_dict(self) -> dict[str, Any]:
        audit = self.audit
        data: dict[str, Any] = {
            "format": 1,
            "verified": audit.verified,
            "headline": self.headline,
            "verdict": audit.assessment.verdict,
            **{a.name: {"ok": not a.faults, "findings": a.faults} for a in self.answers},
            "joints": list(map(self._joint_data, audit.assessment.joints)),
            "attention": [*audit.outdated, *audit.attention],
            "advisories": list(map(asdict, audit.advisories)),
            "note": self.note,
        }
        data["pages"] |= {
            "checked": audit.checked,
            "not_proved": audit.not_proved,
            "additions": list(map(asdict, audit.additions)),
        }
        return data

    def _joint_data(self, result: JointResult | UnreadableJoint) -> dict[str, Any]:
        data: dict[str, Any] = {"id": result.id, "verdict": result.verdict}
        if isinstance(result, JointResult):
            system, symbols = self.audit.units, result.joint.standard.symbols
            data["governing"] = json_results.governing(result, system)
            data["inputs"] = {
                key_of(symbols[name]): json_results.amount(value, symbols[name].kind, system)
                for name, value in result.joint.given.items()
            }
            if (other := self.others.get(result.id)) is not None:
                data["under"] = {"rules": self.other_rules, **self._other_data(other)}
        return data

    def _other_data(self, other: JointResult | str) -> dict[str, Any]:
        if isinstance(other, str):
            return {"verdict": None, "governing": None, "message": other}
        governing = json_results.governing(other, self.audit.units)
        return {"verdict": other.verdict, "governing": governing, "message": ""}

    def markup(self, offer: str) -> str:
        """The findings as HTML. `offer` says where a fresh calculation is to be had."""
        template = environment(TEMPLATES).get_template("findings.html")
        return template.render(findings=self, offer=offer)

    def document(self, suffix: str, paper: str = "letter") -> bytes:
        """Render the findings and a fresh calculation as HTML or PDF, with no record attached."""
        options = Options(self.audit.units, paper)
        preface = self.markup("A fresh calculation from the record follows these findings.")
        pages = Pages(self.audit.assessment, options, suffix == ".html", preface)
        if suffix == ".html":
            return pages.document().encode()
        return pdf.written(pdf.lay_out(pages, attaching="").writer)


def _tally(assessment: Assessment) -> str:
    """The verdicts in a phrase, such as "19 joints pass, 1 fails"."""
    counts = Counter(
        "computed"
        if isinstance(joint, JointResult) and joint.verdict == "pass" and joint.only_results
        else joint.verdict
        for joint in assessment.joints
    )
    phrases: list[str] = []
    for verdict, (one, several) in _VERBS.items():
        if count := counts[verdict]:
            subject = f"{count:,}" if phrases else counted(count, "joint")
            phrases.append(f"{subject} {one if count == 1 else several}")
    if assessment.frame and assessment.frame.verdict != "pass":
        phrases.append(f"the frame {_VERBS[assessment.frame.verdict][0]}")
    return ", ".join(phrases)
