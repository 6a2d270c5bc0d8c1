"""Whether a sheet's own text and drawings can be seen as they read."""

import re
from collections.abc import Iterator

from treenail.reports.audit.pdf_fonts import UNKNOWN
from treenail.reports.audit.pdf_marks import Mark, Paint, Run
from treenail.reports.audit.pdf_sheets import SEAL, Sheet, is_bundled
from treenail.reports.audit.shapes import Box, Point, Region, meet, within

_SMALLEST = 2.8
_LEAST_CONTRAST = 0.3
_LEAST_LIGHT = 0.45
"""Under paint that lets less than this through, text is hidden."""
_STATUS = re.compile(r"\d|PASS|FAIL|REVIEW|SCOPE|MISSING|WAIVE")


def hidden(sheet: Sheet, added: list[Mark]) -> Iterator[str]:
    """Where the sheet's own text or lines cannot be seen as they read."""
    order = {mark: at for at, mark in enumerate(sheet.marks)}
    bands: dict[int, list[Mark]] = {}
    for mark in sheet.marks:
        for band in _bands(mark.box):
            bands.setdefault(band, []).append(mark)

    def near(mark: Mark, slack: float = 0.0) -> list[Mark]:
        found = {other for band in _bands(mark.box) for other in bands.get(band, ())}
        return sorted(
            (o for o in found if o is not mark and meet(o.box, mark.box, slack)),
            key=order.__getitem__,
        )

    extra, previous = set(added), None
    for run in sheet.own:
        if run.text.strip() and run.text.strip() != SEAL and run not in extra:
            others = near(run, run.size)
            before = [o for o in others if order[o] < order[run] and isinstance(o, Paint)]
            after = [
                o for o in others if order[o] > order[run] or (o in extra and isinstance(o, Run))
            ]
            if (
                fault := _unseen(run, before)
                or _covered(run, after, extra)
                or _shuffled(previous, run)
            ):
                yield f'"{run.text.strip()[:80]}" {fault}'
            previous = run
    covers = [mark for mark in added if isinstance(mark, Paint) and mark.kind != "stroke"]
    for mark in sheet.marks if covers else ():
        if isinstance(mark, Paint) and mark.kind == "stroke" and mark not in extra:
            points = [
                p
                for path in mark.region.paths
                for p in path
                if not (sheet.seal_box and within(p, sheet.seal_box))
            ]
            later = [cover for cover in covers if order[cover] > order[mark]]
            if any(_light_through(point, later) < _LEAST_LIGHT for point in points):
                yield "a drawing is covered"
                return


