"""Turns uploaded files into a frame. A joint that a form cannot hold whole is not opened."""

import contextlib
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any, cast

from attrs import evolve, field, frozen

from treenail import api
from treenail.engine.fields.documents import Document
from treenail.engine.fields.field import Field, find
from treenail.engine.joints import Joint, Project, Submission, UnreadableJoint
from treenail.engine.library import is_rule_file
from treenail.engine.reading import schedules
from treenail.engine.reading.frames import PATTERNS
from treenail.engine.reading.projects import ProjectTables, inherit
from treenail.engine.reading.submissions import Files, Reader, UnboundReader
from treenail.engine.reading.written_joints import OTHERS_RULES, WrittenJoint, is_by_others
from treenail.engine.sheets.cells import text_of
from treenail.grammar.diagnostics import Diagnostic, Faults, Place, TreenailError, listed, problem
from treenail.workbench import bundles, issued_inputs, models
from treenail.workbench.advice import on_screen
from treenail.workbench.forms import MODEL, SPLIT, Entries, Form, listing, prefixed, with_rows
from treenail.workbench.frames import Frame
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.joint_to_form import Copier
from treenail.workbench.project_files import COMBINED

MOST_JOINTS = 1000


@frozen
class Opened:
    name: str
    frame: Frame
    remarks: list[str]
    whole: bool
    """False where a joint had to be left out."""
    schedule: str = ""
    """The name of the schedule that its joints came in."""


def base_name(path: str) -> str:
    """Return the last part of a Windows or POSIX path."""
    return re.split(r"[/\\]", path)[-1]


def open_files(
    installed: InstalledRules, files: Mapping[str, bytes], apart: bool = False
) -> Opened:
    """Load an uploaded joint file, project, schedule, archive or issued report into forms.

    `apart` keeps a project's defaults as such. Otherwise they are copied into each joint.
    """
    (name, content), *others = files.items()
    if not others and name.lower().endswith(".zip"):
        return evolve(open_files(installed, bundles.unpacked(name, content), apart), name=name)
    if not others and name.lower().endswith((".pdf", ".html", ".htm")):
        held, lacking = issued_inputs.files_in(name, content, installed.library)
        opened = open_files(installed, held, apart)
        remark = f"These are the inputs of {name}, checked again. Its pages were not audited."
        remarks = [f"{mark} had errors, so the report holds no inputs for it." for mark in lacking]
        remarks = [remark, *remarks, *opened.remarks]
        return evolve(opened, name=name, remarks=remarks, whole=opened.whole and not lacking)
    rules = {name: text for name, text in files.items() if is_rule_file(PurePosixPath(name))}
    if not any(name.lower().endswith((".toml", ".json")) for name in files):
        exported = models.recognized({name: files[name] for name in files if name not in rules})
        if any(entry.startswith(MODEL) for entry in exported):
            return _from_model(Frame(installed, [], exported, files))
    return _Opener(Frame(installed, [], files=rules), files, apart).opened()


def _from_model(frame: Frame) -> Opened:
    used = set(frame.shared.values())
    unread = [n for n in frame.files if n not in used and not is_rule_file(PurePosixPath(n))]
    remarks = (
        [f"Not read, since it is no table of a frame: {listed(unread, 'and')}."] if unread else []
    )
    frame = evolve(frame, files={n: c for n, c in frame.files.items() if n not in unread})
    return Opened(next(iter(frame.files)), models.drafted(frame), remarks, whole=True)


@frozen
class _DetailKeeper(UnboundReader):
    """Keeps a frame's details and changed joints as they were written, and its model's tables."""

    model: dict[str, object] = field(factory=dict)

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
        if faults.found:
            raise TreenailError(*faults.found)
        self.model.update({key: top[key].value for key in ("frame", "section") if key in top})
        self.model["details"] = len(tables.details)
        for written in (*tables.details, *tables.joints()):
            self.kept.append((inherit(written, tables.defaults), files))
        return Submission(project, (), tuple(remarks))


