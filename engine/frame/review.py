"""What a frame's joints come to as a whole: what is left out, what clashes, and what is cut."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from attrs import frozen

from treenail.engine.frame import coverage, diagrams
from treenail.engine.frame.boxes import Clash
from treenail.engine.frame.derivation import Placed, completed, derived
from treenail.engine.frame.model import Frame
from treenail.engine.frame.sections import CutPlace, cut_places
from treenail.engine.frame.timbers import Timbers
from treenail.engine.frame.vectors import cross, dot, moved, unit
from treenail.engine.joints import Joint, Submission

_COMPOUND = "It meets {} at a compound angle, or in line, which {} does not describe."


class Review:
    """A frame with its joints derived from it. Each joint comes with its detail's inputs only."""

    def __init__(
        self, frame: Frame, joints: Sequence[Joint], timbers: Timbers | None = None
    ) -> None:
        self.frame, self.timbers = frame, timbers or Timbers(frame)
        placed, self.clashes = derived(self.timbers, joints)
        self.placed = {one.joint.id: one for one in placed}
        self._clashes_of: dict[str, list[Clash]] = {}
        for clash in self.clashes:
            for mark in clash.joints:
                self._clashes_of.setdefault(mark, []).append(clash)

    def joint(self, mark: str) -> Joint | None:
        """A joint as it is checked; None if its rules cannot describe its meeting."""
        one = self.placed[mark]
        return (
            None if one.is_compound else completed(self.frame, one, self._clashes_of.get(mark, ()))
        )

    @cached_property
    def uncovered(self) -> Mapping[str, str]:
        """Why each end that is not checked needs to be, by its id."""
        found = dict(coverage.uncovered(self.timbers))
        for mark, one in self.placed.items():
            if one.is_compound:
                found[mark] = _COMPOUND.format(
                    self.frame.positions[mark].into, one.joint.standard.label
                )
        return found

    @cached_property
    def places(self) -> list[CutPlace]:
        """Each place at which a timber is cut, unless their check is by others."""
        hosted: dict[str, list[Placed]] = {}
        for mark, one in self.placed.items():
            if one.boxes and not self.frame.sections_by_others:
                hosted.setdefault(self.frame.positions[mark].into, []).append(one)
        timbers = self.timbers.by_name
        return [p for name in hosted for p in cut_places(self.frame, timbers[name], hosted[name])]

    @cached_property
    def doubts(self) -> list[str]:
        """What else stops the pass, each with its fix."""
        frame = self.frame
        found = [diagrams.fault_of(frame, member) for member in frame.members.values()]
        found += [f"{remark.message} {remark.fix}" for remark in frame.remarks if remark.fix]
        return [*filter(None, found), *self._forces_lacking()]

    def _forces_lacking(self) -> Iterator[str]:
        needed = ("moment",) if self._is_flat() else ("moment", "side_moment")
        if self.places and (lacking := [one for one in needed if one not in self.frame.columns]):
            yield (
                f"The cut sections need the {lacking[0].replace('_', ' ')}s. Export them and map "
                "their column, or say that the cut sections are by others."
            )
        for place in (place for place in self.places if not place.trials):
            yield (
                f"The table has no forces for {place.timber} at {place.at:g} in from its start, "
                f"where {place.joints[0]} cuts it. Export them on both sides of that node."
            )

    def _is_flat(self) -> bool:
        """Whether every member lies in one plane, with its depth in that plane."""
        members = list(self.frame.members.values())
        normal = unit(cross(members[0].axis, members[0].depth_axis(self.frame.up)))
        points = (moved(p, members[0].start, -1) for one in members for p in (one.start, one.end))
        ways = [*points, *(one.depth_axis(self.frame.up) for one in members)]
        return all(abs(dot(way, normal)) < 0.25 for way in ways)


@frozen
class FramedSubmission(Submission):
    """A submission whose joints follow from a frame."""

    review: Review | None = None
