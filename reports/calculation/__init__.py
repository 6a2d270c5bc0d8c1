"""The calculation report, as HTML and as PDF."""
