"""Computes a report again from its record alone.

The inputs were read and settled when the report was issued. They are taken exactly as recorded, and
pass through none of the readers of joint files, whose guesses and remarks change between versions.
"""

import base64
import math
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from treenail.engine import combinations, judging
from treenail.engine.advisories import Advisory
from treenail.engine.assessment import Assessment, assess
from treenail.engine.evaluation import Evaluation
from treenail.engine.fields.field import Field
from treenail.engine.frame.review import FramedSubmission, Review
from treenail.engine.joints import (
    Claim,
    Effect,
    Joint,
    Load,
    Loading,
    Picture,
    Project,
    Remark,
    UnreadableJoint,
    UnusedKey,
    Waiver,
)
from treenail.engine.library import Library
from treenail.engine.numbers.units import display_unit
from treenail.engine.numbers.values import CHOICE, YES_NO, Given
from treenail.engine.reading.pictures import read_picture
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, problem
from treenail.grammar.source import Source
from treenail.reports.record.contents import MAX_CASES, Record
from treenail.reports.record.form import DamagedRecordError, fits, is_text, require, require_form
from treenail.reports.record.recorded_frames import review_of

MAX_RULE_FILES = 200
_EFFECT = dict.fromkeys(("kind", "name", "group", "step"), is_text) | {
    "reversible": lambda value: isinstance(value, bool)
}
_WAIVER = dict.fromkeys(("check", "reason", "by"), is_text)
_ROWS = [lambda row: isinstance(row, dict)]


def recompute(record: Record, tick: Callable[[], None] = lambda: None) -> Assessment:
    """The assessment that the record's inputs and rule text give. `tick` follows each joint."""
    require_form(record)
    if len(record["rules"]) > MAX_RULE_FILES or len(record["joints"]) > MAX_CASES:
        raise _too_large()
    texts = {rule["name"]: Source.of(rule["name"], rule["text"]) for rule in record["rules"]}
    claimed = {rule["name"]: rule["sha256"] for rule in record["rules"] if rule["released"]}
    advisories = (Advisory(**entry) for entry in record.get("advisories", ()))
    reader = _JointReader(record, Library(texts, claimed, (), advisories))
    joints: list[Joint | UnreadableJoint] = []
    cases, review = 0, reader.review() if record["format"] > 2 and "frame" in record else None
    for entry in record["joints"]:
        joint = _unreadable(entry) if "faults" in entry else reader.joint(entry, review)
        joints.append(joint)
        cases += (len(joint.loads) or 1) if isinstance(joint, Joint) else 0
        if cases > MAX_CASES:
            raise _too_large()
        tick()
    known = attrs.fields_dict(Project)
    details = {key: text for key, text in record["project"].items() if key in known}
    details["logo"] = reader.picture(details.get("logo", ""))
    require(bool(joints or review), "joints")
    said = Project(**details), tuple(joints), tuple(record["remarks"])
    submission = FramedSubmission(*said, review=review)
    return assess(submission, judge=judging.judge_all if record["format"] > 2 else _judged_early)


def _judged_early(*arguments: Any) -> tuple[judging.Outcome, ...]:
    """Before format 3, an exceeded limit put even a check that does not apply out of scope."""
    return tuple(
        attrs.evolve(o, status=judging.OUT_OF_SCOPE, reasons=o.doubts + o.reasons, doubts=())
        if o.doubts
        else o
        for o in judging.judge_all(*arguments)
    )


def _too_large() -> TreenailError:
    message = f"The record has over {MAX_CASES:,} load cases, or over {MAX_RULE_FILES} rule files."
    return problem("too-large", message, "Ask for the report as Treenail wrote it.")


def _taken(entry: dict[str, Any], key: str, form: object, otherwise: Any = None) -> Any:
    """Removes a key that is no input of the rules, and returns its value."""
    value = entry.pop(key, otherwise)
    require(fits(value, form), key)
    return value


def _unreadable(entry: Mapping[str, Any]) -> UnreadableJoint:
    faults = (
        Diagnostic("recorded", message, fix, Place(place) if place else None, subject)
        for place, subject, message, fix in entry["faults"]
    )
    return UnreadableJoint(entry["id"], entry["title"], tuple(faults))


