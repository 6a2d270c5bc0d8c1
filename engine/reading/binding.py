"""Gives a written joint's keys their meaning under a standard, and finds every fault in them."""

import functools
from collections.abc import Mapping

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Claim, Joint, Load, UnreadableJoint, UnusedKey, Waiver
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed, stated
from treenail.engine.numbers.values import Absent, Gap, Given, Value, equal
from treenail.engine.reading.fields import amount, plain_text, typed_value
from treenail.engine.reading.series_input import read_series
from treenail.engine.reading.written import Field, Opener, WrittenJoint, find, squashed
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import (
    Diagnostic,
    Faults,
    closest,
    in_file_order,
    listed,
    plain,
    suggest,
)

_TEXT_KEYS = ("id", "title", "rules", "notes")
_WAIVER_KEYS = ("waiver.check", "waiver.reason", "waiver.by")
_FAULTY = Absent.because(Gap.MISSING, "The value given cannot be used.")


def bind(
    written: WrittenJoint,
    standard: Standard,
    library: Library,
    opened: Opener,
    for_sizing: bool = False,
) -> Joint | UnreadableJoint:
    varied = [v.name for v in standard.varied if not v.onward] if for_sizing else []
    return _Binder(written, standard, library, opened, varied).joint()


@functools.lru_cache(maxsize=64)
def spellings(standard: Standard) -> dict[str, Symbol]:
    return {
        squashed(key): symbol
        for symbol in standard.inputs.values()
        if symbol.entry
        for key in (symbol.entry.key, *symbol.entry.aliases)
    }


def other_editions(standard: Standard, library: Library) -> list[Standard]:
    """Of the named pack and, for an amendment, of the packs that it extends."""
    trees = [file.tree for file in standard.files]
    extended = [link.pack for tree in trees for link in tree.extended]
    packs = dict.fromkeys([trees[0].name, *extended])
    return [edition for pack in packs for edition in library.loadable_editions(pack)]


def _usable(values: Mapping[str, Value]) -> dict[str, Given]:
    return {name: value for name, value in values.items() if not isinstance(value, Absent)}


