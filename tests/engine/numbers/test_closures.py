"""The direct closures give what `arithmetic` defines, in the awkward cases too."""

import itertools
import math

import pytest

from treenail.engine.numbers import closures
from treenail.engine.numbers.arithmetic import OPERATIONS, TOO_LARGE
from treenail.engine.numbers.values import Absent, Gap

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
    math.inf,
]
VALUES = [*SIZES, *(-size for size in SIZES), math.nan]
VALUES += [Absent.because(gap, "why") for gap in (Gap.MISSING, Gap.NOT_APPLICABLE)]
CASES = [(name, None) for name in ("+", "-", "*", "/", "^", "min", "max")]
CASES += [("compare", (relation,)) for relation in ("<", "<=", "=", "<>", ">=", ">")]


def settled(value):
    """As the evaluator leaves it."""
    return TOO_LARGE if isinstance(value, float) and not math.isfinite(value) else value


def forms(slot, value):
    yield closures.Operand(lambda slots: slots[slot], 0, None)
    yield closures.Operand(lambda slots: slots[slot], slot, None)
    if isinstance(value, float):
        yield closures.Operand(lambda slots: value, 0, value)


@pytest.mark.parametrize(("operator", "detail"), CASES)
def test_two_operands(operator, detail):
    defined = OPERATIONS[operator](detail) if detail else OPERATIONS[operator]
    for a, b in itertools.product(VALUES, repeat=2):
        for operands in itertools.product(forms(1, a), forms(2, b)):
            found = closures.compiled(operator, operands, detail)([None, a, b])
            assert settled(found) == settled(defined(a, b)), (a, b)


def test_the_root():
    for a in VALUES:
        assert closures.compiled("sqrt", [next(forms(1, a))])([None, a]) == OPERATIONS["sqrt"](a)
