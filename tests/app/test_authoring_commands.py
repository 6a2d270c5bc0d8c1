"""`rules list`, `new`, `test`, `lint`, `fmt` and `release`, as a committee meets them."""

import hashlib
import json
import re
import shutil
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

import treenail
from support import LIBRARY, ROOT
from treenail.cli.main import main
from treenail.engine.proving.examination import examine
from treenail.engine.proving.lint import lint
from treenail.grammar.source import Source
from treenail.reports.starters.rule_file import draft

COUNTY = Path("my-rules/county/2026.1.rules")
SILL = Path("my-rules/sill/2026.1.rules")
LOCK = Path("my-rules/released.lock")
# 4810 psi / (2.5 * 1.6) is 1202.5 psi, which rounds down to 1200.
PROOF = '\nexample "Raised" by decision\n  expect F_d = 1200 psi\n'


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rules(*arguments, code=0):
    result = CliRunner().invoke(main, ["rules", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.stdout if "--json" in arguments else result.output


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def states():
    listed = json.loads(rules("list", "--json", "--rules-dir", "my-rules"))["rules"]
    return {f"{one['pack']}@{one['edition']}": one["state"] for one in listed}


def test_raising_the_factor_of_safety_from_draft_to_release():
    rules("new", "county@2026.1", "--replace", "FS_c", "--by", 'The "County"')
    rules("lint", "--strict", COUNTY)
    rules("fmt", "--check", COUNTY)
    rules("test", COUNTY)

    edit(COUNTY, "= 2.2", "= 2.5")
    broken = rules("test", COUNTY, code=1)
    assert "changed by this amendment (clause G1)" in broken
    assert re.search(r"F_d +1,365 psi +1,200 psi +<- changed", broken)
    assert "equation FS_c" in rules("release", "--accept-warnings", COUNTY, code=1)

    append(COUNTY, PROOF)
    tested = rules("test", COUNTY)
    assert "1,365 psi" in tested
    assert tested.endswith("PASSED, but not ready for release\n")
    assert "--accept-warnings" in rules("release", COUNTY, code=1)
    assert (states()["county@2026.1"], LOCK.exists()) == ("draft", False)

    edit(COUNTY, '# decision "Why', 'decision "Why')
    assert "would credit it to MS" in rules("release", COUNTY, code=1)
    edit(COUNTY, 'per MS "5.2"', "by decision")
    assert rules("test", COUNTY).endswith("PASSED\n")
    rules("release", "county", "--rules-dir", "my-rules")
    digest = hashlib.sha256(COUNTY.read_text(encoding="utf-8").encode()).hexdigest()
    assert LOCK.read_text().splitlines()[1:] == [f"county@2026.1 {digest}"]
    assert states()["county@2026.1"] == "released"

    # A building official still sees the amendment for what it is.
    result = treenail.check(ROOT / "examples/tie-beam.toml", "county", rules_dir="my-rules")
    assert result.to_dict()["joints"][0]["rules"][0]["released"] is False


def released_county():
    Path("my-rules").mkdir()
    shutil.copytree(ROOT / "examples/rules/example-county", "my-rules/example-county")
    rules("release", "my-rules")
    return Path("my-rules/example-county/2026.1.rules")


def checked(*options):
    command = ["check", str(ROOT / "examples/tie-beam.toml"), "--rules-dir", "my-rules", *options]
    return CliRunner().invoke(main, command, catch_exceptions=False).stdout


def test_a_release_that_was_edited_afterwards_says_so_in_every_result():
    path, options = released_county(), ("--rules", "example-county", "-o", "report.html")
    genuine = checked(*options)
    assert "Local rules: The text of example-county@2026.1 used here was not released" in genuine
    assert "Amendment: Example County replaced clause G1" in genuine
    assert "Altered" not in genuine + Path("report.html").read_text("utf-8")

    edit(path, "= 2.5", "= 1.5")
    words = "example-county@2026.1 has been changed since its release"
    assert words in checked(*options)
    assert words in json.loads(checked(*options, "--json"))["remarks"][0]
    assert words in Path("report.html").read_text("utf-8").partition("<script")[0]
    audit = CliRunner().invoke(main, ["verify", "report.html", "--rules-dir", "my-rules"])
    assert audit.exit_code == 0, audit.output


def test_a_draft_that_is_picked_as_the_newest_is_pointed_out():
    rules("new", "mortise-tenon@2026.3")
    joint = tomllib.loads((ROOT / "examples/tie-beam.toml").read_text("utf-8"))
    del joint["rules"]
    for source in (joint, {"joint": [joint]}, joint | {"rules": "mortise-tenon@2026"}):
        (remark,) = treenail.check(source, rules_dir="my-rules").to_dict()["remarks"]
        assert "the newest was used: mortise-tenon@2026.3, which is a draft" in remark
    assert "the newest was used" in checked("--rules", "mortise-tenon")
    assert "the newest" not in checked() + checked("--rules", "mortise-tenon@2026.3")


def test_a_town_can_hand_out_the_rules_that_it_released():
    path = released_county()
    digest, by = Source.read(path).digest, "released by Example County"
    assert "Warning" not in rules("book", path, "-o", "book.html")
    book = Path("book.html").read_text("utf-8")
    assert f'{by}, with SHA-256<br><span class="digest">{digest}' in book
    assert "By decision of Example County." in book
    assert (">NO<" in book, "DRAFT" in book, "are superseded" in book) == (False, False, True)
    assert f"{by}, SHA-256 {digest[:12]}" in rules("diff", "mortise-tenon", path, "-o", "b.html")
    ballot = Path("b.html").read_text("utf-8")
    assert (by in ballot, ">intended<" in ballot, 'class="fail"' in ballot) == (True, True, False)
    assert "Example County is fictional" in ballot.partition("2. The text")[0]
    assert "1,200" in ballot.partition("The proposal adds this example")[2]
    assert by in rules("impact", "mortise-tenon", path, ROOT / "examples/tie-beam.toml")

    edit(path, "= 2.5", "= 2.6")
    assert "Warning: the examples" in rules("diff", "mortise-tenon", path, "-o", "b.html")
    assert "does not pass its worked examples" in Path("b.html").read_text("utf-8")
    rules("book", path, "-o", "book.html")
    assert "DRAFT" in Path("book.html").read_text("utf-8")


def test_test_shows_what_release_would_refuse():
    rules("new", "county@2026.1", "--replace", "J4")
    edit(COUNTY, 'per MS "Table 2-3"', "by decision")
    edit(COUNTY, "| Southern Pine ", "| Red Maple | 2 | 2 | 3 |\n| Southern Pine ")
    cell = 'column end of row "Red Maple"'
    assert cell in rules("test", COUNTY, code=1)
    assert cell in rules("release", COUNTY, code=1)
    assert len(json.loads(rules("test", "--json", COUNTY, code=1))["packs"][0]["unproven"]) == 3


def test_the_offered_example_runs_once_it_is_filled_in():
    rules("new", "county@2026.1", "--replace", "FS_c")
    text, mark, example = COUNTY.read_text("utf-8").partition("# example")
    COUNTY.write_text(text + (mark + example).replace("# ", "").replace("...", "1365 psi"), "utf-8")
    assert "county@2026.1: 1 passed" in rules("test", COUNTY)


def test_every_shipped_clause_can_be_copied_into_an_amendment_that_changes_nothing():
    base = LIBRARY.standard("mortise-tenon")
    text = draft("copy@2026.1", "Copy", "", base, list(base.clauses.values()))
    library, label = LIBRARY.including(Source.of("copy.rules", text))
    copied = library.standard(label).clauses
    assert [c.tree.statements for c in copied.values()] == [
        c.tree.statements for c in base.clauses.values()
    ]
    assert [one for one in lint(library, label) if one.code != "no-example"] == []
    assert all(trial.ok and trial.amended_by != label for trial in examine(library, label).trials)


def test_a_new_pack_and_its_next_edition_are_sound_as_written():
    rules("new", "sill@2026.1", "--title", "Sills")
    rules("new", "Sill@2027.1")
    assert "extends sill edition 2026.1" in SILL.with_name("2027.1.rules").read_text()
    rules("new", "sill")
    assert len(list(SILL.parent.iterdir())) == 3
    rules("lint", "--strict", "my-rules")
    rules("fmt", "--check", "my-rules")
    found = json.loads(rules("test", "--json", "--coverage", SILL))
    assert found["coverage"]["unreached"] == []
    assert found["packs"][0]["examples"][0]["findings"][0]["computed"] == "14,400 lbf"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sill@2026.1"], "exists already"),
        (["mortise-tenon@2016.1"], "exists already"),
        (["mortise-tenon@1990.1"], "older than every edition"),
        (["../escape"], "cannot be the name"),
        (["county@next"], "not an edition"),
        (["county", "--replace", "FSc"], 'Did you mean "FS_c"?'),
        (["county", "--extends", "mortice-tenon"], 'Did you mean "mortise-tenon"?'),
        (["county", "--rules-dir", SILL], "cannot be written"),
    ],
)
def test_new_refuses_and_writes_nothing(arguments, message):
    rules("new", "sill@2026.1")
    append(SILL, "# Mine.\n")
    assert message in rules("new", *arguments, code=2)
    assert [path for path in Path().rglob("*") if path.is_file()] == [SILL]
    assert SILL.read_text().endswith("# Mine.\n")


