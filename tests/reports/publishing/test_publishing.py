"""The rule book, the ballot, and amendments in a calculation report."""

import html
import io
import json
import re
import typing
from html.parser import HTMLParser

import attrs
import pypdf
import pytest
from click.testing import CliRunner

from support import LIBRARY, ROOT, load_rules
from treenail.cli.main import main
from treenail.engine.diff.changes import compare, replaced
from treenail.engine.proving.examination import examine
from treenail.grammar import syntax
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.syntax import nodes_in
from treenail.reports.calculation.html import environment
from treenail.reports.publishing import markup_diff
from treenail.reports.publishing.book import chapters, render_book, render_clause, style_sheet
from treenail.reports.publishing.redline import render_redline
from treenail.reports.typesetting.equations import prose

PACK = ROOT / "tests/reports/fixtures/every-construct.rules"
TEXT = PACK.read_text("utf-8")
BRACKET = load_rules(TEXT)
COUNTY = """pack county edition 2026.1 "County rules"
issued by "County building department"
extends mortise-tenon edition 2016.1
replace clause G1 "Factor of safety" by decision
  FS_c: number "Factor of safety" = 2.5
delete clause J3
add clause Z1 "Rot" by decision
  not covered "Rot."
"""


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def words(page):
    """What a reader sees, with [-deletions-] and {+insertions+}."""
    page = str(page).rpartition("<body>")[2]
    for tag, mark in {"<del>": "[-", "</del>": "-]", "<ins>": "{+", "</ins>": "+}"}.items():
        page = page.replace(tag, mark)
    page = re.sub(r"</?(div|p|td|th|h\d|li|br)\b[^>]*>|<span class=\"den\">", " ", page)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page)).split())


class WellFormed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.open, self.tags, self.ids, self.links = [], set(), [], set()
        self.feed(page)
        assert self.open == []
        assert len(self.ids) == len(set(self.ids))
        assert self.links <= set(self.ids)
        assert "script" not in self.tags

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.open += [] if tag in ("meta", "br") else [tag]
        self.ids += [value for name, value in attributes if name == "id"]
        self.links |= {value.removeprefix("#") for name, value in attributes if name == "href"}

    def handle_endtag(self, tag):
        assert self.open.pop() == tag


@pytest.fixture(scope="module")
def book():
    return words(render_book(BRACKET))


def test_the_sample_pack_holds_every_kind_of_statement():
    used = {type(node) for node in nodes_in(BRACKET.files[0].tree)}
    assert {*typing.get_args(syntax.Statement), *typing.get_args(syntax.Outcome)} <= used


@pytest.mark.parametrize(
    "passage",
    [
        "Committee </style><script> Brackets & <shelves> Edition 2026.1 Limit states design Draft",
        "For tests only.",
        "Every statement of the language stands here",
        "1.1 Materials Source: HB 2.3. Strength fk depends on the grade.",
        "Note. A note. Decision. A decision. Misprint. A misprint.",
        "1.2 Size By decision of Committee </style><script>.",
        "Grade One of the rows of Table 1.1a, “ungraded”. Default: “C24”.",
        "A temperature. Default: −10 °C.",
        "Width A length, more than 0 mm, at most 1.2 m.",
        "such as 200 mm",
        "A whole number. Required where b > 300 mm. Default: 2.",
        "such as (1.5; 2.5) kN",
        "Grade fk (MPa) k C16; C18 16.0 0.50 C24 24.0 –",
        "C16; C18 low",
        "Where the table gives no value: Test the timber.",
        "Temperature (°C) Factor up to 40 1.0 over 40 up to 60 0.8",
        "kT = the value in Table 1.1b, column Factor, for T (1.1-2)",
        "marking as “Strong” each row in which fk ≥ 20 MPa.",
        "Reports state grade in their design basis.",
        "The value of b is refused where b < 5 mm. Too narrow.",
        "tries b from 100 mm to 400 mm in steps of 50 mm, keeping b ≤ 350 mm.",
        "tries n at 2, 3, where sealed = yes.",
        "splitting(w) = 14 N/mm1.5 × w × w (2.1-1) where w is a length",
        "1.3 where grade is not “ungraded” out of scope where sealed = no not applicable "
        "otherwise (2.1-2) Out of scope, in case 2: No factor is known. Not applicable, in case 3",
        "Resistance [HB Eq. 7] with Eq. 2.1-1 written out",
        "the solution of fk x2 = 1,234.5678 kN, between 1 mm and 2 m",
        "applies only where P is given. Otherwise, not applicable: There is no load.",
        "holds only where b ≤ 600 mm. Otherwise, out of scope: Wider shelves were not tested. "
        "This limit can bear on the check: Bearing.",
        "Caution. Where sealed = yes: Sealing hides cracks. Not covered. Fire.",
        "Check. Bearing. The demand shall not exceed the capacity: P ≤ R",
        "The following shall hold: n ≥ 2 Otherwise: Add one.",
        "Reports plot Q against δ",
        "Result. Mean load. The value sought is Qm.",
        "R Resistance kN Eq. 2.1-3",
        "mm Clause 1.2 (an input)",
        # 14 x 100^1.5 / 1.3 = 10,769 N
        "Given b = 100 mm; P = 5 kN. Result Expected Within Computed Agrees "
        "R 10.77 kN ±0.005 kN 10.769 kN yes Check bearing pass pass yes",
        "70 °C out of scope out of scope yes",
        "HB A handbook, 2026.",
        f"Reports use the drawing mortise-tenon {BRACKET.files[0].digest} NO",
    ],
)
def test_the_book_prints_every_construct(book, passage):
    assert passage in book


