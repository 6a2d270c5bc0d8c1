"""Run by build_site.py inside Pyodide: tries each job once, and keeps what that compiled."""

import importlib
import io
import py_compile
import sys
import zipfile
from pathlib import Path
from typing import Any

importlib.invalidate_caches()
client = importlib.import_module("treenail.workbench.in_browser").client()


def succeeded(response: Any) -> Any:
    if response.status_code != 200:
        raise RuntimeError(response.text)
    return response


first = succeeded(
    client.post("/check/update", json={"entries": {}, "example": True, "redraw": True})
)
report = succeeded(client.post("/check/download/html", json={"joints": [first.json["entries"]]}))
findings = succeeded(client.post("/audit", data={"files": (io.BytesIO(report.data), "a.html")}))
if "<b>Verified</b>" not in findings.text:
    raise RuntimeError(findings.text)
succeeded(client.get("/rules/book/housed-beam"))
for later in ("pypdf", "openpyxl", "fontTools.ttLib"):
    importlib.import_module(later)

# An archive keeps no exact times, so the compiled files must not depend on them.
UNCHECKED = py_compile.PycInvalidationMode.UNCHECKED_HASH
loaded = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
for name in loaded | {str(path) for path in Path("/app/treenail").rglob("*.py")}:
    if name.startswith("/app/") and name.endswith(".py"):
        py_compile.compile(name, invalidation_mode=UNCHECKED, doraise=True)
with zipfile.ZipFile("/pyodide/python_stdlib.zip", "a", zipfile.ZIP_DEFLATED) as library:
    for name in library.namelist():
        if name.endswith(".py") and any(path.endswith(f".zip/{name}") for path in loaded):
            Path("/tmp/module.py").write_bytes(library.read(name))
            py_compile.compile(
                "/tmp/module.py", "/tmp/module.pyc", name, invalidation_mode=UNCHECKED
            )
            library.write("/tmp/module.pyc", f"{name}c")
