"""What users made with release 0.1.0 still opens, verifies and gives the same figures."""

import hashlib
import json
import re
import subprocess
import sys

import attrs
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT, load_rules
from treenail.api import open_library
from treenail.cli.main import main
from treenail.engine import joints
from treenail.engine.checking import expressions
from treenail.engine.numbers import figures
from treenail.engine.proving.examples import run_examples
from treenail.grammar import statements
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.parser import statement_parser
from treenail.grammar.reserved import RESERVED_NAMES
from treenail.grammar.source import Source
from treenail.reports import wording
from treenail.reports.audit.verification import audit
from treenail.reports.record import contents
from treenail.reports.record.issued import open_report, report_from_bytes

RELEASE = ROOT / "tests/releases/0.1.0"
INPUTS = RELEASE / "inputs"
REPORTS = [*sorted(RELEASE.glob("reports/*")), *sorted(ROOT.glob("tests/*/fixtures/format-1.*"))]
LIBRARY = open_library(INPUTS / "rules")


def faults(path):
    found = audit(open_report(path), LIBRARY)
    return [*found.results, *found.pages, *found.rules]


def test_nothing_that_was_released_has_been_made_again():
    lines = (RELEASE / "SHA256SUMS").read_text("utf-8").splitlines()
    for digest, name in map(str.split, lines):
        assert hashlib.sha256((ROOT / name).read_bytes()).hexdigest() == digest, name
    assert {str(path.relative_to(ROOT)) for path in REPORTS} < {line.split()[1] for line in lines}


@pytest.mark.parametrize("report", REPORTS, ids=lambda path: path.name)
def test_each_report_verifies(report):
    assert faults(report) == []


def changed(then, now, path=""):
    """Each key that has gone, or holds another value. Keys may be added."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from changed(value, now[key], f"{path}/{key}") if key in now else [key]
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from changed(*pair, f"{path}/{index}")
    elif now != (pytest.approx(then, rel=1e-12) if isinstance(then, float) else then):
        yield f"{path}: {then} is now {now}"


@pytest.mark.parametrize(
    "source",
    [path for path in sorted(INPUTS.rglob("*.toml")) if path.stem != "small"],
    ids=lambda path: path.stem,
)
def test_each_json_key_keeps_its_value(source):
    then = json.loads((RELEASE / f"json/{source.stem}.json").read_text("utf-8"))
    pinned = "{pack}@{edition}".format(**then["joints"][0]["rules"][0])
    now = treenail.check(source, pinned, rules_dir=INPUTS / "rules").to_dict()
    # The one correction: a joint in which no strength check ran is no longer a pass.
    corrected = ["/verdict: pass is now review", "/joints/0/verdict: pass is now review"]
    assert list(changed(then, now)) == corrected * (source.stem == "compression-only")


def test_the_layouts_of_size_are_the_same():
    arguments = ["size", str(INPUTS / "splitting-failure.toml"), "--json"]
    now = json.loads(CliRunner().invoke(main, arguments).stdout)
    assert list(changed(json.loads((RELEASE / "json/size.json").read_text("utf-8")), now)) == []


def test_a_change_is_noticed():
    assert list(changed({"a": [1.0], "b": 2}, {"a": [1.001], "c": 2})) == [
        "/a/0: 1.0 is now 1.001",
        "b",
    ]


def test_a_program_written_against_it_runs_unchanged(tmp_path):
    command = [sys.executable, RELEASE / "script.py", tmp_path]
    done = subprocess.run(command, cwd=INPUTS, capture_output=True, encoding="utf-8")
    assert (done.stderr, done.stdout) == ("", (RELEASE / "script.txt").read_text("utf-8"))


def test_reports_outlive_new_fields_results_words_and_digits(monkeypatch):
    wider = attrs.make_class("Project", {"client": attrs.field(default="")}, (joints.Project,))
    results = contents.results
    monkeypatch.setattr(contents, "Project", wider)
    monkeypatch.setattr(contents, "results", lambda *a: {**results(*a), "a new result": 1.0})
    monkeypatch.setattr(wording.verdict_words, "__code__", (lambda *a: "to be reviewed").__code__)
    monkeypatch.setattr(figures.figure, "__defaults__", (5,))
    for name in ("review-si.html", "frame.html", "bolt-si.pdf"):
        assert faults(RELEASE / "reports" / name) == []


def test_a_record_cannot_leave_out_a_verdict():
    report = open_report(RELEASE / "reports/fail-us.html")
    del report.record["results"]["joint 1 (S1), verdict"]
    assert "computes as fail" in audit(report, LIBRARY).results[0]


@pytest.mark.parametrize(
    ("number", "message"), [(b"99", "Upgrade Treenail"), (b"0", "damaged"), (b"[1]", "damaged")]
)
def test_a_record_from_a_later_version_says_to_upgrade(number, message):
    page = (RELEASE / "reports/bolt.html").read_bytes()
    with pytest.raises(TreenailError, match=message):
        report_from_bytes("r.html", page.replace(b'{"format":1,', b'{"format":' + number + b","))


def stored_pack(name):
    """In the first language, with the name at each kind of place, and at the start of lines."""
    return f"""pack stored edition 2020.1 "Stored"
clause 1 "Names" by decision
  input a: length from {name.lower()}.a "A"
    default
      {name}
    more than 0 in
  {name}: length "Symbol" = 2 in
  formula f({name}: length): length "Parameter" = 3 *
    {name}
  table {name} by k "Table"
    | k | {name} |
    | 1 | 5 |
  b: number "Column" = look up
    {name} in
    {name} for 1
  c: length "Use" = b * f(a) +
    {name}
  refuse a when a >
    {name} "Too long."
  report
    {name}
example "Worked" by decision
  expect {name} = 2.0 in
  expect c = 32.0 in
"""


def holds_its_example(text):
    (found,) = run_examples(load_rules(text))
    formatted(Source.of("stored.rules", text))
    return found.passed


FIRST_GRAMMAR = frozenset((RELEASE / "grammar-words.txt").read_text("utf-8").split())


def test_a_declared_name_wins_over_every_word_added_since():
    grammar = " ".join(terminal.pattern.value for terminal in statement_parser().terminals)
    words = {*re.findall(r"[a-z]{2,}", re.sub(r"\\.", " ", grammar)), *statements.PATTERNS}
    words |= {*expressions.FUNCTIONS, *expressions.CONSTANTS, "mass", "effect", "combinations"}
    later = words - FIRST_GRAMMAR - RESERVED_NAMES
    assert [word for word in sorted(later) if not holds_its_example(stored_pack(word))] == []


def test_a_declared_name_wins_over_words_that_are_yet_to_come(monkeypatch):
    monkeypatch.setitem(expressions.FUNCTIONS, "erf", "erf(number)")
    monkeypatch.setitem(expressions.CONSTANTS, "gravity", 9.81)
    opening = statements._OPENING.pattern.replace("(pack|", "(assume|pack|")
    monkeypatch.setattr(statements, "_OPENING", re.compile(opening))
    assert all(holds_its_example(stored_pack(word)) for word in ("erf", "gravity", "assume"))
    assert holds_its_example(
        'pack stored edition 2020.1 "Stored"\nclause 1 "Formula" by decision\n'
        'formula erf(x: number): number "Our own" = 2 * x\ny: number "Y" = erf(4)\n'
        'example "Worked" by decision\nexpect y = 8.0'
    )
