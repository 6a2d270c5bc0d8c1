"""Lays out the form of a joint, and that of a project, from the inputs that their packs declare."""

from collections.abc import Iterator, Sequence

import attrs
from attrs import evolve

from treenail.engine.joints import IN_DOUBT, Project
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import folded
from treenail.engine.reading.effects import load_standards
from treenail.engine.reading.written_joints import REPLACES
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
from treenail.workbench.forms import SPLIT, Entries, Form, under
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
        group.controls[:] = [
            _inheriting(control, defaults, "project") for control in group.controls
        ]
    if frame.model:
        return _detail_layout(frame, standard, system, groups)
    late = [g for g in groups[1:] if not any(c.text or c.blank == "Required" for c in g.controls)]
    layout: Layout = [*(g for g in groups if g not in late), *force_forms.member_group(frame)]
    for kind in _ADDERS:
        layout += late if kind == "waiver" else ()
        if kind == "effect" and (form.rows[kind] or form.joint.get("forces.member")):
            layout.append(load_standard_group(frame, system))
        rows = enumerate(form.rows[kind])
        layout += [_row(f"{kind}.{at}.", row, frame, standard, system) for at, row in rows]
        if kind not in ("load", "effect") or standard.takes_loads or form.rows[kind]:
            layout.append(Adder(kind, *_ADDERS[kind]))
    layout.append(_notes(form, own_loads=any(frame.defaults.rows.values())))
    return _with_others(layout, form.joint, "", ["rules"])


def _detail_layout(frame: Frame, standard: Standard, system: System, groups: list[Group]) -> Layout:
    """Lay out a detail of a frame, which is not asked for what the frame supplies."""
    (form,), hidden = frame.forms, supplied(standard)
    changed = changed_detail(frame)
    for group in groups:
        asked = (one for one in group.controls if one.name not in hidden or one.text)
        group.controls[:] = [_inheriting(one, changed, "detail") for one in asked]
    if SPLIT not in form.joint:
        about = "Names between commas, with * for anything."
        groups[0].controls[2:2] = [
            evolve(text_field(form.joint, "", "members", "Ends of"), about=about),
            evolve(text_field(form.joint, "", "into", "Into"), about=f"{about} Or: support"),
        ]
    layout: Layout = [group for group in groups if group.controls]
    waivers = enumerate(form.rows["waiver"])
    layout += [_row(f"waiver.{at}.", row, frame, standard, system) for at, row in waivers]
    layout += [Adder("waiver", *_ADDERS["waiver"]), _notes(form)]
    return _with_others(layout, form.joint, "", ["rules", SPLIT])


def supplied(standard: Standard) -> set[str]:
    """The keys that a frame alone gives. A detail may give less of some others."""
    symbols = ((take, standard.symbols[take.name]) for take in standard.takes)
    whole = (s for take, s in symbols if not take.at_most and s.slot not in take.value.reads)
    return {symbol.entry.key for symbol in whole if symbol.entry}


def changed_detail(frame: Frame) -> Entries:
    """For a joint that is split off, the entries of its detail."""
    named = frame.forms[0].joint.get(SPLIT)
    found = next((one.joint for one in frame.rest or () if one.joint.get("id") == named), {})
    return {key: text for key, text in found.items() if key != "id"}


def _notes(form: Form, own_loads: bool = False) -> Group:
    controls = [
        text_field(form.joint, "", "notes", "Notes", long=True),
        evolve(text_field(form.joint, "", "sketch", "Sketch"), accepts=PICTURES),
    ]
    if own_loads:
        controls.append(text_field(form.joint, "", REPLACES, "Why the default loads do not apply"))
    return Group("Notes", [evolve(one, tucked=not one.text) for one in controls])


def project_layout(frame: Frame, system: System) -> Layout:
    """Lay out the form of a project's details, load standard and defaults."""
    project, defaults = frame.project, Form.of(under("defaults.", frame.shared))
    details = [text_field(project, "project.", key) for key in attrs.fields_dict(Project)]
    details = [evolve(c, accepts=PICTURES) if c.name == "project.logo" else c for c in details]
    details += other_fields(project, "project.", attrs.fields_dict(Project))
    layout: Layout = [Group("Project", details), load_standard_group(frame, system)]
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
        if not key.startswith("load.") and (key != IN_DOUBT or entries.get(key)):
            control = input_field(prefix + key, symbol, entries.get(key, ""), system)
            tables.setdefault(key.rpartition(".")[0], []).append(control)
    # Tables that can be left as they are come last.
    sampled = (key for key, s in inputs.items() if s.entry and s.entry.sample is not None)
    early = {"", *(key.rpartition(".")[0] for key in sampled)}
    in_order = sorted(filter(tables.get, tables), key=lambda table: table not in early)
    return [Group(words_of(table) or "Joint", tables[table]) for table in in_order]


def _inheriting(control: Control, inherited: Entries, whence: str) -> Control:
    text = inherited.get(control.name, "").strip()
    return evolve(control, blank=f"{text} ({whence})", tucked=False) if text else control


def load_standard_group(frame: Frame, system: System) -> Group:
    name, library = "defaults.combinations", frame.library
    text, labels = frame.shared.get(name, ""), load_standards(library)
    named = [(label, f"{label}: {library.file(label).tree.title}") for label in labels]
    offered = options(named, text, text)
    controls = [Control(name, "Load standard", text, options=offered)]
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
        controls = [evolve(c, tucked=c.tucked and at > 2) for at, c in enumerate(controls)]
    elif kind == "effect":
        kinds, text = force_forms.load_rules(frame).kind_names, row.get("kind", "")
        meant = kinds.aliases.get(folded(text), text)
        offered = options([(k, k) for k in kinds.choices], text, meant)
        forces = (c for c, s in zip(loads, per_load.values(), strict=True) if s.is_load)
        controls = [Control(f"{prefix}kind", "Kind of load", text, options=offered)]
        controls += [
            evolve(c, key="", blank="None", tucked=at > 1 and not c.text)
            for at, c in enumerate(forces)
        ]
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
