"""Chooses what a joint's report shows: the steps that were used, in clause order."""

from attrs import frozen

from treenail.engine.assessment import Case, JointResult
from treenail.engine.judging import NOT_APPLICABLE, PASS, Outcome
from treenail.engine.overrides import source_tables
from treenail.engine.standard import (
    Check,
    Clause,
    Exhibit,
    Plot,
    Proviso,
    Symbol,
)
from treenail.engine.trace import Step, Worked, step, work
from treenail.grammar.syntax import Prose

Line = tuple[str, object, object]
"""A kind of line, the rule item, and its working."""


@frozen
class Calculation:
    case: Case
    sections: tuple[tuple[Clause, tuple[Line, ...]], ...]

    def anchors(self, prefix: str) -> dict[str, str]:
        items = (item for _, lines in self.sections for _, item, _ in lines)
        return {i.name: f"{prefix}-step-{i.slot}" for i in items if isinstance(i, Symbol)}


def calculations(result: JointResult, main: Case) -> list[Calculation]:
    """The main case in full, if it is this joint's; then what other cases add to it.

    A check is worked again under its worst case where it does not pass there and differs from
    the main case, or does not apply in the main case.
    """
    applicable = [o for o in main.outcomes if o.status != NOT_APPLICABLE]
    found = [_calculation(main, applicable, None)] if main in result.cases else []
    in_main = {outcome.check: outcome.status for outcome in applicable}
    further = [
        outcome
        for outcome in result.worst
        if outcome.status not in (NOT_APPLICABLE, in_main.get(outcome.check))
        and (outcome.status != PASS or outcome.check not in in_main)
    ]
    for case in result.cases:
        if case is not main and (own := [o for o in further if o.load == case.load.name]):
            found.append(_calculation(case, own, main))
    return found


def differences(case: Case, main: Case) -> list[Step]:
    """What a tabulated case is given, and the values in which it departs from the worked one."""
    return [
        step(symbol, case.evaluation)
        for symbol in case.joint.standard.symbols.values()
        if symbol.name in case.load.given
        or (symbol.used_in(case.mask) and not symbol.entry and _differs(symbol, case, main))
    ]


def anchors(prefix: str, result: JointResult, main: Case) -> dict[str, str]:
    """Where each symbol of the main calculation is defined: its step, or its row of the inputs."""
    found = {
        row.symbol.name: f"{prefix}-input-{row.symbol.slot}" for row, _ in inputs(result, main)
    }
    return found | calculations(result, main)[0].anchors(prefix)


def _differs(symbol: Symbol, case: Case, main: Case) -> bool:
    same = main.evaluation.value(symbol)[0] == case.evaluation.value(symbol)[0]
    return not (same and symbol.used_in(main.mask))


def inputs(result: JointResult, case: Case) -> list[tuple[Step, str]]:
    """Each input that was given or used, with where its value came from."""
    rows = []
    for symbol in result.joint.standard.inputs.values():
        given = symbol.name in case.evaluation.given
        if given or any(symbol.used_in(other.mask) for other in result.cases):
            worked = step(symbol, case.evaluation)
            if given or not (symbol.entry and symbol.entry.per_load and not symbol.branches):
                rows.append((worked, "given" if given else _origin(worked, case)))
    return rows


def _origin(worked: Step, case: Case) -> str:
    if not isinstance(worked.value, float | str | bool | tuple):
        return "not given"
    if tables := source_tables(worked.symbol, case.joint.standard):
        return f"from {' and '.join(tables)}"
    return f"default, clause {worked.symbol.clause}" if worked.symbol.computed else "default"


def _calculation(case: Case, outcomes: list[Outcome], shown: Case | None) -> Calculation:
    evaluation = case.evaluation
    mask = 0
    for outcome in outcomes:
        mask |= outcome.mask
    by_check = {outcome.check: outcome for outcome in outcomes}
    limits = {limit for outcome in outcomes for limit in outcome.limits}

    def worked(item: Proviso | Check) -> Worked | None:
        return work(item.condition, evaluation) if item.condition else None

    sections = []
    for clause in evaluation.standard.clauses.values():
        lines: list[Line] = []
        for item in clause.items:
            if isinstance(item, Symbol):
                needed = item.computed and item.name not in evaluation.given
                if needed and item.used_in(mask) and (not shown or _differs(item, case, shown)):
                    lines.append(("step", item, step(item, evaluation)))
            elif isinstance(item, Check) and item in by_check:
                lines.append(("check", by_check[item], worked(item)))
            elif isinstance(item, Proviso) and item in limits:
                lines.append(("limit", item, worked(item)))
            elif isinstance(item, Proviso) and item in case.cautions and shown is None:
                lines.append(("caution", item, None))
            elif isinstance(item, Exhibit) and clause.bit & mask and shown is None:
                marks = [work(test, evaluation).value for test in item.tests]
                lines.append(("exhibit", item, marks))
            elif isinstance(item, Plot) and clause.bit & mask and shown is None:
                lines.append(("plot", item, None))
            elif isinstance(item, Prose) and shown is None:
                lines.append(("prose", item, None))
        if any(kind != "prose" for kind, _, _ in lines):
            sections.append((clause, tuple(lines)))
    return Calculation(case, tuple(sections))
