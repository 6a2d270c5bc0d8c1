"""The public name of classes that live in `numbers/values.py`."""

from treenail.engine.numbers.values import Absent, Gap, Kind, Reason

__all__ = ["Absent", "Gap", "Kind", "Reason"]
