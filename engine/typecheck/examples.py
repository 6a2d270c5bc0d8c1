"""Checks worked examples, giving one for each row of a tabulated example."""

import re
from collections.abc import Collection, Mapping

from attrs import evolve

from treenail.engine.numbers.values import Given, Kind, quantity
from treenail.engine.standard import Expectation, Symbol
from treenail.engine.typecheck.expressions import Scope
from treenail.engine.typecheck.literals import (
    half_last_digit,
    literal_of_kind,
    require_kind,
    unit_of,
)
from treenail.engine.typecheck.lookups import check_lookup
from treenail.engine.typecheck.tables import cell_value, heading
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import advice, listed, suggest
from treenail.grammar.source import Span

Case = tuple[str, dict[str, Given], tuple[Expectation, ...]]
_SYMBOL_STATES = ("be missing", "be not applicable", "be out of scope", "be refused")
_CHECK_STATES = ("pass", "fail", "govern", *_SYMBOL_STATES[:3])
_EXPECT_HEADING = re.compile(r"expect (.*?)(?: within ([0-9]*\.?[0-9]+))?")
_CHECK_HEADING = "expect check "
HAVE_FAILED = "have failed"


def looks_back(node: s.Example) -> bool:
    """Whether an example shows what a dropped check stopped, and so is of the earlier rules."""
    return any(one.of_check and one.state == HAVE_FAILED for one in node.expected)


def check_example(
    node: s.Example, symbols: Mapping[str, Symbol], checks: Collection[str], scope: Scope
) -> list[Case]:
    """Checks a worked example, giving the title, given values and expectations of each row."""
    given: dict[str, Given] = {}
    for setting in node.given:
        symbol = _symbol(setting.name.text, setting.name.span, symbols)
        value = literal_of_kind(setting.value, symbol.kind, symbol.name)
        if setting.name.text in given:
            message = f"{setting.name.text} is given twice in this example."
            raise setting.span.error("given-twice", message, "Remove one, or start a new example.")
        given[setting.name.text] = value
    expected = tuple(
        _of_cell(item, item.cell, scope) if item.cell else _expectation(item, symbols, checks)
        for item in node.expected
    )
    cases = [(node.title, given, expected)]
    if node.grid:
        cases = []
        for number, row in enumerate(node.grid[1:], start=1):
            more_given, more_expected = _row(node.grid[0], row, symbols, checks)
            title = f"{node.title}, row {number}"
            cases.append((title, given | more_given, expected + more_expected))
    if not all(expectations for _, _, expectations in cases):
        raise node.span.error(
            "expects-nothing",
            "This example, or one of its rows, expects nothing, so it could never fail.",
            "Add a line such as: expect Q = 1960 lbf within 1 lbf",
        )
    return cases


def _symbol(name: str, span: Span, symbols: Mapping[str, Symbol]) -> Symbol:
    if name not in symbols:
        fix = suggest(name, symbols, "Use a symbol that a clause defines.")
        raise span.error(
            "unknown-name", f'Nothing defines "{name}".', advice("undefined", fix, name=name)
        )
    return symbols[name]


def _require_check(name: str, span: Span, checks: Collection[str]) -> None:
    if name not in checks:
        fix = suggest(name, checks, 'Use the name that follows "check" or "require" in a clause.')
        raise span.error("unknown-check", f'There is no check named "{name}".', fix)


def _of_check_cell(title: s.Cell, cell: s.Cell, checks: Collection[str]) -> Expectation:
    name = title.text.removeprefix(_CHECK_HEADING).strip()
    _require_check(name, title.span, checks)
    states = {state.removeprefix("be "): state for state in _CHECK_STATES}
    if cell.text not in states:
        message = f'"{cell.text}" is no status of a check.'
        raise cell.span.error("expected-state", message, f"Write {listed(list(states))}.")
    return Expectation(name, True, states[cell.text], None, 0.0)


