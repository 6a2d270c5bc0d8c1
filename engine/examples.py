"""Runs the worked examples of a standard."""

from attrs import frozen

from treenail.engine import judging
from treenail.engine.evaluation import Evaluation
from treenail.engine.figures import stated
from treenail.engine.standard import Example, Expectation, Standard
from treenail.engine.values import Absent, equal, holds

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


@frozen
class ExampleResult:
    example: Example
    findings: tuple[Finding, ...]
    evaluation: Evaluation

    @property
    def passed(self) -> bool:
        return all(finding.met for finding in self.findings)


def run_examples(standard: Standard) -> list[ExampleResult]:
    """The pack's own examples, and those of the packs below it under its amendments."""
    results = []
    for example in standard.examples:
        evaluation = Evaluation(standard, example.given, example.lifted)
        findings = tuple(
            (_of_check if expected.of_check else _of_symbol)(expected, example, evaluation)
            for expected in example.expected
        )
        results.append(ExampleResult(example, findings, evaluation))
    return results


def _finding(expected: Expectation, state: str) -> Finding:
    wanted, found = (words.removeprefix("be ") for words in (expected.state, state))
    return Finding(expected.name, wanted, found, wanted == found)


def _of_check(expected: Expectation, example: Example, evaluation: Evaluation) -> Finding:
    if expected.state != "govern":
        outcome = judging.judge(evaluation.standard.checks[expected.name], evaluation, "")
        return _finding(expected, _STATUS_WORDS[outcome.status])
    winner = judging.governing(judging.judge(check, evaluation, "") for check in example.rivals)
    name = winner.check.id if winner else "none"
    return _finding(expected, "govern" if name == expected.name else f"{name} governs")


def _of_symbol(expected: Expectation, example: Example, evaluation: Evaluation) -> Finding:
    symbol = evaluation.standard.symbols[expected.name]
    if expected.state == "be refused":
        refused = any(refusal.target == symbol.name for refusal in evaluation.refusals())
        given = example.given.get(symbol.name)
        refused |= bool(symbol.entry and given is not None and symbol.entry.broken_bound(given))
        return _finding(expected, "refused" if refused else "accepted")
    value, _ = evaluation.value(symbol)
    shown = stated(value, symbol.kind, digits=6)
    if expected.value is None:
        return _finding(expected, shown)
    met = not isinstance(value, Absent) and value == expected.value
    if isinstance(value, float) and isinstance(expected.value, float):
        difference = abs(value - expected.value)
        met = equal(value, expected.value) or holds(difference, "<=", expected.tolerance)
    return Finding(expected.name, stated(expected.value, symbol.kind, digits=6), shown, met)
