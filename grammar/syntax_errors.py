"""Says what a statement that will not parse is lacking, without the parser's own vocabulary."""

import re
from collections.abc import Iterable

from lark import Lark, UnexpectedInput, UnexpectedToken

from treenail.grammar.diagnostics import Diagnostic, character_name, closest, listed
from treenail.grammar.source import Span
from treenail.grammar.statements import DEFINITION_PATTERN, PATTERNS, code_of, opening_word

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
    "—": 'Write "-" for minus.',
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
_OPERATORS = {*"+*×·/÷^<>≤≥=≠", "<=", ">=", "<>", "is", "and", "or"}


def comma_in_number(span: Span) -> Diagnostic:
    return span.diagnostic(
        "comma-in-number",
        "A comma between digits could group thousands, mark decimals or separate two numbers.",
        "Write 1500 or 1.5; between two numbers, put a space after the comma.",
    )


def explain(error: UnexpectedInput, statement: Span, parser: Lark) -> Diagnostic:
    text, code = statement.text, code_of(statement.text)
    ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    at = len(code.rstrip()) if ended else error.pos_in_stream or 0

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
    if quote := re.search(r'["“”].*', outside_rows):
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
    expected = _accepted(error, parser)
    model = f"The form is: {PATTERNS.get(opening, DEFINITION_PATTERN)}"
    needs = f"Next should come {listed(_described(expected))}.\n{model}"
    if ended:
        return fault(at, 1, "unfinished", "The statement stops too soon.", needs)

    for sign, fix in _SIGNS.items():
        if (found := text.find(sign, max(0, at - len(sign) + 1), at + len(sign))) >= 0:
            shown = character_name(sign) if not sign.isascii() else f'"{sign}"'
            return fault(found, len(sign), "sign", f"{shown} has no meaning in a rule.", fix)
    match = re.match(r'"[^"]*"|[\w.]+|.', text[at:], re.DOTALL)
    word = match[0] if match else ""
    if not word.isascii() and len(word) == 1 and not word.isalnum() and word not in _OPERATORS:
        message = f"The character {character_name(word)} has no meaning in a rule."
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
    message = (
        f"{word if word.startswith(chr(34)) else f'{chr(34)}{word}{chr(34)}'} does not fit here."
    )
    if word in _WORDS:
        return fault(at, len(word), "foreign-word", message, _WORDS[word])
    if meant := closest(word, [item for item in expected if item.islower()], 0.75):
        return fault(at, len(word), "misspelt-word", message, f'Did you mean "{meant}"?')
    if "*" in expected and re.match(r"[\w(]", word):
        fix = 'If the two are multiplied, put "*" between them.'
        if re.match(r"\d+/\d", text[at:]):
            fix = _SIGNS["½"]
        return fault(at, len(word), "no-operator", "An operator is missing before this.", fix)
    return fault(at, len(word), "unexpected", message, needs)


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
    if "*" in items:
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
