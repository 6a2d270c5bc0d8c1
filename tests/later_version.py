"""A copy of the package as a later release might be: restyled, reworded and more doubtful."""

import json
import os
import shutil
import subprocess
import sys

from support import ROOT
from treenail.engine.version import VERSION

CHANGES = [
    ("engine/version.py", VERSION, "9.1.0"),
    ("reports/typesetting/templates/document.css", "#17602e", "#005a8c"),
    ("reports/calculation/templates/report.css", "0.56in 0.6in 0.55in", "1in 1.1in 1in"),
    ("reports/calculation/templates/report.css", '"Sheet " counter', '"Page " counter'),
    ("reports/calculation/templates/summary.html", "Governing mode", "Critical check"),
    ("reports/calculation/templating.py", "Engineer’s seal", "Stamp"),
    ("reports/calculation/summary.py", "notes = [*_mending(", "notes = [] and [*_mending("),
    ("reports/wording.py", "needs review", "to be reviewed"),
    ("reports/typesetting/equations.py", '"perp": "⊥"', '"perp": "90"'),
    ("engine/numbers/figures.py", "DIGITS = 4", "DIGITS = 5"),
    ("engine/evaluation/checks.py", "No waiver can accept this.", "It cannot be waived."),
    ("engine/fields/typed_values.py", "was read as", "is taken for"),
    ("engine/fields/typed_values.py", "NOISE = 1e-4", "NOISE = 500"),
    ("engine/reading/effects.py", "is taken in one direction only", "acts one way"),
    (
        "engine/reading/binding.py",
        "loading, loads = None,",
        "binder.remarks += [Remark('New.')]; loading, loads = None,",
    ),
]
_AUDIT = """
import json, sys
from click.testing import CliRunner
from treenail.cli.main import main
from treenail.engine.version import VERSION

assert VERSION == "9.1.0"
runs = [CliRunner().invoke(main, ["verify", name, "--json"]) for name in sys.argv[1:]]
print(json.dumps([json.loads(run.stdout) | {"exit": run.exit_code} for run in runs]))
"""


def audited_later(folder, reports):
    """The findings of `verify --json` on each report, with its exit code."""
    package, skipped = folder / "later/treenail", shutil.ignore_patterns("__pycache__", "workbench")
    shutil.copytree(ROOT / "app", package, ignore=skipped)
    for name in ("engine", "examples", "grammar", "reports", "rules"):
        shutil.copytree(ROOT / name, package / name, ignore=skipped)
    for name, old, new in CHANGES:
        text = (package / name).read_text("utf-8")
        assert old in text, (name, old)
        (package / name).write_text(text.replace(old, new), "utf-8")
    shutil.rmtree(package / "reports/typesetting/assets")
    done = subprocess.run(
        [sys.executable, "-P", "-c", _AUDIT, *reports],
        env=os.environ | {"PYTHONPATH": str(package.parent)},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
