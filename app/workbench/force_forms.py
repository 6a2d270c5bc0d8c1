"""The form in which a table of member forces is mapped, by picking its columns."""

import contextlib
import functools
from collections.abc import Iterator

from attrs import evolve

from treenail.engine.combinations import (
    DURATION_KEY,
    LEVELS,
    LoadStandard,
    is_load_standard,
    load_standard,
)
from treenail.engine.forces.case_names import kind_suggested
from treenail.engine.forces.column_guesses import Guess, survey
from treenail.engine.forces.columns import PLACES
from treenail.engine.forces.settings import SIGNS
from treenail.engine.numbers.values import folded
from treenail.engine.reading.effects import load_standards
from treenail.engine.reading.schedules import SUFFIXES
from treenail.grammar.diagnostics import TreenailError, listed
from treenail.workbench.form_fields import (
    Control,
    Group,
    Layout,
    options,
    text_field,
    words_of,
    yes_or_no,
)
from treenail.workbench.forms import Entries, prefixed, rows_under, under, with_rows
from treenail.workbench.frames import Frame
from treenail.workbench.project_files import COMBINED, SKIP

_MOST_OFFERED = 2000
_MOST_CASES = 200
_SIGN_WORDS = {
    "positive": "Positive",
    "negative": "Negative",
    "negative-at-start": "Negative at the start, positive at the end",
    "positive-at-start": "Positive at the start, negative at the end",
}


def load_rules(frame: Frame) -> LoadStandard:
    """Return the project's load standard, or the newest installed if none is chosen."""
    library = frame.library
    with contextlib.suppress(TreenailError):
        named = library.standard(frame.shared.get("defaults.combinations") or "none")
        if is_load_standard(named):
            return load_standard(named)
    return load_standard(library.standard(load_standards(library)[-1]))


def surveyed(frame: Frame) -> Guess | None:
    """Guess the columns, members and cases of the project's force table, if it has one."""
    name = frame.shared.get("table.file", "")
    picked = tuple((k, v) for k, v in under("table.columns.", frame.shared).items() if v.strip())
    return _survey(name, frame.files[name], picked) if name in frame.files else None


@functools.lru_cache(maxsize=2)
def _survey(name: str, content: bytes, picked: tuple[tuple[str, str], ...]) -> Guess:
    return survey(name, content, dict(picked))


def completed(frame: Frame) -> Entries:
    """Return the shared entries, filled in with guessed columns and a row for each load case."""
    found, table = surveyed(frame), under("table.", frame.shared)
    if found is None:
        return frame.shared
    if not under("columns.", table):
        sure = (pair for pair in found.block.mapped.items() if pair[0] not in found.rivals)
        table |= {f"columns.{key}": column.name for key, column in sure}
        if found.among_others:
            table["sheet"] = found.block.sheet.name.partition(", sheet ")[2].strip('"')
    rows, spellings = rows_under("case.", table), dict(load_rules(frame).kind_names.aliases)
    cases = {" ".join(case.split()).casefold(): case for case in found.cases[:_MOST_CASES]}
    numbers = {case.partition(" ")[0] for case in cases}
    # One that was settled stays though the file lacks it, and is then refused.
    rows = [row for row in rows if row.get("kind") or row.get("name", "").casefold() in cases]
    named = {row.get("name", "").casefold() for row in rows}
    for key, case in cases.items():
        if not named & {key, *({key.partition(" ")[0]} & numbers if key[:1].isdigit() else ())}:
            rows.append({"name": case, "kind": kind_suggested(case, spellings)})
    table = with_rows("case.", table, rows)
    rest = {name: text for name, text in frame.shared.items() if not name.startswith("table.")}
    return rest | prefixed("table.", table)


def has_case(found: Guess, name: str) -> bool:
    """Whether a table has a load case, which may be named by its number alone."""
    cases = [" ".join(case.split()).casefold() for case in found.cases]
    numbers = (case.partition(" ")[0] for case in cases if case[:1].isdigit())
    return " ".join(name.split()).casefold() in {*cases, *numbers}


