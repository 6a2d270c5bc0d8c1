"""Series: their arithmetic, how they are typed or read from a file, and the test-values pack."""

import json
import statistics

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import treenail
from support import LIBRARY, ROOT, load_rules
from treenail.cli.main import main
from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.tolerance_factor import tolerance_factor
from treenail.engine.numbers.values import Absent

EXAMPLE = ROOT / "examples/test-values/series.toml"


def worked(expression, kind="number", **given):
    standard = load_rules(
        'pack p edition 2026.1 "P"\nclause 1 "C" by decision\n'
        'input a: series of number from a "A" optional\n'
        'input b: series of number from b "B" optional\n'
        f'x: {kind} "X" = {expression}'
    )
    series = {name: tuple(map(float, values)) for name, values in given.items()}
    return Evaluation(standard, series).value(standard.symbols["x"])[0]


def results(source):
    (joint,) = treenail.check(source, rules="test-values").to_dict()["joints"]
    return {c["id"]: c for c in joint["cases"][0]["checks"] if c["status"] != "not-applicable"}


def strengths(value):
    (joint,) = treenail.check({"sample": {"strengths": value}}, rules="test-values").joints
    return joint.joint.given["F"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("count(a)", 4),
        ("sum(2 * a - b)", 2 * 10 - 14),
        ("mean(a^2)", 7.5),
        ("max(a) - min(-b)", 4 + 6),
        ("deviation(a)", statistics.stdev([1, 2, 3, 4])),
        ("exp(sum(ln(a)))", 24),
        ("interpolate(a, b, 4)", 2.5),
        ("interpolate(a, -b, -4)", 2.5),
        ("interpolate(a, b, 0)", 1),
        ("sum(stretch(a, b, 1, 6))", 2 + 3 + 4),
        ("sum(stretch(a, b, 1, 5))", 2),
    ],
)
def test_functions(expression, value):
    assert worked(expression, a=[1, 2, 3, 4], b=[0, 2, 6, 6]) == pytest.approx(value)


@pytest.mark.parametrize(
    ("expression", "given", "words"),
    [
        ("sum(a * b)", {"a": [1, 2], "b": [1]}, "differ in length"),
        ("sum(1 / a)", {"a": [1, 0]}, "divides by zero"),
        ("sum(ln(a))", {"a": [1, 0]}, "logarithm"),
        ("sum(a * a)", {"a": [1e200]}, "too large"),
        ("deviation(a)", {"a": [1]}, "two values"),
        ("interpolate(a, a, 3)", {"a": [1, 2]}, "does not reach"),
        ("sum(stretch(a, a, 3, 4))", {"a": [1, 2]}, "No value"),
        ("mean(a * b)", {"a": [1]}, "not given"),
        ("tolerance_factor(count(a), 0.95, 0.75)", {"a": [1, 2]}, "count from 3"),
    ],
)
def test_what_cannot_be_computed_gives_no_number(expression, given, words):
    value = worked(expression, **given)
    assert isinstance(value, Absent)
    assert words in value.reasons[0].text


# As SM Appendices G to I print them, from ASTM D2915.
@pytest.mark.parametrize(
    ("count", "factor"),
    [(3, 3.152), (4, 2.681), (5, 2.464), (9, 2.142), (10, 2.104), (11, 2.074), (17, 1.964)],
)
def test_tolerance_factors(count, factor):
    assert tolerance_factor(float(count), 0.95, 0.75) == pytest.approx(factor, abs=0.001)


def test_the_tolerance_factor_of_a_huge_sample_is_the_normal_quantile():
    assert tolerance_factor(1e6, 0.95, 0.75) == pytest.approx(1.645, abs=0.002)


@pytest.mark.parametrize(
    ("values", "mean", "deviation", "exclusion"),
    [
        ("1714; 1856; 1927; 2001; 2607; 1874; 1930; 2189; 2251; 2347", 2070, 272, 1497),
        ("1604; 1899; 1937; 1617; 1585", 1728, 174, 1300),
        ("2152; 2228; 2235; 2398; 2414; 1944; 2262; 2309; 2342; 2483", 2277, 153, 1954),
        ("1289; 1309; 1434; 1453; 1705; 1447; 1453; 1485; 1542; 1578", 1469, 122, 1213),
    ],
)
def test_every_series_of_sm_appendix_i(values, mean, deviation, exclusion):
    found = results({"sample": {"strengths": f"{values} psi"}})
    computed = [check["result"]["value"] for check in found.values()]
    # The appendix lists its specimens rounded to 1 psi.
    assert computed == pytest.approx([mean, deviation, exclusion], abs=1)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    slope=st.floats(3e4, 2e5),
    knee=st.floats(2000, 8000),
    hardening=st.floats(0, 0.02),
    slack=st.floats(0, 0.05),
)
def test_offset_yield_of_any_curve_of_two_straight_parts(slope, knee, hardening, slack):
    bend = knee / slope
    deflections = [bend * step / 20 for step in range(21)] + [bend + 0.2]
    loads = [slope * (min(d, bend) + hardening * max(0, d - bend)) for d in deflections]
    given = {"P": tuple(loads), "delta": tuple(d + slack for d in deflections), "D": 1.0}
    standard = LIBRARY.standard("test-values")
    found, _ = Evaluation(standard, given).value(standard.symbols["P_yield"])
    assert found == pytest.approx(knee + slope * hardening * 0.05 / (1 - hardening))


