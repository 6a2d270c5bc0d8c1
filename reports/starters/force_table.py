"""A draft of a project's [forces] table, from the headings and cases of a program's output."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from treenail.engine.combinations import load_standard
from treenail.engine.forces.column_guesses import Guess, guess
from treenail.engine.forces.tables import PLACES
from treenail.engine.library import Library
from treenail.engine.numbers.values import folded
from treenail.engine.reading.effects import load_standards
from treenail.grammar.diagnostics import printable, quoted

_MOST_CASES = 500


def starter(name: str, content: bytes, library: Library, written_as: str) -> str:
    """Draft a project file for a force table, whose path from that file is `written_as`."""
    return "\n".join(_lines(guess(name, content), library, written_as, Path(name).name)) + "\n"


def _text(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def _lines(found: Guess, library: Library, path: str, file: str) -> Iterator[str]:
    standards = load_standards(library)
    yield f"# A draft from {printable(file)}. Check each line, and settle those that start with #."
    yield "# Name the load standard under which the loads were found:"
    yield from (f"# combinations = {_text(label)}" for label in standards)
    yield from ("", "[forces]", f"file = {_text(path)}")
    yield "# The sign of tension in this file. Look at a member whose force you know."
    yield '# tension = "positive", "negative" or "negative-at-start"'
    yield from ("", "[forces.columns]")
    mapped = found.block.mapped
    for key in ("member", "case", "station", "tension", "shear", "moment"):
        if key in mapped:
            yield f"{key} = {_text(mapped[key].name)}"
        elif key != "station":
            yield f'# {key} = "..."'
    taken = {column.index for column in mapped.values()}
    if spare := [c.name for c in found.block.columns if c.holds_forces and c.index not in taken]:
        yield f"# Also in the file: {printable(quoted(spare, 'and'))}."
        yield "# The shear and moment to map are those in the plane of the frame."
    if bare := [key for key, column in mapped.items() if key not in PLACES and not column.unit]:
        yield from ("", "[forces.units]  # The file gives none.")
        yield from (f'# {key} = "..."' for key in bare)
    kinds = load_standard(library.standard(standards[-1])).kind_names
    yield from ("", "[forces.cases]")
    yield f"# Each is {quoted(kinds.choices)};"
    yield '# or { kind = "wind", group = "north", reversible = true };'
    yield '# or { duration = "wind" } if it is combined already; or "skip".'
    for case in found.cases[:_MOST_CASES]:
        kind = kind_suggested(case, dict(kinds.aliases))
        yield f"{_text(case)} = {_text(kind)}" if kind else f'# {_text(case)} = "..."'
    yield from ("", "[[joint]]", 'id = "J1"')
    yield '# Add the keys of the joint, which "treenail init" lists.'
    yield f'forces = {{ member = {_text(next(iter(found.members), ""))}, end = "start" }}'


def kind_suggested(case: str, spellings: dict[str, str]) -> str:
    """Guess a case's kind of load from its name, if that names one unfactored load; else ""."""
    name = folded(re.sub(r"^\d+ ", "", case))
    if name in spellings:
        return spellings[name]
    match = re.fullmatch(r"([a-z]{4,}) ?(\d{0,2}|load|[a-z]*(?: [a-z]+)?)", name)
    named = {spellings[word] for word in re.findall("[a-z]{2,}", name) if word in spellings}
    return spellings.get(match[1], "") if match and len(named) == 1 and "roof" not in name else ""
