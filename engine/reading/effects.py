"""A joint's load effects as written, and the load cases that its load standard makes of them."""

import functools
from collections.abc import Iterator, Mapping

from attrs import frozen

from treenail.engine import combinations
from treenail.engine.combinations import (
    ALLOWABLE,
    ALONE,
    ALWAYS,
    DURATION_KEY,
    LEVELS,
    LoadKind,
    LoadStandard,
)
from treenail.engine.fields.field import Field, find
from treenail.engine.fields.typed_values import (
    NOISE,
    amount,
    choice,
    plain_text,
    refused,
    yes_or_no,
)
from treenail.engine.forces.case_names import says_factored
from treenail.engine.joints import Effect, Load, Loading, Remark
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.library import Library
from treenail.engine.numbers.values import Given, Kind
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import Faults, TreenailError, advice, listed, quoted, suggest

WORDS = ("kind", "name", "group", "reversible", "step", "level")
_LEVELS = Kind("choice", choices=LEVELS, aliases={level: level for level in LEVELS})


@functools.lru_cache(maxsize=8)
def load_standards(library: Library) -> list[str]:
    """The labels of a library's load standards, found by text search, which beats loading each."""
    return [
        label
        for label in library.labels
        if f"table {combinations.KINDS}" in library.source(label).text
    ]


def newest_load_standards(library: Library) -> list[str]:
    """Those to offer: the last revision of each."""
    return list({label.rpartition(".")[0]: label for label in load_standards(library)}.values())


def named_load_standard(named: Field | None, near: Field, library: Library) -> LoadStandard:
    """The load standard that a joint's `combinations` key names."""

    def offered() -> str:
        return quoted(newest_load_standards(library))

    if named is None:
        fix = f"Add combinations = {offered()}, whichever the loads were found under."
        raise refused(
            near,
            "Effects need a load standard to combine them, and none is named.",
            advice("load-standard", fix),
        )
    try:
        standard = library.standard(plain_text(named))
    except TreenailError as error:
        raise _placed(error, named) from None
    if not combinations.is_load_standard(standard):
        raise refused(named, f"{standard.label} holds no load combinations.", f"Write {offered()}.")
    pack = standard.files[0].tree.name
    years = {label.rpartition(".")[0] for label in library.editions(pack)}
    if "@" not in named.text and len(years) > 1:
        message = (
            f"The editions of {pack} take their loads at different levels, so one must be named."
        )
        raise refused(named, message, f"Write {offered()}, whichever the loads were found under.")
    return combinations.load_standard(standard)


def _placed(error: TreenailError, near: Field) -> TreenailError:
    faults = (d if d.place else near.fault(d.code, d.message, d.fix) for d in error.diagnostics)
    return TreenailError(*faults)


