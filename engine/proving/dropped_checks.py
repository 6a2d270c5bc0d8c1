"""What a draft owes for a check that it drops: a reason, and a joint that the check stopped."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from treenail.engine.proving.coverage import Part
from treenail.engine.proving.examples import ExampleResult, run_example
from treenail.engine.standard import Check, Example, Standard
from treenail.engine.typecheck.examples import HAVE_FAILED, check_example, looks_back
from treenail.engine.typecheck.expressions import Scope
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import Diagnostic
from treenail.grammar.source import Span


def _dropped(standard: Standard, bases: Sequence[Standard]) -> Iterator[tuple[Check, Span]]:
    root = standard.files[0].tree
    for check in (check for base in bases for check in base.checks.values()):
        now = standard.checks.get(check.id)
        if not check.is_result and (now is None or now.is_result):
            yield check, next((c.span for c in root.clauses if c.number == check.clause), root.span)


def run_earlier(standard: Standard, bases: Sequence[Standard]) -> Iterator[ExampleResult]:
    """Runs each example that says a check would `have failed`, under the rules that had it."""
    root = standard.files[0]
    for node in filter(looks_back, root.tree.examples):
        named = next(one.name for one in node.expected if one.state == HAVE_FAILED)
        base = next((base for base in bases if named.text in base.checks), None)
        if base is None or named.text not in {check.id for check, _ in _dropped(standard, bases)}:
            raise named.span.error(
                "expected-state",
                f"This file does not drop a check named {named.text}.",
                f"For a check that stands, write: expect check {named.text} to fail",
            )
        expected = (evolve(e, state=e.state.replace(HAVE_FAILED, "fail")) for e in node.expected)
        scope = Scope({}, frozenset(), base.tables, {}, set())
        cases = check_example(evolve(node, expected=(*expected,)), base.symbols, base.checks, scope)
        for title, given, wanted in cases:
            rivals = tuple(base.checks.values())
            yield run_example(base, Example(title, root, node, given, wanted, frozenset(), rivals))


def without_example(standard: Standard, bases: Sequence[Standard]) -> Iterator[Part]:
    """The dropped checks of which no example shows what they stopped."""
    shown = {
        one.name.text
        for example in standard.files[0].tree.examples
        for one in example.expected
        if one.state == HAVE_FAILED
    }
    for check, span in _dropped(standard, bases):
        if check.id not in shown:
            words = (
                f'the removal of check {check.id}, with "expect check {check.id} to have failed"'
            )
            yield Part(standard.label, ("dropped", check.id, 0), check.clause, words, span, None)


def without_reason(standard: Standard, bases: Sequence[Standard]) -> Iterator[Diagnostic]:
    """The dropped checks for which no new `decision` or `erratum` gives a reason."""
    earlier = [file.tree for base in bases for file in base.files]
    said = {n for n in s.nodes_in(tuple(earlier), ("examples",)) if isinstance(n, s.Prose)}
    new = [file.tree for file in standard.files if not any(file.tree is one for one in earlier)]
    for check, span in _dropped(standard, bases):
        remarks = [node for tree in new for node in tree.prose]
        for clause in (c for tree in new for c in tree.clauses if c.number == check.clause):
            remarks += [node for node in clause.statements if isinstance(node, s.Prose)]
        if not any(one.label in ("decision", "erratum") and one not in said for one in remarks):
            yield span.diagnostic(
                "dropped-check",
                f'This drops the check "{check.title}" of clause {check.clause}, and gives no '
                "reason. Joints that it stopped may now pass.",
                'Under this line, add: decision "Why the check is no longer needed."',
            )
