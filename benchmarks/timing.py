"""Times contenders in turn, round after round, so that a busy machine slows them all alike."""

import atexit
import functools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
TREENAIL = [sys.executable, "-m", "treenail"]
RELEASE = "e4eb8a3"
"""The commit of 0.2.0."""


class Figure(NamedTuple):
    name: str
    measured: float
    unit: str
    target: str = ""
    met: bool = True


def at_most(name: str, measured: float, unit: str, limit: float) -> Figure:
    return Figure(name, measured, unit, f"at most {limit:g}", measured <= limit)


def at_least(name: str, measured: float, unit: str, limit: float) -> Figure:
    return Figure(name, measured, unit, f"at least {limit:g}", measured >= limit)


def interleaved(contenders: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The median seconds of each, after one round that warms the caches."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, contender in contenders.items():
            start = time.perf_counter()
            contender()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(seconds[1:]) for name, seconds in times.items()}


@functools.cache
def release() -> Path:
    """The last release's tree, from git, with its folders also laid out as the package."""
    home = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, home)
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x"], cwd=home, input=packed.stdout, check=True)
    shutil.copytree(home / "app", home / "package/treenail")
    for folder in ("engine", "grammar", "reports", "rules"):
        shutil.copytree(home / folder, home / "package/treenail" / folder)
    released("check", home / "examples/tie-beam.toml", "-o", home / "warm.pdf", home=home)
    return home


def released(*arguments: object, home: Path | None = None) -> tuple[float, float]:
    return process(*TREENAIL, *arguments, PYTHONPATH=str((home or release()) / "package"))


def ours(*arguments: object) -> tuple[float, float]:
    return process(*TREENAIL, *arguments)


def process(*command: object, **environment: str) -> tuple[float, float]:
    """Run a whole process, and give its seconds and its peak memory in MB."""
    start = time.perf_counter()
    arguments = list(map(str, command))
    environment.setdefault("PYTHONDONTWRITEBYTECODE", "")  # An installed package is compiled.
    with subprocess.Popen(
        arguments, stdout=subprocess.DEVNULL, env=os.environ | environment
    ) as run:
        _, status, usage = os.wait4(run.pid, 0)
    # Exit codes 1 and 3 are verdicts. The release also finds fault with its own report of the barn.
    judges = {"check", "size"} & {*arguments} or "PYTHONPATH" in environment
    if os.waitstatus_to_exitcode(status) not in ((0, 1, 3) if judges else (0,)):
        raise RuntimeError(f"{' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
