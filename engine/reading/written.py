"""A joint as it was written, before any pack gives its keys a meaning."""

import datetime
import functools
import re
from collections.abc import Callable

from attrs import define, field, frozen

from treenail.grammar.diagnostics import Diagnostic, Place

Opener = Callable[[str], tuple[str, bytes]]
"""From a file's name as a document writes it, to its full name and its content."""


@frozen
class Field:
    key: str
    value: object
    locate: Callable[[], Place]
    """Called only for an error, since finding a line costs more than reading the value."""
    column_unit: str = ""
    decimal_comma: bool = False
    inherited: bool = False
    """From a project's defaults, so the joint's own value takes its place."""

    @property
    def text(self) -> str:
        return text_of(self.value)

    def fault(self, code: str, message: str, fix: str) -> Diagnostic:
        return Diagnostic(code, message, fix, self.locate(), self.key)


@define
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

    def text_of(self, key: str) -> str:
        found = find(self.fields, key)
        return found.text if found else ""

    @property
    def id(self) -> str:
        return self.text_of("id") or self.fallback_id

    def absorb(self, other: "WrittenJoint") -> None:
        self.fields += other.fields
        self.loads += other.loads
        self.waivers += other.waivers
        self.claims += other.claims
        self.empty_tables += other.empty_tables
        self.faults += other.faults


def text_of(value: object) -> str:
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
    matches = [item for item in fields if squashed(item.key) == squashed(key)]
    return min(matches, key=lambda item: item.inherited, default=None)
