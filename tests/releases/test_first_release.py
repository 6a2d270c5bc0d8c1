"""What users made with release 0.1.0 still opens, verifies and gives the same figures."""

import re
import subprocess
import sys

import pytest

from support import ROOT, load_rules
from treenail.api import open_library
from treenail.engine.proving.examples import run_examples
from treenail.engine.typecheck import expressions
from treenail.grammar import splitter
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.reserved import RESERVED_NAMES
from treenail.grammar.source import Source
from treenail.grammar.statement_parser import statement_parser
from treenail.reports.audit.verification import audit
from treenail.reports.record.issued import open_report, report_from_bytes

RELEASE = ROOT / "tests/releases/0.1.0"
INPUTS = RELEASE / "inputs"
LIBRARY = open_library(INPUTS / "rules")


def test_a_program_written_against_it_runs_unchanged(tmp_path):
    command = [sys.executable, RELEASE / "script.py", tmp_path]
    done = subprocess.run(command, cwd=INPUTS, capture_output=True, encoding="utf-8")
    assert (done.stderr, done.stdout) == ("", (RELEASE / "script.txt").read_text("utf-8"))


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
  input a: length from {name.lower() if name.isascii() else "key"}.a "A"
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
    words = {*re.findall(r"[a-z]{2,}", re.sub(r"\\.", " ", grammar)), *splitter.PATTERNS}
    words |= {*expressions.FUNCTIONS, *expressions.CONSTANTS, "mass", "effect", "combinations"}
    later = words - FIRST_GRAMMAR - RESERVED_NAMES
    assert [word for word in sorted(later) if not holds_its_example(stored_pack(word))] == []


def test_a_declared_name_wins_over_words_that_are_yet_to_come(monkeypatch):
    monkeypatch.setitem(expressions.FUNCTIONS, "erf", "erf(number)")
    monkeypatch.setitem(expressions.CONSTANTS, "gravity", 9.81)
    opening = splitter._OPENING.pattern.replace("(pack|", "(assume|pack|")
    monkeypatch.setattr(splitter, "_OPENING", re.compile(opening))
    assert all(holds_its_example(stored_pack(word)) for word in ("erf", "gravity", "assume"))
    assert holds_its_example(
        'pack stored edition 2020.1 "Stored"\nclause 1 "Formula" by decision\n'
        'formula erf(x: number): number "Our own" = 2 * x\ny: number "Y" = erf(4)\n'
        'example "Worked" by decision\nexpect y = 8.0'
    )
