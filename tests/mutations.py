"""Every small change that can be made to a statement of the rules, as a change to its tree."""

import re
from fractions import Fraction

from attrs import evolve, fields, frozen

from treenail.grammar import syntax as s
from treenail.grammar.syntax import nodes_in

STEP = Fraction(1, 100)
"""A number moves by this share of itself. Zero moves by this much, and a count by one."""

_SIGNS = {"+": "-", "-": "+", "*": "/", "/": "*", "^": "*", "and": "or", "or": "and"}
_RELATIONS = {
    "<": (">", "<="),
    "<=": (">=", "<"),
    ">": ("<", ">="),
    ">=": ("<=", ">"),
    "=": ("<>", "<=", ">="),
    "<>": ("=", "<", ">"),
}
_BOUNDS = {
    "more than": ("less than", "at least"),
    "at least": ("at most", "more than"),
    "less than": ("more than", "at most"),
    "at most": ("at least", "less than"),
}
_FAMILIES = (
    ("min", "max"),
    ("round", "round_up", "round_down"),
    ("sin", "cos"),
    ("sum", "mean"),
    ("ln", "exp"),
)
_NUMBER = r"\d+(?:\.\d+)?"


@frozen(eq=False)
class Mutation:
    statement: s.Statement
    mutated: s.Statement
    kind: str
    text: str

    def made_in(self, pack):
        return exchanged(pack, self.statement, self.mutated)


def mutations(statement, symbols):
    """Samples and the values that `vary` and `suggest` try are no provisions, and are left out."""
    if isinstance(statement, s.Table):
        for kind, text, grid in _of_table(statement):
            yield Mutation(statement, evolve(statement, grid=grid), kind, text)
    elif not isinstance(statement, s.Variation | s.Take | s.Cut):
        own = isinstance(statement, s.Input | s.Definition) and symbols[statement.name.text].kind
        for parent in nodes_in(statement, skipping=["sample"]):
            for node in _children(parent):
                if isinstance(node, s.Number):
                    compared = parent.operands if isinstance(parent, s.Comparison) else ()
                    whole = (own and own.whole) or any(_counts(o, symbols) for o in compared)
                    found = _of_number(node, whole, parent)
                elif isinstance(node, s.Word) and isinstance(parent, s.Input | s.Branch):
                    others = [choice for choice in own.choices if choice != node.value]
                    found = [
                        ("word", f"{node.value} to {c}", evolve(node, value=c)) for c in others
                    ]
                else:
                    found = ((k, f"{_text(node)}: {t}", new) for k, t, new in _of_node(node))
                for kind, text, new in found:
                    yield Mutation(statement, exchanged(statement, node, new), kind, text)


def exchanged(part, old, new):
    """A tree with one node exchanged."""
    if part is old:
        return new
    if isinstance(part, tuple):
        members = tuple(exchanged(member, old, new) for member in part)
        return part if all(a is b for a, b in zip(part, members, strict=True)) else members
    if isinstance(part, s.Node):
        for field in fields(type(part)):
            value = getattr(part, field.name)
            if (changed := exchanged(value, old, new)) is not value:
                return evolve(part, **{field.name: changed})
    return part


def _children(node):
    for field in fields(type(node)):
        value = None if field.name == "sample" else getattr(node, field.name)
        members = value if isinstance(value, tuple) else (value,)
        yield from (member for member in members if isinstance(member, s.Node))


def _text(node):
    return " ".join(node.span.text.split())


def _counts(node, symbols):
    if isinstance(node, s.Call):
        return node.function.text == "count"
    return isinstance(node, s.Name) and node.text in symbols and symbols[node.text].kind.whole


def _moved(value, whole=False):
    step = 1 if whole else abs(value) * STEP or STEP
    return value + step, value - step


def _of_number(node, whole, parent):
    place = "" if isinstance(parent, s.Input | s.Branch | s.Solve) else f"{_text(parent)}: "
    for value in _moved(node.value, whole):
        digits = f"{float(value):.10g}"
        yield (
            "number",
            f"{place}{float(node.value):g} to {digits}",
            evolve(node, value=value, digits=digits),
        )


def _without_each(members):
    for at, member in enumerate(members if len(members) > 1 else ()):
        yield f"without {_text(member)}", members[:at] + members[at + 1 :]


