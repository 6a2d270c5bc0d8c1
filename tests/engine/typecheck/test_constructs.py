"""Units of mass and time, empirical equations, and the ways of reading a table."""

import math
import re

import pytest

import treenail
from support import load_rules
from treenail.engine.diff.changes import compare
from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.figures import stated
from treenail.engine.proving.coverage import coverage
from treenail.engine.proving.examples import run_examples
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source
from treenail.reports.publishing.book import render_book

HEAD = 'pack p edition 2026.1 "P"\nclause 1 "C" by decision\n'


def told(lines, name="x", system="si"):
    standard = load_rules(HEAD + lines)
    symbol = standard.symbols[name]
    value, _ = Evaluation(standard, {}).value(symbol)
    return (
        value.reasons[0].text if hasattr(value, "reasons") else stated(value, symbol.kind, system)
    )


def refusal(lines):
    with pytest.raises(TreenailError) as caught:
        load_rules(HEAD + lines)
    return caught.value.diagnostics[0]


def text_of(html):
    return " ".join(re.sub(r"<[^>]*>", "", html).replace("&nbsp;", " ").split())


@pytest.mark.parametrize(
    ("kind", "equation", "si", "us"),
    [
        ("force", "1000 kg * 9.80665 [m/s^2]", "9.80665 kN", "2,205 lbf"),
        ("mass", "400 [kg/m^3] * 2 [m^3]", "800 kg", "1,764 lbm"),
        ("density", "30 pcf", "480.6 kg/m^3", "30 pcf"),
        ("time", "2 min + 1 h", "3,720 s", "3,720 s"),
        ("frequency", "1 / (0.125 s)", "8 Hz", "8 Hz"),
        ("frequency", "sqrt(4000 [N/m] / (10 kg))", "20 Hz", "20 Hz"),
        ("[kg/m^2]", "50 [kg/m^2]", "50 kg/m^2", "10.24 lbm/ft^2"),
        ("force", "2 kNm / (500 mm) + 1e6 Nmm / (1 m) + 0.001 MN", "6 kN", "1,349 lbf"),
        ("force", "40 plf * 10 ft + 36 pcf * 1 [ft^3]", "1.939 kN", "436 lbf"),
        ("number", "log10(1000) + cot(45 deg)", "4", "4"),
        ("number", "tanh(1)", *[f"{(math.e**2 - 1) / (math.e**2 + 1):.4f}"] * 2),
    ],
)
def test_units_and_functions(kind, equation, si, us):
    line = f'x: {kind} "X" = {equation}'
    assert (told(line), told(line, system="us")) == (si, us)


def test_one_member_of_a_series():
    lines = """input Q: series of force from loads "Loads"
    input n: count from position "Position"
    x: force "X" = member(Q, n)
    example "Within"\ngiven Q = (3, 5, 4) kN, n = 2\nexpect x = 5.000 kN
    example "Beyond"\ngiven Q = (3, 5, 4) kN, n = 4\nexpect x to be out of scope
    example "Before"\ngiven Q = (3, 5, 4) kN, n = 0\nexpect x to be out of scope"""
    assert [result.passed for result in run_examples(load_rules(HEAD + lines))] == [True] * 3


def test_what_has_no_value():
    assert "divides by zero" in told('x: number "X" = cot(180 deg)')
    assert told('x: count "X" = 5 / 2') == "A count comes to 2.5, which is not whole."


@pytest.mark.parametrize(
    ("equation", "harmful"),
    [
        ("2 kNmm", '"kN'),
        ("2 mN", '"MN"'),
        ("2 ksf", '"ksi"'),
        ("sinh(1)", '"sin"'),
        ("log2(8)", '"log'),
    ],
)
def test_a_hint_proposes_nothing_of_another_meaning(equation, harmful):
    assert harmful not in refusal(f'x: number "X" = {equation}').fix


def test_a_symbol_wins_over_a_unit_that_came_later():
    assert "To multiply" in refusal('s: length "S" = 1 in\nx: length "X" = 2 s').fix


def test_a_prime_is_part_of_a_symbol_however_it_is_typed():
    lines = """F_v: stress "F" = 1 MPa\nF_v': stress "G" = 2 * F_v\nx: stress "X" = F_v’ + F_v′"""
    assert told(lines) == "4 MPa"
    assert "<i>F′</i><sub>v</sub>" in render_book(load_rules(HEAD + lines))


EMBEDMENT = """input d: length from bolt.diameter "Diameter"
input rho_k: density from timber.density "Density"
f_h: stress "Embedment strength"
  = 0.082 * (1 - 0.01 * d) * rho_k
  with d in mm, rho_k in [kg/m^3], giving MPa
result embedment "Embedment": f_h
"""


