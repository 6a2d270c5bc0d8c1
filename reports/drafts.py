"""The first text of a new pack, a next edition or an amendment, commented for its author."""

import re
import textwrap
from collections.abc import Sequence

from treenail.engine.standard import Clause, Standard
from treenail.grammar import syntax as s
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


def draft(
    label: str,
    title: str,
    issuer: str,
    command_tail: str,
    base: Standard | None,
    replaced: Sequence[Clause],
) -> str:
    """`command_tail` is how a command names this file."""
    name, _, edition = label.partition("@")
    steps = [
        ("Change the clauses below." if replaced else "Write your clauses below.", ""),
        ("Look for mistakes:", f"lint {command_tail}"),
        ("Run the worked examples:", f"test {command_tail}"),
        *([("See what changes in meaning:", f"diff {base.label} {command_tail}")] if base else []),
        ("Tidy the layout:", f"fmt {command_tail}"),
        ("Once it is approved, freeze it:", f"release {command_tail}"),
    ]
    lines = ['# Treenail ignores what follows a "#". Delete these notes when you are done.', "#"]
    for number, (words, command) in enumerate(steps, start=1):
        lines.append(f"# {number}. {words:<32}{command and 'treenail rules '}{command}")
    lines += ["", f"pack {name} edition {edition} {_string(title)}", ""]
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
                ' If its figures are then no longer those of the source, put "by decision" in '
                'place of "per ...".'
            )
        lines += [*_comment(advice), _replacement(clause.tree), ""]
        lines += ['  # decision "Why this clause was changed."', ""]
    if not replaced:
        free = next(f"X{n}" for n in range(1, 10_000) if f"X{n}" not in base.clauses)
        lines += [_WAYS_TO_AMEND.format(number=next(iter(base.clauses), "1"), free=free)]
    lines += _comment(
        "A change needs a worked example that reaches it before it can be released. Remove each "
        '"#" below, and fill in figures that you worked by hand.'
    )
    return [*lines, "#", *(f"# {line}" for line in _example(replaced))]


def _replacement(clause: s.Clause) -> str:
    text, last = clause.span.source.text, (clause, *clause.statements)[-1]
    written = text[clause.span.start : last.span.end] + text[last.span.end :].partition("\n")[0]
    return "replace " + re.sub(r"^(replace|add)\s+", "", written)


def _example(replaced: Sequence[Clause]) -> list[str]:
    nodes = [node for clause in replaced for node in clause.tree.statements]
    equations = [node for node in nodes if isinstance(node, s.Definition)]
    fixed = all(isinstance(case.outcome, s.Number) for one in equations for case in one.branches)
    return [
        'example "The amended rule, worked by hand" by decision',
        *([] if equations and fixed else ["  given SYMBOL = ..., SYMBOL = ..."]),
        *(f"  expect {name} = ..." for name in [one.name.text for one in equations] or ["SYMBOL"]),
    ]


def _string(text: str) -> str:
    return '"' + " ".join(text.replace('"', "'").split()) + '"'


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ")
