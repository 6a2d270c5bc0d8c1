"""Every screen under axe-core, at the width of a desk and of a phone."""

from playwright.sync_api import expect

from screens import EXAMPLES, field, open_files, require_accessible, run, start, view


def test_the_check_screen(page):
    open_files(start(page), EXAMPLES / "bent/bent.toml", EXAMPLES / "bent/member-forces.csv")
    require_accessible(page)
    page.locator("#result tr[data-check] button").first.click()
    expect(page.locator("#sheet .work")).to_be_visible()
    require_accessible(page)
    page.locator("#sheet-close").click()
    for name, first in (("Project", "project.name"), ("Forces", "table.tension")):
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
