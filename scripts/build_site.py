"""Builds the site: the workbench's pages, Pyodide from its npm package, and Treenail's Python."""

import base64
import hashlib
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from importlib.resources import files
from pathlib import Path

PYODIDE = "pyodide@0.29.5"
PYODIDE_SHA512 = (
    "TkYrUv9m8QmfImADKRmpwZulL48E0uUaBSO+dvRQKyAJc0qh9gu7jn8btyHPh3NZm1r2IH2YrJhIr7Q2B9urAw=="
)
RUNTIME = ("pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
SCRIPTS = ("pyodide.js", "pyodide.asm.js")
LIBRARIES = (
    *("attrs", "blinker", "charset-normalizer", "click", "et-xmlfile", "flask", "fonttools"),
    *("itsdangerous", "jinja2", "lark", "markupsafe", "openpyxl", "platformdirs", "pypdf"),
    "werkzeug",
)
FOLDERS = ("", "engine", "examples", "grammar", "reports", "rules")
_NATIVE = (".so", ".pyd", ".pyc", ".c", ".pyi", ".pyx", ".pxd")
_UNUSED = ("subset", "varLib", "feaLib", "voltLib", "ufoLib", "mtiLib", "designspaceLib", "merge")
"""Parts of fontTools that reading a font never needs."""
MARKER = "python/contents.json"


def main(target: Path) -> None:
    if target.exists() and any(target.iterdir()) and not (target / MARKER).exists():
        sys.exit(f"{target} holds other files. Name a new folder, or an earlier build of the site.")
    if not (shutil.which("npm") and shutil.which("node")):
        sys.exit("The site takes Pyodide from npm. Install Node.js with npm, and try again.")
    with tempfile.TemporaryDirectory() as scratch:
        work, site = Path(scratch), Path(scratch, "site")
        os.environ["TREENAIL_CACHE"] = str(work / "native")
        _fetch_pyodide(work)
        _gather_python(work / "app")
        _write_pages(site)
        _prepare(work)
        _write_python(work, site / "python")
        shutil.rmtree(target / "python", ignore_errors=True)
        shutil.copytree(site, target, dirs_exist_ok=True)
    size = sum(path.stat().st_size for path in target.rglob("*") if path.is_file())
    print(f"Wrote {target}, {size / 1e6:.0f} MB. Put it on any web server.")


def _fetch_pyodide(work: Path) -> None:
    command = [shutil.which("npm") or "npm", "pack", PYODIDE, "--silent", "--prefer-offline"]
    done = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"npm could not fetch {PYODIDE}.\n{done.stderr}")
    archive = work / done.stdout.split()[-1]
    if base64.b64encode(hashlib.sha512(archive.read_bytes()).digest()).decode() != PYODIDE_SHA512:
        sys.exit(f"{archive.name} is not the package that this script was written for.")
    with tarfile.open(archive) as packed:
        for member in packed:
            if content := packed.extractfile(member):
                _write(work / "pyodide" / Path(member.name).name, content.read())


def _gather_python(app: Path) -> None:
    """The installed libraries with their licences, and Treenail. Each runs without native code."""
    for name in LIBRARIES:
        for file in importlib.metadata.distribution(name).files or ():
            unused = name == "fonttools" and file.parts[1] in _UNUSED
            if not (file.parts[0] == ".." or file.suffix in _NATIVE or unused):
                _write(app / file, file.read_binary())
    skipped = shutil.ignore_patterns("__pycache__", "static", "cli")
    for folder in FOLDERS:
        home = files(f"treenail.{folder}".rstrip("."))
        shutil.copytree(str(home), app / "treenail" / folder, ignore=skipped, dirs_exist_ok=True)
    # The browser cannot unpack the fonts, so it finds them unpacked in its cache.
    from treenail.reports.typesetting import fonts

    fonts.bundled_characters()
    for font in fonts.ASSETS.glob("*.woff2"):
        fonts.unpacked(font.name)
    shutil.copytree(os.environ["TREENAIL_CACHE"], app / "cache")


def _write_pages(site: Path) -> None:
    from treenail.workbench.context import SCREENS
    from treenail.workbench.in_browser import client

    shutil.copytree(str(files("treenail.workbench") / "static"), site / "static")
    styles = ((f"/{name}", name) for name in ("report.css", "clauses.css"))
    for route, name in (*SCREENS.values(), *styles):
        response = client().get(route)
        if response.status_code != 200:
            sys.exit(f"{route} could not be made:\n{response.text}")
        _write(site / name, response.data)


def _prepare(work: Path) -> None:
    """Runs Treenail once under Pyodide, so that each visitor finds its code and rules compiled."""
    script = Path(__file__).with_name("prepare_site.py")
    program = """
        const [work, script] = process.argv.slice(1);
        require(`${work}/pyodide/pyodide.js`)
          .loadPyodide({ env: { TREENAIL_CACHE: "/app/cache", PYTHONPATH: "/app" } })
          .then((python) => {
            for (const dir of ["/app", "/pyodide"]) python.mountNodeFS(dir, work + dir);
            python.runPython(require("fs").readFileSync(script, "utf8"));
          })
          .catch((error) => { console.error(error.message); process.exit(1); });
    """
    if subprocess.run(["node", "-e", program, str(work), str(script)], check=False).returncode:
        sys.exit("Treenail did not run under Pyodide.")


def _write_python(work: Path, folder: Path) -> None:
    for name in (*RUNTIME, *SCRIPTS):
        _write(folder / name, (work / "pyodide" / name).read_bytes())
    with zipfile.ZipFile(packed := work / "app.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for path in (work / "app").rglob("*") if path.is_file()):
            archive.write(path, path.relative_to(work / "app"))
    # Named by its content, so that no browser goes on with an earlier build.
    application = f"treenail-{hashlib.sha256(packed.read_bytes()).hexdigest()[:12]}.zip"
    shutil.copy(packed, folder / application)
    sizes = {name: (folder / name).stat().st_size for name in (*RUNTIME, application)}
    _write(
        folder / "contents.json", json.dumps({"application": application, "sizes": sizes}).encode()
    )
    notice = f"{PYODIDE} is under the Mozilla Public License 2.0; its source is at pyodide.org.\n"
    notice += f"The licence of each Python library is in its dist-info folder in {application}.\n"
    _write(folder / "LICENCES.txt", notice.encode())


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit("Usage: scripts/site DIR")
    main(Path(sys.argv[1]))
