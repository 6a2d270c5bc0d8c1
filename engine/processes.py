"""Runs jobs in helper processes: for a long PDF, a large sweep, and the workbench's slow requests.

A helper is this module run by itself. The standard pools would run the caller's own script again,
and cannot end one job that takes too long, which an uploaded file can cause.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from treenail.grammar.diagnostics import TreenailError

_T = TypeVar("_T")
Job = Callable[[], _T]
"""A function of a module with its arguments, as `functools.partial` makes, so that it pickles."""


class HelperLostError(Exception):
    """A helper ended, or was ended, before it answered."""


class Helper:
    """Another Python process, which runs one job at a time."""

    def __init__(self) -> None:
        # -P keeps the current folder, which may hold anything, off the path. In a group of its
        # own, a helper does not hear Ctrl-C: the caller answers that, and ends it.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: Job[_T], most_seconds: float = threading.TIMEOUT_MAX) -> _T:
        """The job's result, or its exception raised here."""
        sending, receiving = self._process.stdin, self._process.stdout
        assert sending
        assert receiving
        sent, timer = pickle.dumps(job), threading.Timer(most_seconds, self._process.kill)
        timer.daemon = True
        timer.start()
        try:
            sending.write(sent)
            sending.flush()
            result, error = pickle.load(receiving)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.end()
            raise HelperLostError from None
        finally:
            timer.cancel()
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    def end(self) -> None:
        self._process.kill()
        with contextlib.suppress(OSError), self._process:
            pass


def run_shared(
    makers: Sequence[Callable[[], Job[_T]]], helpers: int, progress: Callable[[int], None]
) -> list[_T]:
    """The results of jobs that this process shares with up to so many helpers.

    Each job is made when its turn comes. One that a helper fails at is done here.
    """
    waiting, done, making = deque(enumerate(makers)), dict[int, _T](), threading.Lock()

    def take() -> Iterator[tuple[int, Job[_T]]]:
        while True:
            with making:
                if not waiting:
                    return
                index, make = waiting.popleft()
                job = make()
            yield index, job

    def assist(helper: Helper) -> None:
        with contextlib.suppress(Exception):
            for index, job in take():
                done[index] = helper.run(job)

    with contextlib.ExitStack() as stack:
        threads = []
        with contextlib.suppress(OSError):
            for _ in range(helpers):
                stack.callback((helper := Helper()).end)
                threads.append(threading.Thread(target=assist, args=[helper], daemon=True))
                threads[-1].start()
        stack.callback(waiting.clear)
        for index, job in take():
            done[index] = job()
            progress(len(done))
        for thread in threads:
            thread.join()
    return [done[index] if index in done else make()() for index, make in enumerate(makers)]


def usable_cores() -> int:
    """How many cores this process may run on."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def collect_rarely() -> None:
    """Has Python look for garbage seldom, since most of what our own processes make lives on."""
    gc.set_threshold(100_000, 20, 20)


def _serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    collect_rarely()
    with contextlib.suppress(EOFError, OSError):
        while True:
            job = pickle.load(sys.stdin.buffer)
            answer: tuple[Any, Exception | None]
            try:
                answer = job(), None
            except TreenailError as error:
                answer = None, error
            except Exception as error:  # Not every exception can be pickled.
                answer = None, RuntimeError(f"{type(error).__name__}: {error}")
            answers.write(pickle.dumps(answer))
            answers.flush()


if __name__ == "__main__":
    _serve()