def test_too_few_specimens_is_a_message_and_no_number():
    source = {"sample": {"strengths": "1604; 1899 psi"}}
    assert treenail.check(source, rules="test-values").verdict == "review"
    for check in results(source).values():
        assert (check["status"], check["result"]) == ("out-of-scope", None)
        assert "at least three specimens" in check["message"]


def test_half_of_a_curve_names_the_other_half():
    (check,) = results({"curve": {"load": "0; 1; 2 kip", "diameter": "1 in"}}).values()
    assert check["status"] == "missing-input"
    assert "curve.deflection" in check["message"]


def test_nothing_given_is_not_a_pass():
    assert treenail.check({"id": "T"}, rules="test-values").verdict == "review"


@pytest.mark.parametrize(
    "typed",
    [
        "1500; 1600.5; 1700 psi",
        "1,500, 1,600.5, 1,700 psi",
        "1500\n1600.5\n1700psi\n",
        "1.5 ksi; 1600.5 psi; 1700 psi;",
        ["1500 psi", "1600.5 psi", "1.7 ksi"],
        {"values": [1.5, 1.6005, 1.7], "unit": "ksi"},
    ],
)
def test_typed_in_place(typed):
    assert strengths(typed) == pytest.approx((1500, 1600.5, 1700))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ([1500, 1600], "has no unit"),
        ("1.5 ksi; 1600; 1700 psi", "has no unit"),
        ("1500;; 1700 psi", "not a number"),
        ("1500 1600 1700 psi", "not a"),
        ("1500; -1600 psi", "more than 0"),
        ("1500; 1600 lbf", "is a force"),
        ([], "has 0 values"),
        ({"values": [1], "units": "psi"}, "does not describe a series"),
        ({"file": "absent.csv", "column": "F"}, "cannot be read"),
    ],
)
def test_refused(typed, words):
    with pytest.raises(treenail.TreenailError, match=words):
        strengths(typed)


def from_file(folder, text, **more):
    (folder / "lab.csv").write_text(text, encoding="utf-8-sig")
    return strengths({"file": str(folder / "lab.csv"), "column": "Yield", **more})


@pytest.mark.parametrize(
    "text",
    [
        'No.,Yield [psi]\n1,"1,500"\n2,1600.5\n3,\n\n',
        "Series H\nNo.;yield (ksi)\n1;1,5\n2;1,6005\n",
        "No.\tYield\n\t(psi)\n1\t1500\n2\t1600.5\n",
        "No.,Yield [psi]\n1,1500\n,\n  \n2,1600.5\n",
        "Yield\n1500 psi\n1600.5 psi\n",
    ],
)
def test_read_from_a_column(tmp_path, text):
    assert from_file(tmp_path, text) == pytest.approx((1500, 1600.5))


def test_read_from_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["No.", "Yield"], [1, 1500], [2, 1600.5]):
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    source = {"file": str(tmp_path / "lab.xlsx"), "column": "Yield", "unit": "psi"}
    assert strengths(source) == (1500, 1600.5)


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("No.,Yeild [psi]\n1,1500\n", {}, "Yeild"),
        ("No.,Yield [psi]\n1,1500\n2,\n3,1700\n", {}, "row 3, column B"),
        ("No.,Yield [psi]\n1,1,500\n", {}, "comma may have split"),
        ("No.,Yield [psi],Note\n1,1,500,\n", {}, "comma may have split"),
        ("No.,Yield [psi]\n1,1500\nMean,n/a\n", {}, "does not sum up"),
        ("Yield [psi],Yield [psi]\n1,2\n", {}, "more than one column"),
        ("No.,Yield [MPa]\n1,15\n", {"unit": "psi"}, "given both as"),
        ("No.,Yield\n1,1500\n", {}, "has no unit"),
    ],
)
def test_a_column_that_could_be_misread_is_refused(tmp_path, text, more, words):
    with pytest.raises(treenail.TreenailError, match=words):
        from_file(tmp_path, text, **more)


def test_the_record_carries_the_series_and_the_report_plots_the_curve(tmp_path):
    report = tmp_path / "tests.html"
    treenail.check(EXAMPLE).write(report)
    assert 'aria-label="Load against deflection' in report.read_text(encoding="utf-8")
    run = CliRunner().invoke(main, ["verify", str(report), "--extract", str(tmp_path / "out")])
    assert run.exit_code == 0, run.output
    (inputs,) = json.loads((tmp_path / "out/inputs.json").read_text())["joint"]
    assert inputs["curve.load"].count(";") == 60


def test_a_report_does_not_replace_the_file_of_a_series(tmp_path):
    for name in ("series.toml", "curve.csv"):
        (tmp_path / name).write_bytes(EXAMPLE.with_name(name).read_bytes())
    arguments = ["check", str(tmp_path / "series.toml"), "-o", str(tmp_path / "curve.csv")]
    assert CliRunner().invoke(main, arguments).exit_code == 2
    assert (tmp_path / "curve.csv").read_bytes() == EXAMPLE.with_name("curve.csv").read_bytes()


@pytest.mark.parametrize("name", ["start.toml", "start.csv", "start.xlsx"])
def test_the_starter_runs(tmp_path, name):
    path = str(tmp_path / name)
    assert CliRunner().invoke(main, ["init", "test-values", "-o", path]).exit_code == 0
    assert treenail.check(path).verdict == "pass"