@frozen
class EffectReader:
    """Reads a joint's load effects, and combines them into load cases."""

    standard: Standard
    rules: LoadStandard
    noise: float = NOISE

    def loads(
        self, written: list[list[Field]], given: Mapping[str, Given], remarks: list[Remark]
    ) -> tuple[Loading, list[Load]]:
        faults, effects = Faults(), []
        for fields in written:
            with faults.caught():
                effects.append((self._effect(fields), fields[0]))
        for kind in self.rules.kinds.values() if not faults.found else ():
            with faults.caught():
                remarks += self._settle(
                    kind, [pair for pair in effects if pair[0].kind == kind.name]
                )
        if faults.found:
            raise TreenailError(*faults.found)
        remarks += self._one_way([effect for effect, _ in effects], written)
        remarks += self._levels_in_doubt([effect for effect, _ in effects])
        loading = Loading(self.rules.standard, given, tuple(effect for effect, _ in effects))
        try:
            return loading, combinations.load_cases(loading, self.standard)
        except TreenailError as error:
            raise _placed(error, written[0][0]) from None

    def _one_way(self, effects: list[Effect], written: list[list[Field]]) -> Iterator[Remark]:
        """For a load such as wind that is given with no word on whether it can reverse."""
        for effect, fields in zip(effects, written, strict=True):
            stated = effect.reversible or find(fields, "effect.reversible")
            if self.rules.kinds[effect.kind].acts == ALONE and not stated:
                words = "is taken in one direction only: it is not marked reversible"
                yield Remark(f"The {effect.kind} {words}.")

    def _levels_in_doubt(self, effects: list[Effect]) -> Iterator[Remark]:
        """For an effect whose name says that it has its factor, which it would then get twice."""
        for effect in effects:
            symbol = self.rules.kinds[effect.kind].symbol
            factor = max(factors.get(symbol, 0.0) for _, factors in self.rules.rows)
            if factor < 1 and not effect.level and says_factored(effect.name):
                yield Remark(
                    f'The {effect.kind} "{effect.name}" may be factored already, and is multiplied '
                    f"by {factor:g}.",
                    fix=f'Give "{effect.name}" the level "allowable" if it is, or else "strength".',
                )

    def _effect(self, fields: list[Field]) -> Effect:
        words = {word: find(fields, f"effect.{word}") for word in WORDS}
        if words["kind"] is None:
            kinds = listed(list(self.rules.kinds))
            fix = advice("effect-kind", f"Add effect.kind: {kinds}.", kinds=kinds)
            raise refused(fields[0], "This effect does not say what kind of load it is.", fix)
        kind = self.rules.kinds[choice(words["kind"], self.rules.kind_names)]
        faults, forces = Faults(), {}
        for field in fields:
            if not any(field is word for word in words.values()):
                with faults.caught():
                    symbol = self._load_named(field)
                    if symbol.name in forces:
                        raise refused(field, "This key is given twice.", "Keep one.")
                    forces[symbol.name] = amount(field, symbol.kind, self.noise).value
        if faults.found:
            raise TreenailError(*faults.found)
        if not forces:
            fix = f"Add {listed(self._keys())}, even if it is zero."
            raise refused(fields[0], "This effect has no force.", fix)
        name, group, step = (
            plain_text(f) if (f := words[w]) else "" for w in ("name", "group", "step")
        )
        reversible = yes_or_no(words["reversible"]) if words["reversible"] else kind.reversible
        level = choice(words["level"], _LEVELS) if words["level"] else ""
        if words["level"] and level == ALLOWABLE and kind.allowable is None:
            message = f"{self.rules.standard.label} takes no effect at the allowable level."
            raise refused(
                words["level"], message, "Name a later revision of it under combinations."
            )
        return Effect(kind.name, name or kind.name, forces, group, reversible, step, level)

    def _keys(self) -> list[str]:
        entries = (load.entry for load in self.standard.loads if load.entry)
        return [entry.key.replace("load.", "effect.", 1) for entry in entries]

    def _load_named(self, field: Field) -> Symbol:
        symbol = spellings(self.standard).get(
            "load" + normalized_key(field.key).removeprefix("effect")
        )
        if symbol and symbol.is_load and not symbol.kind.series:
            return symbol
        keys = [*self._keys(), *(f"effect.{word}" for word in WORDS)]
        fix = suggest(field.key, keys, f"Use {listed(keys)}.")
        if symbol and symbol.entry and symbol.entry.key == DURATION_KEY:
            fix = "Remove it: each combination takes the duration of its shortest load."
        message = f'"{field.key}" is not a key of an effect under {self.standard.label}.'
        raise TreenailError(field.key_fault("unknown-key", message, fix))

    def _settle(self, kind: LoadKind, pairs: list[tuple[Effect, Field]]) -> Iterator[Remark]:
        """Refuses effects of one kind that could be meant to add, or meant not to."""
        if kind.acts == ALWAYS and not pairs:
            yield Remark(f"No {kind.name} load is among the effects.")
        groups = {effect.group for effect, _ in pairs if effect.group}
        loose = [(e, at) for e, at in pairs if not e.group]
        apart = {e.name if e.step else index for index, (e, _) in enumerate(loose)}
        for effect, at in pairs:
            if kind.acts == ALWAYS and (effect.reversible or len(groups) > 1):
                message = f"Effects of {kind.name} load always add, and are not reversed."
                raise refused(at, message, "Remove group and reversible.")
            if any(
                e.reversible != effect.reversible for e, _ in pairs if e.group == effect.group != ""
            ):
                message = f'Only some effects of the group "{effect.group}" are reversible.'
                raise refused(
                    at, message, "A group is reversed as a whole: mark all of it, or none."
                )
        if kind.acts == ALONE and len(apart) + len(groups) > 1 and loose:
            names = listed(list(dict.fromkeys(f'"{effect.name}"' for effect, _ in pairs)), "and")
            yield Remark(
                f"The {kind.name} effects {names} are not added, unless they share a group."
            )
        if kind.acts in (ALWAYS, ALONE):
            return
        if len(apart) > 1:
            raise refused(
                loose[-1][1],
                f"There are several {kind.name} effects with no group. "
                "They may add, or be alternatives.",
                "Give those that act together the same group, and alternatives different ones.",
            )
        if loose and groups:
            yield Remark(
                f'The {kind.name} effect "{loose[0][0].name}" has no group, so it is an '
                "alternative to the groups and is not added to them."
            )
