"""HTML laid out in pages by WeasyPrint, which may fetch the bundled fonts and nothing else."""

import contextlib
import hashlib
import io
import re
from typing import Any

from treenail.grammar import cache
from treenail.grammar.diagnostics import printable, problem
from treenail.reports.typesetting.fonts import ASSETS, embedded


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
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    # WeasyPrint's parsers are slow over long data URLs, so each font gets a short name.
    fonts = {f"font:{path.name}": path for path in ASSETS.glob("*.woff2")}
    for url, path in fonts.items():
        html = html.replace(f"data:font/woff2;base64,{embedded(path.name)}", url)

    class Fonts(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            return URLFetcherResponse(url, _unpacked(fonts[url].read_bytes()))

    # One control character in a font's character map would leave the whole PDF unsearchable.
    visible = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: printable(match[0]), html)
    page = weasyprint.HTML(string=visible, url_fetcher=Fonts())
    return page.render(font_config=FontConfiguration())


def _unpacked(woff2: bytes) -> bytes:
    def unpack() -> bytes:
        from fontTools.ttLib import woff2 as codec

        font = io.BytesIO()
        codec.decompress(io.BytesIO(woff2), font)
        return font.getvalue()

    return cache.remembered(f"font {hashlib.sha256(woff2).hexdigest()}", unpack)
