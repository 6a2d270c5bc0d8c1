"""Dimensions with rational exponents, and units. Values are held in in, lbf, °F and degrees."""

import functools
import math
import operator
import re
from fractions import Fraction
from typing import Literal

from attrs import frozen

from treenail.grammar.diagnostics import suggest

System = Literal["us", "si"]


@frozen(eq=False)
class Dimension:
    """There is one of each, made by `dimension_of`, so comparing and combining them is quick."""

    exponents: tuple[Fraction, ...]
    """Of force, length, angle and temperature."""

    @property
    def force(self) -> Fraction:
        return self.exponents[0]

    def __mul__(self, other: "Dimension") -> "Dimension":
        return _product(self, other)

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return _product(self, _power(other, -1))

    def __pow__(self, power: Fraction | int) -> "Dimension":
        return _power(self, power)

    def __reduce__(self) -> tuple[object, ...]:
        return dimension_of, self.exponents

    def described(self) -> str:
        """In an engineer's words, with the article: "a force"."""
        if self == NUMBER:
            return "a pure number"
        for name, dimension in DIMENSIONS.items():
            if dimension == self:
                return f"{'an' if name[0] == 'a' else 'a'} {name}"
        return f"a quantity in {display_unit(self, 'us').name}"


_KNOWN: dict[tuple[Fraction, ...], Dimension] = {}


def dimension_of(*exponents: Fraction | int) -> Dimension:
    exact = tuple(map(Fraction, exponents))
    return _KNOWN.setdefault(exact, Dimension(exact))


@functools.lru_cache(maxsize=1024)
def _product(a: Dimension, b: Dimension) -> Dimension:
    return dimension_of(*map(operator.add, a.exponents, b.exponents))


@functools.lru_cache(maxsize=1024)
def _power(base: Dimension, power: Fraction | int) -> Dimension:
    return dimension_of(*(exponent * power for exponent in base.exponents))


NUMBER = dimension_of(0, 0, 0, 0)
FORCE = dimension_of(1, 0, 0, 0)
LENGTH = dimension_of(0, 1, 0, 0)
ANGLE = dimension_of(0, 0, 1, 0)
TEMPERATURE = dimension_of(0, 0, 0, 1)
STRESS = FORCE / LENGTH**2
DIMENSIONS = {
    "number": NUMBER,
    "length": LENGTH,
    "area": LENGTH**2,
    "volume": LENGTH**3,
    "force": FORCE,
    "stress": STRESS,
    "moment": FORCE * LENGTH,
    "angle": ANGLE,
    "temperature": TEMPERATURE,
}


@frozen
class Unit:
    name: str
    dimension: Dimension
    scale: float = 1.0
    offset: float = 0.0

    def to_base(self, value: float) -> float:
        return value * self.scale + self.offset

    def from_base(self, value: float) -> float:
        return (value - self.offset) / self.scale


_MM = 1 / 25.4
_NEWTON = 1 / 4.4482216152605
_MPA = _NEWTON / _MM**2
UNITS = {
    unit.name: unit
    for unit in (
        Unit("", NUMBER),
        Unit("%", NUMBER, 0.01),
        Unit("in", LENGTH),
        Unit("ft", LENGTH, 12.0),
        Unit("mm", LENGTH, _MM),
        Unit("cm", LENGTH, 10 * _MM),
        Unit("m", LENGTH, 1000 * _MM),
        Unit("lbf", FORCE),
        Unit("kip", FORCE, 1000.0),
        Unit("N", FORCE, _NEWTON),
        Unit("kN", FORCE, 1000 * _NEWTON),
        Unit("psi", STRESS),
        Unit("ksi", STRESS, 1000.0),
        Unit("psf", STRESS, 1 / 144),
        Unit("Pa", STRESS, _MPA / 1e6),
        Unit("kPa", STRESS, _MPA / 1000),
        Unit("MPa", STRESS, _MPA),
        Unit("GPa", STRESS, _MPA * 1000),
        Unit("deg", ANGLE),
        Unit("rad", ANGLE, 180 / math.pi),
        Unit("degF", TEMPERATURE),
        Unit("degC", TEMPERATURE, 1.8, 32.0),
    )
}
_SPELLINGS = {"lb": "lbf", "kips": "kip", "°": "deg", "°F": "degF", "°C": "degC"}
_FACTOR = re.compile(
    r"([*/·]?)([A-Za-z%°]+)(?:\^(-?\d{1,2}(?:\.\d{1,6})?|\(-?\d{1,2}/[1-9]\d?\)))?"
)
_PREFERRED: dict[System, dict[Dimension, str]] = {
    "us": {STRESS: "psi"},
    "si": {STRESS: "MPa", FORCE: "kN"},
}
_BASES: dict[System, tuple[str, ...]] = {
    "us": ("lbf", "in", "deg", "degF"),
    "si": ("N", "mm", "deg", "degC"),
}


class UnitError(ValueError):
    """Text that is not a unit, or not a quantity."""

    def __init__(self, message: str, fix: str) -> None:
        super().__init__(message)
        self.message, self.fix = message, fix


@functools.lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Read `psi`, `lbf/in^1.5` or `N*mm`."""
    text = text.replace("²", "^2").replace("³", "^3").replace("−", "-").replace(" ", "")
    if _SPELLINGS.get(text, text) in UNITS:
        return UNITS[_SPELLINGS.get(text, text)]
    body = text[1:] if text.startswith("1/") else text
    factors = _FACTOR.findall(body)
    ambiguous = re.search(r"/[^*·]*[*·]", re.sub(r"\(.*?\)", "", body))
    if _FACTOR.sub("", body) or ambiguous or len(factors) > 4:
        raise UnitError(
            f'"{text}" cannot be read as a unit.',
            "Join units with * first and / last, and give powers with ^, as in lbf/in^1.5.",
        )
    dimension, scale = NUMBER, 1.0
    for sign, name, power in factors:
        unit = UNITS.get(_SPELLINGS.get(name, name))
        if unit is None:
            known = f"The units are {', '.join(filter(None, UNITS))}."
            raise UnitError(f'"{name}" is not a unit.', suggest(name, UNITS, known))
        exponent = Fraction(power.strip("()") or 1) * (-1 if sign == "/" else 1)
        if unit.dimension == TEMPERATURE or abs(exponent) > 9:
            raise UnitError(
                f'"{text}" cannot be used as a unit.',
                "A temperature unit stands alone, and no unit takes a power above 9.",
            )
        dimension *= unit.dimension**exponent
        scale *= unit.scale ** float(exponent)
    return Unit(text, dimension, scale)


@functools.lru_cache(maxsize=1024)
def display_unit(dimension: Dimension, system: System) -> Unit:
    """The unit in which results of this dimension are stated."""
    if dimension in _PREFERRED[system]:
        return UNITS[_PREFERRED[system][dimension]]
    powers = [(n, e) for n, e in zip(_BASES[system], dimension.exponents, strict=True) if e]
    above = "*".join(_raised(name, power) for name, power in powers if power > 0)
    below = "".join(f"/{_raised(name, -power)}" for name, power in powers if power < 0)
    name = (above or ("1" if below else "")) + below
    scale = math.prod(UNITS[base].scale ** float(power) for base, power in powers)
    return UNITS.get(name) or Unit(name, dimension, scale)


def _raised(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}^{float(power):g}" if 10_000 % power.denominator == 0 else f"{name}^({power})"
