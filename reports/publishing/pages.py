"""What the published documents share: their templates, and the way to PDF."""

import re
from pathlib import Path

import jinja2

from treenail.grammar.diagnostics import printable
from treenail.reports.html import PAPERS, environment
from treenail.reports.pdf import paginate


def templates() -> jinja2.Environment:
    return environment(Path(__file__).parent / "templates")


def render(template: str, paper: str = "letter", **context: object) -> str:
    """A template that extends `base.html`, as one file that needs no script and no network."""
    return templates().get_template(template).render(paper=PAPERS[paper], **context)


def to_pdf(html: str) -> bytes:
    # One control character in a font's character map would leave the whole PDF unsearchable.
    visible = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: printable(match[0]), html)
    return bytes(paginate(visible).write_pdf())
