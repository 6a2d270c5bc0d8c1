"""Completes each joint of a frame: its timbers, its forces, and what its neighbors leave it."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

from attrs import Factory, define, evolve

from treenail.engine import combinations
from treenail.engine.combinations import DURATION_KEY
from treenail.engine.evaluation import Evaluation
from treenail.engine.evaluation.plan import plan_of
from treenail.engine.frame import boxes, diagrams
from treenail.engine.frame.boxes import Box, Clash
from treenail.engine.frame.diagrams import ByCase
from treenail.engine.frame.meetings import Meeting
from treenail.engine.frame.model import FORCES, Frame
from treenail.engine.frame.timbers import Timbers
from treenail.engine.frame.vectors import dot
from treenail.engine.joints import IN_DOUBT, Joint, Load, Loading, Remark
from treenail.engine.numbers.values import CHOICE, Absent, Given, Value, folded
from treenail.engine.standard import Standard, Symbol, Take

_Items = tuple[tuple[str, Given], ...]
_AGREES = 0.07
"""In inches or degrees. A typed value as near as this to the frame's is the same."""


@define(eq=False)
class Placed:
    """One joint in its frame, with what is worked out of it."""

    joint: Joint
    meeting: Meeting
    given: dict[str, Given] = Factory(dict)
    boxes: list[Box] = Factory(list)
    contradicted: dict[Symbol, Given] = Factory(dict)
    """The frame's value of each input to which the detail gives another."""
    is_compound: bool = False
    """Its rules ask for what the frame cannot measure at such a meeting."""
    unplaced: list[str] = Factory(list)
    """The keys without which its cuts have no place."""
    beside: ByCase = Factory(dict)


def derived(timbers: Timbers, joints: Iterable[Joint]) -> tuple[list[Placed], list[Clash]]:
    """Each joint with its inputs and cuts, and the clashes. A joint holds its detail's inputs."""
    every, by_host = [], dict[str, list[Placed]]()
    for joint in joints:
        assert joint.position
        end = timbers.ends[joint.position.id]
        every.append(one := Placed(joint, Meeting(timbers, end, timbers.host_of(end))))
        evaluation = _take(one, one.meeting.facts())
        if one.meeting.axes and not one.is_compound:
            one.boxes = list(_boxes(one, evaluation))
            by_host.setdefault(joint.position.into, []).append(one)
    clashes: list[Clash] = []
    for name, hosted in by_host.items():
        host, cut = timbers.by_name[name], [box for one in hosted for box in one.boxes]
        clashes += boxes.clashes_in(host, timbers.wood_of(host), cut)
        _share_wood({one.joint.id: one for one in hosted}, cut)
    return every, clashes


def _take(one: Placed, facts: Mapping[str, Given]) -> Evaluation:
    """Gives the joint each input that its rules take from the frame."""
    joint = one.joint
    own = joint.given if joint.own is None else joint.own
    evaluation, contradicted, is_compound = _taken(
        joint.standard, (*own.items(),), (*facts.items(),)
    )
    one.given = cast(dict[str, Given], evaluation.given)
    one.contradicted |= contradicted
    one.is_compound |= is_compound
    return evaluation


@functools.lru_cache(maxsize=256)
def _taken(
    standard: Standard, typed: _Items, facts: _Items
) -> tuple[Evaluation, dict[Symbol, Given], bool]:
    """Takes each input in its order. Like joints of a detail stand among the same facts."""
    own, contradicted, is_compound = dict(typed), dict[Symbol, Given](), False
    known = {standard.facts[key].name: value for key, value in facts if key in standard.facts}
    evaluation = Evaluation(standard, one_by_one := {**own, **known})
    for take in (take for take in standard.takes if not standard.symbols[take.name].is_load):
        symbol, value = standard.symbols[take.name], _value(evaluation, take)
        if isinstance(value, Absent):
            keys = (reason.key for reason in value.reasons if reason.key.startswith("frame."))
            is_compound |= any(not key.endswith("_grade") for key in keys)
            continue
        if value is None:
            continue
        if symbol.kind == CHOICE and isinstance(value, str) and not symbol.kind.is_text:
            value = symbol.kind.aliases.get(folded(value), "other")
            if value not in symbol.kind.choices:
                continue
        adjusts = symbol.slot in take.value.reads
        if take.name in own and not adjusts:
            if _contradicts(own[take.name], value, take.at_most):
                contradicted[symbol] = value
            if take.at_most or symbol in contradicted:
                continue
        one_by_one = {**one_by_one, take.name: value}
        evaluation = Evaluation(standard, one_by_one, like=evaluation)
    return evaluation, contradicted, is_compound


