"""The command line and the Python API, as a user meets them."""

import json
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from click.testing import CliRunner

import treenail
from support import FIRST_EXAMPLES, ROOT
from treenail.cli.main import main

EXAMPLES = ROOT / "examples"
TIE_BEAM = EXAMPLES / "tie-beam.toml"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def tie_beam(**changes):
    return tomllib.loads(TIE_BEAM.read_text()) | changes


def saved(folder, data):
    path = folder / "joint.json"
    path.write_text(json.dumps(data))
    return path


@pytest.mark.parametrize(
    ("name", "code", "verdict", "mode", "capacity"),
    [
        ("tie-beam", 0, "pass", "peg-shear", 4013),
        ("pine-yield-model", 0, "pass", "mode-V", 1334),
        ("poplar-correlation", 0, "pass", "peg-shear", 2659),
        ("oak-kessel", 0, "pass", "mortise-shear", 2850),  # 2/3 x 205 x 1.15 x 130 mm x 90 mm
        ("splitting-failure", 1, "fail", "splitting", 1526),
        ("needs-review", 3, "review", "mortise-shear", 3411),  # 2/3 x 328 x 6 x 5.5 x (5.5 / 8)^2
    ],
)
def test_examples(name, code, verdict, mode, capacity):
    path = EXAMPLES / f"{name}.toml"
    summary, data = run("check", path), run("check", path, "--json")
    assert (summary.exit_code, data.exit_code, summary.stderr) == (code, code, "")
    assert summary.stdout.splitlines()[-1].startswith(verdict.upper())
    (joint,) = json.loads(data.stdout)["joints"]
    assert (joint["verdict"], joint["governing"]["check"]) == (verdict, mode)
    assert round(joint["governing"]["capacity"]["value"]) == capacity


def test_json_holds_the_values_that_were_used_in_the_units_asked_for():
    (joint,) = treenail.check(tie_beam(), units="si").to_dict()["joints"]
    assert joint["governing"]["capacity"] == {"value": pytest.approx(17.852, 1e-4), "unit": "kN"}
    assert joint["governing"]["provisional"] is False
    assert joint["rules"][0]["edition"] == "2026.2"
    assert joint["not_checked"]
    values = joint["cases"][0]["values"]
    assert values["C_D"] == {"value": 1.6, "unit": "", "clause": "D1"}
    assert "k_3" not in values


def test_json_names_missing_and_unused_keys():
    (joint,) = treenail.check(tie_beam(method="both"), "mortise-tenon@2004").to_dict()["joints"]
    assert (joint["verdict"], joint["governing"]["provisional"]) == ("review", True)
    assert joint["unused"] == ["tenon.grade", "mortise.grade", "mortise.end_distance"]
    assert "Give tenon.bearing_strength." in joint["cases"][0]["checks"][0]["message"]


def test_a_waiver_exits_0(tmp_path):
    text = (EXAMPLES / "needs-review.toml").read_text()
    path = tmp_path / "waived.toml"
    path.write_text(re.sub(r"(?m)^# (?=\[\[|\w+ = )", "", text))
    result = run("check", path, "--json")
    (joint,) = json.loads(result.stdout)["joints"]
    assert (result.exit_code, joint["verdict"]) == (0, "pass-with-waivers")
    assert joint["waivers"][0]["applied"]


