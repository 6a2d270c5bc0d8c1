"""Lays out the form of a joint, and that of a project, from the inputs that their packs declare."""

from collections.abc import Iterator, Sequence

import attrs
from attrs import evolve

from treenail.engine.joints import Project
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import folded
from treenail.engine.reading.effects import load_standards
from treenail.engine.standard import Standard
from treenail.workbench import force_forms
from treenail.workbench.form_fields import (
    Adder,
    Control,
    Group,
    Layout,
    input_field,
    options,
    other_fields,
    text_field,
    words_of,
)
from treenail.workbench.forms import Entries, Form, under
from treenail.workbench.frames import Frame

PICTURES = ".png,.jpg,.jpeg"
_ADDERS = {
    "effect": ("Add a load effect", "One load by itself. The load standard combines them."),
    "load": ("Add a load case", "Loads that are combined already. Every check is made under each."),
    "waiver": (
        "Add a waiver",
        "Accept a check that is outside its limits. It never excuses a failure.",
    ),
    "claimed": ("Add a claimed figure", "Compare a figure from someone else’s calculation."),
}


def joint_layout(frame: Frame, standard: Standard, system: System) -> Layout:
    """Lay out a joint's form, with a field for every entry, even one that the rules do not know."""
    (form,), defaults = frame.forms, frame.defaults.joint
    own = [text_field(form.joint, "", "id", "Mark"), text_field(form.joint, "", "title", "Title")]
    groups = _tables([standard], form.joint, "", system, own)
    for group in groups:
        group.controls[:] = [_inheriting(control, defaults) for control in group.controls]
    late = [g for g in groups[1:] if not any(c.text or c.blank == "Required" for c in g.controls)]
    layout: Layout = [*(g for g in groups if g not in late), *force_forms.member_group(frame)]
    for kind in _ADDERS:
        layout += late if kind == "waiver" else ()
        if kind == "effect" and (form.rows[kind] or form.joint.get("forces.member")):
            layout.append(_load_standard(frame, system))
        rows = enumerate(form.rows[kind])
        layout += [_row(f"{kind}.{at}.", row, frame, standard, system) for at, row in rows]
        if kind not in ("load", "effect") or standard.takes_loads or form.rows[kind]:
            layout.append(Adder(kind, *_ADDERS[kind]))
    notes = text_field(form.joint, "", "notes", "Notes on this joint", long=True)
    sketch = evolve(text_field(form.joint, "", "sketch", "Sketch"), accepts=PICTURES)
    layout.append(Group("Notes", [notes, sketch]))
    return _with_others(layout, form.joint, "", ["rules"])


def project_layout(frame: Frame, system: System) -> Layout:
    """Lay out the form of a project's details, load standard and defaults."""
    project, defaults = frame.project, Form.of(under("defaults.", frame.shared))
    details = [text_field(project, "project.", key) for key in attrs.fields_dict(Project)]
    details = [evolve(c, accepts=PICTURES) if c.name == "project.logo" else c for c in details]
    details += other_fields(project, "project.", attrs.fields_dict(Project))
    layout: Layout = [Group("Project", details), _load_standard(frame, system)]
    groups = _tables(frame.standards, defaults.joint, "defaults.", system, [])
    for group in groups:
        controls = [evolve(control, blank="No default") for control in group.controls]
        title = f"Defaults: {group.title.lower()}"
        about = "A default serves each joint that leaves the field empty."
        about = about if group is groups[0] else ""
        layout.append(evolve(group, title=title, controls=controls, about=about))
    for kind, rows in defaults.rows.items() if frame.standards else ():
        for at, row in enumerate(rows):
            group = _row(f"defaults.{kind}.{at}.", row, frame, frame.standards[0], system)
            layout.append(evolve(group, title=f"Default {group.title.lower()}"))
    return _with_others(layout, defaults.joint, "defaults.", [])


def controls_in(layout: Layout) -> Iterator[tuple[Group, Control]]:
    """Yield each field of a layout, with its group."""
    return ((group, c) for group in layout if isinstance(group, Group) for c in group.controls)


