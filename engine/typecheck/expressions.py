"""Resolves names and proves dimensions, turning an expression into a compiled term."""

import math
from collections import ChainMap
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from attrs import define, evolve, field

from treenail.engine import terms
from treenail.engine.numbers.tables import Table
from treenail.engine.numbers.units import ANGLE, NUMBER, TEMPERATURE, Dimension, as_needed
from treenail.engine.numbers.values import CHOICE, PURE, YES_NO, Kind, quantity, series_of
from treenail.engine.terms import Term
from treenail.engine.typecheck.literals import (
    in_pounds_for,
    kind_of,
    literal,
    require_choice,
    require_kind,
    unit_hint,
    unit_in,
    unit_of,
)
from treenail.engine.typecheck.suggestions import function_meant, meant_by
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import TreenailError, advice, counted
from treenail.grammar.syntax import nodes_in

MAX_TERM_SIZE = 5000
MAX_TERMS = 100_000
MAX_SOLVED_SERIES = 20
MAX_EXPONENT = 100
MAX_FORMULA_DEPTH = 8
CONSTANTS = {"pi": math.pi, "π": math.pi}
FUNCTIONS = {
    "sqrt": "sqrt(x)",
    "abs": "abs(x)",
    "min": "min(a, b, ...), or min(series)",
    "max": "max(a, b, ...), or max(series)",
    "round": "round(x, step)",
    "round_down": "round_down(x, step)",
    "round_up": "round_up(x, step)",
    **{name: f"{name}(angle)" for name in ("sin", "cos", "tan", "cot")},
    **{name: f"{name}(ratio)" for name in ("asin", "acos", "atan")},
    **{name: f"{name}(number)" for name in ("ln", "log10", "exp", "tanh")},
    **{name: f"{name}(series)" for name in ("count", "sum", "mean", "deviation")},
    "Σ": "Σ(series)",
    "member": "member(series, position)",
    "interpolate": "interpolate(series, along, at)",
    "stretch": "stretch(series, along, from, to)",
    "tolerance_factor": "tolerance_factor(count, proportion, confidence)",
}
_READ_A_TABLE = "To read a table, write: = look up COLUMN in TABLE for KEY"
_FIXED_KINDS = {
    **dict.fromkeys(("sin", "cos", "tan", "cot"), (ANGLE, NUMBER)),
    **dict.fromkeys(("asin", "acos", "atan"), (NUMBER, ANGLE)),
    **dict.fromkeys(("ln", "log10", "exp", "tanh", "tolerance_factor"), (NUMBER, NUMBER)),
}
"""The dimension that each takes, and the one that it gives."""


@define
class _Tally:
    """Shared by the scopes of one standard, since formulas multiply the work of checking it."""

    terms: int = 0

    def add(self, count: int, node: s.Expression) -> None:
        if self.terms > MAX_TERMS:
            raise TreenailError()  # It has been said once.
        self.terms += count
        if self.terms > MAX_TERMS:
            raise node.span.error(
                "too-large",
                f"With their formulas written out, these rules have over {MAX_TERMS:,} terms.",
                "Give what is used many times a symbol of its own.",
            )


