"""Takes a new export of the model or the forces into a project, keeping all that still fits."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from attrs import evolve

from treenail.engine.assessment import assess
from treenail.engine.frame.model import SUPPORT
from treenail.engine.frame.timbers import Timbers
from treenail.engine.library import is_rule_file
from treenail.engine.reading.frames import matches
from treenail.grammar.diagnostics import TreenailError, counted, listed
from treenail.reports.starters.frame import unsized
from treenail.reports.wording import verdict_words
from treenail.workbench import force_forms, models
from treenail.workbench.forms import (
    MODEL,
    SPLIT,
    Entries,
    Form,
    listing,
    names_in,
    rows_under,
    under,
    with_rows,
)
from treenail.workbench.frames import Frame

_MOST_NAMED = 6


def with_export(
    old: Frame, added: Mapping[str, bytes], entry: str = ""
) -> tuple[Frame, list[str]] | None:
    """The project with these files in place of its own, and what changed.

    `entry` names the field in which one file was chosen. None if they are no export for it.
    """
    names = {entry: next(iter(added))} if entry else models.recognized(added)
    of_model = any(name.startswith(MODEL) for name in names)
    fits = old.model or (old.shared.get(models.FORCES) and not of_model)
    if not (fits and set(names.values()) == set(added)):
        return None
    shared = dict(old.shared)
    if of_model:
        rivals = ("nodes", "members") if f"{MODEL}saf" in names else ("saf",)
        shared = {k: v for k, v in shared.items() if k.removeprefix(MODEL) not in rivals}
    shared |= names
    used = {*shared.values(), *(text for form in old.forms for text in form.joint.values())}
    kept = {n: c for n, c in old.files.items() if n in used or is_rule_file(PurePosixPath(n))}
    new, said = evolve(old, shared=shared, files={**kept, **added}), list[str]()
    if of_model:
        new = _with_model(old, new, said)
    if models.FORCES in names:
        new = _with_forces(old, new, said)
    return new, said


def _with_model(old: Frame, new: Frame, said: list[str]) -> Frame:
    geometry = models.geometry_of(new)
    with contextlib.suppress(TreenailError):
        before = models.geometry_of(old)
        said += _differences("member", before.members, geometry.members)
        changed = [n for n, one in geometry.members.items() if before.members.get(n, one) != one]
        said += [f"Moved or changed: {_some('member', changed)}."] if changed else []
        said += _differences("section", before.sections, geometry.sections)
    new = evolve(new, shared=models.completed(new))
    timbers = unsized(geometry, new.model["up"])
    fitted = [_fitted(form, timbers) for form in new.forms]
    if gone := [f.joint.get("id", "") for f, fit in zip(new.forms, fitted, strict=True) if not fit]:
        said.append(f"Removed, as nothing is left to make: {_some('detail', gone)}.")
    forms = list(filter(None, fitted))
    return evolve(new, forms=forms) if forms else models.drafted(new)


def _fitted(form: Form, timbers: Timbers) -> Form | None:
    """A detail without the names that match nothing now. None if it has no end left to make."""
    if SPLIT in form.joint:
        mark = form.joint.get("id", "").strip().casefold()
        return form if mark in map(str.casefold, timbers.ends) else None
    members, into = (
        [
            name
            for name in names_in(form.joint.get(key, ""))
            if name.casefold() == SUPPORT or any(matches(name, t) for t in timbers.by_name.values())
        ]
        for key in ("members", "into")
    )
    ends = (e for e in timbers.ends.values() if any(matches(name, e.timber) for name in members))
    if not any(
        any(matches(name, host) for host in met) if met else name.casefold() == SUPPORT
        for met in map(timbers.met_by, ends)
        for name in into
    ):
        return None
    return evolve(form, joint=form.joint | {"members": listing(members), "into": listing(into)})


def _with_forces(old: Frame, new: Frame, said: list[str]) -> Frame:
    table, found = under("table.", new.shared), force_forms.surveyed(new)
    assert found
    picked = {key: name for key, name in under("columns.", table).items() if name.strip()}
    if lost := [key for key in picked if key not in found.block.mapped]:
        named = listed([f"“{picked[key]}”" for key in lost], "and")
        said.append(f"The file has no column {named} now. Pick again under Forces.")
        table |= {f"columns.{key}": "" for key in lost}
    if not found.block.sheet.name.endswith(f'"{table.get("sheet")}"'):
        table.pop("sheet", None)
    rows = rows_under("case.", table)
    if found.cases:
        present = [row for row in rows if force_forms.has_case(found, row.get("name", ""))]
        table = with_rows("case.", table, present)
    columns = {column.name for column in found.block.columns}
    table = {
        key: text
        for key, text in table.items()
        if not key.startswith("left_out.") or key.partition(".")[2] in {*columns, "envelope"}
    }
    shared = {key: text for key, text in new.shared.items() if not key.startswith("table.")}
    new = evolve(new, shared=shared | {f"table.{key}": text for key, text in table.items()})
    new = evolve(new, shared=force_forms.completed(new))
    said += _differences("load case", _case_names(old.shared), _case_names(new.shared))
    said += ["The signs are kept. Check them if another program wrote this file."] if picked else []
    return new


def _case_names(shared: Entries) -> list[str]:
    return [row.get("name", "") for row in rows_under("table.case.", shared)]


def _differences(noun: str, before: Iterable[str], after: Iterable[str]) -> Iterator[str]:
    old, new = dict.fromkeys(before), dict.fromkeys(after)
    for words, first, second in (("New", new, old), ("Gone", old, new)):
        if names := [name for name in first if name not in second]:
            yield f"{words}: {_some(noun, names)}."


def _some(noun: str, names: list[str]) -> str:
    more = ", …" if names[_MOST_NAMED:] else ""
    return f"{counted(len(names), noun)} ({', '.join(names[:_MOST_NAMED])}{more})"


def verdicts_moved(before: Frame, after: Frame) -> list[str]:
    """Say which joints have another verdict in one state of a project than in the other."""
    (old, was), (new, now) = _verdicts(before), _verdicts(after)
    if not new:
        return ["There are no verdicts until the inputs are corrected."]
    moves: dict[tuple[str, str], list[str]] = {}
    for mark, verdict in new.items():
        moves.setdefault((old.get(mark, "error"), verdict), []).append(mark)
    said = [
        f"From {_words(first)} to {_words(second)}: {_some('joint', marks)}."
        for (first, second), marks in moves.items()
        if first != second
    ]
    said += [f"The whole project went from {_words(was)} to {_words(now)}."] if was != now else []
    return said or ["No verdict moved."]


def _verdicts(frame: Frame) -> tuple[dict[str, str], str]:
    try:
        assessment = assess(frame.read())
    except TreenailError:
        return {}, "error"
    return {joint.id: joint.verdict for joint in assessment.joints}, assessment.verdict


def _words(verdict: str) -> str:
    return "not checked" if verdict == "error" else verdict_words(verdict)
