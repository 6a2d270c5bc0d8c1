"""Finds the text and lines of a sheet that other marks hide."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence

from treenail.reports.pdf_reader.marks import Mark, Paint, Run
from treenail.reports.pdf_reader.shapes import Box, Point, bounds, meet, within

LEAST_CONTRAST = 0.3
_LEAST_LIGHT = 0.45
"""Under paint that lets less than this through, text is hidden."""
_STATUS = re.compile(r"\d|PASS|FAIL|REVIEW|SCOPE|MISSING|WAIVE")


def hidden(
    marks: Sequence[Mark], kept: Sequence[Mark], added: Collection[Mark], suspects: Collection[Mark]
) -> Iterator[str]:
    """Says which of the `kept` marks cannot be seen, because of one of the `suspects`.

    `marks` holds all in the order of painting. Text that was `added` may not even stand close.
    """
    order = {mark: at for at, mark in enumerate(marks)}
    near = _finder(marks)
    for run in (mark for mark in kept if isinstance(mark, Run) and mark.text.strip()):
        others = sorted(near(run), key=order.__getitem__)
        before = [o for o in others if order[o] < order[run] and isinstance(o, Paint)]
        after = [o for o in others if order[o] > order[run] or (o in added and isinstance(o, Run))]
        if any(paint in suspects for paint in before) and _lost_in_background(run, before):
            yield f'"{run.text.strip()[:80]}" cannot be told from what is behind it'
        elif fault := _covered(run, [other for other in after if other in suspects], added):
            yield f'"{run.text.strip()[:80]}" {fault}'
    covers = [mark for mark in added if isinstance(mark, Paint) and mark.kind != "stroke"]
    for mark in kept if covers else ():
        if isinstance(mark, Paint) and mark.kind == "stroke":
            later = [cover for cover in covers if order[cover] > order[mark]]
            points = (point for path in mark.region.paths for point in path)
            if any(_light_through(point, later) < _LEAST_LIGHT for point in points):
                yield "a drawing is covered"
                return


def _finder(marks: Sequence[Mark]) -> Callable[[Run], list[Mark]]:
    """A function that gives the marks near a run, without looking at all of them."""
    bands: dict[int, list[Mark]] = {}
    for mark in marks:
        for band in _bands(mark.box):
            bands.setdefault(band, []).append(mark)

    def near(run: Run) -> list[Mark]:
        found = {other for band in _bands(run.box) for other in bands.get(band, ())}
        return [other for other in found if other is not run and meet(other.box, run.box, run.size)]

    return near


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
        darkens = paint.state.darkens and not paint.state.doubtful
        darkness = 1 - (_shade(paint) or 0.0) if darkens else 1.0
        light *= 1 - _alpha(paint, point) * darkness
    return light


def _lost_in_background(run: Run, before: list[Paint]) -> bool:
    ink = run.state.fill or 0.0
    backed = any(meet(paint.box, run.box) and not _is_paper(paint) for paint in before)
    return (backed or ink > 1 - LEAST_CONTRAST) and any(
        all(abs(_behind(p, before, ink) - ink) < LEAST_CONTRAST for p in _points(run, start, end))
        for letter, start, end in run.letters
        if letter.strip()
    )


def _is_paper(paint: Paint) -> bool:
    return (_shade(paint) or 0.0) > 0.85 and not paint.state.doubtful


def _behind(point: Point, paints: list[Paint], unknown: float) -> float:
    shade = 1.0
    for paint in paints:
        own = _shade(paint)
        shade += _alpha(paint, point) * ((unknown if own is None else own) - shade)
    return shade


def _covered(run: Run, after: list[Mark], added: Collection[Mark]) -> str:
    paints = [mark for mark in after if isinstance(mark, Paint) and meet(mark.box, run.box)]
    for letter, start, end in run.letters if paints else ():
        points = _points(run, start, end)
        if letter.strip() and sum(_light_through(p, paints) < _LEAST_LIGHT for p in points) > 1:
            return "is covered"
    for other in (mark for mark in after if isinstance(mark, Run) and mark.text.strip()):
        state = other.state
        if state.mode == 3 or state.fill_alpha * state.group_alpha < 1 - _LEAST_LIGHT:
            continue
        inner = run.box[0] + 1, run.box[1] + run.size / 5, run.box[2] - 1, run.box[3] - run.size / 5
        alike = 0.6 < other.size / run.size < 1.6 and abs(other.matrix[1]) < 0.1 * other.size
        pale = state.fill is None or state.fill > 0.85
        blots = pale or not other.text.isascii()
        if other in added:
            beside = _STATUS.search(run.text) and meet(other.box, inner, run.size / 4)
            if (alike and (beside or meet(other.box, inner))) or (blots and meet(other.box, inner)):
                return f'is written over with "{other.text.strip()[:40]}"'
        # The labels of the first release's drawings, which are smaller, could overlap.
        elif run.size >= 8 and alike and _overprints(other, run):
            return f'is written over with "{other.text.strip()[:40]}"'
    return ""


def _overprints(other: Run, run: Run) -> bool:
    """Whether two runs' ASCII letters overlap. Accents and other scripts rightly do."""

    def letters(one: Run) -> list[Box]:
        return [
            bounds([one.at(start), one.at(end, 0.66)])
            for letter, start, end in one.letters
            if letter.isascii() and letter.isalnum()
        ]

    if abs(other.matrix[5] - run.matrix[5]) >= 0.2 * run.size or not meet(other.box, run.box):
        return False
    centers = [((left + right) / 2, (low + high) / 2) for left, low, right, high in letters(run)]
    return any(within(center, box) for box in letters(other) for center in centers)
