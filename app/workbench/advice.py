"""Advice that names a command or a flag, put in the terms of the screens."""

import re

_INSTEAD = (
    (
        r'Use a project file with one, which "treenail init --forces FILE" drafts\.',
        "Choose one under Forces.",
    ),
    (r'"treenail init --forces FILE" drafts them\.', "Pick the columns under Forces."),
    (r'"treenail init" lists the keys\.', "The form shows each key under its field."),
    (r', or start a joint with "treenail init"', ", or start a new project"),
    (
        r'"treenail init -o joints\.csv" writes a starter\. ',
        "A downloaded project has one to copy. ",
    ),
    (r"treenail rules new \S+", "“New draft” starts one."),
    (r'"treenail rules book" prints', "“Read the rules” shows"),
    (r"Correct it, or add --rules-dir\.", "Correct it, or open its rule file with the joints."),
    (r"pass it with --rules-dir\.", "choose its rule file together with the report."),
    (r"Choose joints with --joint, put (.*), or write \.csv\.", r"Try fewer joints, or put \1."),
    (r"--sweep ", "Vary "),
    (
        r'(Under|under) \[forces\], add (\w+) = .*?"negative-at-start"\.',
        r"\1 Forces, choose the sign of \2.",
    ),
    (r"Under \[forces\.cases\], add .*", "Under Forces, say what it is."),
    (r"Under \[forces\.units\], add (\w+) = .*", r"Under Forces, give the unit of the \1 column."),
    (r"Add combinations = .*, whichever", "Choose a load standard: whichever"),
    (r"Add a \[\[load\]\] table\.", "Add a load."),
    (r"Add effect\.kind: ", "Choose its kind: "),
)


def on_screen(text: object) -> str:
    words = str(text)
    for pattern, instead in _INSTEAD:
        words = re.sub(pattern, instead, words)
    return words
