"""Runs the worked examples of a standard."""

import re
from collections.abc import Iterable

from attrs import frozen

from treenail.engine import judging
from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.figures import figure, stated
from treenail.engine.numbers.units import Unit, parse_unit
from treenail.engine.numbers.values import Absent, Kind, Reason, Value, equal, holds
from treenail.engine.standard import Example, Expectation, Standard
from treenail.engine.typecheck.literals import unit_of
from treenail.grammar import syntax

_DIGITS, _MOST_DIGITS = 6, 12
_HEADING = re.compile(rf"({syntax.SYMBOL}) ?\[(.*)\]")
_STATUS_WORDS = {
    judging.PASS: "pass",
    judging.FAIL: "fail",
    judging.MISSING_INPUT: "be missing",
    judging.OUT_OF_SCOPE: "be out of scope",
    judging.NOT_APPLICABLE: "be not applicable",
}


@frozen
class Finding:
    """One expectation beside what was computed."""

    name: str
    expected: str
    computed: str
    met: bool
    why: str = ""
    """The reason for a value or a status that is not the one expected, where the rules give one."""


@frozen
class ExampleResult:
    """What one worked example computed, beside what it expects."""

    example: Example
    findings: tuple[Finding, ...]
    evaluation: Evaluation

    @property
    def passed(self) -> bool:
        return all(finding.met for finding in self.findings)


def run_examples(standard: Standard) -> list[ExampleResult]:
    """Runs a pack's own examples, and those that it inherits, under its amendments."""
    return [run_example(standard, example) for example in standard.examples]


def run_example(standard: Standard, example: Example) -> ExampleResult:
    """Runs one worked example under a standard."""
    evaluation = Evaluation(standard, example.given, example.lifted)
    findings = tuple(compare(expected, example, evaluation) for expected in example.expected)
    return ExampleResult(example, findings, evaluation)


def computed(expected: Expectation, evaluation: Evaluation) -> tuple[Value, Kind]:
    """The value of the symbol or the cell that an expectation is about."""
    if cell := expected.cell:
        return evaluation.read(cell, cell.table.clause)[0], cell.table.columns[cell.column].kind
    symbol = evaluation.standard.symbols[expected.name]
    return evaluation.value(symbol)[0], symbol.kind


def compare(expected: Expectation, example: Example, evaluation: Evaluation) -> Finding:
    """Compares one expectation of an example with what was computed."""
    return (_of_check if expected.of_check else _of_value)(expected, example, evaluation)


def _finding(expected: Expectation, state: str, why: str = "") -> Finding:
    wanted, found = (words.removeprefix("be ") for words in (expected.state, state))
    return Finding(expected.name, wanted, found, wanted == found, "" if wanted == found else why)


def _why(reasons: Iterable[Reason], standard: Standard) -> str:
    """An example gives a missing input by its symbol."""
    return " ".join(
        f"{one.text} Give {standard.input_at(one.key).name}." if one.key else one.text
        for one in reasons
    )


def _of_check(expected: Expectation, example: Example, evaluation: Evaluation) -> Finding:
    if expected.state != "govern":
        outcome = judging.judge(evaluation.standard.checks[expected.name], evaluation, "")
        why = _why(outcome.reasons, evaluation.standard)
        return _finding(expected, _STATUS_WORDS[outcome.status], why)
    winner = judging.governing(judging.judge(check, evaluation, "") for check in example.rivals)
    name = winner.check.id if winner else "none"
    return _finding(expected, "govern" if name == expected.name else f"{name} governs")


def _of_value(expected: Expectation, example: Example, evaluation: Evaluation) -> Finding:
    if expected.state == "be refused":
        symbol = evaluation.standard.symbols[expected.name]
        refused = any(refusal.target == symbol.name for refusal in evaluation.refusals())
        given = example.given.get(symbol.name)
        refused |= bool(symbol.entry and given is not None and symbol.entry.broken_bound(given))
        return _finding(expected, "refused" if refused else "accepted")
    value, kind = computed(expected, evaluation)
    why = _why(value.reasons, evaluation.standard) if isinstance(value, Absent) else ""
    unit = units_typed(example.tree).get(expected.name.partition(" ")[0])

    def shown(value: Value, digits: int = _DIGITS) -> str:
        if unit and isinstance(value, float):
            return f"{figure(unit.from_base(value), digits)} {unit.name}".strip()
        return stated(value, kind, evaluation.standard.system, digits)

    if expected.value is None:
        # A choice that reads "missing" is not a missing value.
        return _finding(expected, f'"{value}"' if isinstance(value, str) else shown(value), why)
    met = not isinstance(value, Absent) and value == expected.value
    if isinstance(value, float) and isinstance(expected.value, float):
        difference = abs(value - expected.value)
        met = equal(value, expected.value) or holds(difference, "<=", expected.tolerance)
    digits = _MOST_DIGITS if not met and shown(value) == shown(expected.value) else _DIGITS
    return Finding(expected.name, shown(expected.value, digits), shown(value, digits), met, why)


def units_typed(example: syntax.Example) -> dict[str, Unit]:
    """The unit in which the example writes each symbol or column."""
    units = {}
    lines: list[syntax.Setting | syntax.Expectation] = [*example.given, *example.expected]
    for node in lines:
        if isinstance(node.value, syntax.Number | syntax.Series):
            units[node.name.text] = unit_of(node.value.unit)
    for cell in example.grid[0] if example.grid else ():
        if match := _HEADING.search(cell.text):
            units[syntax.normal_name(match[1])] = parse_unit(match[2])
    return units
