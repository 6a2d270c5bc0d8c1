"""Runs the real command in its own process, under caps that only a runaway would meet."""

import subprocess
import sys

import pytest

resource = pytest.importorskip("resource", reason="caps and signals need POSIX")

MEMORY, CPU_SECONDS = 2 * 2**30, 120
COMMAND = (sys.executable, "-m", "treenail")


def capped(file_bytes=None):
    """`file_bytes` stands in for a full disk: no file can grow beyond it."""

    def apply():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if sys.platform == "linux":  # macOS refuses this cap.
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        if file_bytes is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))

    return apply


def run(folder, arguments, file_bytes=None, command=COMMAND, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    done = subprocess.run(
        [*command, *arguments], cwd=folder, preexec_fn=capped(file_bytes), **options
    )
    for sign in (b"Traceback", b"Exception ignored", b"stopped unexpectedly", b"not enough memory"):
        assert sign not in (done.stderr or b""), done.stderr[-2000:].decode(errors="replace")
    return done


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
