"""What each release wrote still verifies, and its inputs give the same figures."""

import gzip
import hashlib
import json

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.api import open_library
from treenail.cli.main import main
from treenail.engine.version import VERSION
from treenail.reports.audit.verification import audit
from treenail.reports.record.contents import FORMAT
from treenail.reports.record.form import RELEASES
from treenail.reports.record.issued import open_report

FOLDERS = sorted(ROOT.glob("tests/releases/[0-9]*"))
LIBRARIES = {folder: open_library(folder / "inputs/rules") for folder in FOLDERS}
REPORTS = [(folder, path) for folder in FOLDERS for path in sorted(folder.glob("reports/*"))]
REPORTS += [(FOLDERS[0], path) for path in sorted(ROOT.glob("tests/*/fixtures/format-1.*"))]
SOURCES = [
    (folder, path)
    for folder in FOLDERS
    for path in sorted(folder.glob("inputs/**/*.toml"))
    if path.stem != "small"
]
INPUTS = FOLDERS[0] / "inputs"


def named(path):
    return path.name


def test_nothing_that_was_released_has_been_made_again():
    lines = [line for f in FOLDERS for line in (f / "SHA256SUMS").read_text("utf-8").splitlines()]
    for digest, name in map(str.split, lines):
        assert hashlib.sha256((ROOT / name).read_bytes()).hexdigest() == digest, name
    assert {str(path.relative_to(ROOT)) for _, path in REPORTS} < {x.split()[1] for x in lines}


def test_each_version_is_listed_so_that_later_ones_know_it():
    assert (list(RELEASES), RELEASES[VERSION]) == (
        list(dict.fromkeys([*map(named, FOLDERS), VERSION])),
        FORMAT,
    )


@pytest.mark.parametrize(("folder", "report"), REPORTS, ids=named)
def test_each_report_verifies(folder, report):
    found = audit(open_report(report), LIBRARIES[folder])
    assert [*found.results, *found.pages, *found.rules, *found.additions] == []


def changed(then, now, path=""):
    """Each key that has gone, or holds another value. Keys may be added."""
    if path.endswith(("/advisories", "/attention")):
        # These say what is known today, in today's words.
        yield from [] if isinstance(now, list) else [path]
    elif path.endswith("/cautions") and any("was read as" in one["message"] for one in then):
        # A figure that a program wrote, or that is too large to be a slip, needs no caution.
        yield from changed([one for one in then if "was read as" not in one["message"]], now, path)
    elif isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from changed(value, now[key], f"{path}/{key}") if key in now else [key]
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from changed(*pair, f"{path}/{index}")
    elif now != (pytest.approx(then, rel=1e-12) if isinstance(then, float) else then):
        yield f"{path}: {then} is now {now}"


@pytest.mark.parametrize(("folder", "source"), SOURCES, ids=named)
def test_each_json_key_keeps_its_value(folder, source, monkeypatch):
    (stored,) = folder.glob(f"json/{source.stem}.json*")
    then = json.loads((gzip.decompress if stored.suffix == ".gz" else bytes)(stored.read_bytes()))
    # A file of the first release names no exact edition, and would follow the newest.
    pinned = "{pack}@{edition}".format(**then["joints"][0]["rules"][0]) * (folder == FOLDERS[0])
    monkeypatch.chdir(folder / "inputs")
    now = treenail.check(source.relative_to(folder / "inputs"), pinned or None, rules_dir="rules")
    # The one correction: a joint in which no strength check ran is no longer a pass.
    corrected = ["/verdict: pass is now review", "/joints/0/verdict: pass is now review"]
    assert list(changed(then, now.to_dict())) == corrected * (source.stem == "compression-only")


def test_the_layouts_of_size_are_the_same():
    arguments = ["size", str(INPUTS / "splitting-failure.toml"), "--json"]
    now = json.loads(CliRunner().invoke(main, arguments).stdout)
    assert list(changed(json.loads((FOLDERS[0] / "json/size.json").read_text("utf-8")), now)) == []


def test_a_change_is_noticed():
    assert list(changed({"a": [1.0], "b": 2}, {"a": [1.001], "c": 2})) == [
        "/a/0: 1.0 is now 1.001",
        "b",
    ]
