"""The outline that the checks measure, against the one that is drawn and one cut from polygons."""

import itertools

import pytest
from capacities import Draw, figures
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


@pytest.mark.parametrize("seed", range(30))
def test_no_capacity_jumps_as_a_size_changes(check_cut, seed):
    """Where a capacity changes most along a sweep, halving the step must shrink the change."""
    joint, _, _ = mortise_and_tenon(seed)

    def capacities(key, value, unit):
        changed = joint | {key: f"{value!r} {unit}"}
        found = figures(check_cut(changed)) if check_cut.accepts(changed) else {}
        return {name: value for (name, part), value in found.items() if part == "capacity"}

    def change(one, other):
        shared = (name for name in one if one[name] and other.get(name))
        return max((abs(one[n] - other[n]) / (abs(one[n]) + 10) for n in shared), default=0)

    swept = [key for key, text in joint.items() if str(text).endswith((" in", " deg"))]
    for key in Draw(seed).sample(swept, 4):
        number, unit = joint[key].split()
        ends = [(v, capacities(key, v, unit)) for v in (float(number) * 0.8, float(number) + 1)]
        for _ in range(12):
            middle = (ends[0][0] + ends[1][0]) / 2
            trio = ends[0], (middle, capacities(key, middle, unit)), ends[1]
            ends = max(itertools.pairwise(trio), key=lambda pair: change(pair[0][1], pair[1][1]))
        if change(ends[0][1], ends[1][1]) > 0.02:
            at = [check_cut(joint | {key: f"{value!r} {unit}"}) for value, _ in ends]
            assert steps_of(at[0]) != steps_of(at[1]), (key, ends)


def steps_of(result):
    """Where the joint stands to each step that docs/basis.md lists."""
    names = "l_post", "d_whole", "l_grain", "l_end", "theta", "tenon_size", "mortise_size"
    to_end, depth, along_grain, given, angle, *timbers = values(result, *names)
    return *timbers, to_end >= 5 * depth, angle == 90, along_grain == given
