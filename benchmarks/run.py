"""Runs the benchmarks that are named, or all: `python benchmarks/run.py html pdf`."""

import os
import platform
import sys
import tempfile
from pathlib import Path

import documents
import evaluation
import simulation
import workbench

BENCHMARKS = {
    "evaluation": lambda _: evaluation.figures(),
    "cases": lambda _: evaluation.load_cases(),
    "size": documents.size,
    "forces": documents.forces,
    "frame": documents.frame,
    "html": documents.html,
    "pdf": documents.pdf,
    "submittal": documents.submittal,
    "schedule": documents.schedule,
    "sweep": documents.sweep,
    "simulate": lambda _: simulation.figures(),
    "form": lambda _: workbench.figures(),
    "detail": lambda _: workbench.details(),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
        sys.exit(f"No benchmark is named {unknown.pop()}. Use: {', '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Benchmark | Figure | Measured | Target |\n|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            for found in BENCHMARKS[name](Path(folder)):
                target = found.target + ("" if found.met else ": **missed**")
                measured = f"{found.measured:,.{0 if found.measured >= 100 else 2}f} {found.unit}"
                print(f"| {name} | {found.name} | {measured} | {target} |", flush=True)
