"""How long the workbench takes over one keystroke, from the request's arrival to its answer."""

import base64
import statistics
import time
from collections.abc import Iterator

from timing import ROOT, Figure, at_most

from treenail.engine.processes import collect_rarely
from treenail.workbench.application import create_app
from treenail.workbench.installed_rules import InstalledRules
from treenail.workbench.opening import open_files
from treenail.workbench.workers import Runner


def figures() -> Iterator[Figure]:
    """Fifteen edits to each joint of the example house, under its own load effects."""
    client = create_app([], Runner()).test_client()
    files = {path.name: path.read_bytes() for path in (ROOT / "examples/house").iterdir()}
    times = []
    for frame in open_files(InstalledRules(()), files, apart=True).frame.each():
        for step in range(16):
            entries = frame.forms[0].entries | {"service.temperature": f"{70 + step} degF"}
            body = {"entries": entries, "shared": frame.shared, "others": frame.others}
            start = time.perf_counter()
            response = client.post("/check/update", json=body | {"redraw": not step})
            times += [1000 * (time.perf_counter() - start)] * bool(step)
            if response.get_json()["verdict"] != "pass":
                raise RuntimeError(response.text)
    yield Figure("a form update in the house, median", statistics.median(times), "ms")
    yield at_most("its 95th percentile", statistics.quantiles(times, n=20)[-1], "ms", 50)


def details() -> Iterator[Figure]:
    """Ten edits to each detail of the example barn, every one of which rechecks all its joints."""
    collect_rarely()
    client = create_app([], Runner()).test_client()
    paths = (
        path for path in (ROOT / "examples/frame").iterdir() if path.suffix in (".toml", ".csv")
    )
    frame = open_files(
        InstalledRules(()), {p.name: p.read_bytes() for p in paths}, apart=True
    ).frame
    files = {name: base64.b64encode(content).decode() for name, content in frame.files.items()}
    times = []
    for form in (form for form in frame.forms if "by_others" not in form.joint):
        rest = [other.entries for other in frame.forms if other is not form]
        key = "seat.length" if "seat.length" in form.joint else "tenon.thickness"
        for step in range(11):
            entries = form.entries | {key: f"{float(form.joint[key].split()[0]) + step / 256} in"}
            body = {"entries": entries, "details": rest, "shared": frame.shared, "files": files}
            start = time.perf_counter()
            response = client.post("/check/update", json=body | {"redraw": not step})
            times += [1000 * (time.perf_counter() - start)] * bool(step)
            if response.get_json()["verdict"] != "pass":
                raise RuntimeError(response.text)
    yield Figure("a change to a detail of the barn, median", statistics.median(times), "ms")
    yield at_most("its 95th percentile", statistics.quantiles(times, n=20)[-1], "ms", 300)
