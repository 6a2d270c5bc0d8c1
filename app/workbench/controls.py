"""Lays out a form from the inputs that a pack declares."""

from collections.abc import Iterable, Sequence

import attrs
from attrs import frozen

from treenail.engine.joints import Project
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import YES_NO, folded
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import plain
from treenail.reports.starters.joint_file import fixed_default
from treenail.workbench.forms import Entries, Form

_FEW_CHOICES = 8
_YES_NO_SPELLINGS = {"true": "yes", "false": "no"}


@frozen
class Control:
    name: str
    label: str
    text: str
    key: str = ""
    """As joint files and messages spell it."""
    about: str = ""
    blank: str = ""
    """What it means to leave the field empty."""
    options: Sequence[tuple[str, str]] = ()
    long: bool = False
    tucked: bool = False
    """Seldom needed, since the rules work it out."""


@frozen
class Group:
    title: str
    controls: list[Control]
    row: str = ""
    """For a group that can be removed, the start of its fields' names."""


@frozen
class Layout:
    joint: list[Group]
    rows: dict[str, list[Group]]
    project: Group


def layout(form: Form, standard: Standard, system: System) -> Layout:
    """Every entry of the form gets a field, whether or not these rules know its key."""
    tables = {"": [_plain(form.joint, "", "id", "Mark"), _plain(form.joint, "", "title", "Title")]}
    for key, symbol in standard.inputs.items():
        if not key.startswith("load."):
            control = _input(key, symbol, form.joint.get(key, ""), system)
            tables.setdefault(key.rpartition(".")[0], []).append(control)
    # Tables that can be left as they are come last.
    sampled = (key for key, s in standard.inputs.items() if s.entry and s.entry.sample is not None)
    first = {"", *(key.rpartition(".")[0] for key in sampled)}
    in_order = sorted(tables, key=lambda table: table not in first)
    joint = [Group(_words(table) or "Joint", tables[table]) for table in in_order]
    details = [_plain(form.project, "project.", key) for key in attrs.fields_dict(Project)]
    details.append(_plain(form.joint, "", "notes", "Notes on this joint", long=True))
    placed = ["rules", "notes", *(control.name for group in joint for control in group.controls)]
    if others := _others(form.joint, "", placed):
        joint.append(Group("Other keys", others))
    details += _others(form.project, "project.", attrs.fields_dict(Project))
    rows = {
        kind: [
            _row(kind, number, row, standard, system) for number, row in enumerate(form.rows[kind])
        ]
        for kind in form.rows
    }
    return Layout(joint, rows, Group("Project", details))


def _row(kind: str, number: int, row: Entries, standard: Standard, system: System) -> Group:
    prefix = f"{kind}.{number}."
    if kind == "load":
        title, controls = "Load case", [_plain(row, prefix, "name")]
        for key, symbol in standard.inputs.items():
            if (name := key.removeprefix("load.")) != key:
                controls.append(_input(prefix + name, symbol, row.get(name, ""), system))
    elif kind == "waiver":
        checks = [(check.id, f"{check.title} ({check.id})") for check in standard.checks.values()]
        chosen = row.get("check", "")
        check = Control(f"{prefix}check", "Check", chosen, options=_options(checks, chosen, chosen))
        by, reason = _plain(row, prefix, "by", "Accepted by"), _plain(row, prefix, "reason")
        title, controls = "Waiver", [check, by, attrs.evolve(reason, long=True)]
    else:
        figure = _plain(row, prefix, "name", "Symbol or check")
        title, controls = "Claimed figure", [figure, _plain(row, prefix, "value")]
    controls += _others(row, prefix, [control.name.removeprefix(prefix) for control in controls])
    return Group(f"{title} {number + 1}", controls, prefix)


def _input(name: str, symbol: Symbol, text: str, system: System) -> Control:
    entry, kind = symbol.entry, symbol.kind
    assert entry
    if (default := fixed_default(symbol)) is not None:
        blank = f"Default: {as_typed(default, kind, system)}"
    elif entry.required:
        blank = "Required"
    elif symbol.branches:
        blank = "From the rules"
    else:
        blank = "Required for some joints" if entry.required_when else "Not given"
    options: list[tuple[str, str]] = []
    if kind == YES_NO:
        meant = _YES_NO_SPELLINGS.get(folded(text), folded(text))
        options = _options([("yes", "yes"), ("no", "no")], text, meant)
    elif kind.choices:
        named = [(choice, _choice_label(choice, symbol)) for choice in kind.choices]
        options = _options(named, text, kind.aliases.get(folded(text), text))
    units = [display_unit(kind.dimension, s).name for s in ("us", "si")]
    about = " or ".join(dict.fromkeys(filter(None, units)))
    if kind.series:
        about = ", ".join(filter(None, [about, "values on their own lines or between semicolons"]))
    tucked = bool(symbol.branches) and default is None and entry.sample is None
    label = plain(symbol.description)
    return Control(name, label, text, entry.key, about, blank, options, kind.series, tucked)


def _choice_label(choice: str, symbol: Symbol) -> str:
    """With its other names, where those are words of their own and not mere spellings."""
    aliases = symbol.kind.aliases.items() if len(symbol.kind.choices) <= _FEW_CHOICES else ()
    words = (alias for alias, meant in aliases if meant == choice and alias.isalpha())
    others = [word for word in words if len(word) > 3 and word not in folded(choice)]
    return f"{choice} ({', '.join(others)})" if others else choice


def _options(choices: list[tuple[str, str]], text: str, meant: str) -> list[tuple[str, str]]:
    """The option that was meant keeps the text as typed. Text that means none is kept too."""
    options = [(text if value == meant else value, label) for value, label in choices]
    return options if not text or text in dict(options) else [*options, (text, text)]


def _plain(entries: Entries, prefix: str, key: str, label: str = "", long: bool = False) -> Control:
    return Control(prefix + key, label or _words(key), entries.get(key, ""), long=long)


def _others(entries: Entries, prefix: str, placed: Iterable[str]) -> list[Control]:
    known, about = set(placed), "Kept as it was given. Empty it to remove it."
    return [
        Control(prefix + key, key, text, about=about)
        for key, text in entries.items()
        if key not in known and text.strip()
    ]


def _words(key: str) -> str:
    return key.replace("_", " ").capitalize()
