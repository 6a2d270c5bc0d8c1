"""Turns uploaded files into forms. A joint that a form cannot hold whole is not opened."""

import contextlib
import re
from collections.abc import Callable, Mapping

from attrs import evolve, frozen

from treenail import api
from treenail.engine.joints import Joint, UnreadableJoint
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.values import Kind, equal
from treenail.engine.reading.binding import other_editions
from treenail.engine.reading.fields import amount, plain_text, typed_value
from treenail.engine.reading.series_input import read_series
from treenail.engine.reading.submissions import Reader, UnboundReader
from treenail.engine.reading.written import Field, Opener, WrittenJoint, spellings, squashed
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, listed, problem
from treenail.workbench.context import base_name
from treenail.workbench.forms import Entries, Form, JointFile
from treenail.workbench.shelf import Shelf

MOST_JOINTS = 1000


@frozen
class Opened:
    name: str
    forms: list[Form]
    remarks: list[str]
    whole: bool
    """False where a joint had to be left out."""


def open_files(shelf: Shelf, files: Mapping[str, bytes]) -> Opened:
    """One joint file, project file or schedule, with the files that it names."""
    name, unread = _main_file(files), set(files)

    def uploaded(path: str) -> bytes:
        wanted = base_name(path)
        if wanted not in files:
            fix = f"Open {name} and {wanted} together: hold Ctrl or ⌘ while you choose them."
            raise problem("unreadable", f"This file needs {wanted}.", fix, Place(name))
        if paths.setdefault(wanted, path) != path:
            message = f"This file names two files called {wanted}."
            raise problem("unreadable", message, "Rename one of them.", Place(name))
        return files[wanted]

    paths: dict[str, str] = {}
    library = shelf.library
    reader = UnboundReader(library, api.DEFAULT_PACK, files=uploaded)
    submission = reader.read_bytes(name, files[name])
    if len(reader.kept) > MOST_JOINTS:
        message = f"The workbench opens at most {MOST_JOINTS:,} joints."
        raise problem("too-large", message, 'Use "treenail check" for this file.', Place(name))
    project = submission.project.texts
    forms, remarks, faults = [], list(submission.remarks), list[Diagnostic]()
    for written, named in reader.kept:
        # A faulty joint is let through, to be mended in its form.
        joint = Reader(library, api.DEFAULT_PACK).joint_of(written, named)
        try:
            forms.append(evolve(_form(written, joint, library, named.open), project=project))
        except TreenailError as error:
            faults += error.diagnostics
            why = " ".join(f"{d.place or name}: {d.message} {d.fix}" for d in error.diagnostics)
            remarks.append(f"{written.id} was not opened, and is not checked. {why}")
    if not forms:
        raise TreenailError(*faults)
    if unread := unread - {name, *paths}:
        remarks.append(f"Not read, since {name} does not name it: {listed(sorted(unread), 'and')}.")
    return Opened(name, forms, remarks, not faults)


def _main_file(files: Mapping[str, bytes]) -> str:
    documents = [name for name in files if name.lower().endswith((".toml", ".json"))]
    if len(documents or files) > 1:
        fix = "Choose one joint file, project file or schedule, with the files that it names."
        raise problem("usage", "Several files could be the one to open.", fix)
    return next(iter(documents or files))


def _form(
    written: WrittenJoint, joint: Joint | UnreadableJoint, library: Library, opened: Opener
) -> Form:
    """Raises the file's own faults where the form would lose them."""
    faults = joint.diagnostics if isinstance(joint, UnreadableJoint) else ()
    try:
        if written.faults:
            raise TreenailError(*written.faults)
        standard = library.standard(written.text_of("rules") or api.DEFAULT_PACK)
        form = _Copier(standard, library, opened).form(written)
    except TreenailError as error:
        raise TreenailError(*(faults or error.diagnostics)) from None
    copy = None
    with contextlib.suppress(TreenailError):
        (copy,) = JointFile.of([form]).read(library).joints
    if not _same(_meaning(copy), _meaning(joint)):
        message = "The form cannot hold this joint as it is written."
        unheld = Diagnostic("form", message, 'Use "treenail check".', written.locate("id"))
        raise TreenailError(*(faults or [unheld]))
    return form


def _meaning(joint: Joint | UnreadableJoint | None) -> object:
    if not isinstance(joint, Joint):
        return None
    return (
        (joint.id, joint.title, joint.notes, joint.standard.label, sorted(joint.given.items())),
        [(load.name, sorted(load.given.items())) for load in joint.loads],
        set(joint.waivers),
        {evolve(claim, text="") for claim in joint.claims},
        {unused.key for unused in joint.unused},
    )


