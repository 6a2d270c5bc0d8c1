"""The Check and Audit screens, driven as their users drive them."""

import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

from screens import (
    BARN,
    EXAMPLES,
    download,
    field,
    fill,
    on_both,
    open_files,
    press,
    run,
    start,
    verdict,
    view,
)
from support import ROOT


@pytest.fixture
def form(page):
    return start(page)


@on_both
def test_a_typed_joint_gives_the_command_lines_result_and_a_report_that_verifies(form, tmp_path):
    form.get_by_role("button", name="Add a load case").click()
    expect(field(form, "load.1.name")).to_be_focused()
    expect(verdict(form)).to_have_text("needs review")
    expect(field(form, "load.1.tension")).to_have_accessible_description(re.compile("without this"))
    form.get_by_role("group", name="Pegs").get_by_label("Diameter", exact=True).fill('3/4"')
    expect(form.locator("#result .drawing")).to_contain_text("2 pegs, 3/4 dia.")
    field(form, "load.1.tension").fill("1.9 kips")
    field(form, "load.1.duration").select_option("permanent")
    expect(verdict(form)).to_have_text("fail")

    # The same joint, written apart from the form.
    text = run("init").stdout.replace('diameter = "1 in"', 'diameter = "0.75 in"')
    text += '[[load]]\nname = "Load 2"\ntension = "1900 lbf"\nduration = "dead"\n'
    (tmp_path / "own.toml").write_text(text)
    own, saved = (
        json.loads(run("check", path, "--json").stdout)["joints"][0]
        for path in (tmp_path / "own.toml", download(form, "Download project", tmp_path))
    )
    assert (saved["verdict"], saved["governing"]) == ("fail", own["governing"])
    assert saved["cases"][1] == own["cases"][1]
    shown = form.locator("#result .verdict")
    expect(shown).to_contain_text(f"{own['governing']['capacity']['value']:,.0f}")
    expect(shown).to_contain_text(f"utilization {own['governing']['utilization']:.2f}")

    for kind in ["html"] if form.on_site else ["pdf", "html"]:
        checked = run("verify", download(form, "Download results", tmp_path, kind))
        assert (checked.exit_code, "J1: fail" in checked.stdout) == (0, True)
        assert f"J1.{kind}: VERIFIED" in checked.stdout
    if form.on_site:
        form.select_option("#format", "pdf")
        press(form, "Download results")
        expect(form.locator("#notice")).to_contain_text("open it in an installed Treenail")


def test_an_error_stands_beside_its_field_and_takes_the_verdict_away(form):
    form.get_by_role("button", name="Add a load case").click()
    field(form, "load.1.tension").fill("900 kg")
    field(form, "tenon.width").fill("")
    expect(field(form, "load.1.tension")).to_have_accessible_description(re.compile("is a mass"))
    expect(field(form, "tenon.width")).to_have_accessible_description(re.compile("is needed"))
    expect(field(form, "load.0.tension")).not_to_have_attribute("aria-invalid", "true")
    expect(verdict(form)).to_have_text("Not checked")
    expect(form.locator("#result .status")).to_have_count(0)
    form.locator("#result").get_by_role("link", name="Tenon: Width").press("Enter")
    expect(field(form, "tenon.width")).to_be_focused()
    form.keyboard.type("8 in")
    form.get_by_role("button", name="Remove load case 2").press("Enter")
    expect(verdict(form)).to_have_text("pass")
    expect(form.locator("[aria-invalid]")).to_have_count(0)
    form.locator("#notice-undo").click()
    expect(field(form, "load.1.tension")).to_have_value("900 kg")


def test_a_failing_check_offers_the_change_that_passes_it(form):
    field(form, "pegs.end_distance").fill("1.5 in")
    expect(verdict(form)).to_have_text("fail")
    form.get_by_role("button", name=re.compile("end distance.* of at least 2 1.8 in")).click()
    expect(field(form, "pegs.end_distance")).to_have_value("2 1/8 in")
    expect(verdict(form)).to_have_text("pass")


def test_another_kind_of_joint_starts_from_its_example_and_can_be_undone(form):
    field(form, "title").fill("Mine")
    form.get_by_label("Rules", exact=True).select_option(label="Design values from tests")
    field(form, "sample.strengths").fill("1000\n1200\n1700 psi")
    expect(form.get_by_role("row", name="Mean strength")).to_contain_text("1,300")
    expect(form.locator("#result svg.plot")).to_be_visible()
    expect(field(form, "title")).to_have_value("Mine")
    for _ in range(2):
        press(form, "Undo")
    expect(field(form, "tenon.width")).not_to_have_value("")


def test_a_late_answer_is_never_shown_beside_newer_input(form):
    held = []
    form.route("**/check/update", lambda route: held.append(route))

    def next_request():
        while not held:
            form.wait_for_timeout(10)
        return held.pop()

    field(form, "load.0.tension").fill("100 lbf")
    passing = next_request()
    field(form, "load.0.tension").fill("100000 lbf")
    assert "pass" not in form.locator("#result").inner_text().lower()
    passing.continue_()
    failing = next_request()
    assert "pass" not in form.locator("#result").inner_text().lower()
    failing.continue_()
    expect(verdict(form)).to_have_text("fail")


