"""The generated code gives what `operations` defines, in the awkward cases too."""

import itertools
import math

import pytest

from support import load_rules
from treenail.engine import terms
from treenail.engine.evaluation import Evaluation, inlining
from treenail.engine.numbers.operations import TOO_LARGE
from treenail.engine.numbers.values import PURE, YES_NO, Absent, Gap

SIZES = [
    0.0,
    1e-200,
    0.1 + 0.2,
    0.3,
    1.0,
    1 + 0.9e-9,
    1 + 1.1e-9,
    1 + 3e-9,
    2.0,
    9.5,
    1e200,
]
VALUES = [*SIZES, *(-size for size in SIZES)]
VALUES += [Absent.because(gap, "why") for gap in (Gap.MISSING, Gap.NOT_APPLICABLE)]
CASES = [(name, None) for name in ("+", "-", "*", "/", "^", "min", "max")]
CASES += [("compare", (relation,)) for relation in ("<", "<=", "=", "<>", ">=", ">")]


def settled(value):
    """As the evaluator leaves it."""
    return TOO_LARGE if isinstance(value, float) and not math.isfinite(value) else value


def forms(slot, value):
    """As a symbol, as a product that overflows for the larger sizes, and as a constant."""
    symbol = terms.symbol(f"x{slot}", slot, PURE)
    yield symbol
    yield terms.operation("*", [symbol, terms.constant(1e150, PURE)], PURE)
    if isinstance(value, float):
        yield terms.constant(value, PURE)


def agrees(term, slots):
    writer = inlining.Writer("s")
    writer.compute(term, {}, f"{writer.argument(term.run)}(s)")
    writer.line("return v")
    return settled(writer.function()(slots)) == settled(term.run(slots))


@pytest.mark.parametrize(("operator", "detail"), CASES)
def test_two_operands(operator, detail):
    for a, b in itertools.product(VALUES, repeat=2):
        for operands in itertools.product(forms(1, a), forms(2, b)):
            term = terms.operation(operator, operands, YES_NO if detail else PURE, detail)
            assert agrees(term, [None, a, b]), (a, b)


@pytest.mark.parametrize("operator", ["sqrt", "abs", "negate"])
def test_one_operand(operator):
    for a in VALUES:
        assert all(agrees(terms.operation(operator, [x], PURE), [None, a]) for x in forms(1, a))


@pytest.mark.parametrize("operator", ["and", "or"])
def test_connectives(operator):
    term = terms.operation(operator, [terms.symbol("x", at, YES_NO) for at in (1, 2, 3)], YES_NO)
    for answers in itertools.product([True, False, *VALUES[-2:]], repeat=3):
        assert agrees(term, [None, *answers])


def test_no_text_of_a_rule_reaches_the_source(monkeypatch):
    sources, maker = [], inlining._compiled
    monkeypatch.setattr(inlining, "_compiled", lambda text: sources.append(text) or maker(text))
    standard = load_rules("""
pack marked edition 2026.1 "marked"
clause 1 "marked" by decision
  input marked_in: one of "marked", "other" from marked "marked" default "marked"
  marked_out: number "marked"
    = 7531 + 1 when marked_in is "marked" and marked_in is not given
    = out of scope "marked" otherwise
""")
    assert Evaluation(standard, {}).value(standard.symbols["marked_out"])[0] == 7532
    assert sources
    assert not any("marked" in text or "7531" in text for text in sources)
