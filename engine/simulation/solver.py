"""Runs CalculiX in a folder of its own, and reads the forces and displacements that it prints."""

import contextlib
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from attrs import frozen

from treenail.grammar.diagnostics import problem

LONGEST_RUN = 1200
"""In seconds."""
_POLL = 0.25
_FORCE = re.compile(r"total force.*\s+\S+ +(\S+)")
Progress = Callable[[int, int], None]


@frozen
class Solution:
    """The force along y at each reading, and how each watched node has moved at the last."""

    forces: list[float]
    moved: dict[int, tuple[float, ...]]


def solve(deck: str, readings: int, progress: Progress | None = None) -> Solution:
    """Solves a deck that prints this many readings. However it ends, nothing is left behind."""
    if (program := shutil.which("ccx")) is None:
        fix = "Install it. On Debian or Ubuntu: sudo apt-get install calculix-ccx"
        raise problem("no-solver", "CalculiX's program ccx is not on the PATH.", fix)
    with tempfile.TemporaryDirectory(prefix="treenail-") as folder:
        Path(folder, "joint.inp").write_text(deck, encoding="ascii")
        printed, log = Path(folder, "joint.dat"), Path(folder, "log")
        printed.touch()
        with log.open("wb") as said:
            code = _run(
                [program, "joint"],
                folder,
                said.fileno(),
                lambda: progress and progress(len(_FORCE.findall(_text(printed))), readings),
            )
        text, complaint = _text(printed), re.search(r"\*ERROR.*", _text(log))
    try:
        forces = list(map(float, _FORCE.findall(text)))
        lines = (line.split() for line in text.rpartition("displacements")[2].splitlines()[1:])
        moved = {int(row[0]): tuple(map(float, row[1:])) for row in lines if len(row) == 4}
    except ValueError:
        forces, moved = [], {}
    if code or len(forces) != readings:
        why = complaint[0].strip() if complaint else "It ran out of time." if code is None else ""
        raise problem(
            "not-converged",
            f"CalculiX did not converge, after {len(forces)} of {readings} readings. {why}".strip(),
            "There is no result. Try the other mesh, or sizes nearer to those that were tested.",
        )
    return Solution(forces, moved)


def _text(path: Path) -> str:
    return path.read_text(encoding="ascii", errors="replace")


def _run(command: list[str], folder: str, output: int, poll: Callable[[], object]) -> int | None:
    process = subprocess.Popen(
        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
    )
    try:
        for _ in range(round(LONGEST_RUN / _POLL)):
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(_POLL)
            poll()
        return None
    finally:
        process.kill()
        process.wait()
