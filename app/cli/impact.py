"""The `rules impact` command, which shows what a change of rules does to joints."""

import os
import sys
from pathlib import Path

import click

from treenail.cli.options import (
    PATH,
    Units,
    json_option,
    outputs_option,
    paper_option,
    rules_dir_option,
    units_option,
)
from treenail.cli.outputs import announce, protect_inputs
from treenail.cli.progress import progress_bar
from treenail.grammar.diagnostics import TreenailError


@click.command()
@click.argument("a")
@click.argument("b")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option(
    "--sweep",
    "sweep_texts",
    multiple=True,
    metavar="KEY=VALUES",
    help='Vary an input: "KEY=LOW..HIGH:COUNT" or "KEY=FIRST, SECOND". May be repeated; the '
    "first runs along each plot. At most 50,000 points over all joints.",
)
@click.option("--joint", "ids", multiple=True, metavar="ID", help="Only this one. May be repeated.")
@rules_dir_option
@units_option
@paper_option
@json_option
@outputs_option("Write .html or .pdf, with plots, or .csv, .xlsx or .json.")
def impact(
    a: str,
    b: str,
    files: tuple[Path, ...],
    sweep_texts: tuple[str, ...],
    ids: tuple[str, ...],
    rules_dir: tuple[Path, ...],
    units: Units,
    paper: str,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Check the joints of each FILE under rules A and B, and show what changes.

    A and B are each PACK@EDITION or the path of a rule file. Where they are a part of the rules
    that a joint names, those rules are run with that part swapped.
    """
    from treenail import api
    from treenail.engine.impact.rule_swaps import measure
    from treenail.engine.impact.sweep_results import run_sweeps
    from treenail.engine.impact.sweeps import read_sweeps
    from treenail.engine.processes import usable_cores
    from treenail.files import write_formats
    from treenail.reports.publishing.impact import ImpactReport
    from treenail.reports.publishing.impact_plots import limit_plots

    formats = {output: api.format_of(output) for output in outputs}
    before, after = api.open_rules(a, rules_dir), api.open_rules(b, rules_dir)
    with progress_bar("Checking") as advance:
        found = measure(before, after, list(dict.fromkeys(files)), api.DEFAULT_PACK, ids)
        grid = None
        protect_inputs([*files, *map(Path, found.files)], outputs)
        if sweeps := read_sweeps(sweep_texts, found):
            if {".html", ".pdf"} & set(formats.values()):
                limit_plots(found, sweeps)
            grid = run_sweeps(found, sweeps, workers=usable_cores(), progress=advance)
    report = ImpactReport(found, grid, units or after[0].standard(after[1]).system, paper)
    with progress_bar("Writing"):
        write_formats(formats, report.render)
    if as_json:
        click.echo(report.render(".json"), nl=False)
    else:
        width = os.get_terminal_size().columns if sys.stdout.isatty() else 0
        click.echo(report.to_text(width), nl=False)
        announce(outputs)
    if found.faults:
        raise TreenailError(*found.faults)
