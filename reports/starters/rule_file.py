"""The first text of a new pack, a next edition or an amendment, commented for its author."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.proving.repeated_figures import readers_of, worked_from
from treenail.engine.standard import Check, Clause, Standard, Symbol, equations_of
from treenail.engine.terms import Term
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

# Show each check and each limit from both sides.
example "The same post, overloaded" by decision
  given b = 6 in, P = 15000 lbf
  expect check bearing to fail

example "A post that is too large" by decision
  given b = 14 in, P = 10000 lbf
  expect check bearing to be out of scope
"""
_WAYS_TO_AMEND = """\
# A file can change the clauses that it inherits in four ways. Remove the "#" to use one.
#
# replace clause {number} "Title" by decision
#   ...the whole of the new text...
#
# add clause {free} "Title" by decision
#   caution "A sentence for the report."
#
# delete clause {number}
#   decision "Why its checks are no longer needed."
#
# amend table NAME by decision
#   ...its heading, and only the rows that are new or change...
"""


def steps(command_tail: str, base: Standard | None, replaced: Sequence[Clause]) -> str:
    """Write the to-do comments that open a new rule file. `command_tail` names it in commands."""
    listed = [
        ("Change the clauses below." if replaced else "Write your provisions below.", ""),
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
    label: str,
    title: str,
    issuer: str,
    base: Standard | None,
    replaced: Sequence[Clause],
    tables: Sequence[Table] = (),
    shared: Sequence[str] = (),
) -> str:
    """Write a new rule file: a model pack, or an amendment of `base` that copies `replaced`.

    It starts an amendment of each of `tables`. `shared` tells of the standards that it leaves.
    """
    name, _, edition = label.partition("@")
    lines = [f"pack {name} edition {edition} {_string(title)}", ""]
    if issuer:
        lines += [f"issued by {_string(issuer)}", ""]
    else:
        lines += _comment(
            'Reports say who issued these rules. Remove the "#" and fill in the name.'
        )
        lines += ['# issued by "Name of the committee or authority"', ""]
    for sentence in shared:
        lines += [*_comment(sentence), ""]
    lines += _amendment(base, replaced, tables) if base else [_FIRST_CLAUSE]
    return "\n".join(lines)


def _amendment(base: Standard, replaced: Sequence[Clause], tables: Sequence[Table]) -> list[str]:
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
    for table in tables:
        statements = base.clauses[table.clause].tree.statements
        node = next(n for n in statements if isinstance(n, s.Table) and n.name.text == table.name)
        lines += _comment(
            f'{table.label}, {table.description}. Remove each "#", and write your rows in place '
            "of this model. A row with new keys is added. In any other, the cells that you fill in "
            'are changed. If they have a source, put per SOURCE "table" in place of "by decision".'
        )
        lines += ["#", f"# amend table {table.name} by decision"]
        lines += [f"#   | {' | '.join(cell.text for cell in row)} |" for row in node.grid[:2]]
        lines += ['#   decision "Why these rows are added or changed."', ""]
    if not (replaced or tables):
        free = next(f"X{n}" for n in range(1, 10_000) if f"X{n}" not in base.clauses)
        lines += [_WAYS_TO_AMEND.format(number=next(iter(base.clauses), "1"), free=free)]
    lines += _comment(
        "Each figure that you change needs an example that expects a value worked from it: to "
        "repeat the figure proves nothing. Remove "
        'each "#" below, and fill in figures that you worked by hand.'
    )
    return [*lines, "#", *(f"# {line}" for line in _example(base, replaced, tables))]


def as_written(block: s.Clause | s.Example) -> str:
    """Return the text of a clause or an example, with the comments inside it."""
    text, end = block.span.source.text, max(node.span.end for node in s.nodes_in(block))
    return text[block.span.start : end] + text[end:].partition("\n")[0]


def carried(label: str, draft_of: Standard, base: Standard, blocks: Sequence[str]) -> str:
    """Write an amendment of `base` that repeats some clauses and examples of another's."""
    pack, extended = draft_of.files[0].tree, base.files[0].tree
    title = base.title if label.startswith(f"{extended.name}@") else f"{base.title}, as amended"
    lines = [f"pack {label.replace('@', ' edition ')} {_string(title)}", ""]
    lines += [f"issued by {_string(pack.issuer)}", ""] if pack.issuer else []
    lines += _comment(
        f"This carries over what {pack.label} changes in the clauses that they share."
    )
    lines += [f"extends {extended.name} edition {extended.edition}", ""]
    cited = [
        (label, text) for label, text in draft_of.references.items() if label not in base.references
    ]
    named = {word for block in blocks for word in re.findall(r"[\w-]+", block)}
    lines += [f"source {label} {_string(text)}" for label, text in cited if label in named]
    return "\n".join([*lines, *(f"\n{block}" for block in blocks), ""])


def replacing(clause: Clause) -> str:
    """Return a clause's source text as a `replace clause` statement, with any amended rows."""
    written = as_written(clause.written)
    tables = (node for node in clause.tree.statements if isinstance(node, s.Table))
    rows = {id(cell.by): cell.by for table in tables for cell in table.amended}
    return "\n\n".join(
        ["replace " + re.sub(r"^(replace|add)\s+", "", written), *map(as_written, rows.values())]
    )


def _example(base: Standard, replaced: Sequence[Clause], amended: Sequence[Table]) -> Iterator[str]:
    """Outline an example: the choices under which the clauses apply, and blanks for inputs."""
    yield 'example "The amended rule, worked by hand" by decision'
    items = [item for clause in replaced for item in clause.items]
    equations = [item for item in items if isinstance(item, Symbol) and not item.entry]
    checks = [item for item in items if isinstance(item, Check)]
    tables = [item for item in (*items, *amended) if isinstance(item, Table) and item.keys]
    for at, symbol in enumerate(equations):
        if not any(term.reads for term in equations_of(symbol)):
            equations[at] = next(iter(worked_from(base, [symbol])), symbol)
    for table in () if equations else tables:
        equations += worked_from(base, readers_of(base, table))[:1]
    equations = list(dict.fromkeys(equations))
    replaced = [*replaced, *(base.clauses[symbol.clause] for symbol in equations)]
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
    return textwrap.wrap(
        text, WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False
    )
