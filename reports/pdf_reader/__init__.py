"""Reads what the pages of a PDF paint, in Python alone."""