@pytest.mark.parametrize("units", ["us", "si", None])
def test_an_empirical_equation_prints_in_its_own_units(tmp_path, units):
    (tmp_path / "p.rules").write_text(f"{HEAD}units SI\n{EMBEDMENT}")
    joint = {"rules": "p", "bolt": {"diameter": "12 mm"}, "timber": {"density": "350 kg/m3"}}
    result = treenail.check(joint, rules_dir=tmp_path, units=units)
    page = text_of(result.to_html())
    assert "0.082 × (1 − 0.01 × 12) × 350 MPa25.256 MPa" in page.replace("MPa = ", "MPa")
    assert "(with d in mm, ρk in kg/m3)" in page
    assert ("3,663 psi" in page) == (units == "us")


def test_an_empirical_equation_states_every_unit():
    assert refusal(EMBEDMENT.replace("d in mm, ", "")).code == "stated-units"
    assert refusal(EMBEDMENT.replace("giving MPa", "giving kN")).code == "stated-units"
    assert refusal(EMBEDMENT.replace("d in mm", "d in kg")).code == "wrong-kind"


def test_a_change_of_a_stated_unit_is_a_change_in_meaning():
    old, new = (load_rules(HEAD + EMBEDMENT.replace("in mm", f"in {u}")) for u in ("mm", "cm"))
    (change,) = compare(old, new).changes
    assert change.checks == ("embedment",)
    assert "d in cm" in change.text


GRID = """table t by h, b "T"
  | h [mm] | b [mm] | dry | wet |
  | 100 | 10 | 1.0 | 5e-1 |
  | 200 | 10 | 2.0 | 1.5 |
  | 100 | 30 | 3.0 | 2.5 |
  | 200 | 30 | 8.0 | |
  interpolate on h, b
input exposure: one of "dry", "wet" from use "Use" default "dry"
"""


@pytest.mark.parametrize(
    ("use", "keys", "expected"),
    [
        ("dry", "125 mm, 10 mm", "1.25"),
        ("dry", "200 mm, 30 mm", "8"),
        ("dry", "125 mm, 20 mm", str((1.25 + 4.25) / 2)),
        ("wet", "100 mm, 20 mm", "1.5"),
        ("wet", "125 mm, 20 mm", "Table 1 has no `wet` for 125 mm, 20 mm."),
        ("dry", "201 mm, 20 mm", "Table 1 has no `dry` for 201 mm, 20 mm."),
        ("dry", "150 mm, 9 mm", "Table 1 has no `dry` for 150 mm, 9 mm."),
    ],
)
def test_a_table_interpolates_and_never_extrapolates(use, keys, expected):
    lines = GRID.replace('default "dry"', f'default "{use}"')
    assert (
        told(f'{lines}x: number "X" = look up column named by exposure in t for {keys}') == expected
    )


def test_interpolation_is_worked_out_covered_and_laid_out(tmp_path):
    text = f"""{HEAD}{GRID}x: number "X" = look up dry in t for 125 mm, 10 mm
    result x "X": x\nexample "E"\nexpect x = 1.25"""
    (tmp_path / "p.rules").write_text(tidy := formatted(Source.of("p", text)))
    assert "\n    interpolate on h, b\n" in tidy
    page = text_of(treenail.check({"rules": "p"}, rules_dir=tmp_path, units="si").to_html())
    assert "1 + (2 − 1) × (125 mm − 100 mm)/(200 mm − 100 mm) = 1.25" in page
    standard = load_rules(text)
    assert all(result.passed for result in run_examples(standard))
    assert coverage([standard]).count("row") == (2, 4)
    (change,) = compare(standard, load_rules(text.replace("interpolate on h, b", ""))).changes
    assert change.checks == ("x",)


def test_an_interpolated_table_has_every_row_and_a_column_for_every_choice():
    assert refusal(GRID.replace("| 200 | 30 | 8.0 | |", "")).code == "interpolation"
    assert refusal(GRID.replace("on h, b", "on h, dry")).code == "interpolation"
    lookup = 'x: number "X" = look up column named by exposure in t for 1 mm, 1 mm'
    assert refusal(GRID.replace('"wet" from', '"damp" from') + lookup).code == "unknown-column"


CLASSES = """table t by c "T"\n| c | k |\n| 1 to 2 | 0.8 |\n| 3 | 0.6 |
x: number "X" = look up k in t for c\n"""


def test_whole_number_keys_leave_no_gap_for_a_count():
    assert told(CLASSES + 'c: count "C" = 3') == "0.6"
    assert refusal(CLASSES + 'c: number "C" = 3').code == "gap"
    assert refusal(CLASSES.replace("| 3 |", "| 4 |") + 'c: count "C" = 3').code == "gap"


def test_a_word_that_looks_like_a_power_stays_a_word():
    table = 'table t by g "T"\n| g | k |\n| 2E4 | 1 |\n| 3E4 | 2 |\n'
    assert told(table + 'x: number "X" = look up k in t for "3E4"') == "2"


def test_a_pack_in_si_tells_its_bounds_in_si(tmp_path):
    rules = f'{HEAD}units SI\ninput d: length from d "D"\nat most 30 mm\nresult d "D": d'
    (tmp_path / "p.rules").write_text(rules)
    with pytest.raises(TreenailError, match="at most 30 mm"):
        treenail.check({"rules": "p", "d": "40 mm"}, rules_dir=tmp_path)