def test_the_shipped_packs_by_default():
    summary = rules("test")
    assert [line.split(":")[0] for line in summary.splitlines() if "@" in line] == LIBRARY.labels
    assert rules("lint", "--strict") == "0 errors, 0 warnings.\n"
    rules("fmt", "--check")


def test_a_failure_is_shown_once_however_many_packs_inherit_it():
    rules("new", "sill@2026.1")
    rules("new", "sill@2026.2")
    edit(SILL, "400 psi", "500 psi")
    output = rules("test", "my-rules", code=1)
    assert len(re.findall(r"R +14,400 lbf +18,000 lbf +<- differs", output)) == 1
    assert "sill@2026.2: no examples of its own; inherited: 1 passed, 2 FAILED" in output
    assert "R is 18,000 lbf, not 14,400 lbf" in rules("release", SILL, code=1)


def test_a_broken_file_hides_no_other():
    rules("new", "sill@2026.1")
    append(SILL, '\nclause 2 "Spare" per HB\nspare: number "Spare" = 1\n')
    assert "Nothing uses the symbol spare" in rules("lint", SILL)
    rules("lint", "--strict", SILL, code=1)
    Path("my-rules/post").mkdir()
    Path("my-rules/post/2026.1.rules").write_text('pack post edition 2026.1 "Post"\nx = = 1\n')
    found = json.loads(rules("lint", "--json", "my-rules", code=1))["findings"]
    assert [one["severity"] for one in found] == ["error", "warning"]
    assert "sill@2026.1: 3 passed" in rules("test", "my-rules", code=2)
    assert "has errors" in rules("list", "--rules-dir", "my-rules")
    rules("fmt", "my-rules", code=2)
    assert '  spare: number "Spare"\n    = 1\n' in SILL.read_text()


