"""Tells an expectation that only repeats a figure of the rules from one that is worked from it."""

from treenail.engine.evaluation import Evaluation
from treenail.engine.numbers.tables import Table
from treenail.engine.standard import Expectation, Lookup, Standard, Symbol, equations_of
from treenail.engine.terms import Term


def passed_on(expected: Expectation, evaluation: Evaluation) -> list[Symbol]:
    """If an expected value is just a number or a cell of the rules: the symbols that pass it on."""
    standard = evaluation.standard
    if not isinstance(expected.value, float):
        return []
    if cell := expected.cell:
        return readers_of(standard, cell.table, cell.column)
    chain = [standard.symbols[expected.name]]
    for symbol in chain:
        value = evaluation.value(symbol)[0]
        if (taken := evaluation.branch_taken.get(symbol.slot)) is None:
            return []
        if isinstance(outcome := symbol.branches[taken].outcome, Term):
            if (term := _origin(outcome, value, evaluation)).operator == "symbol":
                chain.append(standard.symbols[term.detail])
            elif term.reads:
                return []
    return chain


def _origin(term: Term, value: object, evaluation: Evaluation) -> Term:
    """The innermost part that has the same value, as under a `min` or a factor of 1."""
    same = (one for one in term.operands if evaluation.evaluate(one, "")[0] == value)
    inner = next(same, None) if term.operator in ("min", "max", "*", "/", "+", "-") else None
    return _origin(inner, value, evaluation) if inner else term


def _choices(term: Term) -> list[Term]:
    """A `min` or a `max` only passes one of its operands on."""
    picks = term.operator in ("min", "max") and len(term.operands) > 1
    return [one for operand in term.operands for one in _choices(operand)] if picks else [term]


def readers_of(standard: Standard, table: Table, column: int | None = None) -> list[Symbol]:
    """The symbols that look up a table, or one column of it."""
    return [
        symbol
        for symbol in standard.symbols.values()
        for read in (branch.outcome for branch in symbol.branches)
        if isinstance(read, Lookup) and read.table is table
        if column is None or column in read.columns
    ]


def worked_from(standard: Standard, figures: list[Symbol]) -> list[Symbol]:
    """The symbols whose equations compute with these, or with others that merely equal them."""
    equal, worked = list(dict.fromkeys(figures)), list[Symbol]()
    for figure in equal:
        for symbol in standard.symbols.values():
            terms = (term for equation in equations_of(symbol) for term in _choices(equation))
            for term in (term for term in terms if figure.slot in term.reads):
                found = equal if term.operator == "symbol" else worked
                found += [symbol] if symbol.kind.numeric and symbol not in found else []
    return worked
