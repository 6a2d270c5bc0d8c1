"""What a record holds of its report's pages, so that any later version can see an edit.

Nothing here knows a layout. These digests are part of format 3: to change one takes a new format.
"""

import hashlib
import html
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from treenail.reports.pdf_reader.marks import Mark, Run, box_of
from treenail.reports.pdf_reader.shapes import Box
from treenail.reports.pdf_reader.sheets import Sheet, sheets_of

ReadSheet = tuple[dict[str, Any], set[str]]
"""A sheet's entry in the record, and the digests of its fonts."""
_WITHIN_A_WORD = re.compile(r"<style>[^<]*</style>|</?(?:a|b|i|span|strong|sub|sup)\b[^<>]*>")
_TAG = re.compile(r"<[^<>]*>")
_OFF_GRID = 0.318309886
"""Added before rounding. Layouts are full of halves, which the least change would tip over."""


def markup_digest(markup: str) -> str:
    """The SHA-256 of a page, whatever line ends it was saved with."""
    return hashlib.sha256("\n".join(markup.rstrip().splitlines()).encode()).hexdigest()


def lines_of(markup: str) -> list[str]:
    """The words of each line of a page that has any. They only serve to point out an edit."""
    text = html.unescape(_TAG.sub(" ", _WITHIN_A_WORD.sub("", markup)))
    return [line for line in (" ".join(line.split()) for line in text.split("\n")) if line]


def of_html(markup: str) -> dict[str, Any]:
    """The record's entry for an HTML report."""
    return {"markup": markup_digest(markup), "lines": lines_of(markup)}


def of_pdf(markup: str, sheets: Sequence[ReadSheet], seal: str) -> dict[str, Any]:
    """The record's entry for a PDF that was typeset from this markup.

    `seal` is the one text that a seal may cover.
    """
    entries = [entry for entry, _ in sheets]
    fonts = sorted({digest for _, digests in sheets for digest in digests})
    return {"markup": markup_digest(markup), "sheets": entries, "fonts": fonts, "seal": seal}


def read_back(pdf: bytes, start: int = 0, end: int | None = None) -> list[ReadSheet]:
    """Read some sheets of a PDF as an audit would."""
    from pypdf import PdfReader

    found = []
    for sheet in sheets_of(PdfReader(io.BytesIO(pdf)))[start:end]:
        digest = digest_of(described(sheet))
        found.append(
            ({"text": sheet.text, "marks": len(sheet.marks), "sha256": digest}, fonts_of(sheet))
        )
    return found


def fonts_of(sheet: Sheet) -> set[str]:
    """The digest of each font that a sheet uses."""
    return {mark.state.font.digest for mark in sheet.marks if mark.state.font}


def digest_of(descriptions: Iterable[bytes]) -> str:
    """The SHA-256 of a run of marks, as `described` gives them."""
    return hashlib.sha256(b"\n".join(descriptions)).hexdigest()


def described(sheet: Sheet) -> list[bytes]:
    """Serialize how each mark of a sheet looks, rounded to the point, leaving out annotations."""

    paper = box_of(sheet.page.mediabox)
    marks = (mark for mark in sheet.marks if not mark.annotation)
    return [ascii((_rounded(paper), _look(m, paper), _shape(m))).encode() for m in marks]


def _rounded(numbers: Iterable[float | None], steps: int = 1) -> list[int]:
    return [-1 if n is None else math.floor(n * steps + _OFF_GRID) for n in numbers]


def _look(mark: Mark, paper: Box) -> object:
    state = mark.state
    # A program that stamps a sheet often clips it to the paper, which hides nothing.
    clips = [clip.paths for clip in state.clips if not clip.covers(paper, slack=0.5)]
    if getattr(mark, "kind", "") == "stroke":
        ink = state.stroke, state.stroke_alpha * state.group_alpha, state.reach, *state.dashes
    else:
        ink = state.fill, state.fill_alpha * state.group_alpha, state.mode, *state.color
    outlines = [_rounded(n for path in paths for point in path for n in point) for paths in clips]
    return _rounded(ink, 20), state.darkens, state.doubtful, outlines


def _shape(mark: Mark) -> object:

    if isinstance(mark, Run):
        starts = _rounded((start for _, start, _ in mark.letters), 5)
        return mark.text, mark.state.font and mark.state.font.digest, _rounded(mark.matrix), starts
    paths = [_rounded(n for point in path for n in point) for path in mark.region.paths]
    layers = [] if mark.picture is None else [mark.picture, mark.picture.get("/SMask")]
    pixels = (layer.get_object().get_data() for layer in layers if layer is not None)
    return mark.kind, mark.region.even_odd, paths, [hashlib.sha256(p).hexdigest() for p in pixels]
