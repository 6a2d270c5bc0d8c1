"""A process that runs thousands of tests holds millions of objects, which slows each collection."""

import gc

import pytest

from treenail.engine.processes import collect_rarely


@pytest.fixture(scope="module", autouse=True)
def _set_aside_what_earlier_modules_keep():
    collect_rarely()
    gc.collect()
    gc.freeze()
