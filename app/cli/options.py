"""Options that several commands share."""

from pathlib import Path

import click

PATH = click.Path(path_type=Path)

rules_option = click.option(
    "--rules", metavar="PACK@EDITION", help="Use these rules, whatever FILE names."
)
rules_dir_option = click.option(
    "--rules-dir",
    multiple=True,
    type=PATH,
    metavar="DIR",
    help="Search this folder for rule files before the shipped ones. May be repeated.",
)
paper_option = click.option(
    "--paper",
    type=click.Choice(["letter", "a4"], case_sensitive=False),
    default="letter",
    show_default=True,
    help="The size of the pages.",
)
units_option = click.option(
    "--units",
    type=click.Choice(["us", "si"], case_sensitive=False),
    default="us",
    show_default=True,
    help="The units in which values are written.",
)
