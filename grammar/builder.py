"""Turns Lark's tree for one statement into syntax nodes, and explains tolerated mistakes."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from attrs import evolve, frozen
from lark import Token, Tree

from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError
from treenail.grammar.source import Span
from treenail.grammar.syntax_errors import comma_in_number

MAX_CASES = 100
RULED = re.compile(r"[|:\s]*+(-{3,}+[|:\s]*+)++")
"""A row of dashes under a heading."""
_PLAIN_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"}


@frozen
class Fragment:
    """A statement that adds to a field of the pack or example around it."""

    span: Span
    field: str
    value: Any


def build(tree: Tree[Token], statement: Span, depth: int = 0) -> Any:
    """Converts Lark's tree for a statement, or a part of one, to syntax nodes."""
    start, end = (statement.start + at for at in (tree.meta.start_pos, tree.meta.end_pos))
    # The sign that opens a case takes in the line break before it.
    start = end - len(statement.source.text[start:end].lstrip())
    span = Span(statement.source, start, end)
    if depth > s.MAX_DEPTH:
        raise statement.error(
            "too-deep",
            f"This statement nests more than {s.MAX_DEPTH} operations.",
            "Give some of its parts their own symbols.",
        )
    if tree.data == "grid":
        return _grid(statement, tree.children)
    parts = [build(c, statement, depth + 1) if isinstance(c, Tree) else c for c in tree.children]
    return _BUILDERS[tree.data](span, *parts)


def _unquote(token: str | None) -> str:
    return " ".join(token[1:-1].split()) if token else ""


def _words(span: Span, *tokens: Token) -> str:
    return " ".join(_PLAIN_SIGNS.get(token, str(token)) for token in tokens)


def _name(span: Span, token: Token) -> s.Name:
    return s.Name(span, s.normal_name(token))


def _number(span: Span, digits: Token, unit: s.Unit | None) -> s.Number:
    end = span.start + len(digits)
    if re.match(r",\d", span.source.text[end : end + 2]):
        raise TreenailError(comma_in_number(span))
    if len(digits) > 40:
        raise span.error("long-number", "This number has too many digits.", "Round it.")
    return s.Number(span, Fraction(digits), unit, str(digits))


def _series(span: Span, *parts: Any) -> s.Series:
    *numbers, unit = parts
    for number in numbers:
        if not isinstance(number, s.Number) or number.unit:
            raise number.span.error(
                "series-member",
                "A series holds plain numbers, and their unit follows it once.",
                "Write, for example: (1685, 1806, 1879) psi",
            )
    return s.Series(span, tuple(numbers), unit)


def _binary(span: Span, left: s.Expression, operator: str, right: s.Expression) -> s.Operation:
    if operator == "/" and isinstance(right, s.Number) and right.unit:
        before = span.source.text[max(0, right.span.start - 2) : right.span.start]
        if re.fullmatch(r"\d/", before):
            raise span.error(
                "fraction-with-unit",
                f"This divides by {right.span.text}; it is not a fraction of that unit.",
                "Write the fraction as a decimal, such as 0.75 in.",
            )
    return s.Operation(span, operator, (left, right))


def _power(span: Span, base: s.Expression, exponent: s.Expression) -> s.Operation:
    unenclosed = span.start == base.span.start
    if unenclosed and isinstance(base, s.Number) and base.unit and not base.unit.bracketed:
        power = exponent.span.text
        raise span.error(
            "power-of-unit",
            "It is unclear whether the power belongs to the unit or to the whole quantity.",
            f"For the unit, write {base.digits} [{base.unit.text}^{power}]. "
            f"For the quantity, write ({base.span.text})^{power}.",
        )
    return s.Operation(span, "^", (base, exponent))


def _logic(span: Span, *parts: Any) -> s.Operation:
    if len(set(parts[1::2])) > 1:
        raise span.error(
            "and-with-or",
            '"and" is mixed with "or", which can be read in two ways.',
            "Add parentheses: (a and b) or c, or else a and (b or c).",
        )
    return s.Operation(span, parts[1], parts[::2])


def _link(span: Span, verb: str, pack: Token, edition: Token | None) -> Fragment:
    if edition is None:
        raise span.error(
            "no-edition",
            "A pack names the exact edition it builds on, so that its meaning never shifts.",
            f"Add the edition, as in: {verb} {pack} edition 2018.1",
        )
    return Fragment(span, "links", (s.Link(span, verb, str(pack), str(edition)),))


