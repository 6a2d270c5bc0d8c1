"""Text files as people save them, and positions within them."""

import bisect
import codecs
import hashlib
import itertools
import re
from functools import cached_property
from pathlib import Path

from attrs import frozen

from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, problem

MAX_TEXT_BYTES = 2_000_000
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DOCUMENTS = (b"{\\rtf", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp936"]
_HEADING = re.compile(
    r"^[^\S\n]*(?:replace +|add +|delete +)?"
    r"(clause +\w[\w.]*|amend +table +\w+|example(?= +[\"“”]))"
    r'(?: +["“”]([^"“”\n]*))?',
    re.MULTILINE,
)


@frozen(eq=False)
class Source:
    """A file's text, with line ends and any byte-order mark normalized."""

    name: str
    text: str
    guessed_encoding: str = ""
    """The code page that was assumed, for a file that is not Unicode."""

    @classmethod
    def of(cls, name: str, text: str, guessed_encoding: str = "") -> "Source":
        text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        return cls(name, text, guessed_encoding)

    @classmethod
    def decode(cls, name: str, data: bytes) -> "Source":
        if data.startswith(_DOCUMENTS):
            raise problem(
                "not-text",
                "This was saved in an office program's own format, and not as plain text.",
                'In Word, choose Save As and "Plain Text". In TextEdit, choose "Make Plain Text".',
                Place(name),
            )
        encoding, guessed = _unicode_form(data), ""
        if not encoding:
            encoding = guessed = _code_page(data)
        try:
            text = data.decode(encoding)
        except UnicodeError:
            text = "\0"
        if "\0" in text:
            raise problem(
                "not-text",
                "This is not a text file, or it is damaged.",
                "Save it as plain text, in the UTF-8 encoding.",
                Place(name),
            )
        return cls.of(name, text, guessed)

    @classmethod
    def read(cls, path: Path, limit: int = MAX_TEXT_BYTES) -> "Source":
        return cls.decode(str(path), read_bytes(path, limit))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """Each line of the text, with the position at which it starts."""
        lines = self.text.split("\n")
        starts = itertools.accumulate((len(line) + 1 for line in lines), initial=0)
        return list(zip(starts, lines, strict=False))

    @cached_property
    def headings(self) -> list[tuple[int, str]]:
        """The heading of each clause and example, with its position."""
        found = _HEADING.finditer(self.text)
        return [(0, ""), *((m.start(), f'{m[1]} "{m[2]}"' if m[2] else m[1]) for m in found)]


@frozen(slots=False)
class Span:
    """A run of characters in a source."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def on_one_line(self) -> str:
        return " ".join(self.text.split())

    @property
    def place(self) -> Place:
        number, line_start, line = self._under(self.source.lines)
        column = self.start - line_start + 1
        return Place(self.source.name, number, column, line, self.end - self.start)

    def _under(self, marks: list[tuple[int, str]]) -> tuple[int, int, str]:
        """The last that starts at or before this span, counted from 1."""
        number = max(1, bisect.bisect_right(marks, self.start, key=lambda mark: mark[0]))
        return number, *marks[number - 1]

    def diagnostic(self, code: str, message: str, fix: str, severity: str = "error") -> Diagnostic:
        """A fault in a rule file, under the heading of the clause or example that holds it."""
        _, _, heading = self._under(self.source.headings)
        return Diagnostic(code, message, fix, self.place, heading, severity)

    def warning(self, code: str, message: str, fix: str) -> Diagnostic:
        return self.diagnostic(code, message, fix, "warning")

    def error(self, code: str, message: str, fix: str) -> TreenailError:
        return TreenailError(self.diagnostic(code, message, fix))


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content, or an error that says why it cannot be had."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise problem(
            "unreadable",
            f"The file cannot be read: {getattr(error, 'strerror', None) or error}.",
            "Check the file's name and folder.",
            Place(str(path)),
        ) from None
    if len(data) > limit:
        raise problem(
            "too-large",
            f"The file is larger than the limit of {limit / 1e6:g} MB.",
            "Check that this is the right file, or split it.",
            Place(str(path)),
        )
    return data


def _unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) * 3 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Western European wherever that reads sensibly: a few accents are too little to detect by."""
    if not re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
