"""The bundled fonts, which every page embeds."""

import base64
import functools
from pathlib import Path

ASSETS = Path(__file__).with_name("assets")


@functools.cache
def embedded(name: str) -> str:
    return base64.b64encode((ASSETS / name).read_bytes()).decode()
