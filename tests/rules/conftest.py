"""One sound oak joint and one sound bolt, which each test alters."""

import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader
from treenail.grammar.diagnostics import TreenailError

OAK_JOINT = {
    "rules": "mortise-tenon@2016.1",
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
GRADED_OAK_JOINT = OAK_JOINT | {
    "rules": "mortise-tenon@2026.1",
    "tenon.grade": "No. 1",
    "mortise.grade": "No. 1",
    "mortise.end_distance": "60 in",
}
FIR_JOIST = {
    "rules": "housed-beam@2026.1",
    "beam.species": "Douglas Fir",
    "beam.grade": "No. 1",
    "beam.width": "6 in",
    "beam.depth": "8 in",
    "support.species": "Douglas Fir",
    "support.grade": "No. 1",
    "seat.length": "1.5 in",
    "seat.width": "6 in",
    "load": {"shear": "500 lb", "duration": "live"},
}
OAK_SPLINE = {
    "rules": "pegged-spline@2026.1",
    "spline.species": "White Oak",
    "spline.thickness": "2 in",
    "spline.width": "5 in",
    "spline.reference_tension": "500 psi",
    "spline.reference_shear": "200 psi",
    "beam.species": "Douglas Fir",
    "beam.grade": "No. 1",
    "beam.width": "8 in",
    "beam.depth": "10 in",
    "pegs.species": "White Oak",
    "pegs.count": 2,
    "pegs.diameter": "1 in",
    "pegs.end_distance": "6 in",
    "pegs.spline_end_distance": "6 in",
    "pegs.spacing": "4 in",
    "load": {"tension": "500 lb", "duration": "live"},
}
CUT_JOINT = GRADED_OAK_JOINT | {"rules": "mortise-tenon@2026.2"}
LEDGED_JOIST = FIR_JOIST | {"rules": "housed-beam@2026.2", "beam.notch": "0 in"}
LEDGED_JOIST |= {"support.width": "8 in", "support.ledge": "24 in"}
GRADED_SPLINE = OAK_SPLINE | {"rules": "pegged-spline@2026.2", "spline.grade": "No. 1"}
GRADED_SPLINE |= {"spline.reference_tension": None, "spline.reference_shear": None}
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
FIR_BOLTS = {
    "rules": "bolt-group@2018.1",
    "shear": "double",
    **{f"{part}.species": "Douglas Fir" for part in ("main", "side")},
    **{f"{part}.grade": "No. 1" for part in ("main", "side")},
    **{f"{part}.width": "7.5 in" for part in ("main", "side")},
    "main.thickness": "5.5 in",
    "side.thickness": "3.5 in",
    "bolts.diameter": "0.75 in",
    "bolts.per_row": 2,
    "bolts.spacing": "3 in",
    "bolts.end_distance": "5.25 in",
    "bolts.edge_distance": "3.75 in",
    "load": {"tension": "10 lb", "duration": "live"},
}


def _altering(base):
    def checked(*changes, **top):
        joint = base | {key: value for change in changes for key, value in change.items()}
        return assess(Reader(LIBRARY, "mortise-tenon").read(joint | top)).joints[0]

    def accepts(*changes):
        try:
            return bool(checked(*changes))
        except TreenailError:
            return False

    checked.accepts = accepts
    return checked


@pytest.fixture(scope="session")
def check():
    """Assess the oak joint under 2016.1, with some keys changed. None removes a key."""
    return _altering(OAK_JOINT)


@pytest.fixture(scope="session")
def check_2026():
    """The same under 2026.1, with grades and far from the end of the post."""
    return _altering(GRADED_OAK_JOINT)


@pytest.fixture(scope="session", params=["2016", "2026"])
def check_either(request):
    """For what the two editions share."""
    return _altering(OAK_JOINT if request.param == "2016" else GRADED_OAK_JOINT)


@pytest.fixture(scope="session")
def check_joist():
    return _altering(FIR_JOIST)


@pytest.fixture(scope="session")
def check_spline():
    return _altering(OAK_SPLINE)


@pytest.fixture(scope="session")
def check_cut():
    """The oak joint under 2026.2, as the next two are the joist and the spline."""
    return _altering(CUT_JOINT)


@pytest.fixture(scope="session")
def check_ledged_joist():
    return _altering(LEDGED_JOIST)


@pytest.fixture(scope="session")
def check_graded_spline():
    return _altering(GRADED_SPLINE)


@pytest.fixture(scope="session")
def check_bolt():
    """The same for the bolt."""
    return _altering(FIR_BOLT)


@pytest.fixture(scope="session")
def check_bolts():
    return _altering(FIR_BOLTS)


@pytest.fixture(scope="session")
def check_any():
    """For a joint that is given whole."""
    return _altering({})


@pytest.fixture(scope="session")
def reduce():
    """The same for test data, starting from none."""
    return _altering({"rules": "test-values"})
