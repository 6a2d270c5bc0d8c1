"""Reads a joint file, a project file or a schedule into a submission."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from treenail.engine.fields.documents import Document
from treenail.engine.fields.field import Field, find
from treenail.engine.fields.typed_values import NOISE, plain_text
from treenail.engine.joints import Joint, Project, Submission, UnreadableJoint
from treenail.engine.keys import normalized_key
from treenail.engine.library import Library
from treenail.engine.reading import schedules
from treenail.engine.reading.binding import bind
from treenail.engine.reading.projects import (
    ProjectTables,
    inherit,
    project_details,
    project_tables,
    written_joint,
)
from treenail.engine.reading.refusals import Cleared
from treenail.engine.reading.written_joints import OTHERS_RULES, WrittenJoint, is_by_others
from treenail.grammar.diagnostics import (
    Faults,
    Place,
    TreenailError,
    advice,
    in_file_order,
    problem,
)
from treenail.grammar.source import MAX_TEXT_BYTES, Source, read_bytes

if TYPE_CHECKING:
    from treenail.engine.reading.framed_projects import Part


def _from_disk(name: str) -> bytes:
    return read_bytes(Path(name), schedules.MAX_SCHEDULE_BYTES)


@attrs.define
class Files:
    """Opens the files that one document names, reading each once."""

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
    """Reads joint files, project files and schedules under a library of rules."""

    library: Library
    default_rules: str
    rules: str | None = None
    """Overrides the rules that the file names."""
    files: Callable[[str], bytes] = _from_disk
    """Gives the content of a file that a document names."""
    for_sizing: bool = False
    """Lets the keys that the rules vary be missing, or unfit."""
    noise: float = NOISE
    """A record's loads are read with none, exactly as they were checked."""
    part: "Part | None" = None
    """In a frame, the joints that are wanted, if not all."""
    _cleared: Cleared = attrs.field(factory=set, init=False)

    def read(self, origin: Path | Mapping[str, Any]) -> Submission:
        if isinstance(origin, Mapping):
            return self.read_document(Document("joint", origin), Path())
        limit = schedules.MAX_SCHEDULE_BYTES if _is_schedule(origin) else MAX_TEXT_BYTES
        return self.read_bytes(str(origin), read_bytes(origin, limit))

    def read_bytes(self, name: str, content: bytes) -> Submission:
        if _is_schedule(Path(name)):
            found, files = schedules.read_schedule(name, content), Files(self.files, Path())
            return self._submission(Project(), found.joints, found.remarks, name, files)
        return self.read_document(Document.parse(Source.decode(name, content)), Path(name).parent)

    def read_document(self, document: Document, folder: Path) -> Submission:
        faults, files = Faults(), Files(self.files, folder)
        top: dict[str, Field] = {}
        for key, value in document.data.items():
            field = document.field((str(key),), str(key), value)
            if top.setdefault(normalized_key(field.key), field) is not field:
                faults.found.append(field.fault("twice", "This key is given twice.", "Keep one."))
        project = project_details(document, top.get("project"), files.open, faults)
        remarks = schedules.encoding_remarks(document.source) if document.source else []
        has_frame = "frame" in top and bool(top.keys() & {"detail", "section"})
        if has_frame or top.keys() & {"joint", "schedule", "detail"}:
            tables = project_tables(document, top, files.open, self.default_rules, remarks, faults)
            if "frame" in top:
                return self.framed(document, top, tables, project, remarks, files, faults)
            entered = (inherit(written, tables.defaults) for written in tables.joints())
            return self._submission(project, entered, remarks, document.name, files, faults)
        data = {
            key: value
            for key, value in document.data.items()
            if normalized_key(str(key)) != "project"
        }
        if "defaults" in top or not data:
            fix = 'Add [[joint]] tables or a schedule, or start a joint with "treenail init".'
            raise problem(
                "no-joints",
                "This file holds no joint.",
                advice("add-joints", fix),
                Place(document.name),
            )
        written = written_joint(document, (), data, Path(document.name).stem)
        written.faults += faults.found
        joint = self.joint_of(written, files)
        if isinstance(joint, UnreadableJoint):
            raise TreenailError(*joint.diagnostics)
        return self._remarked(project, [joint], remarks, files, self.named_by(written, joint))

    def framed(
        self,
        document: Document,
        top: Mapping[str, Field],
        tables: ProjectTables,
        project: Project,
        remarks: list[str],
        files: Files,
        faults: Faults,
    ) -> Submission:
        """The submission of a project that has a frame."""
        from treenail.engine.frame.review import FramedSubmission
        from treenail.engine.reading.framed_projects import FrameReader

        wanted: dict[str, None] = {}

        def own_keys(written: WrittenJoint) -> Joint | UnreadableJoint:
            if isinstance(joint := self.joint_of(written, files, in_frame=True), Joint):
                wanted.update(dict.fromkeys(self.named_by(written, joint)))
            return joint

        if faults.found:
            raise TreenailError(*faults.found)
        reader = FrameReader(
            document, top, tables, self.library, files.open, own_keys, self.for_sizing, self.part
        )
        joints, review = reader.read(remarks)
        plain = self._remarked(project, joints, remarks, files, list(wanted))
        return FramedSubmission(**attrs.asdict(plain, recurse=False), review=review)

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
                wanted |= dict.fromkeys(self.named_by(written, joint))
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

    def named_by(self, written: WrittenJoint, joint: Joint) -> list[str]:
        combined = [written.text_of("combinations")] if joint.loading else []
        if is_by_others(written):
            return combined
        return [self.rules or written.text_of("rules") or self.default_rules, *combined]

    def remarks_on(self, wanted: Iterable[str], on: Callable[[str], Iterable[str]]) -> list[str]:
        return list(dict.fromkeys(text for name in wanted for text in on(name)))

    def joint_of(
        self, written: WrittenJoint, files: Files, in_frame: bool = False
    ) -> Joint | UnreadableJoint:
        named = find(written.fields, "rules")
        wanted = self.rules or self.default_rules
        if is_by_others(written):
            wanted = OTHERS_RULES
        elif named and not self.rules:
            try:
                wanted = self.library.select(plain_text(named))
            except TreenailError as error:
                faults = [named.fault(d.code, d.message, d.fix) for d in error.diagnostics]
                return UnreadableJoint(
                    written.id, written.text_of("title"), (*written.faults, *faults)
                )
        return bind(
            written,
            self.library.standard(wanted),
            self.library,
            files.open,
            for_sizing=self.for_sizing,
            noise=self.noise,
            cleared=self._cleared,
            in_frame=in_frame,
        )


@attrs.frozen
class UnboundReader(Reader):
    """Keeps each joint as it was written, for a caller that will bind it in its own way."""

    kept: list[tuple[WrittenJoint, Files]] = attrs.field(factory=list)

    def joint_of(self, written: WrittenJoint, files: Files, in_frame: bool = False) -> Joint:
        self.kept.append((written, files))
        return Joint(written.id, "", self.library.standard(self.rules or self.default_rules), {})

    def remarks_on(self, wanted: Iterable[str], on: Callable[[str], Iterable[str]]) -> list[str]:
        return []


def _is_schedule(path: Path) -> bool:
    return path.suffix.lower() in schedules.SUFFIXES
