"""How long the workbench takes over one keystroke, from the request's arrival to its answer."""

import statistics
import time
from collections.abc import Iterator

from timing import ROOT, Figure, at_most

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
