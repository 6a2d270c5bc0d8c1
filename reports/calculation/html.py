"""The report as one HTML file that needs no script and no network."""

from collections.abc import Callable, Mapping

from attrs import asdict, frozen
from markupsafe import Markup

from treenail.engine.assessment import Assessment
from treenail.engine.joints import UnreadableJoint
from treenail.engine.numbers.units import System
from treenail.engine.standard import Standard
from treenail.reports import frame
from treenail.reports.calculation import criteria, submittal
from treenail.reports.calculation.submittal import Design
from treenail.reports.calculation.templating import PAPERS, environment, in_units
from treenail.reports.calculation.working import Working, provisions, take_common, working
from treenail.reports.calculation.working_lines import LineWriter
from treenail.reports.drawings.key_drawings import key_drawings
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
    full: bool = False
    """Every joint under every load combination, besides the working of those that govern."""


class Pages:
    """Renders a report's HTML in parts, each of which starts a sheet and can be laid out alone."""

    def __init__(
        self, assessment: Assessment, options: Options, linked: bool = False, preface: str = ""
    ) -> None:
        """`linked` links each symbol to its step. `preface` is markup that stands before all."""
        self.assessment, self.options, self.preface = assessment, options, Markup(preface)
        self._scheduled = submittal.designs(assessment)
        self.designs = [design for design in self._scheduled if not design.leader.by_others]
        self.single = len(assessment.joints) == 1 and bool(self.designs) and not assessment.frame
        self._linked = linked
        self._written: dict[str, str] = {}
        self._workings = {design: working(design) for design in self.designs}
        self._common = {one: take_common(self._of(one)) for one in assessment.standards}
        self._bases = submittal.bases(assessment)
        self._context = {
            "assessment": assessment,
            "project": assessment.project,
            "paper": PAPERS[options.paper],
            "summary": options.summary,
            "single": self.single,
            "linked": linked,
            "full": options.full,
            "said": []
            if self.single
            else [*criteria.on_rules(assessment), *criteria.on_all_loads(assessment)],
            "frame": frame,
            **in_units(options.units),
        }

    def _of(self, standard: Standard) -> dict[Design, Working]:
        return {one: found for one, found in self._workings.items() if one.standard is standard}

    def _render(self, template: str, **context: object) -> str:
        return lean(environment().get_template(template).render(self._context | context))

    def _setter(self, standard: Standard, prefix: str) -> LineWriter:
        return LineWriter(standard, self.options.units, prefix, self._linked)

    def head(self) -> str:
        return self._render("head.html")

    def front(self) -> str:
        """The cover, the design criteria and the key drawings."""
        return self._once("front", self._front)

    def _front(self) -> str:
        if self.single:
            return str(self.preface)
        assessment, system = self.assessment, self.options.units
        front = self._render(
            "front.html",
            designs=self._scheduled,
            attention=criteria.for_the_cover(assessment, self.designs, system),
            criteria=criteria,
            views=list(key_drawings(assessment, system)) if assessment.frame else [],
            **self._of_standards(),
        )
        return f"{self.preface}{front}"

    def schedule(self, sheets: Mapping[str, int] | None = None) -> str:
        """The schedule, which gives the sheet of each anchor in `sheets`."""
        if self.single:
            return ""
        errors = [joint for joint in self.assessment.joints if isinstance(joint, UnreadableJoint)]
        return self._render("schedule.html", designs=self._scheduled, errors=errors, sheets=sheets)

    def design(self, design: Design) -> str:
        def render() -> str:
            setter, work = self._setter(design.standard, design.anchor), self._workings[design]
            shares = bool(self._common[design.standard])
            return self._render("design.html", design=design, work=work, set=setter, shares=shares)

        return self._once(design.anchor, render)

    def basis(self) -> str:
        return self._once("basis", self._basis)

    def _basis(self) -> str:
        used = {
            one: provisions(one, [*self._of(one).values()], self._common[one])
            for one in self._common
        }
        return self._render("basis.html", used=used, **self._of_standards())

    def _of_standards(self) -> dict[str, object]:
        setters = {
            b.standard: self._setter(b.standard, f"b{at}") for at, b in enumerate(self._bases)
        }
        return {"bases": self._bases, "common": self._common, "setters": setters}

    def _once(self, part: str, render: Callable[[], str]) -> str:
        if part not in self._written:
            self._written[part] = render()
        return self._written[part]

    def body(self) -> str:
        return "".join(
            [self.front(), self.schedule(), *map(self.design, self.designs), self.basis()]
        )

    def document(self) -> str:
        """The whole report, without its record."""
        return f"{self.head()}{self.body()}{_END}"

    def record(self, pages: Mapping[str, object], **more: object) -> str:
        """Build the report's JSON record, with the digests of its pages and any further options."""
        return make_record(self.assessment, asdict(self.options) | more, pages)


def render_html(
    assessment: Assessment,
    system: System = "us",
    *,
    paper: str = "letter",
    summary: bool = False,
    full: bool = False,
) -> str:
    """Render the calculation as HTML, with the record from which it can be verified."""
    pages = Pages(assessment, Options(system, paper, summary, full), linked=True)
    document = pages.document()
    record = f"{RECORD_OPENING}{pages.record(of_html(document))}</script>\n"
    return document.removesuffix(_END) + record + _END
