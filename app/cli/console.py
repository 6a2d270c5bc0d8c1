"""Prints tables and styled text."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from rich.console import RenderableType


def show(parts: Iterable["RenderableType"]) -> None:
    """Print rich text and tables through click, so that a closed pipe is handled in one place."""
    from rich.console import Console
    from rich.text import Text

    console = Console()
    with console.capture() as captured:
        for part in parts:
            console.print(part, soft_wrap=isinstance(part, Text))
    click.echo(captured.get(), nl=False, color=console.is_terminal)
