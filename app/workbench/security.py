"""Keeps other web sites away from the workbench, and scripts out of its pages."""

import re
from pathlib import PurePosixPath

from flask import Response, abort, request

LOOPBACK = "127.0.0.1"
MAX_UPLOAD_BYTES = 50_000_000
# Equations align their boxes with style attributes, and a ballot in a frame brings its styles.
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "font-src data:; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)
DOCUMENT_POLICY = (
    "sandbox allow-same-origin; default-src 'none'; style-src 'self' 'unsafe-inline'; "
    "font-src data:; form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
)
"""For a published document in a frame, which brings its own styles and runs no script."""
SITE_POLICY = (
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self' 'unsafe-inline'; "
    "font-src data:; img-src 'self'; frame-src blob:; form-action 'none'; base-uri 'none'"
)
"""For the pages of the site, which connect to nothing at all."""
MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".pdf": "application/pdf",
    ".json": "application/json",
    ".csv": "text/csv",
    ".toml": "application/toml",
    ".dxf": "image/vnd.dxf",
    ".zip": "application/zip",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
"""Never Python's own, which on Windows come from the registry and can call a script plain text."""
_OWN_HOST = re.compile(rf"({re.escape(LOOPBACK)}|localhost)(:\d{{1,5}})?")


def refuse_strangers() -> None:
    """Reject a request with a foreign Host or Origin, against DNS rebinding and forged posts."""
    host = request.headers.get("Host", "").lower()
    if not _OWN_HOST.fullmatch(host):
        abort(403, f"The workbench answers only as {LOOPBACK} or localhost.")
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    followed_link = request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    own = f"http://{host}"
    if request.headers.get("Origin", own) != own or (foreign and not followed_link):
        abort(403, "The workbench answers only its own pages.")


def add_policies(response: Response) -> Response:
    """Add the security headers to a response, and set a static file's media type."""
    if request.endpoint == "static" and response.status_code == 200:
        response.mimetype = MEDIA_TYPES.get(PurePosixPath(request.path).suffix, "text/plain")
    response.headers.setdefault("Content-Security-Policy", PAGE_POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
