"""A comparison as a ballot: the proposal, its reach, the marked text, and a place to vote."""

from collections.abc import Iterator

from attrs import evolve, frozen

from treenail.engine.diff.alerts import alerts
from treenail.engine.diff.changes import Change, Comparison, paired_examples
from treenail.engine.diff.pairing import paired, paired_statements
from treenail.engine.impact.swing import Swing
from treenail.engine.numbers.units import System
from treenail.engine.proving.examination import Examination
from treenail.engine.standard import Amendment, Clause, RuleFile, Standard
from treenail.engine.typecheck.composition import clause_order
from treenail.engine.typecheck.examples import looks_back
from treenail.grammar import syntax as s
from treenail.reports.publishing import markup_diff, pages
from treenail.reports.publishing.diff_text import TAKING_UP, conclusion, named
from treenail.reports.publishing.provisions import Edition, Provision
from treenail.reports.publishing.worked_examples import Answer, WorkedExample, worked_examples

_MOST_LISTED = 4


@frozen
class MarkedClause:
    number: str
    old: Clause | None
    new: Clause | None
    pairs: list[tuple[Provision | None, Provision | None]]
    changes: list[Change]
    """In meaning."""
    amendment: Amendment | None

    @property
    def in_rows(self) -> bool:
        """Whether only some rows are amended, so that nothing else of the clause is shown."""
        return bool(self.amendment and self.amendment.verb == "amend")

    @property
    def reasons(self) -> list[s.Prose]:
        """The decisions and errata that the proposal adds or rewords."""
        nodes = (b.node for a, b in self.pairs if b and not (a and a.node == b.node))
        if self.amendment and not self.new:
            nodes = (node for node in self.amendment.later.statements)
        return [n for n in nodes if isinstance(n, s.Prose) and n.label in ("decision", "erratum")]

    @property
    def summary(self) -> list[Change]:
        """The changes to list, cut to one line for a long clause that is added or deleted whole."""
        if (self.old and self.new) or len(self.changes) <= _MOST_LISTED:
            return self.changes
        first, *others = self.changes
        return [evolve(first, words=f"{first.words}, with its {len(others)} provisions")]


@frozen
class MovedResult:
    title: str
    old: Answer
    new: Answer
    same_inputs: bool


def render_redline(
    comparison: Comparison,
    examination: Examination,
    system: System | None = None,
    *,
    paper: str = "letter",
    swing: Swing | None = None,
) -> str:
    """Render a comparison as an HTML ballot. `examination` is that of the proposed rules."""
    old, new = Edition(comparison.old, system), Edition(comparison.new, system)
    examples = _examples(old, new, examination)
    return pages.render(
        "redline.html",
        paper,
        comparison=comparison,
        clauses=list(_marked_clauses(comparison, old, new)),
        withdrawn=_files_only_in(comparison.old, comparison.new),
        proposed=_files_only_in(comparison.new, comparison.old),
        moved=[result for a, b in examples if a and b for result in _moved_results(a, b)],
        lost=[b.tree.title for a, b in examples if a and b and a.runs and not b.runs],
        added=[b for a, b in examples if b and not a],
        kept=sum(1 for a, b in examples if a and b and a.runs and b.runs),
        examination=examination,
        swing=swing,
        alerts=alerts(comparison.old, comparison.new),
        stopped=[one for one in comparison.new.files[0].tree.examples if looks_back(one)],
        edition=new,
        named=named,
        taking_up=TAKING_UP,
        conclusion=conclusion(comparison),
        marking=markup_diff,
    )


def _files_only_in(standard: Standard, other: Standard) -> list[RuleFile]:
    shared = {file.digest for file in other.files}
    return [file for file in standard.files if file.digest not in shared]


def _marked_clauses(comparison: Comparison, old: Edition, new: Edition) -> Iterator[MarkedClause]:
    touched = {change.clause for change in comparison.changes + comparison.editorial} - {""}
    for number in sorted(touched, key=clause_order):
        a, b = old.standard.clauses.get(number), new.standard.clauses.get(number)
        before = {id(p.node): p for p in old.provisions(a)} if a else {}
        after = {id(p.node): p for p in new.provisions(b)} if b else {}
        nodes = paired_statements(*([p.node for p in side.values()] for side in (before, after)))
        pairs = [(before.get(id(first)), after.get(id(second))) for first, second in nodes]
        changes = [change for change in comparison.changes if change.clause == number]
        known = {file.digest for file in old.standard.files}
        made = [
            one
            for one in new.standard.amendments
            if one.number == number and one.by.digest not in known
        ]
        yield MarkedClause(number, a, b, pairs, changes, made[0] if len(made) == 1 else None)


def _examples(
    old: Edition, new: Edition, examination: Examination
) -> list[tuple[WorkedExample | None, WorkedExample | None]]:
    before = {id(example.tree): example for example in worked_examples(old)}
    after = {id(example.tree): example for example in worked_examples(new, examination)}
    pairs = paired_examples(old.standard, new.standard)
    return [(before.get(id(a)), after.get(id(b))) for a, b in pairs]


def _moved_results(old: WorkedExample, new: WorkedExample) -> Iterator[MovedResult]:
    runs = paired(old.runs, new.runs, lambda run: frozenset(run.given.items()), lambda _: True)
    for before, after in runs:
        if before is None or after is None:
            continue
        for a, b in paired(
            before.answers, after.answers, lambda a: (a.name, a.expected), lambda a: a.name
        ):
            if a and b and (a.outcome, a.met) != (b.outcome, b.met):
                yield MovedResult(after.title, a, b, before.given == after.given)
