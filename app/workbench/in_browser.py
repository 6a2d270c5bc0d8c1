"""The same application, answering requests inside a browser that runs Python."""

import functools
import json

from flask.testing import FlaskClient

from treenail.engine.processes import collect_rarely
from treenail.workbench.application import create_app
from treenail.workbench.workers import Runner


@functools.cache
def client() -> FlaskClient:
    collect_rarely()
    return create_app([], Runner(), static_site=True).test_client()


def answer(method: str, address: str, content_type: str, body: bytes) -> tuple[int, str, bytes]:
    """Handle one request, and return its status, its headers as JSON, and its content."""
    response = client().open(address, method=method, data=bytes(body), content_type=content_type)
    return response.status_code, json.dumps(dict(response.headers)), response.data
