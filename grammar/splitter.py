"""Finds where each statement of a rule file starts. Indentation plays no part."""

import re

from lark import UnexpectedInput, UnexpectedToken

from treenail.grammar.reserved import FIRST_OPENING_WORDS
from treenail.grammar.source import Source, Span
from treenail.grammar.statement_parser import statement_parser
from treenail.grammar.syntax import NAME, SYMBOL

MAX_STATEMENTS = 5000
MAX_STATEMENT_CHARACTERS = 20_000
"""Each row of a table is counted on its own."""
PATTERNS = {
    "pack": 'pack my-rules edition 2026.1 "Title"',
    "issued": 'issued by "Name of the committee"',
    "notice": 'notice "A sentence that every report prints."',
    "basis": 'basis "Limit state design" with "design resistance"',
    "drawing": "drawing name-of-drawing",
    "units": "units SI, or: units US",
    "chapter": 'chapter A "Title"',
    "scope": 'scope "What these rules cover."',
    "term": 'term "cheek" means "The wood on each side of a mortise."',
    "source": 'source ABC "Authors, title, year"',
    "use": "use other-pack edition 2018.1",
    "extends": "extends other-pack edition 2018.1",
    "clause": 'clause 1 "Title" per ABC "Section 2"',
    "replace": 'replace clause 1 "Title" by decision',
    "add": 'add clause 9 "Title" by decision',
    "delete": "delete clause 1",
    "amend": 'amend table factors per ABC "Table 2", then its heading and the rows that change',
    "take": "take b as member_width, or: take w as at most member_depth",
    **{
        verb: f'{verb} "name": along a to b, deep 0 in to c, across -w / 2 to w / 2'
        for verb in ("cut", "bore", "need")
    },
    "include": 'include clause 1 for post "post"',
    "note": 'note "A sentence."',
    "decision": 'decision "What was decided, and why."',
    "misprint": 'misprint "What the source prints, and what is used."',
    "erratum": 'erratum "What this pack had wrong, and what the source says."',
    "input": 'input d: length from member.depth "Depth of the member"',
    "formula": 'formula area_of(b: length, d: length): area "Area" = b * d',
    "table": 'table factors by grade "Title", then rows such as | grade | k |',
    "show": 'show table tests marking "Met" when d >= 2 in',
    "check": 'check bearing "Title": demand <= capacity',
    "require": 'require end-distance "Title": provided >= minimum',
    "result": 'result mean-load "Title": P_mean',
    "plot": 'plot "Title": load against slip marking P_y at slip_y',
    "valid": 'valid when d <= 12 in otherwise "Why not."',
    "applies": 'applies when n > 1 otherwise "Why not."',
    "apply": 'apply other-pack when n > 1 otherwise "Why not."',
    "caution": 'caution when n > 2 "What to watch for."',
    "refuse": 'refuse d when d > b "What is impossible, and how to mend it."',
    "report": "report FS",
    "vary": "vary d from 4 in to 12 in by 0.5 in, or: vary n among 1, 2, 3",
    "suggest": "suggest d from 4 in to 12 in by 0.5 in, or: suggest n among 1, 2, 3",
    "example": 'example "Title" per ABC "Table 1"',
    "given": "given d = 6 in, n = 2",
    "expect": "expect Q = 1960 lbf within 1 lbf",
    "not covered": 'not covered "What the engineer must check elsewhere."',
    "for each": "for each row, then rows such as | d [in] | expect Q [lbf] |",
}
"""The words that open a statement, each with a model to copy."""
DEFINITION_PATTERN = 'A: area "Area of the section" = b * d'

_OPENING = re.compile(
    "(" + "|".join(word.replace(" ", r"\s+") for word in PATTERNS) + r")\b(?!['′’^]|\s*[:=])"
)
_DEFINITION = re.compile(rf"(?!otherwise\b|decision\s*:\s*\w+\s*[<>≤≥])(?:{NAME}\s*=|{SYMBOL}\s*:)")
_QUOTED_OR_COMMENT = re.compile(r'"[^"\n]*"|[“”][^"“”\n]*["“”]|#.*')
_UNFINISHED = re.compile(r"([,(]|\b(and|or|when|not))\s*$")


def opening_word(text: str) -> str:
    """The keyword that starts a statement; empty if the text starts with none."""
    match = _OPENING.match(text)
    return " ".join(match[1].split()) if match else ""


def code_of(text: str) -> str:
    """The text with quotes and comments blanked out, and every position kept."""
    return _QUOTED_OR_COMMENT.sub(
        lambda match: (" " if match[0][0] == "#" else "'") * len(match[0]), text
    )


def split(source: Source) -> list[Span]:
    """Splits a rule file into statements, each opened by a keyword, `>` or a symbol to define."""
    bounds: list[list[int]] = []
    position, unfinished, in_prose = 0, False, False
    for line in source.text.split("\n"):
        text = line.strip().strip("\u200b")
        start = position + line.find(text)
        position += len(line) + 1
        if not text or text.startswith("#"):
            continue
        prose = text.startswith(">") and not text.startswith(">=")
        word = opening_word(text)
        if word and word not in FIRST_OPENING_WORDS and bounds:
            # In a stored pack it may be a symbol, which only an unfinished statement can take.
            word = word if _is_whole(source.text[bounds[-1][0] : bounds[-1][1]]) else ""
        opens = prose or word or (not unfinished and _DEFINITION.match(text))
        if opens or in_prose or not bounds:
            bounds.append([start, start + len(text)])
        else:
            bounds[-1][1] = start + len(text)
        in_prose = prose
        unfinished = not prose and bool(_UNFINISHED.search(code_of(text)))
    spans = [Span(source, start, end) for start, end in bounds]
    if len(spans) > MAX_STATEMENTS:
        message = f"This file has more than {MAX_STATEMENTS:,} statements."
        raise spans[MAX_STATEMENTS].error("too-large", message, "Split it into several packs.")
    for span in spans:
        if span.end - span.start > MAX_STATEMENT_CHARACTERS:
            _limit_length(span)
    return spans


def _is_whole(statement: str) -> bool:
    """False only if it breaks off. One with another fault is told of that, apart from the next."""
    try:
        statement_parser().parse(statement)
    except UnexpectedInput as error:
        return not (isinstance(error, UnexpectedToken) and error.token.type == "$END")
    return True


def _limit_length(span: Span) -> None:
    lines = span.text.split("\n")
    rows = [len(line) + 1 for line in lines if line.lstrip().startswith("|")]
    if max([span.end - span.start - sum(rows), *rows]) > MAX_STATEMENT_CHARACTERS:
        message = f"This statement has more than {MAX_STATEMENT_CHARACTERS:,} characters."
        raise span.error("too-large", message, "Split it.")
