"""Quantities as people type them. What could be read two ways is refused."""

import functools
import re
import unicodedata
from decimal import Decimal

from attrs import frozen

from treenail.engine.numbers.units import (
    FORCE,
    LENGTH,
    MASS,
    NUMBER,
    STRESS,
    UNITS,
    Dimension,
    Unit,
    UnitError,
    as_needed,
    display_unit,
    parse_unit,
)
from treenail.grammar.diagnostics import listed

LARGEST, SMALLEST = 1e12, 1e-12
_SPELLINGS = {
    "in": 'inch inches ins "',
    "ft": "foot feet '",
    "mm": "millimeter millimeters millimetre millimetres",
    "cm": "centimeter centimeters centimetre centimetres",
    "m": "meter meters metre metres",
    "lbf": "lb lbs lbfs # pound pounds",
    "kip": "kips k",
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "psi": "lb/in2 lbf/in2 lbs/in2",
    "MPa": "n/mm2",
    "deg": "degree degrees degs °",
    "rad": "radian radians",
    "degF": "f °f degreesf degreef fahrenheit degreesfahrenheit",
    "degC": "c °c degreesc degreec celsius degreescelsius",
    "%": "percent",
    "kg": "kgs kilogram kilograms",
    "tonne": "tonnes",
    "s": "sec second seconds",
    "min": "minute minutes",
    "h": "hr hour hours",
    "day": "days",
}
# In another case, these would be a millinewton and a nanometre.
_TYPED_UNITS = {name.casefold(): u for name, u in UNITS.items() if name not in ("MN", "Nm")} | {
    spelling: UNITS[name] for name, others in _SPELLINGS.items() for spelling in others.split()
}
# Analysis programs write these. The ton is the metric one.
_TYPED_UNITS |= {
    spelling: Unit(name, FORCE, newtons * UNITS["N"].scale)
    for name, newtons, others in (("daN", 10, ""), ("kgf", 9.80665, ""), ("tonf", 9806.65, "tf"))
    for spelling in (name.casefold(), *others.split())
}
# In these, 1,500 is an everyday size and 1.500 is not, so the comma groups thousands.
SMALL_UNITS = ("lbf", "N", "daN", "kgf", "psi", "psf", "Pa")
_MARKS = str.maketrans(
    {
        **dict.fromkeys("“”„″", '"'),
        **dict.fromkeys("‘’′´`", "'"),
        **dict.fromkeys("−–—‐‑", "-"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("\u200b\ufeff", ""),
    }
)
_AMOUNT = (
    r"(?:\d+ ?[ -] ?)?\d+ ?/ ?\d+"
    r"|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?(?!\d)"
    r"|[\d.,]*\d\.?(?:e[-+]?\d+)?"
)
_QUANTITY = re.compile(rf"([-+]?) ?({_AMOUNT}) ?(\D.*)?", re.IGNORECASE | re.ASCII)
_FEET_AND_INCHES = re.compile(
    rf"([-+]?)(\d+) ?(?:'|ft\.?|feet|foot) ?[-,]? ?({_AMOUNT}) ?(?:\"|in\.?|inch|inches)?",
    re.IGNORECASE | re.ASCII,
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"\d+[-. /]+{_MONTH}(?:[-. /]+\d+)?|{_MONTH}[-. /]+\d+|\d+([-/.])\d+\1\d+(?:[ T][\d:]+)?",
    re.IGNORECASE,
)


@frozen
class Amount:
    """A quantity in base units, with the precision to which it was typed."""

    value: float
    half_digit: float
    """Half a unit of the last digit typed; zero for a fraction, which is exact."""


@functools.lru_cache(maxsize=4096)
def parse_quantity(
    text: str,
    dimension: Dimension,
    column_unit: str = "",
    decimal_comma: bool = False,
    noise: float = 0.0,
) -> Amount:
    """Read text as a quantity of this dimension. A bare number takes its column's unit.

    A size under `noise`, in inches and pounds, is what a program's arithmetic left of zero.
    """
    typed = text if len(text) <= 100 else f"{text[:100]}..."
    text = _normalized(text[:200]) + text[200:]
    if _DATE.fullmatch(text[:200]):
        raise UnitError(
            f'"{typed}" is a date. A spreadsheet turns a fraction such as 3/4 into one.',
            'Type it again as a decimal, or with its unit, as in "3/4 in".',
        )
    if dimension == LENGTH and re.fullmatch(
        r"[\d.]+\W* ?[x×] ?[\d.]+\D*", text[:200], re.IGNORECASE
    ):
        raise UnitError(
            f'"{typed}" names a timber, and one actual size is needed.',
            "Give the size as measured: an 8x8 is 7.5 in dressed, or 8 in rough.",
        )
    feet = 0.0
    if len(text) > 100:
        match = None
    elif match := _FEET_AND_INCHES.fullmatch(text):
        sign, feet, digits, unit = match[1], float(match[2]), match[3], UNITS["in"]
        if re.fullmatch(r"[-+]?\d+'\d{3}(?:[.,]\d+)?", text):
            raise UnitError(
                f'"{typed}" is ambiguous: the mark could mean feet, or group thousands.',
                "Leave the mark out, or write feet and less than 12 inches.",
            )
    elif match := _QUANTITY.fullmatch(text):
        sign, digits = match[1], match[2]
        unit = _unit_for(match[3] or column_unit, dimension)
    if not match:
        units = (display_unit(dimension, system).name for system in ("us", "si"))
        example = '" or "'.join(dict.fromkeys(f"2 {unit}".strip() for unit in units))
        raise UnitError(f'"{typed}" is not a number.', f'Write one value, such as "{example}".')
    if unit.dimension != dimension:
        found = "has no unit" if unit.name == "" else f"is {unit.dimension.described()}"
        raise UnitError(
            f'"{typed}" {found}, and {dimension.described()} is needed.',
            "Leave the unit off." if dimension == NUMBER else _unit_advice(dimension),
        )
    size, half_digit = _size(digits, unit, decimal_comma)
    size += 12 * feet
    if size * unit.scale < noise or (noise and size < SMALLEST):
        size = 0.0
    if size > LARGEST or 0 < size < SMALLEST:
        raise UnitError(f'"{typed}" is beyond any real size.', "Check the number.")
    return Amount(unit.to_base(-size if sign == "-" and size else size), half_digit * unit.scale)


@functools.lru_cache(maxsize=256)
def _unit_for(text: str, dimension: Dimension) -> Unit:
    return as_needed(typed_unit(text, dimension), dimension)


def unit_spelt(text: str) -> Unit | None:
    """The unit that an everyday spelling stands for."""
    letters = re.sub(r"[ .^]", "", _normalized(text))
    return (UNITS.get(letters) if letters == text else None) or _TYPED_UNITS.get(letters.casefold())


@functools.lru_cache(maxsize=1024)
def known_unit(text: str) -> Unit | None:
    """The unit that a text names, or None."""
    try:
        return typed_unit(text[:100], NUMBER)
    except UnitError:
        return None


def _moment_spelt(text: str) -> Unit | None:
    """As programs head their columns: kip-ft, kN.m, kNm or ft lb."""
    letters = re.sub(r"[-. *·]", "", _normalized(text)).casefold()
    for at in range(1, min(len(letters), 12)):
        first, second = _TYPED_UNITS.get(letters[:at]), _TYPED_UNITS.get(letters[at:])
        if first and second and {first.dimension, second.dimension} == {FORCE, LENGTH}:
            named = Unit(f"{first.name}*{second.name}", FORCE * LENGTH, first.scale * second.scale)
            # Run together, these would read as a prefix and a unit, or as a word.
            unclear = letters in ("mn", "mmn", "km", "kin", "ink") and text.isalpha()
            return None if unclear else named
    return None


def typed_unit(text: str, dimension: Dimension) -> Unit:
    """The unit that a text names. `dimension` shapes the advice if it names none."""
    if unit := unit_spelt(text) or _moment_spelt(text):
        return unit
    if dimension != MASS and text.strip(" .").casefold() in ("t", "ton", "tons"):
        raise UnitError(f'"{text}" is a unit of mass.', _unit_advice(dimension))
    try:
        return parse_unit(re.sub(r"(?<=[a-z])([23])\b", r"^\1", text))
    except UnitError:
        raise UnitError(f'"{text}" is not a unit.', _unit_advice(dimension)) from None


def _unit_advice(dimension: Dimension) -> str:
    """With no example, whose unit would be a guess at what was meant."""
    if dimension == NUMBER:
        return "Write a plain number."
    names = [name for name, unit in UNITS.items() if unit.dimension == dimension]
    if dimension.force and dimension not in (FORCE, STRESS, MASS):
        names = []  # Those with a name of their own are not the usual ones.
    names = names or [display_unit(dimension, system).name for system in ("us", "si")]
    return f"Write its unit after it: {listed(names)}."


def _normalized(text: str) -> str:
    # Unicode would fold "1½" into "11/2", so fractions are set apart first.
    text = re.sub("([¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+(?=[⁄/]))", r" \1", text.translate(_MARKS))
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("''", '"')
    return " ".join(text.split())


def _size(digits: str, unit: Unit, decimal_comma: bool) -> tuple[float, float]:
    if "/" in digits:
        *whole, above, below = map(int, re.findall(r"\d+", digits))
        if not below or (above >= below and (whole or above >= 10)):
            raise UnitError(
                f'The fraction in "{digits}" is unclear.',
                'Put a space after the whole number, as in "1 1/2", or write a decimal.',
            )
        return sum(whole) + above / below, 0.0
    plain = _plain_decimal(re.sub("[ ']", "", digits), unit, decimal_comma)
    if not re.fullmatch(r"\d*\.?\d*(e(-\d{1,3}|\+?\d{1,2}))?", plain, re.IGNORECASE):
        raise UnitError(f'"{digits}" is not a number.', "Write it as 1500 or 1.5.")
    return float(plain), 0.5 * 10.0 ** int(Decimal(plain).as_tuple().exponent)


def _plain_decimal(digits: str, unit: Unit, decimal_comma: bool) -> str:
    """With a point for decimals and nothing between thousands."""
    if match := re.fullmatch(r"([1-9]\d{0,2})([.,])(\d{3})", digits):
        small = unit.name in SMALL_UNITS
        if match[2] == ",":
            unclear = small == decimal_comma
        else:
            unclear = decimal_comma and (small or unit.name == "mm")
        if unclear:
            thousands, decimal = match[1] + match[3], f"{match[1]}.{match[3]}"
            raise UnitError(
                f'"{digits}" is ambiguous: it could be {thousands} or {decimal}.',
                f"Write {thousands}, or {decimal}0.",
            )
        return match[1] + ("" if small and match[2] == "," else ".") + match[3]
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if unit.name in SMALL_UNITS and not decimal_comma and re.fullmatch(r"\d{1,3},\d+", digits):
        # Read as a decimal, a slip for 2,100 lb would be a load of 2.1 lb, which passes.
        raise UnitError(
            f'The comma in "{digits}" does not group thousands.',
            f"Check the digits, and leave out the comma or write {digits.replace(',', '.')}.",
        )
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", digits):
        digits = digits.replace(".", "")
    return digits.replace(",", ".")
