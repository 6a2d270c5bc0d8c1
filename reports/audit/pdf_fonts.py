"""The fonts of a PDF: what each code reads as, and whether it is drawn as it reads."""

import contextlib
import functools
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from attrs import Factory, define, frozen

from treenail.reports.typesetting.fonts import ASSETS, unpacked

_PAIR = re.compile(rb"<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{0,40})>")
_RANGE = re.compile(rb"<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{4})>")
UNKNOWN = "\ufffd"


@frozen(eq=False)
class Font:
    wide: bool
    """Whether a code takes two bytes."""
    texts: Mapping[int, str]
    widths: Mapping[int, float]
    usual_width: float
    bundled: str
    """The report's own font whose very shapes it holds, if any."""

    def letters(self, codes: bytes) -> Iterator[tuple[str, float]]:
        step = 1 + self.wide
        for at in range(0, len(codes) - self.wide, step):
            code = int.from_bytes(codes[at : at + step])
            text = self.texts.get(code, UNKNOWN if self.wide else chr(code))
            yield text, self.widths.get(code, self.usual_width) / 1000


@define
class Fonts:
    _read: dict[int, tuple[Any, Font]] = Factory(dict)

    def of(self, font: Any) -> Font:
        if id(font) not in self._read:
            self._read[id(font)] = font, _font(font)
        return self._read[id(font)][1]


def _font(font: Any) -> Font:
    texts = _texts(font["/ToUnicode"].get_data()) if "/ToUnicode" in font else {}
    if font.get("/Subtype") != "/Type0":
        listed = map(float, font["/Widths"]) if "/Widths" in font else ()
        widths = dict(enumerate(listed, start=int(font.get("/FirstChar", 0))))
        if font.get("/Subtype") == "/Type3" or re.search(
            "Dingbats|Symbol", str(font.get("/BaseFont"))
        ):
            texts = dict.fromkeys(range(256), UNKNOWN)
        return Font(False, texts, widths, 600, "")
    inner = font["/DescendantFonts"][0].get_object()
    widths, entries = {}, [entry.get_object() for entry in inner.get("/W", ())]
    while len(entries) > 1:
        first, second = int(entries[0]), entries[1]
        if isinstance(second, list):
            widths |= dict(enumerate(map(float, second), start=first))
        else:
            widths |= dict.fromkeys(range(first, min(int(second), 2**16) + 1), float(entries[2]))
        del entries[: 2 if isinstance(second, list) else 3]
    bundled = ""
    if (
        font.get("/Encoding") == "/Identity-H"
        and inner.get("/CIDToGIDMap", "/Identity") == "/Identity"
    ):
        with contextlib.suppress(Exception):  # fontTools raises nearly anything for a damaged font.
            bundled = _bundled(
                inner["/FontDescriptor"]["/FontFile2"].get_data(), tuple(texts.items())
            )
    return Font(True, texts, widths, float(inner.get("/DW", 1000)), bundled)


def _texts(cmap: bytes) -> dict[int, str]:
    texts = {}
    for block in cmap.split(b"beginbfchar")[1:]:
        for code, text in _PAIR.findall(block.partition(b"endbfchar")[0]):
            texts[int(code, 16)] = bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
    for block in cmap.split(b"beginbfrange")[1:]:
        for low, high, first in _RANGE.findall(block.partition(b"endbfrange")[0])[:300]:
            codes = range(int(low, 16), min(int(high, 16), int(low, 16) + 255) + 1)
            texts |= {code: chr(int(first, 16) + at) for at, code in enumerate(codes)}
    return texts


@functools.cache
def _originals() -> dict[str, tuple[Any, dict[str, set[str]]]]:
    """Each with the characters that each of its glyphs stands for."""
    from fontTools.ttLib import TTFont

    found = {}
    for path in sorted(ASSETS.glob("*.woff2"), reverse=True):
        font, meanings = TTFont(io.BytesIO(unpacked(path.name))), dict[str, set[str]]()
        for code, name in font.getBestCmap().items():
            meanings.setdefault(name, set()).add(_plain(chr(code)))
        found[path.stem] = font, meanings
    return found


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().strip("\u200b\u00ad")


@functools.lru_cache(maxsize=64)
def _bundled(program: bytes, texts: tuple[tuple[int, str], ...]) -> str:
    """A font can be made to draw a 9 for a 0, so its name proves nothing."""
    from fontTools.ttLib import TTFont

    embedded = TTFont(io.BytesIO(program))
    if embedded["head"].unitsPerEm != 1000 or {"COLR", "SVG ", "EBDT", "CBDT", "sbix", "CFF "} & {
        *embedded.keys()
    }:
        return ""

    def shape(font: Any, code: int) -> tuple[list[Any], list[int]]:
        points, ends, _ = font["glyf"][font.getGlyphName(code)].getCoordinates(font["glyf"])
        return list(points), list(ends)

    def agrees(original: Any, meanings: dict[str, set[str]], code: int, text: str) -> bool:
        if code >= len(original.getGlyphOrder()):
            return False
        meant = meanings.get(original.getGlyphName(code), ())
        # A letter with a separate accent is drawn in parts, which read otherwise.
        reads = _plain(text) in meant or not (
            text.isascii() and any(m.isascii() and m for m in meant or "a")
        )
        return reads and shape(embedded, code) == shape(original, code)

    for name, (original, meanings) in _originals().items():
        if texts and all(agrees(original, meanings, code, text) for code, text in texts):
            return name
    return ""
