"""Numbers that load, and are probably not what their author meant."""

from collections.abc import Iterator

from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.operations import NotWhole
from treenail.engine.numbers.values import Absent
from treenail.engine.proving.examples import computed, run_example
from treenail.engine.standard import Example, Expectation, Standard
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic
from treenail.grammar.source import Span

LOOSEST = 0.1
"""The share of an expected value by which it may be missed."""


def doubtful_numbers(standard: Standard) -> Iterator[Diagnostic]:
    """Finds a draft's fractional counts, bare numbers beside percentages and loose tolerances."""
    own = standard.files[0]
    if own.released:
        return
    percentages = {
        node.name.text
        for clause in standard.clauses.values()
        for node in clause.tree.statements
        if isinstance(node, s.Input | s.Definition) and _holds_percent(node)
    }
    bare = Evaluation(standard, {})
    for statement in (
        n for c in standard.clauses.values() if c.file is own for n in c.tree.statements
    ):
        yield from _sums(statement, percentages)
        if isinstance(statement, s.Input | s.Definition):
            yield from _broken_count(statement.name, bare)
    for example in (one for one in standard.examples if one.file is own):
        result = run_example(standard, example)
        for setting in example.tree.given:
            yield from _broken_count(setting.name, result.evaluation)
        for expected, finding in zip(example.expected, result.findings, strict=True):
            if finding.met and isinstance(expected.value, float) and expected.value:
                yield from _loose(example, expected, computed(expected, result.evaluation)[0])


def _broken_count(name: s.Name, evaluation: Evaluation) -> Iterator[Diagnostic]:
    symbol = evaluation.standard.symbols[name.text]
    value = evaluation.value(symbol)[0] if symbol.kind.whole else None
    refused = isinstance(value, Absent) and isinstance(value.reasons[0], NotWhole)
    if refused or (isinstance(value, float) and not value.is_integer()):
        yield name.span.diagnostic(
            "not-whole",
            f"{name.text} is a count, and does not come to a whole number.",
            "Round it, as in round_down(x, 1), or declare it a number.",
        )


def _holds_percent(node: s.Input | s.Definition) -> bool:
    if isinstance(node, s.Input):
        stated: list[object] = [node.default, node.sample, *(one.value for one in node.bounds)]
    else:
        stated = [branch.outcome for branch in node.branches]
    return any(_is_percent(one, set()) for one in (node.kind, *stated))


def _is_percent(node: object, named: set[str]) -> bool:
    unit = node.unit if isinstance(node, s.Number) else node
    return (isinstance(unit, s.Unit) and unit.text == "%") or (
        isinstance(node, s.Name) and node.text in named
    )


def _sums(statement: s.Statement, percentages: set[str]) -> Iterator[Diagnostic]:
    for node in s.nodes_in(statement):
        if isinstance(node, s.Comparison) or (
            isinstance(node, s.Operation) and node.operator in ("+", "-")
        ):
            bare = [n for n in node.operands if isinstance(n, s.Number) and not n.unit and n.value]
            if bare and any(_is_percent(operand, percentages) for operand in node.operands):
                digits = bare[0].digits
                yield node.span.diagnostic(
                    "bare-percent",
                    f"Beside a percentage, {digits} means {float(bare[0].value) * 100:g} %.",
                    f"Write {digits} %, or {float(bare[0].value) * 100:g} % if that is meant.",
                    "warning",
                )


def _loose(example: Example, expected: Expectation, value: object) -> Iterator[Diagnostic]:
    assert isinstance(expected.value, float)
    assert isinstance(value, float)
    column = expected.name.partition(" ")[0]
    node = next((one for one in example.tree.expected if one.name.text == column), None)
    headings = (cell.text for cell in (example.tree.grid or ((),))[0])
    stated = (
        node.tolerance if node else any(f" {column} " in h and " within " in h for h in headings)
    )
    # A round figure such as 2 is fine, so long as the rules really come to it.
    slack = expected.tolerance if stated else abs(value - expected.value)
    if slack > LOOSEST * abs(expected.value):
        span: Span = node.span if node else example.tree.span
        yield span.diagnostic(
            "loose-tolerance",
            f"This would hold with {expected.name} {expected.tolerance / abs(expected.value):.0%} "
            "away from what it expects, so it proves little.",
            'Give more digits, as in 2.00, or a closer "within".',
            "warning",
        )
