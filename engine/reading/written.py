"""A joint as it was written, before any pack gives its keys a meaning."""

import datetime
import functools
import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from attrs import define, evolve, field, setters

from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import Diagnostic, Place

if TYPE_CHECKING:
    from treenail.engine.reading.force_tables import ForceTable

TEXT_KEYS = ("id", "title", "rules", "notes")
MEMBER_KEYS = ("forces.member", "forces.end")
"""They place a joint in a table of forces."""
SETTINGS = ("combinations", "sketch", *MEMBER_KEYS)
OWN_KEYS = (*TEXT_KEYS, "load.name", *SETTINGS)
"""Those that a joint has under any rules."""
Opener = Callable[[str], tuple[str, bytes]]
"""From a file's name as a document writes it, to its full name and its content."""


@define(on_setattr=setters.NO_OP)
class Field:
    """It is never changed, but a frozen class is slow to make, and each cell makes one."""

    key: str
    value: object
    locate: Callable[[], Place]
    """Called only for an error, since finding a line costs more than reading the value."""
    column_unit: str = ""
    decimal_comma: bool = False
    inherited: bool = False
    """From a project's defaults, so the joint's own value takes its place."""
    commas_seen: bool = False
    """Its sheet has decimal commas, so a point may group thousands."""
    header_row: int = 0
    """In a sheet, the row that heads its column."""

    @property
    def text(self) -> str:
        return text_of(self.value)

    def fault(self, code: str, message: str, fix: str) -> Diagnostic:
        return Diagnostic(code, message, fix, self.locate(), self.key)

    def key_fault(self, code: str, message: str, fix: str) -> Diagnostic:
        """In a sheet it is placed at the heading, and so told once for the whole column."""
        place = self.locate()
        if self.header_row:
            cell = re.sub(r"\d+", str(self.header_row), place.cell, count=1)
            place = evolve(place, line=self.header_row, cell=cell)
            fix += (
                '\nTo leave the column out, start its heading with "#", or add to the project '
                f'file: skip_columns = ["{self.key}"]'
            )
        return Diagnostic(code, message, fix, place, self.key)


@define(on_setattr=setters.NO_OP)
class WrittenJoint:
    locate: Callable[[str], Place]
    """Where a key that is missing would go."""
    fallback_id: str
    fields: list[Field] = field(factory=list)
    loads: list[list[Field]] = field(factory=list)
    waivers: list[list[Field]] = field(factory=list)
    claims: list[Field] = field(factory=list)
    empty_tables: list[Field] = field(factory=list)
    faults: list[Diagnostic] = field(factory=list)
    effects: list[list[Field]] = field(factory=list)
    force_table: "ForceTable | None" = None
    defaults: "WrittenJoint | None" = None
    """Its project's, which it has inherited already."""
    neighbors: Sequence[str] = ()
    """The rules that its project names, any of which may own a key under [defaults]."""

    def text_of(self, key: str) -> str:
        found = find(self.fields, key)
        return found.text if found else ""

    @property
    def id(self) -> str:
        return self.text_of("id") or self.fallback_id

    def absorb(self, other: "WrittenJoint") -> None:
        self.fields += other.fields
        self.loads += other.loads
        self.effects += other.effects
        self.waivers += other.waivers
        self.claims += other.claims
        self.empty_tables += other.empty_tables
        self.faults += other.faults


def text_of(value: object) -> str:
    if value.__class__ is str:
        return " ".join(value.split())
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    return " ".join(str(value).split())


@functools.lru_cache(maxsize=1024)
def squashed(key: str) -> str:
    """A key without the differences of typing: `Pegs.End Distance` is `pegs.end_distance`."""
    return re.sub(r"[\W_]", "", key.casefold())


def find(fields: list[Field], key: str) -> Field | None:
    """The joint's own field of this key, or else the inherited one."""
    sought, inherited = squashed(key), None
    for item in fields:
        if squashed(item.key) == sought:
            if not item.inherited:
                return item
            inherited = inherited or item
    return inherited


@functools.lru_cache(maxsize=64)
def spellings(standard: Standard) -> dict[str, Symbol]:
    return {
        squashed(key): symbol
        for symbol in standard.inputs.values()
        if symbol.entry
        for key in (symbol.entry.key, *symbol.entry.aliases)
    }
