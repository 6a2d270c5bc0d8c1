"""The first text of a joint file or a rule file."""
