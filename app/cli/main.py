"""The `treenail` command. Each subcommand imports what it needs, so that the others start fast."""

import atexit
import gc

import click

from treenail.cli import auditing, authoring, checking, impact, publishing, serving, simulating
from treenail.cli.errors import Commands

_RULES = click.Group(
    "rules",
    [*authoring.COMMANDS, publishing.book, publishing.diff, impact.impact],
    help="Write, test, compare and publish rule files.",
)


@click.group(
    cls=Commands,
    commands=[
        *checking.COMMANDS,
        auditing.verify,
        auditing.explain,
        serving.serve,
        serving.lsp,
        simulating.simulate,
        _RULES,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="treenail", prog_name="treenail", message="%(prog)s %(version)s")
def main() -> None:
    """Check pegged timber-frame joints against rule files, and write the calculation."""
    from treenail.engine.processes import collect_rarely

    collect_rarely()
    atexit.register(gc.freeze)
