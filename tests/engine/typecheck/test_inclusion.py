"""A clause that is written once, for any timber."""

import pytest

from support import load_rules
from treenail.engine.evaluation import Evaluation
from treenail.engine.judging import judge
from treenail.engine.proving.coverage import coverage
from treenail.grammar.diagnostics import TreenailError

SHARED = """pack trial edition 2026.1 "Trial"
source S "A source."
clause 1 "Bearing" per S "4.2" for any piece
  input b_piece: length from piece.width "Width of the [piece]"
  R_piece: force "Resistance of the [piece]" = b_piece * 100 [lbf/in]
  valid when b_piece <= 10 in otherwise "The [piece] is too wide."
  check piece-bearing "Bearing on the [piece]": P <= R_piece
clause 2 "The load" by decision
  input P: force from load.force "Load"
"""
BOTH = (
    SHARED
    + """clause 3 "The post" by decision
  include clause 1 for post "corner post"
clause 4 "The sill" by decision
  include clause 1 for sill "sill"
"""
)


def statuses(standard, **given):
    evaluation = Evaluation(standard, given)
    return {name: judge(check, evaluation, "").status for name, check in standard.checks.items()}


def test_each_timber_has_its_own_keys_symbols_and_words():
    standard = load_rules(BOTH)
    assert set(standard.inputs) == {"post.width", "sill.width", "load.force"}
    assert standard.symbols["R_post"].description == "Resistance of the corner post"
    assert standard.symbols["R_sill"].citations == (("S", "4.2"),)
    found = statuses(standard, b_post=6.0, b_sill=4.0, P=500.0)
    assert found == {"post-bearing": "pass", "sill-bearing": "fail"}


def test_a_limit_reaches_only_its_own_timber():
    found = statuses(load_rules(BOTH), b_post=11.0, b_sill=8.0, P=500.0)
    assert found == {"post-bearing": "out-of-scope", "sill-bearing": "pass"}


def test_an_amendment_of_the_shared_clause_changes_every_timber():
    standard = load_rules(
        'pack town edition 2026.1 "Town"\nextends housed-beam edition 2026.2\n'
        'replace clause B7b "Gravity" by decision for any piece\n'
        '  G_piece: number "Specific gravity of the [piece]" = 0.3\n'
    )
    found = [
        Evaluation(standard, {}).value(standard.symbols[f"G_{t}"])[0] for t in ("beam", "support")
    ]
    assert found == [0.3, 0.3]


def test_an_example_for_one_timber_reaches_the_clause_for_all():
    example = 'example "E" by decision\n  given b_post = 6 in\n  expect R_post = 600 lbf\n'
    unreached = coverage([load_rules(BOTH + example)]).unreached
    assert [part.kind for part in unreached if part.kind != "clause"] == ["check"]


def test_a_column_of_an_example_may_expect_the_status_of_a_check():
    example = 'example "E" by decision\n  given b_post = 6 in\n  for each row\n'
    rows = "| P [lbf] | expect check post-bearing |\n| 600 | pass |\n| 601 | {} |\n"
    found = load_rules(BOTH + example + rows.format("fail")).examples
    assert [one.expected[0].state for one in found] == ["pass", "fail"]
    with pytest.raises(TreenailError, match='"fails" is no status'):
        load_rules(BOTH + example + rows.format("fails"))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('include clause 1 for post "post", sill "sill"', "argument-count"),
        ('include clause 2 for post "post"', "not-includable"),
        (
            'include clause 4 for a "a"\nclause 4 "Loop" by decision for any x\n'
            'include clause 4 for x "x"',
            "recursion",
        ),
    ],
)
def test_an_inclusion_that_cannot_be_made(text, code):
    with pytest.raises(TreenailError) as raised:
        load_rules(f'{SHARED}clause 3 "The post" by decision\n{text}\n')
    assert raised.value.diagnostics[0].code == code
