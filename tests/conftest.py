"""The option --quick, and less collecting of garbage."""

import gc

import pytest

from treenail.engine.processes import collect_rarely

SLOW = (
    *("workbench/*", "audit/*", "docs/*", "fuzz/*", "releases/*", "test_mutation.py"),
    *("test_surroundings.py", "robustness/test_limits.py", "test_pdf_reports.py", "test_scale.py"),
    *("test_authoring_commands.py", "test_formatter.py", "test_no_false_pass.py"),
    "test_simulate.py",
)
"""The tests that drive a browser, mutate the rules, lay out PDFs or start many processes."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")


def pytest_ignore_collect(collection_path, config):
    return (config.getoption("quick") and any(map(collection_path.match, SLOW))) or None


@pytest.fixture(scope="module", autouse=True)
def _set_aside_what_earlier_modules_keep():
    """A process that runs thousands of tests holds millions of objects."""
    collect_rarely()
    gc.collect()
    gc.freeze()
