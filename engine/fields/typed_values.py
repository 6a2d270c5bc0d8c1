"""Converts a field's text to the type of value that its input declares."""

import contextlib
import datetime
import numbers
import re
from decimal import Decimal

from treenail.engine.fields.field import Field
from treenail.engine.joints import Remark
from treenail.engine.numbers.quantities import (
    SMALL_UNITS,
    Amount,
    known_unit,
    parse_quantity,
    unit_spelt,
)
from treenail.engine.numbers.units import FORCE, UNITS, UnitError, system_of
from treenail.engine.numbers.values import CHOICE, YES_NO, Given, Kind, equal, folded
from treenail.engine.sheets.cells import Formatted, Uncalculated, unbracketed
from treenail.engine.standard import Entry
from treenail.grammar.diagnostics import TreenailError, closest, quoted

NOISE = 1e-4
"""In pounds and inches. A load under this is what a solver's arithmetic left of zero."""
_MOST_FORCE = 100_000
"""In pounds. No timber joint carries more, so 863.822 lb is no slip for 863,822."""
_THOUSANDS_POINT = re.compile(r"[-+−]?[1-9]\d{0,2}\.\d{3}(?![\d.,eE])")
_ANSWERS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


def typed_value(field: Field, kind: Kind, entry: Entry, noise: float = 0.0) -> Given:
    """Reads a field as the choice, yes-or-no answer or number that its input takes."""
    if kind.is_text:
        if isinstance(field.value, bool) or not plain_text(field):
            raise refused(field, "Some words are needed here.", "Write them in quotes.")
        return field.text
    if kind == CHOICE:
        return choice(field, kind)
    if kind == YES_NO:
        return yes_or_no(field)
    return bounded_value(field, kind, entry, noise)


def yes_or_no(field: Field) -> bool:
    """Reads a field as true or false."""
    if (answer := _ANSWERS.get(plain_text(field).casefold())) is None:
        raise refused(field, f'"{field.text}" is neither yes nor no.', "Write true or false.")
    return answer


def bounded_value(field: Field, kind: Kind, entry: Entry, noise: float = 0.0) -> float:
    """Reads a field as a number, and refuses one outside its input's bounds."""
    value = amount(field, kind, noise).value
    if kind.whole and not value.is_integer():
        raise refused(field, f'"{field.text}" is not a whole number.', "Give a count, such as 2.")
    if bound := entry.broken_bound(value):
        unit = known_unit(re.sub(r"^[^A-Za-z°]*", "", field.text) or field.column_unit)
        limit = entry.must_be(bound, kind, system_of(unit) if unit else None)
        message = f'"{field.text}" is not possible: it {limit}.'
        raise refused(field, message, _wrong_unit_advice(value, field, kind, entry))
    return value


def _wrong_unit_advice(value: float, field: Field, kind: Kind, entry: Entry) -> str:
    """As with ksi for psi: the same digits, in a unit a thousand times smaller."""
    digits = re.match(r"[-+]?[\d,.]*\d", field.text)
    if digits and (typed := unit_spelt(field.text[digits.end() :] or field.column_unit)):
        for unit in UNITS.values():
            smaller = unit.dimension == kind.dimension and equal(typed.scale, 1000 * unit.scale)
            if smaller and not entry.broken_bound(value / 1000):
                meant = f"{digits[0]} {unit.name}"
                return f'Did you mean "{meant}"? One {typed.name} is 1,000 {unit.name}.'
    return "Check the number and its unit."


def amount(field: Field, kind: Kind, noise: float = 0.0) -> Amount:
    """Reads a field as a quantity of this kind, with the precision to which it was typed."""
    text, cell = unbracketed(plain_text(field)), field.value
    commas = field.decimal_comma or (field.commas_seen and bool(_THOUSANDS_POINT.match(text)))
    commas = commas and not isinstance(cell, numbers.Real | Decimal)
    try:
        if isinstance(cell, Formatted):
            return _as_shown(cell, field, kind, noise)
        return parse_quantity(text, kind.dimension, field.column_unit, commas, noise)
    except UnitError as error:
        raise refused(field, error.message, error.fix) from None