def _of_node(node):
    match node:
        case s.Operation(operator="not" | "negate" as sign, operands=(inner,)):
            yield "logic" if sign == "not" else "operator", "without its negation", inner
        case s.Operation(operator="and" | "or" as sign):
            yield "logic", f"{sign} to {_SIGNS[sign]}", evolve(node, operator=_SIGNS[sign])
            for text, rest in _without_each(node.operands):
                yield "logic", text, evolve(node, operands=rest) if rest[1:] else rest[0]
        case s.Operation(operator=sign):
            yield "operator", f"{sign} to {_SIGNS[sign]}", evolve(node, operator=_SIGNS[sign])
        case s.Call(function=s.Name(text=name) as function):
            for other in next((family for family in _FAMILIES if name in family), ()):
                if other != name:
                    renamed = evolve(node, function=evolve(function, text=other))
                    yield "function", f"{name} to {other}", renamed
            if name in ("abs", "sqrt") or name.startswith("round"):
                yield "function", f"without {name}", node.arguments[0]
            for text, rest in _without_each(node.arguments if name in ("min", "max") else ()):
                yield "function", text, evolve(node, arguments=rest) if rest[1:] else rest[0]
        case s.Comparison(relations=relations):
            for at, relation in enumerate(relations):
                for other in _RELATIONS[relation]:
                    changed = evolve(node, relations=(*relations[:at], other, *relations[at + 1 :]))
                    yield "comparison", f"{'second ' * at}{relation} to {other}", changed
        case s.Bound(words=words):
            for other in _BOUNDS[words]:
                yield "comparison", f"{words} to {other}", evolve(node, words=other)
        case s.Membership() | s.IsGiven():
            yield "logic", "negated", evolve(node, negated=not node.negated)
            for text, rest in _without_each(getattr(node, "choices", ())):
                yield "logic", text, evolve(node, choices=rest)
        case s.YesNo():
            yield "logic", "negated", evolve(node, value=not node.value)
        case s.NoValue():
            other = "not applicable" if node.applicable else "out of scope"
            yield "logic", f"to {other}", evolve(node, applicable=not node.applicable)


def _of_table(table):
    headings, *rows = table.grid
    keys = {key.text for key in table.keys}
    for at, heading in enumerate(headings):
        name = heading.text.partition(" [")[0]
        column = [row[at] for row in rows]
        if any(re.match("(up to|over|from|under) ", cell.text) for cell in column):
            for text, cells in _of_ranges([cell.text for cell in column]):
                grid = table.grid
                for cell, new in zip(column, cells, strict=True):
                    grid = exchanged(grid, cell, evolve(cell, text=new))
                yield "range", f"{name}: {text}", grid
            continue
        for row, cell in zip(rows, column, strict=True):
            place = ", ".join(key.text for key in row[: len(keys)])
            for kind, new in _of_cell(cell.text, column, name in keys or name == "also typed as"):
                text = f"{place}, {name}: {cell.text or 'blank'} to {new}"
                yield kind, text, exchanged(table.grid, cell, evolve(cell, text=new))


def _of_cell(text, column, is_key):
    if any(re.fullmatch(_NUMBER, cell.text) for cell in column):
        for value in _moved(Fraction(text)) if text else (1,):
            yield "cell", f"{float(value):.10g}"
    elif is_key:
        words = text.split("; ") if text else []
        for word in words:
            yield "word", "; ".join("misspelt" if w == word else w for w in words)
    else:
        yield from (("word", word) for word in sorted({cell.text for cell in column} - {text}))


def _of_ranges(cells):
    """An end that two rows share moves in both, or the table would not load."""
    for end in dict.fromkeys(re.findall(_NUMBER, " ".join(cells))):
        for value in _moved(Fraction(end)):
            moved = f"{float(value):g}"
            yield f"{end} to {moved}", [re.sub(rf"\b{end}\b", moved, cell) for cell in cells]
        swaps = {"up to": "under", "to": "to under", "over": "from"}
        swaps |= {new: old for old, new in swaps.items()}
        pattern = rf"({'|'.join(sorted(swaps, key=len, reverse=True))})(?= {end}\b)"
        crossed = [re.sub(pattern, lambda m, swaps=swaps: swaps[m[1]], cell) for cell in cells]
        yield f"{end} to the other side of its boundary", crossed
