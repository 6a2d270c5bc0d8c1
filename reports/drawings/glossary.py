"""The figure in a book that points out the parts of a joint, by the terms that the rules define."""

from typing import NamedTuple

from markupsafe import Markup

from treenail.engine.standard import Standard
from treenail.reports.drawings.canvas import Canvas, Label
from treenail.reports.drawings.composition import Drawing
from treenail.reports.drawings.geometry import Point
from treenail.reports.drawings.svg import svg

_SIZE = 440, 190


class _Figure(NamedTuple):
    """In points. Each line is a style with its x and y in turn, and is closed if it is filled."""

    lines: list[tuple[str, tuple[float, ...]]]
    pegs: list[Point]
    terms: dict[str, tuple[Point, Point]]
    """The part that each names, and the place of the word."""
    titles: dict[str, Point]


def _box(left: float, bottom: float, right: float, top: float) -> tuple[float, ...]:
    return left, bottom, right, bottom, right, top, left, top


_FIGURES = {
    "mortise-tenon": _Figure(
        [
            ("timber", _box(10, 95, 220, 165)),
            ("timber", (120, 95, 120, 105, 50, 105, 10, 25, 85, 25)),
            ("hidden", (120, 105, 120, 125, 133, 151, 73, 151, 50, 105)),
            ("end-grain", _box(290, 95, 370, 165)),
            (
                "timber",
                (300, 25, 300, 105, 319, 105, 319, 151, 341, 151, 341, 105, 360, 105, 360, 25),
            ),
            ("timber", _box(319, 151, 341, 156)),
            ("peg", _box(284, 122, 376, 130)),
        ],
        [(80, 126), (104, 126)],
        {
            "nose": ((120, 116), (170, 116)),
            "relish": ((112, 142), (170, 178)),
            "peg": ((80, 126), (40, 178)),
            "shoulder": ((85, 105), (140, 55)),
            "loaded face": ((190, 95), (195, 72)),
            "mortise": ((330, 154), (330, 178)),
            "cheek": ((357, 145), (405, 150)),
            "tenon": ((330, 140), (260, 150)),
            "housing": ((360, 100), (405, 78)),
        },
        {"ELEVATION": (110, 10), "SECTION": (330, 10)},
    ),
    "housed-beam": _Figure(
        [
            ("end-grain", (90, 40, 170, 40, 170, 90, 140, 90, 140, 160, 90, 160)),
            ("timber", (140, 90, 174, 90, 174, 65, 350, 65, 350, 160, 140, 160)),
            ("bearing", (140, 90, 170, 90)),
        ],
        [],
        {
            "housing": ((140, 130), (50, 130)),
            "seat": ((152, 90), (50, 95)),
            "ledge": ((155, 62), (50, 60)),
            "notch": ((174, 78), (220, 40)),
        },
        {"SECTION THROUGH THE SUPPORT": (220, 10)},
    ),
    "pegged-spline": _Figure(
        [
            ("end-grain", _box(60, 60, 130, 150)),
            ("timber", _box(130, 70, 390, 140)),
            ("timber", _box(30, 95, 310, 115)),
            ("peg", _box(200, 64, 208, 146)),
            ("peg", _box(245, 64, 253, 146)),
        ],
        [],
        {
            "spline": ((160, 105), (160, 40)),
            "cheek": ((170, 128), (170, 172)),
            "peg": ((249, 142), (249, 172)),
            "relish": ((282, 105), (310, 40)),
        },
        {"PLAN": (220, 10)},
    ),
}


def glossary_figure(standard: Standard) -> Markup | None:
    """Draw the parts of a standard's joint that it has terms for, if it has any."""
    figure = _FIGURES.get(standard.drawing)
    if figure is None or not (named := figure.terms.keys() & standard.terms.keys()):
        return None
    canvas = Canvas()
    for style, numbers in figure.lines:
        points = zip(numbers[::2], numbers[1::2], strict=True)
        canvas.line(style, *points, closed=style not in ("hidden", "bearing"))
    for center in figure.pegs:
        canvas.circle("peg", center, 5)
    for term in sorted(named):
        part, word = figure.terms[term]
        canvas.line("leader", part, word)
        canvas.circle("solid", part, 0.8)
        canvas.write(Label(word, term))
    for title, place in figure.titles.items():
        canvas.write(Label(place, title, bold=True))
    return svg(Drawing(canvas, "", size=_SIZE), f"The joint, with its {', '.join(sorted(named))}")
