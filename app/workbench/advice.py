"""Rewords the fixes in error messages for the workbench, which has no command line."""

from treenail.grammar.diagnostics import Diagnostic

_BY_TOPIC = {
    "add-joints": "Add a joint, or start a new project.",
    "add-load": "Add a load.",
    "bring-rules": "Correct it, or open its rule file with the joints.",
    "clause-numbers": '“Read the rules” shows the numbers. A new clause starts with "add clause".',
    "column-unit": "Under Forces, give the unit of the {key} column.",
    "effect-kind": "Choose its kind: {kinds}.",
    "fewer-plots": "Try fewer joints, or put the sweep with the most values first.",
    "force-table": "Choose one under Forces.",
    "header": "Head the columns with id and the pack's keys, each with its unit in brackets. "
    "A downloaded project has a schedule to copy. An analysis program's table goes under Forces.",
    "list-keys": "The form shows each key under its field.",
    "load-standard": "Choose a load standard: whichever the loads were found under.",
    "name-case": "Under Forces, say what it is.",
    "new-edition": "Restore the released text, and make the change in a new edition: "
    "“New draft” starts one.",
    "pick-columns": "Pick the columns under Forces.",
    "sign": "Under Forces, choose the sign of {key}. {hint}",
    "whole-frame": "A project with nodes and members is checked from the command line.",
}


def on_screen(fault: Diagnostic) -> str:
    """Return a diagnostic's fix, worded for the workbench."""
    words = _BY_TOPIC.get(fault.topic)
    return words.format_map(fault.arguments) if words else fault.fix
