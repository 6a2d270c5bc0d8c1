"""Symbols as standards print them, and a book with a scope, terms and only its provisions."""

import re

import pytest
from markupsafe import Markup

from support import LIBRARY, load_rules
from treenail.engine.diff.changes import compare
from treenail.engine.proving.examples import run_examples
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import formatted
from treenail.grammar.source import Source
from treenail.reports.publishing.book import render_book

# With s = 0.25 and t = 7 days, exp(0.25 * (1 - 2)) is 0.7788. cot² 30° is 3.
RULES = """pack strut edition 2026.1 "A strut"

scope "These rules cover struts."
term "strut" means "A timber in compression."

clause 1 "Strength" by decision
  input t: time from strut.age "Age"
  input θ: angle from strut.angle "Angle"
  input F: series of force from strut.parts "Parts"
  input N^*: force from load.force "Load"
  beta_cc(t): number "Gain with age"
    = exp(0.25 * (1 - sqrt(28 day / t)))
  R: force "Resistance"
    = beta_cc(t) * cot²θ * Σ(F)
  idle: number "Nothing needs this"
    = sin^2(θ) + cos²(θ)
  refuse t when t < 1 h "Too young to load."
  check strength "Strength": N^* <= R

example "A week old" by decision
  given t = 7 day, θ = 30 deg, F = (100, 900) lbf, N^* = 2400 lbf
  expect beta_cc(t) = 0.7788
  expect R = 2336 lbf
  expect check strength to fail

example "Given the gain" by decision
  given θ = 45 deg, F = (100, 900) lbf
  for each row
    | beta_cc(t) | N^* [lbf] | expect R [lbf] | expect idle |
    | 0.5        | 1         | 500            | 1.000       |
"""


def sections(standard):
    parts = re.split(r'<section id="([a-z]+)', render_book(standard))
    found = {}
    for name, html in zip(parts[1::2], parts[2::2], strict=True):
        found[name] = found.get(name, "") + Markup(html).striptags().replace("\xa0", " ")
    return found


def test_symbols_with_an_argument_a_star_a_sum_and_a_power_compute_and_keep_their_layout():
    assert [result.passed for result in run_examples(load_rules(RULES))] == [True, True]
    assert formatted(Source.of("strut", RULES)) == RULES


def test_they_are_printed_as_in_a_standard():
    text = sections(load_rules(RULES))["chapter"]
    assert "R = βcc(t) × cot2θ × Σ(F)" in text
    assert "N* ≤ R" in text


def test_a_change_to_a_symbol_with_an_argument_reaches_its_check():
    changed = load_rules(RULES.replace("0.25", "0.2"))
    assert compare(load_rules(RULES), changed).checks == ["strength"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("= beta_cc(t)", "= beta_cc(2 * t)", "The symbol is beta_cc(t)"),
        ("input N^*", "input N*", "write N^*"),
        ("\nclause", 'term "strut" means "A prop."\nclause', "This term is defined above"),
    ],
)
def test_slips_are_explained(old, new, said):
    with pytest.raises(TreenailError, match=re.escape(said)):
        load_rules(RULES.replace(old, new))


def test_the_program_has_an_annex_and_what_nothing_uses_is_left_out():
    book = sections(load_rules(RULES))
    assert "These rules cover struts." in book["scope"]
    assert "Strut. A timber in compression." in book["terms"]
    assert [name for name, text in book.items() if "Too young" in text] == ["program"]
    assert not any("idle" in text or "Nothing needs" in text for text in book.values())


@pytest.mark.parametrize("pack", ["mortise-tenon", "pegged-spline", "housed-beam", "bolt-group"])
def test_each_standard_has_a_scope_and_terms_and_prints_all_that_its_provisions_use(pack):
    html = render_book(LIBRARY.standard(pack))
    assert '<section id="scope">' in html
    assert ("<figure" in html) == (pack != "bolt-group")
    assert set(re.findall('href="#([^"]+)"', html)) <= set(re.findall(' id="([^"]+)"', html))
    provisions = html.partition('<section id="checks">')[0]
    for words in ("Impossible input", "search for a layout", "Doug Fir", "In a frame,"):
        assert words not in provisions
    assert "Doug Fir" in html
