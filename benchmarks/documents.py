"""Whole processes: one joint to HTML and to PDF, long submittals, and long schedules."""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import ROOT, TREENAIL, Figure, at_most, interleaved, process

JOINT = ROOT / "examples/tie-beam.toml"


def html(folder: Path) -> Iterator[Figure]:
    check = (*TREENAIL, "check", JOINT, "-o", folder / "joint.html")
    seconds = interleaved(
        {
            "imports": lambda: process(sys.executable, "-c", "import lark, attrs, jinja2"),
            "ours": lambda: process(*check),
            "cold": lambda: process(*check, TREENAIL_CACHE=tempfile.mkdtemp(dir=folder)),
            "peer": lambda: process(sys.executable, ROOT / "benchmarks/peer_report.py", folder),
        },
        rounds=9,
    )
    imports = seconds["imports"]
    yield Figure("importing lark, attrs and jinja2", imports, "s")
    yield at_most("one joint to HTML / imports", seconds["ours"] / imports, "times", 3)
    yield Figure("the same with an empty cache", seconds["cold"] / imports, "times")
    yield Figure("efficalc, eight equations / imports", seconds["peer"] / imports, "times")


def pdf(folder: Path) -> Iterator[Figure]:
    one_line = "import weasyprint; weasyprint.HTML(string='<p>One line</p>').write_pdf()"
    seconds = interleaved(
        {
            "line": lambda: process(sys.executable, "-c", one_line),
            "ours": lambda: process(*TREENAIL, "check", JOINT, "-o", folder / "joint.pdf"),
        },
        rounds=5,
    )
    yield Figure("a one-line WeasyPrint document", seconds["line"], "s")
    yield at_most("one joint to PDF / one line", seconds["ours"] / seconds["line"], "times", 4)


def submittal(folder: Path) -> Iterator[Figure]:
    """Five joints share each design, as the bents of a frame do."""
    yield from _scaling(folder, (20, 200), ".pdf", "joint", 5, ratio=1.2, megabytes=1000)


def schedule(folder: Path) -> Iterator[Figure]:
    yield from _scaling(folder, (10_000, 100_000), ".csv", "row", 1, ratio=1.1, megabytes=500)


def sweep(_: Path) -> Iterator[Figure]:
    """Needs Linux, to hold the process to one core."""
    editions = ("mortise-tenon@2004", "mortise-tenon@2016")
    ranges = ("pegs.edge_distance=2 in..6 in:100", "pegs.end_distance=2 in..4 in:40")
    command = (*TREENAIL, "rules", "impact", *editions, JOINT, *(f"--sweep={r}" for r in ranges))
    seconds = interleaved(
        {"one": lambda: process("taskset", "-c", 0, *command), "all": lambda: process(*command)},
        rounds=2,
    )
    yield Figure("4,000 points, one core / all cores", seconds["one"] / seconds["all"], "times")


def _scaling(
    folder: Path,
    counts: tuple[int, int],
    suffix: str,
    noun: str,
    alike: int,
    ratio: float,
    megabytes: float,
) -> Iterator[Figure]:
    """The small job runs before and after the large one."""
    few, many = counts
    before, large, after = (
        process(*TREENAIL, "check", _joints(folder, count, alike), "-o", folder / f"out{suffix}")
        for count in (few, many, few)
    )
    each = (before[0] + after[0]) / 2 / few
    yield Figure(f"each {noun} of {few:,}", 1000 * each, "ms")
    yield at_most(f"each {noun} of {many:,} / of {few:,}", large[0] / many / each, "times", ratio)
    yield at_most(f"peak memory for {many:,}", large[1], "MB", megabytes)


def _joints(folder: Path, count: int, alike: int) -> Path:
    path, draw = folder / f"{count}.csv", random.Random(count)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        for number in range(count):
            if number % alike == 0:
                species = draw.choice(["White Oak", "Douglas Fir", "Eastern White Pine"])
                design = {
                    **dict.fromkeys(("tenon.species", "mortise.species"), species),
                    "tenon.thickness [in]": 2,
                    "tenon.width [in]": draw.randint(8, 12),
                    "mortise.width [in]": draw.randint(6, 10),
                    "mortise.depth [in]": draw.randint(8, 12),
                    "mortise.end_distance [in]": draw.randint(24, 96),
                    "pegs.species": "White Oak",
                    "pegs.count": 2,
                    "pegs.diameter [in]": 1,
                    "pegs.end_distance [in]": draw.randint(32, 48) / 8,
                    "pegs.edge_distance [in]": draw.randint(32, 40) / 8,
                    "pegs.spacing [in]": draw.randint(24, 32) / 8,
                }
            load = {"load.tension [lbf]": draw.randint(500, 2600), "load.duration": "wind"}
            row = {"id": f"J{number + 1}", **design, **load}
            writer.writerows([row, row.values()] if number == 0 else [row.values()])
    return path
