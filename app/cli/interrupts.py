"""Makes Ctrl-C end the program quietly, at whatever point it comes."""

import _thread
import sys
import time
from types import TracebackType

INTERRUPTED = 130


def is_interrupt(error: BaseException | None) -> bool:
    """Whether an error is a Ctrl-C, even one that Python or a library wrapped in another."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def quieten() -> None:
    """Install hooks that silence a Ctrl-C at start-up, at exit, or in a finalizer."""
    uncaught, unraisable = sys.excepthook, sys.unraisablehook

    def on_uncaught(
        kind: type[BaseException], error: BaseException, traceback: TracebackType | None
    ) -> None:
        if not is_interrupt(error):
            uncaught(kind, error, traceback)
        elif kind is not KeyboardInterrupt:
            sys.exit(INTERRUPTED)

    def on_unraisable(event: "sys.UnraisableHookArgs") -> None:
        if is_interrupt(event.exc_value):
            # Python drops it here. Sent from another thread, it arrives after this has returned.
            _thread.start_new_thread(_interrupt_again, ())
        else:
            unraisable(event)

    sys.excepthook, sys.unraisablehook = on_uncaught, on_unraisable


def _interrupt_again() -> None:
    time.sleep(0.01)
    _thread.interrupt_main()
