"""Wrong rules that must not be released, and small changes that must stay small."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import treenail
from support import ROOT
from treenail.api import open_library
from treenail.cli.main import main

HEAD = 'pack county edition 2026.1 "County"\nextends mortise-tenon edition 2026.2\n'
DELETED = HEAD + "delete clause H2\n"
REASON = 'decision "Every post is strapped."\n'
STOPPED = """example "A peg near the face" by decision
  given Q_s = 2000 lbf, n = 2, T_load = 3000 lbf, l_post = 48 in, d = 8 in
  expect check splitting to have failed
"""
FACTOR = """replace clause G1 "Factor of safety" by decision
  decision "It is changed."
  FS_c: number "Factor of safety" = {}
  report FS_c
example "By hand" by decision
  expect {}
"""
PAD = """pack pad edition 2026.1 "Bearing pad"
clause 1 "Bearing" by decision
  > The allowable stress is 400 psi.
  input b: length from pad.width "Width"
  input P: force from load.force "Load"
  R: force "Resistance" = {} psi * b^2
  check bearing "Bearing": P <= R
example "Two loads" by decision
  given b = 6 in
  for each row
    | P [lbf] | expect check bearing |
    | 1000    | pass                 |
    | 900000  | fail                 |
"""
# 1365 * 0.73^0.926 * 0.55^0.778 is 640.6.
WALNUT = """source LAB "A fictional report."
amend table timber_species per LAB "Table 1"
  | species      | group    | G    |
  | Black Walnut | hardwood | 0.55 |
amend table timber_stresses per LAB "Table 2"
  | species      | grade | F_t_posts [psi] | F_t_beams [psi] | F_v [psi] | F_c_perp [psi] |
  | Black Walnut | No. 1 | 700             | 600             | 170       | 600            |
example "Oak pegs in a walnut tenon" by decision
  given tenon_species = "Black Walnut", mortise_species = "White Oak", peg_species = "White Oak"
  given n = 2
  expect F_v = 640.6 psi
"""
OAK = """amend table timber_species by decision
  | species   | G   |
  | white oak | 0.7 |
  decision "Ours is lighter."
