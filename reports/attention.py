"""Collects the warnings and notes about a joint, which every output format shows."""

import functools
from collections.abc import Callable, Iterator, Sequence

from attrs import frozen

from treenail.engine import judging
from treenail.engine.advisories import Advisory
from treenail.engine.assessment import Case, JointResult
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Remark
from treenail.engine.numbers.figures import ratio, stated
from treenail.engine.numbers.units import TEMPERATURE, System
from treenail.engine.numbers.values import Reason, equal
from treenail.engine.overrides import Override, overrides
from treenail.engine.search.near_steps import NearStep, near_steps
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import listed, plain
from treenail.reports.by_others import forces_in_words
from treenail.reports.wording import in_words, key_of, measured

_DONE = {"replace": "replaced", "add": "added", "delete": "deleted", "amend": "amended rows in"}
_MOST_NAMED = 5
_DOUBTED = frozenset(judging.SEVERITY) - {judging.PASS, judging.NOT_APPLICABLE}
Naming = Callable[[Symbol], str]


@frozen
class Note:
    """One warning or remark for the reader of a result."""

    heading: str
    text: str
    """Prose of a rule file, with its backticks; or the engineer's own words."""
    clause: str = ""
    typed: bool = False
    """Whether the text comes from the joint file, and so holds no marks to interpret."""
    opens_with_input: bool = False
    """Whether it starts with an input's name, which a sentence gives a capital."""

    def __str__(self) -> str:
        cited = f" (Clause {self.clause})" if self.clause else ""
        return f"{self.heading}: {self.text if self.typed else plain(self.text)}{cited}"


def notes(
    result: JointResult,
    system: System = "us",
    cases: Sequence[Case] = (),
    keys: bool = True,
    steps: bool = True,
) -> Iterator[Note]:
    """Yield a joint's notes under `cases`, or all. Without `keys`, inputs are named in words.

    Without `steps`, no step in the rules is sought near its sizes, which is slow.
    """
    joint, cases = result.joint, cases or result.cases
    name = key_of if keys else in_words

    def called(check: str) -> str:
        return check if keys else plain(joint.standard.checks[check].title)

    yield from named_parts(result, system)
    yield from (Note("Clash", message, typed=True) for message in joint.clashes)
    yield from load_notes(result, system, cases, name)
    doubts: dict[tuple[str, str], dict[str, None]] = {}
    for outcome in [o for case in cases for o in case.outcomes if o.status in _DOUBTED]:
        for reason in outcome.reasons:
            doubt = judging.explained(reason), reason.clause or outcome.check.clause
            doubts.setdefault(doubt, {})[called(outcome.check.id)] = None
    for outcome in [o for case in cases for o in case.doubtful_excuses]:
        for reason in outcome.doubts:
            text = f"It is taken not to apply, by a value outside its limits. {reason.text}"
            doubts.setdefault((text, reason.clause), {})[called(outcome.check.id)] = None
    for (text, clause), ids in doubts.items():
        yield Note((", " if keys else "; ").join(ids), text, clause)
    for waiver in joint.waivers:
        effect = "" if waiver.check in result.waived else ", which has no effect"
        words = f"{waiver.reason} (By {waiver.by})"
        yield Note(f"Waiver of {called(waiver.check)}{effect}", words, typed=True)
    yield from (_override(item, system, name) for item in overrides(joint))
    for step in near_steps(result) if steps else ():
        yield _near(step, system, name, called(step.failure.check.id))
    yield from map(of_remark, joint.remarks)
    for caution in dict.fromkeys(caution for case in cases for caution in case.cautions):
        yield Note("Caution", caution.message, caution.clause)
    for note in dict.fromkeys(note for case in cases for note in case.notes):
        yield Note("Note", note.message, note.clause)
    yield from map(advisory, joint.advisories)
    yield from (note for standard in joint.standards for note in on_rules(standard))
    for item in joint.unused:
        words = f"{item.key} = {item.text} is read by {item.edition}, and not by these rules."
        yield Note("Unused", words, typed=True)


def named_parts(result: JointResult, system: System) -> Iterator[Note]:
    """Yield what the verdict takes on trust: a connector and its source, or another's design."""
    if result.by_others:
        forces = forces_in_words(result, system)
        words = (
            f"{result.by_others.rstrip('.')}. It is not checked here. Greatest forces: {forces}."
        )
        yield Note("By others", words, typed=True)
        return
    for symbol in result.joint.standard.inputs.values():
        if symbol.kind.is_text and (text := result.joint.given.get(symbol.name)):
            yield Note(plain(symbol.description), str(text), typed=True)


