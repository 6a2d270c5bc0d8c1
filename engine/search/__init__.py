"""Searches for inputs under which a joint passes."""
