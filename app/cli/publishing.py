"""The commands that typeset and compare rules: `rules book` and `rules diff`."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from treenail.cli.options import Units, json_option, outputs_option, paper_option, rules_dir_option
from treenail.cli.outputs import announce
from treenail.cli.progress import progress_bar
from treenail.grammar.diagnostics import printable

if TYPE_CHECKING:
    from treenail.engine.proving.examination import Examination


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
@click.option("--amendment", is_flag=True, help="Print only what A itself changes.")
@outputs_option("Write the book: .html or .pdf.", required=True)
def book(
    rules: str,
    rules_dir: tuple[Path, ...],
    units: Units,
    paper: str,
    amendment: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Typeset a standard, with all that it uses and amends.

    A is PACK@EDITION, or the path of a rule file.
    """
    from treenail.api import open_rules
    from treenail.engine.proving.examination import examine
    from treenail.reports.publishing.book import render_book

    examination = examine(*open_rules(rules, rules_dir))
    render = partial(render_book, examination.standard, units, paper=paper, examination=examination)
    _write(outputs, lambda screen: render(linked=screen, alone=amendment))
    announce(outputs)
    _warn(examination, rules)


@click.command()
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@rules_dir_option
@_units_option
@paper_option
@json_option
@outputs_option("Write a ballot with the marked text: .html or .pdf.")
def diff(
    old: str,
    new: str,
    rules_dir: tuple[Path, ...],
    units: Units,
    paper: str,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Show what changed in meaning from A to B, and the checks that each change reaches.

    Each is PACK@EDITION, or the path of a rule file. The exit code is 0 whether or not they differ.
    """
    from treenail.api import open_rules
    from treenail.engine.diff.other_standards import compare_within
    from treenail.reports.publishing.diff_text import comparison_lines

    (first, a), (second, b) = open_rules(old, rules_dir), open_rules(new, rules_dir)
    comparison = compare_within(first, first.standard(a), second.standard(b), units)
    if outputs:
        from treenail.drafting import swing
        from treenail.engine.proving.examination import examine
        from treenail.reports.publishing.redline import render_redline

        examination, moved = examine(second, b), swing((first, a), (second, b))
        ballot = render_redline(comparison, examination, units, paper=paper, swing=moved)
        _write(outputs, lambda _: ballot)
    if as_json:
        click.echo(json.dumps(comparison.to_dict(), indent=2))
    else:
        click.echo("\n".join(comparison_lines(comparison)))
        announce(outputs)
    if outputs:
        _warn(examination, new)


def _warn(examination: "Examination", named: str) -> None:
    if not examination.ok:
        words = f"Warning: the examples of {examination.standard.label} fail, or leave a change"
        click.echo(printable(f"{words} unproved. See: treenail rules test {named}"), err=True)


def _write(outputs: Sequence[Path], render: Callable[[bool], str]) -> None:
    """Write HTML or PDF files. `render` is told whether its page is for the screen."""
    from treenail import api
    from treenail.files import write_formats
    from treenail.reports.publishing.pages import to_pdf

    formats = {path: api.format_of(path, (".html", ".pdf")) for path in outputs}
    with progress_bar("Writing"):
        write_formats(
            formats,
            lambda suffix: to_pdf(render(False)) if suffix == ".pdf" else render(True).encode(),
        )
