"""`rules book` and `rules diff`."""

import click

COMMANDS: list[click.Command] = []
