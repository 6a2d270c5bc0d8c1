"""Worked examples as they are printed, with what was expected beside what is computed."""

from collections.abc import Hashable

from attrs import frozen
from markupsafe import Markup, escape

from treenail.engine.diff.meaning import meaning
from treenail.engine.numbers.figures import DIGITS, figure
from treenail.engine.numbers.units import Unit
from treenail.engine.numbers.values import Absent
from treenail.engine.proving import examples
from treenail.engine.proving.examination import CHANGED, Examination
from treenail.engine.proving.examples import ExampleResult, Finding, run_examples
from treenail.engine.standard import Expectation, RuleFile
from treenail.engine.typecheck.examples import looks_back
from treenail.engine.typecheck.literals import unit_of
from treenail.grammar import syntax as s
from treenail.reports.publishing.notation import quantity
from treenail.reports.publishing.provisions import Edition
from treenail.reports.typesetting import equations


@frozen
class Answer:
    """One expected result of an example, typeset beside the computed one."""

    name: str
    label: Markup
    expected: Markup
    tolerance: Markup
    computed: Markup
    met: bool
    meant: bool
    """Whether an amendment changes the example, and proves that change with its own."""
    outcome: Hashable
    """What was computed, apart from how it is printed."""


@frozen
class Run:
    """An example, or one row of a tabulated one."""

    title: str
    given: dict[str, Markup]
    answers: list[Answer]


@frozen
class WorkedExample:
    """An example from a rule file, with the results of running it."""

    tree: s.Example
    file: RuleFile
    runs: list[Run]
    """None at all where an amendment has removed what the example names."""

    @property
    def superseded(self) -> bool:
        """Whether an amendment has changed its figures, or what it names."""
        return not self.runs or any(a.meant and not a.met for r in self.runs for a in r.answers)

    @property
    def shared(self) -> dict[str, Markup]:
        """The inputs that are the same in every row."""
        first, *others = self.runs
        return {n: v for n, v in first.given.items() if all(r.given.get(n) == v for r in others)}

    @property
    def varied(self) -> list[str]:
        names = dict.fromkeys(name for run in self.runs for name in run.given)
        return [name for name in names if name not in self.shared]

    @property
    def labels(self) -> dict[str, Markup]:
        return {answer.name: answer.label for run in self.runs for answer in run.answers}


def worked_examples(
    edition: Edition, examination: Examination | None = None
) -> list[WorkedExample]:
    """Run and typeset a standard's examples. `examination` tells which changes are intended."""
    trials = examination.trials if examination else ()
    meant = {trial.example for trial in trials if trial.status == CHANGED and trial.ok}
    runs: dict[object, list[Run]] = {}
    root = edition.standard.files[0]
    for result in run_examples(edition.standard):
        # A shipped edition has proved what it changes in the examples that it inherits.
        superseded = root.released and result.example.file is not root and not result.passed
        run = _run(result, edition, superseded or result.example in meant)
        runs.setdefault(result.example.tree.span, []).append(run)
    return [
        WorkedExample(tree, file, runs.get(tree.span, []))
        for file in edition.standard.files[::-1]
        for tree in file.tree.examples
        if not looks_back(tree)
    ]


def _run(result: ExampleResult, edition: Edition, meant: bool) -> Run:
    example, symbols = result.example, edition.standard.symbols
    units = examples.units_typed(example.tree)
    given = {
        name: edition.measures.constant(value, symbols[name].kind, units.get(name))
        for name, value in example.given.items()
    }
    answers = [
        _answer(expected, finding, result, edition, units.get(expected.name.split()[0]), meant)
        for expected, finding in zip(example.expected, result.findings, strict=True)
    ]
    return Run(example.title, given, answers)


def _answer(
    expected: Expectation,
    finding: Finding,
    result: ExampleResult,
    edition: Edition,
    written: Unit | None,
    meant: bool,
) -> Answer:
    name, measures = expected.name, edition.measures
    wanted, tolerance, computed = escape(finding.expected), Markup(), escape(finding.computed)
    agreement = finding.met, meant
    if expected.of_check:
        label = Markup("Check {}").format(name)
        return Answer(f"check {name}", label, wanted, tolerance, computed, *agreement, computed)
    value, kind = examples.computed(expected, result.evaluation)
    outcome: Hashable = finding.computed
    if expected.state != "be refused":
        computed = measures.result(value, kind, written, DIGITS + 1)
        outcome = value.state if isinstance(value, Absent) else meaning(value)
    if expected.value is not None:
        wanted = measures.constant(expected.value, kind, written)
    if expected.tolerance:
        unit = measures.quote.unit(written or unit_of(None))
        tolerance = "±" + quantity(figure(expected.tolerance / unit.scale, 2), unit)
    if cell := expected.cell:
        column, row = equations.symbol(name.partition(" ")[0]), name.partition(" for ")[2]
        label = Markup("{} in {}, for {}").format(column, cell.table.label, row.replace('"', ""))
    else:
        label = edition.name(name)
    return Answer(name, label, wanted, tolerance, computed, *agreement, outcome)
