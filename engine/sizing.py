"""The public name of classes that live in `search/sizing.py`."""

from treenail.engine.search.sizing import Layout, Sizing

__all__ = ["Layout", "Sizing"]
