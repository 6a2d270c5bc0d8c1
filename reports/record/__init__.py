"""The record that a report carries: writing it, and opening it again."""