class _Opener:
    def __init__(self, empty: Frame, files: Mapping[str, bytes], apart: bool) -> None:
        self.empty, self.files, self.apart, self.library = empty, files, apart, empty.library
        self.name = _main_file([name for name in files if name not in empty.files])
        self.paths: dict[str, str] = {}

    def _uploaded(self, path: str) -> bytes:
        wanted, name = base_name(path), self.name
        if wanted not in self.files:
            fix = f"Open {name} and {wanted} together: hold Ctrl or ⌘ while you choose them."
            raise problem("unreadable", f"This file needs {wanted}.", fix, Place(name))
        if self.paths.setdefault(wanted, path) != path:
            message = f"This file names two files called {wanted}."
            raise problem("unreadable", message, "Rename one of them.", Place(name))
        return self.files[wanted]

    def opened(self) -> Opened:
        name = self.name
        reader = _DetailKeeper(self.library, api.DEFAULT_PACK, files=self._uploaded)
        submission = reader.read_bytes(name, self.files[name])
        if reader.model:
            return self._with_model(reader, submission)
        if len(reader.kept) > MOST_JOINTS:
            message = f"The workbench opens at most {MOST_JOINTS:,} joints."
            raise problem("too-large", message, "Split the project.", Place(name))
        # A faulty joint is let through, to be mended in its form.
        joints = [Reader(self.library, api.DEFAULT_PACK).joint_of(*pair) for pair in reader.kept]
        forms = [self._form(*pair) for pair in reader.kept]
        held = [form for form in forms if isinstance(form, Form)]
        for one in () if self.apart else held:
            one.project = submission.project.texts
        frame = self._frame(held, reader.kept, submission)
        copies = iter(_read_back(frame))
        kept, remarks, faults = [], list(submission.remarks), list[Diagnostic]()
        for (written, _), joint, form in zip(reader.kept, joints, forms, strict=True):
            if not isinstance(form, Form):
                found = form
            elif bundles.same(bundles.meaning(next(copies)), bundles.meaning(joint)):
                kept.append(form)
                continue
            else:
                message = "The form cannot hold this joint as it is written."
                found = (Diagnostic("form", message, "", written.locate("id")),)
            found = joint.diagnostics if isinstance(joint, UnreadableJoint) else found
            faults += found
            why = " ".join(f"{d.place or name}: {d.message} {on_screen(d)}" for d in found)
            remarks.append(f"{written.id} was not opened, and is not checked. {why}")
        if not kept:
            raise TreenailError(*faults)
        if unread := self.files.keys() - {name, *self.paths, *frame.files}:
            names = listed(sorted(unread), "and")
            remarks.append(f"Not read, since {name} does not name it: {names}.")
        first, _ = reader.kept[0]
        came_in = base_name(first.locate("id").file.partition(", sheet ")[0])
        schedule = came_in if came_in.lower().endswith(schedules.SUFFIXES) else ""
        return Opened(name, evolve(frame, forms=kept), remarks, not faults, schedule)

    def _with_model(self, reader: _DetailKeeper, submission: Submission) -> Opened:
        """A project with a frame opens whole, or not at all."""
        self.apart, forms, faults = True, list[Form](), list[Diagnostic]()
        whole = Reader(self.library, api.DEFAULT_PACK, files=self._uploaded)
        original = whole.read_bytes(self.name, self.files[self.name])
        rules = {j.id.casefold(): j.standard.label for j in original.joints if isinstance(j, Joint)}
        details = {
            j.id.casefold(): j.position.detail
            for j in original.joints
            if isinstance(j, Joint) and j.position
        }
        for number, (written, named) in enumerate(reader.kept):
            patterns = {key: find(written.fields, key) for key in PATTERNS}
            own = [one for one in written.fields if not any(one is p for p in patterns.values())]
            label = OTHERS_RULES if is_by_others(written) else ""
            is_split = number >= cast(int, reader.model["details"])
            label = rules.get(written.id.casefold(), label) if is_split else label
            if not isinstance(form := self._form(evolve(written, fields=own), named, label), Form):
                faults += form
                continue
            for key, found in patterns.items():
                names = found and (found.value if isinstance(found.value, list) else [found.value])
                form.joint |= {key: listing(list(map(text_of, names)))} if names else {}
            form.joint |= {SPLIT: details.get(written.id.casefold(), "")} if is_split else {}
            forms.append(form)
        if faults or not forms:
            raise (
                TreenailError(*faults)
                if faults
                else problem(
                    "no-joints",
                    "This frame has no details.",
                    "Open its tables alone, to have them drafted.",
                )
            )
        frame = self._frame(forms, reader.kept, submission, _model_entries(reader.model))
        copies = list(map(bundles.meaning, frame.read().joints))
        if not bundles.same(copies, list(map(bundles.meaning, original.joints))):
            message = "The forms cannot hold this project as it is written."
            raise problem("form", message, "Check it from the command line.", Place(self.name))
        return Opened(self.name, frame, list(submission.remarks), whole=True)

    def _form(
        self, written: WrittenJoint, named: Files, rules: str = ""
    ) -> Form | tuple[Diagnostic, ...]:
        if written.faults:
            return tuple(written.faults)
        try:
            standard = self.library.standard(rules or written.text_of("rules") or api.DEFAULT_PACK)
            copier = Copier([standard], self.library, named.open)
            return copier.form(_own(written) if self.apart else written)
        except TreenailError as error:
            return error.diagnostics

    def _frame(
        self,
        forms: list[Form],
        kept: list[tuple[WrittenJoint, Files]],
        submission: Submission,
        model: Entries | None = None,
    ) -> Frame:
        frame, (first, named) = evolve(self.empty, forms=forms), kept[0]
        project = submission.project.texts
        if logo := submission.project.logo:
            project["logo"] = logo.name
        shared = prefixed("project.", project) if self.apart else {}
        if self.apart and first.defaults and forms:
            defaults = Copier(frame.standards, self.library, named.open).form(first.defaults)
            held = {k: v for k, v in defaults.entries.items() if v and k not in ("id", "rules")}
            shared |= prefixed("defaults.", held)
            if first.force_table:
                shared |= prefixed("table.", _table_entries(first.force_table.at))
        files, shared = dict(frame.files), shared | prefixed(MODEL, model or {})
        named_files = (
            "project.logo",
            "table.file",
            "defaults.sketch",
            *(MODEL + k for k in models.FILES),
        )
        places = [(shared, key) for key in named_files]
        for entries, key in (*places, *((form.joint, "sketch") for form in forms)):
            if (name := base_name(entries.get(key, ""))) in self.files:
                entries[key], files[name] = name, self.files[name]
        return evolve(frame, shared=shared, files=files)


