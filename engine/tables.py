"""The public name of classes that live in `numbers/tables.py`."""

from treenail.engine.numbers.tables import Column, Range, Row, Table

__all__ = ["Column", "Range", "Row", "Table"]
