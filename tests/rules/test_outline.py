"""The outline that the checks measure, against the one that is drawn and one cut from polygons."""

import pytest
from capacities import Draw
from cut_joints import can_be_cut, mortise_and_tenon, set_out
from outlines import FAR, across, end_distance, side_distance
from shapely import Point, Polygon, box

from dowels import typed
from support import values
from treenail.reports.drawings.subject import Subject
from treenail.reports.drawings.tenon_outline import TenonOutline


@pytest.mark.parametrize("seed", range(200))
def test_the_checks_measure_the_outline_that_is_drawn(check_cut, seed):
    joint, cut, _ = mortise_and_tenon(seed)
    result = check_cut(joint)
    drawn = TenonOutline(Subject(result, "us"))
    tenon, centers = Polygon(drawn.tenon).buffer(0), list(map(Point, drawn.centers))
    assert tenon.symmetric_difference(cut.tenon).area < 1e-6
    assert max(y for _, y in drawn.shoulder) == pytest.approx(cut.timber.bounds[3])
    assert len(centers) == len(cut.pegs)
    assert all(a.distance(b) < 1e-6 for a, b in zip(centers, cut.centers, strict=True))
    if centers:
        dia, side, end, width, far = values(result, "D", "l_clear", "l_grain", "w_pegs", "d_e")
        both = tenon & box(-cut.depth, -FAR, 0, FAR)
        assert all(both.contains(center.buffer(dia / 2)) for center in centers)
        assert end == pytest.approx(end_distance(tenon, centers, cut.sin, cut.cos))
        uncut = cut.strip(-cut.width / 2, cut.width / 2)
        assert side == pytest.approx(side_distance(tenon, centers, uncut))
        assert width == pytest.approx(across(tenon, -far) * cut.sin)


@pytest.mark.parametrize("seed", range(150))
def test_a_joint_is_refused_if_and_only_if_a_hole_breaks_out(check_cut, seed):
    joint, cut = set_out(Draw(seed))
    if across(cut.tenon, -1e-9) > 0.5:
        assert check_cut.accepts(typed(joint)) == can_be_cut(joint, cut)
