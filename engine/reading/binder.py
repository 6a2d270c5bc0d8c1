"""What the steps of binding one joint share: its rules, and what they have found so far."""

import contextlib
from collections.abc import Iterator

from attrs import Factory, define, setters

from treenail.engine.fields.field import Field, Opener
from treenail.engine.fields.typed_values import plain_text
from treenail.engine.joints import Remark, UnusedKey
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Faults, TreenailError


@define(on_setattr=setters.NO_OP)
class Binder:
    """The state of reading one joint's keys under a standard: its rules, errors and remarks."""

    written: WrittenJoint
    standard: Standard
    library: Library
    opened: Opener
    noise: float
    faults: Faults
    remarks: list[Remark] = Factory(list)
    unused: list[UnusedKey] = Factory(list)
    misspelt: set[str] = Factory(set)
    """The keys that unknown ones were probably meant to be, which are then not asked for."""
    series_origins: list[str] = Factory(list)

    def fault(self, field: Field, message: str, fix: str) -> None:
        self.faults.found.append(field.fault("value", message, fix))

    def text(self, field: Field | None) -> str:
        with self.faults.caught():
            return plain_text(field) if field else ""
        return ""

    def conflict(self, field: Field, first: Field) -> None:
        message = f'This is "{field.text}" here, but "{first.text}" at {first.locate()}.'
        self.fault(field, message, "Give it once. A different joint needs its own id.")

    def agreed(self, fields: list[Field]) -> str:
        """The text of a key that several rows may repeat, recording an error if they differ."""
        own = [field for field in fields if not field.inherited]
        for field in own:
            text = self.text(field)
            if field is not own[0] and text and text.casefold() != own[0].text.casefold():
                self.conflict(field, own[0])
        return (own or fields)[0].text if fields else ""

    def neighbors(self) -> Iterator[Standard]:
        for name in self.written.neighbors:
            with contextlib.suppress(TreenailError):
                yield self.library.standard(name)


def other_editions(standard: Standard, library: Library) -> list[Standard]:
    """Every edition that loads of a standard's pack, and of the packs that it amends."""
    return [edition for pack in standard.family for edition in library.loadable_editions(pack)]


def pack_with(key: str, library: Library) -> str:
    """The largest pack with checks whose newest edition reads this key; empty if none does."""
    owners = []
    for pack in library.packs:
        with contextlib.suppress(TreenailError):
            standard = library.standard(pack)
            if standard.checks and normalized_key(key) in spellings(standard):
                owners.append((len(standard.files), pack))
    return max(owners)[1] if owners else ""
