"""`rules list`, `new`, `test`, `lint`, `fmt` and `release`."""

import click

COMMANDS: list[click.Command] = []
