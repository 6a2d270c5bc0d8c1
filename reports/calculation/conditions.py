"""Shows why a condition held: by its comparisons, and in the words of the rule's author."""

from collections.abc import Iterator

from attrs import evolve, frozen
from markupsafe import Markup

from treenail.engine.evaluation.trace import Worked
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Standard
from treenail.reports.typesetting.equations import Typesetter, prose
from treenail.reports.wording import lowered

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "<>", "<>": "="}


@frozen
class ConditionWriter:
    """Writes evaluated conditions as HTML. It makes no sentence of its own out of their logic."""

    standard: Standard
    symbols: Typesetter
    numbers: Typesetter

    def __call__(self, *tests: Worked) -> Markup:
        """The comparisons that decided these tests, and the author's words for what is so."""
        parts = (part for test in tests for part in _decisive(test))
        return Markup("; ").join(dict.fromkeys(filter(None, map(self._fact, parts))))

    def comparisons(self, *tests: Worked, signs: bool = True) -> Markup:
        """Only the comparisons. Without `signs`, none that only sets a value against zero."""
        parts = (part for test in tests for part in _decisive(test))
        compared = [part for part in parts if part.term.operator == "compare" and part.symbols]
        return self(*(part for part in compared if signs or not _is_of_sign(part)))

    def required(self, test: Worked) -> tuple[Markup, Markup]:
        """What a check asks for, in symbols and in numbers, whether or not it is met."""
        if test.term.operator != "compare":
            return self(test), Markup()
        shown = _turned(test) if test.value is False and len(test.term.detail) == 1 else test
        stages = [self.numbers(shown)]
        if isinstance(test.value, bool) and any(operand.operands for operand in test.operands):
            stages.append(self.numbers(shown.settled))
        return self.symbols(test), Markup(", or ").join(stages)

    def _fact(self, test: Worked) -> Markup:
        term, value = test.term, test.value
        if term.operator == "symbol" and value is True:
            return prose(lowered(self.standard.symbols[term.detail].description))
        if term.operator != "compare":
            return Markup()
        if value is False and len(term.detail) == 1:
            return self._compared(_turned(test))
        return self._compared(test)

    def _compared(self, test: Worked) -> Markup:
        in_symbols = self.symbols(test)
        constants = sum(o.term.operator == "constant" for o in test.operands)
        if not isinstance(test.value, bool) or (test.term.detail == ("=",) and constants):
            return in_symbols
        if constants == len(test.operands) - 1:
            (at,) = (i for i, o in enumerate(test.operands) if o.term.operator != "constant")
            return Markup("{} ({})").format(in_symbols, self.numbers.precise(test, at))
        return Markup("{} ({})").format(in_symbols, self.numbers(test.settled))


def _decisive(test: Worked) -> Iterator[Worked]:
    """The simple tests on which a condition's answer rests."""
    operator = test.term.operator
    if operator == "not":
        yield from _decisive(test.operands[0])
    elif operator in ("and", "or"):
        deciding = [o for o in test.operands if o.value is (operator == "or")]
        unknown = [o for o in test.operands if isinstance(o.value, Absent)]
        for operand in deciding[:1] or unknown or test.operands:
            yield from _decisive(operand)
    else:
        yield test


def _turned(comparison: Worked) -> Worked:
    """The comparison that holds where this one does not."""
    term = evolve(comparison.term, detail=(_OPPOSITE[comparison.term.detail[0]],))
    return Worked(term, True, comparison.operands)


def _is_of_sign(comparison: Worked) -> bool:
    return any(o.term.operator == "constant" and o.value == 0 for o in comparison.operands)
