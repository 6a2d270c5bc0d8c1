"""HTML laid out in pages by WeasyPrint, which may fetch only what a page embeds."""

import base64
import contextlib
import functools
import gc
import io
import logging
import logging.handlers
import re
from collections.abc import Iterator
from typing import Any

from treenail.grammar.diagnostics import printable, problem
from treenail.reports.typesetting.fonts import ASSETS, embedded, foreign, unpacked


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
            if url.startswith(("data:image/png;", "data:image/jpeg;")):
                kind, _, content = url[5:].partition(";base64,")
                return URLFetcherResponse(url, base64.b64decode(content), {"Content-Type": kind})
            return URLFetcherResponse(url, unpacked(fonts[url].name))

    # One control character in a font's character map would leave the whole PDF unsearchable.
    visible = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: printable(match[0]), html)
    # The parser is also slow over entities, of which a working has thousands.
    spelt = spelt_out(visible, unprintable(visible)).replace("&nbsp;", "\xa0")
    with without_collector():
        page = weasyprint.HTML(string=spelt, url_fetcher=Fonts())
        return page.render(font_config=FontConfiguration())


@contextlib.contextmanager
def without_collector() -> Iterator[None]:
    """Pause the garbage collector, since layout makes millions of objects and frees few."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def unprintable(text: str) -> str:
    """The characters that neither the bundled fonts nor any of this machine's can draw."""
    return _lacking(foreign(text))


def spelt_out(html: str, letters: str) -> str:
    """Replace these characters with their codes, as [U+1234], for when no font can draw them."""
    codes = {ord(letter): f"[U+{ord(letter):04X}]" for letter in letters}
    return html.translate(codes) if codes else html


@functools.lru_cache(maxsize=32)
def _lacking(letters: str) -> str:
    """Find the letters that no font has, from the warnings that WeasyPrint logs as it draws."""
    if not letters:
        return ""
    import weasyprint

    warnings = logging.handlers.BufferingHandler(10**6)
    logger = logging.getLogger("weasyprint")
    level, spreads = logger.level, logger.propagate
    logger.addHandler(warnings)
    logger.setLevel(logging.WARNING)
    logger.propagate = False
    try:
        weasyprint.HTML(string="".join(f"<p>&#{ord(letter)};" for letter in letters)).write_pdf()
    finally:
        logger.removeHandler(warnings)
        logger.setLevel(level)
        logger.propagate = spreads
    said = " ".join(r.getMessage() for r in warnings.buffer if ".notdef" in str(r.msg))
    return "".join(letter for letter in letters if f"(U+{ord(letter):04X})" in said)
