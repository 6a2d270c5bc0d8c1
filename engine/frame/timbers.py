"""The pieces of wood that a frame's members make, and which of them meet at each end."""

import itertools
import math
from collections.abc import Iterator
from functools import cached_property

from attrs import frozen

from treenail.engine.frame.model import ENDS, NEAR, SUPPORT, Frame, Member, Section
from treenail.engine.frame.vectors import Vector, acute, cross, dot, moved, scaled, square_to

_CELL = 48.0
_Cell = tuple[int, ...]


@frozen(eq=False)
class Timber:
    """One piece of wood. Distances along it run from the start of its first member."""

    name: str
    members: tuple[Member, ...]
    section: Section
    depth_axis: Vector

    @property
    def axis(self) -> Vector:
        return self.members[0].axis

    @cached_property
    def width_axis(self) -> Vector:
        return cross(self.axis, self.depth_axis)

    def along(self, point: Vector) -> float:
        return dot(moved(point, self.members[0].start, -1), self.axis)

    def off_axis(self, point: Vector) -> float:
        return math.hypot(*square_to(moved(point, self.members[0].start, -1), self.axis))

    def point_at(self, along: float) -> Vector:
        return moved(self.members[0].start, self.axis, along)

    @cached_property
    def ends(self) -> tuple["End", "End"]:
        every = [End(self, member, side) for member in self.members for side in ENDS]
        return min(every, key=lambda end: end.along), max(every, key=lambda end: end.along)

    def reaches(self, point: Vector) -> bool:
        low, high = (end.along for end in self.ends)
        return low - NEAR <= self.along(point) <= high + NEAR and self.off_axis(point) <= NEAR

    def end_at(self, point: Vector) -> "End | None":
        return next((end for end in self.ends if math.dist(end.point, point) <= 2 * NEAR), None)

    def half_size(self, way: Vector) -> float:
        """How far its section reaches from its axis, in a direction square to that axis."""
        depth, width = abs(dot(way, self.depth_axis)), abs(dot(way, self.width_axis))
        return (depth * self.section.depth + width * self.section.width) / 2


@frozen(eq=False)
class End:
    """One end of one member of a timber."""

    timber: Timber
    member: Member
    side: str

    @property
    def id(self) -> str:
        return f"{self.member.name}:{self.side}"

    @property
    def point(self) -> Vector:
        return self.member.start if self.side == "start" else self.member.end

    @property
    def along(self) -> float:
        return self.timber.along(self.point)

    @property
    def outward(self) -> Vector:
        return scaled(self.member.axis, -1 if self.side == "start" else 1)

    @property
    def overhang(self) -> float:
        return self.member.start_overhang if self.side == "start" else self.member.end_overhang


class Timbers:
    """A frame's timbers, indexed by where they lie."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        pieces: dict[str, list[Member]] = {}
        for member in frame.members.values():
            pieces.setdefault(member.timber, []).append(member)
        self.by_name = {
            name: Timber(name, (*own,), frame.sections[own[0].section], own[0].depth_axis(frame.up))
            for name, own in pieces.items()
        }
        self.ends = {end.id: end for timber in self.by_name.values() for end in timber.ends}
        self._cells: dict[_Cell, dict[Timber, None]] = {}
        for timber in self.by_name.values():
            low, high = (end.along for end in timber.ends)
            steps = math.ceil((high - low) / _CELL * 2)
            for step in range(steps + 1):
                point = timber.point_at(low + (high - low) * step / steps)
                for cell in _cells_near(point):
                    self._cells.setdefault(cell, {})[timber] = None

    def at(self, point: Vector) -> list[Timber]:
        """The timbers whose axes pass through a point, or end there."""
        near = self._cells.get(tuple(math.floor(one / _CELL) for one in point), {})
        return [timber for timber in near if timber.reaches(point)]

    def met_by(self, end: End) -> list[Timber]:
        return [timber for timber in self.at(end.point) if timber is not end.timber]

    def host_of(self, end: End) -> Timber | None:
        """The timber that this end enters, by its detail."""
        position = self.frame.positions.get(end.id)
        return self.by_name[position.into] if position and position.into != SUPPORT else None

    def wood_of(self, timber: Timber) -> tuple[float, float]:
        """Where the wood really ends: past a node by its overhang, or short of it at a shoulder."""
        low, high = timber.ends
        return low.along - self._beyond(low), high.along + self._beyond(high)

    def _beyond(self, end: End) -> float:
        host = self.host_of(end)
        if host is None or end.overhang or acute(host.axis, end.outward) < 1:
            return end.overhang
        entering = square_to(end.outward, host.axis)
        sine = math.hypot(*entering)
        return -host.half_size(scaled(entering, 1 / sine)) / sine


def _cells_near(point: Vector) -> Iterator[_Cell]:
    """Those within a quarter of a cell, so that samples half a cell apart miss none."""
    reach = _CELL / 4 + NEAR
    spans = ({math.floor((one + way) / _CELL) for way in (-reach, reach)} for one in point)
    return itertools.product(*spans)
