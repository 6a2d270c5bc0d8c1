"""`solve` finds one unknown within a range, and never returns a value that is not a solution."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treenail
from support import load_rules
from treenail.engine.evaluation import Evaluation

PACK = """pack dowel edition 2026.1 "Dowel"
clause 1 "Size" by decision
  input P: force from load.force "Load"
    optional
  formula area_of(D: length): area "Area" = pi * D^2 / 4
  D: length "Diameter that carries the load"
    = solve 27000 psi * area_of(D) = P
      between 0.01 in and 4 in
  require size "Size": 1 in >= D
"""
DOWEL = load_rules(PACK)


def solved(equation):
    text = f'pack p edition 2026.1 "P"\nclause 1 "C" by decision\nx: number "X" = solve {equation}'
    standard = load_rules(text)
    return Evaluation(standard, {}).value(standard.symbols["x"])[0]


@settings(derandomize=True, deadline=None)
@given(st.floats(3, 300_000))
def test_agrees_with_the_closed_form(load):
    found, _ = Evaluation(DOWEL, {"P": load}).value(DOWEL.symbols["D"])
    assert found == pytest.approx(math.sqrt(4 * load / (27000 * math.pi)), rel=1e-12)


@pytest.mark.parametrize(
    ("equation", "root"),
    [
        ("x^2 = 2 between 0 and 10", math.sqrt(2)),
        ("x^2 - 2 = 0 between 0 and 10", math.sqrt(2)),
        ("3 = 1 / x between 0.001 and 1000", 1 / 3),
        ("x = 1 between 1 and 2", 1),
        ("x = 2 between 1 and 2", 2),
        ("x^3 = 0 between -1 and 1", 0),
        ("x^21 = 0.5 between 0 and 100", 0.5 ** (1 / 21)),
    ],
)
def test_roots(equation, root):
    assert solved(equation) == pytest.approx(root, rel=1e-8)


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        ("x^2 = 200 between 0 and 10", "no solution"),
        ("x^2 = 2 between -3 and 3", "more than one"),
        ("x = x between 0 and 1", "more than one"),
        ("round(x, 1) = 2.5 between 0 and 7", "jumps"),
        ("1 / (x - 1.01) = 0 between 0 and 3", ("jumps", "divides by zero")),
        ("1 / x = 2 between 0 and 3", "divides by zero"),
        ("sqrt(x) = 1 between -1 and 3", "negative"),
        ("x = 1 between 2 and 0", "does not rise"),
    ],
)
def test_what_has_no_single_solution_gives_no_number(equation, words):
    (reason,) = solved(equation).reasons
    assert any(word in reason.text for word in ([words] if isinstance(words, str) else words))
    assert reason.clause == "1"


def test_a_missing_operand_makes_the_unknown_missing():
    value, _ = Evaluation(DOWEL, {}).value(DOWEL.symbols["D"])
    assert [reason.key for reason in value.reasons] == ["load.force"]


def test_the_report_substitutes_the_solution_back(tmp_path):
    (tmp_path / "dowel.rules").write_text(PACK)
    joint = {"rules": "dowel", "load": {"force": "5184 lbf"}}
    page = treenail.check(joint, rules_dir=tmp_path).to_html().partition("<script")[0]
    back = page[page.index("substituting back") :]
    # The root of 4 x 5184 / (27000 pi) is 0.49443.
    assert back.index("0.4944") < back.index("5,184")
    joint["load"]["force"] = "1000 kip"
    beyond = treenail.check(joint, rules_dir=tmp_path)
    assert beyond.verdict == "review"
    assert "substituting back" not in beyond.to_html()
