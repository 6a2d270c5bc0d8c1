"""The shipped packs keep to what their own tools ask of a committee's."""

import pytest

from support import LIBRARY, ROOT
from treenail.engine.proving.coverage import coverage
from treenail.engine.proving.examination import examine
from treenail.engine.proving.lint import lint
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source


@pytest.mark.parametrize("label", LIBRARY.labels)
def test_each_pack_loads_and_meets_its_examples(label):
    """An inherited example may change only where the edition's own examples prove the change."""
    examination = examine(LIBRARY, label)
    assert [trial.title for trial in examination.trials if not trial.ok] == []
    assert examination.unproven == ()


@pytest.mark.parametrize("label", LIBRARY.labels)
def test_each_pack_is_formatted_and_free_of_warnings(label):
    source = Source.read(ROOT / "rules" / f"{label.replace('@', '/')}.rules")
    assert formatted(source) == source.text
    assert lint(LIBRARY, label) == []


def test_examples_reach_every_equation_branch_and_check():
    unreached = coverage([LIBRARY.standard(label) for label in LIBRARY.labels]).unreached
    assert [part.description for part in unreached if part.kind not in ("clause", "row")] == []


@pytest.mark.parametrize("label", LIBRARY.labels)
def test_each_check_fails_and_each_strength_check_governs_in_some_example(label):
    standard = LIBRARY.standard(label)
    shown = {(e.name, e.state) for example in standard.examples for e in example.expected}
    wanted = {
        (check.id, state)
        for check in standard.checks.values()
        if not check.is_result
        for state in (("fail", "govern") if check.strength else ("fail",))
    }
    # Its clause shows that this mode is never the least, and test_capacities_2026 tries that.
    assert wanted - shown <= {("mode-IIIs-prime", "govern")}
