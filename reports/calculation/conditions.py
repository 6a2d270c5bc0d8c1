"""Words a rule's condition as the facts about a joint that made it true or false."""

import re
from collections.abc import Iterator

from attrs import evolve, frozen
from markupsafe import Markup, escape

from treenail.engine.evaluation.trace import Worked
from treenail.engine.numbers.values import Absent
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import plain
from treenail.reports.typesetting.equations import Typesetter
from treenail.reports.wording import in_words, lowered

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "<>", "<>": "="}


@frozen
class ConditionWriter:
    """Writes evaluated conditions as HTML phrases."""

    standard: Standard
    symbols: Typesetter
    numbers: Typesetter

    def __call__(self, *tests: Worked) -> Markup:
        facts = dict.fromkeys(fact for test in tests for fact in self._facts(test))
        return Markup(" and ").join(facts)

    def required(self, test: Worked) -> Markup:
        """What a check asks for, in symbols and then in numbers, whether or not it is met."""
        if test.term.operator == "compare":
            asked = self._compared(test, ": ", "")
            return Markup("{} is not so").format(asked) if test.value is False else asked
        return self(test)

    def _facts(self, test: Worked) -> Iterator[Markup]:
        term, value = test.term, test.value
        match term.operator:
            case "not":
                yield from self._facts(test.operands[0])
            case "and" | "or":
                decisive = [o for o in test.operands if o.value is (term.operator == "or")]
                unknown = [o for o in test.operands if isinstance(o.value, Absent)]
                for operand in decisive[:1] or unknown or test.operands:
                    yield from self._facts(operand)
            case "given":
                named = in_words(self.standard.symbols[term.detail])
                yield escape(f"{named} is {'' if value else 'not '}given")
            case "among":
                choice = test.operands[0]
                said = "not known" if isinstance(value, Absent) else f"“{choice.value}”"
                named = self._named(choice)
                plural = re.search("[^s]s$", named) and " of " not in named
                yield escape(f"{named} {'are' if plural else 'is'} {said}")
            case "tabulated":
                said = "is tabulated" if value is True else "has no row in its table"
                yield Markup("{} {}").format(self.symbols(test.operands[0]), said)
            case "symbol":
                yield escape(statement(self.standard.symbols[term.detail].description, value))
            case "compare" if value is False and len(term.detail) == 1:
                turned = evolve(term, detail=(_OPPOSITE[term.detail[0]],))
                yield self._compared(Worked(turned, True, test.operands))
            case "compare":
                said = " does not hold" if value is False else " is not known"
                yield self._compared(test) + ("" if value is True else said)

    def _named(self, worked: Worked) -> str:
        symbol = self.standard.symbols.get(worked.term.detail or "")
        return in_words(symbol) if symbol else "the choice"

    def _compared(self, test: Worked, opening: str = " (", closing: str = ")") -> Markup:
        in_symbols = self.symbols(test)
        known = isinstance(test.value, bool)
        constants = sum(o.term.operator == "constant" for o in test.operands)
        if not test.symbols or (
            closing and (not known or (test.term.detail == ("=",) and constants))
        ):
            return in_symbols
        if closing and constants == len(test.operands) - 1:
            (at,) = (i for i, o in enumerate(test.operands) if o.term.operator != "constant")
            return in_symbols + opening + self.numbers.precise(test, at) + closing
        stages = [self.numbers(test)]
        if known and any(operand.operands for operand in test.operands):
            # In passing, the values of the two sides are enough.
            stages = [*stages[: not closing], self.numbers(test.settled)]
        return in_symbols + opening + Markup(", or ").join(stages) + closing


def statement(description: str, answer: object) -> str:
    """Word a yes-or-no input and its answer as part of a sentence."""
    words = lowered(plain(description))
    verb = re.search(r"\b(is|are)\b", words)
    if not isinstance(answer, bool):
        return f"it is not known whether {words}"
    if answer:
        return words
    if verb and " or " not in words and " and " not in words:
        negation = " no" if words.startswith("there ") else " not"
        return words[: verb.end()] + negation + words[verb.end() :]
    return f"it is not so that {words}" if verb or words.startswith("the ") else f"not {words}"
