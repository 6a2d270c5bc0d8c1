"""Finds where a joint passes only just on the right side of a step in its rules."""

import functools
import itertools
from collections.abc import Callable, Iterator

from attrs import evolve, frozen

from treenail.engine.assessment import Case, JointResult, assess_joint
from treenail.engine.evaluation import Dependencies, Evaluation
from treenail.engine.judging import FAIL, Outcome
from treenail.engine.numbers.tables import Range
from treenail.engine.standard import Lookup, Standard, Symbol
from treenail.engine.terms import Term

NEAR = 0.05
"""Of the value that the joint gives."""
_NUDGE = 1e-7


@frozen
class NearStep:
    """An input so close to a step in the rules that a small change would fail the joint."""

    symbol: Symbol
    """The input."""
    value: float
    step: float
    """The value of the input at which the rules change."""
    above: bool
    """Whether the joint fails above the step, or below it."""
    clause: str
    failure: Outcome
    """The worst, just beyond the step."""


@functools.lru_cache(maxsize=16)
def near_steps(result: JointResult) -> list[NearStep]:
    """The inputs of a joint that lie within `NEAR` of a step beyond which it fails."""
    if result.verdict == "fail":
        return []
    found: dict[tuple[Symbol, Symbol], NearStep | None] = {}
    for case in result.cases:
        for stepped in _stepped(result.joint.standard):
            for rests_on in _close_calls(stepped, case) if case.mask.includes(stepped) else ():
                sizes = _sizes_in(case.joint.standard, rests_on)
                for symbol in (sizes[name] for name in case.joint.given if name in sizes):
                    if (stepped, symbol) not in found:
                        found[stepped, symbol] = _step_of(stepped, symbol, case)
    return list({step.symbol: step for step in found.values() if step}.values())


@functools.lru_cache(maxsize=64)
def _stepped(standard: Standard) -> dict[Symbol, list[Term]]:
    """The symbols whose case or row turns on a size, each with the comparisons that choose."""
    found = {}
    for symbol in standard.symbols.values():
        tests = [t for b in symbol.branches if b.condition for t in _orderings(b.condition)]
        tables = (b.outcome.table for b in symbol.branches if isinstance(b.outcome, Lookup))
        cells = (cell for table in tables for row in table.rows for cell in row.keys)
        if tests or any(isinstance(cell, Range) and not cell.single for cell in cells):
            found[symbol] = tests
    return found


def _orderings(condition: Term) -> Iterator[Term]:
    if condition.operator != "compare":
        yield from (test for operand in condition.operands for test in _orderings(operand))
    elif not {"=", "<>"} >= set(condition.detail):
        yield condition


def _close_calls(symbol: Symbol, case: Case) -> Iterator[Dependencies]:
    """What each value rests on that stands close to one that it is tested against."""
    evaluation = case.evaluation

    def close(a: object, b: object) -> bool:
        # Twice as wide, since the value may move faster than the input.
        return isinstance(a, float) and isinstance(b, float) and abs(a - b) < 2 * NEAR * abs(a)

    for test in _stepped(evaluation.standard)[symbol]:
        for pair in itertools.pairwise(test.operands):
            if close(*(evaluation.evaluate(term, "")[0] for term in pair)):
                named = [evaluation.dependencies(t) for t in pair if t.operator == "symbol"]
                yield from named or [Dependencies.of_all(map(evaluation.dependencies, pair))]
    if row := evaluation.row_found.get(symbol.slot):
        lookup = symbol.branches[evaluation.branch_taken[symbol.slot]].outcome
        assert isinstance(lookup, Lookup)
        for key, cell in zip(lookup.keys, row.keys, strict=True):
            value, _ = evaluation.evaluate(key, "")
            ends = (cell.low, cell.high) if isinstance(cell, Range) and not cell.single else ()
            if any(close(value, end) for end in ends):
                yield evaluation.dependencies(key)


@functools.lru_cache(maxsize=1024)
def _sizes_in(standard: Standard, rests_on: Dependencies) -> dict[str, Symbol]:
    inputs = (symbol for symbol in standard.inputs.values() if rests_on.includes(symbol))
    return {s.name: s for s in inputs if s.kind.form == "quantity" and not s.kind.whole}


def _step_of(stepped: Symbol, symbol: Symbol, case: Case) -> NearStep | None:
    joint, value = case.joint, case.joint.given[symbol.name]
    assert isinstance(value, float)

    def choice(at: float) -> object:
        evaluation = Evaluation(joint.standard, {**case.evaluation.given, symbol.name: at})
        evaluation.value(stepped)
        row = evaluation.row_found.get(stepped.slot)
        # A key that is interpolated makes no step.
        ranges = row and [cell for cell in row.keys if isinstance(cell, Range) and not cell.single]
        return evaluation.branch_taken.get(stepped.slot), ranges

    def checked(at: float) -> JointResult:
        return assess_joint(evolve(joint, given={**joint.given, symbol.name: at}))

    for end in (value * (1 - NEAR), value * (1 + NEAR)):
        if choice(end) == choice(value):
            continue
        step, nudge = _bisect(choice, value, end), (end - value) * _NUDGE / NEAR
        failures = [o for o in checked(step + nudge).worst if o.status == FAIL]
        if failures and checked(step - nudge).verdict != "fail":
            worst = max(failures, key=lambda outcome: outcome.criticality)
            return NearStep(symbol, value, float(f"{step:.7g}"), end > value, stepped.clause, worst)
    return None


def _bisect(choice: Callable[[float], object], inside: float, outside: float) -> float:
    here = choice(inside)
    for _ in range(24):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if choice(middle) == here else (inside, middle)
    return inside
