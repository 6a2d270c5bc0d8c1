"""Presents an assessment. Nothing here computes an engineering value."""
