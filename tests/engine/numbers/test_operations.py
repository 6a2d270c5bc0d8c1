"""Arithmetic that calculators get wrong, each written as a rule and run through the engine."""

import pytest

from support import load_rules
from treenail.engine import judging
from treenail.engine.assessment import assess_joint
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Joint, Load, Waiver
from treenail.engine.numbers.values import Absent, Gap
from treenail.grammar.diagnostics import TreenailError

HEAD = """
pack trial edition 2026.1 "Trial"
clause 1 "Inputs" by decision
  input D: length from peg.diameter "Diameter" optional
  table factors by D "Factors"
    | D [in]  | k |
    | up to 1 | 2 |
    | over 1  | 3 |
clause 2 "Equation" by decision
"""


def value_of(standard, name, **given):
    return Evaluation(standard, given).value(standard.symbols[name])[0]


def computed(equation, kind="number", **given):
    return value_of(load_rules(f'{HEAD} x: {kind} "Result" = {equation}'), "x", **given)


def refusal(equation, kind="number"):
    with pytest.raises(TreenailError) as caught:
        computed(equation, kind)
    (diagnostic,) = caught.value.diagnostics
    return diagnostic


@pytest.mark.parametrize(
    "check",
    [
        'check bearing "Bearing": 1 <= x',
        'check bearing "Bearing": x <= 1',
        'check bearing "Bearing": 0 * x <= 1',
        'check bearing "Bearing": 1 / x <= 1',
        'check bearing "Bearing": 1 <= min(x, 2)',
        'check bearing "Bearing": 1 <= max(x, 2)',
        'require bearing "Bearing": not x < 1',
        'require bearing "Bearing": x <> 1 and 1 < 2',
        'check bearing "Bearing": 1 <= 2\n valid when x > 1 otherwise "Too low."',
        'check bearing "Bearing": 1 <= 2\n applies when x > 1 otherwise "Too low."',
    ],
)
@pytest.mark.parametrize(
    ("equation", "words"),
    [
        ("500 / 0", "divides by zero"),
        ("0 / 0", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("1 / (0.1 + 0.2 - 0.3)", "divides by zero"),
        ("tan(90 deg)", "divides by zero"),
        ("(-1)^0.5", "root of a negative number"),
        ("sqrt(-1)", "root of a negative number"),
        ("asin(2) / 1 deg", "beyond 1"),
        ("round(1, 0)", "not positive"),
        ("1e99^4", "too large"),
        ("1 / (1e99 * 1e99 * 1e99 * 1e99)", "too large"),
    ],
)
def test_a_fault_names_its_clause_and_never_passes_even_with_a_waiver(equation, words, check):
    standard = load_rules(
        f'{HEAD} x: number "Result" = {equation}\nclause 3 "Check" by decision\n{check}'
    )
    waiver = Waiver("bearing", "Tested.", "The engineer")
    result = assess_joint(Joint("J1", "", standard, {}, (Load("Dead"),), (waiver,)))
    (outcome,) = result.outcomes
    assert (result.verdict, outcome.status) == ("review", judging.OUT_OF_SCOPE)
    (reason,) = outcome.reasons
    assert judging.explained(reason).startswith("Error in clause 2.")
    assert words in reason.text


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("8 / 4 / 2", 1),
        ("8 - 4 - 2", 2),
        ("3 m / 4 m", 0.75),
        ("1 m / 10 cm + 2", 12),
        ("round(2.5, 1)", 3),
        ("round(-2.5, 1)", -3),
        ("round(1.005, 0.01)", 1.01),
        ("round_down(0.3, 0.1)", 0.3),
        ("round_up(0.1 + 0.2, 0.1)", 0.3),
        ("round_up(1.01 in, 0.25 in) / 1 in", 1.25),
        ("sin(30 deg)", 0.5),
        ("cos(pi * 1 rad)", -1),
        ("cos(90 deg)", 0),
        ("atan(1) / 1 deg", 45),
    ],
)
def test_value(equation, expected):
    assert computed(equation) == pytest.approx(expected, rel=1e-12, abs=0)


def test_decimal_powers_cancel_to_a_pure_number():
    assert computed("D^0.1 * D^0.2 / D^0.3", D=1.25) == pytest.approx(1, rel=1e-12)
    assert refusal("D^0.1 * D^0.2 / D^0.3000000001").code == "wrong-kind"


@pytest.mark.parametrize("sides", [("31.75 mm", "1.25 in"), ("1.25 in", "31.75 mm")])
@pytest.mark.parametrize("relation", ["<=", ">=", "=", "<", ">", "<>"])
def test_one_length_in_two_units_is_equal(sides, relation):
    assert computed(f" {relation} ".join(sides), "yes or no") is ("=" in relation)


def test_the_tolerance_hides_no_real_shortfall():
    assert computed("31.7499 mm >= 1.25 in", "yes or no") is False


# NDS Table 11.3.4, dry service. 37.7 degC is 99.86 degF, and 37.8 degC is 100.04 degF.
@pytest.mark.parametrize(
    ("temperature", "factor"),
    [("125 degF", 0.8), ("125.01 degF", 0.7), ("37.7 degC", 1.0), ("37.8 degC", 0.8)],
)
def test_temperature_factor_at_the_edges_of_its_rows(temperature, factor):
    standard = load_rules(
        f'{HEAD} use nds-factors edition 2018.1\n x: temperature "Service" = {temperature}'
    )
    assert value_of(standard, "C_t", T_service=value_of(standard, "x")) == factor


def test_a_temperature_takes_its_offset_once():
    assert refusal("60 degC - 58 degC", "temperature").code == "temperature-arithmetic"
    assert computed("-40 degC", "temperature") == pytest.approx(-40)
    assert computed("max(60 degC, 100 degF)", "temperature") == pytest.approx(140)


@pytest.mark.parametrize(
    "equation",
    [
        "look up k in factors for D",
        "2 when D > 1 in\n = 3 otherwise",
        "2 when not D > 1 in\n = 3 otherwise",
        "min(D / 1 in, 2)",
        "max(2, D / 1 in)",
        "0 * D / 1 in",
    ],
)
def test_a_missing_input_stays_missing_and_names_its_key(equation):
    value = computed(equation)
    assert isinstance(value, Absent)
    assert [(reason.gap, reason.key) for reason in value.reasons] == [(Gap.MISSING, "peg.diameter")]


@pytest.mark.parametrize(("equation", "kind"), [("sin(30)", "number"), ("30", "angle")])
def test_an_angle_needs_its_unit(equation, kind):
    assert "30 deg" in refusal(equation, kind).fix
