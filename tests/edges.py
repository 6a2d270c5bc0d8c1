"""One statement of a pack, evaluated with some of its symbols set. Values are in base units."""

import pytest

from support import LIBRARY
from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Proviso


def assert_comes_to(pack, subject, given, expected):
    """`subject` is a symbol, or words of a limit's message. None stands for no value."""
    standard = LIBRARY.standard(pack)
    assert given.keys() <= standard.symbols.keys()
    values = {name: float(v) if type(v) is int else v for name, v in given.items()}
    evaluation = Evaluation(standard, values)
    if subject in standard.symbols:
        found, _ = evaluation.value(standard.symbols[subject])
    else:
        provisos = (one for one in standard.items if isinstance(one, Proviso))
        proviso = next(one for one in provisos if subject in one.message)
        found, _ = evaluation.evaluate(proviso.condition, "")
    if expected is None or isinstance(expected, bool):
        assert (None if isinstance(found, Absent) else found) is expected
    else:
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-9)
