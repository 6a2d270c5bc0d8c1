"""A draft of a project's [forces] table, from the headings and cases of a program's output."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from treenail.engine.combinations import LoadStandard, load_standard
from treenail.engine.forces.case_names import kind_suggested, says_factored
from treenail.engine.forces.column_guesses import Guess, guess
from treenail.engine.forces.settings import SIGNS
from treenail.engine.library import Library
from treenail.engine.reading.effects import newest_load_standards
from treenail.grammar.diagnostics import printable, quoted

_MOST_CASES = 500


def starter(
    name: str, content: bytes, library: Library, written_as: str, frame: Sequence[str] = ()
) -> str:
    """Draft a project file for a force table, whose path from that file is `written_as`.

    The lines of a `frame` take the place of a first joint.
    """
    found = guess(name, content)
    joint = [
        *("[[joint]]", 'id = "J1"', '# Add the keys of the joint, which "treenail init" lists.'),
        f'forces = {{ member = {toml_text(next(iter(found.members), ""))}, end = "start" }}',
    ]
    lines = [*_lines(found, library, written_as, Path(name).name), "", *(frame or joint)]
    return "\n".join(lines) + "\n"


def toml_text(text: str) -> str:
    """A text in quotes, as a TOML file holds it."""
    return json.dumps(printable(text), ensure_ascii=False)


def _lines(found: Guess, library: Library, path: str, file: str) -> Iterator[str]:
    standards = newest_load_standards(library)
    yield f"# A draft from {printable(file)}. Check each line, and settle those that start with #."
    yield "# Name the load standard under which the loads were found:"
    yield from (f"# combinations = {toml_text(label)}" for label in standards)
    yield from ("", "[forces]", f"file = {toml_text(path)}")
    if found.among_others:
        title = found.block.sheet.name.partition(", sheet ")[2].strip('"')
        yield f"sheet = {toml_text(title)}"
    yield f"# The sign of tension in this file: {quoted(list(SIGNS))}."
    yield '# tension = "..."'
    yield "# A member that dead load compresses, which proves that sign."
    yield '# in_compression = "..."'
    yield "# The sign of a shear that presses on the seat. Without it, a shear acts either way."
    yield '# shear = "..."'
    yield from _columns(found)
    yield from _cases(found, load_standard(library.standard(standards[-1])))
    yield from ("", "[forces.left_out]")
    yield "# A column or a case that is not zero and is not checked, with the reason."


def _columns(found: Guess) -> Iterator[str]:
    block = found.block
    yield from ("", "[forces.columns]")
    for key in ("member", "case", "station", "tension", "shear", "moment"):
        if key in found.rivals:
            first, second, *_ = (toml_text(column.name) for column in found.rivals[key])
            yield f"# Both planes hold a {key}. Map the one in the plane of the joint, likely:"
            yield f"# {key} = {first}"
            yield f"# side_shear = {second}" if key == "shear" else f"# The other is {second}."
        elif key in block.mapped:
            yield f"{key} = {toml_text(block.mapped[key].name)}"
        elif key not in ("case", "station"):
            yield f'# {key} = "..."'
    shown = [*block.mapped.values(), *(one for both in found.rivals.values() for one in both)]
    taken = {one.index for column in shown for one in block.pairs.get(column, (column,))}
    if spare := [c.name for c in block.columns if c.holds_forces and c.index not in taken]:
        yield f"# Also in the file: {printable(quoted(spare, 'and'))}."
    if bare := [key for key, column in block.loads.items() if not column.unit]:
        yield from ("", "[forces.units]  # The file gives none.")
        yield from (f'# {key} = "..."' for key in bare)


def _cases(found: Guess, rules: LoadStandard) -> Iterator[str]:
    kinds = rules.kind_names
    yield from ("", "[forces.cases]")
    yield f"# Each is {quoted(kinds.choices)}, unfactored:"
    yield "# wind and seismic at strength level, and snow as the load standard has it."
    yield '# Or { kind = "wind", group = "north", reversible = false, level = "allowable" };'
    yield '# or { duration = "wind" } if it is combined already; or "skip".'
    for case in found.cases[:_MOST_CASES]:
        kind = "" if found.block.own_cases else kind_suggested(case, kinds.aliases)
        if kind and says_factored(case):
            yield f'# {toml_text(case)} = {{ kind = {toml_text(kind)}, level = "allowable" }}'
        else:
            yield (
                f"{toml_text(case)} = {toml_text(kind)}" if kind else f'# {toml_text(case)} = "..."'
            )