@define
class Scope:
    """Everything that an expression may name."""

    symbols: Mapping[str, Term]
    inputs: frozenset[str]
    tables: Mapping[str, Table]
    formulas: Mapping[str, tuple[s.Formula, str]]
    """Each with the number of its clause."""
    broken: set[str]
    """Names whose declarations have faults of their own, and need no second message."""
    local: Mapping[str, Term] = field(factory=dict)
    calling: tuple[str, ...] = ()
    tally: _Tally = field(factory=_Tally)

    def having(self, local: Mapping[str, Term]) -> "Scope":
        return evolve(self, local=local)

    def of_kind(self, node: s.Expression, wanted: Kind, what: str) -> Term:
        term = self.term(node)
        require_kind(term.kind, wanted, node.span, what, unit_in(node))
        return term if term.kind == wanted else evolve(term, kind=wanted)

    def stating(
        self, node: s.Expression, units: s.StatedUnits | None, kind: Kind, what: str
    ) -> Term:
        """Checks an equation. With stated units it is empirical, and works on bare numbers."""
        if units is None:
            return self.of_kind(node, kind, what)
        bare, stated = dict(self.local), []
        for measure in units.measures:
            name, term = measure.name.text, self.number(measure.name)
            unit = as_needed(unit_of(measure.unit), term.kind.dimension)
            require_kind(quantity(unit.dimension), term.kind, measure.span, f"The unit of {name}")
            bare[name] = terms.operation("measured", [term], PURE, unit)
            stated.append((term, unit))
        giving = as_needed(unit_of(units.giving), kind.dimension)
        if quantity(giving.dimension) != kind:
            raise (units.giving or units).span.error(
                "stated-units",
                f"{what} is {kind.described()}, and this does not give a unit of that kind.",
                "End with the unit that the equation gives, as in: with d in mm, giving MPa",
            )
        body = self.having(bare)._bare(node, [measure.name.text for measure in units.measures])
        return terms.operation("giving", [body], kind, (giving, tuple(stated)))

    def _bare(self, node: s.Expression, stated: list[str]) -> Term:
        whole = [n for n in nodes_in(node) if isinstance(n, s.Call) and self._is_symbol(n)]
        within = {id(argument) for call in whole for argument in call.arguments}
        named = [s.Name(call.span, call.as_symbol) for call in whole]
        for name in (*nodes_in(node, ("function",)), *named):
            if not isinstance(name, s.Name) or name.text in stated or id(name) in within:
                continue
            term = self.local.get(name.text) or self.symbols.get(name.text)
            if term and term.kind.dimension not in (NUMBER, ANGLE):
                raise name.span.error(
                    "stated-units",
                    f"This equation states its units, but not that of {name.text}.",
                    f'After "with", add: {name.text} in UNIT',
                )
        return self.of_kind(node, PURE, "An equation that states its units")

    def condition(self, node: s.Expression) -> Term:
        term = self.term(node)
        if term.kind != YES_NO:
            raise node.span.error(
                "not-a-condition",
                f"A condition is needed here, but this is {term.kind.described()}.",
                'To accept several choices, write: species is one of "first", "second"'
                if isinstance(node, s.Word)
                else 'Compare it with something, as in: d >= 6 in, or: species is "White Oak"',
            )
        return term

    def solution(self, node: s.Solve, name: str) -> Term:
        symbol = self.symbols[name]
        both = s.Comparison(node.span, (node.left, node.right), ("=",))
        equation = self.having({name: terms.unknown(symbol)}).term(both)
        if symbol.kind.form != "quantity" or symbol.kind.whole or not equation.mentions(name):
            raise node.span.error(
                "no-unknown",
                f'"solve" finds the {name} that makes both sides equal, so {name} must be a '
                "quantity, not a count, and stand in the equation.",
                f"Write the equation in terms of {name}. A formula can take it as a value.",
            )
        if _series_operations(equation) > MAX_SOLVED_SERIES:
            raise node.span.error(
                "too-large",
                f'An equation for "solve" takes at most {MAX_SOLVED_SERIES} operations on series.',
                f"Give the parts that do not depend on {name} their own symbols.",
            )
        what = f"Each end of the range of {name}"
        low, high = (self.of_kind(end, symbol.kind, what) for end in (node.low, node.high))
        return terms.solution(symbol, equation, low, high)

    def term(self, node: s.Expression) -> Term:
        term = self._term(node)
        self.tally.add(term.size if isinstance(node, s.Name) else 1, node)
        if term.size > MAX_TERM_SIZE or term.depth > s.MAX_DEPTH:
            raise node.span.error(
                "too-large",
                "With its formulas written out, this equation is too large to print.",
                "Give some of its parts their own symbols.",
            )
        return term

    def _term(self, node: s.Expression) -> Term:
        match node:
            case s.Number() | s.Series() | s.Word() | s.YesNo():
                names: Any = self.symbols, self.local, CONSTANTS
                return terms.constant(*literal(node, ChainMap(*names)))
            case s.Name():
                return self._name(node)
            case s.Call():
                if self._is_symbol(node):
                    return self._name(s.Name(node.span, node.as_symbol))
                if node.function.text in self.formulas:
                    return self._formula(node)
                return self._function(node)
            case s.Comparison():
                operands = self._alike(node, node.operands, "compared", self.number)
                return terms.operation("compare", operands, YES_NO, node.relations)
            case s.Membership():
                subject = self.of_kind(node.subject, CHOICE, 'What stands before "is"')
                for choice in node.choices if subject.kind.choices else ():
                    require_choice(choice.value, subject.kind, choice.span)
                choices = tuple(choice.value for choice in node.choices)
                return _negated(terms.operation("among", [subject], YES_NO, choices), node.negated)
            case s.IsGiven():
                subject = self.term(node.subject)
                if subject.operator != "symbol" or subject.detail not in self.inputs:
                    raise node.subject.span.error(
                        "not-an-input", "Only an input can be given.", "Name an input here."
                    )
                return _negated(terms.is_given(subject), node.negated)
            case s.IsTabulated():
                found = terms.operation("tabulated", [self.number(node.subject)], YES_NO)
                return _negated(found, node.negated)
            case s.Operation():
                return self._operation(node)

    def _is_symbol(self, node: s.Call) -> bool:
        """Within a formula, `f(t)` of its own parameter t is not the symbol of that name."""
        name, own = (
            node.as_symbol,
            self.formulas[self.calling[-1]][0].parameters if self.calling else (),
        )
        shadowed = any(parameter in node.arguments for parameter, _ in own)
        return (name in self.symbols or name in self.broken) and not shadowed

    def skip_if_broken(self, name: s.Name) -> None:
        if name.text in self.broken:
            raise TreenailError()

    def _name(self, node: s.Name) -> Term:
        name = node.text
        if found := self.local.get(name) or self.symbols.get(name):
            return found
        self.skip_if_broken(node)
        if name in CONSTANTS:
            return terms.constant(CONSTANTS[name], PURE, name.replace("π", "pi"))
        if name in self.tables or any(
            c.name == name for t in self.tables.values() for c in t.columns
        ):
            fix = _READ_A_TABLE
        elif any(name in term.kind.choices for term in self.symbols.values()):
            fix = f'A choice goes in quotes, after "is": is "{name}"'
        else:
            fix = meant_by(node, [*self.symbols, *self.local])
        raise node.span.error(
            "unknown-name", f'Nothing defines "{name}".', advice("undefined", fix, name=name)
        )

    def number(self, node: s.Expression) -> Term:
        term = self._numeric(node)
        if term.kind.series:
            raise node.span.error(
                "not-one-number",
                "One number is needed here, but this is a whole series.",
                "Take its min(...), max(...), mean(...) or count(...).",
            )
        return term

    def series(self, node: s.Expression) -> Term:
        term = self.term(node)
        if not term.kind.series:
            raise node.span.error(
                "not-a-series",
                f"A series is needed here, but this is {term.kind.described()}.",
                'Declare it as one, as in: input P: series of force from test.loads "Loads"',
            )
        return term

    def _numeric(self, node: s.Expression) -> Term:
        term = self.term(node)
        if not term.kind.numeric:
            raise node.span.error(
                "not-a-number",
                f"A number is needed here, but this is {term.kind.described()}.",
                f'Test a choice with "is", as in: {node.span.text} is "{term.kind.choices[0]}"'
                if isinstance(node, s.Name) and term.kind.choices
                else 'Test a choice with "is", and a yes-or-no answer by its name alone.',
            )
        return term

    def _amount(self, node: s.Expression) -> Term:
        term = self._numeric(node)
        _refuse_temperature(term, node)
        return term

    def _alike(
        self,
        whole: s.Expression,
        nodes: tuple[s.Expression, ...],
        verb: str,
        check: Callable[[s.Expression], Term],
    ) -> list[Term]:
        operands = [check(node) for node in nodes]
        if mass := next((o.kind.member for o in operands if o.kind.dimension.of_mass), None):
            operands = [
                self.of_kind(node, mass, "") if in_pounds_for(mass, unit_in(node)) else operand
                for node, operand in zip(nodes, operands, strict=True)
            ]
        first = operands[0].kind.member
        for node, operand in zip(nodes, operands, strict=True):
            if operand.kind.member != first:
                sides = ("the first value", "another") if isinstance(whole, s.Call) else _SIDES
                raise whole.span.error(
                    "unlike",
                    f"These cannot be {verb}: {sides[0]} is {first.described()} "
                    f"and {sides[1]} is {operand.kind.described()}.",
                    unit_hint(node.span, first)
                    or unit_hint(nodes[0].span, operand.kind)
                    or "Look for a missing or extra factor or unit.",
                )
        return operands

    def _operation(self, node: s.Operation) -> Term:
        operator = node.operator
        if operator in ("and", "or", "not"):
            return terms.operation(operator, list(map(self.condition, node.operands)), YES_NO)
        if operator == "negate" and isinstance(number := node.operands[0], s.Number):
            return self.term(evolve(number, value=-number.value))
        if operator in ("+", "-", "negate"):
            verb = "added" if operator == "+" else "subtracted"
            operands = self._alike(node, node.operands, verb, self._amount)
            return _arithmetic(operator, operands, operands[0].kind.dimension)
        left, right = operands = list(map(self._amount, node.operands))
        a, b = left.kind.dimension, right.kind.dimension
        if operator != "^":
            return _arithmetic(operator, operands, a * b if operator == "*" else a / b)
        exponent = node.operands[1]
        require_kind(right.kind.member, PURE, exponent.span, "An exponent")
        power = _exact(exponent)
        if power is None and a != NUMBER:
            raise exponent.span.error(
                "variable-power",
                f"Raising {a.described()} to a power that varies would make its unit vary.",
                "Write the power as a number, or first divide by a unit: (d / 1 in)^k",
            )
        return _arithmetic("^", operands, a ** (power or 0))

    def _function(self, node: s.Call) -> Term:
        name, arguments = node.function.text, node.arguments
        if name not in FUNCTIONS:
            self.skip_if_broken(node.function)
            fix = f"To multiply, write {name} * (...)." if name in self.symbols else ""
            fix = _READ_A_TABLE if name in self.tables else fix
            if declared := [one for one in self.symbols if one.startswith(f"{name}(")]:
                fix = f"The symbol is {declared[0]}. For other arguments, write it as a formula."
            raise node.function.span.error(
                "unknown-function",
                f'There is no function or formula named "{name}".',
                advice(
                    "undefined", fix or function_meant(name, FUNCTIONS, self.formulas), name=name
                ),
            )
        if name in ("min", "max") and len(arguments) > 1:
            operands = self._alike(node, arguments, f"used together in {name}", self.number)
            return terms.operation(name, operands, quantity(operands[0].kind.dimension))
        if name in ("min", "max") and (only := self.term(arguments[0])).kind.series:
            return terms.operation(name, [only], only.kind.member)
        if name in ("min", "max") or len(arguments) != FUNCTIONS[name].count(",") + 1:
            raise _argument_count(node, FUNCTIONS[name])
        if "(series" in FUNCTIONS[name]:
            return self._of_series(name.replace("Σ", "sum"), arguments)
        if name in _FIXED_KINDS:
            taken, given = _FIXED_KINDS[name]
            operands = [self._amount(argument) for argument in arguments]
            for argument, operand in zip(arguments, operands, strict=True):
                what = f"The value in {name}(...)"
                require_kind(operand.kind.member, quantity(taken), argument.span, what)
            return _arithmetic(name, operands, given)
        operands = self._alike(node, arguments, f"used together in {name}", self._amount)
        power = Fraction(1, 2) if name == "sqrt" else 1
        return _arithmetic(name, operands, operands[0].kind.dimension ** power)

    def _of_series(self, name: str, arguments: tuple[s.Expression, ...]) -> Term:
        if name == "member":
            values, position = self.series(arguments[0]), arguments[1]
            operands = [values, self.of_kind(position, PURE, "A position in a series")]
            return terms.operation(name, operands, values.kind.member)
        operands = [self.series(argument) for argument in arguments[:2]]
        if name != "count":
            _refuse_temperature(operands[0], arguments[0])
        what = f"In {name}, a value along the second series"
        operands += [self.of_kind(end, operands[1].kind.member, what) for end in arguments[2:]]
        whole = operands[0].kind
        kind = {"count": Kind(whole=True), "stretch": whole}.get(name, whole.member)
        return terms.operation(name, operands, kind)

    def _formula(self, node: s.Call) -> Term:
        """Write the formula out with the caller's symbols, which is also how it is printed."""
        name = node.function.text
        formula, clause = self.formulas[name]
        if name in self.calling or len(self.calling) >= MAX_FORMULA_DEPTH:
            raise node.span.error(
                "recursion",
                f"Formulas may not call themselves, or nest over {MAX_FORMULA_DEPTH} deep: "
                f"{' calls '.join((*self.calling, name))}.",
                "Write the equation out.",
            )
        names = [parameter.text for parameter, _ in formula.parameters]
        if len(node.arguments) != len(names):
            raise _argument_count(node, f"{name}({', '.join(names)})")
        arguments = {
            parameter.text: self.of_kind(
                argument, kind_of(kind, self.tables), f"In {name}, {parameter.text}"
            )
            for (parameter, kind), argument in zip(formula.parameters, node.arguments, strict=True)
        }
        body = self.formula_body(formula, arguments)
        return evolve(body, borrowed=body.borrowed | {clause})

    def formula_body(self, formula: s.Formula, arguments: Mapping[str, Term]) -> Term:
        name = formula.name.text
        inside = evolve(self, local=arguments, calling=(*self.calling, name))
        return inside.stating(formula.body, formula.units, kind_of(formula.kind, self.tables), name)


