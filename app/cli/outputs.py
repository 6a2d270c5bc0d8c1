"""The files that a command writes: guarding its inputs, and saying what was written."""

from collections.abc import Sequence
from pathlib import Path

import click

from treenail.grammar.diagnostics import Place, printable, problem


def protect_inputs(inputs: Sequence[Path], outputs: Sequence[Path]) -> None:
    """Refuse to write a report over the file being checked, or over one that it names."""
    for output in outputs:
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            message = "This file is an input, and the report would replace it."
            raise problem("usage", message, "Give the report another name.", Place(str(output)))


def announce(outputs: Sequence[Path]) -> None:
    """Print the name of each file that was written."""
    for output in outputs:
        click.echo(f"Wrote {printable(str(output))}")
