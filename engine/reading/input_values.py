"""The value of each input that a joint's fields give, and what to say of a key that none has."""

import functools
import operator
from collections.abc import Iterable, Mapping

from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import typed_value
from treenail.engine.joints import UnusedKey
from treenail.engine.keys import LIST_KEYS, normalized_key, spellings
from treenail.engine.numbers.values import Absent, Gap, Given, Value, equal
from treenail.engine.reading.binder import Binder, other_editions, pack_with
from treenail.engine.reading.series_input import read_series
from treenail.engine.reading.written_joints import OWN_KEYS
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import Place, TreenailError, closest

_FAULTY = Absent.because(Gap.MISSING, "The value given cannot be used.")


def input_values(
    binder: Binder, fields: Iterable[Field], standard: Standard
) -> tuple[dict[str, Value], dict[str, Field]]:
    """Reads fields as values by symbol, with the field that gave each. A faulty one is absent."""
    symbols = spellings(standard)
    values: dict[str, Value] = {}
    origins: dict[str, Field] = {}
    for field in sorted(fields, key=operator.attrgetter("inherited")):
        if (symbol := symbols.get(normalized_key(field.key))) is None:
            _unknown(binder, field)
            continue
        first = origins.setdefault(symbol.name, field)
        if field.inherited and not first.inherited:
            continue
        if _switches_off(field, symbol):
            if symbol.name in values:
                binder.conflict(field, first)
            continue
        if first is not field and symbol.name not in values:
            binder.conflict(field, first)
            continue
        try:
            value: Value = _typed(binder, field, symbol)
        except TreenailError as error:
            binder.faults.found += error.diagnostics
            value = _FAULTY
        if first is field:
            values[symbol.name] = value
        elif _disagree(values[symbol.name], value):
            binder.conflict(field, first)
    return values, {name: field for name, field in origins.items() if name in values}


def _switches_off(field: Field, symbol: Symbol) -> bool:
    """Whether it says "none", which leaves an input out though the project has a default."""
    return field.value in ("none", "None", "NONE") and "none" not in symbol.kind.aliases


def usable(values: Mapping[str, Value]) -> dict[str, Given]:
    """These values without the absent ones."""
    return {name: value for name, value in values.items() if not isinstance(value, Absent)}


def _disagree(a: Value, b: Value) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return not equal(a, b)
    return a != b and _FAULTY not in (a, b)


def _typed(binder: Binder, field: Field, symbol: Symbol) -> Given:
    if (text := field.value).__class__ is str:
        known = _recurring(
            symbol, binder.noise, text, field.column_unit, field.decimal_comma, field.commas_seen
        )
        if known is not None:
            return known
    if not symbol.kind.series:
        return _single(field, symbol, binder.noise)
    assert symbol.entry
    values, origin = read_series(field, symbol.kind, symbol.entry, binder.opened)
    binder.series_origins += [origin] if origin else []
    return values


@functools.lru_cache(maxsize=8192)
def _recurring(
    symbol: Symbol, noise: float, text: str, unit: str, decimal_comma: bool, commas_seen: bool
) -> Given | None:
    """A column repeats its texts. None for a series, or a fault, which needs its place."""
    field = Field("", text, lambda: Place(""), unit, decimal_comma, commas_seen=commas_seen)
    try:
        return None if symbol.kind.series else _single(field, symbol, noise)
    except TreenailError:
        return None


def _single(field: Field, symbol: Symbol, noise: float) -> Given:
    assert symbol.entry
    of_load = symbol.entry.per_load and symbol.is_load
    return typed_value(field, symbol.kind, symbol.entry, noise if of_load else 0.0)


def _unknown(binder: Binder, field: Field) -> None:
    standard, key = binder.standard, normalized_key(field.key)
    editions = [e for e in other_editions(standard, binder.library) if key in spellings(e)]
    symbols = [spellings(edition)[key] for edition in editions]
    if editions and (entry := symbols[0].entry):
        with binder.faults.caught():
            value = _typed(binder, field, symbols[0])
            if value and all(symbol.entry and symbol.entry.resisted for symbol in symbols):
                message = f"{standard.label} would leave this load unchecked."
                binder.fault(field, message, f"Check the joint under {editions[0].label}.")
            text = f"{field.text} {field.column_unit}".strip()
            binder.unused.append(UnusedKey(entry.key, text, editions[0].label))
        return
    owners = (spellings(other).get(key) for other in binder.neighbors() if field.inherited)
    if any(symbol and not symbol.is_load for symbol in owners):
        return  # A default for another kind of joint.
    keys = [*standard.inputs, *OWN_KEYS]
    group, _, last = field.key.rpartition(".")
    namesakes = [key for key in keys if key.rpartition(".")[2] == last]
    meant = closest(field.key, keys, 0.82) or closest(field.key, namesakes, 0.0)
    fix = f'Did you mean "{meant}"?' if meant else LIST_KEYS
    if meant == last and group:
        fix = f'Move "{last}" to the top of the joint, above its first [table].'
    elif field.inherited and (owner := pack_with(key, binder.library)):
        unused = f"It is a default for {owner}, which no joint here uses, so it can be removed."
        fix = f"{fix} {unused}" if meant else unused
    binder.misspelt.add(meant or "")
    message = f'"{field.key}" is not a key of {standard.label}.'
    binder.faults.found.append(field.key_fault("unknown-key", message, fix))
