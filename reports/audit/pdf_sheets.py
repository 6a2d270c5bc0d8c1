"""A PDF's pages as sheets of a calculation: their own text, and what was added."""

import hashlib
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from attrs import evolve, frozen

from treenail.reports.audit.pdf_fonts import UNKNOWN, Fonts
from treenail.reports.audit.pdf_marks import (
    Mark,
    Paint,
    Painter,
    Run,
    State,
    box_of,
    lightness,
    matrix_of,
)
from treenail.reports.audit.shapes import Box, Region, applied, bounds
from treenail.reports.typesetting.fonts import bundled_characters

_NUMBER = re.compile(r"Sheet ?(\d{1,5}) ?of ?(\d{1,5})$")
_HEAD_AND_FOOT = 38
"""The depth of the margins that hold the running heads, in points."""
SEAL = "Engineer’s seal"
_MARKUP = ("/Highlight", "/Underline", "/Squiggly")
_NAMES = {"/Widget": "signature or form field", "/Stamp": "stamp", "/Link": "link", "/Text": "note"}


@frozen
class Addition:
    sheet: int
    """Counted in the file as it is."""
    what: str


class Sheet:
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
        """All but the report's own links, which show nothing and lead within it."""
        every = (
            (one.get_object() for one in self.page.get("/Annots", ()).get_object())
            if "/Annots" in self.page
            else ()
        )
        return [one for one in every if not _is_plain_link(one) and one.get("/Subtype") != "/Popup"]

    def fingerprint(self, known: dict[int, bytes]) -> bytes:
        """Equal for pages that are painted alike. `known` holds the objects that pages share."""
        content = self.page.get_contents()
        parts = [
            content.get_data() if content is not None else b"",
            self._digest(self.page.get("/Resources"), known),
        ]
        parts += [
            repr(
                [[float(n) for n in box] for box in (self.page.mediabox, self.page.cropbox)]
            ).encode()
        ]
        return hashlib.sha256(b"\0".join(parts)).digest()

    def _digest(self, value: Any, known: dict[int, bytes]) -> bytes:
        value = value.get_object() if hasattr(value, "get_object") else value
        if not isinstance(value, dict | list):
            return str(float(value) if isinstance(value, int | float) else value).encode()
        if id(value) not in known:
            known[id(value)] = b"circle"
            if isinstance(value, list):
                parts = [self._digest(item, known) for item in value]
            elif value.get("/Type") == "/Font":
                # Each writing of a font differs in its date.
                font = self._fonts.of(value)
                parts = [
                    repr(
                        (
                            font.bundled or id(value),
                            sorted(font.texts.items()),
                            sorted(font.widths.items()),
                        )
                    ).encode()
                ]
            else:
                keys = sorted(value.keys() - {"/Length", "/Filter", "/DecodeParms"})
                parts = [key.encode() + self._digest(value[key], known) for key in keys]
                parts += [value.get_data()] if hasattr(value, "get_data") else []
            known[id(value)] = hashlib.sha256(b"\0".join(parts)).digest()
        return known[id(value)]

    @cached_property
    def own(self) -> list[Run]:
        """The text in the report's fonts, and the characters that those lack."""
        runs = [mark for mark in self.marks if isinstance(mark, Run) and not mark.annotation]
        last = max((at for at, run in enumerate(runs) if is_bundled(run)), default=-1)
        return [run for run in runs[: last + 1] if is_bundled(run) or _is_fallback(run)]

    def _in_margin(self, run: Run) -> bool:
        _, bottom, _, top = map(float, self.page.mediabox)
        return not bottom + _HEAD_AND_FOOT < run.matrix[5] < top - _HEAD_AND_FOOT

    @cached_property
    def number(self) -> tuple[int, int] | None:
        """As its foot gives it, with the count of sheets."""
        middle = float(self.page.mediabox[3]) / 2
        foot = spaced([run for run in self.own if self._in_margin(run) and run.matrix[5] < middle])
        match = _NUMBER.search(foot)
        return (int(match[1]), int(match[2])) if match and "Treenail" in foot else None

    @cached_property
    def text(self) -> str:
        """Without the running heads."""
        return spaced([run for run in self.own if not self._in_margin(run)])

    @cached_property
    def heads(self) -> str:
        return spaced([run for run in self.own if self._in_margin(run)])

    @cached_property
    def seal_box(self) -> Box | None:
        for run in self.own:
            if run.text.strip() == SEAL:
                return run.box[0] - 30, run.box[3] - 190, run.box[0] + 205, run.box[3] + 30
        return None

    def added_marks(self) -> list[Mark]:
        """Those that cannot be the calculation's own, whose last mark is its foot."""
        own = set(self.own)
        last = max((at for at, mark in enumerate(self.marks) if mark in own), default=-1)
        foreign = (
            m for m in self.marks[:last] if isinstance(m, Run) and m not in own and m.text.strip()
        )
        return [*foreign, *self.marks[last + 1 :]]

    def additions(self, added: list[Mark]) -> Iterator[Addition]:
        flat = [mark for mark in added if not mark.annotation]
        if flat:
            words = spaced([mark for mark in flat if isinstance(mark, Run)])[:120]
            pictured = any(isinstance(mark, Paint) and mark.kind == "picture" for mark in flat)
            what = "a picture" if pictured else "marks" if not words else "text"
            yield Addition(
                self.position, f"{what} laid on the sheet" + f', reading "{words}"' * bool(words)
            )
        for one in self.annotations:
            signed = one.get("/FT") == "/Sig" or (
                "/Parent" in one and one["/Parent"].get("/FT") == "/Sig"
            )
            kind = (
                "digital signature, which is not validated here"
                if signed
                else _NAMES.get(one["/Subtype"], "comment")
            )
            words = " ".join(str(one.get("/Contents", "")).split())[:120]
            yield Addition(self.position, f"a {kind}" + f', reading "{words}"' * bool(words))


