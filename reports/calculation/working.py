"""Chooses what the sheets of a design show, so that each value that was used appears once."""

from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import Factory, define, frozen

from treenail.engine.assessment import Case
from treenail.engine.evaluation import Dependencies
from treenail.engine.evaluation.trace import Step, Worked, step, work
from treenail.engine.numbers.values import YES_NO, Absent, Value
from treenail.engine.standard import Citations, Clause, Exhibit, Lookup, Plot, Proviso, Symbol
from treenail.engine.terms import Term
from treenail.reports.calculation.submittal import Design, Finding


@frozen(eq=False)
class Line:
    """One step of a calculation, with the load case in which it was evaluated."""

    step: Step
    case: Case

    @property
    def key(self) -> tuple[Symbol, Value]:
        return self.step.symbol, self.step.value

    @property
    def is_equation(self) -> bool:
        equation = self.step.equation
        return bool(equation and equation.operands and self.step.symbol.kind.numeric)


@frozen
class CheckWork:
    finding: Finding
    condition: Worked
    lines: list[Line]
    exhibits: list[tuple[Exhibit, list[object]]]
    """Each with the mark of each row."""
    plots: list[Plot]


@frozen
class Limit:
    """A limit of validity, with its evaluated condition."""

    proviso: Proviso
    test: Worked


@define
class Working:
    """The steps that a design's sheets show, sorted into their sections."""

    checks: list[CheckWork] = Factory(list)
    given: list[Line] = Factory(list)
    values: list[Line] = Factory(list)
    """Those that are looked up, or taken by default, or are constants."""
    facts: list[Line] = Factory(list)
    """The yes-or-no answers that the rules work out."""
    further: list[Line] = Factory(list)
    """Steps that only the limits need."""
    limits: list[Limit] = Factory(list)
    mask: Dependencies = Factory(Dependencies)

    @property
    def limits_met(self) -> dict[tuple[str, Citations], list[Worked]]:
        """The conditions of the limits that are met, grouped by clause and source."""
        found: dict[tuple[str, Citations], list[Worked]] = {}
        for limit in self.limits:
            if limit.test.value is True:
                source = limit.proviso.clause, limit.proviso.citations
                found.setdefault(source, []).append(limit.test)
        return found

    @property
    def lines(self) -> list[Line]:
        steps = (line for check in self.checks for line in check.lines)
        return [*self.given, *self.values, *steps, *self.further]


def working(design: Design, only: str = "") -> Working:
    """Collect the steps behind a design's checks, or behind the one whose id is `only`."""
    findings = [one for one in design.applicable if only in ("", one.outcome.check.id)]
    found, standard, first = Working(), design.standard, design.leader.governing_case
    plan = first.evaluation.plan
    shown: set[tuple[Symbol, Value]] = set()
    figured: set[str] = set()
    tested: dict[tuple[Proviso, object], Limit] = {}

    def sort(symbols: Iterator[Symbol], finding: Finding, steps: list[Line]) -> None:
        case = finding.case
        for symbol in symbols:
            value, _ = case.evaluation.value(symbol)
            if (symbol, value) in shown or symbol.name in case.evaluation.given:
                continue
            if isinstance(value, Absent) and not _explains(symbol, finding):
                continue
            shown.add((symbol, value))
            line = Line(step(symbol, case.evaluation), case)
            loaded = plan.sources(symbol) & plan.per_load
            by_load = loaded and symbol.kind.numeric and _varies(line, design)
            if symbol.kind == YES_NO and not symbol.entry:
                found.facts += [line] if not loaded or len(design.cases) == 1 else []
            else:
                (steps if line.is_equation or by_load else found.values).append(line)

    for finding in findings:
        outcome, case = finding.outcome, finding.case
        check = outcome.check
        terms = [term for term in (check.supply, check.demand, check.condition) if term]
        entry = CheckWork(finding, work(check.condition, case.evaluation), [], [], [])
        sort(_in_order(terms, case, set()), finding, entry.lines)
        for clause in standard.clauses.values():
            if outcome.mask.includes(clause) and clause.number not in figured:
                figured.add(clause.number)
                _add_figures(clause, entry)
        found.checks.append(entry)
    found.mask = Dependencies.of_all(finding.outcome.mask for finding in findings)
    for finding in findings:
        case, seen = finding.case, set[Symbol]()
        rest = (s for s in standard.symbols.values() if finding.outcome.mask.includes(s))
        needed = (s for symbol in rest for s in _with_sources(symbol, case, seen))
        sort(needed, finding, found.further)
        for proviso in finding.outcome.limits:
            answer, _ = case.evaluation.answer(proviso)
            if proviso.condition and (proviso, answer) not in tested:
                tested[proviso, answer] = Limit(proviso, work(proviso.condition, case.evaluation))
    order = {number: at for at, number in enumerate(standard.clauses)}
    found.limits = sorted(tested.values(), key=lambda limit: order[limit.proviso.clause])
    found.values.sort(key=lambda line: line.step.symbol.slot)
    inputs = (*standard.inputs.values(), *standard.facts.values())
    given = (symbol for symbol in inputs if symbol.name in first.joint.given)
    found.given = [Line(step(symbol, first.evaluation), first) for symbol in given]
    return found


