"""Gives a written joint's keys their meaning under a standard, and finds every fault in them."""

import contextlib
import functools
import re
from collections.abc import Iterator, Mapping

from treenail.engine.combinations import require_few_cases
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import (
    Claim,
    Joint,
    Load,
    Loading,
    Remark,
    UnreadableJoint,
    UnusedKey,
    Waiver,
)
from treenail.engine.library import Library
from treenail.engine.numbers.figures import as_typed, stated
from treenail.engine.numbers.values import Absent, Gap, Given, Value, equal
from treenail.engine.plan import plan_of
from treenail.engine.reading.effects import EffectReader, named_load_standard
from treenail.engine.reading.fields import NOISE, amount, plain_text, typed_value
from treenail.engine.reading.member_forces import KEYS, MemberForces, member_forces
from treenail.engine.reading.pictures import read_picture
from treenail.engine.reading.series_input import read_series
from treenail.engine.reading.written import Field, Opener, WrittenJoint, find, spellings, squashed
from treenail.engine.standard import Proviso, Standard, Symbol
from treenail.grammar.diagnostics import (
    Diagnostic,
    Faults,
    Place,
    TreenailError,
    closest,
    in_file_order,
    listed,
    plain,
    suggest,
)

_TEXT_KEYS = ("id", "title", "rules", "notes")
_WAIVER_KEYS = ("waiver.check", "waiver.reason", "waiver.by")
_SETTINGS = ("combinations", "sketch", *map(squashed, KEYS))
_FAULTY = Absent.because(Gap.MISSING, "The value given cannot be used.")


def bind(
    written: WrittenJoint,
    standard: Standard,
    library: Library,
    opened: Opener,
    for_sizing: bool = False,
    noise: float = NOISE,
) -> Joint | UnreadableJoint:
    varied = [v.name for v in standard.varied if not v.onward] if for_sizing else []
    return _Binder(written, standard, library, opened, varied, noise).joint()


def other_editions(standard: Standard, library: Library) -> list[Standard]:
    """Of the named pack and, for an amendment, of the packs that it extends."""
    trees = [file.tree for file in standard.files]
    extended = [link.pack for tree in trees for link in tree.extended]
    packs = dict.fromkeys([trees[0].name, *extended])
    return [edition for pack in packs for edition in library.loadable_editions(pack)]


@functools.lru_cache(maxsize=64)
def _groups(standard: Standard) -> set[str]:
    entries = (symbol.entry for symbol in standard.inputs.values() if symbol.entry)
    return {key.partition(".")[0] for entry in entries for key in (entry.key, *entry.aliases)}


@functools.lru_cache(maxsize=64)
def _to_test(standard: Standard, first: bool) -> tuple[list[tuple[str, Symbol]], list[Proviso]]:
    """The inputs that may be needed, and the refusals; after one case, those a load can reach."""
    plan, entries = plan_of(standard), {s: s.entry for s in standard.inputs.values() if s.entry}
    loads = sum(1 << symbol.slot for symbol, entry in entries.items() if entry.per_load)
    inputs = [
        (entry.key, symbol)
        for symbol, entry in entries.items()
        if entry.required_when or (entry.required and (first or entry.per_load))
    ]
    refusals = [
        refusal
        for refusal in standard.provisos("refuse")
        if first or plan.gated_sources(refusal) & loads
    ]
    return inputs, refusals


@functools.lru_cache(maxsize=4096)
def _recurring(
    symbol: Symbol, noise: float, text: str, unit: str, decimal_comma: bool, commas_seen: bool
) -> Given | None:
    """A column repeats its texts. None for a faulty one, which is read again with its place."""
    assert symbol.entry
    field = Field("", text, lambda: Place(""), unit, decimal_comma, commas_seen=commas_seen)
    try:
        return typed_value(field, symbol.kind, symbol.entry, noise)
    except TreenailError:
        return None


