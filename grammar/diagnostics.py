"""Errors as data, and the one place where they become text."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from attrs import Factory, define, evolve, field, frozen

# Controls, line separators and direction overrides: each can repaint or reorder a terminal.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_EXCERPT_WIDTH = 110
_MOST_ROWS = 8


@frozen
class Place:
    """Where something was written."""

    file: str
    line: int | None = None
    column: int | None = None
    excerpt: str = ""
    length: int = 1
    cell: str = ""
    """A spreadsheet position, such as "row 4, column D"."""

    def __str__(self) -> str:
        if self.cell:
            return printable(f"{self.file}, {self.cell}")
        parts = (self.file, self.line, self.column)
        return printable(":".join(str(part) for part in parts if part))


class Advice(str):
    """The text of a fix, with a topic and arguments from which the workbench can word its own."""

    topic: str
    arguments: Mapping[str, str]


def advice(topic: str, text: str, **arguments: str) -> str:
    """A fix tagged with a topic, so that other code can recognize it without reading its words."""
    fix = Advice(text)
    fix.topic, fix.arguments = topic, arguments
    return fix


@frozen
class Diagnostic:
    """One fault: what is wrong, where, and how to mend it."""

    code: str
    message: str
    fix: str
    place: Place | None = None
    subject: str = ""
    """The clause heading or the joint key that the fault concerns."""
    severity: str = "error"
    topic: str = field(default=Factory(lambda d: getattr(d.fix, "topic", ""), True), eq=False)
    """From its `advice`, if it has one. Code tests this, and never the wording."""
    arguments: Mapping[str, str] = field(
        default=Factory(lambda d: getattr(d.fix, "arguments", {}), True), eq=False
    )

    def render(self) -> str:
        heading = f"{self.severity} in {self.subject}" if self.subject else self.severity
        lines = [f"{self.place}: {heading}" if self.place else heading]
        if self.place and self.place.excerpt:
            lines += _underlined(self.place)
        lines.append(f"  {self.message}")
        first, *more = self.fix.split("\n")
        lines += [f"  Fix: {first}", *(f"       {line}" for line in more)]
        return "\n".join(printable(line) for line in lines)


class TreenailError(Exception):
    """Bad input, a bad rule file or bad usage. Holds every fault that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = tuple(dict.fromkeys(diagnostics))

    def __str__(self) -> str:
        return "\n\n".join(diagnostic.render() for diagnostic in told_once(self.diagnostics))


def told_once(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Merges an error that many rows of a column share into one that lists the rows."""
    alike: dict[object, list[Diagnostic]] = {}
    for found in diagnostics:
        place, words = found.place, re.sub(r'"[^"]*"|=\S+|\d+', "", found.message)
        in_sheet = place and place.cell and (place.file, place.column, found.subject, words)
        alike.setdefault(in_sheet or found, []).append(found)
    told = []
    for first, *others in alike.values():
        rows = [str(other.place.line) for other in others[:_MOST_ROWS] if other.place]
        more = ", ..." if len(others) > _MOST_ROWS else ""
        also = f"\nThe same goes for {counted(len(others), 'more row')}: {', '.join(rows)}{more}"
        told.append(evolve(first, fix=first.fix + also) if others else first)
    return told


@define
class Faults:
    """Collects errors, so that one run reports them all."""

    found: list[Diagnostic] = field(factory=list)

    def caught(self) -> "Faults":
        """A context manager that records a TreenailError instead of letting it through."""
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, TreenailError):
            self.found += error.diagnostics
        return isinstance(error, TreenailError)


def problem(code: str, message: str, fix: str, place: Place | None = None) -> TreenailError:
    """An error with a single fault."""
    return TreenailError(Diagnostic(code, message, fix, place))


def in_file_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """These diagnostics without repeats, sorted by file, line and column."""

    def position(diagnostic: Diagnostic) -> tuple[str, int, int]:
        place = diagnostic.place or Place("")
        return place.file, place.line or 0, place.column or 0

    return sorted(dict.fromkeys(diagnostics), key=position)


def printable(text: str) -> str:
    """Show control characters as escapes, so that text from a file cannot drive a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def plain(text: str) -> str:
    """Prose from a rule file, without the backticks that mark its symbols."""
    return text.replace("`", "")


def character_name(character: str) -> str:
    """A character with its Unicode name and code point, for a message."""
    name = unicodedata.name(character, "unnamed character").lower()
    glyph = f'"{character}" ' if character.isprintable() else ""
    return f"{glyph}({name}, U+{ord(character):04X})"


def closest(word: str, candidates: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The candidate that `word` most likely misspells."""
    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    matches = difflib.get_close_matches(word[:200].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, candidates: Iterable[str], otherwise: str) -> str:
    """A fix that offers the likely spelling, or else the general advice."""
    match = closest(word, candidates)
    return f'Did you mean "{match}"?' if match else otherwise


def listed(items: Sequence[str], last: str = "or") -> str:
    """Join as "a, b or c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def plural(count: int, noun: str) -> str:
    """The noun, with an "s" unless the count is 1."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 joint" or "1,200 joints"."""
    return f"{count:,} {plural(count, noun)}"


def quoted(items: Iterable[str], last: str = "or") -> str:
    """Joins items as "a", "b" or "c", each in quotes."""
    return listed([f'"{item}"' for item in items], last)


def _underlined(place: Place) -> list[str]:
    text, start = place.excerpt, (place.column or 1) - 1
    if len(text) > _EXCERPT_WIDTH:
        cut = max(0, start - _EXCERPT_WIDTH // 2)
        text, start = text[cut : cut + _EXCERPT_WIDTH], start - cut
    text = text.replace("\t", " ")
    gutter = f"  {place.line} | "
    if place.column is None:
        return [gutter + text]
    marks = "^" * max(1, min(place.length, len(text) - start))
    return [gutter + text, f"{'| ':>{len(gutter)}}{' ' * len(printable(text[:start]))}{marks}"]
