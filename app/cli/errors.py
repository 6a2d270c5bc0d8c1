"""Turns whatever stops a command into a message and an exit code."""

import contextlib
import os
import signal
from collections.abc import Iterator
from typing import Any

import click

from treenail.cli import streams
from treenail.cli.interrupts import INTERRUPTED, is_interrupt
from treenail.grammar.diagnostics import Place, TreenailError, problem

BAD_INPUT, BROKEN_PIPE = 2, 141
_EXPECTED = (TreenailError, click.ClickException)


class Commands(click.Group):
    """Turns errors into messages, and keeps exit code 1 for a joint that fails."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as the whole process, which ends here."""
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
