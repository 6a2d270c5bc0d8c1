"""What the first sheet of a design says beyond its verdict: attention, loads and remedies."""

from collections.abc import Iterator

from attrs import frozen

from treenail.engine.assessment import Assessment, JointResult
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
from treenail.reports.wording import in_words, measured

MOST_CASES_ON_FIRST_SHEET = 4


@frozen
class Attention:
    note: Note
    joints: tuple[str, ...]
    """None are named where it concerns them all."""


def shared_notes(assessment: Assessment) -> list[Note]:
    """List the notes about the rules themselves, which a project gives once, on its cover."""
    of_rules = (note for standard in assessment.standards for note in attention.on_rules(standard))
    return list(dict.fromkeys([*map(attention.advisory, assessment.advisories), *of_rules]))


def doubts_about_loads(assessment: Assessment) -> dict[Note, list[str]]:
    """Each doubt about the loads, open or settled, with the ids of the joints that it concerns."""
    found: dict[Note, list[str]] = {}
    for result in assessment.results:
        for remark in result.joint.remarks:
            if remark.fix or remark.reason:
                found.setdefault(attention.of_remark(remark), []).append(result.id)
    return found


def for_attention(
    design: Design, system: System, said: list[Note], mending: bool = True
) -> list[Attention]:
    """List a design's notes, except those already `said`. `mending` adds ways to pass."""
    concerned: dict[Note, list[str]] = {}
    for result in design.results:
        notes = [*_mending(result, system)] if mending and result.stops_pass else []
        notes += [*attention.notes(result, system, keys=False), *_claims(result)]
        notes += [Note("Note", result.joint.notes, typed=True)] if result.joint.notes else []
        for note in dict.fromkeys(notes):
            concerned.setdefault(note, []).append(result.id)
    everyone, beside_verdict = len(design.results), [*attention.named_parts(design.leader, system)]
    return [
        Attention(note, tuple(ids) if len(ids) < everyone else ())
        for note, ids in concerned.items()
        if note not in said and note not in beside_verdict
    ]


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
