"""The details as DXF, read back by ezdxf."""

import io
import math

import ezdxf
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.cli.main import main

TIE = ROOT / "examples/tie-beam.toml"


def read(result):
    document = ezdxf.read(io.StringIO(result.render(".dxf").decode()))
    assert not document.audit().has_errors
    return document


@pytest.mark.parametrize(("units", "inch", "code"), [("us", 1, 1), ("si", 25.4, 4)])
def test_a_detail_is_full_size_with_dimensions_that_measure_it(units, inch, code):
    document = read(treenail.check(TIE, units=units))
    space = document.modelspace()
    assert document.header["$INSUNITS"] == code
    first, second = space.query("CIRCLE")
    assert first.dxf.radius == pytest.approx(inch / 2)
    assert math.dist(first.dxf.center, second.dxf.center) == pytest.approx(3 * inch)
    measured = {round(one.get_measurement() / inch, 6) for one in space.query("DIMENSION")}
    assert measured == {2, 2.5, 3, 3.5, 4.5, 5.5, 7, 8}
    for dimension in space.query("DIMENSION"):
        assert dimension.get_geometry_block()


def test_each_detail_has_its_own_place_its_title_and_its_verdict():
    space = read(treenail.check(ROOT / "examples/house/house.toml")).modelspace()
    titles = [one for one in space.query("TEXT") if one.dxf.text.endswith("(PASS)")]
    assert len(titles) == 18
    assert "KB-1: Knee brace to post (PASS)" in [one.dxf.text for one in titles]
    heights = [one.dxf.insert.y for one in titles]
    assert heights == sorted(set(heights), reverse=True)


def test_a_title_stays_text(tmp_path):
    path = tmp_path / "joint.toml"
    path.write_text(
        TIE.read_text("utf-8").replace("Tie beam to post", r"5%%c ^J\n0\nEOF 榫"), "utf-8"
    )
    texts = [one.dxf.text for one in read(treenail.check(path)).modelspace().query("TEXT")]
    assert any("5%%%%%%c ^ J" in text and text.endswith("EOF 榫 (PASS)") for text in texts)


def test_the_command_writes_it_and_says_when_nothing_can_be_drawn(tmp_path):
    out = tmp_path / "details.dxf"
    series = ROOT / "examples/test-values/series.toml"
    done = CliRunner().invoke(main, ["check", str(series), "-o", str(out)])
    assert (done.exit_code, "No joint here can be drawn" in done.output, out.exists()) == (
        2,
        True,
        False,
    )
    assert CliRunner().invoke(main, ["check", str(TIE), "-o", str(out)]).exit_code == 0
    assert ezdxf.readfile(out).modelspace().query("DIMENSION")
