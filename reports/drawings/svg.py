"""Writes a drawing as SVG."""

import itertools
import math

from markupsafe import Markup

from treenail.reports.drawings.canvas import FONT_SIZE, STYLES, Label, Path
from treenail.reports.drawings.composition import Drawing
from treenail.reports.drawings.geometry import dot, moved


def svg(drawing: Drawing, description: str, keyed: bool = False) -> Markup:
    """Write a drawing. `keyed` tags each dimension with its inputs, so that a screen can light it.

    WeasyPrint does not carry the page's style sheet into an SVG, so styles are attributes.
    """
    width, height = drawing.size
    opening = Markup(
        '<svg viewBox="0 0 {0:g} {1:g}" width="{0:g}pt" height="{1:g}pt" role="img" '
        'aria-label="{2}" font-family="Report, Signs, serif" font-size="{3}" text-anchor="middle">'
    )
    parts = [opening.format(width, height, description, FONT_SIZE)]
    for name, group in itertools.groupby(drawing.canvas.inked(), lambda path: path.style):
        fill, stroke, weight, dashes, _ = STYLES[name]
        steps = [_steps(path, height) for path in group]
        look = f'fill="{fill}" stroke="{stroke}" stroke-width="{weight}"'
        look += f' stroke-dasharray="{dashes}"' if dashes else ""
        # A filled shape hides those before it, so it stands alone.
        merged = ["".join(steps)] if fill == "none" else steps
        parts += [Markup(f'<path d="{one}" {look}/>') for one in merged]
    parts += [
        (_tagged if keyed and label.keys else _text)(label, height)
        for label in drawing.canvas.labels
    ]
    return Markup("\n").join([*parts, Markup("</svg>")])


def _steps(path: Path, height: float) -> str:
    if radius := path.radius:
        x, y = path.points[0]
        left, right = (f"{x + side * radius:.1f} {height - y:.1f}" for side in (-1, 1))
        arc = f"A{radius:.1f} {radius:.1f} 0 1 0"
        return f"M{left}{arc} {right}{arc} {left}Z"
    return "M" + "L".join(f"{x:.1f} {height - y:.1f}" for x, y in path.points) + "Z" * path.closed


def _tagged(label: Label, height: float) -> Markup:
    ends = label.corners[:2]
    if label.measure:
        a, b, through, along = label.measure
        ends = [moved(through, along, dot(moved(end, through, -1), along)) for end in (a, b)]
    group = Markup('<g data-keys="{}"><path d="{}" stroke="none"/>{}</g>')
    return group.format(" ".join(label.keys), _steps(Path("", ends), height), _text(label, height))


def _text(label: Label, height: float) -> Markup:
    x, y = label.baseline
    place = f'x="{x:.1f}" y="{height - y:.1f}"'
    if angle := round(math.degrees(math.atan2(label.along[1], label.along[0])), 1):
        place = f'transform="translate({x:.1f} {height - y:.1f}) rotate({-angle})"'
    weight = ' font-weight="bold"' if label.bold else ""
    return Markup(f"<text {place}{weight}>{{}}</text>").format(label.text)
