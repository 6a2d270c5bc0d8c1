"""What the published documents share: their templates, and the way to PDF."""

from pathlib import Path

import jinja2

from treenail.engine.library import release_words
from treenail.reports.calculation.templating import PAPERS, environment
from treenail.reports.typesetting.paging import paginate


def templates() -> jinja2.Environment:
    """Return the Jinja environment of the published documents."""
    return environment(Path(__file__).parent / "templates")


def render(template: str, paper: str = "letter", **context: object) -> str:
    """Render a published document's template as one file that needs no script or network."""
    shared: dict[str, object] = {"paper": PAPERS[paper], "release_words": release_words}
    return templates().get_template(template).render(shared | context)


def to_pdf(html: str) -> bytes:
    """Convert a published document from HTML to PDF."""
    return bytes(paginate(html).write_pdf())
