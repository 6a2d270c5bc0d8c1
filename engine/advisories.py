"""What is known to be wrong with or missing from a released edition, whose text cannot change."""

import tomllib
from collections.abc import Iterable
from pathlib import Path

from attrs import fields_dict, frozen

from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Place, problem
from treenail.grammar.source import Source

ADVISORIES_FILE = "advisories.toml"


@frozen
class Advisory:
    """A notice of a known error or omission in a released edition."""

    edition: str
    message: str
    use: str
    """The edition that mends it."""


def read_advisories(folder: Path) -> list[Advisory]:
    """The advisories listed in a folder of rules, if it has any."""
    path = folder / ADVISORIES_FILE
    if not path.exists():
        return []
    try:
        entries = tomllib.loads(Source.read(path).text).get("advisory")
    except (ValueError, RecursionError):
        entries = None
    if not isinstance(entries, list) or not all(map(_well_formed, entries)):
        fix = "Head each with [[advisory]], and give it edition, message and use, each in quotes."
        raise problem("advisories", "These advisories cannot be read.", fix, Place(str(path)))
    return [Advisory(**{k: " ".join(v.split()) for k, v in entry.items()}) for entry in entries]


def _well_formed(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and entry.keys() == fields_dict(Advisory).keys()
        and all(isinstance(value, str) for value in entry.values())
    )


def concerning(standard: Standard, advisories: Iterable[Advisory]) -> tuple[Advisory, ...]:
    """The advisories on a standard's editions, except those that a later edition in it replaces."""
    newest = {file.tree.name: file.label for file in reversed(standard.files)}
    labels = set(newest.values())
    for file in standard.files:
        if file.label in labels and not file.released:
            labels |= {link.label for link in file.tree.extended}  # It is not known to mend them.
    return tuple(dict.fromkeys(one for one in advisories if one.edition in labels))
