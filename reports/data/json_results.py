"""The result as plain data, for JSON. Nothing is rounded, and every number is finite."""

import json
import math
from typing import Any

import attrs

from treenail.engine.assessment import Assessment, Case, FrameResult, JointResult
from treenail.engine.claims import compare_claims
from treenail.engine.joints import UnreadableJoint
from treenail.engine.judging import Outcome, explained
from treenail.engine.library import files_data
from treenail.engine.numbers.units import LENGTH, System, display_unit
from treenail.engine.numbers.values import Absent, Given, Kind
from treenail.engine.overrides import overrides
from treenail.engine.search.remedies import Remedy, all_remedies
from treenail.engine.search.ways_out import way_out
from treenail.engine.standard import Proviso
from treenail.grammar.diagnostics import plain
from treenail.reports import attention, by_others, frame, ways_out
from treenail.reports.wording import key_of

FORMAT = 1
Data = dict[str, Any]


def to_dict(assessment: Assessment, system: System = "us") -> Data:
    """Convert an assessment to the data of `check --json`."""
    mended = all_remedies(assessment)
    return {
        "format": FORMAT,
        "verdict": assessment.verdict,
        "project": assessment.project.texts,
        "remarks": list(assessment.remarks),
        "joints": [
            _joint(joint, mended.get(joint, []), system, not assessment.large)
            if isinstance(joint, JointResult)
            else _unreadable(joint)
            for joint in assessment.in_turn()
        ],
        **({"frame": _frame(assessment.frame, system)} if assessment.frame else {}),
    }


def _frame(result: FrameResult, system: System) -> Data:
    review, length, area = result.review, Kind("quantity", LENGTH), Kind("quantity", LENGTH**2)
    return {
        "verdict": result.verdict,
        "uncovered": list(review.uncovered),
        "clashes": [attrs.asdict(one) | {"joints": list(one.joints)} for one in review.clashes],
        "sections": [
            {
                "timber": one.place.timber,
                "at": amount(one.place.at, length, system),
                "net_area": amount(one.net_area, area, system),
                "utilization": one.utilization,
                "status": one.status,
            }
            for one in result.sections
        ],
        "sections_by_others": review.frame.sections_by_others,
        "attention": list(map(str, frame.faults(result))),
    }


def to_json(assessment: Assessment, system: System = "us") -> str:
    """Write an assessment as JSON text."""
    return json.dumps(to_dict(assessment, system), indent=2, allow_nan=False) + "\n"


def _unreadable(joint: UnreadableJoint) -> Data:
    return {
        "id": joint.id,
        "title": joint.title,
        "verdict": joint.verdict,
        "rules": [],
        "governing": None,
        "cases": [],
        "errors": [
            {
                "code": fault.code,
                "place": str(fault.place) if fault.place else None,
                "key": fault.subject,
                "message": fault.message,
                "fix": fault.fix,
            }
            for fault in joint.diagnostics
        ],
    }


def _joint(result: JointResult, remedies: list[Remedy], system: System, search: bool) -> Data:
    joint = result.joint
    return {
        "id": result.id,
        "title": result.title,
        **(attrs.asdict(joint.position) if joint.position else {}),
        "verdict": result.verdict,
        "rules": files_data(joint.standard),
        "governing": governing(result, system),
        "cases": [_case(case, system) for case in result.cases],
        "cautions": [*map(proviso, result.cautions), *map(attrs.asdict, joint.remarks)],
        "waivers": [
            {**attrs.asdict(w), "applied": w.check in result.waived} for w in joint.waivers
        ],
        "not_checked": list(map(proviso, result.not_covered)),
        "unused": [item.key for item in joint.unused],
        "claimed": [
            {
                "name": item.claim.name,
                "clause": item.clause,
                "claimed": amount(item.claim.value, item.kind, system),
                "computed": amount(item.ours, item.kind, system),
                "agrees": item.agrees,
                "unsafe": item.unsafe,
            }
            for item in compare_claims(result)
        ],
        "remedies": [
            {
                "check": remedy.check.id,
                "key": key_of(remedy.symbol),
                "relation": remedy.relation,
                "value": amount(remedy.value, remedy.symbol.kind, system),
                "verdict": remedy.verdict,
            }
            for remedy in remedies
        ],
        "by_others": _by_others(result, system) if result.by_others else None,
        "way_out": _way_out(result, system, search) if result.stops_pass else None,
        "notes": joint.notes,
        "advisories": list(map(attrs.asdict, joint.advisories)),
        "overrides": [
            {
                "key": key_of(item.symbol),
                "given": amount(item.given, item.symbol.kind, system),
                "table": amount(item.table, item.symbol.kind, system),
            }
            for item in overrides(joint)
        ],
        "combinations": files_data(joint.loading.standard) if joint.loading else [],
        "force_source": joint.force_source,
        "attention": list(map(str, attention.notes(result, system))),
    }


