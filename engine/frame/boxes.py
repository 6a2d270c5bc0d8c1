"""The boxes that joints cut from a timber, and where they meet."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from treenail.engine.frame.meetings import Meeting
from treenail.engine.frame.timbers import Timber
from treenail.engine.frame.vectors import Vector, dot

TOUCH = 0.01
"""In inches. Boxes that overlap by no more than this only touch."""
Span = tuple[float, float]


@frozen
class Box:
    """Wood that a joint will `cut`, `bore` or `need`."""

    joint: str
    verb: str
    title: str
    spans: tuple[Span, Span, Span]
    """Along the timber, and from its axis along its depth and its width."""

    @property
    def is_gone(self) -> bool:
        return self.verb != "need"

    def meets(self, other: "Box") -> bool:
        return all(overlap(*pair) > TOUCH for pair in zip(self.spans, other.spans, strict=True))


@frozen
class Clash:
    """Cuts that cannot both be made, or one that runs off its timber."""

    joints: tuple[str, ...]
    timber: str
    message: str


def overlap(a: Span, b: Span) -> float:
    return min(a[1], b[1]) - max(a[0], b[0])


def timber_axes(timber: Timber) -> tuple[Vector, Vector, Vector]:
    return timber.axis, timber.depth_axis, timber.width_axis


def placed(meeting: Meeting, bounds: Sequence[float]) -> tuple[Span, Span, Span]:
    """The spans in the host of a box that a joint's rules give along, deep and across."""
    host, axes = meeting.host, meeting.axes
    assert host
    assert axes
    face = host.half_size(axes[1])
    own = bounds[:2], (bounds[2] - face, bounds[3] - face), bounds[4:]
    spans = []
    for axis, origin in zip(timber_axes(host), (host.along(meeting.end.point), 0, 0), strict=True):
        way, span = max(zip(axes, own, strict=True), key=lambda pair: abs(dot(pair[0], axis)))
        low, high = sorted(origin + round(dot(way, axis)) * one for one in span)
        spans.append((low, high))
    return spans[0], spans[1], spans[2]


def meeting_pairs(boxes: Iterable[Box]) -> Iterator[tuple[Box, Box]]:
    """Each two boxes of different joints that overlap."""
    in_order = sorted(boxes, key=lambda box: box.spans[0])
    for at, box in enumerate(in_order):
        for other in itertools.islice(in_order, at + 1, None):
            if other.spans[0][0] >= box.spans[0][1]:
                break
            if other.joint != box.joint and box.meets(other):
                yield box, other


def clashes_in(timber: Timber, wood: Span, boxes: Sequence[Box]) -> Iterator[Clash]:
    """One clash for each two joints whose cuts meet, and for each whose cut runs off."""
    gone, found = [box for box in boxes if box.is_gone], dict[tuple[str, ...], str]()
    half = timber.section.depth / 2, timber.section.width / 2
    whole = wood, (-half[0], half[0]), (-half[1], half[1])
    for box in gone:
        pairs = zip(box.spans, whole, strict=True)
        if (beyond := max(max(w[0] - s[0], s[1] - w[1]) for s, w in pairs)) > TOUCH:
            words = f"The {box.title} of {box.joint} would run off {timber.name}"
            found.setdefault((box.joint,), f"{words}, by {beyond:.2f} in.")
    for pair in meeting_pairs(gone):
        a, b = sorted(pair, key=lambda box: box.joint)
        words = f"the {a.title} of {a.joint} and the {b.title} of {b.joint} would meet"
        found.setdefault((a.joint, b.joint), f"In {timber.name}, {words}.")
    return (Clash(joints, timber.name, message) for joints, message in found.items())


def length_of(spans: Iterable[Span]) -> float:
    """The length that some spans cover together."""
    total, reached = 0.0, float("-inf")
    for low, high in sorted(spans):
        total, reached = total + max(0.0, high - max(low, reached)), max(reached, high)
    return total
