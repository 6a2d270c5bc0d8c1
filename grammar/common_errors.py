"""Common syntax errors in rule files, each with a message and the correct form.

A pattern is tried on a statement that will not parse, with its quoted text blanked out, and
counts only where it touches the place at which parsing stopped.
"""

import re

from attrs import frozen

_NAME = r"[^\W\d]\w*"
_TEXT = r"(?<!')'{2,}+"
_VALUE = r"[\w.]+(?: [A-Za-z]+)?"
_LOOK_UP = "= look up COLUMN in TABLE for KEY"
_RELATIONS = {
    "<=": "at most|no more than|not more than|not greater than|less than or equal to|up to",
    ">=": "at least|no less than|not less than|greater than or equal to",
    "<": "less than|smaller than|under|below",
    ">": "more than|greater than|larger than|over|above|exceeds",
    "=": "equal to|equals",
}
_BOUNDS = {
    "more than": "greater than|larger than|over|above",
    "at least": "minimum|min|no less than|not less than|>=|≥",
    "at most": "maximum|max|no more than|not more than|up to|<=|≤",
    "less than": "smaller than|under|below|<",
}


@frozen
class CommonError:
    """A pattern for one common syntax error, with its message and fix."""

    statements: str
    """A pattern for the opening words that it concerns. A definition has none."""
    pattern: str
    """Its group `at` is underlined. Other groups are quoted in the message and the fix."""
    message: str
    fix: str


