"""Every screen under axe-core, at the width of a desk and of a phone."""

from importlib.resources import files

from playwright.sync_api import expect

from screens import EXAMPLES, field, open_files, run, start, view

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")


def require_accessible(page):
    expect(page.locator("[aria-busy=true], [inert]")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE)
    for width in (1400, 375):
        page.set_viewport_size({"width": width, "height": 800})
        found = page.evaluate("axe.run({ resultTypes: ['violations'], iframes: false })")[
            "violations"
        ]
        serious = [one for one in found if one["impact"] in ("serious", "critical")]
        assert [(one["id"], one["nodes"][0]["html"][:150]) for one in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1400, "height": 800})


def test_the_check_screen(page):
    open_files(start(page), EXAMPLES / "bent/bent.toml", EXAMPLES / "bent/member-forces.csv")
    require_accessible(page)
    page.locator("#result tr[data-check] button").first.click()
    expect(page.locator("#sheet .work")).to_be_visible()
    require_accessible(page)
    page.locator("#sheet-close").click()
    for name, first in (("Project and defaults", "project.name"), ("Forces", "table.tension")):
        view(page, name)
        expect(field(page, first)).to_be_visible()
        require_accessible(page)


def test_the_audit_screen(page, tmp_path):
    run("check", EXAMPLES / "needs-review.toml", "-o", tmp_path / "a.html")
    page.goto("audit")
    page.set_input_files("#report", tmp_path / "a.html")
    expect(page.locator(".answers")).to_be_visible()
    require_accessible(page)


def test_the_screens_for_rules(page):
    page.goto("rules?edition=housed-beam@2026.1")
    require_accessible(page)
    page.get_by_role("link", name="Draft a change").click()
    page.get_by_label("Clause to change").select_option("B2")
    require_accessible(page)
    page.get_by_role("button", name="Start", exact=True).click()
    for pane, shown in (("Clauses", ".typeset"), ("Examples", ".verdict"), ("Changes", "iframe")):
        view(page, pane)
        expect(page.locator(f"#pane {shown}")).to_be_visible()
        require_accessible(page)
