"""The `treenail` command. Each subcommand imports what it needs, so that the others start fast."""

import atexit
import contextlib
import gc
import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from treenail.cli import auditing, authoring, impact, publishing, serving, sizing, streams
from treenail.cli.console import show
from treenail.cli.interrupts import INTERRUPTED, is_interrupt
from treenail.cli.options import PATH, paper_option, rules_dir_option, rules_option, units_option
from treenail.cli.outputs import protect_inputs
from treenail.cli.progress import progress_bar
from treenail.grammar.diagnostics import Place, TreenailError, printable, problem

if TYPE_CHECKING:
    from treenail.engine.units import System

BAD_INPUT, BROKEN_PIPE = 2, 141
_EXPECTED = (TreenailError, click.ClickException)
EXIT_CODES = {"pass": 0, "pass-with-waivers": 0, "fail": 1, "error": BAD_INPUT, "review": 3}


class Commands(click.Group):
    """Turns errors into messages, and keeps exit code 1 for a joint that fails."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as the whole process, which ends here."""
        streams.replace_closed()
        streams.prepare()
        try:
            return super().__call__(*args, **kwargs)
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            streams.drop_unwritable()

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _explained():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with _explained():
            return super().invoke(ctx)


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except click.exceptions.Exit:
        raise
    except BrokenPipeError:
        raise click.exceptions.Exit(BROKEN_PIPE) from None
    except (Exception, KeyboardInterrupt) as error:
        if is_interrupt(error):
            raise click.exceptions.Exit(INTERRUPTED) from None
        if os.environ.get("TREENAIL_DEBUG") and not isinstance(error, _EXPECTED):
            raise
        with contextlib.suppress(OSError):  # Standard error may be what cannot be written.
            if isinstance(error, click.ClickException):
                error.show()
            else:
                click.echo(str(_as_problem(error)), err=True)
        raise click.exceptions.Exit(BAD_INPUT) from None


def _as_problem(error: BaseException) -> TreenailError:
    if isinstance(error, TreenailError):
        return error
    if isinstance(error, MemoryError):
        return problem("memory", "There is not enough memory.", "Check fewer joints at a time.")
    if isinstance(error, OSError) and error.strerror:
        return problem(
            "system",
            f"Treenail could not finish: {error.strerror}.",
            "Check the free space and the permissions, also those of the temporary folder.",
            Place(str(error.filename)) if error.filename else None,
        )
    message = f"Treenail stopped unexpectedly ({type(error).__name__}: {error})."
    return problem("internal", message, "Set TREENAIL_DEBUG=1 for details, and report them.")


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="treenail", prog_name="treenail", message="%(prog)s %(version)s")
def main() -> None:
    """Check pegged timber-frame joints against rule files, and write the calculation."""
    # Most of what a run makes lives until it ends, so frequent collections only cost time.
    gc.set_threshold(100_000, 20, 20)
    atexit.register(gc.freeze)


main.add_command(auditing.verify)
main.add_command(auditing.explain)
main.add_command(sizing.size)
main.add_command(
    click.Group(
        "rules",
        [*authoring.COMMANDS, *publishing.COMMANDS, *impact.COMMANDS],
        help="Write, test, compare and publish rule files.",
    )
)
for _command in serving.COMMANDS:
    main.add_command(_command)


@main.command()
@click.argument("file", type=PATH)
@rules_option
@rules_dir_option
@units_option
@paper_option
@click.option("--summary", is_flag=True, help="Give each joint one page, with no working.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=PATH,
    metavar="OUT",
    help="Write a report: .html, .pdf, .json, .csv or .xlsx. May be repeated.",
)
def check(
    file: Path,
    rules: str | None,
    rules_dir: tuple[Path, ...],
    units: "System",
    paper: str,
    summary: bool,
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
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from treenail.reports import terminal

        show(terminal.summary(result.assessment, units))
        for output in outputs:
            click.echo(f"Wrote {printable(str(output))}")
    disputed = verdict != "error" and not result.claims_agree
    sys.exit(EXIT_CODES["fail" if disputed else verdict])


@main.command()
@click.argument("pack", required=False)
@rules_dir_option
@units_option
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="OUT",
    help="Write a new .toml file, or a .csv or .xlsx schedule.",
)
def init(
    pack: str | None, rules_dir: tuple[Path, ...], units: "System", output: Path | None
) -> None:
    """Print a commented joint file, made from the inputs of PACK (default: mortise-tenon)."""
    from treenail import api
    from treenail.reports import spreadsheets
    from treenail.reports.starter import starter

    standard = api.open_library(rules_dir).standard(pack or api.DEFAULT_PACK)
    if output is None:
        click.echo(starter(standard, units).encode(), nl=False)
        return
    writers = {
        ".toml": lambda: starter(standard, units).encode(),
        ".csv": lambda: spreadsheets.to_csv(spreadsheets.starter_rows(standard, units)),
        ".xlsx": lambda: spreadsheets.to_xlsx(spreadsheets.starter_rows(standard, units), "Joints"),
    }
    if output.exists() or output.suffix.lower() not in writers:
        message = "This file exists already." if output.exists() else "The format is unknown."
        fix = "Give a new name that ends with .toml, .csv or .xlsx."
        raise problem("usage", message, fix, Place(str(output)))
    api.write_files({output: writers[output.suffix.lower()]()})
    click.echo(f"Wrote {printable(str(output))}")
