"""No small change to the shipped rules goes unnoticed, except those in survivors.txt."""

import subprocess
import sys

import pytest

from support import LIBRARY, ROOT

PACKS = sorted({label.partition("@")[0] for label in LIBRARY.labels})


@pytest.mark.parametrize("half", [0, 1])
def test_only_the_permitted_mutants_survive(half):
    # In a process of its own, since it runs tests and rewrites the loaded rules.
    command = [sys.executable, ROOT / "tests/rules/mutate.py", *PACKS[half::2]]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "| all |" in run.stdout
