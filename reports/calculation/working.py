"""Chooses what the sheets of a design show, so that each value that was used appears once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from attrs import Factory, define, frozen

from treenail.engine.assessment import Case
from treenail.engine.evaluation import Dependencies
from treenail.engine.evaluation.trace import Step, Worked, step, work
from treenail.engine.judging import WAIVED
from treenail.engine.numbers.values import Absent, Value
from treenail.engine.standard import (
    Citations,
    Clause,
    Exhibit,
    Lookup,
    Plot,
    Proviso,
    Standard,
    Symbol,
)
from treenail.engine.terms import Term
from treenail.grammar.syntax import Prose
from treenail.reports.calculation.aliases import Aliases
from treenail.reports.calculation.submittal import Design, Finding

_ASIDES = ("", "note")
"""The labels of the paragraphs that settle nothing."""


@frozen(eq=False, slots=False)
class Line:
    """One step of a calculation, with the load case in which it was evaluated."""

    step: Step
    case: Case
    named: Symbol
    """What the sheets call it, which may be a symbol that only equals it."""

    @property
    def reads(self) -> frozenset[tuple[str, Value]]:
        """The numeric symbols in its equation and its conditions, with their values."""
        worked = [*self.step.conditions, *filter(None, [self.step.equation])]
        read = (one for part in worked for one in part.symbols if one.term.kind.numeric)
        return frozenset((one.term.detail, one.value) for one in read)

    @cached_property
    def key(self) -> object:
        """What is the same for lines that say the same."""
        return self.named, self.step.symbol, self.step.value, self.step.row, self.reads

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
    waived: bool


@define
class Working:
    """The steps that a design's sheets show, sorted into their sections."""

    checks: list[CheckWork] = Factory(list)
    given: list[list[Line]] = Factory(list)
    """For each input, its value in each joint that is worked, where they differ."""
    defaults: list[Line] = Factory(list)
    values: list[Line] = Factory(list)
    """Those that are looked up, or are constants."""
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
    def cases(self) -> dict[Case, Dependencies]:
        """Each case that is worked, with all that its checks rest on."""
        found: dict[Case, Dependencies] = {}
        for finding in (check.finding for check in self.checks):
            masks = found.get(finding.case, 0), finding.outcome.mask
            found[finding.case] = Dependencies.of_all(masks)
        return found

    @property
    def input_groups(self) -> dict[str, list[list[Line]]]:
        """The inputs, under the heading of their origin."""
        groups: dict[str, list[list[Line]]] = {"Given": [], "From the frame": []}
        for lines in self.given:
            framed = lines[0].named.name in lines[0].case.joint.from_frame
            groups["From the frame" if framed else "Given"].append(lines)
        groups["By default"] = [[line] for line in self.defaults]
        return {heading: group for heading, group in groups.items() if group}

    @property
    def inputs(self) -> list[Line]:
        return [*(line for lines in self.given for line in lines), *self.defaults]

    @property
    def lines(self) -> list[Line]:
        """All but the inputs."""
        return [
            *self.values,
            *(line for check in self.checks for line in check.lines),
            *self.further,
        ]


def working(design: Design, only: str = "") -> Working:
    """Collect the steps behind a design's checks, or behind the one whose id is `only`."""
    findings = [one for one in design.applicable if only in ("", one.outcome.check.id)]
    found, standard, aliases = Working(), design.standard, Aliases()
    shown: set[tuple[Symbol, Value]] = set()
    figured: set[str] = set()
    for finding in findings:
        aliases.learn(finding.case, finding.outcome.mask)

    def sort(symbols: Iterator[Symbol], finding: Finding, steps: list[Line]) -> None:
        case = finding.case
        for symbol in symbols:
            value, _ = case.evaluation.value(symbol)
            if (symbol, value) in shown or not _says_something(symbol, finding, aliases):
                continue
            shown.add((symbol, value))
            line = Line(aliases.step(symbol, case), case, aliases.name(symbol, case))
            if line.is_equation or (_is_by_load(line) and _varies(line, design)):
                steps.append(line)
            else:
                (found.defaults if symbol.entry and not line.step.row else found.values).append(
                    line
                )

    for finding in findings:
        outcome, case = finding.outcome, finding.case
        check = outcome.check
        terms = [term for term in (check.supply, check.demand, check.condition) if term]
        condition = aliases.tidied(work(check.condition, case.evaluation), case)
        entry = CheckWork(finding, condition, [], [], [])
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
        sort(
            (s for symbol in rest for s in _with_sources(symbol, case, seen)),
            finding,
            found.further,
        )
    found.limits = _limits(findings, standard, aliases)
    found.given = _given(design, found)
    for held in (found.values, found.defaults):
        held.sort(key=lambda line: line.step.symbol.slot)
    return found


