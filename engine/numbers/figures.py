"""Numbers as an engineer writes them. Only the text is rounded, never the value."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Absent, Given, Kind, Value, equal

DIGITS = 4
_EXACT_DIGITS = 6
_MOST_DIGITS = 12
_CONTEXT = Context(prec=400, rounding=ROUND_HALF_UP)


def figure(value: float, digits: int = DIGITS) -> str:
    """A number as text: a short exact one in full (0.8125), any other to `digits` figures."""
    number = _cleaned(value)
    if number and not -7 <= number.adjusted() < 15:
        return f"{value:.{digits - 1}e}"
    whole_digits = number.adjusted() + 1
    exact = len(number.as_tuple().digits) <= max(digits, _EXACT_DIGITS - (whole_digits > 3))
    return f"{number:,f}" if exact else fixed(value, max(0, digits - whole_digits))


def fixed(value: float, decimals: int) -> str:
    """A number as text with this many decimals, and commas between thousands."""
    rounded = _cleaned(value).quantize(Decimal(1).scaleb(-decimals), context=_CONTEXT)
    return f"{rounded if rounded else abs(rounded):,f}"


def digits_to_tell_apart(*values: float) -> int:
    """The fewest figures at which numbers that differ also print in their true order."""
    for digits in range(DIGITS, _MOST_DIGITS):
        shown = [float(figure(value, digits).replace(",", "")) for value in values]
        pairs = zip(values, values[1:], shown, shown[1:], strict=False)
        if all(equal(a, b) or (x != y and (a < b) == (x < y)) for a, b, x, y in pairs):
            return digits
    return _MOST_DIGITS


def digits_to_compare(values: Iterable[float | None], kind: Kind, system: System) -> int:
    """The figures needed to tell these values apart, in the unit in which they are printed."""
    unit = display_unit(kind.dimension, system)
    return digits_to_tell_apart(*(unit.from_base(value) for value in values if value is not None))


def ratio(utilization: float) -> str:
    """A utilization as text: two decimals, and more where those would read as exactly 1."""
    if utilization == float("inf"):
        return "∞"
    decimals = 2
    while not equal(utilization, 1) and fixed(utilization, decimals) == fixed(1, decimals):
        decimals += 1
    return fixed(utilization, decimals)


def stated(value: Value, kind: Kind, system: System = "us", digits: int = DIGITS) -> str:
    """Any value as plain text, with its unit."""
    if isinstance(value, Absent):
        return value.state
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    unit = display_unit(kind.dimension, system)
    if isinstance(value, tuple):
        least, most = (stated(pick(value), kind, system, digits) for pick in (min, max))
        return least if len(value) == 1 else f"{len(value):,} values, from {least} to {most}"
    return f"{figure(unit.from_base(value), digits)} {unit.name}".strip()


def as_typed(value: Given, kind: Kind, system: System = "us") -> str:
    """A value as text for a joint file, with no digit lost and every value of a series."""
    if isinstance(value, bool | str):
        return stated(value, kind)
    unit = display_unit(kind.dimension, system)
    members = value if isinstance(value, tuple) else (value,)
    return (
        f"{'; '.join(f'{unit.from_base(member):.10g}' for member in members)} {unit.name}".strip()
    )


def _cleaned(value: float) -> Decimal:
    """Without the noise of binary arithmetic, so that a half is a half."""
    return Decimal(f"{value + 0.0:.{_MOST_DIGITS}g}").normalize()