def test_units_are_the_authors_unless_others_are_asked_for(book):
    assert not re.search(r"\d (in|lbf|psi|°F)\b(?! steps| the| their)", book)
    converted = words(render_book(BRACKET, "us"))
    assert "holds only where b ≤ 23.622 in" in converted
    assert "Temperature (°F) Factor up to 104 1.0 over 104 up to 140" in converted
    assert not re.search(r"\d (mm|kN|MPa|°C)\b(?! shelf)", converted)


def test_an_unknown_kind_of_item_is_an_error():
    clause = attrs.evolve(BRACKET.clauses["2.3"], items=(object(),))
    with pytest.raises(AssertionError, match="unreachable"):
        render_clause(attrs.evolve(BRACKET, clauses={**BRACKET.clauses, "2.3": clause}), "2.3")


@pytest.mark.parametrize("pack", sorted({label.partition("@")[0] for label in LIBRARY.labels}))
def test_every_shipped_pack_makes_a_book_whose_examples_agree(pack):
    standard = LIBRARY.standard(pack)
    page = render_book(standard)
    used = {
        item.clause
        for item in (
            *standard.checks.values(),
            *standard.inputs.values(),
            *standard.provisos("valid"),
        )
    }
    assert {f"clause-{number}" for number in used} <= set(WellFormed(page).ids)
    assert "Released edition" in page
    assert ">NO<" not in page


def test_chapters_take_the_titles_of_their_packs():
    headings = [chapter.heading for chapter in chapters(LIBRARY.standard("mortise-tenon@2016"))]
    assert {"Chapter D. Adjustment factors for connections", "Chapter J. Detailing"} <= {*headings}
    assert {c.heading: [clause.number for clause in c.clauses] for c in chapters(BRACKET)} == {
        "Chapter 1": ["1.1", "1.2", "1.3"],
        "Chapter 2. Design": ["2.1", "2.2", "2.3", "2.9"],
    }


def test_the_book_of_an_amendment_says_who_changed_what():
    text = words(render_book(load_rules(COUNTY)))
    provisions, _, history = text.rpartition("History and editions")
    assert not re.search("(Replaced|Deleted|Added) by", provisions)
    by = "by County building department (county@2026.1)"
    for passage in (f"Replaced {by}", f"Deleted {by}", f"Added {by}", "FSc: 2.2 to 2.5"):
        assert passage in history
    # 4,810 / (2.5 x 1.6), rounded down to 5 psi
    assert "Fd 1,365 psi ±0.5 psi 1,200 psi NO" in text


