"""Groups a report's joints into designs that share sheets, and gathers their design basis."""

import itertools
from collections import Counter
from collections.abc import Mapping
from functools import cached_property

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import VERDICTS, Assessment, Case, JointResult
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Absent, Value
from treenail.engine.standard import Proviso, Standard, Symbol
from treenail.reports.wording import in_ranges

SECTIONS = "sections"
"""The anchor of the design that holds a frame's cut sections."""
_MOST_TITLES, _LONGEST_MARK = 2, 40
_NO_PART_OF_THE_CUT = ("mortise.end_distance", "mortise.cheek")
"""A frame gives these to each joint of a detail by its place and its neighbors."""


@frozen(eq=False)
class Finding:
    """One check, under the joint and the case that are worst for it."""

    outcome: Outcome
    case: Case


@frozen(eq=False, slots=False)
class Design:
    """The joints that share their sheets: a frame's detail, or those that differ only in loads."""

    anchor: str
    results: tuple[JointResult, ...]
    mark: str
    """What the drawings call it, or the ids of its joints."""

    @cached_property
    def leader(self) -> JointResult:
        """The joint with the worst verdict, and of those the most heavily loaded."""

        def badness(result: JointResult) -> tuple[int, tuple[bool, float, float]]:
            load = result.governing.criticality if result.governing else (False, -1.0, 0.0)
            return VERDICTS.index(result.verdict), load

        return max(self.results, key=badness)

    @property
    def standard(self) -> Standard:
        return self.results[0].joint.standard

    @property
    def title(self) -> str:
        titles = list(dict.fromkeys(result.title for result in self.results if result.title))
        return "; ".join(titles[:_MOST_TITLES]) + ("; and others" if titles[_MOST_TITLES:] else "")

    @property
    def heading(self) -> str:
        mark = self.mark
        if len(mark) > _LONGEST_MARK and self.results[1:]:
            mark = f"{self.results[0].id} and {len(self.results) - 1} more"
        return ": ".join(filter(None, (mark, self.title)))

    @cached_property
    def shapes(self) -> list[list[JointResult]]:
        """The joints that are cut alike, each group with its worst first."""
        keys = [key for key in self.standard.inputs if key not in _NO_PART_OF_THE_CUT]
        names = [self.standard.inputs[key].name for key in keys]
        names += [one.name for key, one in self.standard.facts.items() if key == "twist"]
        groups: dict[object, list[JointResult]] = {}
        for result in dict.fromkeys((self.leader, *self.results)):
            given = result.joint.given
            sizes = (round(v, 2) if isinstance(v := given.get(n), float) else None for n in names)
            groups.setdefault(tuple(sizes), []).append(result)
        return list(groups.values())

    @cached_property
    def cases(self) -> list[Case]:
        return [case for result in self.results for case in result.cases]

    @cached_property
    def findings(self) -> list[Finding]:
        """The governing check, the other strength checks by utilization, and then the rest."""
        worked, found = [self.leader.governing_case], []
        checks = list(self.standard.checks.values())
        for index in sorted(range(len(checks)), key=lambda index: not checks[index].strength):
            result = max(self.results, key=lambda result: result.worst[index].badness)
            worst = result.worst[index].badness
            # Among cases that are equally bad, one that is worked already is taken.
            cases = itertools.chain(worked, result.cases)
            case = next(case for case in cases if case.outcomes[index].badness >= worst)
            worked += [] if case in worked else [case]
            found.append(Finding(case.outcomes[index], case))

        def order(finding: Finding) -> tuple[bool, bool, bool, float]:
            outcome, check = finding.outcome, finding.outcome.check
            governs = outcome is self.leader.governing
            return not governs, check.is_result, not check.strength, -(outcome.utilization or 0.0)

        return sorted(found, key=order)

    @cached_property
    def applicable(self) -> list[Finding]:
        return [f for f in self.findings if f.outcome.status != judging.NOT_APPLICABLE]

    @cached_property
    def letters(self) -> dict[Case, str]:
        """The letter by which the sheets call each case in which a check is worked."""
        cases = dict.fromkeys(finding.case for finding in self.applicable)
        return {case: chr(ord("a") + at % 26) * (at // 26 + 1) for at, case in enumerate(cases)}

    @property
    def idle(self) -> list[Outcome]:
        """The checks that apply in no case, each with a reason that holds in all, if it has one."""

        def rests_on_load(outcome: Outcome) -> bool:
            return any(outcome.mask.includes(load) for load in self.standard.loads)

        applied = {finding.outcome.check for finding in self.applicable}
        alike = zip(*(case.outcomes for case in self.leader.cases), strict=True)
        return [min(same, key=rests_on_load) for same in alike if same[0].check not in applied]

    def case_name(self, case: Case) -> str:
        return f"{case.joint.id}, {case.load.name}" if self.results[1:] else case.load.name


@frozen
class Basis:
    """The design basis under one standard: the values used, and what is not covered."""

    standard: Standard
    values: tuple[tuple[Symbol, Value, tuple[str, ...]], ...]
    """Each reported value with the joints that use it; none are named where it has no other."""
    not_covered: Mapping[Proviso, tuple[str, ...]]
    """Each omission with the joints that it concerns; none are named where it concerns all."""


def designs(assessment: Assessment) -> list[Design]:
    """Group an assessment's joints into designs, those by others too, in the order of the file."""
    groups: dict[object, list[JointResult]] = {}
    for result in assessment.results:
        joint, place = result.joint, result.joint.position
        inputs = frozenset((joint.given if joint.own is None else joint.own).items())
        apart = joint.waivers, joint.sketch, id(result) if joint.claims else None
        groups.setdefault((place and place.detail, joint.standard, inputs, apart), []).append(
            result
        )
    # Of a detail's joints, most stay together; those that a [[joint]] changes are named.
    by_size = sorted(groups.values(), key=len, reverse=True)
    usual = {place.detail: g for g in reversed(by_size) if (place := g[0].joint.position)}
    found = []
    for number, group in enumerate(groups.values(), 1):
        mark = in_ranges([result.id for result in group])
        if place := group[0].joint.position:
            mark = place.detail if usual[place.detail] is group else f"{place.detail} at {mark}"
        found.append(Design(f"d{number}", tuple(group), mark))
    if assessment.frame and assessment.frame.worst_sections:
        found.append(Design(SECTIONS, tuple(assessment.frame.worst_sections), ""))
    return found


def bases(assessment: Assessment) -> list[Basis]:
    """Gather the design basis of each standard in an assessment."""
    return [
        _basis(standard, [r for r in assessment.worked if standard in r.joint.standards])
        for standard in assessment.standards
    ]


def _basis(standard: Standard, results: list[JointResult]) -> Basis:
    if standard is not results[0].joint.standard:
        unconditional = (p for p in standard.provisos("not covered") if not p.condition)
        return Basis(standard, (), dict.fromkeys(unconditional, ()))
    users: dict[tuple[Symbol, Value], dict[str, None]] = {}
    for symbol in standard.reported:
        for case in (case for result in results for case in result.cases):
            if symbol.entry or case.mask.includes(symbol):
                value, _ = case.evaluation.value(symbol)
                if not isinstance(value, Absent):
                    users.setdefault((symbol, value), {})[case.joint.id] = None
    taken = Counter(symbol for symbol, _ in users)
    values = tuple(
        (symbol, value, tuple(ids) if taken[symbol] > 1 else ())
        for (symbol, value), ids in users.items()
    )
    omitted: dict[Proviso, list[str]] = {}
    for result in results:
        for item in result.not_covered:
            omitted.setdefault(item, []).append(result.id)
    named = {item: tuple(ids) if len(ids) < len(results) else () for item, ids in omitted.items()}
    return Basis(standard, values, named)
