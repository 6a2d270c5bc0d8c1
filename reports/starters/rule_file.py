"""The first text of a new pack, a next edition or an amendment, commented for its author."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.standard import Check, Clause, Standard, Symbol
from treenail.engine.terms import Term
from treenail.grammar.formatter import WIDTH

_FIRST_CLAUSE = """\
# Give each document that you cite a short label.
source HB "Authors, title, publisher, year."

# This clause and its example are models. Rewrite them, and add as many as you need.
# A heading ends with its source, or with "by decision" if the provision is your own.
clause 1 "Bearing on a sill" per HB "Section 1"
  > Lines that start with this sign are printed with the clause.

  # An input comes from the joint file, here from "width" under [post].
  input b: length from post.width "Width of the square post"
    more than 0 in
    such as 6 in

  input P: force from load.force "Load on the post"
    at least 0 lbf
    such as 10000 lbf
    must be resisted

  # An equation has a symbol, a kind and a description. Its numbers carry their units.
  R: force "Bearing resistance"
    = 400 psi * b^2

  valid when b <= 12 in
    otherwise "Larger posts were not tested."

  check bearing "Sill bearing": P <= R

# Take what an example expects from the source or work it by hand, never from Treenail.
example "A 6 in post" by decision
  given b = 6 in, P = 10000 lbf
  expect R = 14400 lbf
  expect check bearing to pass
"""
_WAYS_TO_AMEND = """\
# A file can change the clauses that it inherits in three ways. Remove the "#" to use one.
#
# replace clause {number} "Title" by decision
#   ...the whole of the new text...
#
# add clause {free} "Title" by decision
#   caution "A sentence for the report."
#
# delete clause {number}
"""


def steps(command_tail: str, base: Standard | None, replaced: Sequence[Clause]) -> str:
    """Write the to-do comments that open a new rule file. `command_tail` names it in commands."""
    listed = [
        ("Change the clauses below." if replaced else "Write your clauses below.", ""),
        ("Look for mistakes:", f"lint {command_tail}"),
        ("Run the worked examples:", f"test {command_tail}"),
        *([("See what changes in meaning:", f"diff {base.label} {command_tail}")] if base else []),
        ("Tidy the layout:", f"fmt {command_tail}"),
        ("Once it is approved, freeze it:", f"release {command_tail}"),
    ]
    lines = ['# Treenail ignores what follows a "#". Delete these notes when you are done.', "#"]
    for number, (words, command) in enumerate(listed, start=1):
        lines.append(f"# {number}. {words:<32}{command and 'treenail rules '}{command}")
    return "\n".join([*lines, "", ""])


def draft(
    label: str, title: str, issuer: str, base: Standard | None, replaced: Sequence[Clause]
) -> str:
    """Write a new rule file: a model pack, or an amendment of `base` that copies `replaced`."""
    name, _, edition = label.partition("@")
    lines = [f"pack {name} edition {edition} {_string(title)}", ""]
    if issuer:
        lines += [f"issued by {_string(issuer)}", ""]
    else:
        lines += _comment(
            'Reports say who issued these rules. Remove the "#" and fill in the name.'
        )
        lines += ['# issued by "Name of the committee or authority"', ""]
    lines += _amendment(base, replaced) if base else [_FIRST_CLAUSE]
    return "\n".join(lines)


def _amendment(base: Standard, replaced: Sequence[Clause]) -> list[str]:
    pack = base.files[0].tree
    lines = _comment(f"All of {base.label} holds, except what this file changes.")
    lines += [f"extends {pack.name} edition {pack.edition}", ""]
    for clause in replaced:
        advice = f"Clause {clause.number} as it stands in {clause.file.label}. Edit it here."
        if clause.citations:
            advice += (
                ' If you change a figure, the source no longer gives it: put "by decision" in '
                'place of "per ..." on the next line, or after the description of the one table or '
                "symbol that you change. Then give your reason on the decision line below."
            )
        lines += [*_comment(advice), replacing(clause), ""]
        lines += ['  # decision "Why this clause was changed."', ""]
    if not replaced:
        free = next(f"X{n}" for n in range(1, 10_000) if f"X{n}" not in base.clauses)
        lines += [_WAYS_TO_AMEND.format(number=next(iter(base.clauses), "1"), free=free)]
    lines += _comment(
        "Each figure that you change needs an example that expects a value worked from it. Remove "
        'each "#" below, and fill in figures that you worked by hand.'
    )
    return [*lines, "#", *(f"# {line}" for line in _example(base, replaced))]


def replacing(clause: Clause) -> str:
    """Return a clause's source text as a `replace clause` statement."""
    tree = clause.written
    parts = tree, *tree.statements, *tree.includes
    text, last = tree.span.source.text, max(parts, key=lambda part: part.span.end)
    written = text[tree.span.start : last.span.end] + text[last.span.end :].partition("\n")[0]
    return "replace " + re.sub(r"^(replace|add)\s+", "", written)


def _example(base: Standard, replaced: Sequence[Clause]) -> Iterator[str]:
    """Outline an example: the choices under which the clauses apply, and blanks for inputs."""
    yield 'example "The amended rule, worked by hand" by decision'
    items = [item for clause in replaced for item in clause.items]
    equations = [item for item in items if isinstance(item, Symbol) and not item.entry]
    checks = [item for item in items if isinstance(item, Check)]
    tables = [item for item in items if isinstance(item, Table) and item.keys]
    chosen: dict[str, Given] = {}
    for gate in (gate for clause in replaced for gate in clause.gates):
        if gate.condition and Evaluation(base, chosen).answer(gate)[0] is not True:
            chosen |= dict(_settings(gate.condition))
    for name, value in chosen.items():
        yield f"  given {name} = {'yes' if value is True else _string(str(value))}"
    evaluation = Evaluation(base, chosen)
    values = [evaluation.value(symbol)[0] for symbol in equations]
    values += [evaluation.evaluate(check.condition, check.clause)[0] for check in checks]
    keys = (r.key for value in values if isinstance(value, Absent) for r in value.reasons if r.key)
    yield from (f"  given {base.input_at(key).name} = ..." for key in dict.fromkeys(keys))
    yield from (f"  expect {symbol.name} = ..." for symbol in equations)
    yield from (f"  expect check {check.id} to ..." for check in checks)
    for table in () if values else tables:
        keys_named = ", ".join(f"{key.name.upper()}" for key in table.keys)
        yield f"  expect COLUMN in {table.name} for {keys_named} = ..."
    if not (values or tables):
        yield from ("  given SYMBOL = ...", "  expect SYMBOL = ...")


def _settings(condition: Term) -> Iterator[tuple[str, Given]]:
    """Choices that help a condition to hold."""
    if condition.operator == "symbol":
        yield condition.detail, True
    elif condition.operator == "among" and condition.operands[0].operator == "symbol":
        yield condition.operands[0].detail, next(iter(condition.detail))
    elif condition.operator == "and":
        for operand in condition.operands:
            yield from _settings(operand)


def _string(text: str) -> str:
    return '"' + " ".join(text.replace('"', "'").split()) + '"'


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")
