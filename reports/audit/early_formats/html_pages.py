"""Reads an HTML report of format 1 or 2: its text, and the markup in it that no release wrote.

Only plain tags with quoted attributes are read, which every browser and every Python reads alike.
"""

import hashlib
import html
import itertools
import re
from collections.abc import Collection, Iterator

from attrs import Factory, define

from treenail.reports.audit.page_findings import PageCheck, edits
from treenail.reports.record.contents import Record

_STYLES = {
    1: (
        "a49ed88f2b6ceb6b620fd27625a944038380edde1e4a84bc2f6a76aeada0d250",
        "4a720e6073f14173abcda444147a3335976cf0ac43d91d7edd23dee1733abb62",
        "039dbe66ecf95bdb0c28a691b97cbefa2aaf1264c6e5e9bb64e22e9e93d8b88e",
        "237c4fcad6f836ec41d9777bf1fca907799cbb26734b3380026aacbdfcf52f94",
        "1cff1550ad0d9150f472b9cde16f2c8b0f74890296de5d2f33cbdd8a65db446a",
    ),
    2: (
        "5994ad67a8d7e78eca895956b629498dee439eb4e40e976d2b7c1c8ec21730ae",
        "f46f70009d1c68e95e19d59cb39ce9558ae05812f24225812379106329df7030",
        "8bcc81b62263cd5ba1d9fcb390e989e8953c8720c097d705ab3b2e0a7a6e6c90",
        "7b4e56a0011014b4342cd1b9108f7a899e4e1226adffc334ebd72849adc0e005",
    ),
}
"""The digests of each format's style sheets: for each paper, with and without the working."""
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
}
_SHIFT = r"vertical-align:-?\d{1,2}\.\d\dem"
_STYLE_OF = {
    **dict.fromkeys(("div", "th"), r"width:\d{1,3}%"),
    "span": _SHIFT,
    "svg": rf"height:\d{{1,2}}\.\d\dem;{_SHIFT}",
}
_PARENTS = {
    "article": ("",),
    "section": ("", "article"),
    **dict.fromkeys(
        ("p", "h1", "h2", "h3", "ul", "table", "figure"), ("article", "section", "div")
    ),
    "div": ("article", "section", "div", "td"),
}
"""Where each block stands. Within another element, it could be shrunk or overlaid."""
_OF_DRAWINGS = {
    *("viewBox", "role", "aria-label", "aria-hidden", "preserveAspectRatio", "font-family"),
    *("font-size", "font-weight", "text-anchor", "transform", "x", "y", "width", "height", "d"),
    *("fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linejoin"),
}
_VERDICTS = {"review": "needs review", "pass": "pass|computed"}
_DEEPEST_SCRIPT = 6


@define
class _Markup:
    sections: list[str] = Factory(list)
    """The text after the head, cut at each article and section."""
    parts: list[str] = Factory(list)
    """The same without the drawings, and with each status in capitals as a PDF has it."""
    faults: list[str] = Factory(list)


def read(page: str, record: Record, found: PageCheck) -> tuple[str, dict[str, str]]:
    """All of the text, and that of each part, without the drawings. Faults go to `found`."""
    markup = _read_markup(page, _STYLES[record["format"]], record.get("pictures", {}).values())
    found.faults += markup.faults
    if record["format"] == 1:
        # The first holds the title, which versions of Python read differently.
        pairs = itertools.zip_longest(markup.sections[1:], record["pages"][1:], fillvalue="")
        for shown, kept in pairs:
            found.faults += edits(f'Under "{" ".join((kept or shown).split()[:12])}"', shown, kept)
    parts = {f"Part {number}": text for number, text in enumerate(markup.parts, start=1)}
    return " ".join(markup.parts), parts


def _read_markup(page: str, styles: Collection[str], pictures: Collection[str]) -> _Markup:
    """`styles` holds the digests of those allowed, and `pictures` the content of each."""
    found, head = _Markup(), _HEAD.match(page)
    if head is None:
        found.faults.append("Its head holds markup that no release wrote.")
    elif hashlib.sha256(head[1].encode()).hexdigest() not in styles:
        found.faults.append("Its style sheet is not one that its release wrote.")
    body = page[head.end() if head else page.find("<body>") + 6 :].rstrip()
    body = body.removesuffix("</html>").rstrip().removesuffix("</body>")
    sections, parts, stack, is_status = [list[str]()], [list[str]()], list[str](), False
    for match in _TOKEN.finditer(body):
        closing, tag, attributes, alone, words = match.groups()
        if words:
            sections[-1].append(words := html.unescape(words))
            parts[-1] += [] if "svg" in stack else [words.upper() if is_status else words]
            continue
        is_status = 'class="status ' in match[0]
        if tag in ("article", "section") and not closing:
            sections.append([])
            parts.append([])
        if tag not in _IN_TEXT:
            sections[-1].append(" ")
            parts[-1].append(" ")
        if tag is None:
            faults = [f"the markup {body[match.start() : match.start() + 40]!r}"]
        elif closing:
            faults = (
                [] if stack and stack.pop() == tag and not attributes else [f"a stray </{tag}>"]
            )
        else:
            faults = list(_unwritten(tag, attributes, stack, pictures))
            faults += [f"<{tag}/>"] * bool(alone and tag not in _DRAWING_TAGS)
            bar = re.search(r'class="[^"]*\b(?:used|over)\b|style="width', attributes)
            if tag == "div" and bar and not body.startswith("</div>", match.end()):
                faults.append("text within a bar")
            faults += _miscolored(attributes, body[match.end() : match.end() + 60])
            stack += [] if alone or tag in _EMPTY_TAGS else [tag]
        if len(found.faults) < 10:
            found.faults += [f"It holds {fault}, which no release wrote." for fault in faults]
        del stack[:-200]
    found.faults += [f"It leaves <{stack[-1]}> open."] if stack else []
    found.sections = [" ".join("".join(section).split()) for section in sections]
    found.parts = [" ".join("".join(part).split()) for part in parts]
    return found


def _unwritten(
    tag: str, attributes: str, stack: list[str], pictures: Collection[str]
) -> Iterator[str]:
    if tag not in (_DRAWING_TAGS if "svg" in stack else _TEXT_TAGS):
        yield "a script" if tag == "script" else f"the element <{tag}>"
    if (parent := "".join(stack[-1:])) not in _PARENTS.get(tag, (parent,)):
        yield f"<{tag}> within <{parent or 'body'}>"
    if tag in ("sub", "sup") and stack.count("sub") + stack.count("sup") >= _DEEPEST_SCRIPT:
        yield "text too small to read"
    for name, value in _ATTRIBUTE.findall(attributes):
        if name == "src":
            allowed = (
                tag == "img"
                and value.startswith("data:image/")
                and value.partition(";base64,")[2] in pictures
            )
        elif name == "style":
            allowed = tag in _STYLE_OF and bool(re.fullmatch(_STYLE_OF[tag], value))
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
