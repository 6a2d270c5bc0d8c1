"""Groups a report's joints into designs that share sheets, and gathers their design basis."""

from collections.abc import Mapping
from functools import cached_property

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.judging import Outcome
from treenail.engine.numbers.values import Absent, Value
from treenail.engine.standard import Proviso, Standard, Symbol


@frozen(eq=False)
class Finding:
    """One check, under the joint and the case that are worst for it."""

    outcome: Outcome
    case: Case

    @property
    def by_load(self) -> bool:
        """Whether the check's figures depend on the load case, which those of a distance do not."""
        check, standard = self.outcome.check, self.case.joint.standard
        return check.strength or not standard.loaded_slots.isdisjoint(check.condition.reads)


@frozen(eq=False)
class Design:
    """A group of joints that differ only in their loads, and have the same verdict."""

    anchor: str
    results: tuple[JointResult, ...]

    @cached_property
    def leader(self) -> JointResult:
        """The most heavily loaded joint."""
        return max(
            self.results,
            key=lambda r: r.governing.criticality if r.governing else (False, -1.0, 0.0),
        )

    @property
    def standard(self) -> Standard:
        return self.results[0].joint.standard

    @cached_property
    def cases(self) -> list[Case]:
        return [case for result in self.results for case in result.cases]

    @cached_property
    def findings(self) -> list[Finding]:
        """The governing check, the other strength checks by utilization, and then the rest."""
        first = self.leader.governing_case
        cases = [first, *(case for case in self.cases if case is not first)]
        found = []
        for index in range(len(self.standard.checks)):
            # Among cases that are equally bad, the governing one is taken.
            case = max(cases, key=lambda case: case.outcomes[index].badness)
            found.append(Finding(case.outcomes[index], case))

        def order(finding: Finding) -> tuple[bool, bool, bool, float]:
            outcome, check = finding.outcome, finding.outcome.check
            governs = outcome is self.leader.governing
            return not governs, check.is_result, not check.strength, -(outcome.utilization or 0.0)

        return sorted(found, key=order)

    @property
    def applicable(self) -> list[Finding]:
        return [f for f in self.findings if f.outcome.status != judging.NOT_APPLICABLE]

    @property
    def idle(self) -> list[Outcome]:
        """The checks that apply in no case, each with a reason that holds in all, if it has one."""

        def rests_on_load(outcome: Outcome) -> bool:
            return any(outcome.mask.includes(load) for load in self.standard.loads)

        outcomes = [outcome for case in self.cases for outcome in case.outcomes]
        return [
            min([found, *(o for o in outcomes if o.check is found.check)], key=rests_on_load)
            for found in (finding.outcome for finding in self.findings)
            if found.status == judging.NOT_APPLICABLE
        ]

    def case_name(self, case: Case) -> str:
        return f"{case.joint.id}, {case.load.name}" if self.results[1:] else case.load.name


@frozen
class Basis:
    """The design basis under one standard: the values used, and what is not covered."""

    standard: Standard
    values: tuple[tuple[Symbol, Value, tuple[str, ...]], ...]
    """Each reported value with the joints that use it; none are named where all do."""
    not_covered: Mapping[Proviso, tuple[str, ...]]
    """Likewise, each omission with the joints that it concerns."""


def designs(assessment: Assessment) -> list[Design]:
    """Group an assessment's joints into designs. Those by others have no sheets."""
    groups: dict[object, list[JointResult]] = {}
    for result in (one for one in assessment.worked if not one.by_others):
        joint = result.joint
        own = id(result) if joint.claims else None
        same = joint.standard, frozenset(joint.given.items()), joint.waivers, joint.sketch, own
        groups.setdefault((*same, result.verdict), []).append(result)
    return [Design(f"d{number}", tuple(group)) for number, group in enumerate(groups.values(), 1)]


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
    values = tuple(
        (symbol, value, tuple(ids) if len(ids) < len(results) else ())
        for (symbol, value), ids in users.items()
    )
    omitted: dict[Proviso, list[str]] = {}
    for result in results:
        for item in result.not_covered:
            omitted.setdefault(item, []).append(result.id)
    named = {item: tuple(ids) if len(ids) < len(results) else () for item, ids in omitted.items()}
    return Basis(standard, values, named)
