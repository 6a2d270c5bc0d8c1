"""Runs a pack's own and inherited examples, and tells a deliberate change from a broken one."""

from collections.abc import Iterator

from attrs import evolve, frozen

from treenail.engine.diff.syntax_nodes import provisions
from treenail.engine.library import DRAFT, Library
from treenail.engine.numbers.values import Gap
from treenail.engine.proving.coverage import Part, parts_of, specific
from treenail.engine.proving.dropped_checks import run_earlier
from treenail.engine.proving.examples import ExampleResult, Finding, run_examples
from treenail.engine.proving.expectation_trace import consulted
from treenail.engine.proving.proof import unproven
from treenail.engine.standard import Example, Outdated, RuleFile, Standard
from treenail.grammar.diagnostics import TreenailError

PASSED, FAILED, CHANGED, OUTDATED = "passed", "failed", "changed", "outdated"


@frozen
class Trial:
    """The result of one example, or one row of it, under one standard."""

    example: Example | Outdated
    status: str
    """`changed` and `outdated` are for inherited examples, where an amendment is the cause."""
    findings: tuple[Finding, ...] = ()
    causes: tuple[str, ...] = ()
    """The amended clauses on which the difference rests."""
    amended_by: str = ""
    unproven: tuple[Part, ...] = ()
    """What is amended in those clauses, and proved by none of the amendment's own examples."""

    @property
    def title(self) -> str:
        return self.example.title if isinstance(self.example, Example) else self.example.tree.title

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why the example cannot be run, if it is outdated."""
        return self.example.reasons if isinstance(self.example, Outdated) else ()

    @property
    def ok(self) -> bool:
        return self.status != FAILED and not self.unproven


@frozen(eq=False)
class Examination:
    """The results of an edition's own and inherited examples, and what they leave unproven."""

    standard: Standard
    trials: tuple[Trial, ...]
    unproven: tuple[Part, ...]
    """What a draft amends, or what changes an inherited result, that no example proves."""

    @property
    def ok(self) -> bool:
        return all(trial.ok for trial in self.trials) and not self.unproven

    def owns(self, trial: Trial) -> bool:
        return trial.example.file is self.standard.files[0]


def examine(library: Library, label: str) -> Examination:
    """Run the examples of an edition, or raise the faults that keep it from loading."""
    return _Examiner(library).examination(label)