_SIDES = ("the left side", "the right side")


def _arithmetic(operator: str, operands: list[Term], dimension: Dimension) -> Term:
    """With a series among the operands, it works on each value and gives a series."""
    several = any(operand.kind.series for operand in operands)
    return terms.operation(operator, operands, (series_of if several else quantity)(dimension))


def _refuse_temperature(term: Term, node: s.Expression) -> None:
    if term.kind.dimension == TEMPERATURE:
        raise node.span.error(
            "temperature-arithmetic",
            "Temperature scales do not start at zero, so arithmetic on them misleads.",
            "Compare the temperature with a limit, or look it up in a table of ranges.",
        )


def _series_operations(term: Term) -> int:
    own = any(operand.kind.series for operand in term.operands)
    return own + sum(map(_series_operations, term.operands))


def _negated(term: Term, negated: bool) -> Term:
    return terms.operation("not", [term], YES_NO) if negated else term


def _argument_count(node: s.Call, form: str) -> TreenailError:
    return node.span.error(
        "argument-count",
        f"{node.function.text} cannot take {counted(len(node.arguments), 'value')}.",
        f"The form is: {form}",
    )


def _exact(node: s.Expression) -> Fraction | None:
    """An exponent's exact value, if it is written in plain numbers."""
    value = None
    if isinstance(node, s.Number) and node.unit is None:
        value = node.value
    elif isinstance(node, s.Operation):
        match node.operator, *map(_exact, node.operands):
            case "negate", Fraction() as a:
                value = -a
            case "+" | "-" as sign, Fraction() as a, Fraction() as b:
                value = a + b if sign == "+" else a - b
            case "*", Fraction() as a, Fraction() as b:
                value = a * b
            case "/", Fraction() as a, Fraction() as b if b:
                value = a / b
            case "^", Fraction() as a, Fraction() as b if b.denominator == 1 and (a or b > 0):
                value = a ** int(b)
    if value is not None and (abs(value) > MAX_EXPONENT or value.denominator > 10**20):
        raise node.span.error(
            "large-exponent",
            f"An exponent is at most {MAX_EXPONENT}, with at most 20 decimals.",
            "Check the number, and the parentheses around it.",
        )
    return value