def _clause(
    span: Span,
    verb: str | None,
    number: Token,
    title: Token,
    basis: s.Basis,
    placeholders: tuple[s.Name, ...] | None,
) -> s.Clause:
    if basis is None:
        raise span.error(
            "no-basis",
            "This clause does not say where it comes from.",
            'End the line with per SOURCE "section", or with: by decision',
        )
    return s.Clause(
        span, str(number), _unquote(title), basis, verb or "", placeholders=placeholders or ()
    )


def _amendment(span: Span, name: s.Name, basis: s.Basis | None, grid: s.Grid) -> s.Clause:
    heading = evolve(span, end=(basis or name).span.end)
    if basis is None:
        raise heading.error(
            "no-basis",
            "This does not say where its rows come from.",
            'End the line with per SOURCE "table", or with: by decision',
        )
    rows = s.Table(evolve(span, start=heading.end), name, (), "", basis, grid, "")
    return s.Clause(heading, f"table {name.text}", name.text, basis, "amend", (rows,))


def _symbol(span: Span, name: s.Name, arguments: tuple[s.Name, ...] | None) -> s.Name:
    return s.Name(span, s.Call(span, name, arguments).as_symbol) if arguments else name


def _power_of_function(span: Span, sign: Token, angle: s.Expression) -> s.Operation:
    power, at = 2 if sign[-1] in "2²" else 3, span.start + len(sign)
    function = s.Name(evolve(span, end=span.start + 3), sign[:3])
    exponent = s.Number(evolve(span, start=at - 1, end=at), Fraction(power), None, str(power))
    return s.Operation(span, "^", (s.Call(span, function, (angle,)), exponent))


def _prose(span: Span, line: Token) -> s.Prose:
    text = " ".join(line[1:].split())
    above = span.source.text[max(0, span.start - 500) : span.start].rstrip().rpartition("\n")[2]
    if re.fullmatch(r"-?[\d.]*\d ?[^\s.]*", text) and not above.lstrip().startswith(">"):
        raise span.error(
            "sign-as-prose",
            'A line that starts with ">" is prose, so this would be printed and never tested.',
            f"For a limit on an input, write: more than {text}\n"
            'In a condition, move ">" to the end of the line above.',
        )
    return s.Prose(span, "", text)


def _input(
    span: Span, name: s.Name, kind: s.Kind, key: s.Name, description: Token, *options: Fragment
) -> s.Input:
    chosen: dict[str, Any] = {}
    for option in options:
        if isinstance(option.value, tuple):
            chosen[option.field] = chosen.get(option.field, ()) + option.value
        elif option.field in chosen or {option.field, *chosen} >= {"optional", "default"}:
            raise option.span.error(
                "repeated-option",
                "This repeats or contradicts an earlier line of the same input.",
                "Keep one of them. An input with a default is optional already.",
            )
        else:
            chosen[option.field] = option.value
    return s.Input(span, name, kind, key, _unquote(description), **chosen)


def _definition(
    span: Span, name: s.Name, kind: s.Kind, description: Token, basis: s.Basis, *parts: Any
) -> s.Definition:
    branches, units = parts[:-1], parts[-1]
    if len(branches) > MAX_CASES:
        message = f"{name.text} has more than {MAX_CASES} cases."
        raise name.span.error("too-large", message, "Put them in a table.")
    for branch in branches[:-1]:
        if branch.condition is None:
            raise branch.span.error(
                "case-without-condition",
                "This case always holds, so the cases after it are never reached.",
                'End it with "when" and a condition. Only the last case may say "otherwise".\n'
                "If the next line is to take its place, delete this one.",
            )
    return s.Definition(span, name, kind, _unquote(description), basis, branches, units)


def _untyped(span: Span, name: s.Name, value: s.Expression) -> None:
    equation = value.span.on_one_line
    if name.text == "default":
        raise span.error("no-kind", 'No "=" follows "default".', f"Write: default {equation}")
    kind = "number" if isinstance(value, s.Number) and not value.unit else "length"
    raise name.span.error(
        "no-kind",
        f"{name.text} needs a kind and a description before its equation.",
        f'Write, for example: {name.text}: {kind} "What it is" = {equation}\n'
        f'If {name.text} is defined above, start the line with "=" or change it there.',
    )


def _formula(span: Span, name: s.Name, *parts: Any) -> s.Formula:
    *parameters, kind, description, basis, body, units = parts
    return s.Formula(span, name, tuple(parameters), kind, _unquote(description), basis, body, units)


