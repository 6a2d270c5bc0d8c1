"""A frame on the Check screen: from its tables, by its details, to a report."""

import re
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

import frames
import treenail
from screens import (
    EXAMPLES,
    HOUSE,
    download,
    field,
    fill,
    on_both,
    open_files,
    press,
    require_accessible,
    run,
    start,
    verdict,
    view,
)

FRAME = EXAMPLES / "frame"
TABLES = [FRAME / f"{name}.csv" for name in ("nodes", "members", "forces")]
BARN = tomllib.loads((FRAME / "barn.toml").read_text("utf-8"))
# Each drafted detail, and the one of the example that it is made like.
LIKE = {"post to support": "PF", "king to tie": "KT", "post to tie": "PT", "rafter to tie": "RH"}
LIKE |= {"rafter to king": "RK", "strut to king": "ST", "strut to rafter": "ST"}
LIKE |= {"brace to post": "KB", "brace to tie": "KB", "brace to plate": "WB"}
LIKE |= {"ridge to king": "PR", "purlin to rafter": "PR"}
LIKE |= {"plate to post": "PP", "girt to post": "PP"}
CHOSEN = {"True": "yes", "wind": "ten-minutes"}


def choose(page, mark):
    page.locator("#joints tbody").get_by_role("button", name=mark, exact=True).click()
    expect(field(page, "id")).to_have_value(mark)


def settled(page):
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


def make_like(page, mark):
    (detail,) = (one for one in BARN["detail"] if one["id"] == mark)
    if "by_others" in detail:
        return fill(page, {"by_others": detail["by_others"]})
    if "rules" in detail:
        page.select_option("#pack", detail["rules"])
        expect(field(page, "seat.length")).to_be_visible()
    typed = {
        f"{table}.{key}": CHOSEN.get(str(value), str(value))
        for table, keys in detail.items()
        if isinstance(keys, dict)
        for key, value in keys.items()
    }
    samples = page.locator("#form input[name*='.']").evaluate_all(
        "all => all.filter(e => e.value).map(e => e.name)"
    )
    return fill(page, dict.fromkeys(samples, "") | typed)


def test_the_barn_goes_from_its_three_tables_to_an_issued_report(page, tmp_path):
    open_files(start(page), *TABLES)
    fill(
        page, {"frame-model.wood.species": "Eastern White Pine", "frame-model.wood.grade": "No. 1"}
    )
    for name, section in BARN["section"].items():
        group = page.get_by_role("group", name=f"Section {name}")
        for size in ("width", "depth"):
            group.get_by_label(size).fill(section[size].removesuffix(" in"))
    require_accessible(page)
    view(page, "Forces")
    fill(page, {"defaults.combinations": "asce7-asd@2016.2"})
    for key, column in BARN["forces"]["columns"].items():
        fill(page, {f"table.columns.{key}": column})
    fill(page, {"table.tension": "negative", "table.shear": "positive-at-start"})
    for case, words in BARN["forces"]["cases"].items():
        group = page.get_by_role("group", name=f"Case {case}", exact=True)
        words = words if isinstance(words, dict) else {"kind": words}
        group.get_by_label("What it is").select_option(words["kind"])
        if "reversible" in words:
            group.get_by_label("Also acts in reverse").select_option("no")
        if "group" in words:
            settled(page)
            group.locator("summary").click()
            group.get_by_label("Group that acts together").fill(case)
    for mark, like in LIKE.items():
        choose(page, mark)
        make_like(page, like)
    # The braces of the walls are not those of the bents, though they are of one section.
    choose(page, "brace to post")
    fill(page, {"members": "Knee*"})
    choose(page, "brace to plate")
    fill(page, {"members": "Brace*", "into": "Post*, Plate*"})
    expect(page.locator("#tally")).to_have_text(re.compile("^frame: pass · "))
    expect(page.locator("#picture .mark.pass")).to_have_count(150)
    require_accessible(page)
    report = download(page, "Download results", tmp_path, "html")
    assert "VERIFIED: 150 joints pass" in run("verify", report).output


@pytest.fixture
def bent(page, tmp_path):
    project = frames.written(tmp_path, frames.tables())
    open_files(start(page), project, *tmp_path.glob("*.csv"))
    expect(page.locator("#tally")).to_contain_text("frame: pass")
    return page


