"""Reads the table of member forces that an analysis program wrote."""
