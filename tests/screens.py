"""What the browser tests do again and again."""

from importlib.resources import files

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from support import ROOT
from treenail.cli.main import main

EXAMPLES = ROOT / "examples"
BARN = [EXAMPLES / "barn/barn.toml", EXAMPLES / "barn/joints.csv"]
HOUSE = [EXAMPLES / "house/house.toml", EXAMPLES / "house/joints.csv"]
AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
on_both = pytest.mark.parametrize("page", ["server", "site"], indirect=True)


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def field(page, name):
    return page.locator(f'#form:not([inert]) [name="{name}"]')


def fill(page, entries):
    for name, text in entries.items():
        control = field(page, name)
        control.evaluate("e => e.closest('details')?.setAttribute('open', '')")
        if control.evaluate("e => e.tagName") == "SELECT":
            control.select_option(text)
        else:
            control.fill(text)


def press(page, name):
    expect(page.locator("#form")).not_to_have_attribute("inert", "")
    page.get_by_role("button", name=name, exact=True).first.click()


def view(page, name):
    page.locator(".tabs").get_by_text(name, exact=True).click()


def verdict(page):
    return page.locator("#result .verdict b")


def download(page, button, folder, form=None):
    if form:
        page.select_option("#format", form)
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_files(page, *paths):
    page.set_input_files("#open", paths)
    expect(page.locator("#notice")).to_contain_text(f"Opened {paths[0].name}")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


def start(page):
    page.goto("")
    expect(verdict(page)).to_have_text("pass")
    return page


def require_accessible(page):
    expect(page.locator("[aria-busy=true], [inert]")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE)
    for width in (1440, 820, 375):
        page.set_viewport_size({"width": width, "height": 800})
        found = page.evaluate("axe.run({ resultTypes: ['violations'], iframes: false })")[
            "violations"
        ]
        assert not found, [(one["id"], one["nodes"][0]["html"][:150]) for one in found]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1400, "height": 800})
