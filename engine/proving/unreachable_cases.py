"""Proves that a case of an equation can never be taken.

A condition is read as questions: where a quantity lies among the numbers it is compared with, which
choice was made, and so on. Every set of answers is tried. Questions are taken to be independent,
which can miss a dead case but never condemns a live one.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from treenail.engine.numbers.values import holds
from treenail.engine.terms import Term

MAX_TRIES = 20_000
Test = Callable[[Mapping[Hashable, Any]], bool]
_ANOTHER = object()


def can_be_taken(condition: Term | None, earlier: Sequence[Term]) -> bool:
    """Whether the condition can hold while every earlier one fails. None is `otherwise`."""
    # Where there are too many answers to try, each earlier case is still tried alone.
    groups = [earlier, *([one] for one in earlier), []]
    for group in groups:
        questions = _Questions()
        wanted = questions.test(condition) if condition else lambda answers: True
        unwanted = [questions.test(one) for one in group]
        options = questions.options()
        if math.prod(map(len, options.values())) > MAX_TRIES:
            continue
        tries = (dict(zip(options, c, strict=True)) for c in itertools.product(*options.values()))
        if not any(wanted(a) and not any(test(a) for test in unwanted) for a in tries):
            return False
        if group is earlier:
            break
    return True


class _Questions:
    def __init__(self) -> None:
        self._marks: dict[Hashable, set[float]] = {}
        self._choices: dict[Hashable, set[object]] = {}
        self._possible: dict[Hashable, tuple[str, ...]] = {}

    def options(self) -> dict[Hashable, list[Any]]:
        options: dict[Hashable, list[Any]] = {k: _around(v) for k, v in self._marks.items()}
        for key, named in self._choices.items():
            possible = self._possible.get(key)
            closed = possible is None or (possible and named >= {*possible})
            options[key] = [*named] if closed else [*named, _ANOTHER]
        return options

    def test(self, term: Term) -> Test:
        match term.operator:
            case "and" | "or":
                join, tests = all if term.operator == "and" else any, map(self.test, term.operands)
                return _joined(join, list(tests))
            case "not":
                inner = self.test(term.operands[0])
                return lambda answers: not inner(answers)
            case "compare":
                pairs = map(self._relation, term.operands, term.detail, term.operands[1:])
                return _joined(all, list(pairs))
            case "among":
                subject = _shape(term.operands[0])
                self._choices.setdefault(subject, set()).update(term.detail)
                self._possible[subject] = term.operands[0].kind.choices
                return lambda answers: answers[subject] in term.detail
            case "constant":
                return lambda answers: term.held is True
        key = _shape(term)
        self._choices[key] = {True, False}
        return lambda answers: bool(answers[key])

    def _relation(self, left: Term, relation: str, right: Term) -> Test:
        low, high = _fixed(left), _fixed(right)
        if low is not None and high is not None:
            return lambda answers: holds(low, relation, high)
        if high is not None:
            key = self._marked(_shape(left), high)
            return lambda answers: holds(answers[key], relation, high)
        if low is not None:
            key = self._marked(_shape(right), low)
            return lambda answers: holds(low, relation, answers[key])
        # Of two unknown quantities, only the sign of their difference matters.
        first, second = _shape(left), _shape(right)
        key, sign = self._marked(frozenset((first, second)), 0.0), 1 if first < second else -1
        return lambda answers: holds(sign * answers[key], relation, 0.0)

    def _marked(self, key: Hashable, mark: float) -> Hashable:
        self._marks.setdefault(key, set()).add(mark)
        return key


def _joined(join: Callable[[Iterable[bool]], bool], tests: list[Test]) -> Test:
    return lambda answers: join(test(answers) for test in tests)


def _fixed(term: Term) -> float | None:
    value = None if term.reads else term.run([{}])
    return value if isinstance(value, float) and math.isfinite(value) else None


def _shape(term: Term) -> str:
    """The same for two terms that are written alike."""
    detail = term.held if term.operator == "constant" else term.detail
    return f"{term.operator} {detail!r}({', '.join(map(_shape, term.operands))})"


def _around(marks: set[float]) -> list[float]:
    """The marks, and a number in each stretch that they part."""
    ordered = sorted(marks)
    beyond = 2 * max(map(abs, ordered)) + 1
    return [-beyond, *ordered, *((a + b) / 2 for a, b in itertools.pairwise(ordered)), beyond]
