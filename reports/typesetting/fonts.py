"""The bundled fonts, which every page embeds."""

import base64
import functools
import hashlib
import io
from pathlib import Path

from treenail.grammar import cache

ASSETS = Path(__file__).with_name("assets")
_TEXT_AND_SIGNS = ("stix-two-text-regular.woff2", "stix-two-signs.woff2")


@functools.cache
def embedded(name: str) -> str:
    """Return a bundled font file in base64."""
    return base64.b64encode((ASSETS / name).read_bytes()).decode()


def unpacked(name: str) -> bytes:
    """Return a bundled WOFF2 font as TrueType."""
    woff2 = (ASSETS / name).read_bytes()

    def unpack() -> bytes:
        from fontTools.ttLib import woff2 as codec

        font = io.BytesIO()
        codec.decompress(io.BytesIO(woff2), font)
        return font.getvalue()

    return cache.remembered(f"font {hashlib.sha256(woff2).hexdigest()}", unpack)


@functools.cache
def bundled_characters() -> frozenset[str]:
    def listed() -> bytes:
        from fontTools.ttLib import TTFont

        codes = (code for name in _TEXT_AND_SIGNS for code in TTFont(ASSETS / name).getBestCmap())
        return "".join(map(chr, codes)).encode()

    key = hashlib.sha256("".join(map(embedded, _TEXT_AND_SIGNS)).encode()).hexdigest()
    return frozenset(cache.remembered(f"characters {key}", listed).decode())


def foreign(text: str) -> str:
    """The characters that the bundled fonts lack, each once."""
    return "".join(sorted(c for c in set(text) - bundled_characters() if c.isprintable()))
