"""A document's tables as written joints: one joint, or a project with its defaults and files."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs

from treenail.engine.fields.documents import Document, KeyPath
from treenail.engine.fields.field import Field, Opener, find
from treenail.engine.fields.typed_values import plain_text
from treenail.engine.joints import Project
from treenail.engine.keys import normalized_key
from treenail.engine.reading import schedules
from treenail.engine.reading.pictures import read_picture
from treenail.engine.reading.series_input import is_series_table
from treenail.engine.reading.written_joints import OTHERS_RULES, WrittenJoint
from treenail.grammar.diagnostics import Faults, Place, TreenailError, problem, suggest

MAX_DEFAULT_LOADS = 100
_SHARED_KEYS = ("rules", "combinations", "seismic")
"""Those that may stand at the top of a project file, as they would under [defaults]."""
_PROJECT_KEYS: tuple[str, ...] = (
    "project",
    "defaults",
    "joint",
    "schedule",
    "skipcolumns",
    "forces",
    *_SHARED_KEYS,
)
_PROJECT_KEYS += ("frame", "section", "detail")
_MAX_NESTING = 4


def _flattened(document: Document, path: KeyPath, key: str, value: object) -> list[Field]:
    if value is None:
        return []
    if not isinstance(value, Mapping) or is_series_table(value) or key.count(".") >= _MAX_NESTING:
        return [document.field(path, key, value)]
    return [
        field
        for name, inner in value.items()
        for field in _flattened(document, (*path, name), f"{key}.{name}", inner)
    ]


def _tables(path: KeyPath, value: object) -> list[tuple[KeyPath, Mapping[str, Any]]] | None:
    """One table or a list of them, each with its path; None for anything else."""
    if isinstance(value, Mapping):
        return [(path, value)]
    if isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value):
        return [((*path, index), item) for index, item in enumerate(value)]
    return None


def written_joint(
    document: Document, path: KeyPath, data: Mapping[str, Any], fallback_id: str
) -> WrittenJoint:
    """Sorts the keys of one joint's table into fields, loads, effects, waivers and claims."""
    written = WrittenJoint(lambda key: document.place((*path, *key.split("."))), fallback_id)
    dotted: dict[str, list[Field]] = {
        "load": [],
        "waiver": [],
        "effect": [],
        "claimed": written.claims,
    }
    lists = {"load": written.loads, "waiver": written.waivers, "effect": written.effects}
    for key, value in data.items():
        here, name = (*path, str(key)), normalized_key(str(key))
        if name not in lists or value is None or (name == "effect" and not _holds_effects(value)):
            fields = _flattened(document, here, str(key), value)
            if value == {} and name != "claimed":
                written.empty_tables.append(document.field(here, str(key), value))
            for field in fields:
                group = "" if field.key == "effect" else normalized_key(field.key.partition(".")[0])
                dotted.get(group, written.fields).append(field)
        elif (tables := _tables(here, value)) is None:
            field = document.field(here, str(key), value)
            written.faults.append(
                field.fault("value", "This must be a table.", f"Head it [[{name}]].")
            )
        else:
            groups = [_flattened(document, at, name, table) for at, table in tables]
            lists[name].extend(filter(None, groups))
    for name, rows in lists.items():
        rows += filter(None, [dotted[name]])
    return written


def _holds_effects(value: object) -> bool:
    """A single table is read as dotted keys, which a pack may have declared as its own."""
    return isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value)


def project_details(
    document: Document, table: Field | None, opened: Opener, faults: Faults
) -> Project:
    """Reads the [project] table."""
    names = [f"project.{name}" for name in attrs.fields_dict(Project)]
    values: dict[str, Any] = {}
    for field in _flattened(document, (table.key,), "project", table.value) if table else ():
        with faults.caught():
            if field.key.lower() not in names:
                fix = suggest(field.key, names, f"Use {', '.join(names)}.")
                raise TreenailError(field.fault("unknown-key", "A project has no such key.", fix))
            name = field.key.lower().partition(".")[2]
            values[name] = read_picture(field, opened) if name == "logo" else plain_text(field)
    return Project(**values)


@attrs.frozen
class ProjectTables:
    """A project file's joints as written, and the defaults that they inherit."""

    defaults: WrittenJoint
    rows: Iterable[WrittenJoint]
    entered: dict[str, WrittenJoint]
    details: list[WrittenJoint]

    def joints(self) -> Iterator[WrittenJoint]:
        """The schedule's joints, each with the [[joint]] of the same id; then the other tables."""
        for row in self.rows:
            if table := self.entered.pop(row.text_of("id").casefold(), None):
                row.absorb(table)
            yield row
        yield from self.entered.values()


