"""What a frame knows of one joint: the facts that its rules take their inputs from."""

from functools import cached_property

from attrs import frozen

from treenail.engine.frame import diagrams
from treenail.engine.frame.diagrams import ByCase
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.engine.frame.vectors import AXES, Vector, acute, cross, dot, square_to, toward, unit
from treenail.engine.numbers.values import Given

_TRUE = 1.0
"""In degrees. Faces as near as this to square, or to parallel, are so."""
_SQUARE = 0.01
_OTHER_PLANE = {"shear": "side_shear", "moment": "side_moment"}
_OTHER_PLANE |= {other: one for one, other in _OTHER_PLANE.items()}


@frozen(eq=False, slots=False)
class Meeting:
    """An end, and the timber that it enters."""

    timbers: Timbers
    end: End
    host: Timber | None

    @cached_property
    def angle(self) -> float:
        angle = acute(self.host.axis, self.end.outward) if self.host else 0.0
        return 90.0 if angle > 90 - _SQUARE else round(angle, 6)

    @cached_property
    def axes(self) -> tuple[Vector, Vector, Vector] | None:
        """Ahead along the host, deep into it, and across it. None unless it enters a face."""
        host, outward = self.host, self.end.outward
        if host is None or self.angle < _TRUE:
            return None
        entering = unit(square_to(outward, host.axis))
        for face, other in ((host.depth_axis, host.width_axis), (host.width_axis, host.depth_axis)):
            if acute(face, entering) <= _TRUE:
                ahead = toward(host.axis, self._top if self.angle == 90 else outward)
                return ahead, toward(face, entering), toward(other, self._top)
        return None

    @property
    def _top(self) -> Vector:
        return self.end.member.depth_axis(self.timbers.frame.up)

    @cached_property
    def twist(self) -> float | None:
        """The angle from the plane of the joint to the member's depth."""
        if self.axes is None:
            return None
        twist = acute(self._top, cross(self.axes[2], self.end.outward))
        return 0.0 if twist <= _TRUE else 90.0 if twist >= 90 - _TRUE else round(twist, 6)

    @property
    def _is_signed(self) -> bool:
        """Whether a positive shear is known to press away from the member's top."""
        frame = self.timbers.frame
        upright = self.end.member.is_upright(frame.up)
        return frame.shear_has_sign and not upright and dot(self._top, AXES[frame.up]) > 0.01

    def facts(self) -> dict[str, Given]:
        """Those that hold under every load case."""
        section, host = self.end.timber.section, self.host
        found: dict[str, Given] = {"member_width": section.width, "member_depth": section.depth}
        found |= {f"member_{key}": value for key, value in section.given.items()}
        found["unsigned"] = not self._is_signed
        if host is None or self.axes is None or self.twist is None:
            return found
        ahead, deep, across = self.axes
        low, high = self.timbers.wood_of(host)
        at = host.along(self.end.point)
        ends = (high - at, at - low) if dot(ahead, host.axis) > 0 else (at - low, high - at)
        found |= {f"host_{key}": value for key, value in host.section.given.items()}
        sizes = (*ends, 2 * host.half_size(deep), 2 * host.half_size(across))
        names = ("end_ahead", "end_behind", "host_depth", "host_width")
        found |= {name: round(size, 6) for name, size in zip(names, sizes, strict=True)}
        found |= {"angle": self.angle, "twist": self.twist}
        if self.twist in (0, 90):
            both = (section.depth, section.width)[:: -1 if self.twist else 1]
            found |= {"member_in_plane": both[0], "member_across": both[1]}
            found["plane_unsigned"] = bool(self.twist) or not self._is_signed
        return found

    @cached_property
    def forces(self) -> ByCase | None:
        """By case: the end's own forces, and the same in the plane of the joint."""
        found = diagrams.at_end(self.timbers.frame, self.end)
        if found is None or self.axes is None or self.twist not in (0, 90):
            return found
        turned = -1 if not self.twist and dot(self._top, self.axes[0]) < 0 else 1
        for forces in found.values():
            for name, other in _OTHER_PLANE.items():
                forces[f"plane_{name}"] = forces[other if self.twist else name]
            forces["plane_shear"] = forces["plane_shear"] * turned + 0.0
        return found

    def sources_of(self, fact: str) -> str:
        """Which of the end's own forces a fact holds."""
        name = fact.removeprefix("plane_")
        return _OTHER_PLANE.get(name, name) if self.twist and name != fact else name

    def host_shears(self) -> ByCase:
        """By case: the host's shear on both sides, in the plane of the joint; empty if unknown."""
        frame, host = self.timbers.frame, self.host
        if host is None or self.axes is None:
            return {}
        name = "shear" if acute(self.axes[1], host.depth_axis) < 45 else "side_shear"
        sides = diagrams.at_place(frame, host, self.end.point)
        if len(sides) != 2 or name not in frame.columns:
            return {}
        keys = ("host_shear_before", "host_shear_after")
        return {
            case: {key: side[case][name] for key, side in zip(keys, sides, strict=True)}
            for case in frame.cases
        }
