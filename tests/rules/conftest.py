"""One sound oak joint and one sound bolt, which each test alters."""

import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader

OAK_JOINT = {
    "tenon.species": "White Oak",
    "tenon.thickness": "2 in",
    "tenon.width": "8 in",
    "mortise.species": "White Oak",
    "mortise.width": "8 in",
    "mortise.depth": "8 in",
    "mortise.end_distance": "24 in",
    "pegs.species": "White Oak",
    "pegs.count": 2,
    "pegs.diameter": "1 in",
    "pegs.end_distance": "3 in",
    "pegs.edge_distance": "3 in",
    "pegs.spacing": "3 in",
    "load": {"tension": "500 lb", "duration": "live"},
}
FIR_BOLT = {
    "rules": "nds-bolt@2018",
    "shear": "double",
    "bolt.diameter": "0.5 in",
    "main.species": "Douglas Fir",
    "main.thickness": "1.5 in",
    "main.angle": "0 deg",
    "side.species": "Douglas Fir",
    "side.thickness": "1.5 in",
    "side.angle": "0 deg",
    "load": {"force": "100 lb", "duration": "live"},
}


def _altering(base):
    def checked(*changes, **top):
        joint = base | {key: value for change in changes for key, value in change.items()}
        return assess(Reader(LIBRARY, "mortise-tenon").read(joint | top)).joints[0]

    return checked


@pytest.fixture(scope="session")
def check():
    """Assess the oak joint with some keys changed. None removes a key."""
    return _altering(OAK_JOINT)


@pytest.fixture(scope="session")
def check_bolt():
    """The same for the bolt."""
    return _altering(FIR_BOLT)


@pytest.fixture(scope="session")
def reduce():
    """The same for test data, starting from none."""
    return _altering({"rules": "test-values"})
