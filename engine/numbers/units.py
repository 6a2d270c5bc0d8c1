"""Dimensions with rational exponents, and units.

Values are held in in, lbf, °F and degrees. Time is held in the unit that makes standard gravity 1,
so that a mass is held as its weight in lbf.
"""

import functools
import math
import operator
import re
from fractions import Fraction
from typing import Literal

from attrs import frozen

System = Literal["us", "si"]


@frozen(eq=False)
class Dimension:
    """A physical dimension. `dimension_of` makes one object for each, so comparing is quick."""

    exponents: tuple[Fraction, ...]
    """Of force, length, angle, temperature and time."""

    @property
    def force(self) -> Fraction:
        return self.exponents[0]

    @property
    def of_mass(self) -> bool:
        """Whether this dimension includes a mass, as a density does."""
        return self.force != 0 and self.exponents[4] == 2 * self.force

    @property
    def weighed(self) -> "Dimension":
        """This dimension with a weight in place of its mass."""
        return self * (FORCE / MASS) ** self.force if self.of_mass else self

    def __mul__(self, other: "Dimension") -> "Dimension":
        return _product(self, other)

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return _product(self, _power(other, -1))

    def __pow__(self, power: Fraction | int) -> "Dimension":
        return _power(self, power)

    def __reduce__(self) -> tuple[object, ...]:
        return dimension_of, self.exponents

    def described(self) -> str:
        """The dimension in an engineer's words, with the article: "a force"."""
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


NUMBER = dimension_of(0, 0, 0, 0, 0)
FORCE = dimension_of(1, 0, 0, 0, 0)
LENGTH = dimension_of(0, 1, 0, 0, 0)
ANGLE = dimension_of(0, 0, 1, 0, 0)
TEMPERATURE = dimension_of(0, 0, 0, 1, 0)
TIME = dimension_of(0, 0, 0, 0, 1)
MASS = FORCE * TIME**2 / LENGTH
DENSITY = MASS / LENGTH**3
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
    "mass": MASS,
    "time": TIME,
    "density": DENSITY,
    "frequency": TIME**-1,
}


@frozen(slots=False)
class Unit:
    """A unit of measure, with its conversion to the base units."""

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
_KILOGRAM = 1 / 0.45359237
_SECOND = math.sqrt(9806.65 * _MM)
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
        Unit("MN", FORCE, 1e6 * _NEWTON),
        Unit("Nmm", FORCE * LENGTH, _NEWTON * _MM),
        Unit("Nm", FORCE * LENGTH, 1000 * _NEWTON * _MM),
        Unit("kNm", FORCE * LENGTH, 1e6 * _NEWTON * _MM),
        Unit("plf", FORCE / LENGTH, 1 / 12),
        Unit("pcf", FORCE / LENGTH**3, 1 / 1728),
        Unit("g", MASS, _KILOGRAM / 1000),
        Unit("kg", MASS, _KILOGRAM),
        Unit("tonne", MASS, 1000 * _KILOGRAM),
        Unit("lbm", MASS),
        Unit("s", TIME, _SECOND),
        Unit("min", TIME, 60 * _SECOND),
        Unit("h", TIME, 3600 * _SECOND),
        Unit("day", TIME, 86400 * _SECOND),
        Unit("Hz", TIME**-1, 1 / _SECOND),
    )
}
ALSO_SYMBOLS = ("g", "s", "h")
"""Units that came after packs had used these letters, and that yield to a symbol."""
_SPELLINGS = {"lb": "lbf", "kips": "kip", "°": "deg", "°F": "degF", "°C": "degC"}
_FACTOR = re.compile(
    r"([*/·]?)([A-Za-z%°]+)(?:\^(-?\d{1,2}(?:\.\d{1,6})?|\(-?\d{1,2}/[1-9]\d?\)))?"
)
_PREFERRED: dict[System, dict[Dimension, Unit]] = {
    "us": {STRESS: UNITS["psi"], TIME**-1: UNITS["Hz"], DENSITY: Unit("pcf", DENSITY, 1 / 1728)},
    "si": {STRESS: UNITS["MPa"], TIME**-1: UNITS["Hz"], FORCE: UNITS["kN"]},
}
_BASES: dict[System, tuple[str, ...]] = {
    "us": ("lbf", "in", "deg", "degF", "s"),
    "si": ("N", "mm", "deg", "degC", "s"),
}
_MASS_AND_LENGTH: dict[System, tuple[str, str]] = {"us": ("lbm", "ft"), "si": ("kg", "m")}
"""For whatever involves time, as densities and speeds are given."""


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
            raise UnitError(f'"{name}" is not a unit.', _unit_meant(name))
        exponent = Fraction(power.strip("()") or 1) * (-1 if sign == "/" else 1)
        if unit.dimension == TEMPERATURE or abs(exponent) > 9:
            raise UnitError(
                f'"{text}" cannot be used as a unit.',
                "A temperature unit stands alone, and no unit takes a power above 9.",
            )
        dimension *= unit.dimension**exponent
        scale *= unit.scale ** float(exponent)
    return Unit(text, dimension, scale)


