"""Typesets a worked term as HTML boxes, in symbols or with numbers and units."""

import functools
import math
import re
import unicodedata
from collections.abc import Mapping

from attrs import evolve, field, frozen
from markupsafe import Markup, escape

from treenail.engine.evaluation.trace import Worked
from treenail.engine.numbers.figures import DIGITS, digits_to_compare, figure, stated
from treenail.engine.numbers.tables import KeyCell, Range, Row, Table
from treenail.engine.numbers.units import System, Unit, display_unit
from treenail.engine.numbers.values import PURE, Kind, Value, equal
from treenail.engine.terms import Term
from treenail.grammar.syntax import SYMBOL, normal_name

LOGIC, RELATION, SUM, PRODUCT, POWER, ATOM = range(6)
_TAGS = re.compile("<[^>]*>")
_WRAPPERS = re.compile(
    r'<span class="v">((?:<i>[^<]*</i>|<span>[^<]*</span>)(?:<sub>[^<]*</sub>)?)</span>'
    r'|<span class="q">([^<>/· ]*(?:<sup>[^<]*</sup>)?)</span>'
)
_SIGNS = {"<=": "≤", ">=": "≥", "<>": "≠", "-": "−"}
_SPELT = (
    "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau "
    "phi chi psi omega"
)
_GREEK = {"lambda": "λ", "perp": "⊥"} | {
    spelling: unicodedata.lookup(f"GREEK {case} LETTER {name}")
    for name in _SPELT.split()
    for spelling, case in ((name, "SMALL"), (name.title(), "CAPITAL"))
}
_RADICAL = (
    '<svg viewBox="0 0 10 20" preserveAspectRatio="none" aria-hidden="true" '
    'style="height:{:.2f}em;vertical-align:-{:.2f}em">'
    '<path d="M0 12.6L2.6 11L5.6 17.4L9.3 0H10L5.6 20H5L1.7 12.3L.3 13.2Z"/></svg>'
)
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot")
_FUNCTION_SIGNS = {"log10": "log<sub>10</sub>", "sum": "Σ"}
_LONGEST_RUN = 24
"""Of factors side by side, in characters. A line can break only at a sign."""
# In em: a line's height above and below its baseline, and the height of a fraction's bar.
_ABOVE, _BELOW, _AXIS = 0.86, 0.34, 0.26


@frozen
class Box:
    """A typeset expression: its HTML, its precedence, and its height and depth in em."""

    html: str
    binds: int = ATOM
    above: float = _ABOVE
    below: float = _BELOW


@functools.lru_cache(maxsize=2048)
def symbol(name: str) -> Markup:
    """Typeset a symbol's name: `F_v_perp` gets a subscript, and `theta` a Greek letter."""
    name, _, arguments = name.removesuffix(")").partition("(")
    base, *parts = (_GREEK.get(part, part) for part in name.rstrip("'^*").split("_"))
    primes = "′" * name.count("'") + "*" * name.count("*")
    tag = "i" if len(base) == 1 else "span"
    subscript = ",".join(parts).replace(",⊥", "⊥")
    html = f"<{tag}>{escape(base)}{primes}</{tag}>"
    html += f"<sub>{escape(subscript)}</sub>" if parts else ""
    within = ", ".join(map(symbol, arguments.split(", "))) if arguments else ""
    return Markup(f'<span class="v">{html}</span>{within and f"({within})"}')


def prose(text: str) -> Markup:
    """Text from a rule file, with `symbols` typeset."""
    parts = re.split(rf"`({SYMBOL}|\w+)`", text)
    return Markup().join(
        symbol(normal_name(part)) if i % 2 else part for i, part in enumerate(parts)
    )


def amount(value: Value, kind: Kind, system: System, digits: int = DIGITS) -> Markup:
    """Typeset a value in the display unit of a system; a series as its count and range."""
    if isinstance(value, tuple) and len(value) > 1:
        ends = (amount(pick(value), kind, system, digits) for pick in (min, max))
        return Markup("{:,} values, from {} to {}").format(len(value), *ends)
    if not isinstance(value, float):
        return escape(stated(value, kind))
    return amount_in(value, display_unit(kind.dimension, system), digits)


def amount_in(value: float, unit: Unit, digits: int = DIGITS) -> Markup:
    """Typeset a number in the given unit."""
    number = figure(unit.from_base(value), digits).replace("-", "−")
    name = unit_name(unit)
    return Markup(f'<span class="q">{number}{"&nbsp;" if name else ""}{name}</span>')


