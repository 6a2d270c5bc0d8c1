"""What a piece of a rule file means, apart from how it is written, and how to quote it."""

import re
from collections.abc import Collection, Hashable

import attrs
from attrs import frozen

from treenail.engine.numbers.figures import figure
from treenail.engine.numbers.units import NUMBER, System, Unit, display_unit
from treenail.engine.standard import Standard
from treenail.engine.typecheck.literals import kind_of, literal, unit_of
from treenail.grammar import syntax as s
from treenail.grammar.syntax import nodes_in

WORDING = ("description", "message", "otherwise", "reason", "basis", "sample")
"""The fields that no result depends on. Any other field of any node counts as meaning."""
IN_FULL = 12
"""The figures to which two numbers must agree: finer than any comparison in a rule."""
CONVERTED = 5
_COMMENT = re.compile(r'("[^"\n]*"|[“”][^"“”\n]*["“”])|#[^\n]*')


def fields_of(node: s.Node) -> dict[str, object]:
    """A syntax node's fields by name, without those that only record layout."""
    return {f.name: getattr(node, f.name) for f in attrs.fields(type(node)) if f.eq}


def signed(node: s.Node) -> s.Node:
    """Folds a minus sign into its number, since -10 degC is not the negative of 10 degC."""
    match node:
        case s.Operation(operator="negate", operands=(s.Number() as number,)):
            return attrs.evolve(number, span=node.span, value=-number.value)
    return node


def meaning(part: object) -> Hashable:
    """A key that is equal for syntax that differs only in layout, wording or units."""
    if isinstance(part, tuple):
        return tuple(map(meaning, part))
    if isinstance(part, float):
        return f"{part + 0.0:.{IN_FULL}g}"
    if not isinstance(part, s.Node):
        return part
    match node := signed(part):
        case s.Number() | s.Series():
            return meaning(literal(node))
        case s.Unit():
            unit = unit_of(node)
            return unit.dimension, meaning(unit.scale)
        case s.StatedUnits():
            return frozenset(map(meaning, node.measures)), meaning(node.giving)
        case s.Membership():
            return meaning(node.subject), frozenset(node.choices), node.negated
    return type(node), tuple(
        _kind(value) if name == "kind" else meaning(value)
        for name, value in fields_of(node).items()
        if name not in WORDING
    )


def _kind(node: object) -> Hashable:
    if isinstance(node, s.Choices):
        return frozenset(node.members)
    if isinstance(node, s.Name | s.Unit | s.SeriesOf):
        kind = kind_of(node, {})
        return kind, kind.whole
    return meaning(node)


@frozen
class Quoter:
    """Quotes rule text on one line, with each quantity's symbol in backticks, as in prose."""

    system: System | None = None
    """None keeps the units that the author wrote."""
    quantities: Collection[str] = ()

    @classmethod
    def of(cls, system: System | None, *standards: Standard) -> "Quoter":
        symbols = (symbol for standard in standards for symbol in standard.symbols.values())
        return cls(system, {symbol.name for symbol in symbols if symbol.kind.numeric})

    def __call__(self, node: s.Node) -> str:
        source, position, pieces = node.span.source.text, node.span.start, []
        nodes = map(signed, nodes_in(node, ("key",)))
        inner = (part for part in nodes if isinstance(part, s.Number | s.Series | s.Name))
        for part in sorted(inner, key=lambda part: part.span.start):
            if position <= part.span.start < node.span.end:
                pieces += [source[position : part.span.start], self._leaf(part)]
                position = part.span.end
        text = "".join([*pieces, source[position : node.span.end]])
        return " ".join(_COMMENT.sub(lambda match: match[1] or "", text).split())

    def name(self, name: str) -> str:
        return f"`{name}`" if name in self.quantities else name

    def unit(self, written: Unit) -> Unit:
        if self.system is None or written.dimension == NUMBER:
            return written
        return display_unit(written.dimension, self.system)

    def figure(self, value: float, written: Unit) -> str:
        """A number as text: in full, unless it has been converted to another unit."""
        unit = self.unit(written)
        return figure(unit.from_base(value), IN_FULL if unit.scale == written.scale else CONVERTED)

    def amount(self, value: float, written: Unit) -> str:
        return f"{self.figure(value, written)} {self.unit(written).name}".strip()

    def _leaf(self, node: s.Number | s.Series | s.Name) -> str:
        if isinstance(node, s.Name):
            return self.name(node.text)
        written = unit_of(node.unit)
        if self.unit(written) == written:
            return node.span.text
        if isinstance(node, s.Number):
            return self.amount(written.to_base(float(node.value)), written)
        values = (written.to_base(float(number.value)) for number in node.numbers)
        figures = "; ".join(self.figure(value, written) for value in values)
        return f"({figures}) {self.unit(written).name}"
