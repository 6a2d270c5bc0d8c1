"""The report as one HTML file that needs no script and no network."""

from collections.abc import Mapping

from attrs import asdict, frozen
from markupsafe import Markup

from treenail.engine.assessment import Assessment
from treenail.engine.evaluation import Dependencies
from treenail.engine.joints import UnreadableJoint
from treenail.engine.numbers.units import System
from treenail.engine.standard import Standard
from treenail.reports import frame
from treenail.reports.calculation import submittal
from treenail.reports.calculation.submittal import Design
from treenail.reports.calculation.summary import doubts_about_loads, shared_notes
from treenail.reports.calculation.templating import PAPERS, environment, in_units
from treenail.reports.calculation.working import Working, take_common, working
from treenail.reports.calculation.working_lines import LineWriter
from treenail.reports.record.contents import make_record
from treenail.reports.record.form import RECORD_OPENING
from treenail.reports.record.pages import of_html
from treenail.reports.typesetting.equations import lean

_END = "</body>\n</html>\n"


@frozen
class Options:
    """The units, paper size and level of detail of a report."""

    units: System = "us"
    paper: str = "letter"
    summary: bool = False
    """The first sheet of each design, and no working."""


class Pages:
    """Renders a report's HTML in parts, each of which starts a sheet and can be laid out alone."""

    def __init__(
        self, assessment: Assessment, options: Options, linked: bool = False, preface: str = ""
    ) -> None:
        """`linked` links each symbol to its step. `preface` is markup that stands before all."""
        self.assessment, self.options, self.preface = assessment, options, Markup(preface)
        self.designs = submittal.designs(assessment)
        self.single = len(assessment.joints) == 1 and bool(self.designs) and not assessment.frame
        self._linked = linked
        self._written: dict[Design, str] = {}
        self._workings = {design: working(design) for design in self.designs}
        self._common = {one: take_common(self._of(one)) for one in assessment.standards}
        self._context = {
            "assessment": assessment,
            "project": assessment.project,
            "paper": PAPERS[options.paper],
            "summary": options.summary,
            "single": self.single,
            "linked": linked,
            "doubts": doubts_about_loads(assessment),
            "said": [] if self.single else shared_notes(assessment),
            **in_units(options.units),
        }

    def _of(self, standard: Standard) -> list[Working]:
        return [found for design, found in self._workings.items() if design.standard is standard]

    def _render(self, template: str, **context: object) -> str:
        return lean(environment().get_template(template).render(self._context | context))

    def _setter(self, standard: Standard, prefix: str) -> LineWriter:
        return LineWriter(standard, self.options.units, prefix, self._linked)

    def head(self) -> str:
        return self._render("head.html")

    def front(self, sheets: Mapping[str, int] | None = None) -> str:
        """The cover and the schedule, which gives the sheet of each anchor in `sheets`."""
        if self.single:
            return str(self.preface)
        homes = {result: design for design in self.designs for result in design.results}
        errors = [joint for joint in self.assessment.joints if isinstance(joint, UnreadableJoint)]
        front = self._render("front.html", homes=homes, errors=errors, sheets=sheets, frame=frame)
        return f"{self.preface}{front}"

    def design(self, design: Design) -> str:
        if design not in self._written:
            setter, work = self._setter(design.standard, design.anchor), self._workings[design]
            html = self._render("design.html", design=design, work=work, set=setter)
            self._written[design] = html
        return self._written[design]

    def basis(self) -> str:
        bases = submittal.bases(self.assessment)
        used = {}
        for standard in self.assessment.standards:
            workings, clauses = self._of(standard), standard.clauses.values()
            rests_on = Dependencies.of_all(work.mask for work in workings).includes
            used[standard] = [
                c
                for c in clauses
                if not workings or any(map(rests_on, [c, *standard.including(c)]))
            ]
        setters = {b.standard: self._setter(b.standard, f"b{at}") for at, b in enumerate(bases)}
        return self._render(
            "basis.html", bases=bases, common=self._common, used=used, setters=setters
        )

    def body(self, sheets: Mapping[str, int] | None = None) -> str:
        return "".join([str(self.front(sheets)), *map(self.design, self.designs), self.basis()])

    def document(self) -> str:
        """The whole report, without its record."""
        return f"{self.head()}{self.body()}{_END}"

    def record(self, pages: Mapping[str, object], **more: object) -> str:
        """Build the report's JSON record, with the digests of its pages and any further options."""
        return make_record(self.assessment, asdict(self.options) | more, pages)


def render_html(
    assessment: Assessment, system: System = "us", *, paper: str = "letter", summary: bool = False
) -> str:
    """Render the calculation as HTML, with the record from which it can be verified."""
    pages = Pages(assessment, Options(system, paper, summary), linked=True)
    document = pages.document()
    record = f"{RECORD_OPENING}{pages.record(of_html(document))}</script>\n"
    return document.removesuffix(_END) + record + _END
