"""Kinds, units and literal values as a rule file writes them."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal

from treenail.engine.numbers.quantities import unit_spelt
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.units import (
    ALSO_SYMBOLS,
    DIMENSIONS,
    UNITS,
    System,
    Unit,
    UnitError,
    as_needed,
    display_unit,
    parse_unit,
)
from treenail.engine.numbers.values import CHOICE, YES_NO, Given, Kind, folded, quantity, series_of
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import advice, quoted, suggest
from treenail.grammar.source import Span

_NAMED_KINDS = {
    **{name: quantity(dimension) for name, dimension in DIMENSIONS.items()},
    "count": Kind(whole=True),
    "choice": CHOICE,
    "yes or no": YES_NO,
    "text": Kind("choice", is_text=True),
}
_KIND_WORDS = {
    "number": "factor ratio coefficient constant dimensionless unitless decimal percent",
    "count": "integer quantity",
    "length": "distance width depth thickness diameter spacing dimension",
    "force": "load capacity resistance",
    "stress": "strength pressure modulus",
    "time": "duration period",
    "yes or no": "boolean",
}


def unit_of(node: s.Unit | None, symbols: Collection[str] = ()) -> Unit:
    """The unit that a syntax node names; for None, that of a pure number."""
    if node is None:
        return UNITS[""]
    if node.text in ALSO_SYMBOLS and node.text in symbols and not node.bracketed:
        raise node.span.error(
            "unknown-unit",
            f'"{node.text}" is a symbol of these rules, so it is not read as a unit.',
            f'To multiply, write "* {node.text}". For the unit, write [{node.text}].',
        )
    try:
        return parse_unit(node.text)
    except UnitError as error:
        fix = f'To multiply, write "* {node.text}".' if node.text in symbols else error.fix
        if node.text not in symbols and (meant := unit_spelt(node.text)):
            fix = f'Write "{meant.name}".'
        raise node.span.error("unknown-unit", error.message, fix) from None


def literal(node: s.Literal, symbols: Collection[str] = ()) -> tuple[Given, Kind]:
    """The value, in base units, and the kind of a literal."""
    if isinstance(node, s.Word):
        return node.value, Kind("choice", choices=(node.value,))
    if isinstance(node, s.YesNo):
        return node.value, YES_NO
    unit = unit_of(node.unit, symbols)
    if isinstance(node, s.Series):
        values = tuple(unit.to_base(float(number.value)) for number in node.numbers)
        return values, series_of(unit.dimension)
    return unit.to_base(float(node.value)), quantity(unit.dimension)


def literal_of_kind(node: s.Literal, wanted: Kind, what: str) -> Given:
    """The value of a literal, which must be of the kind wanted."""
    value, kind = literal(node)
    require_kind(kind, wanted, node.span, what, unit_in(node))
    return value


def unit_in(node: s.Node) -> Unit | None:
    """The unit of a literal number or series."""
    return unit_of(node.unit) if isinstance(node, s.Number | s.Series) else None


def in_pounds_for(wanted: Kind, unit: Unit | None) -> bool:
    """Whether this is a weight that stands for a mass. The two are held as the same number."""
    return unit is not None and as_needed(unit, wanted.dimension) is not unit


def half_last_digit(digits: str) -> float:
    """The precision that a number claims by the way it is typed: 0.005 for "0.32"."""
    return 0.5 * 10.0 ** int(Decimal(digits).as_tuple().exponent)


def require_kind(
    found: Kind, wanted: Kind, span: Span, what: str, unit: Unit | None = None
) -> None:
    """Raises an error unless the kind found is the one wanted."""
    if found != wanted and not (found.form == wanted.form and in_pounds_for(wanted, unit)):
        raise span.error(
            "wrong-kind",
            f"{what} must be {_described(wanted, span)}, but this is {_described(found, span)}.",
            unit_hint(span, wanted)
            or _form_hint(span, found, wanted)
            or "Look for a missing or extra factor or unit, or correct the declared kind.",
        )
    for choice in found.choices if wanted.choices else ():
        require_choice(choice, wanted, span)


def _system(span: Span) -> System:
    """The units in which most of the file is written."""
    if stated := re.search(r"^\s*units +(SI|US)\b", span.source.text, re.MULTILINE):
        return "si" if stated[1] == "SI" else "us"
    us, si = (
        len(re.findall(rf"(?:\d ?|\[)(?:{names})\b", span.source.text))
        for names in ("in|ft|lbf?|kip|psi|ksi", "[cm]?m|k?N|[kMG]?Pa")
    )
    return "si" if si > us else "us"


def _described(kind: Kind, span: Span) -> str:
    if kind.form != "quantity" or kind.dimension in DIMENSIONS.values():
        return kind.described()
    return f"a quantity in {display_unit(kind.dimension, _system(span)).name}"


def require_choice(choice: str, kind: Kind, span: Span) -> None:
    """Raises an error unless a word is one of a kind's choices."""
    if choice not in kind.choices and not kind.is_text:
        meant = kind.aliases.get(folded(choice), choice)
        raise span.error(
            "unknown-choice",
            f'"{choice}" is not one of the choices here.',
            suggest(meant, kind.choices, f"Use {quoted(kind.choices)}."),
        )


