"""A joint as it was written, before any pack gives its keys a meaning."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from attrs import define, field, setters

from treenail.engine.fields.field import Field, find
from treenail.engine.joints import BY_OTHERS
from treenail.grammar.diagnostics import Diagnostic, Place

if TYPE_CHECKING:
    from treenail.engine.forces.tables import ForceTable

OTHERS_RULES = "by-others"
TEXT_KEYS = ("id", "title", "rules", "notes")
MEMBER_KEYS = ("forces.member", "forces.end")
"""They place a joint in a table of forces."""
REPLACES = "replaces_defaults"
"""Why a joint's own loads take the place of the project's."""
SETTINGS = ("combinations", "sketch", REPLACES, *MEMBER_KEYS)
OWN_KEYS = (*TEXT_KEYS, "load.name", *SETTINGS)
"""Those that a joint has under any rules."""


@define(on_setattr=setters.NO_OP)
class WrittenJoint:
    """A joint's fields as written, before any standard gives them a meaning."""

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


def is_by_others(written: WrittenJoint) -> bool:
    """Whether it is someone else's to design. Rules that the joint itself names win over that."""
    handed, rules = find(written.fields, BY_OTHERS), find(written.fields, "rules")
    named = rules and not rules.inherited and not rules.text.startswith(OTHERS_RULES)
    return bool(handed and not named and handed.text.casefold() != "none")
