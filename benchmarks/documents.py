"""Whole processes: reports, audits, searches, long schedules and long tables of forces."""

import csv
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import pypdf
from timing import (
    ROOT,
    TREENAIL,
    Figure,
    at_least,
    at_most,
    interleaved,
    ours,
    process,
    release,
    released,
)

JOINT = ROOT / "examples/tie-beam.toml"
FRAMED_BARN = ROOT / "examples/frame/barn.toml"
TYPED_BARN = ROOT / "benchmarks/typed-barn/barn.toml"
"""The same barn as a schedule of 151 joints, which the release can read."""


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
    yield at_most("one joint to HTML / imports", seconds["ours"] / imports, "times", 2.5)
    yield Figure("the same with an empty cache", seconds["cold"] / imports, "times")
    yield Figure("efficalc, eight equations / imports", seconds["peer"] / imports, "times")


def pdf(folder: Path) -> Iterator[Figure]:
    new, old = folder / "new.pdf", folder / "old.pdf"
    joint = release() / "examples/tie-beam.toml"
    seconds = interleaved(
        {
            "new": lambda: ours("check", joint, "-o", new),
            "old": lambda: released("check", joint, "-o", old),
        },
        rounds=3,
    )
    yield Figure("tie beam to PDF, the release / now", seconds["old"] / seconds["new"], "times")
    ours("check", JOINT, "-o", new)
    yield at_most("sheets of the example tie beam", _sheets(new), "sheets", 4)
    check = "check", TYPED_BARN, "-o"
    yield _against_release("typed barn to PDF", 3, (*check, old), (*check, new))
    yield at_most("its sheets", _sheets(new), "sheets", 60)
    yield _against_release("verify its PDF", 3, ("verify", old), ("verify", new))
    memory = ours("check", FRAMED_BARN, "-o", new)[1]
    yield at_most("sheets of the barn as a frame", _sheets(new), "sheets", 60)
    yield at_most("its largest process", memory, "MB", 1000)


def _sheets(path: Path) -> int:
    return len(pypdf.PdfReader(path).pages)


def size(_: Path) -> Iterator[Figure]:
    name = "size the barn, typed and as a frame"
    yield _against_release(name, 4, ("size", TYPED_BARN), ("size", FRAMED_BARN))


def _against_release(
    name: str, target: float, old: Sequence[object], new: Sequence[object]
) -> Figure:
    """The release runs once, between two runs of this version."""
    before, theirs, after = ours(*new)[0], released(*old)[0], ours(*new)[0]
    name = f"{name}, the release ({theirs:.0f} s) / now"
    return at_least(name, 2 * theirs / (before + after), "times", target)


def forces(folder: Path) -> Iterator[Figure]:
    """The example bent, in a table that also holds many other members."""
    project = Path(shutil.copy(ROOT / "examples/bent/bent.toml", folder))
    header, *rows = (ROOT / "examples/bent/member-forces.csv").read_text("utf-8").splitlines()
    runs = []
    for count in (19_000, 190_000, 19_000):
        more = (f"M{at // len(rows)} {rows[at % len(rows)]}" for at in range(count - len(rows)))
        (folder / "member-forces.csv").write_text("\n".join([header, *rows, *more]), "utf-8")
        runs.append(ours("check", project))
    ratio = 2 * runs[1][0] / (runs[0][0] + runs[2][0])
    yield at_most("190,000 rows of forces / 19,000", ratio, "times", 11)
    yield at_most("peak memory for 190,000", runs[1][1], "MB", 500)


def frame(folder: Path) -> Iterator[Figure]:
    """The example barn, alone and in a row of ten."""
    project = Path(shutil.copy(FRAMED_BARN, folder))
    named = {"nodes": (0,), "members": (0, 1, 2, 7), "forces": (0,)}
    runs = []
    for count in (1, 10, 1):
        for name, columns in named.items():
            header, *rows = (ROOT / f"examples/frame/{name}.csv").read_text("utf-8").splitlines()
            lines = [header]
            for copy, cells in ((n, row.split(",")) for n in range(count) for row in rows):
                if name == "nodes":
                    cells[1] = str(float(cells[1]) + 400 * copy)
                lines.append(",".join(c + f"-{copy}" * (i in columns) for i, c in enumerate(cells)))
            (folder / f"{name}.csv").write_text("\n".join(lines), "utf-8")
        runs.append(ours("check", project))
    yield at_most("850 members / 85", 2 * runs[1][0] / (runs[0][0] + runs[2][0]), "times", 11)
    yield at_most("peak memory for 850", runs[1][1], "MB", 500)


def submittal(folder: Path) -> Iterator[Figure]:
    """Five joints share each design, as the bents of a frame do."""
    yield from _scaling(folder, (20, 200), ".pdf", "joints", 5)


def schedule(folder: Path) -> Iterator[Figure]:
    command = "check", _joints(folder, 10_000, 1), "-o", folder / "out.csv"
    yield _against_release("10,000 rows to CSV", 0.83, command, command)
    yield from _scaling(folder, (10_000, 100_000), ".csv", "rows", 1)


def sweep(_: Path) -> Iterator[Figure]:
    """Needs Linux, to hold the process to one core."""
    editions = ("mortise-tenon@2004", "mortise-tenon@2016")
    ranges = ("pegs.edge_distance=2 in..6 in:100", "pegs.end_distance=2 in..4 in:200")
    command = (*TREENAIL, "rules", "impact", *editions, JOINT, *(f"--sweep={r}" for r in ranges))
    seconds = interleaved(
        {"one": lambda: process("taskset", "-c", 0, *command), "all": lambda: process(*command)},
        rounds=2,
    )
    yield Figure("20,000 points, one core / all cores", seconds["one"] / seconds["all"], "times")


def _scaling(
    folder: Path,
    counts: tuple[int, int],
    suffix: str,
    noun: str,
    alike: int,
) -> Iterator[Figure]:
    """The small job runs before and after the large one."""
    few, many = counts
    before, large, after = (
        process(*TREENAIL, "check", _joints(folder, count, alike), "-o", folder / f"out{suffix}")
        for count in (few, many, few)
    )
    small = (before[0] + after[0]) / 2
    yield at_most(f"{many:,} {noun} / {few:,} ({small:.0f} s)", large[0] / small, "times", 11)
    yield at_most(f"peak memory for {many:,}", large[1], "MB", 500)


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
            row = {"id": f"J{number + 1}", "rules": "mortise-tenon@2016.1", **design, **load}
            writer.writerows([row, row.values()] if number == 0 else [row.values()])
    return path
