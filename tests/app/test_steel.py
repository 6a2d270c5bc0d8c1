"""Connectors, reinforcement and connections by others, as each output shows them."""

import json
import tomllib

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT, load
from treenail.cli.main import main
from treenail.reports.record.pages import lines_of

TIE = tomllib.loads((ROOT / "examples/tie-beam.toml").read_text("utf-8"))
SCREWS = {"name": "Two <b>`screws`</b>", "source": "Report 12, Table 3", "duration": "wind"}
ANCHOR = {"id": "A1", "by_others": "See sheet S-5"}
ANCHOR["effect"] = [
    {"kind": "dead", "tension": "-1000 lb", "shear": "50 lb"},
    {"kind": "wind", "tension": "3000 lb", "shear": "500 lb"},
]


def run(tmp_path, data, *more):
    (path := tmp_path / "job.json").write_text(json.dumps(data), "utf-8")
    return CliRunner().invoke(main, ["check", str(path), *map(str, more)])


def verified(report):
    done = CliRunner().invoke(main, ["verify", str(report)])
    assert done.exit_code == 0, done.output
    return done.output.splitlines()[0]


def test_the_report_names_a_connector_beside_the_verdict_and_draws_it(tmp_path):
    report = tmp_path / "r.html"
    done = run(tmp_path, TIE | {"connector": SCREWS | {"tension": "2,400 lb"}}, "-o", report)
    assert (done.exit_code, "Source of its ratings: Report 12, Table 3" in done.output) == (0, True)
    page = report.read_text("utf-8").partition("<script")[0]
    box = page.partition('<div class="verdict')[2].partition("</div>")[0]
    assert "Two &lt;b&gt;`screws`&lt;/b&gt;" in box
    assert "Report 12, Table 3" in box
    assert ("connector (not to scale)" in page, "<b>`" in page) == (True, False)
    assert "VERIFIED: 1 joint passes" in verified(report)


def test_reinforcement_is_advised_near_the_top_of_a_post_and_then_passes(tmp_path):
    top = TIE | {"mortise": TIE["mortise"] | {"end_distance": "6 in"}}
    last = run(tmp_path, top).output.splitlines()[-1]
    assert "Or add connector.splitting of at least 2100 lbf." in last
    assert treenail.check(top | {"connector": SCREWS | {"splitting": "2,100 lb"}}).verdict == "pass"


@pytest.mark.parametrize("suffix", ["html", "pdf"])
def test_a_connection_by_others_is_listed_with_its_forces_and_never_as_checked(tmp_path, suffix):
    defaults = TIE | {"id": None, "title": None, "load": None}
    joints = [{"id": "J1", "load": load(900)}, ANCHOR]
    project = {"combinations": "asce7-asd@2022.2", "defaults": defaults, "joint": joints}
    done = run(tmp_path, project, "-o", report := tmp_path / f"r.{suffix}")
    assert done.exit_code == 0
    assert done.output.splitlines()[-1] == "PASS  Joints: 1 by-others, 1 pass."
    assert "1 is by others and was not checked" in verified(report).replace("joint ", "")
    result = treenail.check(project)
    text = " ".join(" ".join(lines_of(result.to_html())).split())
    assert "By others: 1 (A1)" in text
    assert "See sheet S-5. It is not checked here. Greatest forces: tension 1,200 lbf" in text
    anchor = result.to_dict()["joints"][1]
    forces = {name: one["amount"]["value"] for name, one in anchor["by_others"]["forces"].items()}
    expected = {"tension": 1200, "compression": 2800, "shear": 350, "negative shear": 270}
    assert (anchor["verdict"], forces) == ("by-others", pytest.approx(expected))


def test_a_file_of_nothing_but_connections_by_others_is_no_pass(tmp_path):
    done = run(tmp_path, ANCHOR | {"combinations": "asce7-asd@2022.2"}, "-o", tmp_path / "r.html")
    assert (done.exit_code, done.output.splitlines()[-1].split("  ")[0]) == (0, "BY OTHERS")
    assert "pass" not in verified(tmp_path / "r.html").partition("VERIFIED")[2]


def test_rules_that_a_joint_names_win_over_a_default_of_by_others():
    project = {"defaults": {"by_others": "See S-5"}, "joint": [TIE, {"id": "A", "load": load(5)}]}
    assert [joint.verdict for joint in treenail.check(project).joints] == ["pass", "by-others"]