def _says_something(symbol: Symbol, finding: Finding, aliases: Aliases) -> bool:
    """False for what is given, for a second name, and for the answers that choose an equation."""
    case = finding.case
    if not finding.outcome.mask.includes(symbol):
        return False
    if symbol.name in case.evaluation.given or aliases.source(symbol, case) is not symbol:
        return False
    if isinstance(case.evaluation.value(symbol)[0], Absent):
        return _explains(symbol, finding)
    return symbol.kind.numeric or symbol.entry is not None


def _limits(findings: Sequence[Finding], standard: Standard, aliases: Aliases) -> list[Limit]:
    tested: dict[tuple[Proviso, object], Limit] = {}
    for outcome, case in ((finding.outcome, finding.case) for finding in findings):
        for proviso in outcome.limits:
            answer, _ = case.evaluation.answer(proviso)
            if proviso.condition and (proviso, answer) not in tested:
                test = aliases.tidied(work(proviso.condition, case.evaluation), case)
                tested[proviso, answer] = Limit(proviso, test, outcome.status == WAIVED)
    order = {number: at for at, number in enumerate(standard.clauses)}
    return sorted(tested.values(), key=lambda limit: order[limit.proviso.clause])


def _given(design: Design, found: Working) -> list[list[Line]]:
    standard, cases = design.standard, [*found.cases] or [design.leader.governing_case]
    facts = (symbol for symbol in standard.facts.values() if found.mask.includes(symbol))
    given = []
    for symbol in (*standard.inputs.values(), *facts):
        giving = (case for case in reversed(cases) if symbol.name in case.joint.given)
        by_value = {case.joint.given[symbol.name]: case for case in giving}
        if by_value and not symbol.kind.is_text:
            worked = sorted(by_value.values(), key=cases.index)
            given.append([Line(step(symbol, case.evaluation), case, symbol) for case in worked])
    return given


def _is_by_load(line: Line) -> bool:
    symbol, plan = line.step.symbol, line.case.evaluation.plan
    return symbol.kind.numeric and bool(plan.sources(symbol) & plan.per_load)


def _varies(line: Line, design: Design) -> bool:
    """Whether it is a load, or differs between the cases in which checks are worked."""
    symbol, value = line.step.symbol, line.step.value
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


def take_common(by_design: Mapping[Design, Working]) -> dict[Line, str]:
    """Remove and return the lines that several designs share, and that rest on no size or load.

    Those are defaults, constants and values from tables, and equations that read only those.
    Where a symbol has several values under one load, each comes with the designs that use it.
    """
    workings = by_design.values()
    lines = [line for found in workings for line in (*found.defaults, *found.lines)]
    counts, uses = Counter(line.key for line in lines), Counter(line.named for line in lines)
    common: dict[object, Line] = {}
    known: set[tuple[str, Value]] = set()
    for line in sorted(lines, key=lambda line: line.is_equation):
        # A bare constant does not say where it holds, so it must hold everywhere.
        told = (
            line.step.row
            or line.is_equation
            or (counts[line.key] == uses[line.named] and not _is_by_load(line))
        )
        if told and counts[line.key] > 1 and line.reads <= known:
            common.setdefault(line.key, line)
            known.add((line.named.name, line.step.value))
    users: dict[object, list[str]] = {}
    for design, found in by_design.items():
        for line in found.values:
            if counts[line.key] < uses[line.named] and not _is_by_load(line):
                users.setdefault(line.key, []).append(design.mark)
        for held in (
            found.defaults,
            found.values,
            found.further,
            *(check.lines for check in found.checks),
        ):
            held[:] = [line for line in held if line.key not in common]
    first = {line.named: at for at, line in reversed(list(enumerate(common.values())))}
    ordered = sorted(
        common.values(), key=lambda x: first[x.named] if x.is_equation else x.named.slot
    )
    return {x: f"for {', '.join(users[x.key])}" if users.get(x.key) else "" for x in ordered}


def provisions(
    standard: Standard, workings: Sequence[Working], common: Iterable[Line]
) -> dict[Clause, list[Prose]]:
    """The text of each clause that is worked; of one that only gives a value, its decisions."""
    lines = [*common, *(line for found in workings for line in found.lines)]
    worked = {line.step.symbol.clause for line in lines if line.is_equation}
    read = {line.step.lookup.table.clause for line in lines if line.step.lookup}
    read |= {line.step.symbol.clause for line in lines if not line.step.conditions}
    mask = Dependencies.of_all(found.mask for found in workings)
    for found in workings:
        worked |= {check.finding.outcome.check.clause for check in found.checks}
        worked |= {limit.proviso.clause for limit in found.limits if limit.test.value is not True}
    texts = {}
    for clause in standard.clauses.values():
        numbers = {one.number for one in (clause, *standard.including(clause))}
        amended = clause.amendment and clause.amendment.local and mask.includes(clause)
        whole = amended or not workings or not numbers.isdisjoint(worked)
        prose = [
            item
            for item in clause.items
            if isinstance(item, Prose) and (whole or item.label not in _ASIDES)
        ]
        if amended or (prose and (whole or not numbers.isdisjoint(read))):
            texts[clause] = prose
    return texts
