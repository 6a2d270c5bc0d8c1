"""The command line."""

from treenail.cli import interrupts

interrupts.quieten()  # Here, since it must come before the slower imports.
