"""Says what a statement that will not parse is lacking, without the parser's own vocabulary."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from lark import Lark, UnexpectedInput, UnexpectedToken

from treenail.grammar.common_errors import common_error_at
from treenail.grammar.diagnostics import Diagnostic, character_name, closest, listed
from treenail.grammar.source import Source, Span
from treenail.grammar.splitter import DEFINITION_PATTERN, PATTERNS, code_of, opening_word

_TERMINALS = {
    "NAME": "a name",
    "ID": "a name of letters, digits and hyphens",
    "KEY": "a key in lower case, such as member.depth",
    "CLAUSE": "a clause number",
    "EDITION": "an edition, as YEAR.REVISION",
    "NUMBER": "a number",
    "BRACKETS": "a unit in brackets",
    "STRING": "text in quotes",
    "ROW": "a table row",
}
_SIGNS = {
    "**": 'Write a power with "^".',
    "==": 'Write "=" once.',
    "!=": 'Write "<>" for "is not equal to".',
    "=<": 'Write "<=".',
    "=>": 'Write ">=".',
    "&": 'Write "and".',
    "//": 'Start a comment with "#".',
    "√": "Write sqrt(...).",
    "²": "Write ^2; a unit with a power goes in brackets, as in 4 [in^2].",
    "³": "Write ^3; a unit with a power goes in brackets, as in 4 [in^3].",
    **dict.fromkeys("—‐‑‒", 'Write "-" for minus.'),
    **dict.fromkeys("⋅∙∗✕", 'Write "*" for times.'),
    **dict.fromkeys("∕⁄", 'Write "/" for divided by.'),
    **dict.fromkeys("⩽≦", 'Write "<=".'),
    **dict.fromkeys("⩾≧", 'Write ">=".'),
    **dict.fromkeys("º˚", "Write deg, degF or degC."),
    **dict.fromkeys("•▪", 'Start each line of prose with ">".'),
    **dict.fromkeys("„«»", 'Put text in plain double quotes (").'),
    **dict.fromkeys("¼½¾", "Write the fraction as a decimal, such as 0.75 in."),
    **dict.fromkeys("'‘’", 'Put text in double quotes ("), and write feet as ft.'),
    **dict.fromkeys("{}", "Group with round parentheses."),
    ";": "Start each statement on a new line; nothing marks its end.",
}
_WORDS = {
    "if": 'Write the value first, then "when" and the condition: = 2 in when n > 1',
    "else": 'Write the value first, then "otherwise": = 2 in otherwise',
    **dict.fromkeys(("x", "X"), 'Write "*" for times.'),
}
_BARE_TEXT = re.compile(r"[A-Z][^\n=:']*?(?= per | by decision|[\n=:]|$)")
_OPERATORS = {*"+*×·/÷^<>≤≥=≠", "<=", ">=", "<>", "is", "and", "or"}


def comma_in_number(span: Span) -> Diagnostic:
    """The error for a comma between digits."""
    return span.diagnostic(
        "comma-in-number",
        "A comma between digits could group thousands, mark decimals or separate two numbers.",
        "Write 1500 or 1.5; between two numbers, put a space after the comma.",
    )


def hidden_line_breaks(source: Source) -> list[Diagnostic]:
    """An error for the first Unicode line break, which an editor shows but a comment runs over."""
    return [
        Span(source, *match.span()).diagnostic(
            "character",
            f"A word processor's line break (U+{ord(match[0]):04X}) stands here.",
            "Delete it and press Enter, without Shift. Do the same for any others.",
        )
        for match in itertools.islice(re.finditer("[\v\x85\u2028\u2029]", source.text), 1)
    ]


def explain(error: UnexpectedInput, statement: Span, parser: Lark) -> Diagnostic:
    """Turns a parser error into a diagnostic that says what is wrong and how to mend it."""
    text, code = statement.text, code_of(statement.text)
    ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    at = len(code.rstrip()) if ended else error.pos_in_stream or 0
    at += len(text[at:]) - len(text[at:].lstrip()) if not ended else 0

    def fault(start: int, length: int, kind: str, message: str, fix: str) -> Diagnostic:
        start += statement.start
        return Span(statement.source, start, start + length).diagnostic(kind, message, fix)

    outside_rows = re.sub(r"(?m)^\s*\|.*", lambda row: " " * len(row[0]), code)
    # Two inch marks on a line pair up as quotes, which code_of has blanked with apostrophes.
    marks = re.finditer(r"(?<=\d)[\"”″']", outside_rows)
    if inches := next((mark for mark in marks if text[mark.start()] != "'"), None):
        return fault(
            inches.start(),
            1,
            "inch-mark",
            "Here a quote mark starts text.",
            'Write inches as "in", as in: 2 in',
        )
    for index, letter in enumerate(outside_rows):
        if unicodedata.category(letter) in ("Cf", "Cc") and not letter.isspace():
            message = f"An invisible character {character_name(letter)} stands here."
            return fault(index, 1, "character", message, "Delete the line, and type it again.")
        if letter in "„«":
            return fault(index, 1, "sign", _meaningless(letter), _SIGNS[letter])
    if quote := re.search(r'["“”].*', outside_rows):
        line = text[text.rfind("\n", 0, quote.start()) + 1 : quote.start()]
        if inch := re.search(r'\d["”″] ', line):
            start = quote.start() - len(line) + inch.start() + 1
            return fault(start, 1, "inch-mark", "This inch mark ends the text.", 'Write "in".')
        return fault(
            quote.start(),
            len(quote[0]),
            "open-quote",
            "This text has no closing quote on its line.",
            "Close it. To continue on the next line, close the quote and open a new one there.",
        )
    if (unmatched := _unmatched_parenthesis(outside_rows)) is not None:
        return fault(
            unmatched,
            1,
            "parenthesis",
            "This parenthesis has no partner.",
            "Add the missing one, or remove this one.",
        )

    if at and re.fullmatch(r"\d,\d", text[at - 1 : at + 2]):
        comma = statement.start + at
        return comma_in_number(Span(statement.source, comma, comma + 1))

    opening = opening_word(text)
    if common := common_error_at(text, code, opening, at):
        return fault(*common[:2], "slip", *common[2:])
    expected = _accepted(error, parser)
    model = f"The form is: {PATTERNS.get(opening, DEFINITION_PATTERN)}"
    needs = f"Next should come {listed(_described(expected))}.\n{model}"
    if ended:
        return fault(at, 1, "unfinished", "The statement stops too soon.", needs)

    for sign, fix in _SIGNS.items():
        if (found := text.find(sign, max(0, at - len(sign) + 1), at + len(sign))) >= 0:
            return fault(found, len(sign), "sign", _meaningless(sign), fix)
    match = re.match(r'"[^"]*"|[\w.]+|.', text[at:], re.DOTALL)
    word = match[0] if match else ""
    if not word[:1].isascii() and not word[0].isalpha() and word[0] not in "“”≤≥≠×·÷−–°":
        message = f"The character {character_name(word[0])} has no meaning in a rule."
        return fault(at, 1, "character", message, "Remove it, or type the line again by hand.")

    line_start = text.rfind("\n", 0, at) + 1
    first = re.match(r"\s*([^\W\d]\w*)", text[line_start:])
    if first and (text[line_start:at].strip() == "" or (not opening and not line_start)):
        unknown_start = not opening and not line_start and not re.match(r"\w+\s*[:=]", text)
        meant = closest(first[1], [*PATTERNS, *expected], 0.75)
        if unknown_start or (line_start and (meant or len(text[at:].split("\n")[0].split()) > 3)):
            return fault(
                line_start + first.start(1),
                len(first[1]),
                "unknown-statement",
                f'No statement starts with "{first[1]}".',
                f'Did you mean "{meant}"?'
                if meant and meant != first[1]
                else f'Start each line of prose with ">". To define a symbol, write:\n'
                f"{DEFINITION_PATTERN}",
            )
    shown = word if word.startswith('"') else f'"{word}"'
    message = f"{shown} does not fit here."
    if word in _WORDS:
        return fault(at, len(word), "foreign-word", message, _WORDS[word])
    if meant := closest(word, [item for item in expected if item.islower()], 0.75):
        return fault(at, len(word), "misspelt-word", message, f'Did you mean "{meant}"?')
    if "*" in expected and re.match(r"[\w(]", word):
        fix = 'If the two are multiplied, put "*" between them.'
        if re.match(r"\d+/\d", text[at:]):
            fix = _SIGNS["½"]
        return fault(at, len(word), "no-operator", "An operator is missing before this.", fix)
    if "STRING" in expected and len(expected) < 4 and (bare := _BARE_TEXT.match(code, at)):
        needs = f'If this is a title or a message, put it in quotes: "{bare[0].strip()}"\n{model}'
    return fault(at, len(word), "unexpected", message, needs)


def _meaningless(sign: str) -> str:
    shown = f'"{sign}"' if sign.isascii() else character_name(sign)
    return f"{shown} has no meaning in a rule."


def _accepted(error: UnexpectedInput, parser: Lark) -> list[str]:
    """What could stand at the error: words and signs as typed, other terminals by name."""
    interactive = getattr(error, "interactive_parser", None)
    names = interactive.accepts() if interactive else getattr(error, "allowed", None) or ()
    patterns = {terminal.name: terminal.pattern for terminal in parser.terminals}
    return sorted(
        patterns[name].value if name in patterns and patterns[name].type == "str" else name
        for name in names
    )


def _described(expected: Iterable[str]) -> list[str]:
    items = set(expected)
    if {"NUMBER", "NAME"} <= items:
        return ["a number or a symbol"]
    words = []
    if "+" in items:
        words.append("an operator")
        items -= {*_OPERATORS, "(", "NAME", "BRACKETS"}
    words += [text for name, text in _TERMINALS.items() if name in items]
    words += [f'"{item}"' for item in sorted(items) if not item.isupper()]
    return words + (["a new statement"] if "$END" in items else [])


def _unmatched_parenthesis(code: str) -> int | None:
    opened = []
    for position, character in enumerate(code):
        if character == "(":
            opened.append(position)
        elif character == ")":
            if not opened:
                return position
            opened.pop()
    return opened[0] if opened else None
