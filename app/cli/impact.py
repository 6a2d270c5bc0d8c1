"""`rules impact`."""

import click

COMMANDS: list[click.Command] = []
