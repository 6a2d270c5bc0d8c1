"""Strikes what is deleted and underlines what is inserted, in text that is already typeset."""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher

from markupsafe import Markup

from treenail.engine.diff.pairing import paired
from treenail.reports.publishing.provisions import Grid, Heading

# A symbol is one token, so that `F_em` for `F_es` is marked whole; so is a number.
_TOKEN = re.compile(
    r'<span class="v">(?:<span>[^<]*</span>|<i>[^<]*</i>)(?:<sub>[^<]*</sub>)?</span>'
    r"|<[^>]*>|&#?\w+;|\s+|\d+(?:[.,]\d+)*|\w+|."
)
_STRUCTURE = re.compile(r'class="(?:frac|den|root|tall)"|<sup>')


def whole(html: str, tag: str) -> Markup:
    """Wrap all the text of an HTML fragment in a tag, such as `del` or `ins`."""
    tokens = _TOKEN.findall(html)
    return _wrapped(tokens, range(len(tokens)), tag)


def apart(old: str, new: str) -> tuple[Markup, Markup]:
    """Return the old and the new HTML, each with its own differences marked.

    An equation whose shape changed is marked whole, since a fraction's bar cannot be struck.
    """
    a, b = _TOKEN.findall(old), _TOKEN.findall(new)
    deleted, inserted = set[int](), set[int]()
    for verb, i, j, k, m in SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
        if verb != "equal":
            reshaped = any(_STRUCTURE.search(token) for token in a[i:j] + b[k:m])
            deleted.update(_line(a, i, j) if reshaped else range(i, j))
            inserted.update(_line(b, k, m) if reshaped else range(k, m))
    return _wrapped(a, deleted, "del"), _wrapped(b, inserted, "ins")


def merged(old: str, new: str) -> Markup:
    """Merge old and new HTML into one text, with deleted and inserted words marked."""
    if old == new:
        return Markup(new)
    a, b = _words(old), _words(new)
    matcher = SequenceMatcher(None, a, b, autojunk=False)
    # A few chance words in common would only chop a rewritten sentence up.
    steps = matcher.get_opcodes() if matcher.ratio() > 0.5 else [("", 0, len(a), 0, len(b))]
    runs = []
    for verb, i, j, k, m in steps:
        was, now = " ".join(a[i:j]), " ".join(b[k:m])
        runs += [Markup(now)] if verb == "equal" else [whole(was, "del"), whole(now, "ins")]
    return Markup(" ").join(filter(None, runs))


def merged_grid(old: Grid, new: Grid, changed_only: bool = False) -> Grid:
    """Merge two versions of a table, with the rows and columns of either and changes marked."""
    columns = paired(old.headings, new.headings, lambda heading: heading.name)
    headings = [
        Heading(either.name, merged(a.label if a else "", b.label if b else ""), either.numeric)
        for a, b in columns
        if (either := b or a)
    ]
    first, second = (
        [dict(zip((h.name for h in grid.headings), row, strict=True)) for row in grid.rows]
        for grid in (old, new)
    )
    keys = [heading.name for heading in new.headings[: new.keys]]
    rows = paired(
        first,
        second,
        lambda row: frozenset(row.items()),
        lambda row: tuple(map(row.get, keys)),
        lambda row: frozenset(cell for cell in row.items() if cell[0] not in keys),
    )
    cells = [
        [merged((a or {}).get(h.name, ""), (b or {}).get(h.name, "")) for h in headings]
        for a, b in rows
    ]
    if changed_only:
        cells = [row for row in cells if any(re.search("<(ins|del)>", cell) for cell in row)]
    return Grid(headings, cells, new.keys)


def _line(tokens: Sequence[str], start: int, end: int) -> range:
    """A run of tokens, widened to the paragraph or the line that holds it."""
    edges = [index for index, token in enumerate(tokens) if re.match(r"</?(div|p)\b", token)]
    first = max((edge for edge in edges if edge < start), default=0)
    return range(first, min((edge for edge in edges if edge >= end), default=len(tokens)))


def _words(html: str) -> list[str]:
    """Split at spaces outside elements, so that any run of words is well formed."""
    words, depth = [""], 0
    for token in re.findall(r"<[^>]*>|\s+|[^<\s]+", html):
        if token.isspace() and not depth:
            words.append("")
        else:
            words[-1] += token
            depth += -1 if token.startswith("</") else token.startswith("<")
    return [word for word in words if word]


def _wrapped(tokens: Sequence[str], marked: Collection[int], tag: str) -> Markup:
    """Wrap the marked tokens in a tag: only their text, so the markup stays well formed."""
    parts, inside = [], False
    for index, token in enumerate(tokens):
        text = not token.startswith("<") or token.startswith('<span class="v">')
        wanted = index in marked and text and (inside or not token.isspace())
        if wanted != inside:
            parts.append(f"<{tag}>" if wanted else f"</{tag}>")
        parts.append(token)
        inside = wanted
    return Markup("".join(parts) + (f"</{tag}>" if inside else ""))
