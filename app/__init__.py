"""Checks pegged timber-frame joints against rule files, and writes the calculation."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treenail.api import Result, TreenailError, check, from_pynite, size

__all__ = ["Result", "TreenailError", "check", "from_pynite", "size"]


def __getattr__(name: str) -> object:
    """Load the engine on first use, so that `treenail --help` does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from treenail import api

    return getattr(api, name)