def _bands(box: Box) -> range:
    return range(int(min(2000, max(-20, box[1])) // 20), int(min(2000, max(-20, box[3])) // 20) + 1)


def _points(run: Run, start: float, end: float) -> list[Point]:
    middle = (start + end) / 2
    return [
        run.at(middle, 0.3),
        run.at(middle - (end - start) / 5, 0.1),
        run.at(middle + (end - start) / 5, 0.5),
    ]


def _alpha(paint: Paint, point: Point) -> float:
    """How much it covers at a point."""
    state = paint.state
    if not within(point, paint.box) or not all(clip.holds(point) for clip in state.clips):
        return 0.0
    if paint.kind == "stroke":
        return state.stroke_alpha * state.group_alpha * paint.region.passes_near(point, state.reach)
    if not paint.region.holds(point):
        return 0.0
    return state.fill_alpha * state.group_alpha * (paint.opacity(point) if paint.opacity else 1.0)


def _shade(paint: Paint) -> float | None:
    return {"fill": paint.state.fill, "stroke": paint.state.stroke}.get(paint.kind)


def _light_through(point: Point, paints: list[Paint]) -> float:
    light = 1.0
    for paint in paints:
        darkness = (
            1 - (_shade(paint) or 0.0) if paint.state.darkens and not paint.state.doubtful else 1.0
        )
        light *= 1 - _alpha(paint, point) * darkness
    return light


def _unseen(run: Run, before: list[Paint]) -> str:
    state, (a, b, c, d, _, _) = run.state, run.matrix
    faint = state.fill_alpha * state.group_alpha < 0.6 or state.mode != 0 or state.doubtful
    if (
        faint
        or state.fill is None
        or min(run.size, (a * a + b * b) ** 0.5) < _SMALLEST
        or a * d <= b * c
    ):
        return "is not printed so that it can be read"
    clips = [clip for clip in state.clips if len(clip.paths) > 1 or not _holds_box(clip, run.box)]
    backings = [paint for paint in before if meet(paint.box, run.box) and not _is_paper(paint)]
    for letter, start, end in (
        run.letters if clips or backings or state.fill > 1 - _LEAST_CONTRAST else ()
    ):
        if not letter.strip():
            continue
        points = _points(run, start, end)
        if not all(clip.holds(points[0]) for clip in clips):
            return "is cut off"
        if all(
            abs(_behind(point, before, state.fill) - state.fill) < _LEAST_CONTRAST
            for point in points
        ):
            return "cannot be told from what is behind it"
    return ""


def _holds_box(clip: Region, box: Box) -> bool:
    square = len(clip.paths[0]) <= 5
    return square and all(clip.holds((x, y)) for x in box[::2] for y in box[1::2])


def _is_paper(paint: Paint) -> bool:
    return (_shade(paint) or 0.0) > 0.85 and not paint.state.doubtful


def _behind(point: Point, paints: list[Paint], unknown: float) -> float:
    shade = 1.0
    for paint in paints:
        own = _shade(paint)
        shade += _alpha(paint, point) * ((unknown if own is None else own) - shade)
    return shade


def _covered(run: Run, after: list[Mark], extra: set[Mark]) -> str:
    paints = [mark for mark in after if isinstance(mark, Paint) and meet(mark.box, run.box)]
    for letter, start, end in run.letters if paints else ():
        points = _points(run, start, end)
        if (
            letter.strip()
            and sum(_light_through(point, paints) < _LEAST_LIGHT for point in points) > 1
        ):
            return "is covered"
    for other in (mark for mark in after if isinstance(mark, Run) and mark.text.strip()):
        state = other.state
        if state.mode == 3 or state.fill_alpha * state.group_alpha < 1 - _LEAST_LIGHT:
            continue
        inner = run.box[0] + 1, run.box[1] + run.size / 5, run.box[2] - 1, run.box[3] - run.size / 5
        alike = 0.6 < other.size / run.size < 1.6 and abs(other.matrix[1]) < 0.1 * other.size
        blots = (
            UNKNOWN in other.text
            or state.fill is None
            or state.fill > 0.85
            or not other.text.isascii()
        )
        if other in extra:
            beside = _STATUS.search(run.text) and meet(other.box, inner, run.size / 4)
            if (alike and (beside or meet(other.box, inner))) or (blots and meet(other.box, inner)):
                return f'is written over with "{other.text.strip()[:40]}"'
        # The labels of the first release's drawings, which are smaller, could overlap.
        elif run.size >= 8 and alike and _overprints(other, run):
            return f'is written over with "{other.text.strip()[:40]}"'
    return ""


def _overprints(other: Run, run: Run) -> bool:
    centers = (
        run.at((start + end) / 2, 0.3) for letter, start, end in run.letters if letter.strip()
    )
    return abs(other.matrix[5] - run.matrix[5]) < 0.2 * run.size and any(
        within(center, other.box) for center in centers
    )


def _shuffled(previous: Run | None, run: Run) -> str:
    """Digits that are stored in one order and placed in another."""
    gaps = [
        later[1] - earlier[2]
        for earlier, later in zip(run.letters, run.letters[1:], strict=False)
        if earlier[0].strip() and later[0].strip()
    ]
    apart = any(abs(gap) > 0.3 for gap in gaps)
    if previous and previous.text[-1:].isdigit() and run.text[:1].isdigit():
        level = (
            abs(previous.matrix[5] - run.matrix[5]) < 0.1 and abs(previous.size - run.size) < 0.1
        )
        apart |= level and run.size >= 8 and 0 < previous.box[2] - run.box[0] - 1 < 4 * run.size
    return "is not placed in the order in which it reads" if apart and is_bundled(run) else ""