def _value(evaluation: Evaluation, take: Take) -> Value | None:
    """None where the rules take nothing."""
    holds = evaluation.evaluate(take.condition, "")[0] if take.condition else True
    if isinstance(holds, Absent):
        return holds
    return evaluation.evaluate(take.value, "")[0] if holds else None


def _contradicts(typed: Given, value: Given, at_most: bool) -> bool:
    if isinstance(typed, float) and isinstance(value, float):
        return typed - value > 1e-6 if at_most else abs(typed - value) > _AGREES
    return typed != value


def _boxes(one: Placed, evaluation: Evaluation) -> Iterator[Box]:
    for cut in one.joint.standard.cuts:
        holds = evaluation.evaluate(cut.condition, "")[0] if cut.condition else True
        if holds is False:
            continue
        values = [evaluation.evaluate(term, "")[0] for term in cut.bounds]
        if absent := [value for value in (holds, *values) if isinstance(value, Absent)]:
            one.unplaced += [reason.key or cut.title for reason in Absent.among(absent).reasons]
        else:
            bounds = [value for value in values if isinstance(value, float)]
            yield Box(one.joint.id, cut.verb, cut.title, boxes.placed(one.meeting, bounds))


def _share_wood(hosted: Mapping[str, Placed], cut: Sequence[Box]) -> None:
    """Tells each joint what its neighbors take of the wood that it needs, and how they pull it."""
    met: dict[Box, list[Box]] = {}
    for pair in boxes.meeting_pairs(cut):
        for box, other in (pair, pair[::-1]):
            if box.verb == "need":
                met.setdefault(box, []).append(other)
    for need, others in met.items():
        one = hosted[need.joint]
        assert one.meeting.host
        assert one.meeting.axes
        across = one.meeting.axes[2]
        at = 1 if abs(dot(across, one.meeting.host.depth_axis)) > 0.5 else 2
        low, high = need.spans[at]
        taken = [other.spans[at] for other in others if other.verb == "cut"]
        sides = ((low, (low + high) / 2), ((low + high) / 2, high))
        lost = (
            boxes.length_of(
                (max(a, s[0]), min(b, s[1])) for s in taken if boxes.overlap(s, (a, b)) > 0
            )
            for a, b in sides
        )
        if taken:
            _take(one, {**one.meeting.facts(), "cheek_lost": round(max(lost), 6)})
        for other in (other for other in others if other.verb == "need"):
            side = "pull_left" if sum(other.spans[at]) < 0 else "pull_right"
            puller = hosted[other.joint].meeting
            for case, forces in (puller.forces or {}).items():
                pulls = one.beside.setdefault(case, {"pull_left": 0.0, "pull_right": 0.0})
                pulls[side] += forces["tension"] * math.sin(math.radians(puller.angle))