def spaced(runs: list[Run]) -> str:
    parts, last = [], None
    for run in runs:
        end = last.at(last.letters[-1][2]) if last else (0.0, 0.0)
        start = run.at(run.letters[0][1])
        joined_on = abs(start[0] - end[0]) < 0.08 * run.size and abs(start[1] - end[1]) < 0.1
        parts += ["" if joined_on else " ", run.text]
        last = run
    return " ".join("".join(parts).split())


def is_bundled(run: Run) -> bool:
    return bool(run.state.font and run.state.font.bundled)


def _is_fallback(run: Run) -> bool:
    letters = set("".join(run.text.split()))
    return UNKNOWN not in letters and not letters & bundled_characters() and run.size < 30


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
    """Even one marked as hidden, since it may yet be printed, or shown by a script."""
    box = box_of(annotation.get("/Rect", (0, 0, 0, 0)))
    if box[0] == box[2] or box[1] == box[3]:
        return
    kind, shown = (
        annotation["/Subtype"],
        annotation["/AP"].get("/N") if "/AP" in annotation else None,
    )
    shown = shown.get_object() if shown is not None else {}
    forms = (
        [shown] if hasattr(shown, "get_data") else [form.get_object() for form in shown.values()]
    )
    state = State(clips=(Region.of_box(box),), darkens=kind in _MARKUP)
    for form in forms:
        left, bottom, right, top = box_of(form["/BBox"])
        inner = bounds(
            applied(matrix_of(form), (x, y)) for x in (left, right) for y in (bottom, top)
        )
        wide, high = ((box[i + 2] - box[i]) / (inner[i + 2] - inner[i] or 1) for i in (0, 1))
        fitted = (wide, 0.0, 0.0, high, box[0] - inner[0] * wide, box[1] - inner[1] * high)
        painter.form(form, evolve(state, matrix=fitted), None, 0)
    if forms:
        return
    # The viewer draws it as it sees fit.
    if kind == "/Link" or (kind in ("/Square", "/Circle") and "/IC" not in annotation):
        outline = [*Region.of_box(box).paths[0], (box[0], box[1])]
        painter.paint(
            "stroke", Region.of([outline], False), evolve(state, width=2 * _border(annotation))
        )
    elif kind not in _MARKUP[1:]:
        color = lightness([float(part) for part in annotation.get("/C", (1, 1, 0))])
        painter.paint("fill", Region.of_box(box), evolve(state, fill=color))