"""


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def on(text, command, *arguments, code=0):
    Path("draft.rules").write_text(text, encoding="utf-8")
    before = ["mortise-tenon@2026.2"] * (command == "diff")
    return run("rules", command, *before, "draft.rules", *arguments, code=code)


def ballot(text):
    on(text, "diff", "-o", "ballot.html")
    return Path("ballot.html").read_text(encoding="utf-8").partition("<main")[2]


def words(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split())


def test_a_deleted_check_needs_a_reason_and_a_joint_that_it_stopped():
    assert 'add: decision "Why' in on(DELETED + STOPPED, "release", code=1)
    assert "expect check splitting to have failed" in on(DELETED + REASON, "release", code=1)
    harmless = STOPPED.replace("2000 lbf", "4000 lbf")
    vague = STOPPED.replace("Q_s = 2000 lbf, ", "")
    assert "Give mortise_species." in on(DELETED + REASON + vague, "release", code=1)
    assert "splitting is pass, not fail" in on(DELETED + REASON + harmless, "release", code=1)
    first_page = words(ballot(DELETED + REASON + STOPPED).partition("2. The text")[0])
    assert "No longer stopped by splitting: A peg near the face" in first_page
    assert "Every post is strapped." in first_page
    assert "governs in place of splitting" in first_page
    assert "From fail to pass" in on(DELETED + REASON + STOPPED, "release")


def test_a_check_cannot_be_dropped_quietly_by_a_replacement_either():
    text = HEAD + 'replace clause H2 "Splitting" by decision\n  caution "Mind the grain."\n'
    assert 'This drops the check "Mortise splitting"' in on(text, "release", code=1)


def test_only_a_dropped_check_can_have_failed():
    assert "does not drop a check named splitting" in on(HEAD + STOPPED, "lint", code=1)


def test_the_figures_of_a_new_pack_are_proved():
    worked = 'example "Worked" by decision\n  given b = 6 in\n  expect R = 14400 lbf\n'
    assert "proves equation R" in on(PAD.format(4000), "release", code=1)
    assert "R is 144,000 lbf, not 14,400 lbf" in on(PAD.format(4000) + worked, "release", code=1)
    on(PAD.format(400) + worked, "release")


@pytest.mark.parametrize("figure", ["0.25", "1 / 4"])
def test_repeating_a_figure_proves_nothing(figure):
    refusal = on(HEAD + FACTOR.format(figure, "FS_c = 0.25"), "release", code=1)
    assert "only repeats it. Expect a value worked from it, such as F_d" in refusal


@pytest.mark.parametrize("repeat", ['G in timber_species for "White Oak"', "G_tenon", "G_base"])
def test_repeating_a_cell_proves_nothing(repeat):
    given = 'given tenon_species = "White Oak", G_mortise = 0.8'
    example = f'example "E" by decision\n{given}\nexpect {repeat} = 0.7'
    assert "only repeats it" in on(HEAD + OAK + example, "release", code=1)


def test_a_slip_that_is_worked_through_is_seen_by_all_who_vote():
    # 4810 / (0.25 * 1.6) is 12,025 psi, which is 8.81 times 1,365.
    text = HEAD + FACTOR.format("0.25", "F_d = 12025 psi")
    first_page = words(ballot(text).partition("2. The text")[0])
    for said in (first_page, on(text, "release")):
        assert re.search("Greatest rise in capacity:? 781.0%, to 8.81 times", said)
        assert re.search("Greatest fall in capacity:? none", said)


def test_a_species_is_one_file_and_one_worked_joint_and_keeps_its_own_source():
    text = words(ballot(HEAD + WALNUT).partition("2. The text")[2].partition("3. Worked")[0])
    assert "Black Walnut hardwood 0.55 LAB Table 1" in text
    assert "Red Oak" not in text
    assert "Released" in on(HEAD + WALNUT, "release")
    joint = (ROOT / "examples/tie-beam.toml").read_text(encoding="utf-8")
    Path("joint.toml").write_text(joint.replace("White Oak", "Black Walnut", 1), encoding="utf-8")
    explained = run("explain", "joint.toml", "G_base", "--rules", "county", "--rules-dir", ".")
    assert re.findall(r"specific gravity \((.*)\)", explained) == [
        "LAB Table 1",
        "NDS Table 12.3.3A",
    ]
    treenail.check("joint.toml", rules="county", rules_dir=".").write("report.html")
    assert "LAB Table 2" in words(Path("report.html").read_text(encoding="utf-8"))
    run("verify", "report.html", "--rules-dir", ".")


def test_a_new_cell_outside_the_range_of_its_column_needs_its_own_example():
    refusal = on(HEAD + WALNUT.replace("| 170 ", "| 1700"), "release", code=1)
    assert re.findall("proves column (\\w+)", refusal) == ["F_v"]


def test_new_rows_with_no_worked_value_are_not_released():
    refusal = on(HEAD + WALNUT.partition("example")[0], "release", code=1)
    assert re.findall("proves (.*): expect", refusal) == [
        "the new rows for Black Walnut. One example is enough"
    ]


def test_a_repeated_cell_does_not_prove_new_rows_where_another_could_be_worked_from():
    repeat = 'example "E" by decision\nexpect G in timber_species for "Black Walnut" = 0.55'
    text = HEAD.replace("mortise-tenon", "housed-beam") + WALNUT.partition("example")[0] + repeat
    assert "proves the new rows for Black Walnut" in on(text, "release", code=1)


BEECH = """amend table timber_stresses per NDS "Table 4D"
  | species             | grade             | F_v [psi] |
  | Beech-Birch-Hickory | Select Structural | 1800      |
  erratum "It should read 180."
example "Beech" by decision
  given mortise_species = "Beech-Birch-Hickory", mortise_grade = "Select Structural"
  given b = 8 in, d = 8 in, C_D_wood = {}
  expect F_v_mortise_adj = {} psi
