"""A real `treenail serve`, a headless Chromium to drive it, and a client for requests alone."""

import contextlib
import io
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

from treenail.workbench.application import create_app
from treenail.workbench.workers import Workers

PATIENCE_MS = 120_000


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


@pytest.fixture
def client(workers):
    return create_app([], workers).test_client()


@pytest.fixture
def upload(client):
    def post(address, files):
        parts = [(io.BytesIO(content), name) for name, content in files.items()]
        return client.post(address, data={"files": parts})

    return post


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "No Chromium was found. Put one on PATH, or give its path in CHROMIUM."
        (pytest.fail if os.environ.get("TREENAIL_REQUIRE_BROWSER") else pytest.skip)(reason)
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, server):
    """Fails its test on a script error, a breach of the security policy or an outside request."""
    context = browser.new_context(base_url=server.address, viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    own = ("http://127.0.0.1:", "blob:", "data:")
    tab.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield tab
    context.close()
    assert not faults