class _Binder:
    def __init__(
        self,
        written: WrittenJoint,
        standard: Standard,
        library: Library,
        opened: Opener,
        varied: list[str],
    ) -> None:
        self.varied = varied
        self.opened = opened
        self.origins: list[str] = []
        self.written, self.standard, self.library = written, standard, library
        self.faults = Faults(list(written.faults))
        self.unused: list[UnusedKey] = []
        self.misspelt: set[str] = set()

    def joint(self) -> Joint | UnreadableJoint:
        written = self.written
        for key in _TEXT_KEYS[:3]:
            self._require_agreement([f for f in written.fields if squashed(f.key) == key])
        fields = [item for item in written.fields if squashed(item.key) not in _TEXT_KEYS]
        given, origins = self._values(fields)
        groups = {key.partition(".")[0] for key in self.standard.inputs}
        for table in written.empty_tables:
            if table.key.lower() not in groups:
                fix = suggest(table.key, groups, "Remove it.")
                self._fault(table, f"{self.standard.label} has no [{table.key}] table.", fix)
        loads: dict[str, Load] = {}
        for number, load_fields in enumerate(written.loads, start=1):
            named = find(load_fields, "load.name")
            name = self._text(named) or f"Load {number}"
            values, where = self._values([f for f in load_fields if squashed(f.key) != "loadname"])
            self._refuse_impossible(given | values, origins | where, load_fields)
            if name in loads:
                message = f'Two load cases of this joint are named "{name}".'
                self._fault(named or load_fields[0], message, "Give each its own name.")
            loads[name] = Load(name, _usable(values))
        if not written.loads:
            self._refuse_impossible(given, origins, None)
        waivers, claims = self._waivers(), self._claims(loads)
        notes = (self._text(item) for item in written.fields if squashed(item.key) == "notes")
        joint = Joint(
            written.id,
            written.text_of("title"),
            self.standard,
            _usable(given),
            tuple(loads.values()),
            waivers,
            claims,
            tuple(dict.fromkeys(self.unused)),
            " ".join(dict.fromkeys((*notes, *self.origins))),
            self.library.advisories(self.standard),
        )
        if self.faults.found:
            return UnreadableJoint(joint.id, joint.title, tuple(in_file_order(self.faults.found)))
        return joint

    def _fault(self, field: Field, message: str, fix: str) -> None:
        self.faults.found.append(field.fault("value", message, fix))

    def _text(self, field: Field | None) -> str:
        with self.faults.caught():
            return plain_text(field) if field else ""
        return ""

    def _typed(self, field: Field, symbol: Symbol) -> Given:
        assert symbol.entry
        if not symbol.kind.series:
            return typed_value(field, symbol.kind, symbol.entry)
        values, origin = read_series(field, symbol.kind, symbol.entry, self.opened)
        self.origins += [origin] if origin else []
        return values

    def _conflict(self, field: Field, first: Field) -> None:
        message = f'This is "{field.text}" here, but "{first.text}" at {first.locate()}.'
        self._fault(field, message, "Give it once. A different joint needs its own id.")

    def _require_agreement(self, fields: list[Field]) -> None:
        own = [item for item in fields if not item.inherited]
        for item in own:
            if (text := self._text(item)) and text.casefold() != own[0].text.casefold():
                self._conflict(item, own[0])

    def _values(self, fields: list[Field]) -> tuple[dict[str, Value], dict[str, Field]]:
        values: dict[str, Value] = {}
        origins: dict[str, Field] = {}
        for field in sorted(fields, key=lambda item: item.inherited):
            symbol = spellings(self.standard).get(squashed(field.key))
            if symbol is None or symbol.entry is None:
                self._unknown(field)
                continue
            first = origins.setdefault(symbol.name, field)
            if field.inherited and not first.inherited:
                continue
            value: Value = _FAULTY
            with self.faults.caught():
                value = self._typed(field, symbol)
            earlier = values.setdefault(symbol.name, value)
            close = (
                isinstance(value, float) and isinstance(earlier, float) and equal(value, earlier)
            )
            if not close and earlier != value and _FAULTY not in (earlier, value):
                self._conflict(field, first)
        return values, origins

    def _unknown(self, field: Field) -> None:
        for edition in other_editions(self.standard, self.library):
            if (symbol := spellings(edition).get(squashed(field.key))) and symbol.entry:
                with self.faults.caught():
                    self._typed(field, symbol)
                    text = f"{field.text} {field.column_unit}".strip()
                    self.unused.append(UnusedKey(symbol.entry.key, text, edition.label))
                return
        keys = [*self.standard.inputs, *_TEXT_KEYS, "load.name"]
        group, _, last = field.key.rpartition(".")
        namesakes = [key for key in keys if key.rpartition(".")[2] == last]
        meant = closest(field.key, keys, 0.82) or closest(field.key, namesakes, 0.0)
        fix = f'Did you mean "{meant}"?' if meant else '"treenail init" lists the keys.'
        if meant == last and group:
            fix = f'Move "{last}" to the top of the joint, above its first [table].'
        self.misspelt.add(meant or "")
        message = f'"{field.key}" is not a key of {self.standard.label}.'
        self.faults.found.append(field.fault("unknown-key", message, fix))

    def _refuse_impossible(
        self, values: Mapping[str, Value], origins: Mapping[str, Field], load: list[Field] | None
    ) -> None:
        evaluation = Evaluation(self.standard, values)

        def fault(symbol: Symbol, code: str, message: str, fix: str) -> None:
            assert symbol.entry
            near = origins.get(symbol.name) or (load[0] if load and symbol.entry.per_load else None)
            place = near.locate() if near else self.written.locate(symbol.entry.key)
            if symbol.entry.key not in self.misspelt:
                self.faults.found.append(Diagnostic(code, message, fix, place, symbol.entry.key))

        for key, symbol in self.standard.inputs.items():
            entry = symbol.entry
            if entry is None or symbol.name in values or (entry.per_load and load is None):
                continue
            if symbol.name in self.varied:
                continue
            if entry.required or evaluation.calls_for(symbol):
                needed = "needed for this joint" if entry.required_when else "needed"
                message = f"This key is {needed}, and is missing."
                sample = "" if entry.sample is None else as_typed(entry.sample, symbol.kind)
                fix = f"Add {key}: {symbol.description}" + (
                    f', such as "{sample}".' if sample else "."
                )
                fault(symbol, "missing-key", message, fix)
        for refusal in evaluation.refusals():
            _, mask = evaluation.answer(refusal)
            if any(self.standard.symbols[name].used_in(mask) for name in self.varied):
                continue
            involved = [
                f"{key} = {self._shown(origins[symbol.name], values[symbol.name], symbol)}"
                for key, symbol in self.standard.inputs.items()
                if symbol.name in origins and symbol.used_in(mask)
            ]
            message, _, fix = plain(refusal.message).partition(". ")
            message = f"{message.rstrip('.')} (clause {refusal.clause})."
            fix = f"{fix or 'Correct it.'}\nHere {listed(involved, 'and')}." if involved else fix
            fault(
                self.standard.symbols[refusal.target], "impossible", message, fix or "Correct it."
            )

    @staticmethod
    def _shown(field: Field, value: Value, symbol: Symbol) -> str:
        return stated(value, symbol.kind) if symbol.kind.series else field.text

    def _waivers(self) -> tuple[Waiver, ...]:
        waivers: dict[str, Waiver] = {}
        checks = {squashed(name): name for name in self.standard.checks}
        for fields in sorted(self.written.waivers, key=lambda fields: fields[0].inherited):
            for field in fields:
                if squashed(field.key) not in map(squashed, _WAIVER_KEYS):
                    fix = suggest(field.key, _WAIVER_KEYS, "Use check, reason and by.")
                    self._fault(field, f'"{field.key}" is not a key of a waiver.', fix)
            check, reason, by = (self._text(find(fields, key)) for key in _WAIVER_KEYS)
            at = find(fields, "waiver.check") or fields[0]
            if not (check and reason and by):
                lacking = [
                    k for k, v in zip(_WAIVER_KEYS, (check, reason, by), strict=True) if not v
                ]
                message = "A waiver records the check, the reason and who accepts it."
                self._fault(at, message, f"Add {listed(lacking, 'and')}.")
            elif name := checks.get(squashed(check)):
                waiver = Waiver(name, reason, by)
                if waivers.setdefault(name, waiver) != waiver and not at.inherited:
                    self._fault(at, f"There are two waivers for {name}.", "Merge them.")
            elif edition := self._edition_with_check(check):
                self.unused.append(UnusedKey("waiver.check", check, edition))
            else:
                fix = suggest(check, checks.values(), f"Use {listed(list(checks.values()))}.")
                self._fault(at, f'There is no check named "{check}".', fix)
        return tuple(waivers.values())

    def _edition_with_check(self, name: str) -> str:
        return next(
            (
                other.label
                for other in other_editions(self.standard, self.library)
                if name in other.checks
            ),
            "",
        )

    def _claims(self, loads: Mapping[str, Load]) -> tuple[Claim, ...]:
        standard, claims = self.standard, []
        under = find(self.written.claims, "claimed.load")
        if under and under.text not in loads:
            fix = suggest(under.text, loads, "Give the name of one of this joint's load cases.")
            self._fault(under, f'There is no load case named "{under.text}".', fix)
        for field in self.written.claims:
            name = field.key.partition(".")[2]
            kind = standard.kind_of(name)
            if kind is not None and kind.form == "quantity":
                with self.faults.caught():
                    found = amount(field, kind)
                    load = under.text if under else ""
                    claims.append(Claim(name, field.text, found.value, found.half_digit, load))
            elif field is not under:
                names = [other for other in (*standard.symbols, *standard.checks) if other != name]
                fix = suggest(name, names, "Use a symbol or a check's id, as the report prints it.")
                self._fault(field, f'{standard.label} has no figure named "{name}".', fix)
        return tuple(claims)