def _read_back(frame: Frame) -> list[Joint | UnreadableJoint | None]:
    with contextlib.suppress(TreenailError):
        if frame.forms and len(joints := frame.read().joints) == len(frame.forms):
            return list(joints)
    return [None] * len(frame.forms)


def _own(written: WrittenJoint) -> WrittenJoint:
    """Copy a joint without the fields that it inherits from the project's defaults."""

    def fields(held: list[Field]) -> list[Field]:
        return [one for one in held if not one.inherited]

    def rows(held: list[list[Field]]) -> list[list[Field]]:
        return list(filter(None, map(fields, held)))

    return evolve(
        written,
        fields=fields(written.fields),
        claims=fields(written.claims),
        loads=rows(written.loads),
        effects=rows(written.effects),
        waivers=rows(written.waivers),
    )


def _model_entries(model: Mapping[str, Any]) -> Entries:
    entries = {key: text_of(value) for key, value in model["frame"].items()}
    sections = model.get("section", {}).items()
    rows = [{"name": name, **{k: text_of(v) for k, v in keys.items()}} for name, keys in sections]
    return with_rows("section.", entries, rows)


def _table_entries(forces: Field) -> Entries:
    assert isinstance(forces.value, Mapping)
    entries: Entries = {}
    for key, value in forces.value.items():
        if key != "cases":
            inner = value.items() if isinstance(value, Mapping) else [("", value)]
            entries |= {f"{key}.{name}".rstrip("."): text_of(text) for name, text in inner}
    for number, (case, meaning) in enumerate(forces.value.get("cases", {}).items()):
        words = dict(meaning) if isinstance(meaning, Mapping) else {"kind": meaning}
        if "duration" in words and "kind" not in words:
            words["kind"] = f"{COMBINED}{words.pop('duration')}"
        entries |= {f"case.{number}.{k}": text_of(v) for k, v in {"name": case, **words}.items()}
    return entries


def _main_file(names: list[str]) -> str:
    documents = [name for name in names if name.lower().endswith((".toml", ".json"))]
    if len(documents or names) != 1:
        message = "Several files could be the one to open." if names else "These are rule files."
        fix = "Choose one joint file, project file or schedule, with the files that it names."
        raise problem("usage", message, fix)
    return next(iter(documents or names))