@attrs.frozen
class _JointReader:
    record: Record
    library: Library

    def picture(self, name: str) -> Picture | None:
        if not name:
            return None
        try:
            content = base64.b64decode(self.record["pictures"][name], validate=True)
        except (KeyError, ValueError):
            raise DamagedRecordError("pictures") from None
        return read_picture(Field(name, name, lambda: Place("record")), lambda _: (name, content))

    def review(self) -> Review:
        """The frame, with each of its joints derived again."""
        entry = self.record["frame"]
        rules, combined = self.library.standard(entry["section_rules"]), dict(entry["loading"])
        loading = self._loading(combined, rules, forced=False) if combined else None
        sections = {name: self._values(keys, rules) for name, keys in entry["sections"].items()}
        entries = (one for one in self.record["joints"] if "faults" not in one)
        joints = [self._as_recorded(one) for one in (*entries, *entry["unchecked"])]
        return review_of(self.record, rules, sections, loading, joints)

    def joint(self, entry: Mapping[str, Any], review: Review | None) -> Joint:
        joint = review.joint(entry["inputs"]["id"]) if review else self._as_recorded(entry)
        if joint is None:
            raise DamagedRecordError("frame")
        cases = [{**joint.given, **load.given} for load in joint.loads]
        _require_possible(joint.standard, cases or [dict(joint.given)])
        return joint

    def _as_recorded(self, entry: Mapping[str, Any]) -> Joint:
        inputs = dict(entry["inputs"])
        mark, title, rules, notes = (
            _taken(inputs, key, is_text) for key in ("id", "title", "rules", "notes")
        )
        standard = self.library.standard(rules)
        waivers = [Waiver(**waiver) for waiver in _taken(inputs, "waiver", [_WAIVER])]
        claims = [Claim(**claim) for claim in entry["claims"]]
        direct = [self._load(dict(row), standard) for row in _taken(inputs, "load", _ROWS)]
        # A key that the pack declares wins over these, which came later.
        sketch = "" if "sketch" in standard.inputs else _taken(inputs, "sketch", is_text, "")
        combined = isinstance(inputs.get("effect"), list)
        loading = self._loading(inputs, standard) if combined else None
        loads = [*(combinations.load_cases(loading, standard) if loading else ()), *direct]
        given = self._values(inputs, standard)
        require(all(waiver.check in standard.checks for waiver in waivers), "waiver")
        require(all(_can_be_claimed(claim.name, standard) for claim in claims), "claims")
        require(len({load.name for load in loads}) == len(loads), "load")
        return Joint(
            id=mark,
            title=title,
            standard=standard,
            given=given,
            loads=tuple(loads),
            waivers=tuple(waivers),
            claims=tuple(claims),
            unused=tuple(UnusedKey(**key) for key in entry["unused"]),
            notes=notes,
            advisories=self.library.advisories(standard),
            loading=loading,
            remarks=tuple(Remark(**remark) for remark in entry.get("remarks", ())),
            force_source=entry.get("source", ""),
            sketch=self.picture(sketch),
        )

    def _load(self, row: dict[str, Any], standard: Standard) -> Load:
        return Load(_taken(row, "name", is_text), self._values(row, standard, "load."))

    def _loading(self, inputs: dict[str, Any], standard: Standard, forced: bool = True) -> Loading:
        """Removes the effects, and what their load standard reads, from the inputs."""
        rules = self.library.standard(_taken(inputs, "combinations", is_text))
        require(combinations.is_load_standard(rules), "combinations")
        effects = []
        for row in map(dict, _taken(inputs, "effect", _ROWS)):
            words = {word: _taken(row, word, form) for word, form in _EFFECT.items()}
            words["level"] = _taken(row, "level", ("", *combinations.LEVELS), "")
            values = self._values(row, standard, "load.", bounded=False)
            forces = {name: force for name, force in values.items() if isinstance(force, float)}
            require(bool(forces) == forced and forces == values, "effect")
            require(words["kind"] in combinations.load_standard(rules).kinds, "effect")
            effects.append(Effect(forces=forces, **words))
        own = [key for key in inputs if key in rules.inputs and key not in standard.inputs]
        given = self._values({key: inputs.pop(key) for key in own}, rules)
        return Loading(rules, given, tuple(effects))

    def _values(
        self, entries: Mapping[str, Any], standard: Standard, prefix: str = "", bounded: bool = True
    ) -> dict[str, Given]:
        values = {}
        for key, written in entries.items():
            symbol = standard.inputs.get(prefix + key)
            value = self._value(written, symbol) if symbol else None
            if not (symbol and symbol.entry) or value is None:
                raise DamagedRecordError(key[:40])
            require(not (bounded and symbol.entry.broken_bound(value)), key)
            values[symbol.name] = value
        return values

    def _value(self, written: object, symbol: Symbol) -> Given | None:
        """Parse a recorded input, or return None if no release would have written it."""
        kind = symbol.kind
        if kind == YES_NO:
            return written if isinstance(written, bool) else None
        if not isinstance(written, str):
            return None
        if kind == CHOICE:
            return (
                written if written in kind.choices or (kind.is_text and is_text(written)) else None
            )
        unit = display_unit(kind.dimension, "us")
        try:
            numbers = [float(number) for number in written.removesuffix(unit.name).split(";")]
        except ValueError:
            return None
        if not all(math.isfinite(n) and (n.is_integer() or not kind.whole) for n in numbers):
            return None
        # Before format 3, a density or a time was written unconverted, beside the name of its unit.
        values = tuple(map(unit.to_base, numbers) if self.record["format"] > 2 else numbers)
        return values if kind.series else values[0] if len(values) == 1 else None


def _can_be_claimed(name: str, standard: Standard) -> bool:
    kind = standard.kind_of(name)
    return kind is not None and kind.form == "quantity"


def _require_possible(standard: Standard, cases: list[dict[str, Given]]) -> None:
    """Reject a joint that its own rules refuse, since no release issues one."""
    evaluation = None
    for given in cases:
        evaluation = Evaluation(standard, given, like=evaluation)
        for refusal in evaluation.refusals():
            raise DamagedRecordError(standard.symbols[refusal.target].name[:40])