class _Examiner:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._examinations: dict[str, Examination] = {}
        self._unproven: dict[RuleFile, list[Part]] = {}

    def examination(self, label: str) -> Examination:
        if label not in self._examinations:
            standard = self._library.standard(label)
            trials = [self._of_result(standard, result) for result in run_examples(standard)]
            trials += [self._of_outdated(standard, example) for example in standard.outdated]
            draft = self._library.state(standard.label) == DRAFT
            bases = self._library.bases(standard.label) if draft else []
            for result in run_earlier(standard, bases) if draft else ():
                trials.append(
                    Trial(result.example, PASSED if result.passed else FAILED, result.findings)
                )
            missed = [part for trial in trials for part in trial.unproven]
            if draft:
                missed += self._unproven_in(standard.files[0], standard)
            self._examinations[label] = Examination(standard, tuple(trials), (*specific(missed),))
        return self._examinations[label]

    def _of_result(self, standard: Standard, result: ExampleResult) -> Trial:
        example, findings = result.example, result.findings
        if result.passed:
            return Trial(example, PASSED, findings)
        failed = Trial(example, FAILED, findings)
        earlier = [(b, t) for b, t in self._earlier(standard, example) if t.title == example.title]
        if not earlier or any(trial.status == FAILED for _, trial in earlier):
            return failed
        shipped = {file.label for file in standard.files if file.released}
        for _, trial in earlier:
            # What a shipped edition superseded stays superseded, whatever is amended on top.
            if trial.findings == findings or trial.amended_by in shipped:
                return evolve(trial, example=example)
        base, before = earlier[0]
        if not isinstance(before.example, Example):
            return failed
        amended, causes, missed = _amended(base, standard), set[str](), list[Part]()
        for expected, now, then in zip(example.expected, findings, before.findings, strict=True):
            if now.met or now == then:
                continue
            # Each difference needs its own cause: one amended figure does not excuse the next.
            rests_on = consulted(standard, example, expected)
            rests_on |= consulted(base, before.example, expected)
            if now.computed == Gap.FAULT.value or not rests_on & amended:
                return failed
            causes |= rests_on & amended
            missed += _not_restated(base, standard, expected.name, rests_on & amended)
        changed = Trial(example, CHANGED, findings, unproven=tuple(missed))
        return self._caused(changed, standard, causes, before)

    def _of_outdated(self, standard: Standard, example: Outdated) -> Trial:
        earlier = list(self._earlier(standard, example))
        if not earlier or any(trial.status == FAILED for _, trial in earlier):
            return Trial(example, FAILED)
        for _, trial in earlier:
            if trial.status == OUTDATED:
                return evolve(trial, example=example)
        base, named = earlier[0][0], set[str]()
        for _, trial in (pair for pair in earlier if pair[0] is base):
            assert isinstance(trial.example, Example)
            named |= {base.symbols[name].clause for name in trial.example.given}
            for expected in trial.example.expected:
                named |= consulted(base, trial.example, expected)
        amended = _amended(base, standard)
        if not amended:
            return Trial(example, FAILED)
        return self._caused(
            Trial(example, OUTDATED), standard, named & amended or amended, earlier[0][1]
        )

    def _caused(self, trial: Trial, standard: Standard, causes: set[str], before: Trial) -> Trial:
        missed = [*before.unproven, *trial.unproven]
        for number in sorted(causes & standard.clauses.keys()):
            file = standard.clauses[number].author
            missed += [part for part in self._unproven_in(file, standard) if part.clause == number]
        return evolve(
            trial,
            causes=tuple(sorted(causes)) or before.causes,
            amended_by=standard.label,
            unproven=tuple(dict.fromkeys(missed)),
        )

    def _unproven_in(self, file: RuleFile, within: Standard) -> list[Part]:
        if file not in self._unproven:
            try:
                draft = self._library.state(file.label) == DRAFT
                bases = self._library.bases(file.label) if draft else []
                self._unproven[file] = unproven(self._library.standard(file.label), bases, draft)
            except TreenailError:
                self._unproven[file] = [p for p in parts_of(within) if p.file == file.label]
        return self._unproven[file]

    def _earlier(
        self, standard: Standard, example: Example | Outdated
    ) -> Iterator[tuple[Standard, Trial]]:
        """The example under each pack that this one names, starting with the one it extends."""
        for link in sorted(standard.files[0].tree.links, key=lambda link: link.verb != "extends"):
            try:
                below = self.examination(self._library.select(f"{link.pack}@{link.edition}"))
            except TreenailError:
                continue
            for trial in below.trials:
                if trial.example.tree is example.tree:
                    yield below.standard, trial


def _amended(base: Standard, standard: Standard) -> set[str]:
    """The clauses that were replaced, deleted or added. Those of a newly used pack are not."""
    packs = {file.tree.name for file in base.files}
    numbers = set(base.clauses.keys() - standard.clauses.keys())
    for number, clause in standard.clauses.items():
        if number in base.clauses:
            differs = provisions(clause.tree) != provisions(base.clauses[number].tree)
        else:
            differs = clause.amendment is not None or clause.pack in packs
        if differs:
            numbers.add(number)
    return numbers


def _not_restated(base: Standard, standard: Standard, name: str, causes: set[str]) -> list[Part]:
    """No example can reach a deleted clause, so one must say what the result is without it."""
    dropped = name in base.checks and name not in standard.checks
    if (
        dropped
        or any(c.amendment for number, c in standard.clauses.items() if number in causes)
        or any(
            expected.name == name
            for example in standard.examples
            if example.file not in base.files
            for expected in example.expected
        )
    ):
        return []
    tree, number = standard.files[0].tree, min(causes)
    span = next((clause.span for clause in tree.clauses if clause.number == number), tree.span)
    description = f"{name}, now that clause {number} of {base.label} is gone"
    return [Part(tree.label, ("result", name, 0), number, description, span, None)]
