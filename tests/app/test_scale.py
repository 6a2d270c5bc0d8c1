"""Long schedules and long submittals take other paths than short ones, to the same results."""

import concurrent.futures
import io
import os
import re
import subprocess
import sys

import pypdf
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.cli.main import main
from treenail.engine import assessment
from treenail.grammar import cache
from treenail.grammar.parser import parse
from treenail.grammar.source import Source
from treenail.grammar.stored import parse_once
from treenail.reports.calculation import pdf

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


def test_a_submittal_laid_out_in_batches_reads_as_one(tmp_path, monkeypatch):
    (tmp_path / "post.rules").write_text(POST)
    loads = {"A": (6, 1), "B": (7, 2), "C": (6, 9), "D": (8, 3), "E": (7, 1)}
    joints = [
        {"id": name, "width": f"{width} in", "load": {"force": f"{load} kip"}}
        for name, (width, load) in loads.items()
    ]
    result = treenail.check({"rules": "post", "joint": joints}, rules_dir=tmp_path)
    whole = pypdf.PdfReader(io.BytesIO(result.to_pdf()))
    monkeypatch.setattr(pdf, "BATCH_CHARACTERS", 1)
    result.write(tmp_path / "bound.pdf")
    bound = pypdf.PdfReader(tmp_path / "bound.pdf")

    sheet_of_c = whole.get_destination_page_number(whole.named_destinations["j3"]) + 1

    def words(page):
        # A is worked under C, which a later batch holds.
        text = page.extract_text().replace("(see the contents)", f"(sheet {sheet_of_c})")
        return " ".join(sorted(re.findall(r"\w+", text)))

    def links(reader):
        places = {
            n: reader.get_destination_page_number(d) for n, d in reader.named_destinations.items()
        }
        marks = [mark.get_object() for page in reader.pages for mark in page.annotations or ()]
        return [(mark["/Dest"], places[mark["/Dest"]]) for mark in marks]

    def outline(reader, items):
        return [
            outline(reader, item)
            if isinstance(item, list)
            else (item.title, reader.get_destination_page_number(item))
            for item in items
        ]

    assert list(map(words, bound.pages)) == list(map(words, whole.pages))
    assert links(bound) == links(whole) != []
    assert outline(bound, bound.outline) == outline(whole, whole.outline)
    assert bound.xmp_metadata.pdfaid_part == "3"
    arguments = ["verify", str(tmp_path / "bound.pdf"), "--rules-dir", str(tmp_path)]
    assert CliRunner().invoke(main, arguments).exit_code == 0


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
