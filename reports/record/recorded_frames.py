"""Builds a frame again from a record, which may hold one that no project could have given."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from treenail.engine.frame.model import (
    MAX_MEMBER_INCHES,
    MAX_MEMBERS,
    NEAR,
    SUPPORT,
    Frame,
    Member,
    Section,
)
from treenail.engine.frame.review import Review
from treenail.engine.frame.timbers import Timbers
from treenail.engine.joints import Joint, Loading, Position, Remark
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Standard
from treenail.reports.record.contents import PLAIN_FRAME_KEYS, Record
from treenail.reports.record.form import DamagedRecordError, require


def review_of(
    record: Record,
    rules: Standard,
    sections: Mapping[str, Mapping[str, Given]],
    loading: Loading | None,
    joints: Sequence[Joint],
) -> Review:
    """The record's frame with these joints in it. `sections` holds inputs of `rules`."""
    entry = record["frame"]
    members = [
        Member(**one | {"start": tuple(one["start"]), "end": tuple(one["end"])})
        for one in entry["members"]
    ]
    require(0 < len(members) <= MAX_MEMBERS, "frame")
    require(all(NEAR < one.length <= MAX_MEMBER_INCHES for one in members), "frame")
    require(all(one.section in sections for one in members), "frame")
    frame = Frame(
        **{key: entry[key] for key in PLAIN_FRAME_KEYS},
        members={one.name: one for one in members},
        sections={name: _section(given, rules) for name, given in sections.items()},
        positions={one.id: one for one in (Position(**keys) for keys in entry["positions"])},
        loading=loading,
        remarks=[Remark(**remark) for remark in entry["remarks"]],
        section_rules=rules,
    )
    timbers, own = Timbers(frame), {joint.id: joint for joint in joints}
    require(all(_is_there(position, timbers) for position in frame.positions.values()), "frame")
    # An end that has a place and no joint would count as covered.
    listed = [one["id"] if "faults" in one else one["inputs"]["id"] for one in record["joints"]]
    require(own.keys() | set(listed) == frame.positions.keys() and len(own) == len(joints), "frame")
    placed = [evolve(own[at], position=p) for at, p in frame.positions.items() if at in own]
    review = Review(frame, placed, timbers)
    require(all(review.placed[mark].is_compound for mark in own.keys() - set(listed)), "frame")
    require(not any(review.placed[mark].contradicted for mark in _checked(record)), "frame")
    return review


def _checked(record: Record) -> list[str]:
    return [one["inputs"]["id"] for one in record["joints"] if "faults" not in one]


def _section(given: Mapping[str, Given], rules: Standard) -> Section:
    keyed = {
        key: given[symbol.name] for key, symbol in rules.inputs.items() if symbol.name in given
    }
    wood = {key.removeprefix("wood."): value for key, value in keyed.items()}
    width, depth = wood.pop("width", None), wood.pop("depth", None)
    if not (isinstance(width, float) and isinstance(depth, float)):
        raise DamagedRecordError("frame")
    return Section(width, depth, wood)


def _is_there(position: Position, timbers: Timbers) -> bool:
    end = timbers.ends.get(position.id)
    met = [timber.name for timber in timbers.met_by(end)] if end else []
    return bool(end) and position.into in (met or [SUPPORT])
