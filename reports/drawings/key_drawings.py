"""The key drawings of a frame: an isometric, and an elevation of each distinct bent and wall."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import frozen

from treenail.engine.assessment import Assessment
from treenail.engine.frame import vectors
from treenail.engine.frame.model import NEAR
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.engine.frame.vectors import AXES, Vector, cross
from treenail.engine.numbers.units import System
from treenail.grammar.diagnostics import listed
from treenail.reports.drawings import dimensions
from treenail.reports.drawings.canvas import Canvas, Label, shortened
from treenail.reports.drawings.composition import WIDTH, Drawing
from treenail.reports.drawings.dimensions import Dimension, Words
from treenail.reports.drawings.geometry import (
    DOWN,
    LEFT,
    UP,
    Point,
    between,
    box_around,
    moved,
    normal,
)
from treenail.reports.wording import length_words

_HEIGHT, _MARGIN = 280, 60
_MOST_LABELS = 90
"""In one view. With more joints than this, only one of each kind is labelled."""
_STOPPED = {"fail": "FAILS", "review": "NEEDS REVIEW", "error": "NOT CHECKED"}
Projection = Callable[[Vector], Point]


@frozen
class Mark:
    """A joint, or an end that lacks one, as the key drawings label it."""

    end: End
    at: Vector
    text: str
    stopped: bool


@frozen
class GridLine:
    """A vertical plane that holds a bent, a wall or a truss."""

    name: str
    way: Vector
    offset: float
    timbers: Sequence[Timber]


def key_drawings(assessment: Assessment, system: System) -> Iterator[tuple[str, Drawing]]:
    """Yield the title and the drawing of each view of a project's frame."""
    assert assessment.frame
    timbers = assessment.frame.review.timbers
    up, marks, lines = AXES[timbers.frame.up], _marks(assessment), _grid_lines(timbers)
    yield "Isometric", _isometric(timbers, marks, lines)
    on_a_line = {timber for line in lines for timber in line.timbers}
    alike: dict[object, list[tuple[GridLine, list[Mark]]]] = {}
    for line in lines:
        held, flat = set(line.timbers), _projection(line.way, up)
        # A purlin lies on no line, so its joints are marked on the timbers that carry it.
        own = [
            mark
            for mark in marks
            if (mark.end.timber if mark.end.timber in on_a_line else timbers.host_of(mark.end))
            in held
        ]
        shapes = [
            (t.members[0].section, *sorted(_rounded(flat(e.point)) for e in t.ends)) for t in held
        ]
        look = frozenset([*shapes, *((mark.text, _rounded(flat(mark.at))) for mark in own)])
        alike.setdefault(look, []).append((line, own))
    for group in alike.values():
        (first, own), names = group[0], [line.name for line, _ in group]
        canvas = _elevation(timbers, first, own, system)
        places = listed([_place(line, up, system) for line, _ in group], "and")
        caption = f"At {places}. The timbers are named as on line {first.name}. Not to scale."
        title = f"Elevation on line{'s' if names[1:] else ''} {listed(names, 'and')}"
        yield title, _framed(canvas, caption)


def _marks(assessment: Assessment) -> list[Mark]:
    assert assessment.frame
    review = assessment.frame.review
    verdicts: Mapping[str, str] = {joint.id: joint.verdict for joint in assessment.joints}
    found = []
    for name, end in review.timbers.ends.items():
        position = review.frame.positions.get(name)
        if position or name in review.uncovered:
            stop = _STOPPED.get(verdicts.get(name, "error"), "") if position else "NO DETAIL"
            shoulder = review.timbers.wood_of(end.timber)[end is end.timber.ends[1]]
            text = f"{shortened(position.detail, 16) if position else ''} {stop}".strip()
            found.append(Mark(end, end.timber.point_at(shoulder), text, bool(stop)))
    return found


