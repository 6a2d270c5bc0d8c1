"""All that one piece of work holds: its joints, what they share, and the files that they name."""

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
    """It is checked by reading the file that a download holds, as the command line would."""

    installed: InstalledRules
    forms: list[Form]
    shared: Entries = Factory(dict)
    """Under `project.`, `defaults.` and, for the table of forces, `table.`."""
    files: Mapping[str, bytes] = Factory(dict)
    others: Sequence[tuple[str, str]] = ()
    """The mark and the rules of each joint that is left out, where only some are wanted."""

    @property
    def library(self) -> Library:
        """With the rule files that the work brings, such as a draft."""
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
        """Without those for a kind of joint that the frame no longer has."""
        form = Form.of(under("defaults.", self.shared))
        known = {key for standard in self.standards for key in spellings(standard)}
        doubtful = [key for key in form.joint if "." in key and normalized_key(key) not in known]
        for key in doubtful:
            if pack_with(key, self.library):
                del form.joint[key]
        return form

    def file(self) -> ProjectFile:
        return ProjectFile.of(self.forms, self.project, self.defaults, under("table.", self.shared))

    def content_of(self, name: str) -> bytes:
        """Stands in for the disk, so that no path in a form is ever opened."""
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
        """Raises the faults of any joint that cannot be checked, so no report leaves one out."""
        found = self.read(file, for_sizing)
        if faults := [
            d for j in found.joints if isinstance(j, UnreadableJoint) for d in j.diagnostics
        ]:
            raise TreenailError(*faults)
        return assess(found)

    def each(self) -> list["Frame"]:
        """Each joint by itself, knowing the others' rules, and whether one has its mark."""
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

    def joint_of(self, written: WrittenJoint, files: Files) -> Joint | UnreadableJoint:
        assert self.frame
        written.neighbors = self.frame.labels
        mark = written.text_of("id")
        if mark and any(_mark(other) == _mark(mark) for other, _ in self.frame.others):
            message = f'Two joints have the mark "{mark}".'
            written.faults.append(
                Diagnostic("twice", message, "Give each its own.", written.locate("id"), "id")
            )
        return super().joint_of(written, files)