def _of_cell(node: s.Expectation, cell: s.Lookup, scope: Scope) -> Expectation:
    lookup = check_lookup(cell, scope)
    keys = ", ".join(key.span.text for key in cell.keys)
    name = f"{node.name.text} in {cell.table.text} for {keys}"
    if node.state not in ("", "be out of scope"):
        fix = "For a blank cell or no row, write: to be out of scope"
        raise node.span.error("expected-state", f"A cell cannot {node.state}.", fix)
    if node.state:
        return Expectation(name, False, node.state, None, 0.0, lookup)
    kind = lookup.table.columns[lookup.column].kind
    # Any word may be expected, so that a wrong one fails and does not stop the pack from loading.
    return evolve(_of_value(node, name, evolve(kind, choices=())), cell=lookup)


def _expectation(
    node: s.Expectation, symbols: Mapping[str, Symbol], checks: Collection[str]
) -> Expectation:
    name = node.name.text
    if node.of_check:
        _require_check(name, node.name.span, checks)
    if isinstance(node.value, s.Series):
        message = "An example expects single values, each to its own precision."
        fix = "Give the mean or the count of the series a symbol, and expect that."
        raise node.value.span.error("expected-series", message, fix)
    if node.state and name in checks and name not in symbols and not node.of_check:
        fix = f"Write: expect check {name} to {node.state}"
        raise node.name.span.error("expected-state", f"{name} is a check, not a symbol.", fix)
    symbol = None if node.of_check else _symbol(name, node.name.span, symbols)
    if symbol is None or node.value is None:
        states = _CHECK_STATES if node.of_check else _SYMBOL_STATES
        if node.state not in states:
            raise node.span.error(
                "expected-state",
                f"A {'check' if node.of_check else 'symbol'} cannot {node.state}.",
                f"Expect it to {listed(states)}.",
            )
        return Expectation(name, node.of_check, node.state, None, 0.0)
    return _of_value(node, name, symbol.kind)


def _of_value(node: s.Expectation, name: str, kind: Kind) -> Expectation:
    assert node.value
    value, tolerance = literal_of_kind(node.value, kind, name), 0.0
    if isinstance(value, float) and isinstance(node.value, s.Number):
        tolerance = half_last_digit(node.value.digits) * unit_of(node.value.unit).scale
        if within := node.tolerance:
            unit = unit_of(within.unit)
            tolerance = float(within.value) * unit.scale
            if unit.name == "%":
                tolerance *= abs(value)
            else:
                require_kind(quantity(unit.dimension), kind, within.span, "The tolerance", unit)
    return Expectation(name, False, "", value, tolerance)


def _row(
    headings: tuple[s.Cell, ...],
    row: tuple[s.Cell, ...],
    symbols: Mapping[str, Symbol],
    checks: Collection[str],
) -> tuple[dict[str, Given], tuple[Expectation, ...]]:
    given, expected = {}, []
    for title, cell in zip(headings, row, strict=True):
        if title.text.startswith(_CHECK_HEADING):
            expected += [_of_check_cell(title, cell, checks)] if cell.text else []
            continue
        expects = _EXPECT_HEADING.fullmatch(title.text)
        name, unit = heading(s.Cell(title.span, expects[1]) if expects else title)
        symbol = _symbol(name, title.span, symbols)
        if unit or symbol.kind.form == "quantity":
            headed = quantity(unit.dimension) if unit else Kind()
            require_kind(headed, symbol.kind, title.span, symbol.name, unit)
        if expects and f"be {cell.text}" in _SYMBOL_STATES:
            expected.append(Expectation(name, False, f"be {cell.text}", None, 0.0))
            continue
        value = cell_value(cell, symbol.kind, unit)
        if isinstance(value, str):
            require_kind(Kind("choice", choices=(value,)), symbol.kind, cell.span, symbol.name)
        if value is not None and expects:
            tolerance = 0.0
            if isinstance(value, float):
                tolerance = float(expects[2] or half_last_digit(cell.text.lstrip("-−–")))
            scale = unit.scale if unit else 1
            expected.append(Expectation(name, False, "", value, tolerance * scale))
        elif value is not None:
            given[name] = value
    return given, tuple(expected)