def test_claims_are_compared():
    path = EXAMPLES / "claimed-figures.toml"
    claims = treenail.check(path).to_dict()["joints"][0]["claimed"]
    assert [claim["name"] for claim in claims if not claim["agrees"]] == ["mode-VI"]
    assert "1,680 lb disagrees, on the unsafe side" in run("check", path).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "absent.toml"],
        ["check", EXAMPLES],
        ["check", TIE_BEAM, "--rules", "mortise-tenon@1900"],
        ["check", TIE_BEAM, "--rules-dir", "absent"],
        ["check", TIE_BEAM, "-o", "report.docx"],
        ["init", "absent"],
    ],
)
def test_bad_usage_exits_2_with_a_fix(arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Fix:" in result.stderr
    assert "unexpectedly" not in result.stderr


def test_an_unreadable_joint_wins_over_a_failure_and_the_rest_are_checked(tmp_path):
    heavy = tie_beam(load={"tension": "90 kip", "duration": "wind"})
    path = saved(tmp_path, {"joint": [heavy, tie_beam(id="J2", colour="red")]})
    result = run("check", path, "--json")
    assert [joint["verdict"] for joint in json.loads(result.stdout)["joints"]] == ["fail", "error"]
    assert result.exit_code == run("check", path).exit_code == 2
    assert "colour" in result.stderr


def test_text_from_a_file_stays_text(tmp_path):
    output = run("check", saved(tmp_path, tie_beam(title="[/red] :smile: \x1b[2J"))).output
    assert "[/red] :smile:" in output
    assert "\x1b" not in output


@pytest.mark.parametrize("units", ["us", "si"])
@pytest.mark.parametrize("edition", ["1997", "2004", "2016"])
def test_init_runs_as_it_stands_and_with_its_defaults_written_out(edition, units):
    text = run("init", f"mortise-tenon@{edition}", "--units", units).stdout
    written_out = re.sub(r'(?m)^# (\w+ = (?!"\.\.\.))', r"\1", text)
    verdicts = [treenail.check(tomllib.loads(t)).verdict for t in (text, written_out)]
    assert verdicts[0] == verdicts[1]
    assert edition == "1997" or verdicts[0] == "pass"


@pytest.mark.parametrize("cause", ["input", "no-pdf", "folder", "defect"])
def test_a_failed_run_leaves_an_earlier_report_whole(tmp_path, monkeypatch, cause):
    path = saved(tmp_path, tie_beam(colour="red") if cause == "input" else tie_beam())
    report = tmp_path / "report.html"
    report.write_text("earlier")
    stand_in = (lambda: 1 / 0) if cause == "defect" else (lambda: None)
    monkeypatch.setattr("treenail.reports.typesetting.paging.typesetter", stand_in)
    second = tmp_path / ("absent/result.json" if cause == "folder" else "report.pdf")
    assert run("check", path, "-o", report, "-o", second).exit_code == 2
    assert report.read_text() == "earlier"
    assert set(tmp_path.iterdir()) == {path, report}


def test_a_report_never_replaces_an_input(tmp_path):
    barn = shutil.copytree(EXAMPLES / "barn", tmp_path / "barn")
    joint = saved(tmp_path, tie_beam())
    for file, output in ((joint, joint), (barn / "barn.toml", barn / "joints.csv")):
        before = output.read_bytes()
        assert run("check", file, "-o", output).exit_code == 2
        assert output.read_bytes() == before


@pytest.mark.parametrize(
    ("pack", "old", "new", "example", "before", "after"),
    [
        ("peg-yield-model", "= 3.32", "= 3.0", "pine-yield-model", 1800, 1992),
        ("mortise-splitting", "| 200 ", "| 400 ", "splitting-failure", 1526, 3051),
    ],
)
def test_editing_a_rule_changes_result_and_report(tmp_path, pack, old, new, example, before, after):
    file = min(shutil.copytree(ROOT / "rules" / pack, tmp_path / "rules" / pack).glob("*.rules"))
    file.write_text(file.read_text().replace(old, new))
    report = tmp_path / "report.html"
    for options, capacity in (([], before), (["--rules-dir", tmp_path / "rules"], after)):
        result = run("check", FIRST_EXAMPLES / f"{example}.toml", "--json", "-o", report, *options)
        (joint,) = json.loads(result.stdout)["joints"]
        checks = joint["cases"][0]["checks"]
        assert capacity in [round(c["capacity"]["value"]) for c in checks if c.get("capacity")]
        assert all(rules["released"] for rules in joint["rules"]) == (not options)
        html = report.read_text(encoding="utf-8")
        assert re.search(rf">{capacity:,}(\.\d)?&nbsp;", html)
        assert ("Altered rules" in html) == bool(options)


def test_the_api_writes_a_pdf_and_shows_itself(tmp_path):
    result = treenail.check(str(TIE_BEAM))
    result.write_pdf(tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert (result.verdict, result.joints[0].id) == ("pass", "J1")
    assert "Tie beam to post" in result._repr_html_()


def test_version_does_not_load_the_engine():
    command = [sys.executable, "-X", "importtime", "-m", "treenail", "--version"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stdout.startswith("treenail ")
    assert not re.search(r"treenail\.engine|lark|jinja2|weasyprint", result.stderr)
