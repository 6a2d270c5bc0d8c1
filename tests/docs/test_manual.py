"""The docs, followed as a reader would. The words after a fence say what a block is.

    rules                a pack, or statements that load within a clause
    LANGUAGE create F    the whole of file F
    rules append F       lines to add to F
    diff edit F          lines of F to change; a blank line parts one change from the next
    python               a program to run
    console [exit N]     commands after "$", each with its output, in which "..." is anything

Statements that need other symbols get them from a comment above the fence, which a reader does not
see: <!-- given: input P: force from load.force "Load" -->
"""

import re
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pypdf
import pytest
from click.testing import CliRunner

import treenail
from support import ROOT, load_rules
from treenail.cli.main import main
from treenail.engine.numbers.units import UNITS
from treenail.engine.proving.examples import run_examples
from treenail.engine.typecheck.expressions import FUNCTIONS
from treenail.grammar.splitter import PATTERNS, opening_word
from treenail.workbench.application import create_app
from treenail.workbench.workers import Runner

RULES = ROOT / "examples/rules"
FOLLOWED = ("tutorial.md", "committees.md", "engineers.md")
FENCE = re.compile(r"(?ms)(?:^<!-- given:((?:(?!-->).)*)-->\s*)?^```([^\n]*)\n(.*?)^```$")


class Block(NamedTuple):
    place: str
    given: str
    words: list[str]
    text: str


def blocks(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(f"{page.name}:{text.count(chr(10), 0, m.start(3))}", m[1] or "", m[2].split(), m[3])
        for m in FENCE.finditer(text)
    ]


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCKS = [b for page in PAGES for b in blocks(page)]


@pytest.mark.parametrize(
    "block", [b for b in BLOCKS if b.words == ["rules"]], ids=lambda b: b.place
)
def test_a_snippet_loads_and_its_examples_hold(block):
    text = block.text
    if not re.search(r"(?m)^pack ", text):
        heading = 'pack snippet edition 2026.1 "Snippet"\nclause 900 "Snippet" by decision'
        text = f"{heading}\n{block.given}\n{text}"
    standard = load_rules(text, block.place)
    own = [found for found in run_examples(standard) if found.example.file is standard.files[0]]
    assert all(found.passed for found in own)


def test_no_rules_or_steps_go_untested():
    for block in BLOCKS:
        looks_like_rules = opening_word(block.text) or re.match(r'\w+: .+ "', block.text)
        assert block.words or not looks_like_rules, f"{block.place} needs the fence ```rules"
        if block.words[1:2] in (["create"], ["append"], ["edit"]):
            assert block.place.startswith(FOLLOWED), block.place


def shows(printed, output):
    """Runs of spaces count as one, so that a table's columns may be narrower on the page."""

    def lines(text):
        return [" ".join(line.replace("\\", "/").split()) for line in text.strip().splitlines()]

    pattern = "".join(
        "(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in lines(printed)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(output)))


def follow(page):
    for block in blocks(ROOT / "docs" / page):
        match block.words:
            case [_, "create", name]:
                Path(name).write_text(block.text, encoding="utf-8")
            case [_, "append", name]:
                with Path(name).open("a", encoding="utf-8") as file:
                    file.write(f"\n{block.text}")
            case ["diff", "edit", name]:
                text = Path(name).read_text(encoding="utf-8")
                for change in block.text.split("\n\n"):
                    old, new = ("\n".join(re.findall(f"(?m)^[{m}](.*)", change)) for m in "-+")
                    assert text.count(old) == 1, block.place
                    text = text.replace(old, new)
                Path(name).write_text(text, encoding="utf-8")
            case ["console", *code]:
                for step in re.split(r"(?m)^\$ ", block.text)[1:]:
                    command, _, printed = step.partition("\n")
                    program, *arguments = shlex.split(command)
                    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
                    report = f"{block.place}\n$ {command}\n{result.output}"
                    assert shows(printed, result.output), report
                    assert (program, result.exit_code) == ("treenail", int(code[1]) if code else 0)
            case ["python"]:
                exec(block.text, {})
            case _:
                pytest.fail(f"{block.place} is not a step that can be followed.")


def without_comments(path):
    return re.sub(r"#.*", "", Path(path).read_text(encoding="utf-8")).split()


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("tutorial.md")
    assert (
        Path("splitting.rules").read_bytes() == (RULES / "ec5-splitting/2026.1.rules").read_bytes()
    )
    assert Path("hanger.toml").read_bytes() == (RULES / "hanger.toml").read_bytes()
    report = " ".join(page.extract_text() for page in pypdf.PdfReader("hanger.pdf").pages)
    assert "Limit state design" in report
    assert not re.search(r"(?i)allowable|\blbf\b", report)


def test_the_guide_for_committees(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    follow("committees.md")
    amendment = "example-county/2026.1.rules"
    assert without_comments(f"my-rules/{amendment}") == without_comments(RULES / amendment)
    guide = (ROOT / "docs/committees.md").read_text(encoding="utf-8")
    assert set(re.findall(r"\$ treenail rules (\w+)", guide)) == set(
        main.commands["rules"].commands
    )


def test_the_guide_for_engineers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    follow("engineers.md")
    assert Path("tie-beam.html").exists()


def test_every_link_leads_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name} links to {name}"
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else []
            assert not anchor or anchor in [h.lower().replace(" ", "-") for h in headings], anchor
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_references_name_every_command_statement_function_and_key():
    def named(page):
        return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", page))))

    commands, language, data = (
        named((ROOT / f"docs/{name}.md").read_text("utf-8").replace("```", "`"))
        for name in ("commands", "language", "json")
    )
    assert {*main.commands, *main.commands["rules"].commands} <= commands
    assert {word.split()[0] for word in PATTERNS} | set(FUNCTIONS) <= language
    assert set(UNITS) - {"", "%"} <= language
    result = treenail.check(ROOT / "examples/splitting-failure.toml").to_dict()
    (joint,) = result["joints"]
    parts = [result, joint, joint["governing"], *joint["remedies"], *joint["cases"][0]["checks"]]
    assert {key for part in parts for key in part} - {"format"} <= data


def test_output_that_differs_is_noticed():
    assert shows("a  1\n...\nz ... 3", "a 1\nb\nz is 3\n")
    assert not shows("a 1\n...", "a 1.5\nb\n")
    assert not shows("a 1", "a 1\nb\n")


@pytest.mark.parametrize(
    ("joint", "kilonewtons"),
    [
        ("hanger", 0.75 * 14 * 120 * (180 / (1 - 180 / 280)) ** 0.5 / 1.5 / 1000),
        ("county-tie-beam", 1.6 * 1200 * 0.73**0.926 * 0.73**0.778 * 3.14159265 * 0.00444822162),
    ],
)
def test_the_joints_under_the_example_rules(joint, kilonewtons):
    result = treenail.check(RULES / f"{joint}.toml", rules_dir=RULES, units="si").to_dict()
    assert result["verdict"] == "pass"
    assert result["joints"][0]["governing"]["capacity"]["value"] == pytest.approx(kilonewtons)


def test_the_page_of_routes_names_each_and_no_other():
    served = {
        f"{method} " + re.sub(r"<[^>]*?(\w+)>", lambda found: found[1].upper(), rule.rule)
        for rule in create_app([], Runner(), static_site=True).url_map.iter_rules()
        for method in rule.methods & {"GET", "POST"}
        if rule.endpoint != "static"
    }
    page = (ROOT / "docs/routes.md").read_text("utf-8")
    assert set(re.findall(r"`((?:GET|POST) /[^`]*)`", page)) == served
