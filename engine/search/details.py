"""Tries a change on every joint of a detail, each derived again among its neighbors."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from attrs import evolve

from treenail.engine.assessment import FrameResult, JointResult, assess_joint
from treenail.engine.frame.review import Review
from treenail.engine.joints import Joint
from treenail.engine.numbers.values import Given
from treenail.engine.search.trials import Trials


def by_detail(joints: Iterable[Joint]) -> list[list[Joint]]:
    """The joints of each detail. One that a [[joint]] changes stands apart."""
    groups: dict[object, list[Joint]] = {}
    for joint in joints:
        assert joint.position
        key = joint.position.detail, joint.standard, frozenset((joint.own or {}).items())
        groups.setdefault(key, []).append(joint)
    return list(groups.values())


def peers(frame: FrameResult, joint: Joint) -> tuple[JointResult, ...]:
    """The results of all the joints that a change to this one's detail would change."""
    groups = by_detail(result.joint for result in frame.results)
    ids = next({one.id for one in group} for group in groups if joint.id in (j.id for j in group))
    return tuple(result for result in frame.results if result.id in ids)


def retried(
    review: Review, ids: Sequence[str], changes: Mapping[str, Given]
) -> Iterator[JointResult | None]:
    """The result of each of these joints with the changes; None where it cannot then be built."""
    for joint in derived_again(review, ids, changes):
        fits = joint and not Trials.of(joint).ruled_out_by(joint.given)
        yield assess_joint(joint) if joint and fits else None


def derived_again(
    review: Review, ids: Sequence[str], changes: Mapping[str, Given]
) -> Iterator[Joint | None]:
    """Each of these joints with the changes made to all; None where they contradict the frame."""
    positions, changed = review.frame.positions, set(ids)
    hosts = {positions[mark].into for mark in ids}
    near = [
        evolve(one.joint, given={**one.joint.given, **changes}) if mark in changed else one.joint
        for mark, one in review.placed.items()
        if positions[mark].into in hosts
    ]
    again = Review(review.frame, near, review.timbers)
    return (None if again.placed[mark].contradicted else again.joint(mark) for mark in ids)