def test_the_book_prints_the_standard_as_it_now_holds():
    examination = examine(LIBRARY, "mortise-tenon@2016.1")
    text = words(render_book(examination.standard, examination=examination))
    current, _, history = text.rpartition("History and editions")
    for label, place in (("mortise-tenon@1997.1", history), ("mortise-tenon@2016.1", current)):
        opening = words(prose(LIBRARY.file(label).tree.prose[0].text))
        assert (text.count(opening), opening in place) == (1, True)
    assert "amended" not in current.rpartition("Worked examples")[2]
    provisions, _, annexes = current.rpartition("Annex 1. Checks")
    assert ("tenon.thickness" in provisions, "Key: tenon.thickness" in annexes) == (False, True)


def test_a_book_can_hold_an_amendment_alone():
    text = words(render_book(load_rules(COUNTY), alone=True))
    assert "G1 Factor of safety" in text
    assert "This clause is deleted." in text
    assert "Mode IIIs" not in text
    with pytest.raises(TreenailError, match="no amendment"):
        render_book(BRACKET, alone=True)


def test_one_clause_is_a_fragment_with_a_style_sheet_of_its_own():
    fragment = render_clause(BRACKET, "2.1")
    assert not {"style", "body", "a"} & WellFormed(fragment).tags
    assert words(fragment).startswith("2.1 Resistance")
    assert ".frac" in style_sheet()
    with pytest.raises(TreenailError, match="no clause 9"):
        render_clause(BRACKET, "9")


def ballot_on(old, new, system=None):
    examination = examine(*LIBRARY.including(new.files[0].tree.source))
    return render_redline(compare(old, examination.standard), examination, system)


@pytest.fixture(scope="module")
def ballot():
    text = TEXT
    for old, new in {
        "1.3 when": "1.4 when",
        "| 0.8    |": "| 0.75 |\n | over 60 to 80 | 0.5 |",
        "depends on the grade": "depends on the <grade>",
        "= mean(Q)": "= sum(Q) / count(Q)",
        '  caution when sealed "Sealing hides cracks."\n': "",
        "clause 2.3": "clause 2.4",
    }.items():
        text = text.replace(old, new)
    page = ballot_on(BRACKET, load_rules(text))
    WellFormed(page)
    return words(page)


@pytest.mark.parametrize(
    "passage",
    [
        "Proposed by Committee </style><script>",
        "γM, case 1: 1.3 to 1.4, in 1.4 when grade is not \"ungraded\" bearing",
        "Present Partial factor γM = [-1.3-] where",
        "Proposed Partial factor γM = {+1.4+} where",
        "over 40 up to 60 [-0.8-] {+0.75+} {+over 60 up to 80+} {+0.5+}",
        "depends on the [-grade.-] {+<grade>.+}",
        "Present Mean load [-Qm = mean(Q)-] (2.2-1)",
        "[-Caution.-]",
        "2.3 [-Count-] Clause deleted.",
        "2.4 {+Count+} New clause.",
        # 14 x 100^1.5 / 1.4 = 10,000 N
        "A 100 mm shelf R 10.769 kN 10 kN 10.77 kN unexplained",
        "Heat, row 2 kT out of scope 0.5 out of scope unexplained",
        "Ballot number Opens Closes",
        "They do not show what the proposal does to real joints",
        "Negative, with the reason",
    ],
)  # fmt: skip
def test_the_ballot(ballot, passage):
    assert passage in ballot


def test_a_ballot_between_editions_and_one_with_no_change():
    first, last = (LIBRARY.standard(f"mortise-tenon@{year}") for year in (1997, 2016))
    for old, new in ((first, last), (last, first)):
        assert {"del", "ins"} <= WellFormed(ballot_on(old, new, "si")).tags
    assert "No change in meaning. No editorial" in words(ballot_on(last, last))


def test_marks_are_lines_and_not_colour_alone():
    assert re.search(r"del \{[^}]*line-through", style_sheet())
    assert re.search(r"ins \{[^}]*underline", style_sheet())
    root = '<p>y = <span class="root">x</span></p>'
    assert words(markup_diff.apart(root, "<p>y = x</p>")[1]) == "{+y = x+}"


