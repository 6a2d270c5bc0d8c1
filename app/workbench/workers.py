"""Runs slow jobs in other processes. In a thread they would hold the interpreter from the form.

The standard pools cannot end one job that runs too long, which an uploaded file can cause.
"""

import contextlib
import signal
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from treenail.engine.machine import collect_rarely
from treenail.grammar.diagnostics import TreenailError, problem

MOST_JOBS = 4
MOST_SECONDS = 600
_P = ParamSpec("_P")
_T = TypeVar("_T")


class Runner(Protocol):
    def run(self, job: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T: ...


class InPlace:
    """For the browser, where the whole application is in a worker already."""

    def run(self, job: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        return job(*args, **kwargs)


class _Worker:
    def __init__(self) -> None:
        import multiprocessing  # The browser has none.

        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=[theirs], daemon=True)
        self.process.start()
        theirs.close()

    def end(self) -> None:
        self.process.kill()
        self.process.join()


class Workers:
    """Processes start when they are needed, and stay for the next job."""

    def __init__(self, most_seconds: float = MOST_SECONDS) -> None:
        self._most_seconds = most_seconds
        self._lock = threading.RLock()
        self._idle: list[_Worker] = []
        self._busy: list[_Worker] = []

    def run(self, job: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """The job's result, or its exception raised here."""
        worker = self._take()
        answer = None
        try:
            with contextlib.suppress(EOFError, OSError):
                worker.pipe.send((job, args, kwargs))
                answer = worker.pipe.recv() if worker.pipe.poll(self._most_seconds) else None
        finally:
            with self._lock:
                self._busy.remove(worker)
                if answer is None:
                    worker.end()
                else:
                    self._idle.append(worker)
        if answer is None:
            message = "This was stopped, because it took too long or ran out of memory."
            raise problem("stopped", message, "Try it in smaller parts.")
        result, error = answer
        if error:
            raise error
        return cast(_T, result)

    def close(self) -> None:
        with self._lock:
            for worker in (*self._idle, *self._busy):
                worker.end()

    def _take(self) -> _Worker:
        with self._lock:
            if len(self._busy) >= MOST_JOBS:
                message = "The workbench is busy with other files."
                raise problem("busy", message, "Try again when they are done.")
            self._idle = [worker for worker in self._idle if worker.process.is_alive()]
            self._busy.append(self._idle.pop() if self._idle else _Worker())
            return self._busy[-1]


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too; the server ends us.
    collect_rarely()
    with contextlib.suppress(EOFError, OSError):
        while True:
            job, args, kwargs = pipe.recv()
            try:
                pipe.send((job(*args, **kwargs), None))
            except TreenailError as error:
                pipe.send((None, error))
            except Exception as error:  # Not every exception can be pickled.
                pipe.send((None, RuntimeError(f"{type(error).__name__}: {error}")))