"""


def test_a_factor_of_one_works_nothing_and_a_slip_that_no_joint_tries_is_still_told():
    assert "only repeats it" in on(HEAD + BEECH.format(1, 1800), "release", code=1)
    text = HEAD + BEECH.format(1.6, 2880)
    for said in (words(ballot(text).partition("2. The text")[0]), on(text, "release")):
        assert "example joints tries this change" in said
        assert re.search("Look twice at B2: F_v of Beech.* is 10 times what it was", said)


def test_new_rows_that_are_credited_to_an_old_source_are_told():
    said = on(HEAD + WALNUT.replace("per LAB", "per NDS"), "release")
    assert "B1: table timber_species credits NDS with 1 new row" in said


def test_a_change_with_no_reason_is_told():
    text = HEAD + FACTOR.format("2.5", "F_d = 1200 psi").replace('decision "It is changed."', "")
    assert "G1: it changes, with no new source and no reason" in words(ballot(text))


def test_one_cell_is_amended_and_the_rest_keeps_its_values_and_citation():
    changes = json.loads(on(HEAD + OAK, "diff", "--json"))["changes"]
    assert [one["text"] for one in changes] == [
        "table timber_species, row White Oak, G: 0.73 to 0.7"
    ]
    table = open_library(".").standard("county").tables["timber_species"]
    row = table.row_for(["White Oak"])
    assert table.citations_of(row, [0]) == (("NDS", "Table 12.3.3A"),)
    assert table.citations_of(row, [1]) == ()


def test_a_copy_of_an_amended_clause_keeps_the_amended_rows():
    Path("my-rules").mkdir()
    Path("my-rules/county.rules").write_text(HEAD + WALNUT, encoding="utf-8")
    run("rules", "new", "county", "--replace", "B1")
    said = run("rules", "diff", "county@2026.1", "county@2026.2", "--rules-dir", "my-rules")
    assert "No change in meaning" in said


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("F_v [psi]", "F_v [MPa]", "Copy headings, with their units"),
        ("table timber_stresses", "table timber_stress", 'Did you mean "timber_stresses"'),
        ("| grade |", "| F_c_posts [psi] |", "amended by its keys"),
        (' per LAB "Table 1"', "", "does not say where its rows come from"),
        ('LAB "Table 1"', 'LOB "Table 1"', 'No source is labelled "LOB"'),
        ("0.55 |\n", "0.55 |\n| black walnut | oak | 0.6 |\n", "amended twice"),
    ],
)
def test_a_slip_in_amended_rows_is_explained(old, new, said):
    assert said in on(HEAD + WALNUT.replace(old, new), "lint", code=1)


@pytest.mark.parametrize("second", ["    | other ", "    | Red Pine "])
def test_one_erratum_credits_one_row_to_the_source(second):
    run("rules", "new", "county", "--replace", "B1")
    text = Path("my-rules/county/2026.1.rules").read_text(encoding="utf-8")
    text = text.replace("| 0.50 |", "| 0.49 |").replace("# decision", "erratum")
    on(text, "lint", "--strict")
    more = "| Walnut | | hardwood | 0.55 |\n| other " if "other" in second else "| Red Pyne "
    assert "No erratum accounts" in on(text.replace(second, more, 1), "lint", "--strict", code=1)


def test_a_shared_clause_is_told_of_and_carried():
    told = run("rules", "new", "mortise-tenon", "--replace", "FS_c")
    assert "Clause G1 is shared with pegged-spline@2026.2" in told
    path = Path("my-rules/mortise-tenon/2026.3.rules")
    head = 'pack mortise-tenon edition 2026.3 "Joints"\nextends mortise-tenon edition 2026.2\n'
    path.write_text(head + FACTOR.format("2.5", "F_d = 1200 psi"), encoding="utf-8")
    assert "pegged-spline@2026.2 keeps clause G1" in run("rules", "release", path)
    run("rules", "carry", path)
    assert "keeps" not in run("rules", "release", "my-rules/pegged-spline/2026.3.rules")
    assert "No other standard" in run("rules", "carry", path)


def test_a_species_is_carried_with_its_sources_into_every_standard_that_has_the_table():
    assert on(HEAD + WALNUT, "carry").count("Wrote") == 4
    assert "No other standard" in on(HEAD + WALNUT, "carry", "--rules-dir", ".")
    library = open_library(".")
    for pack in ("housed-beam", "pegged-spline", "bolt-group", "cut-section"):
        table = library.standard(f"county-{pack}").tables["timber_species"]
        assert table.citations_of(table.row_for(["Black Walnut"]), [1]) == (("LAB", "Table 1"),)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("housed-bean", 'Did you mean "housed-beam"'),
        ("housed-beam", "lack: beam.width, beam.depth"),
    ],
)
def test_lint_refuses_a_drawing_that_cannot_be_drawn(name, said):
    text = PAD.format(400).replace("clause 1", f"drawing {name}\nclause 1")
    assert re.search(f"(?s)rules:2:1.*{said}", on(text, "lint", code=1))
