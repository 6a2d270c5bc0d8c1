"""The `simulate` command, which runs the finite-element model of a pegged joint."""

import json
import signal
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


@click.command()
@click.argument("file", type=PATH)
@click.option("--joint", "wanted", metavar="ID", help="Which joint, if FILE has several.")
@click.option("--fine", is_flag=True, help="Use about three times as many elements.")
@rules_dir_option
@units_option
@paper_option
@json_option
@outputs_option("Write a short report: .html or .pdf.")
def simulate(
    file: Path,
    wanted: str | None,
    fine: bool,
    rules_dir: tuple[Path, ...],
    units: Units,
    paper: str,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Study a square pegged joint by finite elements, with CalculiX.

    It gives the load against the slip, and the 5% offset yield load. It changes no verdict.
    """
    from treenail import api
    from treenail.cli.one_joint import one_joint
    from treenail.engine.simulation import study
    from treenail.files import write_formats
    from treenail.reports.publishing.pages import to_pdf
    from treenail.reports.publishing.study import StudyReport

    formats = {path: api.format_of(path, (".html", ".pdf")) for path in outputs}
    protect_inputs([file], outputs)
    joint = one_joint(api.check(file, rules_dir=rules_dir), wanted, "simulate").joint
    # Being told to stop must end the solver too, as Ctrl-C does.
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with progress_bar("Solving") as advance:
            found = study.simulate(joint, api.open_library(rules_dir), fine, advance)
    finally:
        signal.signal(signal.SIGTERM, earlier)
    report = StudyReport(found, units or joint.standard.system, paper)
    write_formats(
        formats,
        lambda suffix: to_pdf(report.to_html()) if suffix == ".pdf" else report.to_html().encode(),
    )
    if as_json:
        click.echo(json.dumps(report.to_dict(), indent=2))
    else:
        click.echo(report.to_text())
        announce(outputs)
