"""The order of a report's parts, and which joints share one calculation."""

from collections.abc import Mapping

from attrs import frozen

from treenail.engine.assessment import Assessment, Case, JointResult
from treenail.engine.joints import UnreadableJoint
from treenail.engine.numbers.values import Value
from treenail.engine.standard import Proviso, Standard, Symbol


@frozen(eq=False)
class Part:
    """One joint's place in the report."""

    result: JointResult | UnreadableJoint
    anchor: str
    worked_in: "Part | None" = None
    """The joint whose calculation also serves this one."""


@frozen
class Basis:
    """What the joints under one standard rest on."""

    standard: Standard
    values: tuple[tuple[Symbol, Value, tuple[str, ...]], ...]
    """Each reported value with the joints that use it; none are named where all do."""
    not_covered: Mapping[Proviso, tuple[str, ...]]
    """Likewise, each omission with the joints that it concerns."""


def parts(assessment: Assessment) -> list[Part]:
    """Joints that differ only in their loads are worked once, for the most heavily loaded."""
    plain = [Part(result, f"j{number}") for number, result in enumerate(assessment.joints, 1)]
    groups: dict[object, list[tuple[tuple[bool, float, float], Part]]] = {}
    for part in plain:
        if isinstance(part.result, JointResult):
            joint, governing = part.result.joint, part.result.governing
            same = joint.standard, frozenset(joint.given.items())
            weight = governing.criticality if governing else (False, -1.0, 0.0)
            groups.setdefault(same, []).append((weight, part))
    leaders = {}
    for group in groups.values():
        _, leader = max(group, key=lambda entry: entry[0])
        leaders.update({part: leader for _, part in group if part is not leader})
    return [Part(p.result, p.anchor, leaders[p]) if p in leaders else p for p in plain]


def worked_case(part: Part) -> Case:
    """The case that is worked in full for this joint, here or under another."""
    result = (part.worked_in or part).result
    assert isinstance(result, JointResult)
    return result.governing_case


def bases(assessment: Assessment) -> list[Basis]:
    by_standard: dict[Standard, list[JointResult]] = {}
    for result in assessment.results:
        by_standard.setdefault(result.joint.standard, []).append(result)
    return [_basis(standard, results) for standard, results in by_standard.items()]


def _basis(standard: Standard, results: list[JointResult]) -> Basis:
    users: dict[tuple[Symbol, Value], dict[str, None]] = {}
    for symbol in standard.reported:
        for case in (case for result in results for case in result.cases):
            if symbol.entry or symbol.used_in(case.mask):
                value, _ = case.evaluation.value(symbol)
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
