"""What is shown beside a draft: its faults, and its clauses, examples, changes or impact."""

import contextlib
import itertools
from pathlib import Path

from attrs import frozen

from treenail import api
from treenail.drafting import lint_source, swing
from treenail.editing import Definition, definitions
from treenail.engine.diff.other_standards import compare_within
from treenail.engine.impact.rule_swaps import measure
from treenail.engine.impact.sweep_results import run_sweeps
from treenail.engine.impact.sweeps import read_sweeps
from treenail.engine.library import DRAFT, Library, age
from treenail.engine.proving.coverage import coverage, specific
from treenail.engine.proving.examination import examine
from treenail.grammar import syntax
from treenail.grammar.diagnostics import Diagnostic, TreenailError, problem
from treenail.grammar.source import Source
from treenail.reports.publishing import pages
from treenail.reports.publishing.book import render_book, render_clause
from treenail.reports.publishing.impact import ImpactReport
from treenail.reports.publishing.impact_plots import limit_plots
from treenail.reports.publishing.redline import render_redline
from treenail.reports.text.examples import UNPROVEN
from treenail.workbench.advice import on_screen
from treenail.workbench.context import render
from treenail.workbench.forms import Form
from treenail.workbench.frames import Frame
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.project_files import ProjectFile

NAME = "the draft"
PANES = ("clauses", "examples", "changes", "impact")
_MOST_POINTS = 500


@frozen
class Review:
    """A request to review a draft rule file in one of the editor's panes."""

    installed: InstalledRules
    source: Source
    pane: str
    baseline: str
    """The edition to compare with; if empty, the one that the draft starts from."""
    joints: Frame | None
    sweep: str

    def answer(self) -> dict[str, object]:
        installed = self.installed.library
        faults = lint_source(installed, self.source)
        found: dict[str, object] = {
            "faults": render("draft-faults.html", faults=faults, name=NAME),
            "marks": [_mark(fault) for fault in faults if fault.place and fault.place.file == NAME],
            "symbols": list(map(_symbol, definitions(installed, self.source).values())),
        }
        try:
            library, label = installed.including(self.source)
            tree = library.standard(label).files[0].tree
        except TreenailError:
            return found
        found |= {"label": label, "origin": _origin(tree, installed), **self._inherited(tree)}
        try:
            return found | {"pane": self._pane(library, label)}
        except TreenailError as error:
            return found | {"pane": render("faults.html", faults=error.diagnostics)}

    def document(self, suffix: str) -> tuple[str, bytes]:
        """Return the name and content of the pane's download: a ballot, impact report or book."""
        library, label = self.installed.library.including(self.source)
        if self.pane in ("changes", "impact"):
            name, html = f"{label}-{self.pane}", self._document(library, label)
        else:
            standard, examination = library.standard(label), examine(library, label)
            name = label
            html = render_book(standard, linked=suffix == "html", examination=examination)
        return name, html.encode() if suffix == "html" else pages.to_pdf(html)

    def _inherited(self, tree: syntax.Pack) -> dict[str, str]:
        """The clauses that can still be copied in to be replaced."""
        if not (base := _extended(tree, self.installed.library)):
            return {}
        own = {clause.number for clause in tree.clauses}
        standard = self.installed.library.standard(base)
        clauses = [clause for clause in standard.clauses.values() if clause.number not in own]
        return {"base": base, "inherited": render("clause-options.html", clauses=clauses)}

    def _pane(self, library: Library, label: str) -> str:
        standard = library.standard(label)
        if self.pane == "clauses":
            typeset = []
            for clause in standard.files[0].tree.clauses:
                number = (
                    standard.tables[clause.title].clause
                    if clause.title in standard.tables and clause.verb == "amend"
                    else clause.number
                )
                typeset.append(
                    (clause, render_clause(standard, number) if number in standard.clauses else "")
                )
            return render("draft-clauses.html", typeset=typeset)
        if self.pane != "examples":
            return render("framed.html", title=self.pane, document=self._document(library, label))
        examination = examine(library, label)
        # A table's rows are trials of one example, and are shown under one heading.
        groups = itertools.groupby(examination.trials, lambda trial: id(trial.example.tree))
        unreached = specific(coverage([standard]).unreached)
        return render(
            "draft-examples.html",
            examination=examination,
            examples=[list(trials) for _, trials in groups],
            advice=UNPROVEN,
            unreached=[p for p in unreached if p.file == label and p not in examination.unproven],
            name=NAME,
        )

    def _document(self, library: Library, label: str) -> str:
        installed = self.installed.library
        before = self.baseline or _origin(library.file(label).tree, installed)
        if not before:
            message = "This is a new pack, so it has no earlier edition."
            raise problem("usage", message, 'Choose rules under "Compare with".')
        before = installed.select(before)
        if self.pane == "changes":
            old, new = installed.standard(before), library.standard(label)
            moved = swing((installed, before), (library, label))
            comparison = compare_within(installed, old, new)
            return render_redline(comparison, examine(library, label), swing=moved)
        frame = self.joints or Frame(self.installed, self._examples(before))
        sides = (installed, before), (library, label)
        impact = measure(
            *sides, Path(ProjectFile.name), api.DEFAULT_PACK, content_of=frame.content_of
        )
        grid = None
        if self.sweep.strip():
            sweeps = read_sweeps([self.sweep], impact)
            # The editor's error marks wait for this answer.
            if len(sweeps[0].values) * len(impact.joints) > _MOST_POINTS:
                message = f"Here a sweep takes at most {_MOST_POINTS} points over all joints."
                raise problem("too-large", message, "Use fewer.")
            limit_plots(impact, sweeps)
            grid = run_sweeps(impact, sweeps, workers=1)
        return ImpactReport(impact, grid).to_html()

    def _examples(self, label: str) -> list[Form]:
        """The example joint of these rules, or of the first rules that they are a part of."""
        library = self.installed.library
        wholes = [e for pack in self.installed.packs.values() if pack.whole for e in pack.editions]
        for edition in [] if label in wholes else wholes:
            with contextlib.suppress(TreenailError):
                if any(file.label == label for file in library.standard(edition).files):
                    return [Form.example(library.standard(edition), "us")]
        return [Form.example(library.standard(label), "us")]


def _extended(tree: syntax.Pack, installed: Library) -> str:
    return installed.select(tree.extended[0].label) if tree.extended else ""


def _origin(tree: syntax.Pack, installed: Library) -> str:
    """The released text that a draft is a copy of, or else what it amends or follows."""
    if tree.label in installed.labels and installed.state(tree.label) != DRAFT:
        return tree.label
    earlier = [label for label in installed.editions(tree.name) if age(label) <= age(tree.label)]
    return _extended(tree, installed) or "".join(earlier[-1:])


def _symbol(one: Definition) -> dict[str, object]:
    """One of the draft has its line. Of another, the editor shows the text."""
    own = one.at.source.name == NAME
    where = {"line": one.at.place.line} if own else {"text": one.statement.text}
    return {"name": one.name, "meaning": one.meaning, **where}


def _mark(fault: Diagnostic) -> dict[str, object]:
    assert fault.place
    where = {name: getattr(fault.place, name) or 1 for name in ("line", "column", "length")}
    return where | {"severity": fault.severity, "message": fault.message, "fix": on_screen(fault)}
