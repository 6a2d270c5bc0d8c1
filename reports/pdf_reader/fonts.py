"""The fonts of a PDF: what each code reads as, how wide it is, and what draws it."""

import hashlib
import re
import struct
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from attrs import Factory, define, frozen

_PAIR = re.compile(rb"<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{0,40})>")
_RANGE = re.compile(rb"<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{2,4})>\s*<([\da-fA-F]{4})>")
_GLYPH = re.compile(rb"<([\da-fA-F]{4})>\s*(\d{1,5})\b")
UNKNOWN = "\ufffd"


@frozen(eq=False, slots=False)
class Font:
    """A PDF font: the text, width and glyph of each character code."""

    wide: bool
    """Whether a code takes two bytes."""
    texts: Mapping[int, str]
    widths: Mapping[int, float]
    usual_width: float
    program: bytes = b""
    """The embedded font file, if it is known which of its glyphs each code draws."""
    glyphs: Mapping[int, int] = Factory(dict)
    """The number of each code's glyph."""

    @cached_property
    def digest(self) -> str:
        """A hash of how the font reads and draws, since a font can be made to draw a 9 for a 0."""
        widths = sorted((code, round(width)) for code, width in self.widths.items())
        described = repr((sorted(self.texts.items()), sorted(self.glyphs.items()), widths)).encode()
        return hashlib.sha256(described + _undated(self.program)).hexdigest()[:16]

    def letters(self, codes: bytes) -> Iterator[tuple[str, float]]:
        step = 1 + self.wide
        for at in range(0, len(codes) - self.wide, step):
            code = int.from_bytes(codes[at : at + step])
            text = self.texts.get(code, UNKNOWN if self.wide else chr(code))
            yield text, self.widths.get(code, self.usual_width) / 1000


@define
class Fonts:
    """A cache of the parsed fonts of one PDF."""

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
        pictorial = re.search("Dingbats|Symbol", str(font.get("/BaseFont")))
        if font.get("/Subtype") == "/Type3" or pictorial:
            texts = dict.fromkeys(range(256), UNKNOWN)
        return Font(False, texts, widths, 600)
    inner = font["/DescendantFonts"][0].get_object()
    widths, entries = {}, [entry.get_object() for entry in inner.get("/W", ())]
    while len(entries) > 1:
        first, second = int(entries[0]), entries[1]
        if isinstance(second, list):
            widths |= dict(enumerate(map(float, second), start=first))
        else:
            widths |= dict.fromkeys(range(first, min(int(second), 2**16) + 1), float(entries[2]))
        del entries[: 2 if isinstance(second, list) else 3]
    glyphs = _glyphs(font["/Encoding"], texts) if "/Encoding" in font else {}
    direct = glyphs and inner.get("/CIDToGIDMap", "/Identity") == "/Identity"
    described = inner["/FontDescriptor"] if direct and "/FontDescriptor" in inner else {}
    files = (described[key].get_data() for key in ("/FontFile2", "/FontFile3") if key in described)
    return Font(True, texts, widths, float(inner.get("/DW", 1000)), next(files, b""), glyphs)


def _glyphs(encoding: Any, codes: Iterable[int]) -> dict[int, int]:
    """Map codes to glyphs. WeasyPrint lists each one where it draws glyph 0 for a missing one."""
    if encoding == "/Identity-H":
        return {code: code for code in codes}
    cmap = encoding.get_data() if hasattr(encoding, "get_data") else b""
    if not cmap or b"cidrange" in cmap or b"usecmap" in cmap:
        return {}
    listed = {int(code, 16): int(glyph) for code, glyph in _GLYPH.findall(cmap)}
    return {code: listed.get(code, 0) for code in codes}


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


def _undated(program: bytes) -> bytes:
    """The tables of an OpenType file, without the checksum and dates that each writing changes."""
    if program[:4] not in (b"\0\1\0\0", b"OTTO"):
        return program
    directory = program[12 : 12 + 16 * int.from_bytes(program[4:6])]
    digests = []
    for tag, _, start, length in sorted(struct.iter_unpack(">4sIII", directory)):
        table = program[start : start + length]
        digests += [tag, hashlib.sha256(table[18:20] if tag == b"head" else table).digest()]
    return b"".join(digests)