def of_remark(remark: Remark) -> Note:
    """The note for something doubtful in the way that a joint was written."""
    if remark.reason:
        return Note(
            "Settled", f"{remark.message} The engineer’s reason: {remark.reason}", typed=True
        )
    return Note("In doubt" if remark.fix else "Caution", remark.message, remark.clause, typed=True)


def load_notes(
    result: JointResult, system: System, cases: Sequence[Case] = (), name: Naming = key_of
) -> Iterator[Note]:
    """Yield a note for each load that nothing resists, or whose sign turns strength checks off."""
    standard = result.joint.standard
    if not (result.joint.loads and standard.checks_strength):
        return
    negative: dict[tuple[str, Reason], list[str]] = {}
    unresisted: dict[Symbol, list[str]] = {}
    idle = []
    for case in cases or result.cases:
        for load in standard.loads:
            value, _ = case.evaluation.value(load)
            if not isinstance(value, float):
                continue
            if load in case.unresisted:
                amount = stated(value, load.kind, system)
                unresisted.setdefault(load, []).append(f"{amount} under {case.load.name}")
            if (
                value < 0
                and load in case.unresisted
                and (reason := _excuse_for_sign(load, value, case))
            ):
                negative.setdefault((name(load), reason), []).append(case.load.name)
        if not (case.strength_checked or case.unresisted):
            idle.append(case.load.name)
    for load, amounts in unresisted.items():
        words = f"No strength check resists {name(load)}: {_some(amounts)}."
        yield Note("Not resisted", words, load.clause, typed=True)
    if idle:
        yield Note("Not resisted", f"No strength check applies under {_some(idle)}.", typed=True)
    for (key, reason), names in negative.items():
        words = f"{key} is negative under {_some(names)}. {plain(reason.text)}"
        yield Note("Sign of the load", words, reason.clause, typed=True, opens_with_input=True)


def _excuse_for_sign(load: Symbol, value: float, case: Case) -> Reason | None:
    """Why a check does not apply, where it would to the same load turned round."""
    turned = Evaluation(case.joint.standard, {**case.evaluation.given, load.name: -value})
    for outcome in case.outcomes:
        excused = not outcome.check.is_result and outcome.status == judging.NOT_APPLICABLE
        if excused and judging.judge(outcome.check, turned, "").status != judging.NOT_APPLICABLE:
            return outcome.reasons[0]
    return None


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed(names if more < 2 else [*names[:_MOST_NAMED], f"{more} other cases"], "and")


def _override(item: Override, system: System, name: Naming) -> Note:
    kind = item.symbol.kind
    table = "none" if item.table is None else stated(item.table, kind, system)
    given = f"{'=' if name is key_of else 'is'} {stated(item.given, kind, system)}"
    words = f"{name(item.symbol)} {given}; the table gives {table}."
    return Note(
        "Given in place of a table", words, item.symbol.clause, typed=True, opens_with_input=True
    )


def _near(step: NearStep, system: System, name: Naming, check: str) -> Note:
    symbol, failure = step.symbol, step.failure
    side, change = ("over", "more") if step.above else ("under", "less")
    margin = float(f"{abs(step.step - step.value):.6g}")
    words = f"{name(symbol)} is {stated(step.value, symbol.kind, system)}. "
    words += f"Just {side} {stated(step.step, symbol.kind, system)}"
    if symbol.kind.dimension != TEMPERATURE and not equal(step.step, step.value):
        words += f", which is {measured(margin, symbol, system, exactly=False)} {change}"
    words += f", the rules change and {check} fails"
    words += "." if failure.utilization is None else f" at {ratio(failure.utilization)}."
    return Note("Near a step", words, step.clause, typed=True, opens_with_input=True)


@functools.lru_cache(maxsize=64)
def advisory(item: Advisory) -> Note:
    """Make the note for an advisory against an edition of the rules."""
    return Note(f"Advisory on {item.edition}", f"{item.message} Use {item.use}.", typed=True)


@functools.lru_cache(maxsize=64)
def on_rules(standard: Standard) -> tuple[Note, ...]:
    """List the notes on rules not released with Treenail, and on local amendments."""
    found = []
    for file in standard.files:
        if not file.released:
            words = f"The text of {file.label} used here was not released with Treenail."
            found.append(Note("Local rules", words))
    for change in standard.amendments:
        if change.local:
            author = change.by.tree.issuer or change.by.label
            words = f"{author} {_DONE[change.verb]} clause {change.number}, {change.title}."
            found.append(Note("Amendment", words))
    return tuple(found)
