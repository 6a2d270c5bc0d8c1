"""A real `treenail serve`, a headless Chromium to drive it, and a client for requests alone."""

import contextlib
import fcntl
import functools
import http.server
import io
import os
import re
import shutil
import signal
import subprocess
import sys
import threading

import pytest
from flask.testing import FlaskClient

from support import ROOT
from treenail.workbench.application import create_app
from treenail.workbench.workers import Workers

PATIENCE_MS = int(os.environ.get("TREENAIL_PATIENCE_MS", 120_000))


@contextlib.contextmanager
def _serving(*arguments):
    command = [sys.executable, "-m", "treenail", "serve", "--no-browser", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        try:
            line = process.stdout.readline()
            found = re.search(r"http://\S+", line)
            assert found, line + process.stdout.read()
            process.address = found[0]
            yield process
        finally:
            process.send_signal(signal.SIGINT)


@pytest.fixture(scope="session")
def serving():
    return _serving


@pytest.fixture(scope="package")
def server():
    with _serving("--port", 0) as process:
        yield process


@pytest.fixture(scope="package")
def workers():
    with contextlib.closing(Workers()) as pool:
        yield pool


class _ClosingClient(FlaskClient):
    """Werkzeug's client holds a large request in a temporary file, and leaves that open."""

    def open(self, *arguments, **named):
        response = super().open(*arguments, **named)
        response.request.environ["wsgi.input"].close()
        return response


@pytest.fixture
def client(workers):
    application = create_app([], workers)
    application.test_client_class = _ClosingClient
    return application.test_client()


@pytest.fixture
def upload(client):
    def post(address, files, **fields):
        parts = [(io.BytesIO(content), name) for name, content in files.items()]
        return client.post(address, data={"files": parts, **fields})

    return post


def _lacking(reason):
    (pytest.fail if os.environ.get("TREENAIL_REQUIRE_BROWSER") else pytest.skip)(reason)


class _PlainFiles(http.server.SimpleHTTPRequestHandler):
    """A web server that does not know WebAssembly's type."""

    def guess_type(self, path):
        return "application/octet-stream" if "wasm" in path else super().guess_type(path)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="package")
def site(tmp_path_factory, worker_id):
    """The address of the site, in a subfolder. It is built once, whichever process comes first."""
    if not shutil.which("npm"):
        _lacking("The site is built with npm, which was not found.")
    own = tmp_path_factory.getbasetemp()
    root = (own if worker_id == "master" else own.parent) / "www"
    root.mkdir(exist_ok=True)
    with (root / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (root / "guild/index.html").exists():
            subprocess.run(
                [sys.executable, ROOT / "scripts/build_site.py", root / "guild"], check=True
            )
    files = functools.partial(_PlainFiles, directory=root)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as served:
        threading.Thread(target=served.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{served.server_port}/guild/"
        served.shutdown()


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "No Chromium was found. Put one on PATH, or give its path in CHROMIUM."
        _lacking(reason)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, request):
    """On the server or, under `on_both`, on the site too. `goto("")` opens the first screen.

    Fails its test on a script error, a breach of the security policy or an outside request.
    """
    on_site = getattr(request, "param", "server") == "site"
    address = (
        request.getfixturevalue("site") if on_site else request.getfixturevalue("server").address
    )
    context = browser.new_context(base_url=address, viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    tab, faults = context.new_page(), []
    tab.on_site = on_site
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    own = (address if on_site else "http://127.0.0.1:", "blob:", "data:")

    def watch(sent):
        if not sent.url.startswith(own) or (on_site and sent.method != "GET"):
            faults.append(sent.url)

    context.on("request", watch)
    yield tab
    context.close()
    assert not faults