def project_tables(
    document: Document,
    top: Mapping[str, Field],
    opened: Opener,
    default_rules: str,
    remarks: list[str],
    faults: Faults,
) -> ProjectTables:
    """Reads a project file's schedule, joints, details, defaults and table of forces."""

    def tables(name: str) -> list[tuple[KeyPath, Mapping[str, Any]]]:
        found = _tables((top[name].key,), top[name].value) if name in top else []
        if found is None:
            faults.found.append(
                top[name].fault("value", "This must be a table.", f"Head it [{name}].")
            )
        return found or []

    for name, field in top.items():
        if name not in _PROJECT_KEYS:
            fix = suggest(name, _PROJECT_KEYS, "Move it under [defaults] or a [[joint]].")
            fix = fix.replace("skipcolumns", "skip_columns")
            faults.found.append(field.fault("unknown-key", "A project file has no such key.", fix))
    entered: dict[str, WrittenJoint] = {}
    rows: Iterable[WrittenJoint] = ()
    named: list[str] = []
    if "schedule" in top:
        with faults.caught():
            skipped = _texts(top["skipcolumns"]) if "skipcolumns" in top else []
            schedule = schedules.read_schedule(*opened(plain_text(top["schedule"])), skipped)
            rows, named = schedule.joints, schedule.rules
            remarks += schedule.remarks
    for number, (path, table) in enumerate(tables("joint"), start=1):
        written = written_joint(document, path, table, f"joint {number}")
        key = written.id.casefold()
        if key in entered:
            message = f'Two joints have the id "{written.id}".'
            place = written.locate("id")
            written.faults += problem("twice", message, "Give each its own.", place).diagnostics
        if entered.setdefault(key, written) is not written:
            entered[key].absorb(written)
    shared = (top[name] for name in _SHARED_KEYS if name in top)
    fields = [inner for f in shared for inner in _flattened(document, (f.key,), f.key, f.value)]
    defaults = WrittenJoint(lambda key: Place(document.name), "", fields)
    if "forces" in top:
        from treenail.engine.forces.settings import read_force_table

        try:
            defaults.force_table = read_force_table(document, top["forces"], opened, remarks)
        except TreenailError as error:
            raise TreenailError(*faults.found, *error.diagnostics) from None
    for path, table in tables("defaults"):
        defaults.absorb(written_joint(document, path, table, ""))
    if shared_id := find(defaults.fields, "id"):
        faults.found.append(shared_id.fault("value", "Joints cannot share an id.", "Remove it."))
    if len(defaults.loads) > MAX_DEFAULT_LOADS:
        message = f"There are over {MAX_DEFAULT_LOADS} default load cases, each for every joint."
        raise problem("too-large", message, "Keep those that can govern.", top["defaults"].locate())
    numbered = enumerate(tables("detail"), start=1)
    details = [written_joint(document, *table, f"detail {number}") for number, table in numbered]
    for name in ("detail", "section"):
        if name in top and "frame" not in top:
            fault = top[name].fault("value", "This belongs to a frame.", "Add [frame].")
            faults.found.append(fault)
    named += [written.text_of("rules") for written in (*entered.values(), *details)]
    defaults.neighbors = tuple(
        filter(
            None, dict.fromkeys([defaults.text_of("rules") or default_rules, *named, OTHERS_RULES])
        )
    )
    return ProjectTables(defaults, rows, entered, details)


def _texts(field: Field) -> list[str]:
    values = field.value if isinstance(field.value, list | tuple) else [field.value]
    return [plain_text(attrs.evolve(field, value=value)) for value in values]


def inherit(written: WrittenJoint, defaults: WrittenJoint) -> WrittenJoint:
    """One default load fills the gaps in each load case. Several serve a joint that has none."""

    def inherited(fields: list[Field]) -> list[Field]:
        return [attrs.evolve(field, inherited=True) for field in fields]

    written.fields += inherited(defaults.fields)
    written.claims += inherited(defaults.claims)
    written.waivers += map(inherited, defaults.waivers)
    written.faults += defaults.faults
    written.defaults = defaults
    written.force_table, written.neighbors = defaults.force_table, defaults.neighbors
    if not written.effects:
        written.effects += map(inherited, defaults.effects)
    written.empty_tables += defaults.empty_tables
    if not written.loads:
        written.loads += map(inherited, defaults.loads)
    elif len(defaults.loads) == 1:
        shared = [field for field in defaults.loads[0] if normalized_key(field.key) != "loadname"]
        written.loads = [load + inherited(shared) for load in written.loads]
    return written
