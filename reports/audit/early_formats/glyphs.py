"""Recognizes the fonts of releases 0.1.0 and 0.2.0 by the shapes of their glyphs.

glyphs.json lists each font's glyphs in order: 16 digits of a digest, then the characters it draws.
"""

import functools
import hashlib
import io
import json
import unicodedata
from pathlib import Path

from treenail.reports.pdf_reader.fonts import Font

_DIGITS = 16
_PICTURE_TABLES = {"COLR", "SVG ", "EBDT", "CBDT", "sbix", "CFF "}


@functools.cache
def _fonts() -> dict[str, list[str]]:
    return dict(json.loads(Path(__file__).with_name("glyphs.json").read_bytes()))


@functools.cache
def characters() -> frozenset[str]:
    """The characters that the fonts of the early releases can draw."""
    glyphs = (*_fonts()["text-regular"], *_fonts()["signs"])
    return frozenset("".join(glyph[_DIGITS:] for glyph in glyphs))


@functools.lru_cache(maxsize=256)
def is_own(font: Font) -> bool:
    """Whether each of its codes is drawn as it reads. A font's name proves nothing."""
    try:
        shapes = _shapes(font)
    except Exception:  # fontTools raises nearly anything for a damaged font.
        return False
    return bool(shapes) and any(
        all(at < len(own) and _agrees(own[at], shape, text) for at, shape, text in shapes)
        for own in _fonts().values()
    )


def _shapes(font: Font) -> list[tuple[int, str, str]]:
    """Each glyph in use: its number, the digest of its outline, and how it reads."""
    from fontTools.ttLib import TTFont

    embedded = TTFont(io.BytesIO(font.program))
    if embedded["head"].unitsPerEm != 1000 or _PICTURE_TABLES & {*embedded.keys()}:
        return []
    outlines, shapes = embedded["glyf"], []
    for code, glyph in font.glyphs.items():
        text = font.texts[code]
        if glyph == 0 and characters().isdisjoint(text):
            continue  # The box that stands for a character which no font has.
        points, ends, _ = outlines[embedded.getGlyphName(glyph)].getCoordinates(outlines)
        outline = repr(([(round(x), round(y)) for x, y in points], list(ends)))
        shapes.append((glyph, hashlib.sha256(outline.encode()).hexdigest()[:_DIGITS], text))
    return shapes


def _agrees(glyph: str, shape: str, text: str) -> bool:
    meant = set(map(_plain, glyph[_DIGITS:]))
    # A letter with a separate accent is drawn in parts, which read otherwise.
    plain = text.isascii() and any(m.isascii() and m for m in meant or "a")
    return glyph.startswith(shape) and (_plain(text) in meant or not plain)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().strip("\u200b\u00ad")
