"""A report of this version is audited exactly, so what it prints changes only with the version."""

import hashlib
import re

import pytest

import treenail
from support import ROOT
from treenail.engine.version import VERSION

FINGERPRINTS = {
    ("0.2.0", "barn/small.toml"): "adfaa81c95cc0418",
    ("0.2.0", "steel-bolt.toml"): "23e70cacfe3dbc88",
    ("0.2.0", "splitting-failure.toml"): "dea55dbcc2fbb0dd",
}


@pytest.mark.parametrize("name", dict.fromkeys(name for _, name in FINGERPRINTS))
def test_what_a_report_prints_changes_only_with_the_version(name, monkeypatch):
    path = ROOT / "tests/releases/0.1.0/inputs" / name
    monkeypatch.chdir(path.parent)  # An unreadable joint's fault names its file as it was given.
    html = treenail.check(path.name).to_html()
    pages = re.sub(r"(?s)<script.*</script>", "", html)
    assert hashlib.sha256(pages.encode()).hexdigest()[:16] == FINGERPRINTS.get((VERSION, name)), (
        "If this version is released, raise it. Then record the new fingerprint."
    )
