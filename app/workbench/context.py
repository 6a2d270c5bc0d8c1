"""What every view needs: the rules, the workers, the templates and the request's content."""

import base64
import functools
import io
import re
from pathlib import Path
from typing import Any, TypeVar

from flask import Response, abort, current_app, request, send_file

from treenail.engine.numbers.units import System
from treenail.reports.calculation.templating import environment
from treenail.workbench.advice import on_screen
from treenail.workbench.forms import Entries, Form
from treenail.workbench.frames import Frame
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.opening import base_name
from treenail.workbench.security import MAX_UPLOAD_BYTES, MEDIA_TYPES, SITE_POLICY
from treenail.workbench.workers import Runner

SCREENS = {
    "check": ("/", "index.html"),
    "audit": ("/audit", "audit.html"),
    "book": ("/rules", "rules.html"),
    "draft": ("/rules/draft", "draft.html"),
}
TEMPLATES = Path(__file__).with_name("templates")
MOST_ENTRIES = 5000
_T = TypeVar("_T")


def installed_rules() -> InstalledRules:
    """The rules that the running application offers."""
    found: InstalledRules = current_app.extensions["installed"]
    return found


def workers() -> Runner:
    """The running application's runner of slow jobs."""
    found: Runner = current_app.extensions["workers"]
    return found


def render(template: str, **context: object) -> str:
    """Render a workbench template, with the report's templates and filters available to it."""
    context = {"most_bytes": MAX_UPLOAD_BYTES, "on_screen": on_screen, "reword": str, **context}
    return environment(TEMPLATES).get_template(template).render(context)


def screen(template: str, name: str, **context: object) -> str:
    """Render a whole page. On the static site, its links lead to files instead of routes."""
    static = current_app.config["STATIC_SITE"]
    addresses = {key: file if static else route for key, (route, file) in SCREENS.items()}
    root, policy = ("", SITE_POLICY) if static else ("/", "")
    return render(
        template, screen=name, addresses=addresses, root=root, policy=policy, site=static, **context
    )


def sent(name: str, kind: type[_T], default: _T | None = None) -> _T:
    """Return one member of the request's JSON object, or answer 400 if it is not of this type."""
    return _member(request.get_json(), name, kind, default)


def _member(body: object, name: str, kind: type[_T], default: _T | None = None) -> _T:
    value = body.get(name, default) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        abort(400, f'The request lacks a proper "{name}".')
    return value


def sent_units() -> System:
    """The unit system that the request asks for."""
    return "si" if sent("units", str, "us") == "si" else "us"


def uploads() -> dict[str, bytes]:
    """The uploaded files by name. A name is only ever a label."""
    files = {base_name(f.filename or "file"): f.read() for f in request.files.getlist("files")}
    if not files:
        abort(400, "No file was sent.")
    return files


def sent_frame(within: str = "") -> Frame:
    """Build a frame from the request, or from one member of it.

    It holds one joint as `entries`, or several as `joints`.
    """
    body = sent(within, dict) if within else request.get_json()
    member = functools.partial(_member, body)
    single = "entries" in body if isinstance(body, dict) else True
    joints = [member("entries", dict)] if single else member("joints", list)
    forms = [Form.of(_entries(entries)) for entries in joints] or abort(400, "No joint.")
    rest = (
        [Form.of(_entries(one)) for one in member("details", list)] if "details" in body else None
    )
    try:
        others = [(str(mark), str(rules)) for mark, rules in member("others", list, [])]
    except (TypeError, ValueError):
        abort(400, "The request is malformed.")
    shared, files = _entries(member("shared", dict, {})), decoded(member("files", dict, {}))
    return Frame(installed_rules(), forms, shared, files, others, rest)


def decoded(files: dict[str, Any]) -> dict[str, bytes]:
    """The content of files that a request sends in base64."""
    try:
        return {
            base_name(name): base64.b64decode(text, validate=True) for name, text in files.items()
        }
    except (TypeError, ValueError):
        abort(400, "The request is malformed.")


def _entries(entries: object) -> Entries:
    if not isinstance(entries, dict) or not all(isinstance(v, str) for v in entries.values()):
        abort(400, "The form's entries must be text.")
    if len(entries) > MOST_ENTRIES:
        abort(400, f"The form holds at most {MOST_ENTRIES:,} fields.")
    return entries


def safe_stem(stem: str) -> str:
    """Reduce text to a safe file name, without a suffix."""
    return re.sub(r"[^A-Za-z0-9._-]+", "-", stem).strip(".-")[:80] or "treenail"


def download(content: bytes, stem: str, suffix: str) -> Response:
    """Make a response that the browser saves as a file."""
    name = safe_stem(stem) + suffix
    return send_file(io.BytesIO(content), MEDIA_TYPES[suffix], True, name)
