"""Stops an audit that a slow record would keep busy."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator

from treenail.grammar.diagnostics import Place, problem


class _OutOfTime(BaseException):
    """Not an Exception, which the readers of damaged files catch."""


@contextlib.contextmanager
def time_limit(seconds: float, what: str, name: str) -> Iterator[Callable[[], None]]:
    """Raise if the block overruns. Yields a function to call between steps, for lack of signals."""
    end = time.monotonic() + seconds

    def stop(*_: object) -> None:
        raise _OutOfTime

    def tick() -> None:
        if time.monotonic() > end:
            stop()

    alarmed = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    try:
        with contextlib.ExitStack() as undo:
            if alarmed and not signal.getitimer(signal.ITIMER_REAL)[0]:
                undo.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, stop))
                undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                signal.setitimer(signal.ITIMER_REAL, seconds)
            yield tick
    except _OutOfTime:
        message = f"{what} took over {seconds:g} seconds, which no ordinary report does."
        fix = "Ask for the calculation in smaller parts."
        raise problem("too-slow", message, fix, Place(name)) from None
