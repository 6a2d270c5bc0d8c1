"""Forms written out as a joint file or a project file, in which each line knows its field."""

import json
import re
from collections.abc import Iterator, Sequence

from attrs import frozen

from treenail.grammar.diagnostics import Diagnostic
from treenail.workbench.forms import IN_ROW, Entries, Form, under

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_Line = tuple[str, str]
"""A line of the file, and the name of the field or row that it was written from."""
_CASE_WORDS = ("kind", "group", "reversible", "level")
COMBINED, SKIP = "combined: ", "skip"


@frozen
class ProjectFile:
    """TOML written from forms, which maps each line back to its field for error messages."""

    lines: Sequence[_Line]
    name = "joint.toml"

    @classmethod
    def of(
        cls,
        forms: Sequence[Form],
        project: Entries,
        defaults: Form,
        table: Entries,
        schedule: str = "",
    ) -> "ProjectFile":
        details = list(_table("[project]", "project.", project))
        shared = [(text, f"defaults.{name}") for text, name in _joint(defaults, "defaults.")]
        forces = list(_forces(table)) if table.get("file") else []
        if len(forms) == 1 and not (shared or forces or schedule):
            return cls([*_joint(forms[0], ""), *details])
        lines = [(_pair("schedule", schedule), "")] if schedule else []
        lines += details + forces
        lines += [("", ""), ("[defaults]", ""), *shared] if shared else []
        for form in forms:
            lines += [("", ""), ("[[joint]]", ""), *_joint(form, "joint.")]
        return cls(lines)

    @property
    def content(self) -> bytes:
        return "".join(f"{text}\n" for text, _ in self.lines).encode(errors="replace")

    def field_of(self, fault: Diagnostic) -> str:
        """The name of the field that a fault concerns, which may be an empty one."""
        line = fault.place.line if fault.place and fault.place.file == self.name else None
        written, subject = self.lines[line - 1][1] if line else "", fault.subject
        row = IN_ROW.fullmatch(written)
        if fault.topic == "load-standard":
            return "defaults.combinations"
        if row and row[1] == "load" and subject.startswith("load."):
            return f"load.{row[2]}.{subject.removeprefix('load.')}"
        about_table = re.fullmatch(r"forces(\.(?!member$|end$).*)?", subject)
        if about_table and not written.startswith("table."):
            return subject.replace("forces", "table", 1)
        shared = written.startswith(("defaults.", "table.")) and not written.endswith(".")
        return written if row or shared or not subject else subject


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
    for kind in ("load", "effect", "waiver"):
        for number, row in enumerate(form.rows[kind]):
            yield from _table(f"[[{within}{kind}]]", f"{kind}.{number}.", row)
    claims = enumerate(form.rows["claimed"])
    filled = [(number, row) for number, row in claims if "".join(row.values()).strip()]
    if filled:
        yield from [("", ""), (f"[{within}claimed]", "")]
    for number, row in filled:
        yield _pair(row.get("name", "").strip(), row.get("value", "")), f"claimed.{number}.value"


def case_rows(table: Entries) -> list[Entries]:
    """List the force table's load cases, each with its name, kind, group and reversal."""
    numbered: dict[int, Entries] = {}
    for name, text in under("case.", table).items():
        number, _, key = name.partition(".")
        if number.isascii() and number.isdigit():
            numbered.setdefault(int(number), {})[key] = text
    return [row for _, row in sorted(numbered.items())]


def _forces(table: Entries) -> Iterator[_Line]:
    mapped = {key for key, text in under("columns.", table).items() if text.strip()}
    # The sign and the unit of a column that is no longer picked would be refused.
    plain = {k: v for k, v in table.items() if k in ("file", "sheet", "in_compression", *mapped)}
    units = {key: text for key, text in under("units.", table).items() if key in mapped}
    yield from _table("[forces]", "table.", plain)
    yield from _table("[forces.columns]", "table.columns.", under("columns.", table))
    yield from _table("[forces.units]", "table.units.", units)
    skipped = (row for row in case_rows(table) if row.get("kind") == SKIP)
    reasons = {row.get("name", ""): row["reason"] for row in skipped if row.get("reason")}
    yield from _table("[forces.left_out]", "table.left_out.", under("left_out.", table) | reasons)
    yield from [("", ""), ("[forces.cases]", "")]
    for number, row in enumerate(case_rows(table)):
        kind = row.get("kind", "")
        words = {k: row[k] for k in _CASE_WORDS if row.get(k, "").strip()}
        if kind.startswith(COMBINED):
            words = {"duration": kind.removeprefix(COMBINED)}
            words |= {"reason": row["reason"]} if row.get("reason", "").strip() else {}
        inline = f"{{ {', '.join(_pair(key, text) for key, text in words.items())} }}"
        meaning = _quoted(kind) if kind == SKIP or list(words) == ["kind"] else inline
        if kind:
            yield f"{_quoted(row.get('name', ''))} = {meaning}", f"table.case.{number}.kind"


def _table(heading: str, prefix: str, entries: Entries) -> Iterator[_Line]:
    pairs = [(_pair(key, text), prefix + key) for key, text in entries.items() if text.strip()]
    yield from [("", ""), (heading, ""), *pairs] if pairs else ()


def _pair(key: str, text: str) -> str:
    return f"{key if _BARE_KEY.fullmatch(key) else _quoted(key)} = {_quoted(text.strip())}"


def _quoted(text: str) -> str:
    """Quote a TOML string. Its escapes are JSON's, plus one for the delete character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
