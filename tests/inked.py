"""Measures a drawing as it is printed: its SVG, with text in the widths of the report's font."""

import functools
import re
from xml.etree import ElementTree

from fontTools.ttLib import TTFont
from shapely import LineString, Point, STRtree, affinity, box

from treenail.reports.drawings.svg import svg
from treenail.reports.typesetting.fonts import ASSETS


@functools.cache
def advances(bold):
    font = TTFont(ASSETS / f"stix-two-text-{'bold' if bold else 'regular'}.woff2")
    widths = font["hmtx"]
    return {chr(code): widths[name][0] / 1000 for code, name in font.getBestCmap().items()}


def numbers(text):
    return list(map(float, re.findall(r"-?[\d.]+", text)))


def outline_of_text(element, size):
    half = size * sum(advances("font-weight" in element.attrib)[c] for c in element.text) / 2
    x, y, angle = numbers(element.get("transform") or f"{element.get('x')} {element.get('y')} 0")
    upright = box(x - half, y - 0.72 * size, x + half, y + 0.22 * size)
    return affinity.rotate(upright, angle, origin=(x, y))


def strokes(element):
    for part in element.get("d").split("M")[1:]:
        found = numbers(part)
        if "A" in part:
            shape = Point(found[0] + found[2], found[1]).buffer(found[2])
        else:
            points = list(zip(found[::2], found[1::2], strict=True))
            shape = LineString(points + points[:1] * ("Z" in part))
        yield shape.buffer(min(float(element.get("stroke-width")) / 2, 0.3))


def assert_text_is_clear(picture):
    """No text touches a line or other text, and nothing leaves the drawing."""
    root = ElementTree.fromstring(svg(picture, ""))
    texts = [
        (outline_of_text(one, float(root.get("font-size"))), one.text) for one in root.iter("text")
    ]
    shapes = [
        *(shape for shape, _ in texts),
        *(s for one in root.iter("path") for s in strokes(one)),
    ]
    assert all(map(box(0, 0, *picture.size).contains, shapes))
    tree = STRtree(shapes)
    for at, (shape, text) in enumerate(texts):
        assert list(tree.query(shape, "intersects")) == [at], text