@functools.lru_cache(maxsize=256)
def unit_name(unit: Unit) -> Markup:
    """Typeset a unit's name, with superscripts and proper signs."""
    name = re.sub(r"\^\(?(-?[\d.]+(?:/\d+(?=\)))?)\)?", r"<sup>\1</sup>", str(escape(unit.name)))
    for typed, sign in (("*", "·"), ("-", "−"), ("degF", "°F"), ("degC", "°C")):
        name = name.replace(typed, sign)
    return Markup(name)


def unworked(term: Term) -> Worked:
    """Wrap a term without evaluating it, so that it can be typeset in symbols."""
    value = term.held if term.operator == "constant" else None
    return Worked(term, value, tuple(map(unworked, term.operands)))


def lean(html: str) -> str:
    """Strip the spans that only mark symbols and amounts, which are slow to lay out."""
    return _WRAPPERS.sub(lambda match: match[1] or match[2], html)


def amount_box(html: str) -> Box:
    """Box a typeset amount, which binds less tightly if it has a sign or a unit."""
    return Box(html, SUM if '">−' in html else PRODUCT if "&nbsp;" in html else ATOM)


def _is_short(fraction: Worked) -> bool:
    _, under = fraction.operands
    by_number = under.term.operator == "constant" and under.term.kind == PURE
    return fraction.term.size <= (7 if by_number else 3)


def _row(binds: int, *parts: Box | str) -> Box:
    boxes = [part if isinstance(part, Box) else Box(part) for part in parts]
    html = "".join(box.html for box in boxes)
    return Box(html, binds, max(b.above for b in boxes), max(b.below for b in boxes))


def _joined(binds: int, separator: str, boxes: list[Box]) -> Box:
    return _row(binds, *[part for box in boxes for part in (separator, box)][1:])


def _within(box: Box, binds: int) -> Box:
    """Put a box in parentheses, unless it binds at least this tightly."""
    if box.binds >= binds:
        return box
    if box.below <= _BELOW:
        return _row(ATOM, "(", box, ")")
    return _row(ATOM, '<span class="tall">', box, "</span>")


