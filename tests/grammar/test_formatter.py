"""The formatter changes the layout of a rule file and nothing else."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import ROOT
from treenail.grammar import formatter
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.formatter import WIDTH, formatted
from treenail.grammar.parser import parse
from treenail.grammar.source import Source

SHIPPED = sorted((ROOT / "rules").glob("*/*.rules"))
HEAD = 'pack p edition 2026.1 "P"\n\nclause 1 "One" by decision\n'
# Quoted text and units stay whole, so that only the spaces between tokens are changed.
WORD = re.compile(r'(?:"[^"]*"|\[[^\]]*\]|#.*|[^\s"\[])+')
BREAKS_BEFORE = re.compile(r'(when|otherwise|and|or|per|from|of|[*/+]|".*")$')
SPACES = [" ", " ", "  ", "\t", "\xa0", "     "]


def tidied(text):
    return formatted(Source.of("test.rules", text))


def in_clause(text):
    return tidied(HEAD + text).removeprefix(HEAD)


def relaid(text, random, breaks):
    """The same rules, typed carelessly. With `breaks`, also with new lines and comments."""
    lines, comments = [], []

    def comment():
        comments.append(f'# remark {len(comments)}: "x = 1" | and')
        return comments[-1]

    for line in map(str.strip, text.splitlines()):
        margin = random.choice(["", *SPACES])
        if line.startswith("|"):
            lines.append(margin + re.sub(r" *\| *", random.choice(["|", " | ", "|  "]), line))
        elif not line or line[0] in ">#":
            lines += [margin + line] * (random.randint(1, 3) if not line else 1)
        else:
            if breaks and random.random() < 0.1:
                lines.append(random.choice(["", margin + comment()]))
            typed, words = margin, WORD.findall(line)
            for at, word in enumerate(words):
                if breaks and at > 1 and BREAKS_BEFORE.match(word) and random.random() < 0.2:
                    typed += random.choice(["", "", f" {comment()}"]) + "\n"
                if re.fullmatch(r'"[^"“”]*"', word) and random.random() < 0.3:
                    word = f"“{word[1:-1]}”"
                typed += word + random.choice(SPACES)
            lines.append(typed)
    return random.choice(["\n", "\r\n"]).join(lines), comments


@settings(max_examples=25, deadline=None)
@given(st.sampled_from(SHIPPED), st.randoms(use_true_random=True))
def test_formatting_keeps_the_tree_and_the_comments_and_is_idempotent(path, random):
    original = Source.read(path)
    messy, comments = relaid(original.text, random, breaks=True)
    once = tidied(messy)
    assert parse(Source.of("once", once)) == parse(original)
    assert re.findall(r"# remark.*", once) == [c for c in comments if c in messy]
    assert tidied(once) == once


@settings(max_examples=15, deadline=None)
@given(st.sampled_from(SHIPPED), st.randoms(use_true_random=True))
def test_spacing_and_quotes_leave_no_trace(path, random):
    text = Source.read(path).text
    assert tidied(relaid(text, random, breaks=False)[0]) == tidied(text)


def test_a_line_may_be_wrapped_wherever_the_formatter_allows(monkeypatch):
    monkeypatch.setattr(formatter, "WIDTH", 30)
    for source in map(Source.read, SHIPPED):
        once = formatted(source)
        assert parse(Source.of("once", once)) == parse(source)
        assert tidied(once) == once


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        (
            'x :length"X"=-1.50in*( a+b )^ -2/min( c , 1e3 [ lbf / in ] )',
            '  x: length "X"\n    = -1.50 in * (a + b)^-2 / min(c, 1e3 [lbf/in])\n',
        ),
        (
            'x: number “X  y”\n= 1 when a\nis\n"b" or c ≤ 90°\n\n\n= 2.00\xa0otherwise',
            '  x: number "X y"\n    = 1 when a is "b" or c ≤ 90°\n    = 2.00 otherwise\n',
        ),
        (
            'input d: length from a.b "D" optional more than 0 in such as 2 in by decision',
            '  input d: length from a.b "D"\n    optional\n    more than 0 in\n'
            "    such as 2 in\n    by decision\n",
        ),
        (
            'formula f (a:length):area "F" = a^2',
            '  formula f(a: length): area "F"\n    = a^2\n',
        ),
        (
            'table t by k "T" |k|v [in]|\n|:---|---|\n| #1 long\xa0key | 1.0 |\n|b||\n'
            'otherwise "No."',
            '  table t by k "T"\n    | k           | v [in] |\n    |-------------|--------|\n'
            '    | #1 long key | 1.0    |\n    | b           |        |\n    otherwise "No."\n',
        ),
        (
            '\n\n>One   # not a comment\n>\n\n\n\n>Two\nnote  "N"\n\n\n',
            '  > One # not a comment\n  >\n\n  > Two\n  note "N"\n',
        ),
        (
            '# above\nx: number "X" # beside\n# between\n= 1 + # inside\n2 #last\n'
            '   # closes the clause\n# opens the next\nexample "E"\nexpect x = 3\n# the end',
            '  # above\n  x: number "X"  # beside\n    # between\n    = 1 +  # inside\n'
            "      2  #last\n  # closes the clause\n\n"
            '# opens the next\nexample "E"\n  expect x = 3\n# the end\n',
        ),
    ],
)
def test_layout(typed, wanted):
    assert in_clause(typed) == wanted


def test_long_lines_break_at_the_loosest_joint():
    terms = " + ".join(f"factor_{n} * (a_{n} + b_{n})" for n in range(8))
    words = "Words of warning. " * 12
    text = in_clause(
        f'> {words}\n> End.\nx: number "X" = {terms}\nvalid when x > 1 otherwise "{words}"'
    )
    lines = text.splitlines()
    assert max(map(len, lines)) <= WIDTH
    assert lines[2].endswith("warning. End.")
    assert [line[:14] for line in lines[4:6]] == ["    = factor_0", "      + factor"]
    assert lines[-4] == "  valid when x > 1"
    assert lines[-3].startswith('    otherwise "Words')


def test_no_break_makes_a_new_statement():
    name = "a" * 60
    text = in_clause(f'valid when {name} > {name}b otherwise "No."\ncheck c "C": {name} = {name}')
    assert not re.search(r"^ *([>=]|a+ =)", text, re.MULTILINE)


def test_a_layout_that_would_change_the_rules_is_refused(monkeypatch):
    monkeypatch.setattr(formatter, "_tidied", lambda token: token.replace("2.20", "2.2").strip())
    with pytest.raises(TreenailError, match="left as it is"):
        in_clause('x: number "X" = 2.20')


def test_a_layout_that_would_lose_a_comment_is_refused(monkeypatch):
    monkeypatch.setattr(formatter, "_gap", lambda *_, **__: [])
    with pytest.raises(TreenailError, match="left as it is"):
        in_clause('# Why.\nx: number "X" = 2')
