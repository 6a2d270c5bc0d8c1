"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])
Units = Literal["us", "si"] | None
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
    help="The units in which values are written. By default, those of the rules: us for all that "
    "are shipped.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else."
)


def outputs_option(words: str, required: bool = False) -> Callable[[Command], Command]:
    """Make the repeatable `-o` option, with `words` as its help."""
    return click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        required=required,
        type=PATH,
        metavar="OUT",
        help=f"{words} May be repeated.",
    )
