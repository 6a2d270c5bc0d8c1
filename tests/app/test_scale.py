"""Long schedules and long submittals take other paths than short ones, to the same results."""

import concurrent.futures
import os
import re
import subprocess
import sys

import attrs
import pypdf
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.api import open_library
from treenail.cli.main import main
from treenail.engine import assessment
from treenail.engine.standard import RuleFile
from treenail.engine.typecheck import checker
from treenail.engine.typecheck.composition import compose
from treenail.grammar import cache, syntax
from treenail.grammar.cached_trees import parse_once
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.reports.typesetting import batches

BARN = ROOT / "examples/barn/barn.toml"
POST = """pack post edition 2026.1 "Posts"
clause 1 "Bearing" by decision
  input b: length from width "Width"
  input P: force from load.force "Load"
  check bearing "Bearing": P <= 400 psi * b^2
"""


def test_a_large_schedule_keeps_no_working_and_gives_the_same_rows(tmp_path, monkeypatch):
    treenail.check(BARN).write(tmp_path / "kept.csv")
    monkeypatch.setattr(assessment, "MOST_KEPT", 3)
    result = treenail.check(BARN)
    result.write(tmp_path / "streamed.csv")
    assert (tmp_path / "streamed.csv").read_bytes() == (tmp_path / "kept.csv").read_bytes()
    assert (result.verdict, result.claims_agree) == ("pass-with-waivers", True)
    assert not any("cases" in vars(joint) for joint in result.joints)
    said = CliRunner().invoke(main, ["check", str(BARN)]).stdout
    assert "PL-1" in said
    assert "TB-1" not in said
    assert "-o results.csv" in said


def test_sheet_references_are_right_in_a_long_submittal(tmp_path, monkeypatch):
    (tmp_path / "post.rules").write_text(POST)
    joints = [
        {
            "id": f"P{n}",
            "title": "A post " * 9,
            "width": f"{6 + n % 7} in",
            "load": {"force": f"{n} lb"},
        }
        for n in range(42)
    ]
    told = []
    source = {"rules": "post", "joint": joints}
    result = treenail.check(source, rules_dir=tmp_path, progress=lambda *done: told.append(done))
    result.write(tmp_path / "bound.pdf")
    batches_done = [done for done, total in told if total == 8]
    assert len(batches_done) > 1
    assert batches_done[-1] == 8
    reader = pypdf.PdfReader(tmp_path / "bound.pdf")
    texts = [" ".join(page.extract_text().split()) for page in reader.pages]
    assert all(f"Sheet {at} of {len(texts)}" in text for at, text in enumerate(texts, start=1))
    rows = re.findall(r"(P\d+), P.*? PASS (\d+)", texts[2])
    assert len(rows) == 7
    assert "Schedule" in texts[2]
    places = {
        name: reader.get_destination_page_number(d) for name, d in reader.named_destinations.items()
    }
    links = [mark.get_object()["/Dest"] for page in reader.pages for mark in page.annotations or ()]
    for (name, sheet), link in zip(rows, dict.fromkeys(links), strict=False):
        assert re.search(rf"{name}, P.*: A post", texts[int(sheet) - 1])
        assert places[link] + 1 == int(sheet)
    assert reader.xmp_metadata.pdfaid_part == "3"
    monkeypatch.setattr(batches, "MOST_HELPERS", 0)
    arguments = ["verify", str(tmp_path / "bound.pdf"), "--rules-dir", str(tmp_path)]
    assert "bound.pdf: VERIFIED" in CliRunner().invoke(main, arguments).stdout


def test_a_stored_tree_is_the_parsed_tree(tmp_path, monkeypatch):
    monkeypatch.setenv("TREENAIL_CACHE", str(tmp_path))
    source = Source.read(ROOT / "rules/peg-yield-model/1997.1.rules")
    parse_once(source)
    again = Source.of("elsewhere.rules", source.text)
    stored, parsed = parse_once(again), parse(again)
    assert stored == parsed
    assert stored.clauses[-1].span == parsed.clauses[-1].span
    changed = Source.of("changed.rules", source.text.replace("3.32", "3.33"))
    assert parse_once(changed) == parse(changed) != parsed


def test_a_stored_standard_is_the_checked_one_and_holds_the_library_s_own_files(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("TREENAIL_CACHE", str(tmp_path))
    label = "mortise-tenon@2026.1"
    open_library().standard(label)
    monkeypatch.setattr(checker, "check_standard", None)
    stored = (library := open_library()).standard(label)
    monkeypatch.undo()
    fresh = checker.check_standard(compose(library.file(label), lambda to: library.file(to.label)))

    def data(part):
        if isinstance(part, RuleFile | syntax.Node):
            return id(part)
        if isinstance(part, dict):
            return [data(pair) for pair in part.items()]
        if isinstance(part, frozenset):
            return sorted(map(repr, map(data, part)))
        if isinstance(part, tuple):
            return list(map(data, part))
        return data(attrs.astuple(part, recurse=False)) if attrs.has(type(part)) else part

    assert data(stored) == data(fresh)


def test_racing_writers_never_give_half_an_entry(tmp_path, monkeypatch):
    monkeypatch.setenv("TREENAIL_CACHE", str(tmp_path))
    content = os.urandom(300_000)

    def store_and_load(_):
        cache.store("key", content)
        return cache.load("key")

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert set(pool.map(store_and_load, range(100))) == {content}


@pytest.mark.parametrize("state", ["damaged", "swapped", "unwritable"])
def test_a_bad_cache_changes_nothing(tmp_path, state):
    def page(folder):
        out, joint = tmp_path / "out.html", ROOT / "examples/tie-beam.toml"
        command = [sys.executable, "-m", "treenail", "check", joint, "-o", out]
        environment = os.environ | {"TREENAIL_CACHE": str(folder)}
        assert subprocess.run(command, env=environment, capture_output=True).stderr == b""
        return out.read_bytes()

    first = page(folder := tmp_path / "cache")
    entries = {path: path.read_bytes() for path in folder.iterdir()}
    assert len(entries) > 10
    for path, other in zip(entries, reversed(entries.values()), strict=True):
        path.write_bytes(other if state == "swapped" else entries[path][:-9])
    assert page(next(iter(entries)) / "inside" if state == "unwritable" else folder) == first
