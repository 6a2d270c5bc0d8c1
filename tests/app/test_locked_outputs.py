"""Several outputs, one of which a viewer holds, as on Windows."""

from pathlib import Path

import pytest

from treenail.files import write_files
from treenail.grammar.diagnostics import TreenailError


@pytest.fixture
def outputs(tmp_path):
    for name in ("a.html", "c.pdf"):
        (tmp_path / name).write_text("old")
    return [tmp_path / name for name in ("a.html", "b.csv", "c.pdf")]


def held(monkeypatch, is_held):
    replace = Path.replace

    def refusing(source, target):
        if is_held(source, Path(target)):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_old_and_new_files_are_not_mixed(outputs, monkeypatch, tmp_path):
    held(monkeypatch, lambda _, target: target.suffix == ".pdf")
    with pytest.raises(TreenailError, match=r"(?s)c\.pdf.*No file was changed"):
        write_files(dict.fromkeys(outputs, b"new"))
    assert contents(tmp_path) == {"a.html": "old", "c.pdf": "old"}


def test_a_file_that_cannot_be_put_back_is_named(outputs, monkeypatch, tmp_path):
    held(monkeypatch, lambda source, target: target.suffix == ".pdf" or source.suffix == ".old")
    with pytest.raises(
        TreenailError, match=r"anew: \S*a\.html\. Left as before: .*b\.csv and .*c\.pdf"
    ):
        write_files(dict.fromkeys(outputs, b"new"))
    assert contents(tmp_path) == {"a.html": "new", "c.pdf": "old"}