def _grid(statement: Span, rows: list[Any]) -> s.Grid:
    grid: list[tuple[s.Cell, ...]] = []
    for row in rows:
        start = statement.start + row.start_pos
        span = Span(statement.source, start, start + len(row.replace("\u200b", " ").rstrip()))
        if RULED.fullmatch(row):
            continue
        cells = tuple(
            s.Cell(
                Span(span.source, start + match.start(1), start + match.end(1)),
                " ".join(match[1].split()),
            )
            for match in re.finditer(r"\|\s*+((?:\s*+[^|\s])*+)\s*+(?=\|)", row)
        )
        width = len(grid[0]) if grid else len(cells)
        if not span.text.endswith("|") or len(cells) != width or not cells:
            raise span.error(
                "ragged-row",
                f"This row does not have the {width} cells of the heading, each closed by a bar.",
                "Start and end the row with | and put | between cells. A cell may be blank.",
            )
        grid.append(cells)
    if len(grid) < 2:
        raise statement.error(
            "empty-table", "This table has no rows under its heading.", "Add at least one row."
        )
    return tuple(grid)


def _option(field: str, many: bool = False) -> Callable[..., Fragment]:
    return lambda span, value=True: Fragment(span, field, (value,) if many else value)


def _proviso(verb: str) -> Callable[..., s.Proviso]:
    return lambda span, test, text, basis=None: s.Proviso(span, verb, test, text, basis=basis)


def _expected(span: Span, name: s.Name, **fields: Any) -> Fragment:
    return Fragment(span, "expected", (s.Expectation(span, name, **fields),))


_BUILDERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("link_verb", "clause_verb", "remark_kind", "bound_words"), _words),
    **dict.fromkeys(("outcome_words", "connective", "is_words", "relation"), _words),
    **dict.fromkeys(("additive", "multiplicative", "vary_verb"), _words),
    **dict.fromkeys(("name", "id", "key"), _name),
    **dict.fromkeys(
        ("named_kind", "unit_kind", "group", "giving", "interpolation", "placeholders"),
        lambda span, inner: inner,
    ),
    **dict.fromkeys(("names", "symbols", "parameter", "literals"), lambda span, *parts: parts),
    "pack": lambda span, name, edition, title: s.Pack(
        span, str(name), str(edition), _unquote(title)
    ),
    "issuer": lambda span, text: Fragment(span, "issuer", _unquote(text)),
    "notice": _option("notices", many=True),
    "philosophy": lambda span, *texts: Fragment(span, "philosophy", tuple(map(_unquote, texts))),
    "drawing": lambda span, name: Fragment(span, "drawing", str(name)),
    "system": lambda span, name: Fragment(span, "system", name.lower()),
    "chapter": lambda span, mark, title: Fragment(
        span, "chapters", ((str(mark), _unquote(title)),)
    ),
    "source": lambda span, label, text: Fragment(
        span, "references", (s.Reference(span, str(label), text),)
    ),
    "scope": _option("scope", many=True),
    "glossary": lambda span, term, text: Fragment(span, "terms", ((_unquote(term), text),)),
    "link": _link,
    "amendment": _amendment,
    "symbol": _symbol,
    "power_of_function": _power_of_function,
    "clause": _clause,
    "include": lambda span, number, *stand_ins: s.Include(span, str(number), stand_ins),
    "stand_in": lambda span, name, words: (name, _unquote(words)),
    "deletion": lambda span, number: s.Clause(span, str(number), "", None, "delete"),
    "basis": lambda span, *citations: s.Basis(span, citations),
    "citation": lambda span, source, locator: s.Citation(span, str(source), _unquote(locator)),
    "prose": _prose,
    "remark": s.Prose,
    "message": lambda span, *parts: " ".join(map(_unquote, parts)),
    "input": _input,
    "option": _option("basis"),
    "optional": _option("optional"),
    "default": _option("default"),
    "required_when": _option("required_when"),
    "bound": lambda span, words, value: Fragment(span, "bounds", (s.Bound(span, words, value),)),
    "resisted": _option("resisted"),
    "sample": _option("sample"),
    "alias": _option("aliases", many=True),
    "yes_no_kind": lambda span: s.Name(span, "yes or no"),
    "choice_kind": lambda span, *members: s.Choices(span, members),
    "definition": _definition,
    "untyped": _untyped,
    "branch": lambda span, outcome, test, reason: s.Branch(span, outcome, test, reason or ""),
    "guard": lambda span, condition=None: condition,
    "lookup": lambda span, column, table, *keys: s.Lookup(span, column, table, keys),
    "chosen_lookup": lambda span, chooser, table, *keys: s.Lookup(span, None, table, keys, chooser),
    "stated_units": lambda span, *parts: s.StatedUnits(span, parts[:-1], parts[-1]),
    "measure": s.Measure,
    "not_applicable": lambda span, reason: s.NoValue(span, False, reason),
    "out_of_scope": lambda span, reason: s.NoValue(span, True, reason),
    "solve": s.Solve,
    "formula": _formula,
    "table": lambda span, name, keys, title, basis, grid, between, otherwise: s.Table(
        span, name, keys or (), _unquote(title), basis, grid, otherwise or "", between or ()
    ),
    "show": lambda span, table, mark, test: s.Show(span, table, _unquote(mark), test),
    "check": lambda span, name, title, basis, test, otherwise: s.Check(
        span, name, True, _unquote(title), basis, test, otherwise or ""
    ),
    "requirement": lambda span, name, title, basis, test, otherwise: s.Check(
        span, name, False, _unquote(title), basis, test, otherwise or ""
    ),
    "result": lambda span, name, title, basis, symbol: s.Check(
        span, name, False, _unquote(title), basis, symbol, "", result=True
    ),
    "plot": lambda span, title, *names: s.Plot(span, _unquote(title), *names),
    "series_kind": s.SeriesOf,
    "series": _series,
    "limit": lambda span, target, test, text, unwaivable, basis: s.Proviso(
        span, "valid", test, text, target, basis, bool(unwaivable)
    ),
    "unwaivable": lambda span: True,
    "finding": _proviso("note"),
    "applies": _proviso("applies"),
    "caution": _proviso("caution"),
    "uncovered": _proviso("not covered"),
    "apply": lambda span, pack, test, text: s.Proviso(span, "apply", test, text, pack),
    "refusal": lambda span, symbol, test, text: s.Proviso(span, "refuse", test, text, symbol),
    "report": s.Report,
    "variation": lambda span, verb, name, spread, test, kept, text: s.Variation(
        span, verb, name, spread[0], spread[1], test, kept, text or "", *spread[2:]
    ),
    "needed": lambda span, name: ((), False, name),
    "take": lambda span, name, at_most, value, test: s.Take(span, name, bool(at_most), value, test),
    "at_most": lambda span: True,
    "cut": lambda span, verb, title, along, deep, across, test: s.Cut(
        span, str(verb), _unquote(title), (*along, *deep, *across), test
    ),
    "extent": lambda span, low, high: (low, high),
    "among": lambda span, *values: (values, False),
    **dict.fromkeys(("steps", "further"), lambda span, *values: (values, True)),
    "example": lambda span, title, basis: s.Example(span, _unquote(title), basis),
    "given": lambda span, *settings: Fragment(span, "given", settings),
    "setting": s.Setting,
    "expect_value": lambda span, name, value, within: _expected(
        span, name, value=value, tolerance=within
    ),
    "expect_cell": lambda span, column, table, keys, value, within: _expected(
        span, column, value=value, tolerance=within, cell=s.Lookup(span, column, table, keys)
    ),
    "expect_no_cell": lambda span, column, table, keys, state: _expected(
        span, column, state=state, cell=s.Lookup(span, column, table, keys)
    ),
    "expect_state": lambda span, name, state: _expected(span, name, state=state),
    "expect_check": lambda span, name, state: _expected(span, name, state=state, of_check=True),
    "rows": lambda span, grid: Fragment(span, "grid", grid),
    "expr": _logic,
    "invert": lambda span, operand: s.Operation(span, "not", (operand,)),
    "compare": lambda span, *parts: s.Comparison(span, parts[::2], parts[1::2]),
    "member": lambda span, subject, words, *choices: s.Membership(
        span, subject, choices, words != "is"
    ),
    "is_given": lambda span, subject, words: s.IsGiven(span, subject, words != "is"),
    "is_tabulated": lambda span, subject, words: s.IsTabulated(span, subject, words != "is"),
    "binary": _binary,
    "negate": lambda span, sign, operand: s.Operation(span, "negate", (operand,)),
    "power": _power,
    "call": lambda span, function, *arguments: s.Call(span, function, arguments),
    "negative_number": lambda span, sign, number: evolve(number, span=span, value=-number.value),
    "number": _number,
    "bare_unit": lambda span, token: s.Unit(span, str(token), False),
    "unit_in_brackets": lambda span, token: s.Unit(span, "".join(token[1:-1].split()), True),
    "text": lambda span, token: s.Word(span, _unquote(token)),
    "yes_no": lambda span, token: s.YesNo(span, token == "yes"),
}
