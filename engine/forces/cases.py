"""What a project says of each load case of a force table, and the doubts that this leaves."""

import itertools
from collections.abc import Callable, Iterator, Mapping

from attrs import evolve

from treenail.engine.combinations import ALWAYS, DURATION_KEY, LoadStandard
from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import choice, plain_text, refused
from treenail.engine.forces.case_names import kind_suggested
from treenail.engine.forces.end_rows import End, Runs, runs_of
from treenail.engine.forces.tables import ForceTable, Run
from treenail.engine.joints import Remark
from treenail.engine.numbers.values import folded
from treenail.grammar.diagnostics import Diagnostic, TreenailError, advice

Meaning = dict[str, Field]
"""The words that the project gives a case; none for one that is skipped."""
_OF_EFFECT, _OF_COMBINATION = {"kind", "group", "reversible", "level"}, {"duration", "reason"}
_MOST_NAMED = 20


def meanings_of(table: ForceTable, cases: set[str]) -> dict[str, Meaning]:
    """What each of these cases is. One that the project does not name is refused."""
    found, unnamed = dict[str, Meaning](), []
    for case in sorted(cases):
        if field := next((table.cases[n] for n in _spellings(case) if n in table.cases), None):
            found[case] = _meaning(field)
        elif _reason(table, *_spellings(case)):
            found[case] = {}
        else:
            unnamed.append(case)
    if unnamed:
        raise TreenailError(*(_unnamed(table, case) for case in unnamed[:_MOST_NAMED]))
    return found


def _spellings(case: str) -> list[str]:
    """A case such as "1 Dead" may be named by its number."""
    number = case.partition(" ")[0]
    return [case.casefold(), *([number] if number.isdigit() else [])]


def _reason(table: ForceTable, *names: str) -> str:
    return next(filter(None, (table.left_out.get(name.casefold()) for name in names)), "")


def _meaning(field: Field) -> Meaning:
    if not isinstance(field.value, Mapping):
        return {} if plain_text(field).casefold() == "skip" else {"kind": field}
    words = {str(k): evolve(field, key=f"{field.key}.{k}", value=v) for k, v in field.value.items()}
    needed, allowed = ("kind", _OF_EFFECT) if "kind" in words else ("duration", _OF_COMBINATION)
    if needed not in words or words.keys() - allowed:
        fix = "Give a kind, with any group, reversible and level; or if combined, a duration."
        raise refused(field, "This does not say what the case is.", fix)
    return words


def _unnamed(table: ForceTable, case: str) -> Diagnostic:
    fix = (
        f'Under [forces.cases], add "{case}" = "dead" or another kind of load; or '
        '{ duration = "wind" } if it is combined already; or "skip".'
    )
    message = f'The case "{case}" of {table.file} is not named.'
    at = evolve(table.at, key="forces.cases")
    return at.fault("missing-key", message, advice("name-case", fix))


def require_all(at: End, cases: set[str]) -> None:
    """Refuses a case that the project names and the member lacks, which may not be exported."""
    present = {name for case in cases for name in (case.casefold(), case.casefold().split(" ")[0])}
    for name, field in at.table.cases.items():
        if name not in present and field.text.casefold() != "skip":
            message = f'{at.table.file} has no row for member "{at.member.text}" under this case.'
            raise refused(field, message, 'Export that case too, correct its name, or "skip" it.')


def require_sign(at: End, kinds: LoadStandard | None) -> None:
    """Refuses a sign under which dead load pulls on the member that it is said to compress."""
    table, tension = at.table, at.standard.inputs.get("load.tension")
    if not (table.in_compression and kinds and tension and "tension" in table.signs):
        return
    runs, pulls = runs_of(table, table.in_compression), []
    lasting = {
        folded(w) for k in kinds.kinds.values() if k.acts == ALWAYS for w in (k.name, k.duration)
    }
    for (case, _), run in runs.items():
        field = next((table.cases[n] for n in _spellings(case) if n in table.cases), None)
        words = _meaning(field) if field else {}
        said = folded(word.text) if (word := words.get("kind") or words.get("duration")) else ""
        if kinds.kind_names.aliases.get(said, said) in lasting:
            ends = (evolve(at, member=table.in_compression, end=end) for end in ("start", "end"))
            pulls += [end.forces(run.block, end.at_end(run)[0])[tension] for end in ends]
    if sum(pulls) >= 0:
        state = "is in tension under dead load" if sum(pulls) else "has no force under dead load"
        message = f'With this sign of tension, member "{table.in_compression.text}" {state}.'
        fix = "Turn the sign round, or name a member that dead load compresses."
        raise refused(table.in_compression, message, fix)


