"""`serve`: the workbench in the browser."""

from pathlib import Path

import click

from treenail.cli.options import rules_dir_option
from treenail.grammar.diagnostics import problem


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8750,
    show_default=True,
    help="The port on this computer; 0 takes any that is free.",
)
@rules_dir_option
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open it.")
def serve(port: int, rules_dir: tuple[Path, ...], no_browser: bool) -> None:
    """Check joints, audit reports and draft rules in a browser."""
    import threading
    import webbrowser

    from treenail.workbench import server

    def announce(address: str) -> None:
        click.echo(f"The workbench is at {address}\nPress Ctrl-C to stop it.")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    server.serve(port, rules_dir, announce)


@click.command()
@rules_dir_option
def lsp(rules_dir: tuple[Path, ...]) -> None:
    """Serve an editor with errors, meanings and completion for rule files.

    The editor starts this, and speaks the Language Server Protocol on standard input and output.
    """
    from importlib.util import find_spec

    if find_spec("pygls") is None:
        fix = "Install it with: pip install 'treenail[lsp]'"
        raise problem("no-pygls", "The language server needs pygls.", fix)
    from treenail.lsp import serve

    serve(rules_dir)
