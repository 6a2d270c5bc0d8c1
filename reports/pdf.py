"""The same HTML, laid out in pages by WeasyPrint, as PDF/A-3 with its record attached."""

import contextlib
import io
from typing import Any

from treenail.engine.assessment import Assessment
from treenail.engine.units import System
from treenail.grammar.diagnostics import problem
from treenail.reports.html import render_pages
from treenail.reports.issued import pdf_pages
from treenail.reports.record import FILE_NAME, make_record


def typesetter() -> str | None:
    """The versions that decide where lines and pages break; None where PDF cannot be made."""
    try:
        # Without its libraries WeasyPrint prints its own advice, which would spoil --json.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
            from weasyprint.text.ffi import pango
    except (ImportError, OSError):
        return None
    return f"WeasyPrint {weasyprint.__version__}, Pango {pango.pango_version()}"


def render_pdf(
    assessment: Assessment, system: System = "us", *, paper: str = "letter", summary: bool = False
) -> bytes:
    document = lay_out(assessment, system, paper=paper, summary=summary)
    import weasyprint

    options = {"units": system, "paper": paper, "summary": summary, "typesetter": typesetter()}
    record = make_record(assessment, options, pdf_pages(document.write_pdf()))
    attachment = weasyprint.Attachment(
        file_obj=io.BytesIO(record.encode()), name=FILE_NAME, relationship="Source"
    )
    return bytes(document.write_pdf(pdf_variant="pdf/a-3b", attachments=[attachment]))


def lay_out(assessment: Assessment, system: System, *, paper: str, summary: bool) -> Any:
    return paginate(render_pages(assessment, system, paper=paper, summary=summary, linked=False))


def paginate(html: str) -> Any:
    """WeasyPrint's document for a page that embeds all of its assets."""
    if typesetter() is None:
        raise problem(
            "no-pdf",
            "PDF output needs WeasyPrint's system library, Pango, which was not found.",
            "On Debian or Ubuntu: apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0\n"
            'Elsewhere, follow "First Steps" in WeasyPrint\'s documentation. '
            "HTML and JSON work without it.",
        )
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher

    # Every asset is embedded in the page, so nothing else may be fetched.
    fetcher = URLFetcher(allowed_protocols={"data"})
    page = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return page.render(font_config=FontConfiguration())
