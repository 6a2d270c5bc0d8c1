"""One page of a PDF: all that it paints, its annotations, and what was added to it."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from attrs import evolve, frozen

from treenail.reports.pdf_reader.fonts import Fonts
from treenail.reports.pdf_reader.marks import (
    Mark,
    Paint,
    Painter,
    Run,
    State,
    box_of,
    lightness,
    matrix_of,
)
from treenail.reports.pdf_reader.shapes import Region, applied, bounds

_MARKUP = ("/Highlight", "/Underline", "/Squiggly")
_NAMES = {"/Widget": "signature or form field", "/Stamp": "stamp", "/Link": "link", "/Text": "note"}


@frozen
class Addition:
    """A seal, stamp, comment or sheet that was put in after the report was issued."""

    sheet: int
    """Counted in the file as it is."""
    what: str


class Sheet:
    """A page of a PDF, which is read when its marks are first asked for."""

    def __init__(self, page: Any, position: int, fonts: Fonts) -> None:
        self.page, self.position, self._fonts = page, position, fonts

    @cached_property
    def marks(self) -> list[Mark]:
        painter = Painter(self._fonts)
        painter.page(self.page)
        for number, annotation in enumerate(self.annotations):
            painter.annotation = f"{number} {annotation['/Subtype']}"
            _paint_annotation(annotation, painter)
        return painter.marks

    @cached_property
    def annotations(self) -> list[Any]:
        """The page's annotations, except pop-ups and the report's own invisible links."""
        listed = self.page["/Annots"].get_object() if "/Annots" in self.page else ()
        every = (one.get_object() for one in listed)
        return [one for one in every if not _is_plain_link(one) and one.get("/Subtype") != "/Popup"]

    @cached_property
    def text(self) -> str:
        """The page's text in painting order, without that of its annotations."""
        return spaced(mark for mark in self.marks if not mark.annotation)

    @property
    def as_addition(self) -> Addition:
        """Describe the whole sheet as one that was added to the report."""
        words = spaced(self.marks)[:80]
        opening = f', which opens "{words}"' if words else ""
        return Addition(self.position, f"an added sheet{opening}")

    def additions(self, added: list[Mark]) -> Iterator[Addition]:
        """Describes these added marks, and the annotations."""
        flat = [mark for mark in added if not mark.annotation]
        if flat:
            words = spaced(flat)
            pictured = any(isinstance(mark, Paint) and mark.kind == "picture" for mark in flat)
            what = "a picture" if pictured else "marks" if not words else "text"
            yield self._addition(f"{what} laid on the sheet", words)
        for one in self.annotations:
            signed = one.get("/FT") == "/Sig" or (
                "/Parent" in one and one["/Parent"].get("/FT") == "/Sig"
            )
            kind = _NAMES.get(one["/Subtype"], "comment")
            kind = "digital signature, which is not validated here" if signed else kind
            yield self._addition(f"a {kind}", " ".join(str(one.get("/Contents", "")).split()))

    def _addition(self, what: str, words: str) -> Addition:
        return Addition(self.position, f'{what}, reading "{words[:120]}"' if words else what)


def sheets_of(document: Any) -> list[Sheet]:
    """The pages of a pypdf document."""
    fonts = Fonts()
    return [Sheet(page, position, fonts) for position, page in enumerate(document.pages, start=1)]


def spaced(marks: Iterable[Mark]) -> str:
    """The text among some marks, with a space wherever one run does not touch the next."""
    parts, last = [], None
    for run in (mark for mark in marks if isinstance(mark, Run)):
        end = last.at(last.letters[-1][2]) if last else (0.0, 0.0)
        start = run.at(run.letters[0][1])
        joined_on = abs(start[0] - end[0]) < 0.08 * run.size and abs(start[1] - end[1]) < 0.1
        parts += ["" if joined_on else " ", run.text]
        last = run
    return " ".join("".join(parts).split())


def _border(annotation: Any) -> float:
    if "/BS" in annotation:
        return float(annotation["/BS"].get("/W", 1))
    return float(annotation["/Border"][2]) if "/Border" in annotation else 1.0


def _is_plain_link(annotation: Any) -> bool:
    return (
        annotation.get("/Subtype") == "/Link"
        and not _border(annotation)
        and not {"/AP", "/A", "/AA"} & annotation.keys()
    )


def _paint_annotation(annotation: Any, painter: Painter) -> None:
    """Paint an annotation, even a hidden one, which may yet be printed or shown by a script."""
    box = box_of(annotation.get("/Rect", (0, 0, 0, 0)))
    if box[0] == box[2] or box[1] == box[3]:
        return
    kind = annotation["/Subtype"]
    shown = annotation["/AP"].get("/N") if "/AP" in annotation else None
    shown = shown.get_object() if shown is not None else {}
    forms = [shown] if hasattr(shown, "get_data") else [f.get_object() for f in shown.values()]
    state = State(clips=(Region.of_box(box),), darkens=kind in _MARKUP)
    for form in forms:
        left, bottom, right, top = box_of(form["/BBox"])
        corners = ((x, y) for x in (left, right) for y in (bottom, top))
        inner = bounds(applied(matrix_of(form), corner) for corner in corners)
        wide, high = ((box[i + 2] - box[i]) / (inner[i + 2] - inner[i] or 1) for i in (0, 1))
        fitted = (wide, 0.0, 0.0, high, box[0] - inner[0] * wide, box[1] - inner[1] * high)
        painter.form(form, evolve(state, matrix=fitted), None, 0)
    if forms:
        return
    # The viewer draws it as it sees fit.
    if kind == "/Link" or (kind in ("/Square", "/Circle") and "/IC" not in annotation):
        outline = [*Region.of_box(box).paths[0], (box[0], box[1])]
        pen = evolve(state, width=2 * _border(annotation))
        painter.paint("stroke", Region.of([outline], False), pen)
    elif kind not in _MARKUP[1:]:
        color = lightness([float(part) for part in annotation.get("/C", (1, 1, 0))])
        painter.paint("fill", Region.of_box(box), evolve(state, fill=color))
