"""`check`, `init` and `size`: the commands for an engineer."""

import contextlib
import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from treenail.cli.console import show
from treenail.cli.errors import BAD_INPUT
from treenail.cli.options import (
    PATH,
    Units,
    json_option,
    outputs_option,
    paper_option,
    rules_dir_option,
    rules_option,
    units_option,
)
from treenail.cli.outputs import announce, protect_inputs
from treenail.cli.progress import progress_bar
from treenail.grammar.diagnostics import Place, TreenailError, listed, problem

if TYPE_CHECKING:
    from treenail.engine.library import Library

EXIT_CODES = {
    "by-others": 0,
    "pass": 0,
    "pass-with-waivers": 0,
    "fail": 1,
    "error": BAD_INPUT,
    "review": 3,
}


@click.command()
@click.argument("file", type=PATH)
@rules_option
@rules_dir_option
@units_option
@paper_option
@click.option("--summary", is_flag=True, help="Give each design its first sheet, and no working.")
@click.option("--full", is_flag=True, help="List every joint under every load combination.")
@json_option
@outputs_option("Write a report: .html, .pdf, .json, .csv or .xlsx; or the details as .dxf.")
def check(
    file: Path,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    units: Units,
    paper: str,
    summary: bool,
    full: bool,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Check a joint file, a project file or a schedule.

    \b
    Exit codes:
      0  every joint passes
      1  a joint fails, or a claimed figure disagrees
      2  bad input, bad rule file or bad usage
      3  none fails, and one needs review
    """
    from treenail import api
    from treenail.engine.joints import UnreadableJoint

    for output in outputs:
        api.format_of(output)
    with progress_bar("Checking") as advance:
        result = api.check(
            file,
            rules,
            rules_dir=rules_dir,
            units=units,
            paper=paper,
            summary=summary,
            full=full,
            progress=advance,
        )
        if not result.assessment.results:
            outputs = ()  # Nothing was checked, so earlier reports stay.
        protect_inputs([file, *map(Path, result.assessment.files)], outputs)
        result.write(*outputs)
        verdict = result.verdict
    unreadable = [joint for joint in result.joints if isinstance(joint, UnreadableJoint)]
    if unreadable:
        faults = TreenailError(*(fault for joint in unreadable for fault in joint.diagnostics))
        click.echo(f"{faults}\n", err=True)
    for warning in result.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from treenail.reports.text import terminal

        *body, last = terminal.summary(result.assessment, result.units)
        show(body)
        announce(outputs)
        show([last])
    disputed = verdict != "error" and not result.claims_agree
    sys.exit(EXIT_CODES["fail" if disputed else verdict])


@click.command()
@click.argument("names", nargs=-1, metavar="[PACK]")
@rules_dir_option
@units_option
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="OUT",
    help="Write a new .toml file, or a .csv or .xlsx schedule.",
)
@click.option(
    "--forces",
    type=PATH,
    metavar="FILE",
    help="Draft a project file for this table of member forces.",
)
@click.option("--frame", is_flag=True, help="Draft a project from NODES MEMBERS, or a SAF file.")
def init(
    names: tuple[str, ...],
    frame: bool,
    rules_dir: tuple[Path, ...],
    units: Units,
    output: Path | None,
    forces: Path | None,
) -> None:
    """Print a commented joint file, made from the inputs of PACK (default: mortise-tenon)."""
    from treenail import api
    from treenail.reports.data import spreadsheets
    from treenail.reports.starters.joint_file import starter

    if len(names) not in ((1, 2) if frame else (0, 1)):
        raise click.UsageError("Give one pack; or --frame with NODES MEMBERS or one SAF file.")
    library = api.open_library(rules_dir)
    standard = library.standard(names[0] if names and not frame else api.DEFAULT_PACK)
    system = units or standard.system
    rows = partial(spreadsheets.starter_rows, standard, system)
    writers = {
        ".toml": lambda: starter(standard, system).encode(),
        ".csv": lambda: spreadsheets.to_csv(rows()),
        ".xlsx": lambda: spreadsheets.to_xlsx(rows(), "Joints"),
    }
    if forces or frame:
        model = list(map(Path, names)) if frame else []
        writers = {".toml": lambda: _project_draft(model, forces, output, library).encode()}
    if output is None:
        click.echo(writers[".toml"](), nl=False)
        return
    if output.exists() or output.suffix.lower() not in writers:
        message = "This file exists already." if output.exists() else "The format is unknown."
        fix = f"Give a new name that ends with {listed(list(writers))}."
        raise problem("usage", message, fix, Place(str(output)))
    api.write_files({output: writers[output.suffix.lower()]()})
    announce([output])


def _project_draft(
    model: list[Path], forces: Path | None, output: Path | None, library: "Library"
) -> str:
    """A project file for the files of a frame, a table of forces, or both."""
    from treenail import api
    from treenail.engine.reading.frames import read_geometry
    from treenail.engine.reading.schedules import MAX_SCHEDULE_BYTES
    from treenail.grammar.source import read_bytes
    from treenail.reports.starters import force_table, frame

    def from_output(path: Path) -> str:
        with contextlib.suppress(ValueError):  # On Windows, no path leads to another drive.
            path = Path(os.path.relpath(path, output.parent if output else "."))
        return path.as_posix()

    lines = []
    if model:
        files = [(str(path), read_bytes(path, MAX_SCHEDULE_BYTES)) for path in model]
        geometry, rules = read_geometry(files, "", []), library.standard(api.DEFAULT_PACK)
        lines = frame.starter(geometry, list(map(from_output, model)), rules)
    if forces is None:
        return "\n".join(["# Add --forces FILE to draft the table [forces] too.", "", *lines, ""])
    content = read_bytes(forces, MAX_SCHEDULE_BYTES)
    return force_table.starter(str(forces), content, library, from_output(forces), lines)


@click.command()
@click.argument("file", type=PATH)
@click.option("--joint", help="Size only the joint or the detail with this id.")
@rules_option
@rules_dir_option
@units_option
@json_option
def size(
    file: Path,
    joint: str | None,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    units: Units,
    as_json: bool,
) -> None:
    """List the layouts under which a joint passes, the lightest first.

    The keys that the rules vary may be left out of FILE. Exits with 1 if no layout passes.
    """
    from treenail import api
    from treenail.engine.joints import system_for
    from treenail.reports.data import json_results
    from treenail.reports.text import layout_search, terminal

    with progress_bar("Searching") as advance:
        sizings = api.size(file, rules, rules_dir=rules_dir, joint=joint, progress=advance)
    units = units or system_for(sizing.joint for sizing in sizings)
    if as_json:
        joints = [layout_search.sizing_data(sizing, units) for sizing in sizings]
        click.echo(json.dumps({"format": json_results.FORMAT, "joints": joints}, indent=2))
    else:
        show(part for sizing in sizings for part in terminal.layouts(sizing, units))
    sys.exit(0 if all(sizing.layouts for sizing in sizings) else 1)


COMMANDS: list[click.Command] = [check, init, size]
