"""Rule files as Notepad saves them and Word types them, and symbols in Greek."""

import re
import zipfile
from pathlib import Path

import pdfplumber
import pytest
from click.testing import CliRunner

import treenail
from support import LIBRARY, load_rules
from treenail.cli.main import main
from treenail.engine.evaluation import Evaluation
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source

SILL = Path(__file__).with_name("sill.rules").read_text(encoding="utf-8")
SILL = SILL.replace("A handbook", "Müller’s handbook").replace("b^2", "(2 * b - b)^2")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_however_it_is_saved_it_has_the_same_digest(encoding, line_end):
    saved = SILL.replace("\n", line_end).encode(encoding)
    assert Source.decode("", saved).digest == Source.of("", SILL).digest


@pytest.mark.parametrize(
    ("pattern", "typed"),
    [
        ('"(.*?)"', r"“\1”"),
        (" ", "\u00a0"),
        (r"(?<=\d) ", "\u202f"),
        ("  +", "\t"),
        (" - ", " − "),
        (" - ", " – "),
        (r"\*", "×"),
        (r"\*", "·"),
        (" / ", " ÷ "),
        ("<=", "≤"),
        ("(?m)$", " \u200b"),
    ],
)
def test_what_word_types_means_the_same(pattern, typed):
    library, label = LIBRARY.including(Source.of("sill.rules", re.sub(pattern, typed, SILL)))
    standard = library.standard(label)
    value, _ = Evaluation(standard, {"b": 8.0, "wood": "oak"}).value(standard.symbols["R"])
    assert value == pytest.approx(0.9 * 800 * 64 / 2.2)


@pytest.mark.parametrize("mark", ["\v", "\u2028"])
def test_a_soft_line_break_cannot_hide_a_limit_in_a_comment(mark):
    with pytest.raises(TreenailError, match=f"line break .U.{ord(mark):04X}"):
        load_rules(SILL.replace("valid when", f"# Tested sizes{mark}valid when"))


def test_a_word_document_is_named_as_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.rules", "w") as document:
        document.writestr("word/document.xml", SILL)
    (tmp_path / "b.rules").write_text(r"{\rtf1\ansi pack trial}")
    for path in tmp_path.iterdir():
        with pytest.raises(TreenailError, match="Plain Text"):
            Source.read(path)


@pytest.mark.parametrize(
    ("defined", "used"), [("γ_M", "gamma_M"), ("\u03bc", "\u00b5"), ("φ", "ϕ")]
)
def test_another_spelling_of_a_greek_symbol_is_pointed_out(defined, used):
    with pytest.raises(TreenailError, match=f'Did you mean "{defined}"'):
        load_rules(SILL.replace("FS:", f"{defined}:").replace("/ FS", f"/ {used}"))


def test_greek_symbols_in_reports_claims_and_explain(tmp_path):
    small, capital = "αβγδεζηθικλμνξοπρςστυφχψω", "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"
    names = [f"`{letter}_{letter}`" for letter in small + capital]
    rules = SILL.replace("FS", "γ_M").replace("whole section.", " ".join(names))
    (tmp_path / "sill.rules").write_text(rules, encoding="utf-16")
    joint = tmp_path / "joint.toml"
    joint.write_text(
        'rules = "trial"\npost.width = "6 in"\nsill.wood = "pine"\nload.force = "5 kip"\n'
        '[claimed]\n"γ_M" = 2.0\n',
        encoding="utf-8",
    )
    result = treenail.check(joint, rules_dir=tmp_path)
    (claim,) = result.to_dict()["joints"][0]["claimed"]
    assert (claim["name"], claim["agrees"], claim["computed"]["value"]) == ("γ_M", False, 2.2)
    assert "<i>γ</i><sub>M</sub>" in result.to_html()
    command = ["explain", str(joint), "γ_M", "--rules-dir", str(tmp_path)]
    assert "γ_M = 2.2" in CliRunner().invoke(main, command).stdout
    result.write_pdf(tmp_path / "joint.pdf")
    with pdfplumber.open(tmp_path / "joint.pdf") as pdf:
        greek = [c for page in pdf.pages for c in page.chars if c["text"] in small + capital]
    assert len({c["text"] for c in greek}) >= len(names) - 3  # μ, Δ and Ω have twins in Unicode.
    assert {(c["text"], c["fontname"]) for c in greek if "Report" not in c["fontname"]} == set()
