"""`verify`, `explain`, claims and the report options, through the command line."""

import json

import pytest
from click.testing import CliRunner

from support import ROOT
from treenail.cli.main import main

TIE_BEAM = ROOT / "examples/tie-beam.toml"
BARN = ROOT / "examples/barn/barn.toml"


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def test_verify_exits_by_its_findings(tmp_path):
    report = tmp_path / "report.html"
    run("check", TIE_BEAM, "-o", report, "--units", "si", "--paper", "a4", "--summary")
    clean = run("verify", report)
    assert (clean.exit_code, clean.stdout.count("? Yes")) == (0, 3)
    assert "not a signature" in clean.stdout
    report.write_text(report.read_text("utf-8").replace("0.52", "0.42", 1), "utf-8")
    edited = run("verify", report, "--json")
    assert (edited.exit_code, json.loads(edited.stdout)["pages"]["ok"]) == (1, False)
    assert run("verify", TIE_BEAM).exit_code == 2


def test_extracted_inputs_and_rules_give_the_same_results(tmp_path):
    report, folder = tmp_path / "barn.html", tmp_path / "extracted"
    first = run("check", BARN, "-o", report, "--json")
    assert run("verify", report, "--extract", folder).exit_code == 0
    again = run("check", folder / "inputs.json", "--rules-dir", folder / "rules", "--json")
    assert json.loads(again.stdout) == json.loads(first.stdout)
    assert run("verify", report, "--extract", folder).exit_code == 2


def test_a_claim_that_disagrees_gives_exit_1():
    result = run("check", ROOT / "examples/claimed-figures.toml")
    assert result.exit_code == 1
    assert "on the unsafe side (computed 1,400 lbf)" in result.stdout
    assert "The first step that disagrees is mode-VI" in result.stdout


def test_explain_needs_to_know_the_joint_and_the_name():
    assert "C_D = 1.15" in run("explain", BARN, "C", "--joint", "TB-1", "--load", "D + S").stdout
    assert "--joint" in run("explain", BARN, "C").stderr
    assert 'Did you mean "splitting"?' in run("explain", TIE_BEAM, "spliting").stderr


@pytest.mark.parametrize("suffix", [".toml", ".csv", ".xlsx"])
def test_init_writes_a_file_that_passes_and_replaces_none(tmp_path, suffix):
    path = tmp_path / f"joints{suffix}"
    assert run("init", "-o", path).exit_code == 0
    assert run("check", path).exit_code == 0
    assert run("init", "-o", path).exit_code == 2
