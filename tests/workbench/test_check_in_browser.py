"""The Check and Audit screens, driven as their users drive them."""

import json
import re

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from support import ROOT
from treenail.cli.main import main

EXAMPLES = ROOT / "examples"
BARN = [EXAMPLES / "barn/barn.toml", EXAMPLES / "barn/joints.csv"]


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def field(page, name):
    return page.locator(f'#form [name="{name}"]')


def verdict(page):
    return page.locator("#result .verdict b")


def download(page, button, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_files(page, *paths):
    page.set_input_files("#open", paths)
    expect(page.locator("#notice")).to_contain_text(f"Opened {paths[0].name}")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


@pytest.fixture
def form(page):
    page.goto("/")
    expect(verdict(page)).to_have_text("pass")
    return page


def test_a_typed_joint_gives_the_command_lines_result_and_a_pdf_that_verifies(form, tmp_path):
    expect(form.locator("#result .chart")).to_be_visible()
    form.get_by_label("Diameter of the pegs").fill('3/4"')
    expect(form.locator("#result .drawing")).to_contain_text("peg 0.75 in")
    form.get_by_role("button", name="Add a load case").click()
    expect(field(form, "load.1.name")).to_be_focused()
    expect(verdict(form)).to_have_text("needs review")
    expect(field(form, "load.1.tension")).to_have_accessible_description(re.compile("without this"))
    field(form, "load.1.tension").fill("1.9 kips")
    field(form, "load.1.duration").select_option("permanent")
    expect(verdict(form)).to_have_text("fail")

    # The same joint, written apart from the form.
    text = run("init").stdout.replace('diameter = "1 in"', 'diameter = "0.75 in"')
    text += '[[load]]\nname = "Load 2"\ntension = "1900 lbf"\nduration = "dead"\n'
    (tmp_path / "own.toml").write_text(text)
    own, saved = (
        json.loads(run("check", path, "--json").stdout)["joints"][0]
        for path in (tmp_path / "own.toml", download(form, "Joint file", tmp_path))
    )
    assert (saved["verdict"], saved["governing"]) == ("fail", own["governing"])
    assert saved["cases"][1] == own["cases"][1]
    shown = form.locator("#result .verdict")
    expect(shown).to_contain_text(f"{own['governing']['capacity']['value']:,.0f}")
    expect(shown).to_contain_text(f"utilization {own['governing']['utilization']:.2f}")

    checked = run("verify", download(form, "Download PDF", tmp_path))
    assert (checked.exit_code, "J1: fail" in checked.stdout) == (0, True)
    report = download(form, "HTML", tmp_path)
    form.get_by_role("link", name="Audit a report").click()
    form.set_input_files("#report", report)
    expect(form.locator("#findings .verdict b")).to_have_text("Verified")
    expect(form.locator("#findings .verdict")).to_contain_text("fail (1 joint)")


def test_an_error_stands_beside_its_field_and_takes_the_verdict_away(form):
    form.get_by_role("button", name="Add a load case").click()
    field(form, "load.1.tension").fill("900 kg")
    field(form, "tenon.width").fill("")
    expect(field(form, "load.1.tension")).to_have_accessible_description(re.compile("of mass"))
    expect(field(form, "tenon.width")).to_have_accessible_description(re.compile("is needed"))
    expect(field(form, "load.0.tension")).not_to_have_attribute("aria-invalid", "true")
    expect(verdict(form)).to_have_text("Not checked")
    expect(form.locator("#result .status")).to_have_count(0)
    form.locator("#result").get_by_role("link", name="Width of the tenon").press("Enter")
    expect(field(form, "tenon.width")).to_be_focused()
    form.keyboard.type("8 in")
    form.get_by_role("button", name="Remove load case 2").press("Enter")
    expect(verdict(form)).to_have_text("pass")
    expect(form.locator("[aria-invalid]")).to_have_count(0)
    form.get_by_role("button", name="Undo").click()
    expect(field(form, "load.1.tension")).to_have_value("900 kg")


def test_a_failing_check_offers_the_change_that_passes_it(form):
    field(form, "pegs.end_distance").fill("1.5 in")
    expect(verdict(form)).to_have_text("fail")
    form.get_by_role("button", name="end distance of at least 2 in").click()
    expect(field(form, "pegs.end_distance")).to_have_value("2 in")
    expect(verdict(form)).to_have_text("pass")


def test_another_pack_opens_on_its_example_and_the_first_is_kept(form):
    field(form, "title").fill("Mine")
    form.get_by_label("Rules", exact=True).select_option(label="Design values from tests")
    field(form, "sample.strengths").fill("1000\n1200\n1700 psi")
    expect(form.get_by_role("row", name="Mean strength")).to_contain_text("1,300")
    expect(form.locator("#result svg.plot")).to_be_visible()
    form.get_by_label("Rules", exact=True).select_option(index=0)
    expect(field(form, "title")).to_have_value("Mine")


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
    assert "pass" not in page.locator("main").inner_text().lower()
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
    field(form, "method").select_option("both")
    form.get_by_label("Edition", exact=True).select_option("mortise-tenon@1997.1")
    expect(field(form, "method")).to_have_accessible_description(re.compile("not a choice"))
    field(form, "method").select_option("yield-model")
    expect(form.locator("#result")).to_contain_text("Unused. mortise.end_distance = 2'-6\"")
    form.get_by_label("Edition", exact=True).select_option("mortise-tenon@2016.1")
    expect(form.get_by_label("End distance along the mortised timber")).to_have_value("2'-6\"")


def test_a_schedules_joints_keep_their_edits_and_download_together(form, tmp_path):
    before = json.loads(run("check", BARN[0], "--json").stdout)["joints"]
    open_files(form, *BARN)
    expect(form.locator("#joint option")).to_have_count(len(before))
    form.select_option("#joint", index=1)
    expect(field(form, "id")).to_have_value(before[1]["id"])
    field(form, "load.0.tension").fill("20 kips")
    field(form, "project.revision").fill("B")
    expect(form.locator("#joint option").nth(1)).to_contain_text("FAIL")
    form.select_option("#joint", index=0)
    expect(field(form, "id")).to_have_value(before[0]["id"])
    form.reload()
    expect(form.locator("#tally")).to_contain_text("fail: 1")
    saved = download(form, "Project file", tmp_path)
    after = json.loads(run("check", saved, "--json").stdout)["joints"]
    assert (after[1]["verdict"], after[:1] + after[2:]) == ("fail", before[:1] + before[2:])
    assert 'revision = "B"' in saved.read_text()


def test_the_audit_shows_an_altered_rule_and_refuses_other_files(page, tmp_path):
    text = (ROOT / "rules/peg-correlation/2004.1.rules").read_text(encoding="utf-8")
    (tmp_path / "altered.rules").write_text(text.replace("= 2.2\n", "= 1.8\n"), encoding="utf-8")
    report = tmp_path / "report.html"
    run("check", EXAMPLES / "tie-beam.toml", "--rules-dir", tmp_path, "-o", report)
    page.goto("/audit")
    page.set_input_files("#report", report)
    expect(page.locator("#findings .verdict b")).to_have_text("Not verified")
    expect(page.locator(".answers .status")).to_have_text(["✓ Yes", "✓ Yes", "✗ No"])
    expect(page.locator(".difference")).to_have_text(["Installed = 2.2", "In report = 1.8"])
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['x'], 'a.pdf')); return d }"
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#findings")).to_contain_text("The file has no Treenail record.")
    expect(page.locator(".answers")).to_have_count(0)


@pytest.mark.parametrize("address", ["/", "/audit", "/rules", "/rules/draft"])
def test_every_field_has_a_label_and_a_phone_needs_no_sideways_scrolling(page, address):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(address)
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    unlabelled = page.locator("input, select, textarea").evaluate_all(
        "all => all.filter(e => !e.labels.length && !e.ariaLabel).map(e => e.outerHTML)"
    )
    assert unlabelled == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
