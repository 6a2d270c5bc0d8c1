"""`rules book` and `rules diff`."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from treenail.cli.options import PATH, paper_option, rules_dir_option
from treenail.cli.progress import progress_bar
from treenail.grammar.diagnostics import printable

if TYPE_CHECKING:
    from treenail.engine.standard import Standard
    from treenail.engine.units import System

_FORMATS = (".html", ".pdf")

_units_option = click.option(
    "--units",
    type=click.Choice(["us", "si"], case_sensitive=False),
    help="Convert numbers to these units. By default each stays as its author wrote it.",
)


@click.command()
@click.argument("rules", metavar="A")
@rules_dir_option
@_units_option
@paper_option
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    required=True,
    type=PATH,
    metavar="OUT",
    help="Write the book: .html or .pdf. May be repeated.",
)
def book(
    rules: str,
    rules_dir: tuple[Path, ...],
    units: "System | None",
    paper: str,
    outputs: tuple[Path, ...],
) -> None:
    """Typeset a standard, with all that it uses and amends.

    A is PACK@EDITION, or the path of a rule file.
    """
    from treenail.reports.publishing.book import render_book

    standard = _open(rules, rules_dir)
    _write(outputs, lambda screen: render_book(standard, units, paper=paper, linked=screen))
    _announce(outputs)


@click.command()
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@rules_dir_option
@_units_option
@paper_option
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=PATH,
    metavar="OUT",
    help="Write a ballot with the marked text: .html or .pdf. May be repeated.",
)
def diff(
    old: str,
    new: str,
    rules_dir: tuple[Path, ...],
    units: "System | None",
    paper: str,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Show what changed in meaning from A to B, and the checks that each change reaches.

    Each is PACK@EDITION, or the path of a rule file. The exit code is 0 whether or not they differ.
    """
    from treenail.engine.authoring.changes import compare
    from treenail.reports.publishing.listing import comparison_lines

    comparison = compare(_open(old, rules_dir), _open(new, rules_dir), units)
    if outputs:
        from treenail.reports.publishing.redline import render_redline

        _write(outputs, lambda _: render_redline(comparison, units, paper=paper))
    if as_json:
        click.echo(json.dumps(comparison.to_dict(), indent=2))
    else:
        click.echo("\n".join(comparison_lines(comparison)))
        _announce(outputs)


def _open(named: str, rules_dir: tuple[Path, ...]) -> "Standard":
    from treenail import api

    library, label = api.open_rules(named, rules_dir)
    return library.standard(label)


def _write(outputs: Sequence[Path], render: Callable[[bool], str]) -> None:
    """`render` is told whether its page is for the screen."""
    from treenail import api
    from treenail.reports.publishing.pages import to_pdf

    formats = {path: api.format_of(path, _FORMATS) for path in outputs}
    with progress_bar("Writing"):
        rendered = {
            suffix: to_pdf(render(False)) if suffix == ".pdf" else render(True).encode()
            for suffix in set(formats.values())
        }
    api.write_files({path: rendered[suffix] for path, suffix in formats.items()})


def _announce(outputs: Sequence[Path]) -> None:
    for output in outputs:
        click.echo(f"Wrote {printable(str(output))}")


COMMANDS: list[click.Command] = [book, diff]
