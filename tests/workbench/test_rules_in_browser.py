"""The screens for reading and drafting rules, driven as a committee member drives them."""

import json
import re

from click.testing import CliRunner
from playwright.sync_api import expect

from screens import on_both, require_accessible, verdict, view
from support import ROOT
from treenail.cli.main import main

EXAMPLE = 'example "The new factor" by decision\nexpect F_d = 1200 psi\n'


def shipped():
    return {path: path.read_bytes() for path in ROOT.glob("rules/*/*.rules")}


def retype(page, line, text):
    """Replace the line of the editor that holds `line`, with the keyboard."""
    page.locator(".CodeMirror-line", has_text=line).first.click()
    for key in ("End", "Shift+Home"):
        page.keyboard.press(key)
    page.keyboard.insert_text(text)


@on_both
def test_an_amendment_from_the_book_to_its_download(page, tmp_path):
    before = shipped()
    page.goto("rules.html" if page.on_site else "rules")
    book = page.frame_locator("#book")
    expect(book.locator("#clause-G1")).to_contain_text("2.2")
    page.get_by_role("link", name="Draft a change").click()
    page.get_by_label("Clause to change").select_option("G1")
    page.get_by_label("Name", exact=True).fill("Lake County")
    page.get_by_role("button", name="Start", exact=True).click()
    expect(page.locator(".typeset")).to_contain_text("2.2")
    expect(page.locator(".cm-opener")).to_contain_text(["pack", "extends", "replace"])

    retype(page, "= 2.2", "= 2.5 in")
    marked = page.locator(".CodeMirror-code > div", has=page.locator(".fault-note.is-error"))
    expect(marked).to_contain_text("= 2.5 in")
    expect(marked).to_contain_text("this is a length")
    expect(page.locator("#outdated")).to_be_visible()
    retype(page, "= 2.5 in", "= 2.5")
    expect(page.locator(".typeset")).to_contain_text("2.5")
    expect(marked).to_have_count(0)

    view(page, "Examples")
    expect(page.locator("#pane .verdict b")).to_have_text("Needs an example")
    page.locator(".CodeMirror-line").first.click()
    page.keyboard.press("ControlOrMeta+End")
    page.keyboard.insert_text(EXAMPLE)
    expect(page.locator("#pane .verdict b")).to_have_text("Examples pass")

    frame = page.frame_locator("#pane iframe")
    view(page, "Changes")
    expect(frame.locator("body")).to_contain_text("2.2 to 2.5")
    view(page, "Impact")
    barn = ROOT / "examples/barn"
    page.set_input_files("#open-joints", [barn / "barn.toml", barn / "joints.csv"])
    # The capacity is inversely proportional to the factor: 2.2 / 2.5 = 0.88.
    expect(frame.locator("body")).to_contain_text(re.compile(r"Miller Road barn[\s\S]*-12\.\d%"))

    if not page.on_site:
        page.reload()
    with page.expect_download() as started:
        page.get_by_role("button", name="Download draft").click()
    started.value.save_as(tmp_path / started.value.suggested_filename)
    arguments = [ROOT / "examples/tie-beam.toml", "--rules", "lake-county", "--rules-dir", tmp_path]
    result = CliRunner().invoke(main, ["check", "--json", *map(str, arguments)])
    assert json.loads(result.stdout)["joints"][0]["cases"][0]["values"]["FS_c"]["value"] == 2.5
    page.get_by_role("button", name="Check the frame with it").click()
    expect(page.locator("#joints")).to_contain_text("lake-county@")
    expect(page.locator("#result")).to_contain_text("replaced clause G1")
    expect(verdict(page)).to_have_text("pass")
    assert shipped() == before


def test_an_opened_draft_stays_text_and_tab_leaves_the_editor(page, tmp_path):
    hostile = "<img src=x onerror=alert(1)>"
    path = tmp_path / "draft.rules"
    path.write_text(
        f'pack a edition 2026.1 "{hostile}"\r\nextends mortise-tenon edition 2016.1\r\n'
        f'add clause X1 "{hostile}" by decision\r\n    caution   "{hostile}"\r\n',
        encoding="utf-16",
    )
    page.goto("/rules/draft")
    page.keyboard.press("Escape")
    page.set_input_files("#open", path)
    expect(page.locator(".typeset")).to_contain_text(hostile)
    expect(page.locator("main img")).to_have_count(0)
    page.get_by_label("Inherited clause").select_option("G1")
    page.get_by_role("button", name="Copy in").click()
    expect(page.locator(".typeset[aria-current]")).to_contain_text("G1")
    page.get_by_role("button", name="Tidy").click()
    expect(page.locator("#notice")).to_contain_text("now in the standard layout")
    editor = page.get_by_label("Text of the draft")
    for key in ("Tab", "Shift+Tab"):
        editor.focus()
        page.keyboard.press(key)
        expect(editor).not_to_be_focused()
    view(page, "Changes")
    frame = page.frame_locator("#pane iframe")
    expect(frame.locator("body")).to_contain_text(hostile)
    expect(frame.locator("img")).to_have_count(0)


@on_both
def test_a_symbol_is_completed_explained_and_followed_to_its_definition(page):
    page.goto("draft.html" if page.on_site else "rules/draft")
    page.get_by_label("Clause to change").select_option("G1")
    page.get_by_role("button", name="Start", exact=True).click()
    expect(page.locator(".typeset")).to_contain_text("2.2")
    retype(page, "report FS_c", "report FS_c, ")
    page.keyboard.type("C_te")
    expect(page.locator(".CodeMirror-hint").first).to_contain_text("C_test: Load duration factor")
    page.keyboard.press("Tab")
    line = page.locator(".CodeMirror-line > span", has_text="report FS_c, C_test")
    line.hover(position={"x": line.bounding_box()["width"] - 15, "y": 5})
    expect(page.get_by_role("tooltip")).to_contain_text("ten-minute tests (number). Clause G2")
    if not page.on_site:  # Its policy keeps axe from fetching the style sheets.
        require_accessible(page)
    page.keyboard.press("F12")
    expect(page.locator("#definition pre")).to_contain_text("= 1.6")
    page.get_by_role("button", name="Close", exact=True).last.click()

    line.click(
        position={"x": line.bounding_box()["width"] - 75, "y": 5}, modifiers=["ControlOrMeta"]
    )
    page.keyboard.insert_text("#")
    expect(page.locator(".CodeMirror-line", has_text="FS_c: number")).to_contain_text("#")