def _grid_lines(timbers: Timbers) -> list[GridLine]:
    """Those in the direction that has the most are numbered, and the others are lettered."""
    up = timbers.frame.up
    planes: dict[tuple[Vector, int], list[Timber]] = {}
    uprights = [one for one in timbers.by_name.values() if one.members[0].is_upright(up)]
    for timber in (one for one in timbers.by_name.values() if not one.members[0].is_upright(up)):
        x, y, z = (
            round(part, 3) for part in vectors.unit(vectors.square_to(timber.axis, AXES[up]))
        )
        way = max((x, y, z), (-x, -y, -z))
        offset = vectors.dot(timber.point_at(0), cross(way, AXES[up]))
        planes.setdefault((way, round(offset)), []).append(timber)
    found: dict[Vector, list[tuple[float, list[Timber]]]] = {}
    for (way, _), held in planes.items():
        square = cross(way, AXES[up])
        offset = vectors.dot(held[0].point_at(0), square)
        held += [
            t for t in uprights if abs(vectors.dot(t.point_at(0), square) - offset) <= 2 * NEAR
        ]
        if any(vectors.acute(one.axis, held[0].axis) > 1 for one in held):
            found.setdefault(way, []).append((offset, held))
    lines: list[GridLine] = []
    ways = sorted(found, key=lambda way: -len(found[way]))
    for way in ways:
        sign = sum(cross(way, AXES[up]))
        for offset, held in sorted(found[way], key=lambda plane: plane[0] * sign):
            turns, letter = divmod(len(lines) - len(found[ways[0]]), 26)
            name = str(len(lines) + 1) if way == ways[0] else chr(ord("A") + letter) * (turns + 1)
            lines.append(GridLine(name, way, offset, held))
    return lines


def _place(line: GridLine, up: Vector, system: System) -> str:
    square = cross(line.way, up)
    for name, axis in AXES.items():
        if abs(part := vectors.dot(square, axis)) > 0.999:
            return f"{name} = {length_words(round(line.offset * part, 2) + 0.0, system)}"
    return f"the plane of {shortened(line.timbers[0].name, 24)}"


def _rounded(point: Point) -> tuple[int, int]:
    return round(point[0]), round(point[1])


def _projection(right: Vector, up: Vector, scale: float = 1.0) -> Projection:
    return lambda point: (vectors.dot(point, right) * scale, vectors.dot(point, up) * scale)


def _fitted(right: Vector, up: Vector, shown: Sequence[Timber]) -> Projection:
    flat = _projection(right, up)
    left, bottom, far, top = box_around(flat(end.point) for one in shown for end in one.ends)
    spans = max(far - left, 1.0), max(top - bottom, 1.0)
    return _projection(
        right, up, min((WIDTH - 2 * _MARGIN) / spans[0], (_HEIGHT - _MARGIN / 2) / spans[1])
    )


def _isometric(timbers: Timbers, marks: Sequence[Mark], lines: Sequence[GridLine]) -> Drawing:
    up, shown = AXES[timbers.frame.up], list(timbers.by_name.values())
    first, second = (axis for axis in AXES.values() if axis != up)
    right = vectors.unit(vectors.moved(first, second, -1))
    # A view from a little lower than the true isometric keeps a regular frame's lines apart.
    lift = math.radians(24)
    top = vectors.moved(vectors.scaled(up, math.cos(lift)), cross(up, right), math.sin(lift))
    flat, canvas = _fitted(right, top, shown), Canvas()
    for timber in shown:
        canvas.line(
            "outline" if timber.members[0].is_upright(timbers.frame.up) else "thin",
            *(flat(end.point) for end in timber.ends),
        )
    _mark(canvas, flat, marks, typical=True)
    ground = min(vectors.dot(end.point, up) for end in timbers.ends.values())
    for line in lines[:_MOST_LABELS]:
        points = [end.point for one in line.timbers for end in one.ends]
        grounded = any(vectors.dot(point, up) < ground + 12 for point in points)
        at = (min if grounded else max)(map(flat, points), key=lambda point: point[1])
        canvas.note(at, DOWN if grounded else UP, Label(at, f"line {line.name}"))
    return _framed(canvas, "One joint of each detail is labelled, and each that does not pass.")