def _varies(line: Line, design: Design) -> bool:
    """Whether it is a load, or differs between the cases in which checks are worked."""
    symbol, value = line.key
    others = (finding.case.evaluation.value(symbol)[0] for finding in design.applicable)
    is_load = symbol.slot in design.standard.loaded_slots
    return is_load or any(other != value and not isinstance(other, Absent) for other in others)


def _explains(symbol: Symbol, finding: Finding) -> bool:
    """Whether a value that is absent is why a check has no figure."""
    outcome = finding.outcome
    if symbol.entry:
        return symbol.entry.key in outcome.missing_keys
    lacking = outcome.check.supply is not None and outcome.supply is None
    return lacking and symbol.kind.numeric


def _in_order(terms: Sequence[Term], case: Case, seen: set[Symbol]) -> Iterator[Symbol]:
    """Yield the symbols that some terms need, each after those that it is computed from."""
    for slot in (slot for term in terms for slot in term.reads):
        yield from _with_sources(case.joint.standard.by_slot[slot], case, seen)


def _with_sources(symbol: Symbol, case: Case, seen: set[Symbol]) -> Iterator[Symbol]:
    if symbol in seen:
        return
    seen.add(symbol)
    case.evaluation.value(symbol)
    if (index := case.evaluation.branch_taken.get(symbol.slot)) is not None:
        outcome = symbol.branches[index].outcome
        terms = [branch.condition for branch in symbol.branches[: index + 1] if branch.condition]
        if isinstance(outcome, Lookup):
            terms += outcome.terms
        elif isinstance(outcome, Term):
            terms.append(outcome)
        yield from _in_order(terms, case, seen)
    yield symbol


def _add_figures(clause: Clause, entry: CheckWork) -> None:
    evaluation = entry.finding.case.evaluation
    for item in clause.items:
        if isinstance(item, Exhibit):
            entry.exhibits.append((item, [work(test, evaluation).value for test in item.tests]))
        elif isinstance(item, Plot):
            entry.plots.append(item)


def take_common(workings: Sequence[Working]) -> list[Line]:
    """Remove and return the lines that several designs share and that depend on no input."""
    lines = [line for found in workings for line in found.lines]
    counts = Counter(line.key for line in lines if line.case.evaluation.is_fixed(line.step.symbol))
    uses = Counter(line.step.symbol for line in lines)
    common = {key for key, count in counts.items() if count == uses[key[0]] > 1}
    for found in workings:
        for held in (found.values, found.further, *(check.lines for check in found.checks)):
            held[:] = [line for line in held if line.key not in common]
    once = {line.key: line for line in lines if line.key in common}
    return sorted(once.values(), key=lambda line: line.step.symbol.slot)
