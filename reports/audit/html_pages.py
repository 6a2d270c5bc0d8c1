"""An HTML report's text, and the markup in it that no release wrote.

Only plain tags with quoted attributes are read, which every browser and every Python reads alike.
"""

import hashlib
import html
import re
from collections.abc import Collection, Iterator

from attrs import Factory, define

FIRST_STYLES = frozenset(
    (
        "a49ed88f2b6ceb6b620fd27625a944038380edde1e4a84bc2f6a76aeada0d250",
        "4a720e6073f14173abcda444147a3335976cf0ac43d91d7edd23dee1733abb62",
        "039dbe66ecf95bdb0c28a691b97cbefa2aaf1264c6e5e9bb64e22e9e93d8b88e",
        "237c4fcad6f836ec41d9777bf1fca907799cbb26734b3380026aacbdfcf52f94",
        "1cff1550ad0d9150f472b9cde16f2c8b0f74890296de5d2f33cbdd8a65db446a",
    )
)
"""Of the style sheets of format 1: for each paper, with and without the working, and the first."""
_TOKEN = re.compile(r'<(/?)([a-z][a-z0-9]*)((?: [a-zA-Z-]+="[^"<>]*")*)(/?)>|([^<]+)|<')
_ATTRIBUTE = re.compile(r' ([a-zA-Z-]+)="([^"]*)"')
_HEAD = re.compile(
    r'<!doctype html>\s*<html lang="en">\s*<head>\s*<meta charset="utf-8">\s*'
    r'<meta name="viewport" content="width=device-width, initial-scale=1">\s*'
    r'<meta name="generator" content="[^"<>]*">\s*<title>[^<]*</title>\s*'
    r"<style>([^<]*)</style>\s*</head>\s*<body>"
)
_IN_TEXT = ("i", "a", "sub", "strong")
_TEXT_TAGS = {
    *_IN_TEXT,
    *("article", "section", "div", "p", "h1", "h2", "h3", "ul", "li", "span", "b", "sup", "cite"),
    *("table", "caption", "thead", "tr", "th", "td", "figure", "figcaption", "br", "img", "svg"),
}
_DRAWING_TAGS = ("path", "rect", "text")
_EMPTY_TAGS = ("br", "img")
_OF_TEXT = {
    "class": r"[a-z -]*",
    "id": r"[\w-]+",
    "href": r"#[\w-]+",
    "colspan": r"\d",
    "data-check": r"[\w-]+",
    "alt": r"\w+",
    "style": r"width:\d{1,3}%|(height:\d{1,2}\.\d\dem;)?vertical-align:-?\d{1,2}\.\d\dem",
}
_OF_DRAWINGS = {
    *("viewBox", "role", "aria-label", "aria-hidden", "preserveAspectRatio", "font-family"),
    *("font-size", "font-weight", "text-anchor", "transform", "x", "y", "width", "height", "d"),
    *("fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin"),
}
_VERDICTS = {"review": "needs review", "pass": "pass|computed"}
_DEEPEST_SCRIPT = 6


@define
class HtmlPages:
    sections: list[str] = Factory(list)
    """The text after the head, cut at each article and section."""
    text: str = ""
    """Without that of the drawings."""
    faults: list[str] = Factory(list)


def style_digest(page: str) -> str:
    head = _HEAD.match(page)
    return hashlib.sha256(head[1].encode()).hexdigest() if head else ""


def read_html(
    page: str, styles: Collection[str] | None = None, pictures: Collection[str] = ()
) -> HtmlPages:
    """`styles` holds the digests of those allowed, and `pictures` the content of each."""
    found, head = HtmlPages(), _HEAD.match(page)
    if head is None:
        found.faults.append("Its head holds markup that no release wrote.")
    elif styles is not None and style_digest(page) not in styles:
        found.faults.append(
            "Its style sheet is not one that this or an earlier release wrote. If a "
            "later one did, upgrade."
        )
    body = page[head.end() if head else page.find("<body>") + 6 :].rstrip()
    body = body.removesuffix("</html>").rstrip().removesuffix("</body>")
    sections, text, stack = [list[str]()], list[str](), list[str]()
    for match in _TOKEN.finditer(body):
        closing, tag, attributes, alone, words = match.groups()
        if words:
            sections[-1].append(words := html.unescape(words))
            text += [] if "svg" in stack else [words]
            continue
        if tag in ("article", "section") and not closing:
            sections.append([])
        if tag not in _IN_TEXT:
            sections[-1].append(" ")
            text.append(" ")
        if tag is None:
            faults = [f"the markup {body[match.start() : match.start() + 40]!r}"]
        elif closing:
            faults = (
                [] if stack and stack.pop() == tag and not attributes else [f"a stray </{tag}>"]
            )
        else:
            faults = list(_unwritten(tag, attributes, stack, pictures))
            faults += [f"<{tag}/>"] * bool(alone and tag not in _DRAWING_TAGS)
            faults += _miscolored(attributes, body[match.end() : match.end() + 60])
            stack += [] if alone or tag in _EMPTY_TAGS else [tag]
        if len(found.faults) < 10:
            found.faults += [f"It holds {fault}, which no release wrote." for fault in faults]
        del stack[:-200]
    found.faults += [f"It leaves <{stack[-1]}> open."] if stack else []
    found.sections = [" ".join("".join(section).split()) for section in sections]
    found.text = " ".join("".join(text).split())
    return found


def _unwritten(
    tag: str, attributes: str, stack: list[str], pictures: Collection[str]
) -> Iterator[str]:
    if tag not in (_DRAWING_TAGS if "svg" in stack else _TEXT_TAGS):
        yield "a script" if tag == "script" else f"the element <{tag}>"
    if tag in ("sub", "sup") and stack.count("sub") + stack.count("sup") >= _DEEPEST_SCRIPT:
        yield "text too small to read"
    for name, value in _ATTRIBUTE.findall(attributes):
        if name == "src":
            allowed = (
                tag == "img"
                and value.startswith("data:image/")
                and value.partition(";base64,")[2] in pictures
            )
        elif name in _OF_TEXT:
            allowed = bool(re.fullmatch(_OF_TEXT[name], value))
        else:
            allowed = (
                name in _OF_DRAWINGS and (tag == "svg" or "svg" in stack) and "url" not in value
            )
            allowed &= tag != "svg" or name not in ("transform", "width", "height")
        if not allowed:
            yield f'{name}="{value[:40]}" on <{tag}>'


def _miscolored(attributes: str, following: str) -> list[str]:
    """A verdict takes its color from its class."""
    match = re.search(r'class="(?:verdict|status) ([a-z-]+)"', attributes)
    if not match:
        return []
    words = _VERDICTS.get(match[1], match[1].replace("-", " "))
    shown = re.match(rf"(?i)\s*(<b>)?({words})<", following)
    return [] if shown else [f'the color of "{match[1]}" on another verdict']