def require_same_spelling(table: Table, column: int, kind: Kind, span: Span) -> None:
    """Refuses a table that spells a choice differently: a row "Oak" is never found for "oak"."""
    cells = (row.keys[column] for row in table.rows)
    words = [word for cell in cells if isinstance(cell, tuple) for word in cell]
    lacking = {folded(choice): choice for choice in kind.choices if choice not in words}
    for word in words:
        if isinstance(word, str) and (choice := lacking.get(folded(word))):
            raise span.error(
                "row-spelling",
                f'This can be "{choice}", but table {table.name} spells that "{word}".',
                "Spell it the same way in both places, capitals and hyphens too.",
            )


def unit_hint(span: Span, wanted: Kind) -> str:
    """Advice to add a unit, if the text is a bare number that needs one; otherwise empty."""
    unit = display_unit(wanted.dimension, _system(span)).name
    if unit and span.text.lstrip("-").replace(".", "", 1).isdigit():
        return (
            f"Give the number its unit, as in {span.text} {unit if unit in UNITS else f'[{unit}]'}."
        )
    return ""


def _form_hint(span: Span, found: Kind, wanted: Kind) -> str:
    if (found, wanted) == (YES_NO, CHOICE):
        return f"A yes-or-no answer is a condition by itself: {span.text}, or: not {span.text}"
    if found == CHOICE and re.fullmatch(r'["“”](?:[-\d.]+.*|yes|no)["“”]', span.text):
        return f"Leave out the quotes: {span.text[1:-1]}"
    if span.text.startswith("look") and wanted.numeric and found.form in ("quantity", "choice"):
        unit = display_unit(wanted.dimension, _system(span)).name
        heading = f", and its heading gives the unit, as in [{unit}]" if unit else ""
        return f"See that the table's column holds plain numbers{heading}."
    if found.numeric and wanted.numeric and found.dimension != wanted.dimension:
        lacking = wanted.dimension / found.dimension
        extra = lacking**-1 in DIMENSIONS.values()
        excess = _described(quantity(lacking**-1 if extra else lacking), span)
        return (
            f"It has to be {'divided' if extra else 'multiplied'} by {excess}.\n"
            "Look for a missing or extra factor or unit, or correct the declared kind."
        )
    return ""


def kind_of(node: s.Kind, tables: Mapping[str, Table]) -> Kind:
    """The kind of value that a declaration names."""
    if isinstance(node, s.Unit):
        return quantity(unit_of(node).dimension)
    if isinstance(node, s.Choices):
        return _choices(node, tables)
    if isinstance(node, s.SeriesOf):
        member = kind_of(node.member, tables)
        if member.form != "quantity" or member.whole:
            message = "A series holds measured quantities or pure numbers."
            raise node.span.error("series-kind", message, "Write, for example: series of force")
        return series_of(member.dimension)
    if node.text not in _NAMED_KINDS:
        fix = f"Use {', '.join(_NAMED_KINDS)}, or a unit in brackets such as [lbf/in]."
        fix = suggest(node.text, _NAMED_KINDS, fix)
        unit = unit_spelt(node.text)
        for name, kind in _NAMED_KINDS.items():
            if node.text.lower() in _KIND_WORDS.get(name, "").split():
                fix = f'Write "{name}".'
            elif unit and name in DIMENSIONS and kind.dimension == unit.dimension:
                fix = f'Write "{name}". Units go with the numbers, and are converted as needed.'
        raise node.span.error("unknown-kind", f'"{node.text}" is not a kind of value.', fix)
    return _NAMED_KINDS[node.text]


def table_named(name: s.Name, tables: Mapping[str, Table]) -> Table:
    """The table of this name, or an error that suggests another."""
    if name.text not in tables:
        fix = suggest(name.text, tables, "Add the table, or use the pack that holds it.")
        raise name.span.error(
            "unknown-table",
            f'There is no table named "{name.text}".',
            advice("undefined", fix, name=name.text),
        )
    return tables[name.text]


def _choices(node: s.Choices, tables: Mapping[str, Table]) -> Kind:
    spellings: list[tuple[str, str]] = []
    for member in node.members:
        if isinstance(member, s.Word):
            spellings.append((member.value, member.value))
            continue
        table = table_named(member, tables)
        if not table.keys or table.keys[0].kind != CHOICE:
            raise member.span.error(
                "table-of-numbers",
                f"The first key of table {table.name} is not a column of words.",
                "Name a table that is looked up by a word, or list the choices in quotes.",
            )
        for row in table.rows:
            assert isinstance(row.keys[0], tuple)
            names = [str(name) for name in row.keys[0]]
            spellings += [(name, name) for name in names]
            spellings += [(alias, names[0]) for alias in row.aliases]
    aliases: dict[str, str] = {}
    for spelling, choice in spellings:
        if aliases.setdefault(folded(spelling), choice) != choice:
            raise node.span.error(
                "choice-twice",
                f'"{spelling}" could mean "{aliases[folded(spelling)]}" or "{choice}".',
                "Let each spelling stand for one choice. Capitals and hyphens do not count.",
            )
    return Kind("choice", choices=tuple(dict.fromkeys(aliases.values())), aliases=aliases)
