"""What is typed in the form, and the joint file that says the same.

The form is checked by reading that file, so its result is the command line's for the download.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence

from attrs import Factory, define, frozen

from treenail import api
from treenail.engine.joints import Submission
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System
from treenail.engine.reading.submissions import Reader
from treenail.engine.reading.written import spellings, squashed
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, problem

Entries = dict[str, str]
"""Text by the name of its field: `pegs.count`, `project.name`, `load.0.tension`."""
_IN_ROW = re.compile(r"(load|waiver|claimed)\.([0-9]{1,6})\.(.*)", re.DOTALL)
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_Line = tuple[str, str]
"""A line of the file, and the name of the field or row that it was written from."""


@define
class Form:
    joint: Entries = Factory(dict)
    project: Entries = Factory(dict)
    rows: dict[str, list[Entries]] = Factory(lambda: {"load": [], "waiver": [], "claimed": []})

    @classmethod
    def of(cls, entries: Mapping[str, str]) -> "Form":
        form = cls()
        numbered: dict[tuple[str, int], Entries] = {}
        for name, text in entries.items():
            if match := _IN_ROW.fullmatch(name):
                numbered.setdefault((match[1], int(match[2])), {})[match[3]] = text
            elif name.startswith("project."):
                form.project[name.removeprefix("project.")] = text
            else:
                form.joint[name] = text
        for (kind, _), row in sorted(numbered.items()):
            form.rows[kind].append(row)
        return form

    @classmethod
    def example(cls, standard: Standard, system: System) -> "Form":
        """The samples that the pack's inputs declare."""
        form = cls({"rules": standard.label, "id": "J1", "title": "Example"})
        load = {"name": "Load 1"}
        for key, symbol in standard.inputs.items():
            if symbol.entry and symbol.entry.sample is not None:
                text = as_typed(symbol.entry.sample, symbol.kind, system)
                (load if symbol.entry.per_load else form.joint)[key.removeprefix("load.")] = text
        form.rows["load"] += [load] if len(load) > 1 else []
        return form

    @property
    def entries(self) -> Entries:
        found = self.joint | {f"project.{key}": text for key, text in self.project.items()}
        for kind, rows in self.rows.items():
            for number, row in enumerate(rows):
                found |= {f"{kind}.{number}.{key}": text for key, text in row.items()}
        return found

    @property
    def rules(self) -> str:
        return self.joint.get("rules", api.DEFAULT_PACK)

    def add_row(self, kind: str) -> None:
        """A load case is named at once, so that it counts, and stops a pass until it is filled."""
        taken = {row.get("name") for row in self.rows[kind]}
        names = (f"Load {number}" for number in range(len(self.rows[kind]) + 1, 10**6))
        name = next(name for name in names if name not in taken) if kind == "load" else ""
        self.rows[kind].append({"check" if kind == "waiver" else "name": name})

    def respell(self, standard: Standard) -> None:
        """Move text from another spelling of a key into that key's own field, if it is free."""
        own = {squashed(key): key for key in ("id", "title", "rules", "notes", "load.name")}
        own |= {spelling: s.entry.key for spelling, s in spellings(standard).items() if s.entry}
        for prefix, row in [("", self.joint), *(("load.", row) for row in self.rows["load"])]:
            for key in list(row):
                proper = own.get(squashed(prefix + key), prefix + key)
                place = proper.removeprefix(prefix)
                if proper.startswith("load.") == bool(prefix) and not row.get(place, "").strip():
                    row[place] = row.pop(key)


@frozen
class JointFile:
    lines: Sequence[_Line]
    name = "joint.toml"

    @classmethod
    def of(cls, forms: Sequence[Form]) -> "JointFile":
        """A joint file; or for several forms a project file, with the details of the first."""
        project = list(_table("[project]", "project.", forms[0].project))
        if len(forms) == 1:
            return cls([*_joint(forms[0], ""), *project])
        joints = ([("", ""), ("[[joint]]", ""), *_joint(form, "joint.")] for form in forms)
        return cls([*project, *(line for lines in joints for line in lines)])

    @property
    def content(self) -> bytes:
        return "".join(f"{text}\n" for text, _ in self.lines).encode(errors="replace")

    def read(self, library: Library) -> Submission:
        reader = Reader(library, api.DEFAULT_PACK, files=self.content_of)
        return reader.read_bytes(self.name, self.content)

    def content_of(self, name: str) -> bytes:
        """Stands in for the disk, so that no path in a form is ever opened."""
        if name != self.name:
            message = f'"{name}" names a file, which the form does not read.'
            raise problem("unreadable", message, 'Type the values, or use "Open".')
        return self.content

    def field_of(self, fault: Diagnostic) -> str:
        """The name of the field that a fault concerns, which may be an empty one."""
        line = fault.place.line if fault.place and fault.place.file == self.name else None
        written = self.lines[line - 1][1] if line else ""
        row = _IN_ROW.fullmatch(written)
        if row and row[1] == "load" and fault.subject.startswith("load."):
            return f"load.{row[2]}.{fault.subject.removeprefix('load.')}"
        return written if row or not fault.subject else fault.subject


def _joint(form: Form, within: str) -> Iterator[_Line]:
    tables: dict[str, Entries] = {}
    for key, text in form.joint.items():
        table, _, name = key.partition(".")
        if name and _BARE_KEY.fullmatch(table) and table not in (*form.joint, *form.rows):
            tables.setdefault(table, {})[name] = text
        elif text.strip():
            yield _pair(key, text), key
    for table, entries in tables.items():
        yield from _table(f"[{within}{table}]", f"{table}.", entries)
    for kind in ("load", "waiver"):
        for number, row in enumerate(form.rows[kind]):
            yield from _table(f"[[{within}{kind}]]", f"{kind}.{number}.", row)
    yield from _claims(form.rows["claimed"], within)


def _claims(rows: Sequence[Entries], within: str) -> Iterator[_Line]:
    filled = [(number, row) for number, row in enumerate(rows) if "".join(row.values()).strip()]
    if filled:
        yield from [("", ""), (f"[{within}claimed]", "")]
    for number, row in filled:
        yield _pair(row.get("name", "").strip(), row.get("value", "")), f"claimed.{number}.value"


def _table(heading: str, prefix: str, entries: Entries) -> Iterator[_Line]:
    pairs = [(_pair(key, text), prefix + key) for key, text in entries.items() if text.strip()]
    yield from [("", ""), (heading, ""), *pairs] if pairs else ()


def _pair(key: str, text: str) -> str:
    return f"{key if _BARE_KEY.fullmatch(key) else _quoted(key)} = {_quoted(text.strip())}"


def _quoted(text: str) -> str:
    """JSON's escapes are TOML's, but for the delete character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
