"""The bent of frames.py, checked with edits to its files."""

import pytest

import treenail
from frames import PROJECT, tables, written


@pytest.fixture(scope="session")
def bent_tables():
    return tables()


@pytest.fixture
def bent(tmp_path, bent_tables):
    """Each edit is a pair of texts, or a function of the file's text."""

    def path(texts=None, **edits):
        files = (texts or bent_tables) | {"project": PROJECT}
        for name, edit in edits.items():
            was = files[name]
            files[name] = edit(was) if callable(edit) else was.replace(*edit)
            assert files[name] != was
        project = files.pop("project")
        return written(tmp_path, files, project)

    def checked(texts=None, **edits):
        return treenail.check(path(texts, **edits))

    checked.path = path
    return checked
