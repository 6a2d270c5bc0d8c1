"""A frame as it was read: members, sections, load cases and forces, in inches and pounds."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from attrs import Factory, frozen

from treenail.engine.frame.vectors import AXES, Vector, cross, moved, scaled, square_to, unit
from treenail.engine.joints import Load, Loading, Position, Remark
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Standard

MAX_MEMBERS = 5000
MAX_MEMBER_INCHES = 12_000
SUPPORT = "support"
ENDS = ("start", "end")
FORCES = ("tension", "shear", "side_shear", "moment", "side_moment")
NEAR = 0.25
"""In inches. Points as close as this are one place."""
_UPRIGHT = 0.01
Row = Sequence[float]
"""A station, and then each of FORCES there."""


@frozen
class Section:
    """The size and the wood of some members."""

    width: float
    depth: float
    given: Mapping[str, Given]
    """Its species, its grade and any stresses, by their keys under [section.NAME]."""


@frozen
class Member:
    """A straight piece of the model, between two points."""

    name: str
    start: Vector
    end: Vector
    section: str
    timber: str
    rotation: float = 0.0
    start_overhang: float = 0.0
    end_overhang: float = 0.0

    @cached_property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @cached_property
    def axis(self) -> Vector:
        return unit(moved(self.end, self.start, -1))

    def is_upright(self, up: str) -> bool:
        return math.hypot(*square_to(AXES[up], self.axis)) < _UPRIGHT

    def depth_axis(self, up: str) -> Vector:
        """In the vertical plane and upward, or along x if it is upright; then rotated."""
        way = AXES["y" if up == "x" else "x"] if self.is_upright(up) else AXES[up]
        plain, turn = unit(square_to(way, self.axis)), math.radians(self.rotation)
        return moved(scaled(plain, math.cos(turn)), cross(self.axis, plain), math.sin(turn))


@frozen(eq=False)
class Frame:
    """All that a frame's joints and cut sections follow from, but for their details."""

    up: str
    members: Mapping[str, Member]
    sections: Mapping[str, Section]
    positions: Mapping[str, Position] = Factory(dict)
    """By the id of each end that has a detail."""
    loading: Loading | None = None
    """The load cases that are effects. These hold no forces."""
    combined: Mapping[str, str] = Factory(dict)
    """The duration of each case that is combined already."""
    forces: Mapping[str, Mapping[str, Sequence[Row]]] = Factory(dict)
    """By member and case, in rising order. Tension is positive, and so is a shear on to a seat."""
    columns: Sequence[str] = ()
    """Those of FORCES that the table has."""
    shear_has_sign: bool = False
    source: str = ""
    remarks: Sequence[Remark] = ()
    """On the forces. Those with a fix are doubts, which stop every joint's pass."""
    section_rules: Standard | None = None
    sections_by_others: str = ""
    """Who checks the cut sections, if these rules do not."""

    @cached_property
    def loads_made(self) -> dict[object, tuple[Loading | None, tuple[Load, ...]]]:
        """A cache of the load cases that each set of forces makes, which no joinery changes."""
        return {}

    @property
    def cases(self) -> list[str]:
        return [*(e.name for e in (self.loading.effects if self.loading else ())), *self.combined]
