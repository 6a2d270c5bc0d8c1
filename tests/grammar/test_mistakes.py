"""Mistakes of someone who has never programmed, each with the words that lead to the fix."""

import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import load_rules
from treenail.grammar.diagnostics import TreenailError

SILL = Path(__file__).with_name("sill.rules").read_text(encoding="utf-8")
MISTAKES = [
    ("= 2.2", "= 2,5", "Write 1500 or 1.5"),
    ("= 2.2", "= 2.5.", "No point follows"),
    ("= 2.2", "= 2.5 (was 2.2)", 'Put "#" before it'),
    ("= 2.2", "2.5", "Write: = 2.5"),
    ("= 2.2", "= 2.5 -- raised", 'comment with "#"'),
    ("= 2.2", "= 2.2\n    = 2.5", "delete this one"),
    ("= 2.2", '= "2.5"', "Leave out the quotes: 2.5"),
    ("= 2.2", "= 2 1/2", "as a decimal"),
    ("= 2.2", "= 2.5\n  Raised at the spring meeting.", 'prose with ">"'),
    ("= 2.2", "= 2.5\n  Note: raised in 2026", 'note "raised in 2026"'),
    ("= 2.2", "= 2.5\n  FS = 2.6", "change it there"),
    ("= 2.2", "= 2.\xad5", "(soft hyphen, U+00AD)"),
    ("= 2.2", "= 2.5\u200e", "(left-to-right mark"),
    ("= 2.2", "= ２.５", "(fullwidth digit two"),
    ("= 2.2", "= 2‑1", "(non-breaking hyphen"),
    ("= 2.2", "= 1 000", "no spaces"),
    ('FS: number "Factor of safety"', "FS: number", 'FS: number "What it is"'),
    ('FS: number "Factor of safety"', 'FS "Factor of safety"', 'FS: number "Factor of safety"'),
    (
        'FS: number "Factor of safety"',
        "FS: number Factor of safety",
        'in quotes: "Factor of safety"',
    ),
    ("FS: number", "Factor of safety: number", "one word"),
    ("FS: number", "F'S: number", "prime last"),
    ("FS: number", "FS number", "Write: FS: number"),
    ("FS: number", "FS: factor", 'Write "number"'),
    ("R: force", "R: lbf", 'Write "force"'),
    ("R: force", "R_90,k: force", "F_90_Rk"),
    ("/ FS", "/ fs", 'Did you mean "FS"'),
    ("C_M * C_s", "C_M C_s", 'put "*" between'),
    ("C_M * C_s", "C_M x C_s", '"*" for times'),
    ("C_M * C_s", "C_MC_s", "C_M * C_s"),
    ("C_M * C_s", "[C_M * C_s]", "round parentheses"),
    ("C_M * C_s", "C_M ⋅ C_s", "(dot operator"),
    ("C_M * C_s", "C_M . C_s", '"*" for times'),
    ("b^2", "b²", "Write ^2"),
    ("b^2", "b2", "b^2"),
    ("b^2", "b", "multiplied by a length"),
    ("b^2", "sqrt b^4", "sqrt(...)"),
    ("b^2", "min(b; 6 in)^2", "a comma"),
    ("b^2", "lesser of b and 6 in", "min(a, b)"),
    ("= C_M * C_s", "R = C_M * C_s", "do not repeat the symbol"),
    ("F_c * b^2", "400 * b^2", "multiplied by a stress"),
    ("F_c * b^2", "3 N/mm^2 * b^2", "3 [N/mm^2]"),
    ("C_M * C_s", "\u0421_M * C_s", "(cyrillic capital letter es"),
    ("b <= 12 in", "b <= 12 inches", 'Write "in"'),
    ("b <= 12 in", "b <= 12 in.", "No point follows"),
    ("b <= 12 in", "b is at most 12 in", 'Write "<="'),
    ("b <= 12 in", "b is less than 12 in", 'Write "<"'),
    ("b <= 12 in", "b between 4 in and 12 in", "4 in <= b <= 12 in"),
    ("b <= 12 in", "b < = 12 in", 'Write "<="'),
    ("b <= 12 in", "b ⩽ 12 in", 'Write "<="'),
    ("b <= 12 in", "b >= 4 in and <= 12 in", "chain the signs"),
    ("valid when", "valid if", '"when" in place of "if"'),
    ("valid when", "Valid when", 'Did you mean "valid"'),
    ("when wet", 'when wood = "oak"', 'wood is "oak"'),
    ("when wet", "when wood is oak", 'Write: "oak"'),
    ("when wet", 'when wood is "oak" or "pine"', "is one of"),
    ("when wet", "when wet is yes", "not wet"),
    ("when wet", 'when wet is "yes"', "not wet"),
    ("when wet", "if wet", 'then "when"'),
    ("= 1 otherwise", "otherwise 1", "= 1 otherwise"),
    ("= 1 otherwise", "1 otherwise", "= 1 otherwise"),
    ("default no", "default false", "Write no"),
    ("default no", "default = no", "default no"),
    ("yes or no", "yes/no", "yes or no"),
    ("P <= R", "P < R", 'Write "<="'),
    ("P <= R", "R <= P", "a greater load would pass"),
    ('check bearing "Sill bearing":', 'check sill bearing "Sill":', "hyphens"),
    ("clause 1 ", "section 1 ", "Write: clause 1"),
    ("clause 1 ", "clause 1. ", 'clause 1 "Title"'),
    ('clause 1 "Bearing"', "clause 1 Bearing", 'in quotes: "Bearing"'),
    ('HB "4.2"', "HB 4.2", 'per HB "4.2"'),
    ('per HB "4.2"', 'per "A handbook"', 'source ABC "A handbook"'),
    ("edition 2026.1", "edition 2026", "2026.1"),
    ("pack trial", "pack my trial", "hyphens"),
    ('"Bearing on a sill"', '"Bearing of a 6" post"', 'Write "in"'),
    (
        "> The post bears on its whole section.",
        "The post bears on its whole section.",
        'prose with ">"',
    ),
    ("> The post bears on its whole section.", "• The post bears.", 'prose with ">"'),
    (" from post.width", "", 'add "from"'),
    ("post.width", "post width", "with a point"),
    ("more than 0 in", "greater than 0 in", "more than 0 in"),
    ("more than 0 in", "> 0 in", "more than 0 in"),
    ("more than 0 in", "more than 0", "as in 0 in"),
    ("more than 0 in", "minimum 2 in", "at least 2 in"),
    ('one of "oak", "pine"', "one of oak, pine", 'Write: "oak"'),
    ('one of "oak", "pine"', 'one of "oak" or "pine"', "a comma"),
    ("| 800 ", "| 1,800 ", "as 1500"),
    ("F_c [psi]", "F_c (psi)", "F_c [psi]"),
    ("F_c [psi]", "F_c", "heading gives the unit"),
    ("| oak  | 800       |", "oak\t800", "tabs"),
    ("| oak  |", "| Oak  |", 'spells that "Oak"'),
    ("over 6 to 12", "6 to 12", "one row only"),
    ("over 6 to 12", "7 to 12", "where the last one ends"),
    ("over 6 to 12", "over 6 in to 12 in", "heading only"),
    (
        "| 1.0    |\n    | over 6 to 12 | 0.9 ",
        "| 100%    |\n    | over 6 to 12 | 90% ",
        "plain numbers",
    ),
    ("stresses by wood", "stresses", "table stresses by wood"),
    ("look up F_c in stresses for wood", "lookup F_c in stresses for wood", "two words"),
    ("look up F_c in stresses for wood", "look up F_c in table stresses for wood", "in stresses"),
    ("look up F_c in stresses for wood", "look up F_c in stresses", "for KEY"),
    (
        "look up F_c in stresses for wood",
        "0.9 * look up F_c in stresses for wood",
        "a symbol of its own",
    ),
    ("look up F_c in stresses for wood", "stresses(wood)", "look up COLUMN"),
    ("6 in, wood", "6 in and wood", "Commas"),
    ("6 in, wood", "6 in\n  wood", 'Start it with "given"'),
    ('= "pine",', "= pine,", 'write: "pine"'),
    ("given b =", "given post.width =", "names symbols"),
    ("6545 lbf", "6545 lbs", 'Write "lbf"'),
    ("6545 lbf", "6545 lbf +/- 1", "within 1"),
    ("6545 lbf", "about 6545 lbf", "within 1 %"),
    ("6545 lbf", "6545 lbf within 1", "as in 1 lbf"),
    ("check bearing to pass", "bearing to pass", "expect check bearing to pass"),
    ("check bearing to pass", "check bearing passes", "expect check bearing to pass"),
    ("given b = 6 in", "given b = 5 1/2 in", "as a decimal"),
    ("given b = 6 in", "given b = 2 * 3 in", "no arithmetic"),
]
HEADING = 'replace clause G1 "Factor of safety" by decision'
BODY = f'{HEADING}\n  FS_c: number "Factor of safety" = 2.5'
COUNTY = f'pack county edition 2026.1 "County"\nextends peg-correlation edition 2004.1\n{BODY}'
AMENDING_MISTAKES = [
    ("extends", "use", '"extends" in place of "use"'),
    ("extends", "amends", "extends peg-correlation edition 2004.1"),
    ("replace", "amend", "replace clause G1"),
    ("replace ", "", "replace clause G1"),
    ("clause G1", "clause 5.2", "Did you mean clause G1"),
    ("clause G1", "clause g1", "capitals"),
    (" edition 2004.1", "@2004.1", "peg-correlation edition 2004.1"),
    ("county edition 2026.1", "peg-correlation edition 2004.1", "a later edition"),
    ("FS_c", "FS", "G1 defined FS_c, still needed in clause G2"),
    (BODY, "delete clause G1", "Replace this clause instead"),
    (BODY, 'delete clause G1 "Factor"', "only the number"),
    (BODY, "replace FS_c = 2.5", "whole clauses"),
    (BODY, 'replace clause G2 "C" by decision\n C_test: number "C" = 1.5', "Copy in all"),
]


