"""The report as one HTML file that needs no script and no network."""

import functools
import sys
from pathlib import Path

import jinja2
from markupsafe import Markup

from treenail.engine.assessment import Assessment
from treenail.engine.claims import compare_claims
from treenail.engine.judging import Outcome, explained
from treenail.engine.numbers.figures import digits_to_compare, ratio
from treenail.engine.numbers.series import crossing
from treenail.engine.numbers.tables import KeyCell, Range
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Kind
from treenail.engine.standard import Amendment, Standard
from treenail.engine.version import VERSION
from treenail.grammar import cache
from treenail.grammar.diagnostics import plural
from treenail.reports import attention
from treenail.reports.calculation import series_listings, steps, submittal
from treenail.reports.drawings import canvas, sheet
from treenail.reports.record.contents import layout_digest, make_record
from treenail.reports.record.issued import RECORD_OPENING, html_pages
from treenail.reports.typesetting import chart, equations
from treenail.reports.typesetting.fonts import embedded
from treenail.reports.wording import OUTSIDE_LIMITS, capacity_words, cited, doubtful, verdict_words

_HERE = Path(__file__).parent
_TYPESETTING = Path(equations.__file__).with_name("templates")
PAPERS = {"letter": "Letter", "a4": "A4"}


def render_html(
    assessment: Assessment, system: System = "us", *, paper: str = "letter", summary: bool = False
) -> str:
    """The pages, with the record from which they can be verified."""
    pages = render_pages(assessment, system, paper=paper, summary=summary)
    options = {"units": system, "paper": paper, "summary": summary}
    record = make_record(assessment, options, html_pages(pages))
    return pages.replace("</body>", f"{RECORD_OPENING}{record}</script>\n</body>")


def render_pages(
    assessment: Assessment,
    system: System = "us",
    *,
    paper: str = "letter",
    summary: bool = False,
    linked: bool = True,
) -> str:
    """With `summary`, a page for each joint and no working. `linked` links each symbol."""
    return (
        environment()
        .get_template("report.html")
        .render(
            assessment=assessment,
            paper=PAPERS[paper],
            summary=summary,
            linked=linked,
            parts=submittal.parts(assessment),
            bases=submittal.bases(assessment),
            **in_units(system),
        )
    )


def in_units(system: System) -> dict[str, object]:
    """What templates need in order to write values in one system of units."""
    return {
        "system": system,
        "symbols": equations.Typesetter(system),
        "numbers": equations.Typesetter(system, numbers=True),
        "amount": functools.partial(equations.amount, system=system),
        "unit_name": lambda kind: equations.unit_name(display_unit(kind.dimension, system)),
        "compared": functools.partial(_compared, system=system),
        "key_cell": functools.partial(key_cell, system=system),
    }


@functools.cache
def environment(*folders: Path) -> jinja2.Environment:
    """The report's templates, filters and helpers, after those in any other folders."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, _HERE / "templates", _TYPESETTING]),
        autoescape=True,
        bytecode_cache=_CompiledTemplates(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        symbol=equations.symbol,
        prose=equations.prose,
        cited=cited,
        ratio=ratio,
        plural=plural,
        sentence=lambda text: text[:1].upper() + text[1:],
        explained=explained,
        embedded=embedded,
    )
    environment.tests["doubtful"] = doubtful
    environment.globals.update(
        calculations=steps.calculations,
        inputs=steps.inputs,
        anchors=steps.anchors,
        differences=steps.differences,
        compare_claims=compare_claims,
        worked_case=submittal.worked_case,
        drawing=sheet.drawing,
        drawing_size=(canvas.WIDTH, canvas.HEIGHT),
        bars=chart.bars,
        crossing=crossing,
        notes=attention.notes,
        local_rules=attention.local_rules,
        verdict_words=verdict_words,
        capacity_words=capacity_words,
        outside_limits=OUTSIDE_LIMITS,
        advisory=attention.advisory,
        replaced=_replaced,
        listings=series_listings.listings,
        plotted=series_listings.plotted,
        program=f"Treenail {VERSION}",
    )
    return environment


class _CompiledTemplates(jinja2.BytecodeCache):
    """The checksum covers a template's text, and the layout digest the settings above."""

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(cache.load(self._key(bucket)) or b"")

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        cache.store(self._key(bucket), bucket.bytecode_to_string())

    def _key(self, bucket: jinja2.bccache.Bucket) -> str:
        return (
            f"{jinja2.__version__} {sys.version} {layout_digest()} {bucket.key} {bucket.checksum}"
        )


def _replaced(amendment: Amendment, standard: Standard, system: System) -> list[str]:
    from treenail.engine.diff.changes import replaced  # Few reports need it.

    return list(replaced(amendment, standard, system))


def _compared(outcome: Outcome, marked: bool = True, *, system: System) -> list[Markup]:
    """Demand and supply, with enough figures to show which is the greater."""
    term, values = outcome.check.supply, (outcome.demand, outcome.supply)
    if term is None:
        return [Markup("–")] * 2
    digits = digits_to_compare(values, term.kind, system)
    demand, supply = (
        Markup("–") if value is None else equations.amount(value, term.kind, system, digits)
        for value in values
    )
    return [demand, supply + "*" * (marked and doubtful(outcome))]


def key_cell(cell: KeyCell, kind: Kind, system: System) -> Markup:
    if not isinstance(cell, Range):
        return Markup(", ").join(equations.amount(value, kind, system) for value in cell)
    ends = [("from " if cell.includes_low else "over ", cell.low)]
    ends.append(("up to " if cell.includes_high else "under ", cell.high))
    return Markup(" ").join(
        words + equations.amount(value, kind, system)
        for words, value in ([("", cell.low)] if cell.single else ends)
        if value is not None
    )
