"""Forms written out as a joint file or a project file, in which each line knows its field."""

import json
import re
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from treenail.engine.reading.frames import PATTERNS
from treenail.grammar.diagnostics import Diagnostic
from treenail.workbench.forms import (
    IN_ROW,
    MODEL,
    SPLIT,
    Entries,
    Form,
    names_in,
    rows_under,
    under,
)

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_Line = tuple[str, str]
"""A line of the file, and the name of the field or row that it was written from."""
_CASE_WORDS = ("kind", "group", "reversible", "level")
COMBINED, SKIP = "combined: ", "skip"
ELSEWHERE = "detail: "
"""With a mark, it names the lines of a detail that is not the one being edited."""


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

    @classmethod
    def of_frame(cls, forms: Sequence[Form], shared: Entries, defaults: Form) -> "ProjectFile":
        """A project with a model. The forces come last, so that leaving them out moves no line."""
        lines = [*_table("[project]", "project.", under("project.", shared))]
        lines += [*_model(under(MODEL, shared)), ("", ""), ("[defaults]", "")]
        lines += [(text, f"defaults.{name}") for text, name in _joint(defaults, "defaults.")]
        for number, form in enumerate(forms):
            # Only the first form is on the screen, so a fault in another is told as that one's.
            whose = f"{ELSEWHERE}{form.joint.get('id', '')}"
            lines += [(text, whose if number else name) for text, name in _detail(form)]
        table = under("table.", shared)
        return cls([*lines, *(_forces(table) if table.get("file") else ())])

    @property
    def content(self) -> bytes:
        return "".join(f"{text}\n" for text, _ in self.lines).encode(errors="replace")

    def field_of(self, fault: Diagnostic) -> str:
        """The name of the field that a fault concerns, which may be an empty one."""
        line = fault.place.line if fault.place and fault.place.file == self.name else None
        written, subject = self.lines[line - 1][1] if line else "", fault.subject
        row = IN_ROW.fullmatch(written)
        if written.startswith((MODEL, ELSEWHERE)):
            return written
        subject = subject.removeprefix("detail.")
        if fault.topic in ("model", "model-unit"):
            return MODEL + ("unit" if fault.topic == "model-unit" else "up")
        if fault.topic == "force-table" and subject == "frame":
            return "table.file"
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


def _model(model: Entries) -> Iterator[_Line]:
    yield from _table("[frame]", MODEL, {k: v for k, v in model.items() if "." not in k})
    yield from [("", ""), ("[section]", "")]
    for number, row in enumerate(rows_under("section.", model)):
        prefix = f"{MODEL}section.{number}."
        lacking = next((key for key in ("width", "depth") if not row.get(key)), "species")
        yield from [("", ""), (f"[section.{_quoted(row.get('name', ''))}]", prefix + lacking)]
        for key, text in (row | under("wood.", model)).items():
            own = row.get(key, "").strip()
            if key != "name" and (own or text.strip()):
                yield _pair(key, own or text), prefix + key if own else f"{MODEL}wood.{key}"


def _detail(form: Form) -> Iterator[_Line]:
    """A frame's [[detail]], or the [[joint]] that changes one."""
    own = {key: text for key, text in form.joint.items() if key not in (SPLIT, *PATTERNS)}
    within = "joint" if SPLIT in form.joint else "detail"
    yield from [("", ""), (f"[[{within}]]", "")]
    for key in PATTERNS if within == "detail" else ():
        yield f"{key} = [{', '.join(map(_quoted, names_in(form.joint.get(key, ''))))}]", key
    yield from _joint(evolve(form, joint=own), f"{within}.")


def _forces(table: Entries) -> Iterator[_Line]:
    mapped = {key for key, text in under("columns.", table).items() if text.strip()}
    # The sign and the unit of a column that is no longer picked would be refused.
    plain = {k: v for k, v in table.items() if k in ("file", "sheet", "in_compression", *mapped)}
    units = {key: text for key, text in under("units.", table).items() if key in mapped}
    yield from _table("[forces]", "table.", plain)
    yield from _table("[forces.columns]", "table.columns.", under("columns.", table))
    yield from _table("[forces.units]", "table.units.", units)
    skipped = (row for row in rows_under("case.", table) if row.get("kind") == SKIP)
    reasons = {row.get("name", ""): row["reason"] for row in skipped if row.get("reason")}
    yield from _table("[forces.left_out]", "table.left_out.", under("left_out.", table) | reasons)
    yield from [("", ""), ("[forces.cases]", "")]
    for number, row in enumerate(rows_under("case.", table)):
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