@pytest.mark.parametrize(
    ("text", "right", "wrong", "words"),
    [(SILL, *m) for m in MISTAKES] + [(COUNTY, *m) for m in AMENDING_MISTAKES],
    ids=[wrong or f"no{right}" for right, wrong, _ in MISTAKES + AMENDING_MISTAKES],
)
def test_the_first_message_leads_to_the_fix(text, right, wrong, words):
    with pytest.raises(TreenailError) as caught:
        load_rules(text.replace(right, wrong, 1))
    first = caught.value.diagnostics[0]
    assert words in f"{first.message} {first.fix}"
    assert first.place.file == "test.rules"


@pytest.mark.parametrize("text", [SILL, COUNTY], ids=["sill", "county"])
def test_the_files_load_without_the_mistakes(text):
    assert load_rules(text).checks


def test_a_capacity_may_depend_on_the_load_that_it_resists():
    assert load_rules(SILL.replace("P <= R", "R - P / 10 >= P")).checks


def test_a_line_of_a_paragraph_may_hold_only_a_quantity():
    assert load_rules(SILL.replace("whole section.", "whole section, of\n  > 6 in")).checks


WORDS = re.findall(r"\s+|\w+|.", SILL)
STRAYS = sorted({*WORDS, *re.findall(r"\w+|.", "".join(m[1] for m in MISTAKES)), ""})


@settings(max_examples=50, deadline=None)
@given(st.dictionaries(st.integers(0, len(WORDS) - 1), st.sampled_from(STRAYS), max_size=8))
def test_no_slip_of_the_hand_gets_anything_but_a_message(changes):
    with contextlib.suppress(TreenailError):
        load_rules("".join(changes.get(index, word) for index, word in enumerate(WORDS)))