def test_a_copied_file_that_keeps_its_old_first_line_is_an_error():
    rules("new", "sill@2026.1")
    shutil.copy(SILL, SILL.with_stem("2026.2"))
    assert "calls itself sill@2026.1" in rules("lint", SILL.with_stem("2026.2"), code=1)


@pytest.mark.parametrize("command", ["test", "lint", "fmt", "release"])
def test_a_name_that_stands_for_nothing_is_bad_usage(command):
    assert "No such file" in rules(command, "absent.rules", code=2)
    assert "no rule files" in rules(command, ".", code=2)


@pytest.mark.parametrize("path", [SILL, Path("my-rules/drafts/sill.rules")])
def test_a_released_file_is_frozen(path):
    rules("new", "sill@2026.1")
    path.parent.mkdir(exist_ok=True)
    SILL.rename(path)
    edit(path, "400 psi * b^2", "400 psi*b^2")
    rules("release", path)
    (lock,) = Path().rglob("released.lock")
    text, recorded = path.read_bytes(), lock.read_bytes()
    assert "it is released" in rules("fmt", path)
    rules("fmt", "--check", path, code=1)
    assert "released already" in rules("release", path, code=1)
    assert (path.read_bytes(), states()["sill@2026.1"]) == (text, "released")

    edit(path, "12 in", "14 in")
    assert "not the text that was released" in rules("lint", path, code=1)
    assert "released already" in rules("release", path, code=1)
    assert (lock.read_bytes(), states()["sill@2026.1"]) == (recorded, "altered")


def test_a_released_edition_keeps_its_name_when_its_file_is_lost():
    rules("new", "sill@2026.1")
    rules("new", "post@2026.1")
    rules("release", SILL)
    SILL.unlink()
    assert states()["sill@2026.1"] == "missing"
    assert "exists already" in rules("new", "sill@2026.1", code=2)


def test_editions_are_released_from_the_bottom_up_and_the_lock_only_grows():
    rules("new", "sill@2026.1")
    rules("new", "county@2026.1", "--extends", "sill")
    LOCK.write_text("# Adopted on 3 May.")
    assert "builds on sill@2026.1" in rules("release", COUNTY, code=1)
    assert "builds on sill@2026.1" in rules("test", COUNTY)
    assert "one at a time" in rules("release", "my-rules", code=2)
    rules("release", SILL)
    rules("release", COUNTY)
    lines = [line.split()[0] for line in LOCK.read_text().splitlines()]
    assert lines == ["#", "sill@2026.1", "county@2026.1"]
    edit(SILL, "12 in", "14 in")
    assert "sill@2026.1 is released, and" in rules("lint", COUNTY, code=1)


def test_a_local_lock_cannot_vouch_for_an_altered_shipped_edition():
    copy = Path("my-rules/peg-correlation/2004.1.rules")
    shutil.copytree(ROOT / "rules/peg-correlation", copy.parent)
    edit(copy, "0.75 in <= D", "0.5 in <= D")
    assert "shipped with Treenail" in rules("release", copy, code=1)
    LOCK.write_text(f"peg-correlation@2004.1 {Source.read(copy).digest}\n")
    assert states()["peg-correlation@2004.1"] == "altered"
    rules("lint", copy, code=1)


def test_fmt_tidies_a_file_from_word_and_check_writes_nothing():
    path = Path("pasted.rules.txt")
    path.write_text("pack  p\xa0edition 2026.1 “Café”\r\n", encoding="utf-16")
    before = path.read_bytes()
    assert "needs tidying" in rules("fmt", "--check", path, code=1)
    assert path.read_bytes() == before
    rules("fmt", path)
    assert path.read_bytes() == 'pack p edition 2026.1 "Café"\n'.encode()


def test_text_from_a_file_cannot_drive_the_terminal():
    rules("new", "sill@2026.1", "--title", "A\x1b[2Jtitle")
    edit(SILL, "A 6 in post", "A\x1b[2Jpost")
    assert "A\\x1b[2Jtitle" in rules("list", "--rules-dir", "my-rules")
    assert "A\\x1b[2Jpost" in rules("test", SILL)
