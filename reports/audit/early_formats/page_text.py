"""The text of a report's pages, in which to find a row whatever its spacing and its line breaks."""

import bisect
import itertools
import re
import unicodedata
from collections.abc import Iterator

from attrs import frozen

from treenail.engine.numbers.values import TOLERANCE
from treenail.reports.audit.early_formats import glyphs

_NUMBER = re.compile(r"[−-]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+−]\d+)?|∞")
_SPELT_OUT = re.compile(r"\[U\+[0-9A-F]{4,6}\]|\\[xu][0-9a-f]{2,4}")
_LEAST_DIGITS = 4


def squeezed(text: str) -> str:
    """Strip spaces, accents, and characters whose printing depends on a machine's own fonts."""
    return "".join(_words(text))


def _words(text: str) -> list[str]:
    text = unicodedata.normalize("NFD", _SPELT_OUT.sub("", text))
    known = glyphs.characters()
    unsure = (c for c in set(text) if c not in known or unicodedata.category(c) in ("Mn", "Cf"))
    return text.translate({ord(c): None for c in unsure if not c.isspace()}).split()


def rounds_to(shown: str, value: float, least: int = _LEAST_DIGITS) -> bool:
    """Whether a printed figure is this value, exactly or to enough digits."""
    if shown == "∞" or abs(value) == float("inf"):
        return shown == "∞" and value > 0 and abs(value) == float("inf")
    digits, _, power = shown.replace("−", "-").replace(",", "").partition("e")
    number, scale = (
        float(digits) * 10.0 ** min(300, int(power or 0)),
        10.0 ** min(300, int(power or 0)),
    )
    slack = 0.5 * scale * 10.0 ** -len(digits.partition(".")[2])
    enough = len(digits.replace(".", "").lstrip("-0")) >= least
    return abs(number - value) <= slack * enough + 2 * TOLERANCE * abs(value)


@frozen
class Text:
    """The text of some pages with its spaces removed, for searching."""

    letters: str
    gaps: list[int]
    """Where a space was taken out, rising."""

    @classmethod
    def of(cls, text: str) -> "Text":
        words = _words(text)
        return cls("".join(words), list(itertools.accumulate(map(len, words), initial=0)))

    def part(self, start: int, end: int) -> "Text":
        gaps = self.gaps[bisect.bisect_left(self.gaps, start) : bisect.bisect_right(self.gaps, end)]
        return Text(self.letters[start:end], [0, *(gap - start for gap in gaps), end - start])

    def after(self, words: str) -> Iterator["Cursor"]:
        """Each place that follows these words, where they start a word themselves."""
        wanted, at = squeezed(words), -1
        while wanted and (at := self.letters.find(wanted, at + 1)) >= 0:
            if self.is_gap(at) or not self.letters[at - 1].isalnum():
                yield Cursor(self, at + len(wanted))

    def is_gap(self, at: int) -> bool:
        return self.gaps[min(bisect.bisect_left(self.gaps, at), len(self.gaps) - 1)] == at

    def holds(self, words: str) -> bool:
        """Prose from a rule file may have its symbols typeset."""
        parts = [re.escape(squeezed(part)) for part in re.split(r"`\w+['′’]{0,2}`", words)]
        return bool(re.search(".{0,24}?".join(parts), self.letters, re.IGNORECASE))


class Cursor:
    """A position in a `Text`, from which words and figures are read in turn."""

    def __init__(self, text: Text, at: int) -> None:
        self.text, self.at = text, at

    def take(self, words: str) -> bool:
        """Moves past these words, if they come next and are not the start of a longer number."""
        wanted = squeezed(words)
        end, letters = self.at + len(wanted), self.text.letters
        runs_on = (
            wanted[-1:].isdigit() and letters[end : end + 1].isdigit() and not self.text.is_gap(end)
        )
        found = letters.startswith(wanted, self.at) and not runs_on
        self.at = end if found else self.at
        return found

    def match(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.text.letters, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def number(self) -> str:
        """The figure that comes next, if one does."""
        gaps = self.text.gaps
        end = gaps[min(bisect.bisect_right(gaps, self.at), len(gaps) - 1)]
        found = _NUMBER.match(self.text.letters, self.at, end)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def numbers(self, reach: int) -> Iterator[str]:
        """Each figure that follows an equals sign, within so many characters."""
        at, letters = self.at - 1, self.text.letters
        while (at := letters.find("=", at + 1, self.at + reach)) >= 0:
            if number := Cursor(self.text, at + 1).number():
                yield number
