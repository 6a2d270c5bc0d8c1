"""No small change to the shipped rules goes unnoticed, except those in survivors.txt."""

import subprocess
import sys

from support import ROOT


def test_only_the_permitted_mutants_survive():
    # In a process of its own, since it runs tests and rewrites the loaded rules.
    command = [sys.executable, ROOT / "tests/rules/mutate.py"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "| all |" in run.stdout
