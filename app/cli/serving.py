"""`serve`: the workbench in the browser."""

from pathlib import Path

import click

from treenail.cli.options import rules_dir_option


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
