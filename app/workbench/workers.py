"""Runs the workbench's slow jobs in other processes, so that the form does not wait for them."""

import functools
import threading
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from treenail.engine.processes import Helper, HelperLostError
from treenail.grammar.diagnostics import problem

MOST_JOBS = 4
MOST_SECONDS = 600
_P = ParamSpec("_P")
_T = TypeVar("_T")


class Runner:
    """Runs each job in this process: for the browser, where the application is in a worker."""

    def run(self, job: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        return job(*args, **kwargs)


class Workers(Runner):
    """A pool of worker processes, which start on demand and stay for the next job."""

    def __init__(self, most_seconds: float = MOST_SECONDS) -> None:
        self._most_seconds = most_seconds
        self._lock = threading.RLock()
        self._idle: list[Helper] = []
        self._busy: list[Helper] = []

    def run(self, job: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """Run a job in a worker process, and return its result or raise its exception."""
        worker = self._take()
        try:
            return worker.run(functools.partial(job, *args, **kwargs), self._most_seconds)
        except HelperLostError:
            message = "This was stopped, because it took too long or ran out of memory."
            raise problem("stopped", message, "Try it in smaller parts.") from None
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)

    def close(self) -> None:
        with self._lock:
            for worker in (*self._idle, *self._busy):
                worker.end()

    def _take(self) -> Helper:
        with self._lock:
            if len(self._busy) >= MOST_JOBS:
                message = "The workbench is busy with other files."
                raise problem("busy", message, "Try again when they are done.")
            self._idle = [worker for worker in self._idle if worker.alive]
            self._busy.append(self._idle.pop() if self._idle else Helper())
            return self._busy[-1]