def _unit_meant(name: str) -> str:
    """Never by likeness of spelling: a unit one letter away is another size, or another kind."""
    same = [unit for unit in UNITS if unit.lower() == name.lower()]
    if same and name not in ("mN", "Mm", "mPa", "nm", "nM", "mn", "M", "S", "H", "G", "n"):
        return f'Did you mean "{same[0]}"?'
    for at in range(2, min(len(name), 8) - 1):
        first, second = (UNITS.get(_SPELLINGS.get(part, part)) for part in (name[:at], name[at:]))
        if first and second and {first.dimension, second.dimension} == {FORCE, LENGTH}:
            return f"For a moment, write: [{first.name}*{second.name}]"
    return f"The units are {', '.join(filter(None, UNITS))}."


def as_needed(unit: Unit, needed: Dimension) -> Unit:
    """The unit, read as a mass if it is in pounds (alone or as in pcf) and a mass is needed."""
    in_pounds = re.match(r"lb|p[csl]f", unit.name)
    if in_pounds and needed.of_mass and unit.dimension == needed.weighed:
        return Unit(unit.name, needed, unit.scale)
    return unit


def system_of(unit: Unit) -> System | None:
    """The system that a unit belongs to; None if it serves in both."""
    names = {name for _, name, _ in _FACTOR.findall(unit.name)}
    if any(re.fullmatch(r"[cm]?m|[kM]?Nm*|[kMG]?Pa|k?g|tonne|degC", name) for name in names):
        return "si"
    return "us" if names - {"%", "deg", "rad", "s", "min", "h", "day", "Hz"} else None


@functools.lru_cache(maxsize=1024)
def display_unit(dimension: Dimension, system: System) -> Unit:
    """The unit in which results of this dimension are stated."""
    if dimension in _PREFERRED[system]:
        return _PREFERRED[system][dimension]
    bases, exponents = list(_BASES[system]), list(dimension.exponents)
    if exponents[4]:
        mass, bases[1] = _MASS_AND_LENGTH[system]
        if dimension.of_mass:
            bases[0], exponents[1], exponents[4] = mass, exponents[1] + exponents[0], Fraction()
    powers = [(n, e) for n, e in zip(bases, exponents, strict=True) if e]
    above = "*".join(_raised(name, power) for name, power in powers if power > 0)
    below = "".join(f"/{_raised(name, -power)}" for name, power in powers if power < 0)
    name = (above or ("1" if below else "")) + below
    scale = math.prod(UNITS[base].scale ** float(power) for base, power in powers)
    return UNITS.get(name) or Unit(name, dimension, scale)


def _raised(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}^{float(power):g}" if 10_000 % power.denominator == 0 else f"{name}^({power})"
