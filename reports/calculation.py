"""Chooses what a joint's report shows: the steps that were used, in clause order."""

from attrs import frozen

from treenail.engine.assessment import Case, JointResult
from treenail.engine.judging import NOT_APPLICABLE, Outcome
from treenail.engine.standard import Check, Clause, Exhibit, Proviso, Symbol
from treenail.engine.trace import Step, Worked, step, work
from treenail.grammar.syntax import Prose

Line = tuple[str, object, object]
"""A kind of line, the rule item, and its working."""


@frozen
class Calculation:
    case: Case
    outcomes: tuple[Outcome, ...]
    sections: tuple[tuple[Clause, tuple[Line, ...]], ...]


def calculations(result: JointResult) -> list[Calculation]:
    """The governing case in full; then, of any other, what it adds for a check it is worst for."""
    governing = result.governing
    cases = sorted(result.cases, key=lambda case: not governing or case.load.name != governing.load)
    main = cases[0]
    applicable = [o for o in main.outcomes if o.status != NOT_APPLICABLE]
    found = [_calculation(main, applicable, None)]
    status_in_main = {outcome.check: outcome.status for outcome in main.outcomes}
    for case in cases[1:]:
        worse = [
            outcome
            for outcome in result.worst
            if outcome.load == case.load.name and outcome.status != status_in_main[outcome.check]
        ]
        found += [_calculation(case, worse, main)] if worse else []
    return found


def inputs(result: JointResult, case: Case) -> list[tuple[Step, str]]:
    """Each input that was given or used, with where its value came from."""
    rows = []
    for symbol in result.joint.standard.inputs.values():
        given = symbol.name in case.evaluation.given
        if given or any(uses(other.mask, symbol) for other in result.cases):
            worked = step(symbol, case.evaluation)
            if given or not (symbol.entry and symbol.entry.per_load and not symbol.branches):
                rows.append((worked, "given" if given else _origin(worked)))
    return rows


def _origin(worked: Step) -> str:
    if not isinstance(worked.value, float | str | bool):
        return "not given"
    if worked.lookup:
        return f"from {worked.lookup.table.label}"
    return f"default, clause {worked.symbol.clause}" if worked.symbol.computed else "default"


def uses(mask: int, symbol: Symbol) -> bool:
    return mask & symbol.bit == symbol.bit


def _calculation(case: Case, outcomes: list[Outcome], shown: Case | None) -> Calculation:
    evaluation = case.evaluation
    mask = 0
    for outcome in outcomes:
        mask |= outcome.mask
    by_check = {outcome.check: outcome for outcome in outcomes}
    limits = {limit for outcome in outcomes for limit in outcome.limits}

    def is_new(symbol: Symbol) -> bool:
        if shown is None or not uses(shown.mask, symbol):
            return True
        return shown.evaluation.value(symbol)[0] != evaluation.value(symbol)[0]

    def worked(item: Proviso | Check) -> Worked | None:
        return work(item.condition, evaluation) if item.condition else None

    sections = []
    for clause in evaluation.standard.clauses.values():
        lines: list[Line] = []
        for item in clause.items:
            if isinstance(item, Symbol):
                needed = item.computed and item.name not in evaluation.given
                if needed and uses(mask, item) and is_new(item):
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
            elif isinstance(item, Prose) and shown is None:
                lines.append(("prose", item, None))
        if any(kind != "prose" for kind, _, _ in lines):
            sections.append((clause, tuple(lines)))
    return Calculation(case, tuple(outcomes), tuple(sections))
