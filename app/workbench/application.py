"""The Flask application: its screens, its guards and how it reports a fault."""

from collections.abc import Sequence
from pathlib import Path

from flask import Flask, Response, current_app, request
from werkzeug.exceptions import HTTPException, InternalServerError, RequestEntityTooLarge

from treenail.grammar.diagnostics import Diagnostic, TreenailError
from treenail.workbench import audit, book, check, draft, security
from treenail.workbench.context import render
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.workers import Runner


def create_app(rules_dirs: Sequence[Path], workers: Runner, static_site: bool = False) -> Flask:
    """Build the Flask application. `static_site` is for running inside a browser."""
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = security.MAX_UPLOAD_BYTES
    app.config["STATIC_SITE"] = static_site
    app.json.sort_keys = False  # type: ignore[attr-defined]
    installed = InstalledRules(tuple(rules_dirs))
    if not static_site:
        _ = installed.packs  # A bad folder is reported now, and the first page does not wait.
    app.extensions.update(installed=installed, workers=workers)
    app.before_request(security.refuse_strangers)
    app.after_request(security.add_policies)
    app.register_error_handler(TreenailError, _refused)
    app.register_error_handler(HTTPException, _failed)
    app.add_url_rule("/report.css", view_func=_report_styles)
    for screen in (check, audit, book, draft):
        app.register_blueprint(screen.views)
    return app


def _report_styles() -> Response:
    styles = render("report.css", paper="Letter", summary=False, linked=False)
    return Response(styles, mimetype="text/css")


def _refused(error: TreenailError, status: int = 422) -> tuple[str, int]:
    """Render an error: a whole page for the browser, or a fragment for a script."""
    template = "refusal.html" if request.method == "GET" else "faults.html"
    return render(template, faults=error.diagnostics), status


def _failed(error: HTTPException) -> tuple[str, int]:
    message, fix = error.description or error.name, ""
    if isinstance(error, RequestEntityTooLarge):
        message = f"This is over the workbench's limit of {security.MAX_UPLOAD_BYTES // 10**6} MB."
        fix = "Split it into smaller files."
    elif isinstance(error, InternalServerError):
        message = "Treenail stopped unexpectedly. What you typed is kept."
        static = current_app.config["STATIC_SITE"]
        where = "browser's console" if static else "window that started it"
        fix = f"The {where} has the details. Please report them."
    return _refused(TreenailError(Diagnostic("request", message, fix)), error.code or 500)