def thousands_doubt(field: Field) -> Remark | None:
    """The doubt about a typed force such as "4.500 lb", whose point may group thousands."""
    digits = _THOUSANDS_POINT.match(field.value.strip()) if field.value.__class__ is str else None
    unit = digits and unit_spelt(digits.string[digits.end() :].strip())
    if not (digits and unit and unit.dimension == FORCE and unit.name in SMALL_UNITS):
        return None
    read, meant = digits[0].rstrip("0").rstrip("."), digits[0].replace(".", "")
    if int(meant.lstrip("-+−")) * unit.scale >= _MOST_FORCE:
        return None
    plainly = f"{read}0" if read == digits[0] else read
    message = f'"{field.text}" was read as {read} {unit.name}.'
    return Remark(
        f"{message} If {meant} {unit.name} is meant, remove the point.",
        fix=f'Write "{meant} {unit.name}" or "{plainly} {unit.name}".',
    )


def _as_shown(cell: Formatted, field: Field, kind: Kind, noise: float) -> Amount:
    """Refused where the number format makes the cell look like another amount than it holds."""
    words = cell.format.words
    unit = words if words and known_unit(words) else field.column_unit
    shown = f"{cell * cell.format.scale:.15g}"
    if unit != field.column_unit and not field.column_unit:
        return parse_quantity(shown, kind.dimension, unit, noise=noise)
    held = parse_quantity(field.text, kind.dimension, field.column_unit, noise=noise)
    with contextlib.suppress(UnitError):
        if equal(held.value, parse_quantity(shown, kind.dimension, unit, noise=noise).value):
            return held
    stored = f"{field.text} {field.column_unit}".strip()
    raise UnitError(
        f'This cell shows "{cell.shown}", but holds "{stored}".',
        "Give it a plain number format, and type the number in the unit of its column.",
    )


def plain_text(field: Field) -> str:
    """A field's text. A list, a table or an uncalculated formula is refused."""
    if field.value.__class__ is str:
        return field.text
    if isinstance(field.value, Uncalculated):
        raise refused(field, *field.value.fault)
    if not isinstance(field.value, str | numbers.Real | Decimal | datetime.date | datetime.time):
        raise refused(field, "One value is needed here.", 'Write it as key = "value".')
    return field.text


def choice(field: Field, kind: Kind) -> str:
    """Reads a field as one of a kind's choices, in any of its spellings."""
    text = folded(plain_text(field))
    if text in kind.aliases:
        return kind.aliases[text]
    words = set(text.split())
    candidates = [name for name in kind.choices if words and words <= set(folded(name).split())]
    if len(candidates) > 1:
        raise refused(field, f'"{field.text}" is ambiguous.', f"Write {quoted(candidates)}.")
    fix = f"Write {quoted(kind.choices)}."
    near = (spelling for spelling in kind.aliases if _misspells(text, spelling))
    if spelling := closest(text, near, 0.75) or (candidates and folded(candidates[0])):
        fix = f'Did you mean "{kind.aliases[spelling]}"?'
    raise refused(field, f'"{field.text}" is not a choice under these rules.', fix)


def _misspells(text: str, spelling: str) -> bool:
    """Word for word, so that "eastern red cedar" is no slip for a western one."""
    typed, meant = text.split(), spelling.split()
    if len(typed) != len(meant):
        return "".join(typed) == "".join(meant)
    return all(map(_is_slip, typed, meant))


def _is_slip(typed: str, meant: str) -> bool:
    return typed[:1] == meant[:1] and closest(typed, [meant], 0.6) is not None


def refused(field: Field, message: str, fix: str) -> TreenailError:
    """An error about a field's value, for the caller to raise."""
    return TreenailError(field.fault("value", message, fix))