def end(page, mark):
    return page.locator(f'#picture [data-end="{mark}"]')


@on_both
def test_a_click_opens_a_detail_whose_change_rechecks_all_its_joints(bent, tmp_path):
    end(bent, "Tie:end").click()
    expect(field(bent, "id")).to_have_value("T")
    expect(bent.locator("#supplied")).to_contain_text(re.compile(r"Angle\s*90 deg"))
    expect(field(bent, "angle")).to_have_count(0)
    field(bent, "pegs.edge_distance").fill("1.25")
    expect(verdict(bent)).to_have_text("fail")
    expect(bent.locator("#result .lit")).to_have_text("1 1/4 edge FAILS")
    expect(bent.locator("#picture .mark.fail")).to_have_count(2)
    press(bent, "Undo")
    expect(bent.locator("#one-joint")).to_have_value("Tie:end")
    press(bent, "Split off")
    expect(field(bent, "pegs.edge_distance")).to_have_attribute("placeholder", "4 in (detail)")
    field(bent, "pegs.edge_distance").fill("1.25")
    expect(bent.locator("#picture:not(.stale) .mark.fail")).to_have_count(1)
    expect(end(bent, "Tie:end")).to_have_class("mark fail")
    with zipfile.ZipFile(download(bent, "Download project", tmp_path)) as archive:
        archive.extractall(tmp_path / "again")
    again = treenail.check(next((tmp_path / "again").glob("*.toml")))
    assert [joint.id for joint in again.joints if joint.verdict == "fail"] == ["Tie:end"]


def test_the_picture_turns_and_an_end_with_no_detail_gets_one(bent):
    before = end(bent, "Tie:start").get_attribute("transform")
    press(bent, "Turn the frame left")
    expect(end(bent, "Tie:start")).not_to_have_attribute("transform", before)
    choose(bent, "T")
    press(bent, "Delete")
    expect(bent.locator("#picture .mark.uncovered")).to_have_count(2)
    expect(bent.locator("#tally")).to_contain_text("frame: needs review")
    expect(bent.locator("#frame-notes")).to_contain_text("Left out")
    end(bent, "Tie:start").click()
    expect(field(bent, "into")).to_have_value("PostW")
    expect(bent.locator("#picture .mark.uncovered")).to_have_count(1)
    for _ in range(2):
        press(bent, "Undo")
    expect(bent.locator("#tally")).to_contain_text("frame: pass")


def test_a_new_export_keeps_the_settings_says_what_moved_and_can_be_undone(bent, tmp_path):
    (storm := tmp_path / "storm.csv").write_text(frames.tables(wind=9000)["forces"], "utf-8")
    bent.set_input_files("#open", storm)
    expect(bent.locator("#notice")).to_contain_text(re.compile(r"From pass to fail: \d joints"))
    expect(bent.locator("#tally")).to_contain_text("frame: fail")
    view(bent, "Forces")
    expect(field(bent, "table.tension")).to_have_value("negative")
    expect(bent.locator("#form")).to_contain_text("storm.csv")
    press(bent, "Undo")
    expect(bent.locator("#tally")).to_contain_text("frame: pass")


def test_a_laptop_shows_the_verdict_the_drawing_and_every_check_together(page):
    page.set_viewport_size({"width": 1440, "height": 900})
    open_files(start(page), FRAME / "barn.toml", *TABLES)
    page.click("#notice-close")
    choose(page, "KT")
    field(page, "pegs.edge_distance").fill("1.25")
    expect(page.locator("#remedies")).to_contain_text("To pass")
    for part in page.locator("#result :is(.verdict, .drawing svg, tr[data-check])").all():
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.locator("#result .drawing svg").bounding_box()["height"] > 290


def test_a_list_with_no_frame_is_sorted_and_filtered(page):
    open_files(start(page), *HOUSE)
    field(page, "pegs.edge_distance").fill("1.25")
    expect(page.locator("#tally")).to_have_text("fail: 1 · pass: 19")
    press(page, "Used")
    used = [float(text) for text in page.locator("#joints tbody td.n").all_inner_texts()]
    assert (len(used), used) == (20, sorted(used, reverse=True))
    page.select_option("#filter", "stopped")
    expect(page.locator("#joints tbody th")).to_have_text(["TB-1"])
