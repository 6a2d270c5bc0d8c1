"""A progress bar on standard error, where that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None] | None]:
    """Show a progress bar, and yield its update function, `(done, total)`; None if no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        pulsing = bar.add_task(description, total=None)
        counting = bar.add_task(description, visible=False)

        def advance(done: int, total: int) -> None:
            bar.update(pulsing, visible=done == total)
            bar.update(counting, completed=done, total=total, visible=done < total)

        yield advance
