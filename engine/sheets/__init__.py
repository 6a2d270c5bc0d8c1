"""Reads the cells and headings of CSV and xlsx files."""
