"""A project as the workbench holds it: its joints, shared settings and attached files."""

import contextlib
import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from attrs import Factory, evolve, frozen

from treenail import api
from treenail.engine.assessment import Assessment, assess
from treenail.engine.frame.review import FramedSubmission
from treenail.engine.frame.timbers import Timbers
from treenail.engine.joints import Joint, Submission, UnreadableJoint
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library, is_rule_file
from treenail.engine.reading.binder import pack_with
from treenail.engine.reading.framed_projects import Part
from treenail.engine.reading.frames import PATTERNS
from treenail.engine.reading.submissions import Files, Reader
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, TreenailError, problem
from treenail.workbench.forms import MODEL, SPLIT, Entries, Form, under
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.project_files import ProjectFile


@frozen
class Frame:
    """A project's forms and files, which are checked by writing a project file and reading it."""

    installed: InstalledRules
    forms: list[Form]
    shared: Entries = Factory(dict)
    """Under `project.`, `defaults.` and, for the table of forces, `table.`."""
    files: Mapping[str, bytes] = Factory(dict)
    others: Sequence[tuple[str, str]] = ()
    """The mark and the rules of each joint that is left out, where only some are wanted."""
    rest: Sequence[Form] | None = None
    """With a model, where only the first form's joints are wanted: the other details."""

    @property
    def model(self) -> Entries:
        """The files and the sections of its model; empty if its joints are typed."""
        return under(MODEL, self.shared)

    @property
    def library(self) -> Library:
        """The installed rules, plus any rule files uploaded with the project."""
        return self.with_uploads.library

    @property
    def with_uploads(self) -> InstalledRules:
        own = tuple(item for item in self.files.items() if is_rule_file(PurePosixPath(item[0])))
        return evolve(self.installed, uploaded=own)

    @property
    def labels(self) -> list[str]:
        own = (form.rules for form in (*self.forms, *(self.rest or ())))
        return list(dict.fromkeys([*own, *(rules for _, rules in self.others)]))

    @property
    def standards(self) -> list[Standard]:
        library, found = self.library, []
        for label in self.labels:
            with contextlib.suppress(TreenailError):
                found.append(library.standard(label))
        return found

    @property
    def project(self) -> Entries:
        return self.forms[0].project | under("project.", self.shared)

    @property
    def defaults(self) -> Form:
        """The project's defaults, without keys for a kind of joint that it no longer has."""
        form = Form.of(under("defaults.", self.shared))
        known = {key for standard in self.standards for key in spellings(standard)}
        for key in list(form.joint):
            if "." in key and normalized_key(key) not in known and pack_with(key, self.library):
                del form.joint[key]
        return form

    def file(self) -> ProjectFile:
        if self.model:
            forms = [*self.forms, *(self.rest or ())]
            return ProjectFile.of_frame(forms, self.shared, self.defaults)
        return ProjectFile.of(self.forms, self.project, self.defaults, under("table.", self.shared))

    def content_of(self, name: str) -> bytes:
        """Return an uploaded file's content. No path in a form is ever opened on disk."""
        if name == ProjectFile.name:
            return self.file().content
        if name not in self.files:
            message = f'"{name}" names a file, which the form does not read.'
            raise problem("unreadable", message, 'Type the values, or use "Open".')
        return self.files[name]

    def read(self, file: ProjectFile | None = None, for_sizing: bool = False) -> Submission:
        if self.model:
            return self._read_model(file or self.file(), for_sizing)
        reader = _FrameReader(
            self.library, api.DEFAULT_PACK, files=self.content_of, for_sizing=for_sizing, frame=self
        )
        return reader.read_bytes(ProjectFile.name, (file or self.file()).content)

    def _read_model(self, file: ProjectFile, for_sizing: bool) -> Submission:
        part = None
        if self.rest is not None:
            part = Part(self.forms[0].joint.get("id", "").strip() or "detail 1", self.timbers)
            if part.timbers:
                shared = {k: v for k, v in self.shared.items() if not k.startswith("table.")}
                file = evolve(self, shared=shared).file()
        reader = Reader(
            self.library, api.DEFAULT_PACK, None, self.content_of, for_sizing, part=part
        )
        return reader.read_bytes(ProjectFile.name, file.content)

    @property
    def timbers(self) -> Timbers | None:
        """The model with its forces and its details' places; None if those cannot be read.

        It is kept from one request to the next, while only the joinery changes.
        """
        forms = (form for form in (*self.forms, *(self.rest or ())) if SPLIT not in form.joint)
        places = [{key: form.joint.get(key, "") for key in ("id", *PATTERNS)} for form in forms]
        shared = {k: v for k, v in self.shared.items() if not k.startswith("project.")}
        bare = sorted(map(Form, places), key=lambda form: form.joint["id"])
        content = ProjectFile.of_frame(bare, shared, self.defaults).content
        return _timbers(self.library, content, tuple(self.files.items()))

    def assessed(self, file: ProjectFile | None = None, for_sizing: bool = False) -> Assessment:
        """Check every joint. Raises if any is unreadable, so that no report leaves one out."""
        found = self.read(file, for_sizing)
        unreadable = (joint for joint in found.joints if isinstance(joint, UnreadableJoint))
        if faults := [fault for joint in unreadable for fault in joint.diagnostics]:
            raise TreenailError(*dict.fromkeys(faults))
        return assess(found)

    def each(self) -> list["Frame"]:
        """Split into one frame per joint, each knowing the others' rules and any duplicate mark."""
        marks = [_mark(form.joint.get("id", "")) for form in self.forms]
        uses, known = Counter(marks), [*self.others, *(("", label) for label in self.labels)]
        return [
            evolve(self, forms=[form], others=known + [(mark, form.rules)] * (uses[mark] > 1))
            for form, mark in zip(self.forms, marks, strict=True)
        ]


@functools.lru_cache(maxsize=2)
def _timbers(
    library: Library, project: bytes, files: tuple[tuple[str, bytes], ...]
) -> Timbers | None:
    reader = Reader(library, api.DEFAULT_PACK, files=dict(files).__getitem__, part=Part(None))
    try:
        found = reader.read_bytes(ProjectFile.name, project)
    except (TreenailError, KeyError):
        return None
    return found.review.timbers if isinstance(found, FramedSubmission) and found.review else None


def _mark(typed: str) -> str:
    return " ".join(typed.split()).casefold()


@frozen
class _FrameReader(Reader):
    frame: Frame | None = None

    def joint_of(
        self, written: WrittenJoint, files: Files, in_frame: bool = False
    ) -> Joint | UnreadableJoint:
        assert self.frame
        written.neighbors = self.frame.labels
        mark = written.text_of("id")
        if mark and any(_mark(other) == _mark(mark) for other, _ in self.frame.others):
            message = f'Two joints have the mark "{mark}".'
            fault = Diagnostic("twice", message, "Give each its own.", written.locate("id"), "id")
            written.faults.append(fault)
        return super().joint_of(written, files, in_frame)
