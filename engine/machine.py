"""How a run makes the most of its machine."""

import gc
import os


def usable_cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def collect_rarely() -> None:
    """For a process of our own. Most of what it makes lives on, so collections only cost time."""
    gc.set_threshold(100_000, 20, 20)
