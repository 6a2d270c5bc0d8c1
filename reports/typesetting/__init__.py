"""Equations, plots, charts and pages, for every printed document."""
