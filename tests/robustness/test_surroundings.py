"""Every command under Ctrl-C, a full disk, a closed pipe, and a console that is not UTF-8."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from robustness.processes import COMMAND, capped, run, snapshot

from support import ROOT
from treenail import api
from treenail.cli.main import main
from treenail.grammar import cache

TITLE = "Łódź θ ≤ 45° – “sill”"
PACK = f"""pack sill edition 2026.1 "{TITLE}"
clause 1 "{TITLE}" by decision
  decision "Made up."
  input b: length from b "{TITLE}" such as 2 in
  input P: force from load.force "Load" such as 1 kip
  θ:   force "{TITLE}" = 400 psi * b^2
  vary b from 1 in to 3 in by 1 in
  check bearing "{TITLE}": P <= θ
example "{TITLE}" by decision
  given b = 2 in, P = 1 kip
  expect θ = 1600 lbf
  expect check bearing to pass
example "Too much" by decision
  given b = 2 in, P = 2 kip
  expect check bearing to fail
"""
JOINT = f'id = "{TITLE}"\nrules = "sill"\nb = "2 in"\nload.force = "1 kip"\n'
PRINTING = [
    "check joint.toml",
    "explain joint.toml bearing",
    "size joint.toml",
    "init sill",
    "verify issued.html",
    "rules list",
    "rules test sill",
    "rules lint sill",
    "rules fmt --check rules",
    "rules diff sill sill",
    "rules carry sill",
    "rules impact sill sill joint.toml",
]
WRITING = [
    "check joint.toml -o issued.html -o new.json",
    "check joint.toml -o new.xlsx",
    "init sill -o new.toml",
    "verify issued.html --extract new/folder",
    "rules new county",
    "rules fmt rules",
    "rules release sill --accept-warnings",
    "rules book sill -o new.html",
    "rules diff sill sill -o new.html",
    "rules impact sill sill joint.toml -o new.csv",
]
SERVE = "serve --port 0 --no-browser"


def arguments(line):
    return line.split() + ["--rules-dir", "rules"] * (line != "--help")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    (folder / "rules/sill").mkdir(parents=True)
    (folder / "rules/sill/2026.1.rules").write_text(PACK, encoding="utf-8")
    (folder / "joint.toml").write_text(JOINT, encoding="utf-8")
    api.check(folder / "joint.toml", rules_dir=folder / "rules").write(folder / "issued.html")
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "work")


def test_every_command_is_listed_here():
    names = [*main.commands.keys() - {"rules"}]
    names += [f"rules {name}" for name in main.commands["rules"].commands]
    lines = [*PRINTING, *WRITING, SERVE, "lsp", "simulate"]  # The last two have their own tests.
    assert [name for name in names if not any(line.startswith(name) for line in lines)] == []


@pytest.mark.parametrize("line", [*PRINTING, SERVE, "--help"])
def test_a_closed_pipe(folder, line):
    reading, writing = os.pipe()
    os.close(reading)
    done = run(folder, arguments(line), stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@needs_full_device
@pytest.mark.parametrize("line", ["check joint.toml --json", "init sill", "rules list", "--help"])
def test_standard_output_on_a_full_disk(folder, line):
    with Path("/dev/full").open("wb") as full:
        done = run(folder, arguments(line), stdout=full)
    assert done.returncode == 2
    assert b"No space left" in done.stderr


@needs_full_device
@pytest.mark.parametrize("line", ["check absent.toml", "check --no-such-option"])
def test_an_error_that_cannot_be_shown_keeps_its_exit_code(folder, line):
    with Path("/dev/full").open("wb") as full:
        assert run(folder, arguments(line), stderr=full).returncode == 2


def test_no_standard_streams_at_all(folder):
    shell = ("sh", "-c", 'exec "$@" >&- 2>&-', "sh", *COMMAND)
    assert run(folder, arguments(PRINTING[-1]), command=shell).returncode == 0


@pytest.mark.parametrize("line", [*WRITING, "check joint.toml -o new.pdf"])
def test_a_full_disk_changes_nothing(folder, line):
    before = snapshot(folder)
    done = run(folder, arguments(line), file_bytes=60)
    assert (done.returncode, b"too large" in done.stderr) == (2, True), done.stderr
    assert snapshot(folder) == before


def test_a_cache_on_a_full_disk_costs_nothing(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("TREENAIL_CACHE", str(tmp_path / "cache"))
    done = run(folder, arguments("check joint.toml"), file_bytes=60)
    assert (done.returncode, done.stderr) == (0, b"")
    assert not any(snapshot(tmp_path / "cache").values())


@pytest.mark.parametrize(
    ("line", "encoding"),
    [
        *((line, ("ascii", "cp437", "cp1252")[at % 3]) for at, line in enumerate(PRINTING)),
        ("rules new county --title θ", "ascii"),
        ("check θ.toml", "ascii"),
    ],
)
def test_a_console_that_is_not_utf_8(folder, monkeypatch, line, encoding):
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    done = run(folder, arguments(line))
    # What `init` prints is a TOML file, which is UTF-8 by definition.
    shown = (done.stdout + done.stderr).decode("utf-8" if "init" in line else encoding)
    assert shown.strip()
    assert done.returncode == (2 if "θ.toml" in line else int("--check" in line))


def test_signs_that_a_console_lacks_are_spelled_out(folder, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert b'theta <= 45deg - "sill"' in run(folder, arguments("check joint.toml")).stdout
    data = json.loads(run(folder, arguments("check joint.toml --json")).stdout)
    assert data["joints"][0]["id"] == TITLE


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize(
    ("suffix", "text"),
    [(".toml", JOINT.partition("\n")[2]), (".csv", "id,rules,b\nA,sill,2 in\nB,sill,?\n")],
)
def test_a_file_name_that_is_not_utf_8(folder, suffix, text):
    name = os.fsdecode(b"caf\xe9") + suffix
    (folder / name).write_text(text)
    run(folder, arguments(f"check {name} -o new.html -o new.xlsx"))
    assert (folder / "new.html").exists()


# Sends the signal at the first audit event or call that matches, so that no test depends on timing.
INTERRUPTING = """
import os, runpy, signal, sys
event, word, how = sys.argv[1:4]
del sys.argv[1:4]
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(*_):
    signal.raise_signal(signal.SIGINT)