def _same(a: object, b: object) -> bool:
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(_same, a, b))
    return equal(a, b) if isinstance(a, float) and isinstance(b, float) else a == b


class _Copier:
    """Writes each field as text that means the same without its column's unit or its locale."""

    def __init__(self, standard: Standard, library: Library, opened: Opener) -> None:
        self.standard, self.opened = standard, opened
        self.origins: list[str] = []
        self.inputs = spellings(standard)
        for edition in other_editions(standard, library):
            self.inputs = spellings(edition) | self.inputs

    def form(self, written: WrittenJoint) -> Form:
        own = [f for f in written.fields if squashed(f.key) not in ("id", "rules", "notes")]
        notes = (plain_text(f) for f in written.fields if squashed(f.key) == "notes")
        form = Form({"id": written.id, "rules": self.standard.label, **self._entries(own, "")})
        named = {f.text.casefold() for f in written.fields if _is_own(f, "rules")}
        if len(named) > 1:
            raise problem("twice", "This joint names several rules.", "Keep one.")
        form.rows["load"] = [self._entries(fields, "load") for fields in written.loads]
        waivers = [(f[0].inherited, self._entries(f, "waiver")) for f in written.waivers]
        waived = {squashed(row.get("check", "")) for inherited, row in waivers if not inherited}
        for inherited, row in waivers:
            replaced = inherited and squashed(row.get("check", "")) in waived
            form.rows["waiver"] += [] if replaced or row in form.rows["waiver"] else [row]
        for name, text in self._entries(written.claims, "claimed").items():
            form.rows["claimed"].append({"name": name, "value": text})
        form.joint["notes"] = " ".join(dict.fromkeys([*notes, *self.origins]))
        form.respell(self.standard)
        return form

    def _entries(self, fields: list[Field], group: str) -> Entries:
        entries: Entries = {}
        first: dict[str, tuple[Field, object]] = {}
        for field in sorted(fields, key=lambda item: item.inherited):
            key = re.sub(rf"(?i)^{group}[. _]", "", field.key) if group else field.key
            symbol = self.inputs.get(squashed(field.key))
            identity = symbol.entry.key if symbol and symbol.entry else squashed(field.key)
            identity = key if group == "claimed" else identity
            if field.inherited and identity in first and not first[identity][0].inherited:
                continue
            text, meaning = self._text(field, key if group == "claimed" else "")
            if identity in first and first[identity][1] == meaning:
                continue
            first.setdefault(identity, (field, meaning))
            key = key.lower() if group == "waiver" else key
            while key in entries:
                key += " "  # A second value keeps its own field, where the conflict is shown.
            entries[key] = text
        return entries

    def _text(self, field: Field, claimed: str) -> tuple[str, object]:
        """The text, and what it means: a value, or where it cannot be read the text itself."""
        symbol = self.inputs.get(squashed(field.key))
        if claimed and (kind := self.standard.kind_of(claimed)):
            return _same_text(field, kind, lambda item: amount(item, kind))
        if symbol and symbol.entry and symbol.kind.series:
            values, origin = read_series(field, symbol.kind, symbol.entry, self.opened)
            self.origins += [origin] if origin else []
            # The shorter text is in the units that the values were measured in.
            return min((as_typed(values, symbol.kind, s) for s in ("us", "si")), key=len), values
        if symbol and (entry := symbol.entry):
            return _same_text(
                field, symbol.kind, lambda item: typed_value(item, symbol.kind, entry)
            )
        text = _with_unit(plain_text(field), field)
        return text, text.casefold()


def _same_text(field: Field, kind: Kind, read: Callable[[Field], object]) -> tuple[str, object]:
    def meaning(item: Field) -> object:
        with contextlib.suppress(TreenailError):
            return read(item)
        return None

    wanted, text = meaning(field), plain_text(field)
    pointed = text.replace(",", ".")
    texts = [_with_unit(text, field)] if kind.form == "quantity" else [text]
    texts += [] if wanted is None else [_with_unit(pointed, field)]
    for candidate in texts:
        if meaning(Field(field.key, candidate, field.locate)) == wanted:
            return candidate, candidate if wanted is None else wanted
    message = f'The form would read "{text}" differently.'
    raise TreenailError(field.fault("form", message, "Write it with its unit and no comma."))


def _with_unit(text: str, field: Field) -> str:
    return f"{text} {field.column_unit}".strip() if text[-1:].isnumeric() else text


def _is_own(field: Field, key: str) -> bool:
    return squashed(field.key) == key and not field.inherited
