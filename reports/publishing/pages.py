"""What the published documents share: their templates, and the way to PDF."""

from pathlib import Path

import jinja2

from treenail.engine.library import release_words
from treenail.reports.calculation.templating import PAPERS, environment
from treenail.reports.typesetting.paging import paginate


def templates() -> jinja2.Environment:
    return environment(Path(__file__).parent / "templates")


def render(template: str, paper: str = "letter", **context: object) -> str:
    """A template that extends `base.html`, as one file that needs no script and no network."""
    shared: dict[str, object] = {"paper": PAPERS[paper], "release_words": release_words}
    return templates().get_template(template).render(shared | context)


def to_pdf(html: str) -> bytes:
    return bytes(paginate(html).write_pdf())