def test_work_outlasts_the_server_and_no_verdict_does(page, serving):
    with serving("--port", 0) as first:
        page.goto(first.address)
        expect(verdict(page)).to_have_text("pass")
    field(page, "load.0.tension").fill("9 kips")
    expect(verdict(page)).to_have_text("No result")
    assert (
        "pass" not in " ".join(page.locator("#joints, #tally, #result").all_inner_texts()).lower()
    )
    with serving("--port", first.address.split(":")[2].strip("/")):
        page.get_by_role("button", name="Try again").click()
        expect(verdict(page)).to_have_text("fail")
        page.reload()
        expect(field(page, "load.0.tension")).to_have_value("9 kips")
        expect(verdict(page)).to_have_text("fail")


def test_a_waiver_is_recorded_and_users_text_stays_text(form):
    hostile = '"><img src=x onerror=alert(1)> {{7*7}} </textarea>'
    open_files(form, EXAMPLES / "needs-review.toml")
    expect(verdict(form)).to_have_text("needs review")
    form.get_by_role("button", name="Add a waiver").click()
    field(form, "waiver.0.check").select_option("splitting")
    for name in ("title", "waiver.0.reason", "waiver.0.by"):
        field(form, name).fill(hostile)
    expect(verdict(form)).to_have_text("pass with waivers")
    form.reload()
    expect(form.locator("#result")).to_contain_text(f"{hostile} (By {hostile})")
    expect(field(form, "waiver.0.reason")).to_have_value(hostile)
    expect(field(form, "title")).to_have_value(hostile)
    expect(form.locator("main img")).to_have_count(0)


def test_another_edition_keeps_what_was_typed(form):
    field(form, "mortise.end_distance").fill("2'-6\"")
    fill(form, {"method": "both"})
    form.get_by_label("Edition", exact=True).select_option("mortise-tenon@1997.1")
    expect(field(form, "method")).to_have_accessible_description(re.compile("not a choice"))
    field(form, "method").select_option("yield-model")
    expect(form.locator("#result")).to_contain_text(re.compile("Unused.*2'-6\""))
    form.get_by_label("Edition", exact=True).select_option("mortise-tenon@2016.1")
    expect(field(form, "mortise.end_distance")).to_have_value("2'-6\"")


def test_a_schedules_joints_keep_their_edits_and_download_together(form, tmp_path):
    before = json.loads(run("check", BARN[0], "--json").stdout)["joints"]
    open_files(form, *BARN)
    rows = form.locator("#joints tbody tr")
    expect(rows).to_have_count(len(before))
    rows.nth(1).click()
    expect(field(form, "id")).to_have_value(before[1]["id"])
    field(form, "load.0.tension").fill("20 kips")
    view(form, "Project")
    field(form, "project.revision").fill("B")
    expect(rows.nth(1)).to_contain_text("fail")
    rows.nth(0).click()
    expect(field(form, "id")).to_have_value(before[0]["id"])
    form.reload()
    expect(form.locator("#tally")).to_contain_text("fail: 1")
    with zipfile.ZipFile(download(form, "Download project", tmp_path)) as archive:
        archive.extractall(tmp_path / "saved")
    (saved,) = (tmp_path / "saved").glob("*.toml")
    sizes = [sum(path.stat().st_size for path in paths) for paths in (saved.parent.iterdir(), BARN)]
    assert sizes[0] < 1.1 * sizes[1]
    after = json.loads(run("check", saved, "--json").stdout)["joints"]
    assert (after[1]["verdict"], after[:1] + after[2:]) == ("fail", before[:1] + before[2:])
    assert 'revision = "B"' in saved.read_text()


@on_both
def test_the_audit_says_which_proof_it_made_and_saves_its_findings(page, tmp_path):
    text = (ROOT / "rules/peg-shear-fit/2026.1.rules").read_text(encoding="utf-8")
    (tmp_path / "altered.rules").write_text(text.replace("= 2.2\n", "= 1.8\n"), encoding="utf-8")
    altered, html, pdf = (tmp_path / name for name in ("altered.html", "a.html", "a.pdf"))
    run("check", EXAMPLES / "tie-beam.toml", "--rules-dir", tmp_path, "-o", altered)
    run("check", EXAMPLES / "tie-beam.toml", "-o", html, "-o", pdf)
    page.goto("audit.html" if page.on_site else "audit")
    headline = page.locator("#findings .verdict b")
    page.set_input_files("#report", pdf)
    expect(headline).to_have_text("Figures verified" if page.on_site else "Verified")
    page.set_input_files("#report", altered)
    expect(headline).to_have_text("Not verified")
    expect(page.locator(".answers .status")).to_have_text(["Yes", "Yes", "No"])
    expect(page.locator(".difference")).to_have_text(["Installed: = 2.2", "In report: = 1.8"])
    saved = download(page, "Save the findings" if page.on_site else "As HTML", tmp_path)
    assert all(words in saved.read_text("utf-8") for words in ("Not verified", "= 1.8", "Working"))
    page.set_input_files("#report", html)
    expect(headline).to_have_text("Verified")
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['x'], 'a.pdf')); return d }"
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#findings")).to_contain_text("The file has no Treenail record.")
    expect(page.locator(".answers")).to_have_count(0)
    expect(page.locator("#saving")).to_be_hidden()
