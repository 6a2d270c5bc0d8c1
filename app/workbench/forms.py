"""What is typed for one joint, or for the defaults of a project."""

import csv
import re
from collections.abc import Mapping, Sequence

from attrs import Factory, define

from treenail import api
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System
from treenail.engine.reading.written_joints import OWN_KEYS
from treenail.engine.standard import Standard

Entries = dict[str, str]
"""Text by the name of its field: `pegs.count`, `project.name`, `load.0.tension`."""
ROWS = ("load", "effect", "waiver", "claimed")
MODEL = "frame-model."
"""Starts the name of each shared entry about a frame's model. No pack's key has a hyphen."""
SPLIT = "split-off"
"""In a form that changes a detail for one joint, the entry that names that detail."""
IN_ROW = re.compile(r"(load|effect|waiver|claimed)\.([0-9]{1,6})\.(.*)", re.DOTALL)


def under(prefix: str, entries: Mapping[str, str]) -> Entries:
    """Select the entries whose names start with a prefix, and strip it."""
    return {name[len(prefix) :]: text for name, text in entries.items() if name.startswith(prefix)}


def rows_under(prefix: str, entries: Mapping[str, str]) -> list[Entries]:
    """List the rows that are numbered after a prefix, as `case.0.kind` is after `case.`."""
    numbered: dict[int, Entries] = {}
    for name, text in under(prefix, entries).items():
        number, _, key = name.partition(".")
        if number.isascii() and number.isdigit():
            numbered.setdefault(int(number), {})[key] = text
    return [row for _, row in sorted(numbered.items())]


def with_rows(prefix: str, entries: Mapping[str, str], rows: Sequence[Entries]) -> Entries:
    """Replace the rows that are numbered after a prefix."""
    found = {name: text for name, text in entries.items() if not name.startswith(prefix)}
    for number, row in enumerate(rows):
        found |= prefixed(f"{prefix}{number}.", row)
    return found


def names_in(text: str) -> list[str]:
    """Split a field that lists names between commas. One that holds a comma stands in quotes."""
    names = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [name.strip() for name in names if name.strip()]


def listing(names: Sequence[str]) -> str:
    """Join names as `names_in` splits them."""
    quoted = ('"{}"'.format(n.replace('"', '""')) if {",", '"'} & {*n} else n for n in names)
    return ", ".join(quoted)


def prefixed(prefix: str, entries: Mapping[str, str]) -> Entries:
    """Add a prefix to the name of each entry."""
    return {prefix + name: text for name, text in entries.items()}


@define
class Form:
    """The text typed for one joint: its own keys, project details, and rows such as loads."""

    joint: Entries = Factory(dict)
    project: Entries = Factory(dict)
    rows: dict[str, list[Entries]] = Factory(lambda: {kind: [] for kind in ROWS})

    @classmethod
    def of(cls, entries: Mapping[str, str]) -> "Form":
        form = cls()
        numbered: dict[tuple[str, int], Entries] = {}
        for name, text in entries.items():
            if match := IN_ROW.fullmatch(name):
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
        """Fill a form with the sample values that a pack's inputs declare."""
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
        found = self.joint | prefixed("project.", self.project)
        for kind, rows in self.rows.items():
            for number, row in enumerate(rows):
                found |= prefixed(f"{kind}.{number}.", row)
        return found

    @property
    def rules(self) -> str:
        return self.joint.get("rules", api.DEFAULT_PACK)

    def add_row(self, kind: str, kinds: Sequence[str] = ()) -> None:
        """Append a row. A new load is named at once, so that it stops a pass until it is filled."""
        if kind == "effect":
            present = {row.get("kind") for row in self.rows[kind]}
            free = next((k for k in kinds if k not in present), "")
            self.rows[kind].append({"kind": free} if free else {"kind": "", "name": "Further load"})
            return
        taken = {row.get("name") for row in self.rows[kind]}
        names = (f"Load {number}" for number in range(len(self.rows[kind]) + 1, 10**6))
        name = next(name for name in names if name not in taken) if kind == "load" else ""
        self.rows[kind].append({"check" if kind == "waiver" else "name": name})

    def respell(self, standard: Standard) -> None:
        """Move text from another spelling of a key into that key's own field, if it is free."""
        own = {normalized_key(key): key for key in OWN_KEYS}
        own |= {spelling: s.entry.key for spelling, s in spellings(standard).items() if s.entry}
        for prefix, row in [("", self.joint), *(("load.", row) for row in self.rows["load"])]:
            for key in list(row):
                proper = own.get(normalized_key(prefix + key), prefix + key)
                place = proper.removeprefix(prefix)
                if proper.startswith("load.") == bool(prefix) and not row.get(place, "").strip():
                    row[place] = row.pop(key)
        for row in self.rows["effect"]:
            for key in list(row):
                place = own.get(normalized_key(f"load.{key}"), key.lower()).removeprefix("load.")
                if not row.get(place, "").strip():
                    row[place] = row.pop(key)
