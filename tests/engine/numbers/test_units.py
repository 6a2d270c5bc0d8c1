"""Every unit against pint, which shares no constant with the engine."""

import pint
import pytest

from treenail.engine.numbers.units import DIMENSIONS, UNITS, UnitError, display_unit, parse_unit

PINT = pint.UnitRegistry()
PINT.define("psf = lbf / ft ** 2")
for own in ("plf = lbf / ft", "pcf = lbf / ft ** 3", "lbm = pound", "Nmm = N * mm", "kNm = kN * m"):
    PINT.define(own)
PINT.define("Nm = N * m")
PINT.define("tick = (inch / standard_gravity) ** 0.5")
COMPOUND = [
    "kg/m^3",
    "m/s^2",
    "lbf/in^1.5",
    "N/mm^1.5",
    "kN*m",
    "kip*ft",
    "N/mm²",
    "mm^3",
    "1/mm",
    "kN/m^(3/2)",
]


def in_base_units(value, name, dimension):
    powers = zip(("lbf", "inch", "degree", "degF", "tick"), dimension.exponents, strict=True)
    base = " * ".join(f"{unit} ** {float(power)}" for unit, power in powers if power)
    return PINT.Quantity(value, name).to(base).magnitude


@pytest.mark.parametrize("value", [-40.0, 1.0, 37.5])
@pytest.mark.parametrize("name", [*UNITS, *COMPOUND])
def test_each_factor(name, value):
    unit = parse_unit(name)
    expected = in_base_units(value, name, unit.dimension)
    assert unit.to_base(value) == pytest.approx(expected, rel=1e-12)
    assert unit.from_base(expected) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("system", ["us", "si"])
@pytest.mark.parametrize("dimension", [*DIMENSIONS.values(), parse_unit("lbf/in^1.5").dimension])
def test_each_unit_of_display(dimension, system):
    unit = display_unit(dimension, system)
    name = unit.name.replace("pcf", "lbm/ft^3")
    assert unit.to_base(3.0) == pytest.approx(in_base_units(3.0, name, dimension), rel=1e-12)


@pytest.mark.parametrize("text", ["stone", "N/mm*m", "degC/in", "in^", "in^12"])
def test_unclear_units_are_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)
