"""A frame through the commands: drafted, sized, advised, issued and verified."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter

import openpyxl
import pytest
from click.testing import CliRunner

import treenail
from frames import tables
from support import LIBRARY, ROOT, values
from treenail.cli.main import main
from treenail.reports.audit.verification import audit
from treenail.reports.record.issued import report_from_bytes

BARN = ROOT / "examples/frame"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def audited(html):
    return audit(report_from_bytes("report.html", html.encode()), LIBRARY)


def test_the_barn_goes_from_its_model_to_a_passing_submittal(tmp_path):
    for name in ("model.py", "barn.toml"):
        shutil.copy(BARN / name, tmp_path)
    command = [sys.executable, "model.py", "barn.json"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    data = json.loads((tmp_path / "barn.json").read_text("utf-8"))
    assert Counter(joint["verdict"] for joint in data["joints"]) == {"pass": 150, "by-others": 8}
    assert {j["into"] for j in data["joints"] if j["by_others"]} == {"support"}
    assert len((BARN / "barn.toml").read_text("utf-8").splitlines()) < 150
    for name in ("nodes.csv", "members.csv"):
        assert (tmp_path / name).read_text("utf-8") == (BARN / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("edits", "verdict"),
    [
        ({}, "pass"),
        ({"project": ('["Brace*"]', '["BraceW"]')}, "review"),
        ({"members": ("brace,0,", "brace,30,")}, "review"),
        ({"project": ('id = "T"\n', 'id = "T"\nangle = "30 deg"\n')}, "error"),
    ],
)
def test_a_report_is_verified_by_deriving_its_joints_again(bent, edits, verdict):
    found = audited(bent(**edits).to_html())
    assert (found.verified, found.assessment.verdict) == (True, verdict)


def edited(html, edit):
    text = re.search(r'id="treenail-record">([^<]*)', html)[1]
    edit(record := json.loads(text))
    return html.replace(text, json.dumps(record).replace("<", "\\u003c"))


def test_a_changed_frame_is_not_verified(bent):
    html = bent().to_html()

    def lighter(record):
        record["frame"]["forces"]["BraceW"]["W"][0][1] = 0.0

    assert not audited(edited(html, lighter)).verified
    damages = (
        lambda record: record["joints"].pop(),
        lambda record: record["frame"]["members"].pop(),
        lambda record: record["frame"]["positions"][2].update(into="BraceE"),
        lambda record: record["frame"]["sections"]["post"].clear(),
    )
    for damage in damages:
        with pytest.raises(treenail.TreenailError, match="damaged"):
            audited(edited(html, damage))


def with_pegs(text, amounts):
    """The project with these keys in its last detail."""
    head, pegs = text.rsplit("[detail.pegs]\n", 1)
    keys = tomllib.loads(pegs)
    typed = {key: f"{amount['value']} {amount['unit']}".strip() for key, amount in amounts.items()}
    head = head.replace('"0.5 in"', json.dumps(typed.pop("mortise.housing_depth", "0.5 in")))
    keys |= {key.removeprefix("pegs."): text for key, text in typed.items()}
    return head + "[detail.pegs]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())


def test_the_lightest_layout_of_a_detail_passes_all_its_joints(bent):
    texts = tables(wind=2500)

    def bare(text):
        return text[: text.rindex("count = 1")]

    (sized,) = json.loads(
        run("size", bent.path(texts, project=bare), "--joint", "B", "--json").output
    )["joints"]
    assert (sized["id"], len(sized["joints"])) == ("B", 4)
    lightest = sized["layouts"][0]["inputs"]
    result = bent(texts, project=lambda text: with_pegs(bare(text), lightest))
    assert {joint.verdict for joint in result.joints if joint.id in sized["joints"]} == {"pass"}


def test_advice_is_for_the_whole_detail(bent):
    texts = tables(wind=2500)
    thin = (
        'count = 1\ndiameter = "1 in"\nend_distance = "3 in"',
        'count = 1\ndiameter = "1 in"\nend_distance = "1 in"',
    )
    ways = [j["way_out"] for j in bent(texts, project=thin).to_dict()["joints"] if j["way_out"]]
    assert ways
    assert all(way["set"] == ways[0]["set"] and "in detail B" in way["advice"] for way in ways)
    assert (
        bent(texts, project=lambda text: with_pegs(text.replace(*thin), ways[0]["set"])).verdict
        == "pass"
    )


def test_a_draft_has_a_detail_for_each_kind_of_meeting(tmp_path):
    out = tmp_path / "draft.toml"
    files = (BARN / name for name in ("nodes.csv", "members.csv"))
    assert run("init", "--frame", *files, "--forces", BARN / "forces.csv", "-o", out).exit_code == 0
    draft = out.read_text("utf-8")
    counts = map(int, re.findall(r"joinery of its (\d+) joints", draft))
    assert sum(counts) == 150
    drafted = tomllib.loads(draft)
    assert (drafted["frame"]["up"], len(drafted["section"])) == ("y", 10)
    assert {"id": "post to support", "members": ["Post*"], "into": ["support"]} in drafted["detail"]


def test_a_saf_workbook_gives_the_same_joints(bent, bent_tables, tmp_path):
    nodes, members = (
        [r.split(",") for r in bent_tables[k].splitlines()[1:]] for k in ("nodes", "members")
    )
    book = openpyxl.Workbook()
    points = [[name, *(float(x) * 0.0254 for x in place)] for name, *place in nodes]
    sheets = {
        "Model": [["Global coordinate system", "Y vertical"], ["System of units", "Metric"]],
        "StructuralPointConnection": [["Name", *(f"Coordinate {a} [m]" for a in "XYZ")], *points],
        "StructuralCurveMember": [
            ["Name", "Cross section", "Nodes"],
            *([name, section, f"{start}; {end}"] for name, start, end, section, *_ in members),
        ],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "model.xlsx")
    result = bent(
        project=('up = "y", nodes = "nodes.csv", members = "members.csv"', 'saf = "model.xlsx"')
    )
    used = [[j.governing.utilization for j in one.joints[2:]] for one in (result, bent())]
    assert used[0] == pytest.approx(used[1])


def test_if_one_joint_governs_the_rest_could_have_less(bent):
    def one_pulled(text):
        return re.sub(r"(?m)^(BraceW,W,0),[^,]+", r"\1,-5000", text)

    (sizing,) = treenail.size(bent.path(forces=one_pulled), joint="B")
    assert sizing.governing == ("BraceW:start",)
    assert sizing.rest.values["n"] < sizing.layouts[0].values["n"]


def test_a_cheek_counts_only_for_what_a_neighbor_leaves(tmp_path):
    shutil.copytree(BARN, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "barn.toml").open("a", encoding="utf-8") as file:
        pegs = 'count = 1, diameter = "0.75 in", end_distance = "1.25 in", edge_distance = "2 in"'
        file.write(f'[[joint]]\nid = "Rafter1W:end"\ntenon.length = "3 in"\npegs = {{ {pegs} }}\n')
    joints = {one.id: one for one in treenail.check(tmp_path / "barn.toml").joints}
    (cheek,) = values(joints["Rafter1W:end"], "t_s")
    # The ridge is housed 2 in into the side of the king post.
    assert cheek == pytest.approx((8 - 2) / 2 - 2)
