"""One value as a user wrote it, with its key and its place in the file."""

import re
from collections.abc import Callable

from attrs import define, evolve, setters

from treenail.engine.keys import normalized_key
from treenail.engine.sheets.cells import text_of
from treenail.grammar.diagnostics import Diagnostic, Place

Opener = Callable[[str], tuple[str, bytes]]
"""From a file's name as a document writes it, to its full name and its content."""


@define(on_setattr=setters.NO_OP)
class Field:
    """One value as written, with its key and place. Never changed, but freezing it is slow."""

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
        """An error about the key. In a sheet it is placed at the heading, and so told once."""
        fault, place = self.fault(code, message, fix), self.locate()
        if not self.header_row:
            return fault
        cell = re.sub(r"\d+", str(self.header_row), place.cell, count=1)
        fix += (
            '\nTo leave the column out, start its heading with "#", or add to the project '
            f'file: skip_columns = ["{self.key}"]'
        )
        return evolve(fault, fix=fix, place=evolve(place, line=self.header_row, cell=cell))


def find(fields: list[Field], key: str) -> Field | None:
    """The joint's own field of this key, or else the inherited one."""
    sought, inherited = normalized_key(key), None
    for item in fields:
        if normalized_key(item.key) == sought:
            if not item.inherited:
                return item
            inherited = inherited or item
    return inherited
