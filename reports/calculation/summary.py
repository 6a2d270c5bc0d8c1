"""What the first sheet of a design says beyond its verdict: attention, loads and remedies."""

import itertools
from collections.abc import Callable, Iterable, Iterator

from attrs import evolve, frozen

from treenail.engine.assessment import JointResult
from treenail.engine.claims import compare_claims
from treenail.engine.combinations import load_standard
from treenail.engine.judging import Outcome
from treenail.engine.numbers.units import System
from treenail.engine.search.remedies import remedies
from treenail.engine.standard import Symbol
from treenail.grammar.diagnostics import plain
from treenail.reports import attention, ways_out
from treenail.reports.attention import Note
from treenail.reports.calculation.submittal import Design
from treenail.reports.wording import in_ranges, in_words, measured

MOST_CASES_ON_FIRST_SHEET = 4
_LONGEST_LIST = 100
"""Of ids, in characters."""


@frozen
class Attention:
    note: Note
    joints: str
    """Those that it concerns; none are named where that is all."""


def for_attention(
    design: Design,
    system: System,
    said: list[Note],
    mending: bool = True,
    reword: Callable[[str], str] | None = None,
) -> list[Attention]:
    """List a design's notes, except those already `said`.

    `mending` adds what takes a search: ways to pass and, in a frame, steps that are near.
    """
    concerned: dict[Note, list[str]] = {}
    for result in design.results:
        # A detail is changed as a whole, so the advice on its worst joint serves for all.
        advised = result is design.leader if result.joint.position else True
        notes = [*_mending(result, system)] if mending and advised and result.stops_pass else []
        notes += [
            *attention.notes(result, system, keys=False, steps=mending or not result.frame),
            *_claims(result),
        ]
        notes += [Note("Note", result.joint.notes, typed=True)] if result.joint.notes else []
        for note in dict.fromkeys(evolve(n, text=reword(n.text)) if reword else n for n in notes):
            concerned.setdefault(note, []).append(result.id)
    everyone, beside_verdict = len(design.results), [*attention.named_parts(design.leader, system)]
    return _factored(
        Attention(note, _named(ids, everyone))
        for note, ids in concerned.items()
        if note not in said and note not in beside_verdict
    )


def _named(ids: list[str], everyone: int) -> str:
    named = in_ranges(ids) if len(ids) < everyone else ""
    return named if len(named) <= _LONGEST_LIST else f"{ids[0]} and {len(ids) - 1} more"


def _factored(items: Iterable[Attention]) -> list[Attention]:
    """Join the notes that open alike up to a colon, and then those under one heading."""
    groups: dict[Note, list[Attention]] = {}
    for item in items:
        groups.setdefault(evolve(item.note, text=item.note.text.partition(": ")[0]), []).append(
            item
        )
    found = []
    for opening, group in groups.items():
        endings = (
            f"{one.note.text.partition(': ')[2].rstrip('.')} ({one.joints or 'all'})"
            for one in group
        )
        joined = evolve(opening, text=f"{opening.text}: {'; '.join(endings)}.")
        found.append(Attention(joined, "") if group[1:] else group[0])
    runs = itertools.groupby(found, lambda one: (evolve(one.note, text=""), one.joints))
    return [
        Attention(evolve(blank, text=" ".join(_sentence(one.note) for one in run)), joints)
        for (blank, joints), run in runs
    ]


def _sentence(note: Note) -> str:
    return note.text[:1].upper() + note.text[1:] if note.opens_with_input else note.text


def _mending(result: JointResult, system: System) -> Iterator[Note]:
    found = {remedy.symbol: remedy for remedy in remedies(result)}.values()
    changes = [
        f"{in_words(one.symbol)} {'is ' + one.relation if one.relation else 'is'} "
        f"{measured(one.value, one.symbol, system)}"
        for one in found
    ]
    if changes:
        messages = "".join(f" {plain(remedy.message)}" for remedy in found if remedy.message)
        yield Note("To pass", f"It passes if {'; or if '.join(changes)}.{messages}", typed=True)
    else:
        yield Note("To pass", ways_out.steps(result, system, keys=False), typed=True)


def _claims(result: JointResult) -> Iterator[Note]:
    disputed = (item for item in compare_claims(result) if not item.agrees)
    for number, item in enumerate(disputed):
        words = f"It {item.finding}."
        if number == 0 and item.ours is not None:
            words += " It is the first step that does."
        yield Note(f"Claimed {item.claim.name}", words, item.clause, typed=True)


def load_columns(design: Design) -> list[Symbol]:
    """List the load inputs that a design's cases give, numeric ones first."""
    given = {name for case in design.cases for name in case.load.given}
    loads = [symbol for symbol in design.standard.inputs.values() if symbol.name in given]
    return sorted(loads, key=lambda symbol: not symbol.kind.numeric)


def effect_symbols(result: JointResult) -> dict[str, str]:
    """Map each kind of load to its symbol in the load standard."""
    assert result.joint.loading
    kinds = load_standard(result.joint.loading.standard).kinds
    return {name: kind.symbol for name, kind in kinds.items()}


def used_part(outcome: Outcome) -> float | None:
    """Return the length of a check's bar: its utilization, or required over provided."""
    if outcome.check.strength or outcome.demand is None or not outcome.supply:
        return outcome.utilization
    share = outcome.demand / outcome.supply
    return share if outcome.supply > 0 <= share else None
