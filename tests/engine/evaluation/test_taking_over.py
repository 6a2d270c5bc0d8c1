"""An evaluation that takes over from another gives all that a fresh one would."""

import pytest

from random_joints import Chance, checked, housed_beam, mortise_and_tenon, spline
from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.evaluation import Evaluation
from treenail.engine.judging import judge_all
from treenail.engine.reading.submissions import Reader
from treenail.grammar.source import Source


def everything(evaluation):
    standard = evaluation.standard
    return (
        judge_all(standard.checks.values(), evaluation, ""),
        [evaluation.value(symbol) for symbol in standard.symbols.values()],
        [evaluation.exclusion(clause) for clause in standard.clauses.values()],
        [evaluation.raised(verb) for verb in ("caution", "note", "not covered", "refuse")],
        evaluation.branch_taken,
        evaluation.row_found,
    )


def altered(given, donor, chance):
    """One or two inputs are scaled, turned round, taken from another joint or left out."""
    given = dict(given)
    for name in chance.sample(sorted({*given, *donor}), chance.randint(1, 2)):
        if isinstance(given.get(name), float) and chance.random() < 0.7:
            given[name] *= chance.choice((0.5, 0.9, 1.1, 2, -1, 0))
        elif name in donor:
            given[name] = donor[name]
        else:
            del given[name]
    return given


@pytest.mark.parametrize("make", [mortise_and_tenon, housed_beam, spline])
def test_a_chain_of_small_changes(make):
    results = filter(None, (checked(make(Chance(seed))) for seed in range(12)))
    starts, chance = [result.cases[0].evaluation for result in results], Chance(1)
    for last in starts:
        for _ in range(25):
            everything(last)
            given = altered(last.given, chance.choice(starts).given, chance)
            last = Evaluation(last.standard, given, like=last)
            assert everything(last) == everything(Evaluation(last.standard, given)), given


@pytest.mark.parametrize("make", [mortise_and_tenon, housed_beam, spline])
def test_a_joint_comes_out_the_same_among_others_as_alone(make):
    def seen(result):
        return result and [(c.outcomes, c.cautions, c.notes, c.verdict) for c in result.cases]

    joints = [make(Chance(seed)) | {"id": f"J{seed}"} for seed in range(40)]
    together = assess(Reader(LIBRARY, "").read({"joint": joints})).joints
    for joint, result in zip(joints, together, strict=True):
        assert seen(result.verdict != "error" and result) == (seen(checked(joint)) or False)


GATED = """pack gated edition 2026.1 "Two gates"
clause 1 "Inputs" by decision
  input a: length from a "A"
  input b: length from b "B"
  input c: length from c "C" optional
clause 2 "Gated" by decision
  applies when a > 1 in otherwise "First."
  applies when b > 1 in otherwise "Second."
  x: length "X" = 2 in
clause 3 "User" by decision
  y: length "Y" = 2 * x
  require long "Long": y >= 1 in
clause 4 "Asks" by decision
  require given-c "Given": c is given
"""


@pytest.mark.parametrize(
    ("change", "reason", "status"),
    [({"a": 0.0}, "First.", "fail"), ({"c": 1.0}, "Second.", "pass")],
)
def test_what_no_mask_shows_is_still_noticed(change, reason, status):
    library, label = LIBRARY.including(Source.of("gated", GATED))
    standard, given = library.standard(label), {"a": 2.0, "b": 0.0}
    everything(before := Evaluation(standard, given))
    long, asks = everything(Evaluation(standard, given | change, like=before))[0]
    assert (long.reasons[0].text, asks.status) == (reason, status)


def test_a_limit_that_comes_to_apply_stops_a_check_that_had_passed():
    limited = """clause 5 "Limit" by decision
      applies when c > 1 in otherwise "Small."
      valid when a > 9 in otherwise "Untested."
    """
    library, label = LIBRARY.including(Source.of("gated", GATED + limited))
    standard, given = library.standard(label), {"a": 2.0, "b": 2.0, "c": 0.5}
    before = Evaluation(standard, given)
    assert everything(before)[0][0].status == "pass"
    after = Evaluation(standard, given | {"c": 2.0}, like=before)
    assert everything(after)[0][0].status == "out-of-scope"
