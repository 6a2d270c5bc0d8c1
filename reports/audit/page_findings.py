"""What an audit found on a report's pages, and how it points out an edit."""

import difflib
from collections.abc import Iterator, Sequence

from attrs import Factory, define

from treenail.reports.pdf_reader.sheets import Addition

_MOST_WORDS = 20_000


@define
class PageCheck:
    """The faults and additions on the pages, and how much their check proves."""

    faults: list[str] = Factory(list)
    additions: list[Addition] = Factory(list)
    not_proved: str = ""
    """What the headline must say was left open. Empty where the proof is exact."""
    method: str = "The pages were compared with a fresh calculation, word by word and line by line."


def edits(where: str, shown: str, expected: str) -> Iterator[str]:
    """Describe each place where the words shown differ from those expected."""
    if "".join(shown.split()) == "".join(expected.split()):
        return
    a, b = shown.split()[:_MOST_WORDS], expected.split()[:_MOST_WORDS]
    for tag, i, j, k, m in difflib.SequenceMatcher(None, a, b).get_opcodes():
        if tag != "equal" and "".join(a[i:j]) != "".join(b[k:m]):
            before, seen, right = (
                " ".join(w)[-120:] for w in (a[max(0, i - 7) : i], a[i:j], b[k:m])
            )
            yield f'{where}, after "{before}": shows "{seen}" in place of "{right}".'


def missing_sheets(numbers: Sequence[int], count: int) -> list[str]:
    """The finding for sheets that the file lacks, if it lacks any."""
    named = ", ".join(map(str, numbers[:40]))
    finding = f"Sheets of the calculation are missing, or cannot be read: {named} of {count}."
    return [finding] if numbers else []


def rewritten(what: str) -> str:
    """The finding for sheets that cannot be matched, though no change was seen in them."""
    return (
        f"{what} been rewritten by another program, so how the calculation looks there cannot be "
        "confirmed. Ask for the file as Treenail wrote it."
    )
