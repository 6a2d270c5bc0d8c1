"""A frame's submittal: its order, its key drawings, and one set of sheets for each detail."""

import functools
import re

import pytest

import treenail
from frames import PROJECT, tables, written
from inked import assert_text_is_clear
from support import ROOT
from treenail.reports.calculation import submittal
from treenail.reports.drawings.key_drawings import key_drawings


@functools.cache
def barn():
    return treenail.check(ROOT / "examples/frame/barn.toml")


def labels(picture):
    return [label.text for label in picture.canvas.labels]


def test_the_parts_come_in_an_engineers_order_with_one_set_of_sheets_to_a_detail():
    headings = re.findall("<h1>(.*)</h1>", barn().to_html())
    assert headings[:4] == ["King-post barn", "Design criteria", "Key drawings", "Schedule"]
    assert headings[4:6] == ["PT: Post to tie beam", "RH: Rafter heel"]
    assert headings[13:] == ["Cut sections", "Basis of the calculations"]


def test_like_bents_and_walls_share_an_elevation_on_which_every_joint_is_marked():
    views = dict(key_drawings(barn().assessment, "us"))
    bents, walls, ridge = (f"Elevation on line{s}" for s in ("s 1, 2, 3 and 4", "s A and C", " B"))
    assert list(views) == ["Isometric", bents, walls, ridge]
    for picture in views.values():
        assert_text_is_clear(picture)
    marks = {"PF": 2, "PT": 2, "RH": 2, "RK": 2, "KT": 1, "ST": 4, "KB": 4, "PR": 6}
    assert {mark: labels(views[bents]).count(mark) for mark in marks} == marks
    assert [labels(views[walls]).count(mark) for mark in ("WB", "PP")] == [12, 12]
    assert {*marks, "WB", "PP"} <= set(labels(views["Isometric"]))
    assert "z = 0 in, z = 120 in, z = 240 in and z = 360 in" in views[bents].notes


def test_a_detail_is_drawn_once_for_each_way_in_which_it_is_cut():
    designs = {design.mark: design for design in submittal.designs(barn().assessment)}
    assert [len(shape) for shape in designs["KB"].shapes] == [8, 8]  # Into posts, and into ties.
    assert len(designs["ST"].shapes) == 1


@pytest.mark.parametrize("turn", [0, 30])
def test_joints_that_do_not_pass_and_ends_with_no_detail_stand_out(tmp_path, turn):
    project = PROJECT.replace('members = ["Post*"]', 'members = ["PostW*"]')
    result = treenail.check(written(tmp_path, tables(turn=turn, wind=9000), project))
    failing = [joint for joint in result.joints if joint.verdict == "fail"]
    assert failing
    for _, picture in key_drawings(result.assessment, "us"):
        assert_text_is_clear(picture)
        assert sum("FAILS" in text for text in labels(picture)) == len(failing)
        assert labels(picture).count("NO DETAIL") == 1
    cover = result.to_html().partition("Design criteria</h1>")[0]
    assert ("Fail (B)" in cover, "Left out" in cover) == (True, True)


def test_each_check_is_worked_for_the_worst_joint_and_case_of_its_detail():
    for design in submittal.designs(barn().assessment):
        for finding in design.applicable:
            same = [
                o for r in design.results for o in r.outcomes if o.check is finding.outcome.check
            ]
            assert finding.outcome.utilization == max(
                (o.utilization for o in same if o.utilization is not None), default=None
            )


def test_a_joint_that_is_changed_has_sheets_of_its_own(tmp_path):
    changed = '\n[[joint]]\nid = "BraceW:start"\npegs.edge_distance = "4.25 in"\n'
    result = treenail.check(written(tmp_path, tables(), PROJECT + changed))
    marks = [design.mark for design in submittal.designs(result.assessment)]
    assert {"B", "B at BraceW:start"} <= set(marks)


def test_each_check_of_the_cut_sections_is_worked_where_it_is_worst():
    frame = barn().assessment.frame
    for finding in submittal.designs(barn().assessment)[-1].applicable:
        same = [
            o
            for one in frame.sections
            for o in one.result.worst
            if o.check is finding.outcome.check
        ]
        assert finding.outcome.utilization == max(o.utilization for o in same)
