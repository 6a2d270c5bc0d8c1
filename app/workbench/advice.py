"""Rewords messages for the workbench, which has fields and no files or command line."""

import re
from collections.abc import Iterable

from attrs import frozen

from treenail.engine.joints import Remark
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic
from treenail.workbench.form_fields import named_in_words

_BY_TOPIC = {
    "add-joints": "Add a joint, or start a new project.",
    "add-load": "Add a load.",
    "bring-rules": "Correct it, or open its rule file with the joints.",
    "clause-numbers": '“Read the rules” shows the numbers. A new clause starts with "add clause".',
    "column-unit": "Under Forces, give the unit of the {key} column.",
    "envelope": "Under Forces, say how long each case lasts; or export every load case.",
    "effect-kind": "Choose its kind: {kinds}.",
    "fewer-plots": "Try fewer joints, or put the sweep with the most values first.",
    "force-table": "Choose one under Forces.",
    "header": "Head the columns with id and the pack's keys, each with its unit in brackets. "
    "A downloaded project has a schedule to copy. An analysis program's table goes under Forces.",
    "leave-out": "Under Forces, say what “{name}” is, or why it is not checked.",
    "list-keys": "Empty this field, and use one that the form offers.",
    "load-standard": "Choose a load standard: whichever the loads were found under.",
    "member-end": "Choose both the member and its end.",
    "model": "Give them under Model.",
    "model-unit": "Under Model, give the unit of lengths.",
    "name-case": "Under Forces, say what it is.",
    "new-edition": "Restore the released text, and make the change in a new edition: "
    "“New draft” starts one.",
    "one-load": "Under Forces, make “{case}” {kind} to have it combined, or say why it is whole.",
    "own-loads": "Add them to its own, or say under Notes why they do not apply.",
    "patterns": "Type their names between commas, with * for anything, as in: Post*",
    "pick-columns": "Pick the columns under Forces.",
    "section": "Give its size and its wood under Model.",
    "sign": "Under Forces, choose the sign of {key}. {hint}",
}


def on_screen(fault: Diagnostic) -> str:
    """Return a diagnostic's fix, worded for the workbench."""
    words = _BY_TOPIC.get(fault.topic)
    return words.format_map(fault.arguments) if words else fault.fix


@frozen
class Rewording:
    """Puts a message in the screen's terms: fields for keys, and its own fix for each doubt."""

    standards: Iterable[Standard]
    remarks: Iterable[Remark] = ()

    def __call__(self, text: str) -> str:
        for fix in {remark.fix for remark in self.remarks}:
            if words := _BY_TOPIC.get(getattr(fix, "topic", "")):
                text = text.replace(fix, words.format_map(getattr(fix, "arguments", {})))
        return re.sub(r"\b([a-z][a-z0-9_]*(?:\.[a-z][a-z0-9_]*)?)( = )?", self._field, text)

    def _field(self, found: re.Match[str]) -> str:
        key, equals = found.groups()
        # A plain word, as "angle" is, is a key only where it is given a value.
        if ("." in key or "_" in key or equals) and any(key in s.inputs for s in self.standards):
            return f"“{named_in_words(key)}”{' is ' if equals else ''}"
        return found[0]
