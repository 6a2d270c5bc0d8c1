"""Joints to scale. Only these modules know what a tenon is."""