def _leaves_out_default_loads(written: WrittenJoint, rows: list[list[Field]]) -> bool:
    """One default case that only fills the gaps in the joint's own has no name."""
    defaults = written.defaults
    if defaults is None or any(all(field.inherited for field in row) for row in rows):
        return False
    whole = [row for row in defaults.loads if defaults.loads[1:] or find(row, "load.name")]
    return bool(whole or defaults.effects)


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
        noise: float,
    ) -> None:
        self.varied, self.noise = varied, noise
        self.remarks: list[Remark] = []
        self.evaluation: Evaluation | None = None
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
        groups = _groups(self.standard)
        # A key that the pack declares wins over those of effects, forces and load standards.
        declared, effects = spellings(self.standard), list[list[Field]]()
        for row in written.effects:
            fields += [field for field in row if squashed(field.key) in declared]
            effects += filter(None, [[f for f in row if squashed(f.key) not in declared]])
        settings, inputs = list[Field](), list[Field]()
        for field in fields:
            (settings if self._is_setting(field) else inputs).append(field)
        given, origins = self._values(inputs)
        for table in written.empty_tables:
            if table.key.lower() not in groups:
                fix = suggest(table.key, groups, "Remove it.")
                self._fault(table, f"{self.standard.label} has no [{table.key}] table.", fix)
        forces = self._member_forces(settings, given)
        cases = list(written.loads)
        if forces or any(not row[0].inherited for row in effects) or (effects and len(cases) < 2):
            cases = [row for row in cases if not all(field.inherited for field in row)]
        if forces or any(not row[0].inherited for row in cases):
            effects = [row for row in effects if not row[0].inherited]
        if _leaves_out_default_loads(written, [*cases, *effects]):
            message = "The project's default loads are not applied, since this joint has its own."
            self.remarks.append(Remark(message))
        if forces:
            cases, effects = cases + forces.loads, effects + forces.effects
        loads: dict[str, Load] = {}
        loading = None
        with self.faults.caught():
            loading, combined = self._combined(effects, settings)
            for load in combined:
                self._refuse_impossible(given | dict(load.given), origins, effects[0])
                loads[load.name] = load
        try:
            require_few_cases(len(loads) + len(cases))
        except TreenailError as error:
            self._fault(cases[0][0], error.diagnostics[0].message, error.diagnostics[0].fix)
            cases = cases[:1]
        for number, load_fields in enumerate(cases, start=1):
            named = find(load_fields, "load.name")
            name = self._text(named) or f"Load {number}"
            values, where = self._values([f for f in load_fields if squashed(f.key) != "loadname"])
            self._refuse_impossible(given | values, origins | where, load_fields)
            if name in loads:
                message = f'Two load cases of this joint are named "{name}".'
                self._fault(named or load_fields[0], message, "Give each its own name.")
            loads[name] = Load(name, _usable(values))
            self._doubt_defaults(name, values, where)
        if self.evaluation is None:
            self._refuse_impossible(given, origins, None)
        sketch = None
        with self.faults.caught():
            sketch = (
                read_picture(drawn, self.opened) if (drawn := find(settings, "sketch")) else None
            )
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
            loading,
            tuple(dict.fromkeys(self.remarks)),
            forces.source if forces else "",
            sketch,
        )
        if self.faults.found:
            return UnreadableJoint(joint.id, joint.title, tuple(in_file_order(self.faults.found)))
        return joint

    def _is_setting(self, field: Field) -> bool:
        """Whether it names a sketch, or says where the forces come from or how they combine."""
        key = squashed(field.key)
        if key in spellings(self.standard):
            return False
        if key in _SETTINGS:
            return True
        if named := find(self.written.fields, "combinations"):
            with contextlib.suppress(TreenailError):
                return key in spellings(self.library.standard(named.text))
        return False

    def _member_forces(
        self, settings: list[Field], given: Mapping[str, Value]
    ) -> MemberForces | None:
        member, end = (find(settings, key) for key in KEYS)
        for key in (*KEYS, "combinations"):
            self._require_agreement([f for f in settings if squashed(f.key) == squashed(key)])
        table, at = self.written.force_table, member or end
        if at is None or (member is None and at.inherited):
            return None
        if table is None:
            fix = 'Use a project file with one, which "treenail init --forces FILE" drafts.'
            self._fault(at, "There is no [forces] table in which to find this member.", fix)
        elif member is None or end is None:
            fix = 'Give both, as in: forces = { member = "12", end = "start" }'
            self._fault(at, "A joint stands at one end of one member.", fix)
        else:
            with self.faults.caught():
                found = member_forces(table, member, end, self.standard, given)
                self.remarks += found.remarks
                return found
        return None

    def _combined(
        self, effects: list[list[Field]], settings: list[Field]
    ) -> tuple[Loading | None, list[Load]]:
        if not effects:
            return None, []
        rules = named_load_standard(find(settings, "combinations"), effects[0][0], self.library)
        own = [field for field in settings if squashed(field.key) in spellings(rules.standard)]
        given = _usable(self._values(own, rules.standard)[0])
        return EffectReader(self.standard, rules, self.noise).loads(effects, given, self.remarks)

    def _doubt_defaults(
        self, name: str, values: Mapping[str, Value], where: Mapping[str, Field]
    ) -> None:
        """As when a case named DEAD takes a default duration of wind."""
        for symbol, field in (
            (self.standard.symbols[n], f) for n, f in where.items() if f.inherited
        ):
            words = re.findall(r"[^\W\d_]+", name.casefold())
            implied = {symbol.kind.aliases[word] for word in words if word in symbol.kind.aliases}
            if implied and values.get(symbol.name) not in implied:
                message = f'The case named {name} took the default {field.key} of "{field.text}".'
                self.remarks.append(Remark(message, symbol.clause))

    def _fault(self, field: Field, message: str, fix: str) -> None:
        self.faults.found.append(field.fault("value", message, fix))

    def _text(self, field: Field | None) -> str:
        with self.faults.caught():
            return plain_text(field) if field else ""
        return ""

    def _typed(self, field: Field, symbol: Symbol) -> Given:
        assert symbol.entry
        if not symbol.kind.series:
            noise = self.noise if symbol.entry.per_load and symbol.is_load else 0.0
            if field.value.__class__ is str:
                manner = field.column_unit, field.decimal_comma, field.commas_seen
                if (known := _recurring(symbol, noise, field.value, *manner)) is not None:
                    return known
            return typed_value(field, symbol.kind, symbol.entry, noise)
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

    def _values(
        self, fields: list[Field], standard: Standard | None = None
    ) -> tuple[dict[str, Value], dict[str, Field]]:
        symbols = spellings(standard or self.standard)
        values: dict[str, Value] = {}
        origins: dict[str, Field] = {}
        for field in sorted(fields, key=lambda item: item.inherited):
            symbol = symbols.get(squashed(field.key))
            if symbol is None or symbol.entry is None:
                self._unknown(field)
                continue
            first = origins.setdefault(symbol.name, field)
            if field.inherited and not first.inherited:
                continue
            value: Value = _FAULTY
            try:
                value = self._typed(field, symbol)
            except TreenailError as error:
                self.faults.found += error.diagnostics
            if (earlier := values.setdefault(symbol.name, value)) is value:
                continue
            close = (
                isinstance(value, float) and isinstance(earlier, float) and equal(value, earlier)
            )
            if not close and earlier != value and _FAULTY not in (earlier, value):
                self._conflict(field, first)
        return values, origins

    def _neighbors(self) -> Iterator[Standard]:
        for name in self.written.neighbors:
            with contextlib.suppress(TreenailError):
                yield self.library.standard(name)

    def _unknown(self, field: Field) -> None:
        key = squashed(field.key)
        editions = [e for e in other_editions(self.standard, self.library) if key in spellings(e)]
        symbols = [spellings(edition)[key] for edition in editions]
        if editions and (entry := symbols[0].entry):
            with self.faults.caught():
                value = self._typed(field, symbols[0])
                if value and all(symbol.entry and symbol.entry.resisted for symbol in symbols):
                    message = f"{self.standard.label} would leave this load unchecked."
                    self._fault(field, message, f"Check the joint under {editions[0].label}.")
                text = f"{field.text} {field.column_unit}".strip()
                self.unused.append(UnusedKey(entry.key, text, editions[0].label))
            return
        owners = (spellings(other).get(key) for other in self._neighbors() if field.inherited)
        if any(symbol and not symbol.is_load for symbol in owners):
            return  # A default for another kind of joint.
        keys = [*self.standard.inputs, *_TEXT_KEYS, "load.name", "combinations", "sketch", *KEYS]
        group, _, last = field.key.rpartition(".")
        namesakes = [key for key in keys if key.rpartition(".")[2] == last]
        meant = closest(field.key, keys, 0.82) or closest(field.key, namesakes, 0.0)
        fix = f'Did you mean "{meant}"?' if meant else '"treenail init" lists the keys.'
        if meant == last and group:
            fix = f'Move "{last}" to the top of the joint, above its first [table].'
        elif field.inherited and (owner := self._pack_with(key)):
            fix += f" It is a default for {owner}, which no joint here uses, so it can be removed."
        self.misspelt.add(meant or "")
        message = f'"{field.key}" is not a key of {self.standard.label}.'
        self.faults.found.append(field.key_fault("unknown-key", message, fix))

    def _pack_with(self, key: str) -> str:
        for pack in self.library.packs:
            with contextlib.suppress(TreenailError):
                if key in spellings(self.library.standard(pack)):
                    return pack
        return ""

    def _refuse_impossible(
        self, values: Mapping[str, Value], origins: Mapping[str, Field], load: list[Field] | None
    ) -> None:
        inputs, refusals = _to_test(self.standard, self.evaluation is None)
        evaluation = self.evaluation = Evaluation(self.standard, values, like=self.evaluation)

        def fault(symbol: Symbol, code: str, message: str, fix: str) -> None:
            assert symbol.entry
            near = origins.get(symbol.name) or (load[0] if load and symbol.entry.per_load else None)
            place = near.locate() if near else self.written.locate(symbol.entry.key)
            if symbol.entry.key not in self.misspelt:
                self.faults.found.append(Diagnostic(code, message, fix, place, symbol.entry.key))

        for key, symbol in inputs:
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
        for refusal in filter(evaluation.refuses, refusals):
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
        system = symbol.entry.system if symbol.entry else "us"
        return stated(value, symbol.kind, system) if symbol.kind.series else field.text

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
            elif (
                at.inherited
                and not self._edition_with_check(check)
                and any(check in other.checks for other in self._neighbors())
            ):
                continue  # A default for another kind of joint.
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
            elif other := next(
                (e for e in other_editions(standard, self.library) if e.kind_of(name) and not kind),
                None,
            ):
                self.unused.append(UnusedKey(field.key, field.text, other.label))
            elif field is not under:
                names = [other for other in (*standard.symbols, *standard.checks) if other != name]
                fix = suggest(name, names, "Use a symbol or a check's id, as the report prints it.")
                self._fault(field, f'{standard.label} has no figure named "{name}".', fix)
        return tuple(claims)
