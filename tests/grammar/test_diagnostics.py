"""Each fault that a rule file can have: one small file in bad/, and the message that it gets.

After rewording a message, run with UPDATE_SNAPSHOTS=1 and read the difference.
"""

import ast
import os
import re
from pathlib import Path

import pytest

from support import ROOT
from treenail.engine.library import Library
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Source

BAD = Path(__file__).with_name("bad")
CODES = sorted(path.stem for path in BAD.glob("*.rules"))
BASES = {
    f"base@{edition}": Source.of(
        f"base/{edition}.rules",
        f'pack base edition {edition} "Base"\nclause {number} "Scope" by decision',
    )
    for number, edition in enumerate(("2020.1", "2021.1"), start=1)
}
BASES["county@2025.1"] = Source.of(
    "county/2025.1.rules",
    'pack county edition 2025.1 "County"\nextends base edition 2020.1\ndelete clause 1',
)
BASES["town@2025.1"] = Source.of(
    "town/2025.1.rules",
    'pack town edition 2025.1 "Town"\nextends base edition 2020.1\n'
    'replace clause 1 "Scope" by decision',
)
BASES["posts@2020.1"] = Source.of(
    "posts/2020.1.rules",
    'pack posts edition 2020.1 "Posts"\nclause 1 "Factor" by decision\nFS: number "Factor" = 2\n'
    'clause 2 "Bearing" by decision\nR: force "Resistance" = 1 kip / FS',
)


def load(name, data):
    return Library({**BASES, "trial@2026.1": Source.decode(name, data)}, {}).standard("trial")


def refusal(data, name="trial.rules"):
    with pytest.raises(TreenailError) as caught:
        load(name, data)
    return caught.value


@pytest.mark.parametrize("code", CODES)
def test_message(code):
    error = refusal((BAD / f"{code}.rules").read_bytes(), f"{code}.rules")
    assert [diagnostic.code for diagnostic in error.diagnostics] == [code]
    snapshot = BAD / f"{code}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(f"{error}\n", encoding="utf-8")
    assert f"{error}\n" == snapshot.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("statements", "codes"),
    [
        ('b: length "Width" = 1" + 2"', ["inch-mark"]),
        ('b: length "Width" = 2\'', ["sign"]),
        ('b: number "Factor" = min(1,500, 2)', ["comma-in-number"]),
        ('a: number "One" = 1 +\nb: number "Two" = (2', ["unfinished", "parenthesis"]),
        ('a: length "One" = 1 lbf\nb: number "Two" = c', ["wrong-kind", "unknown-name"]),
        ('a: lenght "One" = 1 in\nb: length "Two" = a', ["unknown-kind"]),
    ],
)
def test_each_slip_is_reported_once(statements, codes):
    text = f'pack trial edition 2026.1 "Trial"\nclause 1 "Bearing" by decision\n{statements}'
    assert [diagnostic.code for diagnostic in refusal(text.encode()).diagnostics] == codes


def codes_in(path):
    """The hyphenated words among the leading arguments of every call that makes a fault."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and re.search(
            r"\b(error|diagnostic|fault|problem)$", ast.unparse(node.func)
        ):
            for argument in node.args[:3]:
                options = [argument]
                if isinstance(argument, ast.IfExp):
                    options = [argument.body, argument.orelse]
                for option in options:
                    yield from re.findall(r"^'([a-z-]+)'$", ast.unparse(option))


def test_every_code_has_a_file():
    modules = [*ROOT.glob("grammar/*.py"), *ROOT.glob("engine/typecheck/*.py")]
    assert {code for path in modules for code in codes_in(path)} - {"unformattable"} == {
        *CODES,
        "unreadable",
    }


def test_a_file_that_cannot_be_read(tmp_path):
    with pytest.raises(TreenailError, match="The file cannot be read"):
        Source.read(tmp_path / "absent.rules")