_ANY, _HEADINGS, _EXAMPLES = ".*", "clause|replace|add", "given|expect"
_COMMON_ERRORS = (
    # Packs, clauses and amendments
    CommonError(
        "pack|use|extends|replace",
        r"edition +(?P<at>\d{4})(?![.\d])",
        "An edition is a year and a revision.",
        "Write {at}.1 for the first revision of that year.",
    ),
    CommonError(
        "use|extends|replace",
        r"(?P<pack>[\w-]+)(?P<at>@| +(?=\d))(?P<year>[\d.]+)",
        'In a rule file, the word "edition" stands before the edition.',
        "Write: {pack} edition {year}",
    ),
    CommonError(
        "pack",
        r"^pack +(?P<at>[\w-]+[ _][\w -]+?) +edition",
        "A pack's name has no spaces or underscores.",
        "Join its words with hyphens, as in: county-bearing",
    ),
    CommonError(
        "check|require",
        rf"^\w+ +(?P<at>[\w-]+[ _][\w -]+?) +{_TEXT}",
        "A check's name has no spaces or underscores.",
        "Join its words with hyphens, as in: end-distance",
    ),
    CommonError(
        _ANY,
        r"(?im)^[ \t]*+(?P<at>amends?|based on|modifies) +(?P<pack>[\w-]+ edition \S+)",
        'No statement starts with "{at}".',
        "Write: extends {pack}",
    ),
    CommonError(
        _ANY,
        r"(?im)^[ \t]*+(?P<at>amend|change|modify|revise|update) +clause +(?P<number>\S+)",
        'No statement starts with "{at}".',
        "Write: replace clause {number}, and under it the whole clause as it should read.",
    ),
    CommonError(
        _ANY,
        r"(?im)^[ \t]*+(?P<at>section|article|paragraph|§) *(?P<number>[A-Z]*\d[\w.]*)",
        'No statement starts with "{at}".',
        "Each numbered part is a clause. Write: clause {number}",
    ),
    CommonError(
        "replace|add|delete",
        r"^(?P<verb>\w+) +(?!clause\b|use\b)(?P<at>\S+)",
        "An amendment works on whole clauses, which it names by number.",
        'Start with "{verb} clause" and the number of the clause that holds what you are changing.',
    ),
    CommonError(
        "delete",
        r"^delete +clause +\S+ +(?P<at>\S.*)",
        "A deletion gives only the number of the clause.",
        'End the line after the number. To give the reason, put "#" before it.',
    ),
    CommonError(
        _HEADINGS,
        r"clause +(?P<at>(?P<number>[A-Z]*\d+(?:\.\d+)*)[.:)])\s",
        "Nothing follows a clause's number but its title.",
        'Write: clause {number} "Title"',
    ),
    CommonError(
        _HEADINGS,
        r"clause +(?P<at>[a-z]{1,3}\d\S*)",
        "The letters that start a clause's number are capitals.",
        "Write it in capitals, as in: clause G1",
    ),
    CommonError(
        _ANY,
        r"\bper +(?P<label>[\w-]+),? +(?P<at>[\w§][^'\n]*?) *(?:\n|$)",
        "The place in a source goes in quotes.",
        'Write: per {label} "{at}"',
    ),
    CommonError(
        _ANY,
        rf"\bper +(?P<at>{_TEXT})",
        "A source is cited by its short label.",
        'Near the top of the file, write: source ABC {at}\nThen cite it here: per ABC "Section 2"',
    ),
    # Inputs
    CommonError(
        "input",
        rf"^input +{_NAME} *: *(?:{_NAME}|\[.*\]|yes or no) +(?P<at>{_TEXT})(?![\s\S]*\bfrom\b)",
        "This input does not say which key of the joint file gives it.",
        'Before the description, add "from" and a key, as in: from member.depth',
    ),
    CommonError(
        "input",
        rf"\bfrom +(?P<at>[\w.]+(?: [\w.]+)+) +{_TEXT}",
        "A key has no spaces.",
        "Join group and name with a point, and other words with _, as in: post.end_distance",
    ),
    CommonError(
        _ANY,
        r": *(?P<at>yes */ *no|true *(?:/|or) *false)",
        '"{at}" is not a kind of value.',
        "Write: yes or no",
    ),
    CommonError(
        _ANY,
        rf"\bone +of +(?:{_TEXT} *, *)*(?!table\b)(?P<at>{_NAME})",
        "Each choice goes in quotes.",
        'Write: "{at}"',
    ),
    CommonError(
        _ANY,
        rf": *one +of +(?:{_TEXT}[ ,]*+)+(?P<at>or|and)\b",
        "Only commas stand between choices.",
        'Put a comma in place of "{at}".',
    ),
    *(
        CommonError(
            "input",
            rf"(?m)(?:^|') *+(?P<at>{others}) +(?P<limit>-?[\d.]+.*)",
            'A limit on an input is "more than", "at least", "at most" or "less than".',
            f"Write: {words} {{limit}}",
        )
        for words, others in _BOUNDS.items()
    ),
    # Tables
    CommonError(
        "table|for each",
        r"(?m)^ *+(?P<at>[^|\n\t']*+[\t|].*+)$(?<!')",
        "A table's cells stand between bars. A row pasted from Word or Excel has tabs instead.",
        "Start and end each row with | and put | between its cells.",
    ),
    CommonError(
        _ANY,
        r"(?:=|default) *(?P<at>look-?up|Look ?up) +\w",
        '"look up" is two words, in lower case.',
        f"Write: {_LOOK_UP}",
    ),
    CommonError(
        _ANY,
        r"(?P<at>[-+*/(] *look ?up) +\w+",
        "A table value cannot stand inside an equation.",
        f"Give it a symbol of its own, and use that here. Its line reads: {_LOOK_UP}",
    ),
    CommonError(
        _ANY,
        r"\blook +up +\w+ +(?P<at>in +table|from(?: +table)?) +(?P<table>\w+)",
        'The table\'s name follows "in".',
        "Write: in {table}",
    ),
    CommonError(
        _ANY,
        r"(?P<at>\blook +up +\w+ +in +\w+)\s*+$",
        "This does not say which row to read.",
        'Add "for" and the symbol that picks the row: {at} for KEY',
    ),
    # Worked examples
    CommonError(
        _EXAMPLES,
        rf"(?P<at>{_NAME}\.{_NAME}) *=",
        "An example names symbols, and not the keys of a joint file.",
        'Use the symbol that follows "input" where {at} is declared.',
    ),
    CommonError(
        "expect",
        r"(?P<at>\+ */? *-|±|plus or minus) *(?P<margin>[^\n]*)",
        'A tolerance follows the word "within".',
        "Write: within {margin}, with its unit or %.",
    ),
    CommonError(
        "expect",
        r"(?:= *)?(?P<at>\babout\b|\bapprox\w*|[~≈])",
        "An expected value is compared to its last digit, unless it has a tolerance.",
        "Write, for example: expect Q = 1960 lbf within 1 %",
    ),
    CommonError(
        "expect",
        r"^expect +(?:check +)?(?P<check>[\w-]+) +(?P<at>(?:to +)?(?P<verb>pass|fail|govern)\w*)",
        "This is not how a check's outcome is expected.",
        "Write: expect check {check} to {verb}",
    ),
    CommonError(
        "",
        rf"^(?P<at>{_NAME}) *= *(?:{_VALUE}|{_TEXT}) *,",
        "This line defines a symbol, but it looks like more of an example's values.",
        'Start it with "given", or end the line above with a comma.',
    ),
    CommonError(
        "given",
        rf"= *(?:{_VALUE}|{_TEXT}) +(?P<at>and\b|{_NAME}(?= *=))",
        "Commas stand between the values of an example.",
        "Write, for example: given d = 6 in, n = 2",
    ),
    CommonError(
        _EXAMPLES,
        rf"= *(?P<at>{_NAME}(?: {_NAME})*)",
        "A value here is a number, yes, no, or a choice in quotes.",
        'If this is a choice, write: "{at}"',
    ),
    CommonError(
        _ANY,
        r"(?P<at>\b\d+[ -]\d+/\d+)",
        "A whole number and a fraction cannot stand side by side.",
        "Write the fraction as a decimal, such as 1.5 in.",
    ),
    CommonError(
        _EXAMPLES,
        rf"= *{_VALUE} *(?P<at>[-+*/×])",
        "An example holds plain values, with no arithmetic.",
        "Work the value out, and write the result. A compound unit goes in brackets: 3 [N/mm^2]",
    ),
    # Conditions and cases
    CommonError(
        "valid|applies|apply|caution|refuse|not covered|input",
        r"\b(?P<at>if|where|provided)\b",
        'A condition follows "when".',
        'Write "when" in place of "{at}".',
    ),
    CommonError(
        "",
        r"(?m)^[ \t]*+(?P<at>otherwise|else)\b *=? *(?P<value>\S[^\n]*)",
        'In the last case the value comes first, and "otherwise" after it.',
        "Write: = {value} otherwise",
    ),
    CommonError(
        "",
        r"(?m)^[ \t]*(?P<at>[\d.][^\n=]*\b(?:when|otherwise)\b[^\n]*)",
        'Each case starts with "=".',
        "Write: = {at}",
    ),
    CommonError(
        "",
        rf"=[^=\n]*?\b(?P<at>if|where|for)\b +(?:{_NAME}|[\d.(]+)",
        'A case\'s condition follows "when".',
        'Write the value first, then "when" and the condition: = 2 in when n > 1',
    ),
    *(
        CommonError(
            _ANY,
            rf"(?<=[\w)] )(?P<at>(?:is +)?(?:{words})) +[\w(.-]",
            "A comparison is written with a sign.",
            f'Write "{sign}" in place of "{{at}}".',
        )
        for sign, words in _RELATIONS.items()
    ),
    CommonError(
        _ANY,
        rf"(?P<name>{_NAME})(?<!\bis) +(?P<at>(?:is +)?between) +(?P<low>{_VALUE}) +and +"
        r"(?P<high>[\d.]+(?: (?!otherwise)[A-Za-z]+)?)",
        "A range is written with signs.",
        "Write: {low} <= {name} <= {high}",
    ),
    CommonError(
        _ANY,
        r"(?P<at>(?P<sign>[<>]) +=)",
        "No space stands inside this sign.",
        'Write "{sign}=".',
    ),
    CommonError(
        _ANY,
        r"(?P<at>\b(?:and|or) +[<>≤≥]=?)",
        "Each comparison names what it compares.",
        "Repeat the symbol, or chain the signs: 4 in <= b <= 12 in",
    ),
    CommonError(
        _ANY,
        rf"(?P<name>{_NAME}) +(?P<at>is +(?:yes|no|true|false))\b",
        "A yes-or-no answer is a condition by itself.",
        "Write {name} for yes, and: not {name}",
    ),
    CommonError(
        _ANY,
        rf"\bis +(?:not +)?(?!not\b|one\b|given\b)(?P<at>{_NAME})",
        '"is" tests a choice, which goes in quotes.',
        'Write: "{at}". To compare two numbers, write "=" in place of "is".',
    ),
    CommonError(
        _ANY,
        r"\b(?P<at>is) +[\d.]",
        '"is" tests a choice, and this is a number.',
        'Write "=" in place of "is".',
    ),
    # Symbols
    CommonError(
        _ANY,
        rf"(?m)^[ \t]*+(?:input +)?+(?P<at>{_NAME})\* *:",
        "By itself, a star multiplies.",
        "For a symbol with a star, write {at}^* wherever it stands.",
    ),
    CommonError(
        _ANY,
        r"(?m)^[ \t]*+(?i:(?P<at>note|comment|remark|reason))\s*+:\s*+(?P<text>[^\n']+)$",
        "This reads as the definition of a symbol.",
        'To print it with the clause, write: note "{text}"',
    ),
    CommonError(
        _ANY,
        rf"(?m)^[ \t]*+(?:input +)?+(?P<at>{_NAME}(?:[.,'′’-]| +\w)[\w .,'′’-]*?) *: *"
        rf"(?:{_NAME}|\[.*\]) +(?:{_TEXT}|from\b)",
        "A symbol is one word of letters, digits and _, with no spaces, points or commas.",
        "Write _ before each subscript, as in F_90_Rk, and any prime last, as in F_v'.\n"
        "The full name goes in the description.",
    ),
    CommonError(
        _ANY,
        rf"(?m)^[ \t]*+(?P<at>{_NAME}) *:? *(?P<text>{_TEXT})(?=[^=]*\s=)",
        "The kind of value is missing: number, length, force, stress or another.",
        "Write, for example: {at}: number {text}",
    ),
    CommonError(
        _ANY,
        rf"(?m)^[ \t]*+(?P<at>{_NAME}) +(?P<kind>[a-z]+) +{_TEXT}(?=[^=]*\s=)",
        "A colon stands between a symbol and its kind.",
        "Write: {at}: {kind}",
    ),
    CommonError(
        "",
        rf"^(?P<at>{_NAME} *: *(?:{_NAME}|\[.*\]))\s*+(?:=|$)",
        "The description is missing. Reports print it beside the equation.",
        'Write: {at} "What it is"',
    ),
    CommonError(
        "",
        rf"^(?P<name>{_NAME}) *:[^=]*{_TEXT}\s*+(?P<at>[\d.(][^\n]*)",
        'An equation starts with "=".',
        "Write: = {at}",
    ),
    CommonError(
        "",
        rf"^(?P<at>{_NAME}) *:[^=]*{_TEXT}\s*+$",
        "{at} has no equation.",
        'Under it, start a line with "=", and do not repeat the symbol. '
        'A value that the engineer gives is an "input".',
    ),
    # Arithmetic
    CommonError(
        _ANY,
        r"(?P<at>\b\d{1,3}(?: \d{3})+)\b",
        "A number has no spaces in it.",
        "Write its digits together, as in 1500.",
    ),
    CommonError(
        _ANY,
        r"(?m)(?:\d|\d ?[A-Za-z]+)(?P<at>\.)(?:\s|$)",
        "No point follows a number or a unit.",
        "Remove it.",
    ),
    CommonError(
        _ANY,
        r"[\w)] +(?P<at>\.) +[\w(]",
        "A point does not multiply.",
        'Write "*" for times.',
    ),
    CommonError(
        _ANY,
        r"[-+*/=(^] *(?P<at>\[)",
        "Square brackets hold units only.",
        "Group with round parentheses, at every level.",
    ),
    CommonError(
        _ANY,
        r"\b(?:min|max|round\w*) *\([^;\n]*(?P<at>;)",
        "Commas stand between the values of a function.",
        'Write a comma and a space in place of ";".',
    ),
    CommonError(
        _ANY,
        r"\b(?P<at>sqrt|abs|min|max|sin|cos|tan) +\w",
        "A function takes its value in parentheses.",
        "Write: {at}(...)",
    ),
    CommonError(
        _ANY,
        r"\b(?P<at>(?:the +)?(?:lesser|least|smaller|greater|greatest|larger) +of)\b",
        "The least or greatest of several values is a function.",
        "Write min(a, b) or max(a, b).",
    ),
    CommonError(
        "",
        rf"= *{_VALUE} +(?P<at>\(?(?:was|formerly|previously|see|per|from)\b[^\n]*)",
        "A remark cannot stand inside an equation.",
        'Put "#" before it. To cite a source, put "per" before the "=".',
    ),
    CommonError(
        _ANY,
        r"(?m)^[ \t]*(?P<at>[A-Z][a-z]+(?: [\w,]+){2,}[^\n=']*)$",
        "This reads like a sentence, and not like a statement.",
        'Start each line of prose with ">". For a remark that is not printed, start with "#".',
    ),
)


def common_error_at(
    text: str, code: str, opening: str, at: int
) -> tuple[int, int, str, str] | None:
    """The start, length, message and fix of the first common error that touches `at`."""
    start = max(0, at - 400)  # Keeps the search quick in a statement of any length.
    for error in _COMMON_ERRORS:
        if not re.fullmatch(error.statements, opening):
            continue
        for match in re.compile(error.pattern).finditer(code, start, at + 400):
            if match.start() <= at <= match.end():
                parts = {n: text[slice(*match.span(n))].strip() for n in match.groupdict()}
                words = error.message.format(**parts), error.fix.format(**parts)
                return match.start("at"), len(match["at"]), *words
    return None
