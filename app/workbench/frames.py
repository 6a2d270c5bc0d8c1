"""A project as the workbench holds it: its joints, shared settings and attached files."""

import contextlib
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from attrs import Factory, evolve, frozen

from treenail import api
from treenail.engine.assessment import Assessment, assess
from treenail.engine.joints import Joint, Submission, UnreadableJoint
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library, is_rule_file
from treenail.engine.reading.binder import pack_with
from treenail.engine.reading.submissions import Files, Reader
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, TreenailError, problem
from treenail.workbench.forms import Entries, Form, under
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
        return list(dict.fromkeys([*(f.rules for f in self.forms), *(r for _, r in self.others)]))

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
        reader = _FrameReader(
            self.library, api.DEFAULT_PACK, files=self.content_of, for_sizing=for_sizing, frame=self
        )
        return reader.read_bytes(ProjectFile.name, (file or self.file()).content)

    def assessed(self, file: ProjectFile | None = None, for_sizing: bool = False) -> Assessment:
        """Check every joint. Raises if any is unreadable, so that no report leaves one out."""
        found = self.read(file, for_sizing)
        unreadable = (joint for joint in found.joints if isinstance(joint, UnreadableJoint))
        if faults := [fault for joint in unreadable for fault in joint.diagnostics]:
            raise TreenailError(*faults)
        return assess(found)

    def each(self) -> list["Frame"]:
        """Split into one frame per joint, each knowing the others' rules and any duplicate mark."""
        marks = [_mark(form.joint.get("id", "")) for form in self.forms]
        uses, known = Counter(marks), [*self.others, *(("", label) for label in self.labels)]
        return [
            evolve(self, forms=[form], others=known + [(mark, form.rules)] * (uses[mark] > 1))
            for form, mark in zip(self.forms, marks, strict=True)
        ]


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
