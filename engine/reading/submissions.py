"""Reads a joint file, a project file or a schedule into a submission."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from treenail.engine.joints import Joint, Project, Submission, UnreadableJoint
from treenail.engine.library import Library
from treenail.engine.reading import schedules
from treenail.engine.reading.binding import bind
from treenail.engine.reading.documents import Document, KeyPath
from treenail.engine.reading.fields import plain_text
from treenail.engine.reading.series_input import is_series_table
from treenail.engine.reading.written import Field, Opener, WrittenJoint, find, squashed
from treenail.grammar.diagnostics import (
    Faults,
    Place,
    TreenailError,
    in_file_order,
    problem,
    suggest,
)
from treenail.grammar.source import MAX_TEXT_BYTES, Source, read_bytes

MAX_DEFAULT_LOADS = 100
_PROJECT_KEYS = ("project", "defaults", "joint", "schedule", "rules")
_MAX_NESTING = 4


def _from_disk(name: str) -> bytes:
    return read_bytes(Path(name), schedules.MAX_SCHEDULE_BYTES)


@attrs.define
class Files:
    """Those that one document names, each read once."""

    content_of: Callable[[str], bytes]
    folder: Path
    read: dict[str, bytes] = attrs.field(factory=dict)

    def open(self, named: str) -> tuple[str, bytes]:
        name = str(self.folder / named.replace("\\", "/"))
        if name not in self.read:
            self.read[name] = self.content_of(name)
        return name, self.read[name]


@attrs.frozen
class Reader:
    library: Library
    default_rules: str
    rules: str | None = None
    """Overrides the rules that the file names."""
    files: Callable[[str], bytes] = _from_disk
    """Gives the content of a file that a document names."""
    for_sizing: bool = False
    """Lets the keys that the rules vary be missing, or unfit."""

    def read(self, origin: Path | Mapping[str, Any]) -> Submission:
        if isinstance(origin, Mapping):
            return self.read_document(Document("joint", origin), Path())
        limit = schedules.MAX_SCHEDULE_BYTES if _is_schedule(origin) else MAX_TEXT_BYTES
        return self.read_bytes(str(origin), read_bytes(origin, limit))

    def read_bytes(self, name: str, content: bytes) -> Submission:
        if _is_schedule(Path(name)):
            entered, remarks = schedules.read_schedule(name, content)
            return self._submission(Project(), entered, remarks, name, Files(self.files, Path()))
        return self.read_document(Document.parse(Source.decode(name, content)), Path(name).parent)

    def read_document(self, document: Document, folder: Path) -> Submission:
        faults, files = Faults(), Files(self.files, folder)
        top: dict[str, Field] = {}
        for key, value in document.data.items():
            field = _field(document, (str(key),), str(key), value)
            if top.setdefault(squashed(field.key), field) is not field:
                faults.found.append(field.fault("twice", "This key is given twice.", "Keep one."))
        project = _project(document, top.get("project"), faults)
        remarks = schedules.encoding_remarks(document.source) if document.source else []
        if top.keys() & {"joint", "schedule"}:
            entered = _project_joints(document, top, files.open, remarks, faults)
            return self._submission(project, entered, remarks, document.name, files, faults)
        data = {
            key: value for key, value in document.data.items() if squashed(str(key)) != "project"
        }
        if "defaults" in top or not data:
            fix = 'Add [[joint]] tables or a schedule, or start a joint with "treenail init".'
            raise problem("no-joints", "This file holds no joint.", fix, Place(document.name))
        written = _written(document, (), data, Path(document.name).stem)
        written.faults += faults.found
        joint = self.joint_of(written, files)
        if isinstance(joint, UnreadableJoint):
            raise TreenailError(*joint.diagnostics)
        return self._remarked(project, [joint], remarks, files, [self.wanted_by(written)])

    def _submission(
        self,
        project: Project,
        entered: Iterable[WrittenJoint],
        remarks: list[str],
        name: str,
        files: Files,
        faults: Faults | None = None,
    ) -> Submission:
        joints, wanted = [], dict[str, None]()
        for written in entered:
            joints.append(joint := self.joint_of(written, files))
            if isinstance(joint, Joint):
                wanted[self.wanted_by(written)] = None
        if faults and faults.found:
            of_joints = (d for j in joints if isinstance(j, UnreadableJoint) for d in j.diagnostics)
            raise TreenailError(*in_file_order([*faults.found, *of_joints]))
        if not joints:
            raise problem("no-joints", "There is no joint to check.", "Add one.", Place(name))
        return self._remarked(project, joints, remarks, files, list(wanted))

    def _remarked(
        self,
        project: Project,
        joints: Iterable[Joint | UnreadableJoint],
        remarks: list[str],
        files: Files,
        wanted: list[str],
    ) -> Submission:
        said = (*remarks, *self.remarks_on(wanted, self.library.remarks))
        hints = tuple(self.remarks_on(wanted, self.library.hints))
        return Submission(project, tuple(joints), said, tuple(files.read), hints)

    def wanted_by(self, written: WrittenJoint) -> str:
        return self.rules or written.text_of("rules") or self.default_rules

    def remarks_on(self, wanted: Iterable[str], on: Callable[[str], Iterable[str]]) -> list[str]:
        return list(dict.fromkeys(text for name in wanted for text in on(name)))

    def joint_of(self, written: WrittenJoint, files: Files) -> Joint | UnreadableJoint:
        named = find(written.fields, "rules")
        wanted = self.rules or self.default_rules
        if named and not self.rules:
            try:
                wanted = self.library.select(plain_text(named))
            except TreenailError as error:
                faults = [named.fault(d.code, d.message, d.fix) for d in error.diagnostics]
                return UnreadableJoint(
                    written.id, written.text_of("title"), (*written.faults, *faults)
                )
        return bind(
            written, self.library.standard(wanted), self.library, files.open, self.for_sizing
        )


@attrs.frozen
class UnboundReader(Reader):
    """Keeps each joint as it was written, for a caller that will bind it in its own way."""

    kept: list[tuple[WrittenJoint, Files]] = attrs.field(factory=list)

    def joint_of(self, written: WrittenJoint, files: Files) -> Joint:
        self.kept.append((written, files))
        return Joint(written.id, "", self.library.standard(self.rules or self.default_rules), {})

    def remarks_on(self, wanted: Iterable[str], on: Callable[[str], Iterable[str]]) -> list[str]:
        return []


def _is_schedule(path: Path) -> bool:
    return path.suffix.lower() in schedules.SUFFIXES


def _field(document: Document, path: KeyPath, key: str, value: object) -> Field:
    return Field(key, value, functools.partial(document.place, path))


def _flattened(document: Document, path: KeyPath, key: str, value: object) -> list[Field]:
    if value is None:
        return []
    if not isinstance(value, Mapping) or is_series_table(value) or key.count(".") >= _MAX_NESTING:
        return [_field(document, path, key, value)]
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


def _written(
    document: Document, path: KeyPath, data: Mapping[str, Any], fallback_id: str
) -> WrittenJoint:
    written = WrittenJoint(lambda key: document.place((*path, *key.split("."))), fallback_id)
    dotted: dict[str, list[Field]] = {"load": [], "waiver": [], "claimed": written.claims}
    for key, value in data.items():
        here, name = (*path, str(key)), squashed(str(key))
        if name not in ("load", "waiver") or value is None:
            fields = _flattened(document, here, str(key), value)
            if value == {} and name != "claimed":
                written.empty_tables.append(_field(document, here, str(key), value))
            for field in fields:
                dotted.get(squashed(field.key.partition(".")[0]), written.fields).append(field)
        elif (tables := _tables(here, value)) is None:
            field = _field(document, here, str(key), value)
            written.faults.append(
                field.fault("value", "This must be a table.", f"Head it [[{name}]].")
            )
        else:
            groups = [_flattened(document, at, name, table) for at, table in tables]
            (written.loads if name == "load" else written.waivers).extend(filter(None, groups))
    written.loads += filter(None, [dotted["load"]])
    written.waivers += filter(None, [dotted["waiver"]])
    return written


def _project(document: Document, table: Field | None, faults: Faults) -> Project:
    names = [f"project.{name}" for name in attrs.fields_dict(Project)]
    values = {}
    for field in _flattened(document, (table.key,), "project", table.value) if table else ():
        with faults.caught():
            if field.key.lower() not in names:
                fix = suggest(field.key, names, f"Use {', '.join(names)}.")
                raise TreenailError(field.fault("unknown-key", "A project has no such key.", fix))
            values[field.key.lower().partition(".")[2]] = plain_text(field)
    return Project(**values)


def _project_joints(
    document: Document, top: Mapping[str, Field], opened: Opener, remarks: list[str], faults: Faults
) -> Iterator[WrittenJoint]:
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
            faults.found.append(field.fault("unknown-key", "A project file has no such key.", fix))
    entered: dict[str, WrittenJoint] = {}
    rows: Iterable[WrittenJoint] = ()
    if "schedule" in top:
        with faults.caught():
            rows, assumed = schedules.read_schedule(*opened(plain_text(top["schedule"])))
            remarks += assumed
    for number, (path, table) in enumerate(tables("joint"), start=1):
        written = _written(document, path, table, f"joint {number}")
        key = written.id.casefold()
        if key in entered:
            message = f'Two joints have the id "{written.id}".'
            place = written.locate("id")
            written.faults += problem("twice", message, "Give each its own.", place).diagnostics
        if entered.setdefault(key, written) is not written:
            entered[key].absorb(written)
    defaults = WrittenJoint(
        lambda key: Place(document.name), "", [top["rules"]] if "rules" in top else []
    )
    for path, table in tables("defaults"):
        defaults.absorb(_written(document, path, table, ""))
    if shared_id := find(defaults.fields, "id"):
        faults.found.append(shared_id.fault("value", "Joints cannot share an id.", "Remove it."))
    if len(defaults.loads) > MAX_DEFAULT_LOADS:
        message = f"There are over {MAX_DEFAULT_LOADS} default load cases, each for every joint."
        raise problem("too-large", message, "Keep those that can govern.", top["defaults"].locate())
    return _completed(rows, entered, defaults)


def _completed(
    rows: Iterable[WrittenJoint], tables: dict[str, WrittenJoint], defaults: WrittenJoint
) -> Iterator[WrittenJoint]:
    """The schedule's joints, each with the [[joint]] of the same id; then the other tables."""
    for row in rows:
        if table := tables.pop(row.text_of("id").casefold(), None):
            row.absorb(table)
        yield _inherit(row, defaults)
    yield from (_inherit(table, defaults) for table in tables.values())


def _inherit(written: WrittenJoint, defaults: WrittenJoint) -> WrittenJoint:
    """One default load fills the gaps in each load case. Several serve a joint that has none."""

    def inherited(fields: list[Field]) -> list[Field]:
        return [attrs.evolve(field, inherited=True) for field in fields]

    written.fields += inherited(defaults.fields)
    written.claims += inherited(defaults.claims)
    written.waivers += map(inherited, defaults.waivers)
    written.faults += defaults.faults
    written.empty_tables += defaults.empty_tables
    if not written.loads:
        written.loads += map(inherited, defaults.loads)
    elif len(defaults.loads) == 1:
        shared = [field for field in defaults.loads[0] if squashed(field.key) != "loadname"]
        written.loads = [load + inherited(shared) for load in written.loads]
    return written