class Finalized:
    __del__ = interrupt
class Named:
    __set_name__ = interrupt
def hook(name, details):
    global event
    if name == event and word in str(details[0]):
        event = None
        if how == "finalizer":
            Finalized()
            while True: pass
        type("Wrapping", (), {"a": Named()}) if how == "wrapped" else interrupt()
sys.addaudithook(hook)
if event == "call":
    sys.settrace(lambda frame, kind, _: hook(kind, [frame.f_code.co_name]))
runpy.run_module("treenail", run_name="__main__")
"""


def interrupted(folder, line, event, word, how="plain"):
    done = run(
        folder, arguments(line), command=(sys.executable, "-c", INTERRUPTING, event, word, how)
    )
    assert done.returncode in (130, -signal.SIGINT), done.stderr
    assert not done.stderr.strip()


@pytest.mark.parametrize("how", ["plain", "finalizer", "wrapped"])
@pytest.mark.parametrize("module", ["click", "treenail.engine"])
def test_ctrl_c_during_imports(folder, module, how):
    interrupted(folder, "check joint.toml", "import", module, how)


@pytest.mark.parametrize("line", WRITING)
def test_ctrl_c_while_writing_changes_nothing(folder, line):
    before = snapshot(folder)
    interrupted(folder, line, "shutil.copymode", str(folder))
    assert snapshot(folder) == before


def test_ctrl_c_while_files_are_moved_into_place_moves_them_all(folder):
    interrupted(folder, "check joint.toml -o a.json -o b.csv", "os.rename", str(folder))
    assert {path.name for path in folder.glob("*.*")} == {
        *("joint.toml", "issued.html", "a.json", "b.csv")
    }


def test_ctrl_c_during_pdf_layout(folder):
    before = snapshot(folder)
    interrupted(folder, "check joint.toml -o new.pdf", "call", "make_page", "finalizer")
    assert snapshot(folder) == before


def workers_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return [
        pid for pid in children if b"engine.processes" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]


@pytest.mark.skipif(
    not Path(f"/proc/self/task/{os.getpid()}/children").exists()
    or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux and two cores",
)
def test_ctrl_c_as_the_workers_of_a_sweep_start(tmp_path):
    def prepare():
        capped()()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    line = ["rules", "impact", "mortise-tenon@2004", "mortise-tenon@2016", "-o", "new.csv"]
    line += [ROOT / "examples/tie-beam.toml", "--sweep", "tenon.thickness=1 in..3 in:40000"]
    with subprocess.Popen(
        [*COMMAND, *line],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=prepare,
    ) as process:
        while not (helpers := workers_of(process)):
            with contextlib.suppress(subprocess.TimeoutExpired):
                assert process.wait(0.01) is None
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does.
        errors = process.stderr.read()
    assert not any(Path(f"/proc/{pid}").exists() for pid in helpers)
    assert (process.returncode, errors, snapshot(tmp_path)) == (130, b"", {})


@pytest.mark.parametrize("home", [RuntimeError("no home"), "~/.cache/treenail"])
def test_with_no_home_folder_nothing_is_cached(home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TREENAIL_CACHE", raising=False)
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", mock.Mock(side_effect=[home] * 2))
    monkeypatch.setattr(cache, "_usual_folder", cache._usual_folder.__wrapped__)
    assert cache.remembered("key", lambda: b"made") == b"made"
    assert list(tmp_path.iterdir()) == []