def test_the_book_as_a_pdf_has_page_numbers_and_running_heads(tmp_path):
    result = run("rules", "book", PACK, "-o", tmp_path / "book.pdf", "--paper", "a4")
    assert result.exit_code == 0
    reader = pypdf.PdfReader(io.BytesIO((tmp_path / "book.pdf").read_bytes()))
    pages = [" ".join(page.extract_text().split()) for page in reader.pages]
    assert round(float(reader.pages[0].mediabox.width)) == 595
    number = int(re.search(r"2\.1 Resistance[ .]*(\d+)", pages[1])[1])
    assert "2.1 Resistance Source" in pages[number - 1]
    assert all("DRAFT · bracket@2026.1" in page for page in pages[1:])


@pytest.fixture
def raised(tmp_path):
    """A folder of rules with the factor of safety raised, and nothing else in it."""
    path = tmp_path / "rules/peg-correlation/2004.1.rules"
    path.parent.mkdir(parents=True)
    text = LIBRARY.file("peg-correlation@2004.1").tree.source.text
    path.write_text(text.replace("= 2.2", "= 2.5").replace("The factor", "\x1b[2JIt"), "utf-8")
    return path


def test_a_shipped_edition_against_an_edited_copy(raised, tmp_path):
    result = run("rules", "diff", "peg-correlation@2004", raised, "-o", tmp_path / "ballot.pdf")
    assert result.exit_code == 0
    assert "    FS_c: 2.2 to 2.5\n      reaches peg-shear\n" in result.stdout
    assert "\x1b" not in result.stdout
    assert "2.2 to 2.5" in pypdf.PdfReader(tmp_path / "ballot.pdf").pages[0].extract_text()


def test_json_is_alone_on_standard_output(raised, tmp_path):
    result = run(
        "rules", "diff", "peg-correlation@2004", raised, "--json", "-o", tmp_path / "b.html"
    )
    found = json.loads(result.stdout)
    assert [(c["clause"], c["text"], c["checks"]) for c in found["changes"]] == [
        ("G1", "FS_c: 2.2 to 2.5", ["peg-shear"])
    ]
    assert [found[side][0]["released"] for side in ("old", "new")] == [True, False]
    assert len(found["editorial"]) == 1


def test_the_book_honours_rules_dir_and_units(raised, tmp_path):
    out = tmp_path / "book.html"
    run(
        "rules",
        "book",
        "peg-correlation@2004",
        "--rules-dir",
        raised.parents[1],
        "--units",
        "si",
        "-o",
        out,
    )
    text = words(out.read_text("utf-8"))
    assert "FSc = 2.5" in text
    assert "19.05 mm ≤ D ≤ 31.75 mm" in text


@pytest.mark.parametrize(
    "arguments",
    [("book", PACK, "-o", "book.docx"), ("book", PACK), ("diff", PACK, "no-such-pack")],
)
def test_bad_usage_writes_nothing(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    assert run("rules", *arguments).exit_code == 2
    assert list(tmp_path.iterdir()) == []


def test_a_report_and_its_audit_say_what_an_amendment_replaced(tmp_path):
    (tmp_path / "county.rules").write_text(COUNTY, "utf-8")
    report = tmp_path / "report.html"
    joint = ROOT / "examples/tie-beam.toml"
    run("check", joint, "--rules", "county", "--rules-dir", tmp_path, "-o", report)
    listed = words(report.read_text("utf-8")).partition("Local amendments")[2]
    assert re.search(r"G1 Factor of safety Replaced by County building department.*?2\.2", listed)
    assert "Deleted by County" in listed
    assert "A new clause." in listed
    assert "In clause G1, FS_c: 2.2 to 2.5 (reaches peg-shear)." in run("verify", report).stdout
    assert run("verify", report, "--rules-dir", tmp_path).exit_code == 0


def test_amendments_are_listed_by_their_changes_in_meaning():
    template = environment().get_template("amendments.html")
    macros = template.make_module({"replaced": replaced, "system": "us"})
    assert "FSc: 2.2 to 2.5" in words(macros.local_amendments(load_rules(COUNTY)))
    assert macros.local_amendments(LIBRARY.standard("mortise-tenon")) == ""