def _with_others(layout: Layout, entries: Entries, prefix: str, placed: list[str]) -> Layout:
    names = (control.name for _, control in controls_in(layout))
    placed += [name.removeprefix(prefix) for name in names if name.startswith(prefix)]
    others = other_fields(entries, prefix, placed)
    return [*layout, Group("Other keys", others)] if others else layout


def _tables(
    standards: Sequence[Standard],
    entries: Entries,
    prefix: str,
    system: System,
    first: list[Control],
) -> list[Group]:
    inputs = {key: symbol for standard in standards for key, symbol in standard.inputs.items()}
    tables = {"": first}
    for key, symbol in inputs.items():
        if not key.startswith("load."):
            control = input_field(prefix + key, symbol, entries.get(key, ""), system)
            tables.setdefault(key.rpartition(".")[0], []).append(control)
    # Tables that can be left as they are come last.
    sampled = (key for key, s in inputs.items() if s.entry and s.entry.sample is not None)
    early = {"", *(key.rpartition(".")[0] for key in sampled)}
    in_order = sorted(filter(tables.get, tables), key=lambda table: table not in early)
    more = "Give your own in place of values from the rules"
    return [Group(words_of(table) or "Joint", tables[table], more=more) for table in in_order]


def _inheriting(control: Control, defaults: Entries) -> Control:
    text = defaults.get(control.name, "").strip()
    return evolve(control, blank=f"{text} (project)") if text else control


def _load_standard(frame: Frame, system: System) -> Group:
    name, library = "defaults.combinations", frame.library
    text, labels = frame.shared.get(name, ""), load_standards(library)
    named = [(label, f"{label}: {library.file(label).tree.title}") for label in labels]
    offered = options(named, text, text)
    controls = [Control(name, "Load standard", text, key="combinations", options=offered)]
    for key, symbol in force_forms.load_rules(frame).standard.inputs.items():
        name = f"defaults.{key}"
        controls.append(input_field(name, symbol, frame.shared.get(name, ""), system))
    return Group("Load combinations, for the whole project", controls)


def _row(prefix: str, row: Entries, frame: Frame, standard: Standard, system: System) -> Group:
    *_, kind, number, _ = prefix.split(".")
    per_load = {
        k.removeprefix("load."): s for k, s in standard.inputs.items() if k.startswith("load.")
    }
    loads = [
        input_field(prefix + name, s, row.get(name, ""), system) for name, s in per_load.items()
    ]
    more = ""
    if kind == "load":
        title, controls = "Load case", [text_field(row, prefix, "name"), *loads]
    elif kind == "effect":
        kinds, text = force_forms.load_rules(frame).kind_names, row.get("kind", "")
        meant = kinds.aliases.get(folded(text), text)
        offered = options([(k, k) for k in kinds.choices], text, meant)
        forces = (c for c, s in zip(loads, per_load.values(), strict=True) if s.is_load)
        controls = [Control(f"{prefix}kind", "Kind of load", text, options=offered)]
        controls += [evolve(c, key="", blank="None", tucked=at > 1) for at, c in enumerate(forces)]
        controls += force_forms.effect_fields(frame, row, prefix)
        controls += [evolve(text_field(row, prefix, key), tucked=True) for key in ("name", "group")]
        title, more = "Load effect", "Level, name, group and other forces"
    elif kind == "waiver":
        checks = [(check.id, f"{check.title} ({check.id})") for check in standard.checks.values()]
        chosen = row.get("check", "")
        check = Control(f"{prefix}check", "Check", chosen, options=options(checks, chosen, chosen))
        by, reason = text_field(row, prefix, "by", "Accepted by"), text_field(row, prefix, "reason")
        title, controls = "Waiver", [check, by, evolve(reason, long=True)]
    else:
        figure = text_field(row, prefix, "name", "Symbol or check")
        title, controls = "Claimed figure", [figure, text_field(row, prefix, "value")]
    controls += other_fields(row, prefix, [c.name.removeprefix(prefix) for c in controls])
    return Group(f"{title} {int(number) + 1}", controls, prefix, more)
