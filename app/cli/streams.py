"""Keeps standard output and error usable when they are closed, full or limited to ASCII."""

import codecs
import contextlib
import io
import os
import sys
import unicodedata

_PLAIN = {
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("−–—‐‑─", "-"),
    **dict.fromkeys("×·", "*"),
    "≤": "<=",
    "≥": ">=",
    "≠": "<>",
    "→": "->",
    "…": "...",
    "±": "+/-",
    "√": "sqrt",
    "°": "deg",
    "²": "^2",
    "³": "^3",
    "⊥": "perp",
    "∥": "par",
    "∞": "inf",
    "\u00a0": " ",
}
_STRICT_ASCII = "treenail_ascii"


def prepare() -> None:
    """Replace a closed stream, and have the others spell out what their encoding lacks."""
    codecs.register_error("spell", _spelled)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding
            if codecs.lookup(encoding).name == "ascii":
                codecs.register(_ascii_by_another_name)
                encoding = _STRICT_ASCII
            stream.reconfigure(encoding=encoding, errors="spell")


def drop_unwritable() -> None:
    """Point unwritable streams at the null device, so Python's last flush keeps the exit code."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    match unicodedata.name(character, "").split():
        case "GREEK", "SMALL" | "CAPITAL" as case, "LETTER", name:
            name = name.replace("LAMDA", "LAMBDA")
            return name.lower() if case == "SMALL" else name.title()
    return _PLAIN.get(character) or ascii(character)[1:-1]


def _ascii_by_another_name(name: str) -> codecs.CodecInfo | None:
    """Click takes a stream named ASCII for a mistake, and would write UTF-8 to it."""
    if name != _STRICT_ASCII:
        return None
    codec = codecs.lookup("ascii")
    return codecs.CodecInfo(
        codec.encode, codec.decode, incrementalencoder=codec.incrementalencoder, name=name
    )