@frozen
class Typesetter:
    """Typesets evaluated terms as HTML: in symbols or, with `numbers`, with values substituted."""

    system: System = "us"
    numbers: bool = False
    digits: int = DIGITS
    links: Mapping[str, str] = field(factory=dict)
    """The anchor of the step that defines each symbol."""
    flat: bool = False
    """On one line with every symbol as it is typed, for plain text."""
    one_line: bool = False
    """With a slash for each fraction, as in a power."""
    compact: bool = False
    """With a slash for a short fraction, which then keeps to its line."""

    def __call__(self, worked: Worked) -> Markup:
        return Markup(self.box(worked).html)

    def precise(self, comparison: Worked, operand: int) -> Markup:
        """The value of one side, with enough figures to show where it stands."""
        setter = evolve(self, digits=self._digits_for(comparison))
        return setter(comparison.settled.operands[operand])

    def box(self, worked: Worked) -> Box:
        term, operator = worked.term, worked.term.operator
        negated = operator == "not"
        if (given := term.operands[0] if negated else term).operator == "given":
            name = self._name(given.detail, bool(given.subject and given.subject.numeric))
            return Box(f"{name} is {'not ' if negated else ''}given", RELATION)
        if not worked.operands:
            return self._leaf(worked)
        if operator == "measured":
            return self._value(worked) if self.numbers else self.box(worked.operands[0])
        if operator == "giving":
            return self._empirical(worked)
        digits = self._digits_for(worked)
        inner = self if digits == self.digits else evolve(self, digits=digits)
        parts = [inner.box(operand) for operand in worked.operands]
        first = parts[0]
        if (self.flat or self.one_line) and operator == "/":
            slash = " / " if self.flat else "/"
            return _row(PRODUCT, _within(first, PRODUCT), slash, _within(parts[1], POWER))
        if self.flat and operator == "^":
            return _row(POWER, _within(first, ATOM), "^", _within(parts[1], ATOM))
        if self.flat and operator == "sqrt":
            return _row(ATOM, "sqrt(", first, ")")
        match operator:
            case "+" | "-":
                right = _within(parts[1], PRODUCT)
                return _row(SUM, first, f" {_SIGNS.get(operator, operator)}&nbsp;", right)
            case "negate":
                return _row(SUM, "−", _within(first, PRODUCT))
            case _ if self.numbers and worked.operands[0].term.kind.series and not term.kind.series:
                # A whole series cannot be written in, so what is taken from it is.
                return self._value(worked)
            case "*":
                # After a slash, a further factor would seem to be under it.
                slashed = (
                    first.binds == PRODUCT
                    and "/" in _TAGS.sub("", first.html)
                    and worked.operands[0].term.operator == "/"
                )
                left = _within(first, POWER if slashed and not self.flat else PRODUCT)
                right = _within(parts[1], PRODUCT)
                starts_with_digit = re.match(r"(<[^>]*>)*\d", right.html)
                after_unit = re.search(r"&nbsp;[^ <]*(<sup>[^<]*</sup>)?</span>$", left.html)
                factors = left.html.rpartition("×")[2] + right.html
                run = _TAGS.sub("", factors).replace("&nbsp;", " ")
                apart = len(run) > _LONGEST_RUN or 'class="' in _WRAPPERS.sub("", factors)
                crossed = self.numbers or self.flat or starts_with_digit or after_unit or apart
                return _row(PRODUCT, left, " ×&nbsp;" if crossed else "&nbsp;", right)
            case "/" if self.compact and _is_short(worked):
                return _row(PRODUCT, _within(first, PRODUCT), "/", _within(parts[1], POWER))
            case "/":
                return self._fraction(*parts)
            case "^":
                exponent = evolve(inner, one_line=True).box(worked.operands[1]).html
                function = worked.operands[0].term.operator
                if function in _TRIGONOMETRIC and re.fullmatch(r"\d", _TAGS.sub("", exponent)):
                    raised, (angle,) = (
                        f"{function}<sup>{exponent}</sup>",
                        worked.operands[0].operands,
                    )
                    if angle.term.operator == "symbol" and not self.numbers:
                        # As a call it is set off from a next factor, which is no part of it.
                        return _row(
                            POWER, '<span class="call">', raised, self.box(angle), "</span>"
                        )
                    return evolve(first, html=raised + first.html.removeprefix(function))
                base = _within(first, ATOM)
                if base.above <= _ABOVE:
                    return _row(POWER, base, f"<sup>{exponent}</sup>")
                # The rise is in the power's own, smaller em.
                rise = f' style="vertical-align:{(base.above - 0.5) / 0.72:.2f}em"'
                return _row(POWER, base, f"<sup{rise}>{exponent}</sup>")
            case "abs" if first.below <= _BELOW and not term.kind.series:
                return _row(ATOM, "|", first, "|")
            case "sqrt":
                sign = _RADICAL.format(first.above + first.below + 0.13, first.below)
                opening = f'<span class="root">{sign}<span class="rooted">'
                root = _row(POWER, opening, first, "</span></span>")
                return evolve(root, above=root.above + 0.13)
            case "compare":
                signs = [f" {escape(_SIGNS.get(sign, sign))}&nbsp;" for sign in term.detail]
                rest = [piece for pair in zip(signs, parts[1:], strict=True) for piece in pair]
                return _row(RELATION, first, *rest)
            case "known":
                return _row(RELATION, first, " is known")
            case "tabulated":
                return _row(RELATION, first, " is tabulated")
            case "not" if (asked := worked.operands[0]).term.operator == "tabulated":
                return _row(RELATION, self.box(asked.operands[0]), " is not tabulated")
            case "solve":
                _, low, high = parts
                return _row(LOGIC, "the solution of ", first, ", between ", low, " and ", high)
            case "among":
                return _row(RELATION, first, " is ", str(escape(" or ".join(term.detail))))
            case "not" if (among := worked.operands[0]).term.operator == "among":
                choices = str(escape(" or ".join(among.term.detail)))
                return _row(RELATION, self.box(among.operands[0]), " is not ", choices)
            case "not":
                return _row(RELATION, "not ", _within(first, ATOM))
            case "and" | "or":
                return _joined(LOGIC, f" {operator} ", [_within(p, RELATION) for p in parts])
        if operator in ("min", "max") and self.numbers:
            for index, operand in enumerate(worked.operands):
                if isinstance(operand.value, float) and operand.value == worked.value:
                    # Under an inline span, the line would run through a denominator.
                    shape = "deep winner" if parts[index].below > _BELOW else "winner"
                    parts[index] = _row(ATOM, f'<span class="{shape}">', parts[index], "</span>")
                    break
        arguments = _joined(LOGIC, ", to " if operator.startswith("round") else ", ", parts)
        name = operator if self.flat else _FUNCTION_SIGNS.get(operator, operator)
        call = _row(POWER, name.replace("_", "&nbsp;"), _within(arguments, ATOM))
        return _row(POWER, '<span class="call">', call, "</span>") if call.below > _BELOW else call

    def _empirical(self, worked: Worked) -> Box:
        """Typeset an empirical equation in its own units: bare numbers, then the result's unit."""
        (body,), (giving, measures) = worked.operands, worked.term.detail
        box, unit = self.box(body), str(unit_name(giving))
        box = _row(PRODUCT, _within(box, PRODUCT), f"&nbsp;{unit}") if unit else box
        if self.numbers:
            return box
        stated = (f"{self.box(unworked(term)).html} in&nbsp;{unit_name(u)}" for term, u in measures)
        return _row(LOGIC, box, f" (with {', '.join(stated)})")

    def _leaf(self, worked: Worked) -> Box:
        term = worked.term
        named = term.detail and (
            term.operator == "constant" or term.kind.series or not self.numbers
        )
        return Box(self._name(term.detail, term.kind.numeric)) if named else self._value(worked)

    def _name(self, name: str, numeric: bool) -> str:
        if self.flat:
            return str(escape(name))
        shown = symbol(name) if numeric else escape(name.replace("_", " "))
        return f'<a href="#{self.links[name]}">{shown}</a>' if name in self.links else str(shown)

    def _value(self, worked: Worked) -> Box:
        term, value = worked.term, worked.value
        html = str(amount(value, term.kind, self.system, self.digits))
        if not isinstance(value, float):
            return Box(f"[{html}]" if term.kind.numeric else html)
        return amount_box(html)

    def _digits_for(self, worked: Worked) -> int:
        """More figures where four would not give the printed result on a calculator."""
        operator = worked.term.operator
        values = [operand.value for operand in worked.operands]
        if not all(isinstance(value, float) for value in values):
            return self.digits
        if operator == "compare":
            kind = worked.operands[0].term.kind
            return max(self.digits, digits_to_compare(values, kind, self.system))
        if operator in ("+", "-") and isinstance(worked.value, float) and worked.value:
            lost = math.log10(max(map(abs, values))) - math.log10(abs(worked.value))
            return min(12, self.digits + max(0, round(lost)))
        if operator.startswith("round") and not equal(values[1], round(values[1], 3)):
            return self.digits + 2
        return self.digits

    @staticmethod
    def _fraction(top: Box, bottom: Box) -> Box:
        # An inline block sits on its last line's baseline, so the drop puts the bar on the axis.
        drop = bottom.above - _AXIS
        html = (
            f'<span class="frac" style="vertical-align:-{drop:.2f}em">'
            f'<span class="num">{top.html}</span><span class="den">{bottom.html}</span></span>'
        )
        return Box(html, PRODUCT, top.above + top.below + _AXIS, drop + bottom.below)


