"""Honest reports verify, now and in a later version, and an edit to their pages is caught there."""

import os
import re

import pytest

import random_projects
import treenail
from forgeries import Edited
from later_version import audited_later
from support import LIBRARY, ROOT
from treenail.reports.audit.verification import audit
from treenail.reports.record.issued import open_report

SECOND = ROOT / "tests/releases/0.2.0"
SEEDS = int(os.environ.get("TREENAIL_SEEDS", 12))


def faults(findings):
    return [fault for part in ("results", "pages", "rules") for fault in findings[part]["findings"]]


def test_random_projects_verify_now_and_later(tmp_path):
    issued = {}
    for seed in range(SEEDS):
        (folder := tmp_path / str(seed)).mkdir()
        path, result = random_projects.issue(seed, folder, ".pdf" if seed % 6 == 5 else ".html")
        issued[path] = result
        found = audit(open_report(path), LIBRARY)
        assert (seed, found.results, found.pages, found.checked) == (seed, [], [], "exact")
    joints = [result.joint for one in issued.values() for result in one.assessment.results]
    packs = {"mortise-tenon", "housed-beam", "pegged-spline", "nds-bolt"}
    assert {joint.standard.label.partition("@")[0] for joint in joints} == packs
    assert len({(bool(joint.loading), bool(joint.force_source)) for joint in joints}) == 3
    for path, found in zip(issued, audited_later(tmp_path, issued), strict=True):
        assert (path, faults(found), found["exit"]) == (path, [], 0)
        assert (found["verdict"], found["pages"]["checked"]) == (issued[path].verdict, "figures")


def shown_as_a_pass(page):
    """The true article is hidden in a block of no height, and a copy shows a pass."""
    true = next(a for a in re.findall(r"(?s)<article.*?</article>", page) if "verdict fail" in a)
    copy = true.replace("fail", "pass").replace("Fails", "Met").replace("Treenail", "Trеenail")
    block = '<div class="bar" style="height:0.00em;vertical-align:0.00em">'
    return page.replace(true, f"{block}{true}</div>{copy}")


def replacing(pattern, new):
    return lambda page: re.sub(pattern, new, page, count=1)


EDITS = {
    "a hidden article": shown_as_a_pass,
    "a load effect": replacing(
        r'(S, S</td><td class="n">|</sub> =&nbsp;[^=]*\+&nbsp;)920', r"\g<1>410"
    ),
    "a status in the working": replacing(
        r'(class="(?:step check|check heads)".*)status fail">fail', r'\1status pass">pass'
    ),
    "the cover's count": replacing(r"Fail: 1 \(GI\)\. Pass: 1", "Pass: 2"),
    "an invented waiver": replacing(
        "<li><strong>Waiver of",
        "<li><strong>Waiver of Peg shear (GI).</strong> Tested. (By A)</li>\n<li><strong>Waiver of",
    ),
    "no working": replacing(r"(?s)<h2[^>]*>Working.*?(?=</article>)", ""),
    "a digit in the working": replacing(r"(<b>\d),\d{3}(&nbsp;lbf</b>)", r"\1,777\2"),
    "a version that was never released": lambda page: re.sub(
        r'(Treenail |"program":")(0\.\d\.0)', r"\1\2.", page
    ),
}


def test_each_edit_is_caught_later_and_the_headline_stays_true(tmp_path):
    result = treenail.check(SECOND / "inputs/shed/shed.toml")
    pages = {"now": result.to_html(), "0.2.0": (SECOND / "reports/shed-us.html").read_text("utf-8")}
    honest = [*SECOND.glob("reports/shed*"), *SECOND.glob("reports/awkward*")]
    honest.append(SECOND.parent / "0.1.0/reports/waiver-summary.pdf")
    forged = []
    for version, page in pages.items():
        for name, edit in EDITS.items():
            assert edit(page) != page, (version, name)
            forged.append(tmp_path / f"{version}, {name}.html")
            forged[-1].write_text(edit(page), "utf-8")
    pdf = treenail.check(SECOND / "inputs/shed/shed.toml", summary=True).to_pdf()
    shortened, recolored = Edited(pdf), Edited(pdf)
    shortened.writer.remove_page(3)
    recolored.rewrite(lambda data: data.replace(b"0.639216 0.082353 0.082353", b"0.1 0.4 0.2"))
    for name, edited in (("a lost sheet", shortened), ("a green verdict", recolored)):
        forged.append(tmp_path / f"{name}.pdf")
        forged[-1].write_bytes(edited.content)
    found = dict(zip([*honest, *forged], audited_later(tmp_path, [*honest, *forged]), strict=True))
    assert [path.name for path in found if found[path]["exit"] != (path in forged)] == []
    assert {found[path]["headline"] for path in forged} == {
        "Not verified: by its own inputs and rules, 1 joint passes, 1 passes with waivers, "
        "1 fails, 1 was not checked"
    }


@pytest.mark.parametrize("program", ["0.2.0.", "0.2.1", "9.0.0", "0.1.0", "0.3.0", ""])
def test_only_the_release_that_wrote_a_format_is_believed(program):
    report = open_report(SECOND / "reports/bolt-us.html")
    report.record["program"] = program
    assert "No release" in audit(report, LIBRARY).pages[0]
