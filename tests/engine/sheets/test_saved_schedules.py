"""A schedule gives the same result however it was saved, or a message with its row and column."""

import pytest

from support import LIBRARY
from treenail.engine.assessment import assess
from treenail.engine.reading.submissions import Reader

HEADER = (
    "id,tenon.species,tenon.thickness [in],tenon.width [in],mortise.species,mortise.width [in],"
    "mortise.depth [in],mortise.end_distance [in],pegs.species,pegs.count,pegs.diameter (in),"
    "pegs.end_distance [in],pegs.edge_distance [in],pegs.spacing [in],load.tension [lb],"
    "load.duration,Notes"
)
ROW = "J1,White Oak,2,8,White Oak,8,8,24,White Oak,2,1,3,3.5,3,2100,wind,Façade"
CLEAN = f"{HEADER}\n{ROW}\n"


def joints(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "joints.csv"
    path.write_bytes(text.encode(encoding))
    return assess(Reader(LIBRARY, "mortise-tenon@2016.1").read(path)).joints


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace("3.5", "3½"), "cp1252"),
        (CLEAN.replace("3.5", '3 1/2"'), "utf-8"),
        (f"{HEADER.replace(',', ';')}\n{ROW.replace(',', ';').replace('.', ',')}", "cp1252"),
        (f"Barn joints, rev. A\n\n{HEADER.upper()}\n,,,\n\n{ROW}\n\n", "utf-8"),
    ],
)
def test_the_result_is_that_of_a_clean_file(tmp_path, text, encoding):
    (result,) = joints(tmp_path, text, encoding)
    assert result.joint.notes == "Façade"
    splitting = next(o for o in result.outcomes if o.check.id == "splitting")
    assert splitting.demand == 2100
    assert splitting.supply == pytest.approx(1.6 * 500 * 6 * (3.5 / (1 - 3.5 / 8)) ** 0.5)


@pytest.mark.parametrize(
    ("old", "new", "where", "cause"),
    [
        ("3.5", "4-Mar", "row 3, column M", "is a date"),
        ("3.5", "3/4/2026", "row 3, column M", "is a date"),
        ("2100", "2,100", "row 3, column O", "comma may have split"),
    ],
)
def test_a_bad_row_costs_only_its_joint(tmp_path, old, new, where, cause):
    good, bad = joints(tmp_path, CLEAN + ROW.replace("J1", "J2").replace(old, new))
    assert (good.verdict, bad.verdict) == ("pass", "error")
    assert any(fault.place.cell == where and cause in fault.message for fault in bad.diagnostics)


def test_a_load_without_an_id_stops_the_joint_above_from_passing(tmp_path):
    (joint,) = joints(tmp_path, CLEAN + "," * 14 + "9000,dead,")
    assert (joint.id, joint.verdict) == ("J1", "error")