def _by_others(result: JointResult, system: System) -> Data:
    forces = {
        one.name: {"amount": amount(abs(one.value), one.load.kind, system), "load": one.case}
        for one in by_others.extremes(result)
    }
    return {"reference": result.by_others, "forces": forces}


def _way_out(result: JointResult, system: System, search: bool) -> Data:
    found = way_out(result, search)
    return {
        "cause": ways_out.causes(result, system),
        "advice": ways_out.steps(result, system, search=search),
        "give": list(map(key_of, found.lacking)),
        "set": {key_of(s): amount(value, s.kind, system) for s, value in found.changes},
        "or_add": {
            key_of(symbol): amount(least, symbol.kind, system)
            for one, least in found.additions
            for symbol in [result.joint.standard.symbols[one.name]]
        },
        "or_waive": [check.id for check in found.waivers],
    }


def governing(result: JointResult, system: System) -> Data | None:
    """Describe a joint's governing check, or return None if it has none."""
    outcome = result.governing
    if outcome is None:
        return None
    return {
        "check": outcome.check.id,
        "load": outcome.load,
        **_figures(outcome, system),
        "provisional": result.provisional,
    }


def _case(case: Case, system: System) -> Data:
    values, combination = {}, case.load.combination
    for symbol in case.joint.standard.symbols.values():
        if case.mask.includes(symbol):
            value, _ = case.evaluation.value(symbol)
            if not isinstance(value, Absent) and (shown := amount(value, symbol.kind, system)):
                values[symbol.name] = {**shown, "clause": symbol.clause}
    checks = [
        {
            "id": outcome.check.id,
            "title": plain(outcome.check.title),
            "status": outcome.status,
            "clause": outcome.check.clause,
            **_figures(outcome, system),
            "message": plain(" ".join(dict.fromkeys(map(explained, outcome.reasons)))),
        }
        for outcome in case.outcomes
    ]
    return {
        "name": case.load.name,
        "checks": checks,
        "values": values,
        "combination": combination
        and {"number": combination.number, "same_as": list(combination.same_as)},
        "unresisted": list(map(key_of, case.unresisted)),
    }


def _figures(outcome: Outcome, system: System) -> Data:
    """A check's demand, capacity and utilization; null where unknown or infinite."""
    if outcome.check.supply is None:
        return {}
    kind = outcome.check.supply.kind
    demand, supply = (amount(value, kind, system) for value in (outcome.demand, outcome.supply))
    if outcome.check.is_result:
        return {"result": supply}
    if not outcome.check.strength:
        return {"required": demand, "provided": supply}
    utilization = outcome.utilization
    finite = utilization is not None and math.isfinite(utilization)
    return {
        "utilization": utilization if finite else None,
        "demand": demand,
        "capacity": supply,
        "within_limits": outcome.within_limits,
    }


def amount(value: Given | None, kind: Kind, system: System) -> Data | None:
    """Convert a value to `{"value", "unit"}` in display units; None if unknown or infinite."""
    if value is None:
        return None
    if isinstance(value, bool | str):
        return {"value": value, "unit": ""}
    unit = display_unit(kind.dimension, system)
    if isinstance(value, tuple):
        return {"value": list(map(unit.from_base, value)), "unit": unit.name}
    number = unit.from_base(value)
    return {"value": number, "unit": unit.name} if math.isfinite(number) else None


def proviso(item: Proviso) -> Data:
    """Convert a caution or a "not covered" statement to its clause and message."""
    return {"clause": item.clause, "message": plain(item.message)}
