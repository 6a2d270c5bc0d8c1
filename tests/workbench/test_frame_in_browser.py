"""Building and keeping a whole frame on the Check screen."""

import csv
import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

import treenail
from screens import (
    BARN,
    EXAMPLES,
    HOUSE,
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

FIR = {"species": "Douglas Fir-Larch", "grade": "No. 1"}


@pytest.fixture
def form(page):
    return start(page)


def rows(page):
    return page.locator("#joints tbody tr")


def house_joints(count):
    """The schedule's joints as an engineer would type them: their keys, and their effects."""
    joints = {}
    with HOUSE[1].open(encoding="utf-8") as schedule:
        for row in csv.DictReader(schedule):
            typed = {}
            for heading, text in row.items():
                key, _, unit = heading.rstrip("]").partition(" [")
                typed[key] = f"{text} {unit}".strip() if text else ""
            effect = {k[7:]: typed.pop(k) for k in list(typed) if k.startswith("effect.")}
            joints.setdefault(row["id"], (typed, []))[1].append(effect)
    return list(joints.values())[:count]


def build_house(page, count):
    view(page, "Project")
    timbers = {f"defaults.{part}.{k}": v for part in ("tenon", "mortise") for k, v in FIR.items()}
    fill(page, {"project.name": "House", "defaults.combinations": "asce7-asd@2022.2", **timbers})
    fill(page, {"defaults.pegs.species": "White Oak"})
    for number, (keys, effects) in enumerate(house_joints(count)):
        press(page, "Add a joint")
        expect(field(page, "id")).to_be_focused()
        present = page.locator("#form [name]").evaluate_all(
            "all => all.map(e => [e.name, e.value])"
        )
        fill(page, {k: keys[k] for k, text in present if k in keys and keys[k] != text})
        for at, effect in enumerate(effects):
            if at:
                # The answer removes a message above the button, which would move under the click.
                expect(page.locator("#result")).to_have_attribute("aria-busy", "false")
                press(page, "Add a load effect")
            fill(page, {f"effect.{at}.{key}": text for key, text in effect.items() if text})
        if not number:
            rows(page).first.click()
            expect(field(page, "id")).to_have_value("J1")
            press(page, "Delete")
            expect(rows(page)).to_have_count(1)


def test_the_first_five_joints_of_the_house_are_built_by_the_screen_alone(form, tmp_path):
    build_house(form, 5)
    expect(form.locator("#tally")).to_have_text("pass: 5")
    wanted = treenail.check(HOUSE[0]).to_dict()["joints"][:5]
    for row, joint in zip(rows(form).all(), wanted, strict=True):
        expect(row).to_contain_text(f"{joint['governing']['utilization']:.2f}")
    results = json.loads(download(form, "Download results", tmp_path, "json").read_text("utf-8"))
    project = treenail.check(download(form, "Download project", tmp_path)).to_dict()
    assert results["joints"] == project["joints"] == wanted


def test_joints_are_copied_renamed_and_deleted_and_each_step_is_undone(form):
    press(form, "Copy")
    expect(field(form, "id")).to_have_value("J2")
    form.select_option("#kind", "housed-beam@2026.2")
    press(form, "Add a joint")
    expect(field(form, "seat.length")).to_be_visible()
    press(form, "Rename")
    expect(field(form, "id")).to_be_focused()
    form.keyboard.type("Joist")
    marks = form.locator("#joints tbody th")
    expect(marks).to_have_text(["J1", "J2", "Joist"])
    expect(form.locator("#tally")).to_have_text("pass: 3")
    press(form, "Delete")
    for wanted in (["J1", "J2", "Joist"], ["J1", "J2", "J3"], ["J1", "J2"], ["J1"]):
        press(form, "Undo")
        expect(marks).to_have_text(wanted)
    press(form, "Redo")
    expect(marks).to_have_text(["J1", "J2"])


def test_two_joints_with_one_mark_are_neither_passed_nor_reported(form):
    press(form, "Copy")
    field(form, "id").fill("j1")
    expect(field(form, "id")).to_have_accessible_description(re.compile("Two joints have the mark"))
    expect(form.locator("#tally")).to_have_text("not checked: 2")
    press(form, "Download results")
    expect(form.locator("#notice")).to_contain_text("no report until the inputs of J1 and j1")


def test_two_tabs_keep_both_versions_and_say_so(form):
    other = start(form.context.new_page())
    field(form, "title").fill("First tab")
    expect(rows(form)).to_contain_text(["First tab"])
    field(other, "title").fill("Second tab")
    expect(other.locator("#notice")).to_contain_text("also changed in another tab")
    for tab, title in ((form, "First tab"), (other, "Second tab")):
        tab.reload()
        expect(field(tab, "title")).to_have_value(title)
    press(form, "Earlier work…")
    expect(form.locator("#kept li")).to_have_count(2)


def test_a_new_project_discards_nothing_and_an_edition_changes_every_joint(form):
    open_files(form, *BARN)
    press(form, "New project")
    expect(rows(form)).to_have_count(1)
    field(form, "title").fill("Typed since")
    form.reload()
    press(form, "Earlier work…")
    form.get_by_role("button", name=re.compile(r"^Miller Road barn \(25 joints")).click()
    expect(rows(form)).to_have_count(25)
    expect(verdict(form)).to_have_text("pass")
    form.get_by_label("Edition", exact=True).select_option("mortise-tenon@2016.1")
    expect(form.locator("#notice")).to_contain_text(
        "25 joints are now checked under mortise-tenon@2016.1"
    )
    expect(rows(form).filter(has_text="mortise-tenon@2016.1")).to_have_count(25)


def test_a_report_that_was_begun_before_an_edit_is_not_saved(form):
    held, saved = [], []
    form.route("**/check/download/*", lambda route: held.append(route))
    form.on("download", lambda file: saved.append(file))
    form.select_option("#format", "html")
    press(form, "Download results")
    expect(form.locator("#job")).to_contain_text("Making the HTML")
    field(form, "load.0.tension").fill("90 kips")
    expect(verdict(form)).to_have_text("fail")
    held.pop().continue_()
    expect(form.locator("#notice")).to_contain_text("was not saved")
    assert not saved


@on_both
def test_a_failure_with_no_single_remedy_leads_to_sizing_and_to_its_working(form):
    fill(form, {"pegs.end_distance": "1 in", "pegs.edge_distance": "1.5 in"})
    expect(form.locator("#remedies")).to_contain_text(
        "Set the end distance to 2 1/8 in and the edge"
    )
    press(form, "Search the layouts")
    form.get_by_role("button", name="Use layout 1", exact=True).click()
    expect(verdict(form)).to_have_text("pass")
    form.locator("#result").get_by_role("button", name="Peg shear").click()
    expect(form.locator("#sheet .work")).to_have_count(1)
    expect(form.locator("#sheet .work")).to_contain_text("4,810 psi")


def test_an_issued_report_opens_as_its_inputs(form, tmp_path):
    report = tmp_path / "county.html"
    source, rules = EXAMPLES / "rules/county-tie-beam.toml", EXAMPLES / "rules"
    run("check", source, "--rules-dir", rules, "-o", report)
    open_files(form, report)
    expect(rows(form)).to_contain_text(["example-county@"])
    again = json.loads(download(form, "Download results", tmp_path, "json").read_text("utf-8"))
    assert again["joints"] == treenail.check(source, rules_dir=rules).to_dict()["joints"]


def test_a_force_table_is_mapped_by_picking_its_columns(form, tmp_path):
    bent = EXAMPLES / "bent"
    view(form, "Forces")
    field(form, "table.file").set_input_files(bent / "member-forces.csv")
    expect(form.locator(".preview")).to_contain_text("Axial")
    expect(field(form, "table.tension")).to_have_accessible_description(re.compile("no default"))
    fill(form, {"table.columns.shear": "Fy", "table.tension": "negative"})
    wind = form.get_by_role("group", name="Case Wind")
    wind.get_by_label("Also acts in reverse").select_option("yes")
    view(form, "Joint")
    press(form, "Remove load case 1")
    fill(
        form,
        {
            "forces.member": "Tie",
            "forces.end": "start",
            "defaults.combinations": "asce7-asd@2016.1",
        },
    )
    expect(form.locator("#result")).to_contain_text("member Tie at its start")
    with zipfile.ZipFile(download(form, "Download project", tmp_path)) as archive:
        archive.extractall(tmp_path)
    ours, theirs = (
        treenail.check(path).joints[0].joint for path in (tmp_path / "J1.toml", bent / "bent.toml")
    )
    assert ours.loading.effects == theirs.loading.effects


def test_a_bare_number_takes_the_unit_that_its_field_shows_and_keeps_it(form):
    form.select_option("#units", "si")
    expect(field(form, "tenon.thickness")).to_have_attribute("data-unit", "mm")
    field(form, "tenon.thickness").fill("50")
    form.select_option("#units", "us")
    expect(field(form, "tenon.thickness")).to_have_attribute("data-unit", "in")
    expect(field(form, "tenon.thickness")).to_have_value("50 mm")
    expect(verdict(form)).to_have_text("pass")


def test_work_that_the_first_release_kept_opens_whole(page):
    def work(**entries):
        return {"joints": [entries], "at": 0, "name": "", "remarks": [], "whole": True}

    tenon = work(
        id="Old", rules="mortise-tenon@2016.1", **{"project.name": "Shed", "tenon.width": "7 in"}
    )
    aside = {"nds-bolt": work(id="Bolt", rules="nds-bolt@2018.1")}
    kept = {"work": tenon, "aside": aside, "family": "mortise-tenon", "units": "si", "paper": "a4"}
    draft = {
        "text": 'pack old edition 2026.1 "Kept"',
        "pane": "clauses",
        "baseline": "",
        "sweep": "",
    }
    page.goto("audit")
    for key, state in (("check", kept), ("draft", draft | {"tried": "example", "opened": None})):
        page.evaluate(
            "([k, v]) => localStorage.setItem(k, v)", [f"treenail-{key}-1", json.dumps(state)]
        )
    page.goto("")
    expect(field(page, "tenon.width")).to_have_value("7 in")
    expect(page.locator("#work-name")).to_have_text("Shed")
    expect(page.locator("#units")).to_have_value("si")
    press(page, "Earlier work…")
    page.get_by_role("button", name="Bolt", exact=True).click()
    expect(field(page, "id")).to_have_value("Bolt")
    page.goto("rules/draft")
    expect(page.locator("#editor")).to_contain_text('"Kept"')


def test_work_that_the_second_release_kept_opens_whole(page, tmp_path):
    release = EXAMPLES.parent / "tests/releases/0.2.0"
    page.goto("audit")
    kept = json.loads((release / "workbench.json").read_text("utf-8"))
    page.evaluate("kept => Object.assign(localStorage, kept)", kept)
    page.goto("")
    expect(field(page, "pegs.end_distance")).to_have_value("3.75 in")
    expect(verdict(page)).to_have_text("pass")
    now = json.loads(download(page, "Download results", tmp_path, "json").read_text("utf-8"))[
        "joints"
    ]
    then = treenail.check(release / "inputs/bent/bent.toml").to_dict()["joints"]
    assert [(j["id"], j["governing"]) for j in now] == [(j["id"], j["governing"]) for j in then]
    page.goto("rules/draft")
    expect(page.locator("#editor")).to_contain_text("Kept from the draft.")
