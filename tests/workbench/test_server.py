"""The guards, the workers, and starting and stopping."""

import contextlib
import os
import signal
import socket
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from click.testing import CliRunner

from support import ROOT
from treenail.cli.main import main
from treenail.grammar.diagnostics import TreenailError
from treenail.workbench.security import MAX_UPLOAD_BYTES
from treenail.workbench.workers import Workers

SCHEDULE = ROOT / "examples/barn/joints.csv"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.com"},
        {"Host": "localhost.example.com:8750"},
        {"Host": "127.0.0.1.example.com"},
        {"Origin": "http://example.com"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    assert client.get("/static/check.js", headers=headers).status_code == 403
    assert client.post("/check/update", json={"entries": {}}, headers=headers).status_code == 403


def test_a_link_from_another_site_opens_the_page(client):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert client.get("/", headers=headers).status_code == 200


@pytest.mark.parametrize("address", ["/", "/audit", "/rules", "/rules/draft", "/nowhere"])
def test_every_page_forbids_inline_script_and_framing(client, address):
    policy = client.get(address).headers["Content-Security-Policy"].split("; ")
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy)


def test_an_upload_over_the_cap_is_refused(client):
    response = client.post(
        "/audit", data=bytes(MAX_UPLOAD_BYTES + 1), content_type="multipart/form-data; boundary=x"
    )
    assert (response.status_code, "limit of 50 MB" in response.text) == (413, True)


def test_a_schedule_is_sought_only_among_the_uploads(upload):
    project = f'schedule = "{SCHEDULE.as_posix()}"\n'.encode()
    for name in ("barn.toml", str(SCHEDULE.with_name("barn.toml"))):
        refused = upload("/check/open", {name: project})
        assert (refused.status_code, "needs joints.csv" in refused.text) == (422, True)
    opened = upload("/check/open", {"p.toml": project, "joints.csv": b"id,title\nOnly,one\n"})
    assert [joint["id"] for joint in opened.json["joints"]] == ["Only"]


@pytest.mark.parametrize(
    "entries",
    [{"schedule": str(SCHEDULE)}, {"rules": str(ROOT / "rules/mortise-tenon/2016.1.rules")}],
)
def test_a_path_in_the_form_is_not_read(client, entries):
    answer = client.post("/check/update", json={"entries": entries}).json
    assert answer["verdict"] == "error"
    assert "does not read" in answer["result"] or "no pack named" in answer["result"]
    assert client.post("/check/download/html", json={"joints": [entries]}).status_code == 422


def test_a_download_is_named_safely(client):
    response = client.post("/check/download/toml", json={"joints": [{"id": '../"a\r\nb'}]})
    assert response.headers["Content-Disposition"] == "attachment; filename=a-b.toml"


def test_the_form_answers_while_a_job_runs(client, workers, tmp_path):
    gate = tmp_path / "gate"
    os.mkfifo(gate)
    with ThreadPoolExecutor() as threads:
        job = threads.submit(workers.run, Path.read_text, gate)
        with gate.open("w") as pipe:  # This opens once the job has started to read.
            answer = client.post("/check/update", json={"entries": {}, "example": True})
            assert workers.run(os.getpid) != os.getpid()
            assert (answer.json["verdict"], job.done()) == ("pass", False)
            pipe.write("done")
        assert job.result() == "done"


def test_a_job_that_hangs_or_dies_is_reported(workers):
    with contextlib.closing(Workers(0.1)) as hasty, pytest.raises(TreenailError, match="stopped"):
        hasty.run(time.sleep, 1000)
    with pytest.raises(TreenailError, match="stopped"):
        workers.run(os._exit, 1)
    assert workers.run(abs, -2) == 2


def test_a_busy_port_gets_a_clear_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["serve", "--no-browser", "--port", str(port)])
    assert result.exit_code == 2
    assert f"Port {port} is in use" in result.stderr
    assert "--port" in result.stderr


def test_ctrl_c_stops_the_server_and_its_workers_quietly(serving):
    with serving("--port", 0) as server:
        assert server.address.startswith("http://127.0.0.1:")
        request = urllib.request.Request(
            f"{server.address}check/verdicts",
            b'{"joints": [{}]}',
            {"Content-Type": "application/json"},
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            assert b"error" in answer.read()
        os.killpg(server.pid, signal.SIGINT)
        # The output ends only when every worker, which shares it, has gone.
        assert server.stdout.read() == "Press Ctrl-C to stop it.\n"
        assert server.wait() == 0


def test_a_script_has_its_type_whatever_the_system_says(client, monkeypatch):
    monkeypatch.setattr("mimetypes.guess_type", lambda *_, **__: ("text/plain", None))
    for name, wanted in (("check.js", "text/javascript"), ("check.css", "text/css")):
        with client.get(f"/static/{name}") as response:
            assert response.mimetype == wanted
