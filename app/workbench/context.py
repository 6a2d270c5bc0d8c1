"""What every view needs: the rules, the workers, the templates and the request's content."""

import io
import re
from pathlib import Path
from typing import Any, TypeVar

from flask import Response, abort, current_app, request, send_file

from treenail.engine.numbers.units import System
from treenail.reports.calculation.environment import environment
from treenail.workbench.guards import MAX_UPLOAD_BYTES
from treenail.workbench.shelf import Shelf
from treenail.workbench.workers import Workers

TEMPLATES = Path(__file__).with_name("templates")
_T = TypeVar("_T")


def shelf() -> Shelf:
    found: Shelf = current_app.extensions["shelf"]
    return found


def workers() -> Workers:
    found: Workers = current_app.extensions["workers"]
    return found


def render(template: str, **context: object) -> str:
    """With the report's own templates and filters at hand, so that both say the same."""
    context["most_bytes"] = MAX_UPLOAD_BYTES
    return environment(TEMPLATES).get_template(template).render(context)


def sent(name: str, kind: type[_T], default: _T | None = None) -> _T:
    """One member of the JSON object that the page sent."""
    body: Any = request.get_json()
    value = body.get(name, default) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        abort(400, f'The request lacks a proper "{name}".')
    return value


def sent_units() -> System:
    return "si" if sent("units", str, "us") == "si" else "us"


def uploads() -> dict[str, bytes]:
    """The uploaded files by name. A name is only ever a label."""
    files = {base_name(f.filename or "file"): f.read() for f in request.files.getlist("files")}
    if not files:
        abort(400, "No file was sent.")
    return files


def base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def download(content: bytes, stem: str, suffix: str) -> Response:
    name = re.sub(r"[^A-Za-z0-9._-]+", "-", stem).strip(".-")[:80] or "treenail"
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name + suffix)