def left_out(at: End, used: Runs, skipped: Runs) -> list[Remark]:
    """A remark on each column and each case that holds a force at this end, and is not checked."""
    return [remark for _, _, remark in left_out_of(at, used, skipped, at.at_end)]


def left_out_of(
    at: End, used: Runs, skipped: Runs, rows_of: Callable[[Run], list[int]]
) -> Iterator[tuple[str, float, Remark]]:
    """The same for any rows, each with what it is about and the size of its greatest force."""
    columns: dict[str, tuple[float, str, str]] = {}
    for (case, _), run in used.items():
        for row in rows_of(run):
            for size, column, words in at.sizes(run.block, row, mapped=False):
                reason = _reason(at.table, column.name, column.heading, *column.aliases)
                found = size, f"{words} under {case}" if case else words, reason
                columns[column.name] = max(columns.get(column.name, found), found)
    for name, (size, words, reason) in sorted(columns.items()):
        message = f"A force at this joint is not mapped, and so not checked: {name} is {words}."
        doubt = Remark(message, fix=_leave_out(name, "Map it under [forces.columns]"))
        settled = Remark(f"The forces in column {name} are not checked.", reason=reason)
        yield f"column {name}", size, settled if reason else doubt
    cases: dict[str, tuple[float, str]] = {}
    for (case, _), run in skipped.items():
        for row, mapped in itertools.product(rows_of(run), (True, False)):
            for size, column, words in at.sizes(run.block, row, mapped):
                cases[case] = max(cases.get(case, (0.0, "")), (size, f"{column.name} is {words}"))
    for case, (size, words) in sorted(cases.items()):
        message = f"A case of the table is skipped: {case}, under which {words}."
        doubt = Remark(message, fix=_leave_out(case, "Say what it is under [forces.cases]"))
        reason = _reason(at.table, *_spellings(case))
        settled = Remark(f"The case {case} is not checked.", reason=reason)
        yield f"case {case}", size, settled if reason else doubt


def _leave_out(name: str, otherwise: str) -> str:
    fix = f'{otherwise}, or under [forces.left_out] add "{name}" = "the reason".'
    return advice("leave-out", fix, name=name)


def said_to_be_combined(
    meanings: Mapping[str, Meaning], kinds: LoadStandard | None
) -> Iterator[Remark]:
    """A remark on each combination that is named as one load, which never acts without another."""
    if kinds is None:
        return
    for case, words in meanings.items():
        kind = kind_suggested(case, kinds.kind_names.aliases)
        if "duration" in words and kind and kinds.kinds[kind].acts != ALWAYS:
            message = f"The case {case} is named as one load, and is taken as a whole combination."
            if "reason" in words and plain_text(words["reason"]):
                yield Remark(message, reason=words["reason"].text)
            else:
                fix = f'Write "{case}" = "{kind}" to have it combined, or add reason = "..." to it.'
                yield Remark(message, fix=advice("one-load", fix, case=case, kind=kind))


def in_order_of_duration(at: End, meanings: Mapping[str, Meaning]) -> list[str]:
    """The cases of an envelope, longest first, as the rules list their durations."""
    duration = at.standard.inputs.get(DURATION_KEY)
    if duration is None or any("duration" not in words for words in meanings.values()):
        message = "An envelope holds only the extremes, so each of its cases must be a combination."
        fix = 'Give each its duration, as in { duration = "wind" }, or export every load case.'
        raise refused(evolve(at.table.at, key="forces.cases"), message, advice("envelope", fix))
    order = duration.kind.choices
    return sorted(
        meanings, key=lambda c: order.index(choice(meanings[c]["duration"], duration.kind))
    )


def hidden_by_envelope(table: ForceTable) -> Remark:
    """The doubt about an envelope whose extremes would fail at the longest of its durations."""
    message = "An envelope can hide a force of long duration behind a slightly greater, brief one."
    if reason := _reason(table, "envelope"):
        return Remark(message, reason=reason)
    return Remark(message, fix=_leave_out("envelope", "Export each combination"))