def key_cell(cell: KeyCell, kind: Kind, system: System) -> Markup:
    """Typeset a key cell of a table: its values, or its range in words."""
    if not isinstance(cell, Range):
        return Markup(", ").join(amount(value, kind, system) for value in cell)
    ends = [("from " if cell.includes_low else "over ", cell.low)]
    ends.append(("up to " if cell.includes_high else "under ", cell.high))
    return Markup(" ").join(
        words + amount(value, kind, system)
        for words, value in ([("", cell.low)] if cell.single else ends)
        if value is not None
    )


def interpolation(table: Table, row: Row, column: int, system: System) -> list[Markup]:
    """Typeset each linear interpolation that led to a value between the rows of a table."""
    if row.between is None:
        return []
    axis, low, high = row.between
    kind = table.columns[column].kind
    a, b, result = (amount(end.values[column] or 0.0, kind, system) for end in (low, high, row))
    start, end, at = (amount(r.at(axis), table.keys[axis].kind, system) for r in (low, high, row))
    place = Markup(" and ").join(
        key_cell(row.keys[i], table.keys[i].kind, system) for i in table.interpolated
    )
    b, a_in, start, end = (Markup("({})").format(x) if "−" in x else x for x in (b, a, start, end))
    line = Markup("at {}: {} + ({} − {}) × ({} − {})/({} − {}) = {}")
    earlier = [stage for one in (low, high) for stage in interpolation(table, one, column, system)]
    return [*earlier, line.format(place, a, b, a_in, at, start, end, start, result)]
