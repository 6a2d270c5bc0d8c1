"""The values that a joint gives in place of a table's, each beside the table's own."""

import functools

from attrs import frozen

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import NO_LOAD, Joint
from treenail.engine.numbers.values import Absent, Given
from treenail.engine.standard import Standard, Symbol, equations_of, tables_of


@frozen
class Override:
    """An input that a joint gives, beside the tabulated value that it replaces."""

    symbol: Symbol
    given: Given
    table: Given | None
    """None where the tables have no value for this joint."""


def overrides(joint: Joint) -> list[Override]:
    """The inputs that a joint gives in place of tabulated values."""
    found = []
    for symbol, per_load in _tabulated_inputs(joint.standard):
        if not (per_load or symbol.name in joint.given):
            continue
        for load in joint.loads if per_load else joint.loads[:1] or [NO_LOAD]:
            others = {**joint.given, **load.given}
            if (given := others.pop(symbol.name, None)) is not None:
                table, _ = Evaluation(joint.standard, others).value(symbol)
                found.append(Override(symbol, given, None if isinstance(table, Absent) else table))
    return list(dict.fromkeys(found))


def source_tables(symbol: Symbol, standard: Standard) -> list[str]:
    """The tables that an input's default is read from, directly or through steps."""
    labels, pending = [], [symbol]
    for step in pending:
        labels += [table.label for table in tables_of(step)]
        read = (standard.by_slot[slot] for term in equations_of(step) for slot in term.reads)
        pending += [
            other for other in dict.fromkeys(read) if not other.entry and other not in pending
        ]
    return list(dict.fromkeys(labels))


@functools.lru_cache(maxsize=64)
def _tabulated_inputs(standard: Standard) -> list[tuple[Symbol, bool]]:
    """Those whose default comes from a table, or from an equation that stands for a source's."""
    return [
        (symbol, bool(symbol.entry and symbol.entry.per_load))
        for symbol in standard.inputs.values()
        if source_tables(symbol, standard) or (symbol.computed and symbol.citations)
    ]
