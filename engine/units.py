"""The public name of classes that live in `numbers/units.py`."""

from treenail.engine.numbers.units import Dimension, Unit

__all__ = ["Dimension", "Unit"]
