"""Copies a written joint into a form, as text that means the same by itself."""

import contextlib
import re
from collections.abc import Callable, Sequence

from treenail.engine.fields.field import Field, Opener
from treenail.engine.fields.typed_values import amount, plain_text, typed_value
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.values import Kind
from treenail.engine.reading.binder import other_editions
from treenail.engine.reading.series_input import read_series
from treenail.engine.reading.written_joints import OWN_KEYS, WrittenJoint
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import TreenailError, problem
from treenail.workbench.forms import Entries, Form

_NO_INPUTS = {*map(normalized_key, OWN_KEYS), "seismicsds"}


class Copier:
    """Writes each field as text that means the same without its column's unit or its locale."""

    def __init__(self, standards: Sequence[Standard], library: Library, opened: Opener) -> None:
        """The first standard is the joint's. Defaults may hold the keys of the others."""
        self.standard, self.opened, self.library = standards[0], opened, library
        self.origins: list[str] = []
        self.inputs = {k: s for one in standards[::-1] for k, s in spellings(one).items()}

    def _symbol(self, key: str) -> Symbol | None:
        key = normalized_key(key)
        if key not in self.inputs and key not in _NO_INPUTS:
            for edition in other_editions(self.standard, self.library):
                self.inputs = spellings(edition) | self.inputs
        return self.inputs.get(key)

    def form(self, written: WrittenJoint) -> Form:
        own = [f for f in written.fields if normalized_key(f.key) not in ("id", "rules", "notes")]
        notes = (plain_text(f) for f in written.fields if normalized_key(f.key) == "notes")
        form = Form({"id": written.id, "rules": self.standard.label, **self._entries(own, "")})
        rules = (f for f in written.fields if normalized_key(f.key) == "rules" and not f.inherited)
        if len({field.text.casefold() for field in rules}) > 1:
            raise problem("twice", "This joint names several rules.", "Keep one.")
        form.rows["load"] = [self._entries(fields, "load") for fields in written.loads]
        form.rows["effect"] = [self._entries(fields, "effect") for fields in written.effects]
        waivers = [(f[0].inherited, self._entries(f, "waiver")) for f in written.waivers]
        waived = {
            normalized_key(row.get("check", "")) for inherited, row in waivers if not inherited
        }
        for inherited, row in waivers:
            replaced = inherited and normalized_key(row.get("check", "")) in waived
            form.rows["waiver"] += [] if replaced or row in form.rows["waiver"] else [row]
        for name, text in self._entries(written.claims, "claimed").items():
            form.rows["claimed"].append({"name": name, "value": text})
        form.joint["notes"] = " ".join(dict.fromkeys([*notes, *self.origins]))
        form.respell(self.standard)
        return form

    def _entries(self, fields: list[Field], group: str) -> Entries:
        entries: Entries = {}
        first: dict[str, tuple[Field, object]] = {}
        for field in sorted(fields, key=lambda item: item.inherited):
            key = re.sub(rf"(?i)^{group}[. _]", "", field.key) if group else field.key
            symbol = None if group in ("effect", "waiver") else self._symbol(field.key)
            identity = symbol.entry.key if symbol and symbol.entry else normalized_key(field.key)
            identity = key if group == "claimed" else identity
            if field.inherited and identity in first and not first[identity][0].inherited:
                continue
            text, meaning = self._text(field, key if group == "claimed" else "")
            if identity in first and first[identity][1] == meaning:
                continue
            first.setdefault(identity, (field, meaning))
            key = key.lower() if group == "waiver" else key
            while key in entries:
                key += " "  # A second value keeps its own field, where the conflict is shown.
            entries[key] = text
        return entries

    def _text(self, field: Field, claimed: str) -> tuple[str, object]:
        """The text, and what it means: a value, or where it cannot be read the text itself."""
        key = normalized_key(field.key)
        symbol = self.inputs.get(key)
        is_effect = key.startswith("effect")
        load = self.inputs.get(f"load{key.removeprefix('effect')}") if is_effect else None
        if load and load.is_load and not symbol:
            return _same_text(field, load.kind, lambda item: amount(item, load.kind).value)
        if claimed and (kind := self.standard.kind_of(claimed)):
            return _same_text(field, kind, lambda item: amount(item, kind))
        if symbol and symbol.entry and symbol.kind.series:
            values, origin = read_series(field, symbol.kind, symbol.entry, self.opened)
            self.origins += [origin] if origin else []
            # The shorter text is in the units that the values were measured in.
            return min((as_typed(values, symbol.kind, s) for s in ("us", "si")), key=len), values
        if symbol and (entry := symbol.entry):
            return _same_text(
                field, symbol.kind, lambda item: typed_value(item, symbol.kind, entry)
            )
        text = _with_unit(plain_text(field), field)
        return text, text.casefold()


def _same_text(field: Field, kind: Kind, read: Callable[[Field], object]) -> tuple[str, object]:
    def meaning(item: Field) -> object:
        with contextlib.suppress(TreenailError):
            return read(item)
        return None

    wanted, text = meaning(field), plain_text(field)
    pointed = text.replace(",", ".")
    texts = [_with_unit(text, field)] if kind.form == "quantity" else [text]
    texts += [] if wanted is None else [_with_unit(pointed, field)]
    for candidate in texts:
        if meaning(Field(field.key, candidate, field.locate)) == wanted:
            return candidate, candidate if wanted is None else wanted
    message = f'The form would read "{text}" differently.'
    raise TreenailError(field.fault("form", message, "Write it with its unit and no comma."))


def _with_unit(text: str, field: Field) -> str:
    return f"{text} {field.column_unit}".strip() if text[-1:].isnumeric() else text
