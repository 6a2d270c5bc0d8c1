"""The fields of a form, and the one that each input of a pack gets."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import YES_NO, folded
from treenail.engine.standard import Symbol
from treenail.grammar.diagnostics import plain
from treenail.reports.starters.joint_file import fixed_default
from treenail.workbench.forms import Entries

_FEW_CHOICES = 8
_YES_NO_SPELLINGS = {"true": "yes", "false": "no"}


@frozen
class Control:
    """One field of a form."""

    name: str
    label: str
    text: str
    key: str = ""
    """As joint files spell it."""
    about: str = ""
    blank: str = ""
    """What it means to leave the field empty."""
    options: Sequence[tuple[str, str]] = ()
    long: bool = False
    tucked: bool = False
    """Seldom needed, as when the rules work it out."""
    accepts: str = ""
    """For a field that names a file, the suffixes that it takes."""
    exported: bool = False
    """Its file comes from an analysis program, and a new export can take its place."""
    unit: str = ""
    """That which a bare number takes."""


@frozen
class Group:
    """A titled group of fields."""

    title: str
    controls: list[Control]
    row: str = ""
    """For a group that can be removed, the start of its fields' names."""
    more: str = ""
    """What its tucked fields are."""
    about: str = ""


@frozen
class Adder:
    """A button that adds a load, effect, waiver or claimed figure to the form."""

    kind: str
    words: str
    why: str


Layout = list[Group | Adder]


def input_field(name: str, symbol: Symbol, text: str, system: System) -> Control:
    """Make the field for one input of a rule pack."""
    entry, kind = symbol.entry, symbol.kind
    assert entry
    if (default := fixed_default(symbol)) is not None:
        blank = f"Default: {as_typed(default, kind, system)}"
    elif entry.required:
        blank = "Required"
    elif symbol.branches:
        blank = "From the rules"
    else:
        blank = "Required for some joints" if entry.required_when else "Not given"
    offered: list[tuple[str, str]] = []
    if kind == YES_NO:
        offered = _answers(text)
    elif kind.choices:
        named = [(choice, _choice_label(choice, symbol)) for choice in kind.choices]
        offered = options(named, text, kind.aliases.get(folded(text), text))
    about = plain(symbol.description)
    about += ", with values on their own lines or between semicolons" if kind.series else ""
    return Control(
        name,
        label_of(entry.key, symbol),
        text,
        entry.key,
        about,
        blank,
        offered,
        long=kind.series,
        tucked=not (text or entry.required or entry.sample is not None),
        unit="" if kind.series else display_unit(kind.dimension, system).name,
    )


def label_of(key: str, symbol: Symbol) -> str:
    """A field's short label: its key's last word, unless that is only a letter or two."""
    word = key.rpartition(".")[2]
    return words_of(word) if len(word) > 3 else plain(symbol.description)


def named_in_words(key: str) -> str:
    """Name a field with its group: `pegs.end_distance` is "Pegs: end distance"."""
    return words_of(key.replace(".", ": "))


def _choice_label(choice: str, symbol: Symbol) -> str:
    """Label a choice, adding its aliases that are other words and not mere spellings."""
    aliases = symbol.kind.aliases.items() if len(symbol.kind.choices) <= _FEW_CHOICES else ()
    words = (alias for alias, meant in aliases if meant == choice and alias.isalpha())
    others = [word for word in words if len(word) > 3 and word not in folded(choice)]
    return f"{choice} ({', '.join(others)})" if others else choice


def options(choices: list[tuple[str, str]], text: str, meant: str) -> list[tuple[str, str]]:
    """List a drop-down's (value, label) pairs, keeping `text` as typed for the choice `meant`."""
    offered = [(text if value == meant else value, label) for value, label in choices]
    return offered if not text or text in dict(offered) else [*offered, (text, text)]


def text_field(
    entries: Entries, prefix: str, key: str, label: str = "", long: bool = False
) -> Control:
    """Make a plain text field for one entry."""
    return Control(prefix + key, label or words_of(key), entries.get(key, ""), long=long)


def other_fields(entries: Entries, prefix: str, placed: Iterable[str]) -> list[Control]:
    """Make a field for each filled entry whose key is not among those `placed`."""
    known, about = set(placed), "Kept as it was given. Empty it to remove it."
    return [
        Control(prefix + key, key, text, about=about)
        for key, text in entries.items()
        if key not in known and text.strip()
    ]


def words_of(key: str) -> str:
    """Turn a key into a label: `peg_count` is "Peg count"."""
    return key.replace("_", " ").capitalize()


def yes_or_no(entries: Entries, prefix: str, key: str, label: str, blank: str) -> Control:
    """Make a yes-or-no drop-down for one entry."""
    text = entries.get(key, "")
    return Control(prefix + key, label, text, blank=blank, options=_answers(text))


def _answers(text: str) -> list[tuple[str, str]]:
    meant = _YES_NO_SPELLINGS.get(folded(text), folded(text))
    return options([("yes", "yes"), ("no", "no")], text, meant)
