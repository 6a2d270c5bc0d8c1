"""What is printed must mean what was computed."""

import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support import load_rules
from treenail.engine.evaluation import Evaluation
from treenail.engine.evaluation.trace import step
from treenail.engine.numbers.figures import figure, ratio
from treenail.reports.typesetting.equations import Typesetter, symbol


def worked(expression, kind="number"):
    standard = load_rules(f"""pack sample edition 2026.1 "Sample"
        clause 1 "Sample" by decision
          a: number "a" = -3
          b: number "b" = 5
          c: number "c" = 1 / 7
          n: number "n" = 2
          D: length "D" = 2 in
          psi: stress "psi" = 3 psi
          y: {kind} "y" = {expression}""")
    return step(standard.symbols["y"], Evaluation(standard, {})).equation


def read(html):
    """The boxes as a reader takes them: a bar divides, a radical roots, a raised box is a power."""

    def text(box):
        inner = (box.text or "") + "".join(text(child) + (child.tail or "") for child in box)
        shape = {"num": "({})/", "den": "({})", "frac": "({})", "tall": "({})", "root": "sqrt({})"}
        return ("^({})" if box.tag == "sup" else shape.get(box.get("class"), "{}")).format(inner)

    xml = f"<p>{html}</p>".replace("&nbsp;", " ")
    return " ".join(text(ElementTree.fromstring(xml)).split())


@pytest.mark.parametrize(
    ("expression", "kind", "in_symbols", "in_numbers"),
    [
        ("2 * (3 + 4)", "number", "2 (3 + 4)", "2 × (3 + 4)"),
        ("n - (b - n)", "number", "n − (b − n)", "2 − (5 − 2)"),
        ("(n * b)^2", "number", "(n b)^(2)", "(2 × 5)^(2)"),
        ("2 * (3^2 + 1)", "number", "2 (3^(2) + 1)", "2 × (3^(2) + 1)"),
        ("a^2", "number", "a^(2)", "(−3)^(2)"),
        ("4 - a", "number", "4 − a", "4 − (−3)"),
        ("D^2", "area", "D^(2)", "(2 in)^(2)"),
        ("2 * n", "number", "2 n", "2 × 2"),
        ("n * 2", "number", "n × 2", "2 × 2"),
        ("-b^2", "number", "−b^(2)", "−5^(2)"),
        ("psi + 1 psi", "stress", "ψ + 1 psi", "3 psi + 1 psi"),
    ],
)
def test_printed_form(expression, kind, in_symbols, in_numbers):
    equation = worked(expression, kind)
    assert read(Typesetter()(equation)) == in_symbols
    assert read(Typesetter(numbers=True)(equation)) == in_numbers


@pytest.mark.parametrize(
    ("expression", "shown"), [("0.0001 * 2", "0.0002"), ("0.3 - 3 * 0.1", "0"), ("3 * 10", "30")]
)
def test_printed_result(expression, shown):
    assert figure(worked(expression).value) == shown


def test_a_utilization_just_over_one_shows_why():
    assert [ratio(value) for value in (1.0004, 0.9996, 1.0, 0.52)] == [
        "1.0004",
        "0.9996",
        "1.00",
        "0.52",
    ]


@pytest.mark.parametrize(
    ("name", "html"),
    [
        ("F_v_perp", "<i>F</i><sub>v⊥</sub>"),
        ("K_theta", "<i>K</i><sub>θ</sub>"),
        ("phi", "<i>φ</i>"),
    ],
)
def test_symbols(name, html):
    assert html in symbol(name)


def test_a_min_marks_its_winner():
    html = Typesetter(numbers=True)(worked("min(b, n, 9)"))
    assert re.findall(r'winner"><span class="q">(\d)', html) == ["2"]


expressions = st.recursive(
    st.sampled_from(["a", "b", "c", "n", "2", "0.5", "30"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds(str.format, st.sampled_from(["(-{})", "({}^2)", "sqrt({})"]), inner)
    ),
    max_leaves=8,
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(expressions)
def test_what_is_printed_reads_back_to_the_result(expression):
    equation = worked(expression)
    assume(isinstance(equation.value, float) and equation.value)
    printed = read(Typesetter(numbers=True)(equation))
    python = printed.translate(str.maketrans({"−": "-", "×": "*", "^": "**", ",": ""}))
    assert eval(python, {"sqrt": math.sqrt}) == pytest.approx(equation.value, rel=5e-3)


def test_a_product_that_can_wrap_keeps_its_sign():
    long = " + ".join(f"1.{n} * b" for n in range(11, 25))
    html = Typesetter()(worked(f"({long}) / n * b / c"))
    assert "</span></span> ×&nbsp;" in html
    assert " " not in re.sub("<[^>]*>", "", Typesetter()(worked("2 * n * b")))


def test_the_power_of_a_tall_base_sits_at_its_top_on_one_line():
    html = Typesetter()(worked("(b / n)^(1 / 4)"))
    rise, power = re.search(r'<sup style="vertical-align:([\d.]+)em">(.*)</sup>', html).groups()
    assert float(rise) * 0.72 > 0.9  # The numerator's baseline is 0.6 em up.
    assert read(power) == "1/4"
