"""`size`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from treenail.cli.console import show
from treenail.cli.options import PATH, rules_dir_option, rules_option, units_option
from treenail.cli.progress import progress_bar

if TYPE_CHECKING:
    from treenail.engine.units import System


@click.command()
@click.argument("file", type=PATH)
@click.option("--joint", help="Size only the joint with this id.")
@rules_option
@rules_dir_option
@units_option
@click.option("--json", "as_json", is_flag=True, help="Print the layouts as JSON.")
def size(
    file: Path,
    joint: str | None,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    units: "System",
    as_json: bool,
) -> None:
    """List the layouts under which a joint passes, the lightest first.

    The keys that the rules vary may be left out of FILE. Exits with 1 if no layout passes.
    """
    from treenail import api
    from treenail.reports import advice, data, terminal

    with progress_bar("Searching") as advance:
        sizings = api.size(file, rules, rules_dir=rules_dir, joint=joint, progress=advance)
    if as_json:
        joints = [advice.sizing_data(sizing, units) for sizing in sizings]
        click.echo(json.dumps({"format": data.FORMAT, "joints": joints}, indent=2))
    else:
        show(part for sizing in sizings for part in terminal.layouts(sizing, units))
    sys.exit(0 if all(sizing.layouts for sizing in sizings) else 1)
