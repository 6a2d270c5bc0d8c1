"""The same HTML, laid out in pages by WeasyPrint."""

import contextlib
import io

from treenail.engine.assessment import Assessment
from treenail.engine.units import System
from treenail.grammar.diagnostics import problem
from treenail.reports.html import render_html


def render_pdf(
    assessment: Assessment, system: System = "us", *, paper: str = "letter", summary: bool = False
) -> bytes:
    try:
        # Without its libraries WeasyPrint prints its own advice, which would spoil --json.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (ImportError, OSError):
        raise problem(
            "no-pdf",
            "PDF output needs WeasyPrint's system library, Pango, which was not found.",
            "On Debian or Ubuntu: apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0\n"
            'Elsewhere, follow "First Steps" in WeasyPrint\'s documentation. '
            "HTML and JSON work without it.",
        ) from None
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher

    # Every asset is embedded in the page, so nothing else may be fetched.
    fetcher = URLFetcher(allowed_protocols={"data"})
    html = render_html(assessment, system, paper=paper, summary=summary, linked=False)
    page = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return bytes(page.write_pdf(font_config=FontConfiguration()))