def _elevation(timbers: Timbers, line: GridLine, marks: Sequence[Mark], system: System) -> Canvas:
    up = AXES[timbers.frame.up]
    flat, canvas, square = _fitted(line.way, up, line.timbers), Canvas(), cross(line.way, up)
    for timber in _entering_first(timbers, line.timbers):
        side = cross(timber.axis, square)
        ends, half = [timber.point_at(at) for at in timbers.wood_of(timber)], timber.half_size(side)
        # An end that enters a timber runs on to its axis, under it.
        ends = [
            e.point if timbers.host_of(e) else at for e, at in zip(timber.ends, ends, strict=True)
        ]
        corners = (
            vectors.moved(ends[at], side, s * half) for at, s in ((0, -1), (1, -1), (1, 1), (0, 1))
        )
        canvas.line("member", *map(flat, corners), closed=True)
    nodes = [end.point for timber in line.timbers for end in timber.ends]
    overall = []
    for way, outward in ((line.way, DOWN), (up, LEFT)):
        low, high = (pick(nodes, key=functools.partial(vectors.dot, way)) for pick in (min, max))
        size = length_words(round(vectors.dot(vectors.moved(high, low, -1), way), 2), system)
        overall.append(Dimension(flat(low), flat(high), outward, Words(f"{size} between nodes")))
    left, bottom, right, top = canvas.bounds
    dimensions.draw(overall, [(left - 16, bottom - 6), (right, top)], canvas)
    _mark(canvas, flat, marks, typical=len(marks) > _MOST_LABELS)
    for timber in line.timbers if len(line.timbers) <= _MOST_LABELS else ():
        a, b = sorted(flat(end.point) for end in timber.ends)
        along = moved((0.0, 0.0), moved(b, a, -1), 1 / math.dist(a, b))
        name = Label(a, shortened(timber.name, 24), along=along)
        clear = (
            timber.half_size(cross(timber.axis, square)) * math.hypot(*flat(up))
            + name.half[1]
            + 0.5
        )
        places = (
            moved(between(a, b, part), normal(along), side * clear)
            for part in (0.5, 0.35, 0.65, 0.2, 0.8)
            for side in (1, -1)
        )
        trials = (Label(at, name.text, along=along) for at in places)
        if label := next(filter(canvas.is_clear, trials), None):
            canvas.write(label)
        else:
            canvas.note(between(a, b, 0.5), normal(along), Label(a, name.text))
    return canvas


def _entering_first(timbers: Timbers, shown: Sequence[Timber]) -> list[Timber]:
    """Each timber before those that it enters, so that they are drawn over its ends."""
    order: dict[Timber | None, None] = {}
    for timber in shown:
        chain = [timber]
        for one in chain:
            chain += [
                host
                for e in one.ends
                if (host := timbers.host_of(e)) in shown and host and host not in chain
            ]
        for one in chain:
            order.pop(one, None)
            order[one] = None
    return [timber for timber in order if timber]


def _mark(canvas: Canvas, flat: Projection, marks: Sequence[Mark], typical: bool) -> None:
    """Dot and label the joints. Those that do not pass get a square, which needs no color."""
    left, bottom, right, top = canvas.bounds
    center = (left + right) / 2, (bottom + top) / 2
    stopped = {(m.text, _rounded(flat(m.at))): m for m in marks if m.stopped}
    passing = sorted(
        (m for m in marks if not m.stopped), key=lambda m: math.dist(flat(m.at), center)
    )
    shown = {(m.text, None if typical else _rounded(flat(m.at))): m for m in passing}
    for mark in shown.values():
        canvas.circle("solid", flat(mark.at), 1.1)
    for mark in stopped.values():
        corners = (moved(flat(mark.at), way, 3) for way in ((-1, -1), (1, -1), (1, 1), (-1, 1)))
        canvas.line("stopped", *corners, closed=True)
    for mark in [*list(stopped.values())[:_MOST_LABELS], *shown.values()]:
        at = flat(mark.at)
        toward = moved(at, center, -1) if typical else flat(vectors.scaled(mark.end.outward, -1))
        canvas.note(at, toward, Label(at, mark.text, bold=True))


def _framed(canvas: Canvas, caption: str) -> Drawing:
    width, height = (math.ceil(size) + 6 for size in canvas.size)
    sheet = Canvas()
    sheet.paste(canvas, (width / 2, height / 2))
    return Drawing(sheet, caption, size=(width, height))
