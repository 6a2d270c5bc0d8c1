"""A frame's model in the workbench: its files, its sections, and a first draft of its details."""

import contextlib
import functools
from collections.abc import Mapping

from attrs import evolve

from treenail import api
from treenail.engine.forces.column_guesses import guess
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import LENGTH, System
from treenail.engine.numbers.values import quantity
from treenail.engine.reading import frame_tables, saf
from treenail.engine.reading.frame_tables import Geometry
from treenail.engine.reading.frames import SECTION_RULES, read_geometry
from treenail.engine.reading.schedules import SUFFIXES
from treenail.engine.reading.written_joints import OTHERS_RULES
from treenail.engine.sheets.workbooks import sheets_in
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import TreenailError, problem
from treenail.reports.starters import frame as drafts
from treenail.workbench import force_forms
from treenail.workbench.form_fields import (
    Control,
    Group,
    Layout,
    input_field,
    options,
    other_fields,
    text_field,
)
from treenail.workbench.forms import MODEL, Entries, Form, listing, rows_under, under, with_rows
from treenail.workbench.frames import Frame

FILES = ("saf", "nodes", "members")
FORCES = "table.file"


def recognized(files: Mapping[str, bytes]) -> Entries:
    """The name of each file that an analysis program exported, by the entry that it belongs in."""
    found: Entries = {}
    for name, content in files.items():
        for entry in _entries_for(name, content) if name.lower().endswith(SUFFIXES) else ():
            if found.setdefault(entry, name) != name:
                message = f"{found[entry]} and {name} hold the same kind of table."
                raise problem("usage", message, "Choose only the one that is to be used.")
    return found


def _entries_for(name: str, content: bytes) -> list[str]:
    sheets, _ = sheets_in(name, content)
    entries = []
    if saf.sheet_named(sheets, "StructuralPointConnection"):
        entries = [f"{MODEL}saf"]
        if not saf.sheet_named(sheets, "ResultInternalForce1D"):
            return entries
    with contextlib.suppress(TreenailError):
        return [*entries, FORCES] if guess(name, content).block.loads else entries
    tables = {"members": frame_tables.MEMBERS, "nodes": frame_tables.NODES}
    kinds = (kind for kind, heads in tables.items() if frame_tables.has_columns(sheets, heads))
    return entries or [MODEL + kind for kind in kinds][:1]


def geometry_of(frame: Frame) -> Geometry:
    """Read the members of a project's model."""
    names = [frame.model[key] for key in FILES if frame.model.get(key)]
    files = tuple((name, frame.content_of(name)) for name in names)
    if len(files) != (1 if frame.model.get("saf") else 2):
        message = "A frame needs both its table of nodes and its table of members."
        raise problem("usage", message, "Choose them together, with the table of forces.")
    return _geometry(files, frame.model.get("unit", ""))


@functools.lru_cache(maxsize=2)
def _geometry(files: tuple[tuple[str, bytes], ...], unit: str) -> Geometry:
    return read_geometry(files, unit, [])


def completed(frame: Frame) -> Entries:
    """The shared entries, with a row for each section of the model and for no other."""
    geometry, prefix = geometry_of(frame), f"{MODEL}section."
    rows = {row.get("name", "").casefold(): row for row in rows_under(prefix, frame.shared)}
    kept = [rows.get(name.casefold(), {"name": name}) for name in geometry.sections]
    up = frame.model.get("up") or geometry.up or drafts.likely_up(geometry)
    return with_rows(prefix, frame.shared, kept) | {f"{MODEL}up": up}


def drafted(frame: Frame) -> Frame:
    """A project for a model: its sections, and a detail with example values for each meeting."""
    frame = evolve(frame, shared=completed(frame))
    rules, others = (frame.library.standard(name) for name in (api.DEFAULT_PACK, OTHERS_RULES))
    forms = []
    for kind in drafts.kinds_of_meeting(geometry_of(frame), frame.model["up"]):
        form = example_detail(others if kind.is_support else rules, "us")
        form.joint |= {
            "id": kind.name,
            "members": listing(kind.members),
            "into": listing(kind.into),
        }
        forms.append(form)
    if not forms:
        raise problem("no-joints", "No two members of this frame meet.", "Export it again.")
    frame = evolve(frame, forms=forms)
    return evolve(frame, shared=force_forms.completed(frame))


def example_detail(standard: Standard, system: System) -> Form:
    """A pack's sample values, but for those that a frame gives."""
    taken = {standard.symbols[take.name].entry for take in standard.takes}
    keys = {"title", *(entry.key for entry in taken if entry)}
    return Form({k: v for k, v in Form.example(standard, system).joint.items() if k not in keys})


def model_layout(frame: Frame, system: System) -> Layout:
    """Lay out the form of the model's files and its sections."""
    model, rules = frame.model, frame.library.standard(SECTION_RULES)
    accepts, up = ",".join(SUFFIXES), model.get("up", "")
    files = [
        evolve(
            text_field(model, MODEL, key, "SAF" if key == "saf" else ""),
            accepts=accepts,
            exported=True,
        )
        for key in FILES
        if key in model
    ]
    seldom = {
        "unit": "Unit, where a heading has none",
        "sections_by_others": "Cut sections by others: where",
    }
    settings = [
        Control(
            f"{MODEL}up", "Vertical axis", up, options=options([(a, a) for a in "xyz"], up, up)
        ),
        *(
            evolve(text_field(model, MODEL, k, words), tucked=not model.get(k))
            for k, words in seldom.items()
        ),
    ]
    plain = {key: text for key, text in model.items() if "." not in key}
    settings += other_fields(plain, MODEL, [*FILES, "up", *seldom])

    def wood(prefix: str, row: Entries, keys: tuple[str, ...]) -> list[Control]:
        fields = (
            input_field(prefix + k, rules.inputs[f"wood.{k}"], row.get(k, ""), system) for k in keys
        )
        return [evolve(field, key="", tucked=False) for field in fields]

    usual = under("wood.", model)
    layout: Layout = [
        Group("Model", [*files, *settings]),
        Group("Wood of every section", wood(f"{MODEL}wood.", usual, ("species", "grade"))),
    ]
    sizes: Mapping[str, tuple[float, float]] = {}
    with contextlib.suppress(TreenailError):
        sizes = geometry_of(frame).sizes
    for number, row in enumerate(rows_under("section.", model)):
        prefix, name = f"{MODEL}section.{number}.", row.get("name", "")
        controls = wood(prefix, row, ("width", "depth"))
        for at, size in enumerate(sizes.get(name, ())):
            controls[at] = evolve(
                controls[at], blank=f"{as_typed(size, quantity(LENGTH), system)} (model)"
            )
        own = wood(prefix, row, ("species", "grade"))
        controls += [evolve(one, blank="As every section", tucked=not one.text) for one in own]
        controls += other_fields(row, prefix, ("name", "width", "depth", "species", "grade"))
        layout.append(Group(f"Section {name}", controls, more="Other wood"))
    return layout
