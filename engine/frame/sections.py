"""What the joints leave of each timber, as joints for the rules of a cut section to check."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from attrs import frozen

from treenail.engine.frame import diagrams
from treenail.engine.frame.boxes import TOUCH, Box, Span
from treenail.engine.frame.derivation import Placed, loads_of
from treenail.engine.frame.model import FORCES, Frame, Section
from treenail.engine.frame.timbers import Timber
from treenail.engine.frame.vectors import Vector
from treenail.engine.joints import Joint
from treenail.engine.numbers.values import Given

_SLIVER = 1e-3
"""In square inches: all that is left of a timber that is cut through."""


@frozen
class CutPlace:
    """A node at which a timber is cut."""

    timber: str
    section: str
    at: float
    joints: tuple[str, ...]
    trials: tuple[Joint, ...]
    """Each net section there, under the forces on each side. None if the table lacks those."""


def net_properties(section: Section, gone: Sequence[Box]) -> dict[str, float]:
    """The area, the moduli and the centroid of what is left, by their keys."""

    def edges(at: int, size: float) -> list[Span]:
        inner = (min(size / 2, max(-size / 2, one)) for box in gone for one in box.spans[at])
        return list(itertools.pairwise(sorted({-size / 2, size / 2, *inner})))

    def is_cut(cell: tuple[Span, Span]) -> bool:
        middles = [sum(span) / 2 for span in cell]
        spans = (zip(middles, box.spans[1:], strict=True) for box in gone)
        return any(all(low < one < high for one, (low, high) in pairs) for pairs in spans)

    cells = itertools.product(edges(1, section.depth), edges(2, section.width))
    left = [c for c in cells if min(high - low for low, high in c) > 1e-9 and not is_cut(c)]
    areas = [(y[1] - y[0]) * (z[1] - z[0]) for y, z in left]
    if (area := sum(areas)) < _SLIVER:
        return dict.fromkeys(("area", "modulus", "side_modulus", "offset", "side_offset"), _SLIVER)
    weighted = list(zip(areas, left, strict=True))
    y_0, z_0 = (sum(a * sum(cell[at]) / 2 for a, cell in weighted) / area for at in (0, 1))
    i_yy = i_zz = i_yz = 0.0
    for part, (y, z) in weighted:
        dy, dz = sum(y) / 2 - y_0, sum(z) / 2 - z_0
        i_yy += part * (dy**2 + (y[1] - y[0]) ** 2 / 12)
        i_zz += part * (dz**2 + (z[1] - z[0]) ** 2 / 12)
        i_yz += part * dy * dz
    # A section that is not symmetric bends sideways too, which the product of inertia allows for.
    corners = [(y - y_0, z - z_0) for cell in left for y, z in itertools.product(*cell)]
    stiffness = i_yy * i_zz - i_yz**2
    found = {
        "area": area,
        "modulus": stiffness / max(abs(i_zz * y - i_yz * z) for y, z in corners),
        "side_modulus": stiffness / max(abs(i_yy * z - i_yz * y) for y, z in corners),
        "offset": abs(y_0),
        "side_offset": abs(z_0),
    }
    return {key: round(value, 9) for key, value in found.items()}


def cut_places(frame: Frame, timber: Timber, hosted: Sequence[Placed]) -> Iterator[CutPlace]:
    """Each node of a timber at which joints cut it, with every section that their cuts reach."""
    gone = [box for one in hosted for box in one.boxes if box.is_gone]
    nodes: dict[float, list[Placed]] = {}
    for one in (one for one in hosted if any(box.is_gone for box in one.boxes)):
        nodes.setdefault(round(timber.along(one.meeting.end.point), 1) + 0.0, []).append(one)
    starts = {box.spans[0][0] + TOUCH for box in gone}
    sets = {frozenset(b for b in gone if b.spans[0][0] < x < b.spans[0][1]) for x in starts}
    for at, here in sorted(nodes.items()):
        ids = tuple(one.joint.id for one in here)
        own = [cut for cut in sets if any(box.joint in ids for box in cut)]
        nets = (net_properties(timber.section, list(cut)) for cut in own)
        distinct = sorted({tuple(net.items()) for net in nets})
        # Its service conditions are those of its joints.
        service = [
            (k, one.given.get(s.name)) for one in here for k, s in one.joint.standard.inputs.items()
        ]
        wet = {key: value for key, value in service if key.startswith("service.") and value}
        point = here[0].meeting.end.point
        trials = (t for net in distinct for t in _trials(frame, timber, point, dict(net), wet))
        yield CutPlace(timber.name, timber.members[0].section, at, ids, tuple(trials))


def _trials(
    frame: Frame, timber: Timber, point: Vector, net: Mapping[str, float], more: Mapping[str, Given]
) -> Iterator[Joint]:
    standard, section = frame.section_rules, timber.section
    assert standard
    keys = {"width": section.width, "depth": section.depth, **section.given}
    keyed = {f"wood.{key}": value for key, value in keys.items()} | dict(more)
    keyed |= {f"net.{key}": value for key, value in net.items()}
    given = {standard.inputs[key].name: keyed[key] for key in keyed if key in standard.inputs}
    loads = {
        key: standard.inputs[f"load.{key}"].name
        for key in FORCES
        if f"load.{key}" in standard.inputs
    }
    mark = f"{timber.name} at {timber.along(point):.4g} in"
    for side in diagrams.at_place(frame, timber, point):
        by_case = {case: {name: side[case][key] for key, name in loads.items()} for case in side}
        loading, cases = loads_of(frame, standard, by_case)
        yield Joint(mark, "Cut section", standard, given, cases, loading=loading, own={})
