"""A logo or a sketch: a PNG or JPEG file, known by its content."""

import struct
from pathlib import PurePosixPath

from treenail.engine.fields.field import Field, Opener
from treenail.engine.fields.typed_values import plain_text, refused
from treenail.engine.joints import Picture

MAX_PICTURE_BYTES = 5_000_000
MAX_PIXELS = 25_000_000
_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_FRAME_MARKERS = {*range(0xC0, 0xD0)} - {0xC4, 0xC8, 0xCC}


def read_picture(field: Field, opened: Opener) -> Picture:
    """Reads the PNG or JPEG file that a field names, within the size limits."""
    name, content = opened(plain_text(field))
    size = _size(content)
    if size is None:
        fix = "Save it again as PNG or JPEG."
        raise refused(field, f'"{field.text}" is not a whole PNG or JPEG picture.', fix)
    if len(content) > MAX_PICTURE_BYTES or size[0] * size[1] > MAX_PIXELS:
        limit = f"{MAX_PICTURE_BYTES // 10**6} MB or {MAX_PIXELS // 10**6} million pixels"
        raise refused(field, f"This picture is over {limit}.", "Make it smaller.")
    media_type = "image/png" if content.startswith(_PNG) else "image/jpeg"
    return Picture(PurePosixPath(name.replace("\\", "/")).name, media_type, content)


def _size(content: bytes) -> tuple[int, ...] | None:
    if content.startswith(_PNG) and b"IEND" in content[33:]:
        return struct.unpack(">II", content[16:24])
    at = 2 if content.startswith(_JPEG) and b"\xff\xd9" in content else len(content)
    while at + 9 < len(content) and content[at] == 0xFF:
        if content[at + 1] in _FRAME_MARKERS:
            return struct.unpack(">HH", content[at + 5 : at + 9])
        at += 1 if content[at + 1] == 0xFF else 2 + int.from_bytes(content[at + 2 : at + 4])
    return None
