"""Shapes and labels for the SVG template, with each label placed clear of the others."""

import math

from attrs import Factory, define, frozen

Point = tuple[float, float]
WIDTH, HEIGHT, FONT_SIZE, LINE = 660, 284, 11, 11.5
_CELL = 2.5
_UNMARKED = ("grain", "witness")
"""Lines that a label may cover."""
_DIRECTIONS = [(math.cos(math.pi * n / 8), math.sin(math.pi * n / 8)) for n in range(16)]
_GAPS = (3, 7, 12, 18, 26, 36, 48, 62, 80, 100, 125, 155, 190)
_CROSSING = 45
"""How much further a label will go to stay off a line."""


@frozen
class Label:
    """A piece of text placed on the canvas."""

    x: float
    y: float
    """Of its left end, and its baseline."""
    text: str
    bold: bool = False


def text_width(text: str, bold: bool = False) -> float:
    """Estimate the width of text in the report's font, never too low."""
    ems = sum(
        0.31
        if c in " .,:;il/()"
        else 0.52
        if c.isdigit()
        else 0.96
        if c in "mwMW" or not c.isascii()
        else 0.75
        if not c.islower()
        else 0.5
        for c in text
    )
    return ems * FONT_SIZE * (1.08 if bold else 1)


def shortened(text: str, width: float) -> str:
    """Cut text to fit a width, ending it with an ellipsis."""
    text = text[:200]
    while text_width(text) > width:
        text = text[:-2] + "…"
    return text


@define
class _Grid:
    """What is taken, as one bit for each cell."""

    rows: list[int] = Factory(lambda: [0] * (int(HEIGHT / _CELL) + 2))

    def _span(self, left: float, top: float, right: float, bottom: float) -> tuple[int, range]:
        first, last = max(0, int(left / _CELL)), max(0, int(right / _CELL))
        rows = range(max(0, int(top / _CELL)), min(len(self.rows), int(bottom / _CELL) + 1))
        return (2 << last) - (1 << first), rows

    def take(self, *box: float) -> None:
        bits, rows = self._span(*box)
        for row in rows:
            self.rows[row] |= bits

    def take_line(self, a: Point, b: Point) -> None:
        steps = int(math.dist(a, b) / _CELL) + 1
        if a[0] == b[0] or a[1] == b[1]:
            self.take(min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1]))
            return
        for step in range(steps + 1):
            x, y = (int((p + (q - p) * step / steps) / _CELL) for p, q in zip(a, b, strict=True))
            if x >= 0 and 0 <= y < len(self.rows):
                self.rows[y] |= 1 << x

    def meets(self, *box: float) -> bool:
        bits, rows = self._span(*box)
        return any(row & bits for row in self.rows[rows.start : rows.stop])


@define
class Canvas:
    """A drawing's labels and its styled paths, in drawing order."""

    description: str
    paths: list[tuple[str, str]] = Factory(list)
    labels: list[Label] = Factory(list)
    _lines: _Grid = Factory(_Grid)
    _words: _Grid = Factory(_Grid)

    def line(self, style: str, *points: Point, closed: bool = False) -> None:
        self.paths.append(
            (style, "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "Z" * closed)
        )
        if style not in _UNMARKED:
            for a, b in zip(points, (*points[1:], *points[:closed]), strict=False):
                self._lines.take_line(a, b)

    def circle(self, style: str, center: Point, radius: float) -> None:
        (x, y), arc = center, f"A{radius:.1f} {radius:.1f} 0 1 0"
        left, right = f"{x - radius:.1f} {y:.1f}", f"{x + radius:.1f} {y:.1f}"
        self.paths.append((style, f"M{left}{arc} {right}{arc} {left}Z"))
        self._words.take(x - radius, y - radius, x + radius, y + radius)

    def write(self, x: float, y: float, text: str, bold: bool = False) -> None:
        self.labels.append(Label(round(x, 1), round(y, 1), text, bold))
        self._words.take(x, y - 8.5, x + text_width(text, bold), y + 2.5)

    def reserve(self, left: float, top: float, right: float, bottom: float) -> None:
        self._words.take(left, top, right, bottom)

    def label(self, at: Point, toward: Point, text: str, bold: bool, within: Point) -> None:
        """Place a label near a point, between two margins, on the side asked for if it fits."""
        width, height = text_width(text, bold), LINE
        ways = sorted(_DIRECTIONS, key=lambda way: -(way[0] * toward[0] + way[1] * toward[1]))
        best: tuple[float, float, float, float] | None = None
        for gap in map(float, _GAPS):
            if best and best[0] <= gap:
                break
            for rank, (dx, dy) in enumerate(ways):
                # The nearest side or corner of the label stands at that gap from the point.
                left = at[0] + dx * gap - width / 2 * (1 - max(-1, min(1, dx * 1.5)))
                top = at[1] + dy * gap - height / 2 * (1 - max(-1, min(1, dy * 1.5)))
                box = left - 1, top, left + width + 1, top + height
                cost = gap + 1.8 * rank
                if best and best[0] <= cost:
                    break
                outside = left < within[0] or box[2] > within[1] or top < 0 or box[3] > HEIGHT
                if not outside and not self._words.meets(*box):
                    cost += _CROSSING * self._lines.meets(*box)
                    best = min(best or (math.inf, 0.0, 0.0, 0.0), (cost, left, top, gap))
        if best is None:
            if within != (0, WIDTH):
                self.label(at, toward, text, bold, (0, WIDTH))
            return
        _, left, top, gap = best
        if gap > _GAPS[1]:
            nearest = min(max(at[0], left), left + width), min(max(at[1], top), top + height)
            self.line("leader", at, nearest)
        corners = (
            (left, top),
            (left + width, top),
            (left + width, top + height),
            (left, top + height),
        )
        if self._lines.meets(left + 3, top + 3, left + width - 3, top + height - 3):
            self.line("blank", *corners, closed=True)
        self.write(left, top + 8.7, text, bold)