def table_layout(frame: Frame) -> Layout:
    """Lay out the form that maps the force table's columns, signs, units and load cases."""
    table, found = under("table.", frame.shared), None
    file = text_field(table, "table.", "file", "File, as the analysis program wrote it")
    about = "Each joint takes its forces from one end of one member."
    layout: Layout = [
        Group(
            "Table of member forces",
            [evolve(file, accepts=",".join(SUFFIXES), exported=True)],
            about=about,
        )
    ]
    with contextlib.suppress(TreenailError):
        found = surveyed(frame)
    if found is None:
        return layout
    headings = [(column.name, column.heading) for column in found.block.columns]
    entries = (load.entry for standard in frame.standards for load in standard.loads)
    loads = (entry.key.removeprefix("load.") for entry in entries if entry)
    keys = dict.fromkeys([*PLACES, *loads, *under("columns.", table)])

    def column(key: str) -> Control:
        text, picked = table.get(f"columns.{key}", ""), found.block.mapped.get(key)
        blank = "Choose…" if key in ("member", "case") else "None"
        offered = options(headings, text, picked.name if picked else text)
        return Control(
            f"table.columns.{key}", f"{words_of(key)} column", text, blank=blank, options=offered
        )

    about = "Check each: they start as guesses."
    layout.append(Group("Columns", list(map(column, keys)), about=about))
    if settings := list(_signs_and_units(table, found)):
        about = "Look at a member whose force you know: a wrong sign turns a tie into a strut."
        layout.append(Group("Signs and units", settings, about=about))
    taken = {column.index for column in found.block.mapped.values()}
    spare = [one.name for one in found.block.columns if one.holds_forces and one.index not in taken]
    names = dict.fromkeys([*spare, *under("left_out.", table)])
    if reasons := [text_field(table, "table.", f"left_out.{name}", name) for name in names]:
        about = "A force that is not zero stops the pass, until it is mapped or has a reason."
        layout.append(Group("Why each other force is not checked", reasons, about=about))
    return [*layout, *_cases(frame, table)]


def _signs_and_units(table: Entries, found: Guess) -> Iterator[Control]:
    for key, column in found.block.mapped.items():
        if key not in PLACES:
            text, signs = table.get(key, ""), [(sign, _SIGN_WORDS[sign]) for sign in SIGNS]
            blank = "Choose…" if key == "tension" else "Only where it matters"
            label = f"Sign of {key if key == 'tension' else 'a positive ' + key} in the file"
            offered = options(signs, text, text)
            yield Control(f"table.{key}", label, text, blank=blank, options=offered)
            if key == "tension":
                label = "A member that dead load compresses, to prove that sign"
                yield text_field(table, "table.", "in_compression", label)
            if not column.unit or table.get(f"units.{key}"):
                yield text_field(table, "table.", f"units.{key}", f"Unit of {column.name}")


def _cases(frame: Frame, table: Entries) -> Iterator[Group]:
    kinds = load_rules(frame).kind_names
    durations = (standard.inputs.get(DURATION_KEY) for standard in frame.standards)
    combined = dict.fromkeys(choice for one in durations if one for choice in one.kind.choices)
    meanings = [(kind, kind) for kind in kinds.choices] + [(SKIP, "Skip this case")]
    meanings += [(COMBINED + name, f"Combined already, lasting {name}") for name in combined]
    for number, row in enumerate(rows_under("case.", table)):
        prefix, text = f"table.case.{number}.", row.get("kind", "")
        offered = options(meanings, text, kinds.aliases.get(folded(text), text))
        controls = [
            Control(f"{prefix}kind", "What it is", text, options=offered),
            *effect_fields(frame, row, prefix),
            evolve(text_field(row, prefix, "group", "Group that acts together"), tucked=True),
            evolve(text_field(row, prefix, "reason", "Why it is skipped, or whole"), tucked=True),
        ]
        yield Group(f"Case {row.get('name', '')}", controls, more="Level, group and reason")


def effect_fields(frame: Frame, row: Entries, prefix: str) -> list[Control]:
    """Make the fields that say whether a load effect reverses, and at what level it is given."""
    kinds = load_rules(frame).kinds.values()
    reversing = listed([kind.name for kind in kinds if kind.reversible]) or "never"
    text, levels = row.get("level", ""), [(one, one) for one in LEVELS]
    about = "Wind and seismic are at strength level, and snow as the load standard has it"
    level = Control(f"{prefix}level", "Level", text, "", about, "Unfactored", tucked=True)
    return [
        yes_or_no(row, prefix, "reversible", "Also acts in reverse", f"Only if {reversing}"),
        evolve(level, options=options(levels, text, text)),
    ]


def member_group(frame: Frame) -> list[Group]:
    """Make the fields that pick a joint's member and end from the force table, if there is one."""
    joint, members = frame.forms[0].joint, None
    with contextlib.suppress(TreenailError):
        members = found.members if (found := surveyed(frame)) else None
    if members is None:
        return []
    member, end = (joint.get(f"forces.{key}", "") for key in ("member", "end"))
    names = [(name, name) for name in members] if len(members) <= _MOST_OFFERED else []
    offered = names and options(names, member, member)
    ends = options([("start", "start"), ("end", "end")], end, end)
    controls = [
        Control("forces.member", "Member", member, blank="None", options=offered),
        Control("forces.end", "Its end at this joint", end, options=ends),
    ]
    return [Group(f"Forces from {frame.shared['table.file']}", controls)]
