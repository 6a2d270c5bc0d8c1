"""The mistakes of typing a frame by hand are caught, and bad input gets its place and its fix."""

import re

import pytest

from frames import tables
from treenail import TreenailError
from treenail.engine.frame.model import MAX_MEMBERS
from treenail.reports.text.terminal import summary

TIE = 'id = "T"\n'
OTHER_SIDE = {
    "Tie2": ("tie", (168, 108), (268, 108)),
    "Post3": ("post", (268, 0), (268, 108), (268, 168)),
}


def without(start):
    return lambda text: re.sub(rf"(?m)^{start}.*\n", "", text)


def stopped(result):
    """The verdict, and what is said of the frame."""
    return result.verdict, " ".join(result.to_dict()["frame"]["attention"])


def test_joints_cannot_be_deleted(bent):
    result = bent(project=('["Brace*"]', '["BraceW"]'))
    assert result.to_dict()["frame"]["uncovered"] == ["BraceE:start", "BraceE:end"]
    assert result.verdict == "review"
    assert "BraceE:start: It meets PostE" in list(summary(result.assessment, "us"))[-1].plain
    assert "Frame,,review" in result.render(".csv").decode()


def test_a_support_needs_a_detail(bent):
    result = bent(project=('["Post*"]\ninto = ["support"]', '["PostW"]\ninto = ["support"]'))
    assert (result.verdict, result.to_dict()["frame"]["uncovered"]) == ("review", ["PostE:start"])


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"forces": without("BraceE,")}, "Member BraceE has no forces"),
        ({"forces": without("PostW,[DW],72,")}, "no forces for PostW at 72 in"),
        ({"forces": ("BraceE,D,50.91169", "BraceE,D,120")}, "stations of member BraceE"),
        ({"members": ("brace,0,", "brace,30,")}, "compound angle"),
    ],
)
def test_what_is_unknown_stops_the_pass(bent, edits, words):
    verdict, said = stopped(bent(**edits))
    assert verdict == "review"
    assert words in said


def test_cases_of_one_group_that_undo_each_other_stop_the_pass(bent):
    def mirrored(text):
        rows = (row.split(",") for row in text.splitlines() if ",W," in row)
        more = ([row[0], "W2", row[2], *(str(-float(x)) for x in row[3:])] for row in rows)
        return text + "".join(",".join(row) + "\n" for row in more)

    both = 'W = { kind = "wind", group = "a" }, W2 = { kind = "wind", group = "a" }'
    result = bent(forces=mirrored, project=('W = { kind = "wind", reversible = true }', both))
    verdict, said = stopped(result)
    assert verdict == "review"
    assert "largely undo each other" in said


def test_tenons_that_meet_fail_and_name_both_joints(bent):
    result = bent(tables(more=OTHER_SIDE))
    (clash,) = result.to_dict()["frame"]["clashes"]
    assert (sorted(clash["joints"]), clash["timber"]) == (["Tie2:start", "Tie:end"], "PostE")
    assert {j.verdict for j in result.joints if j.id in clash["joints"]} == {"fail"}


def test_a_cut_that_runs_off_its_timber_fails(bent):
    short = {"PostW": ("post", (0, 0), (0, 72), (0, 108), (0, 110))}
    verdict, said = stopped(bent(tables(more=short)))
    assert verdict == "fail"
    assert "would run off PostW, by 3.00 in" in said


def test_a_cut_section_can_fail_alone(bent):
    def bent_hard(text):
        return re.sub(r"(?m)^(PostW,D,72,[^,]+,[^,]+,[^,]+),[^,]+", r"\1,200000", text)

    result = bent(forces=bent_hard)
    assert {joint.verdict for joint in result.joints} == {"pass", "by-others"}
    verdict, said = stopped(result)
    assert verdict == "fail"
    assert "PostW at 72 in: Cut section, axial force and bending" in said


def test_cut_sections_may_be_by_others(bent):
    handed = bent(project=('up = "y"', 'up = "y", sections_by_others = "Member design"'))
    assert handed.to_dict()["frame"]["sections"] == []
    assert "are by others, and are not checked here: Member design" in handed.to_html()


@pytest.mark.parametrize(
    ("edit", "key"),
    [
        ((TIE, TIE + 'angle = "135 deg"\n'), "angle"),
        (("covered = true", 'covered = true, end_distance = "360 in"'), "mortise.end_distance"),
        (('{ thickness = "2 in" }', '{ thickness = "2 in", width = "11 in" }'), "tenon.width"),
        (('{ thickness = "2 in" }', '{ thickness = "2 in", species = "White Oak" }'), "species"),
        ((TIE, TIE + 'forces = { member = "BraceW", end = "end" }\n'), ""),
        ((TIE, TIE + 'load = [{ tension = "1 lb", duration = "live" }]\n'), "load"),
    ],
)
def test_a_detail_cannot_contradict_the_frame(bent, edit, key):
    joint = next(one for one in bent(project=edit).joints if one.id == "Tie:start")
    assert joint.verdict == "error"
    assert key in joint.diagnostics[0].subject


def many_members(text):
    return text + "".join(f"M{n},N0,N1,post,0,0,0,M{n}\n" for n in range(MAX_MEMBERS))


@pytest.mark.parametrize(
    ("edits", "file", "words"),
    [
        ({"members": ("PostW,N0", "PostW,N00")}, "members.csv", "N00"),
        ({"members": (",tie,", ",tye,")}, "members.csv", 'No section is named "tye"'),
        ({"members": ("PostW,N0,N3", "PostW,N0,N0")}, "members.csv", "length"),
        ({"members": many_members}, "members.csv", f"{MAX_MEMBERS:,}"),
        ({"project": ('["Brace*"]', '["Bruce*"]')}, "bent.toml", "matches no member"),
        ({"project": ('["Brace*"]', '["Brace*", "Tie"]')}, "bent.toml", "both make Tie:start"),
        ({"project": ('"negative"', '"positive"')}, "bent.toml", "lift the frame"),
        ({"project": ("positive-at-start", "negative-at-start")}, "bent.toml", "seats"),
    ],
)
def test_bad_input_has_its_place_and_its_fix(bent, edits, file, words):
    with pytest.raises(TreenailError) as caught:
        bent(**edits)
    fault = caught.value.diagnostics[0]
    assert file in str(fault.place)
    assert words in fault.message
    assert fault.fix