def completed(frame: Frame, one: Placed, clashes: Iterable[Clash]) -> Joint:
    """The joint as it is checked, with its load cases and all that is in doubt about it."""
    joint, standard = one.joint, one.joint.standard
    by_case, remarks = _loads(frame, one), [*joint.remarks, *frame.remarks, *_doubts(frame, one)]
    unread = _unread_facts(standard)
    given = {name: value for name, value in one.given.items() if name not in unread}
    if (in_doubt := standard.inputs.get(IN_DOUBT)) and any(remark.fix for remark in remarks):
        given[in_doubt.name] = True
    key = standard, *((case, *forces.items()) for case, forces in by_case.items())
    if key not in frame.loads_made:
        frame.loads_made[key] = loads_of(frame, standard, by_case)
    loading, loads = frame.loads_made[key]
    return evolve(
        joint,
        given=given,
        own=joint.given if joint.own is None else joint.own,
        loading=loading,
        loads=loads,
        remarks=tuple(dict.fromkeys(remarks)),
        force_source=f"{frame.source}, member {one.meeting.end.member.name}",
        clashes=tuple(clash.message for clash in clashes),
    )


@functools.lru_cache(maxsize=32)
def _unread_facts(standard: Standard) -> set[str]:
    plan = plan_of(standard)
    read = plan.sources_of(check.condition for check in standard.checks.values())
    provisos = (*standard.provisos("valid"), *standard.provisos("refuse"))
    read |= {name for proviso in provisos for name in plan.sources(proviso)}
    return {symbol.name for symbol in standard.facts.values()} - read


def loads_of(
    frame: Frame, standard: Standard, by_case: ByCase
) -> tuple[Loading | None, tuple[Load, ...]]:
    """The effects and load cases that these forces make, which are by symbol."""
    if not by_case or not all(by_case.values()):
        return None, ()
    loading, loads = frame.loading, []
    if loading:
        effects = (evolve(effect, forces=by_case[effect.name]) for effect in loading.effects)
        loading = evolve(loading, effects=tuple(effects))
        loads = combinations.load_cases(loading, standard)
    duration = standard.inputs.get(DURATION_KEY)
    for case, lasting in frame.combined.items():
        choice = duration and duration.kind.aliases.get(folded(lasting))
        lasts = {duration.name: choice} if duration and choice else {}
        loads.append(Load(case, {**by_case[case], **lasts}))
    return loading, tuple(loads)


def _facts_of_loads(standard: Standard) -> dict[str, str]:
    """By the symbol of each load, the fact that it takes."""
    keys = {symbol.slot: key for key, symbol in standard.facts.items()}
    takes = (take for take in standard.takes if standard.symbols[take.name].is_load)
    plain = (take for take in takes if take.value.operator == "symbol" and not take.condition)
    return {t.name: keys[slot] for t in plain for slot in t.value.reads if slot in keys}


def _loads(frame: Frame, one: Placed) -> ByCase:
    standard, forces = one.joint.standard, one.meeting.forces or {}
    taken = _facts_of_loads(standard)
    mapped = (*frame.columns, "tension", "shear")
    taken = {name: key for name, key in taken.items() if one.meeting.sources_of(key) in mapped}
    found = {
        case: {name: forces[case][key] for name, key in taken.items() if key in forces[case]}
        for case in forces
    }
    needs_wood = any(box.verb == "need" for box in one.boxes)
    for more in (one.beside, one.meeting.host_shears() if needs_wood else {}):
        for case in found.keys() & more.keys():
            facts = (pair for pair in more[case].items() if pair[0] in standard.facts)
            found[case] |= {standard.facts[key].name: force for key, force in facts}
    return found


def _doubts(frame: Frame, one: Placed) -> Iterator[Remark]:
    standard, meeting = one.joint.standard, one.meeting
    if fault := diagrams.fault_of(frame, meeting.end.member):
        message, _, fix = fault.partition(". ")
        yield Remark(f"{message}.", fix=fix)
    if one.unplaced:
        keys = ", ".join(dict.fromkeys(one.unplaced))
        yield Remark("Its cuts have no place, so no clash can be ruled out.", fix=f"Give {keys}.")
    taken = set(map(meeting.sources_of, _facts_of_loads(standard).values()))
    for name in (name for name in FORCES if name not in taken):
        if any(forces[name] for forces in (meeting.forces or {}).values()):
            words = name.replace("_", " ")
            message = f"This end has a {words}, which {standard.label} does not take."
            yield Remark(message, fix="Release it in the model, or choose rules that take it.")
