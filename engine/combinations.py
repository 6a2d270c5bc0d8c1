"""Expands load effects into load cases, by the tables of a load standard.

A load standard is a pack with the tables `load_kinds` and `load_combinations`, and perhaps
`derived_loads`. docs/loads.md describes their columns.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Combination, Effect, Load, Loading, Share
from treenail.engine.numbers.figures import figure, stated
from treenail.engine.numbers.tables import Range, Table
from treenail.engine.numbers.values import CHOICE, TOLERANCE, Absent, Given, Kind, folded
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import TreenailError, listed, problem, quoted

MAX_CASES_OF_A_JOINT = 5000
DURATION_KEY = "load.duration"
KINDS, COMBINATIONS, DERIVED = TABLES = ("load_kinds", "load_combinations", "derived_loads")
ALWAYS, _, ALONE = _ACTS = ("always", "by group", "alone")
ALLOWABLE, _ = LEVELS = ("allowable", "strength")
_COLUMNS: dict[str, dict[str, type]] = {
    KINDS: {"symbol": str, "duration": str, "brevity": float, "acts": str, "reversible": bool},
    DERIVED: {"part_of": str, "acts_with": str, "factor": str},
}


@frozen
class LoadKind:
    """A kind of load in a load standard, such as dead, snow or wind."""

    name: str
    symbol: str
    duration: str
    brevity: float
    """The load of a combination in which this is highest sets the duration."""
    acts: str
    reversible: bool
    allowable: float | None = None
    """The factor that brings it to the allowable level, if the standard gives one."""


@frozen
class DerivedLoad:
    """A share of one kind of load that comes with another, as vertical seismic load does."""

    symbol: str
    part_of: str
    acts_with: str
    factor: str
    """The symbol of the load standard that gives the share."""


@frozen(eq=False)
class LoadStandard:
    """The kinds of load and the load combinations that a load standard's tables give."""

    standard: Standard
    table: Table
    kinds: Mapping[str, LoadKind]
    kind_names: Kind
    """The choice among them, with their other spellings."""
    derived: Mapping[str, DerivedLoad]
    rows: tuple[tuple[str, Mapping[str, float]], ...]
    """Each combination's number, and its factors by symbol."""


@frozen
class Combined:
    """The factored forces on a joint under one load combination."""

    name: str
    forces: Mapping[str, float]
    shortest: LoadKind
    combination: Combination


@frozen
class _Option:
    """One way in which a kind of load can act."""

    label: str
    sign: int
    forces: Mapping[str, float]


def _tables(standard: Standard) -> dict[str, Table]:
    return {t.name: t for t in standard.items if isinstance(t, Table) and t.name in TABLES}


def is_load_standard(standard: Standard) -> bool:
    """Whether a standard has the tables of load kinds and load combinations."""
    return {KINDS, COMBINATIONS} <= _tables(standard).keys()


@functools.lru_cache(maxsize=16)
def load_standard(standard: Standard) -> LoadStandard:
    """Reads a load standard's tables, and raises an error if they do not fit one another."""
    tables = _tables(standard)

    def fault(table: str, message: str, fix: str) -> TreenailError:
        span = standard.clauses[tables[table].clause].tree.span
        return span.error("load-table", f"In table {table}, {message}", fix)

    def records(name: str) -> Iterator[tuple[str, dict[str, Any]]]:
        table = tables[name]
        if len(table.keys) != 1:
            raise fault(name, "one column must name the rows.", 'Name it after "by".')
        for row in table.rows:
            key = row.keys[0]
            label = f"{key.low or 0:g}" if isinstance(key, Range) else str(key[0])
            cells = {c.name: value for c, value in zip(table.columns, row.values, strict=True)}
            for column, form in _COLUMNS.get(name, {}).items():
                if not isinstance(cells.get(column), form):
                    wanted = {str: "a word", float: "a number", bool: "yes or no"}[form]
                    raise fault(name, f'the row "{label}" lacks its {column}.', f"Give {wanted}.")
            read = [*_COLUMNS[name], ALLOWABLE] if name == KINDS else _COLUMNS.get(name, cells)
            yield label, {column: cells.get(column) for column in read}

    kinds = {name: LoadKind(name, **cells) for name, cells in records(KINDS)}
    derived = {n: DerivedLoad(n, **c) for n, c in (records(DERIVED) if DERIVED in tables else ())}
    symbols = [*(kind.symbol for kind in kinds.values()), *derived]
    for kind in kinds.values():
        if kind.acts not in _ACTS or symbols.count(kind.symbol) > 1:
            message = f'"{kind.name}" needs a symbol of its own, and a way in which it acts.'
            raise fault(KINDS, message, f"Under acts, write {quoted(_ACTS)}.")
        if kind.allowable is not None and not (
            isinstance(kind.allowable, float) and 0 < kind.allowable <= 1
        ):
            message = f'"{kind.name}" has an allowable level that is no factor.'
            raise fault(KINDS, message, "Give a number over 0, and at most 1.")
    for load in derived.values():
        base = kinds.get(load.part_of)
        factor = standard.symbols.get(load.factor)
        if not (
            base
            and base.acts == ALWAYS
            and load.acts_with in kinds
            and factor
            and factor.kind == Kind()
        ):
            message = (
                f"{load.symbol} must be a part of a load that always acts, and act with another."
            )
            raise fault(DERIVED, message, "Name two kinds of load, and a symbol that is a number.")
    table = tables[COMBINATIONS]
    columns = [column.name for column in table.columns if column.kind == Kind()]
    if odd := sorted({*columns} ^ {*symbols}):
        message = f"{listed(odd, 'and')} must be both a column of factors and the symbol of a load."
        raise fault(COMBINATIONS, message, "Give each load one column, and each column its load.")
    rows = tuple(
        (number, {symbol: cells[symbol] for symbol in columns if cells[symbol]})
        for number, cells in records(COMBINATIONS)
    )
    spellings = {
        folded(spelling): name
        for name, row in zip(kinds, tables[KINDS].rows, strict=True)
        for spelling in (name, *row.aliases)
    }
    names = Kind("choice", choices=tuple(kinds), aliases=spellings)
    return LoadStandard(standard, table, kinds, names, derived, rows)


def load_cases(loading: Loading, standard: Standard) -> list[Load]:
    """The combinations of a joint's effects, as load cases under the joint's own rules."""
    return [_load_case(combined, standard) for combined in combine(loading)]


def _load_case(combined: Combined, standard: Standard) -> Load:
    given: dict[str, Given] = {}
    # In the order of the rules, so that a report does not depend on that of a file's columns.
    inputs = *standard.inputs.values(), *standard.facts.values()
    for symbol in (one for one in inputs if one.name in combined.forces):
        given[symbol.name] = value = combined.forces[symbol.name]
        if symbol.entry and (bound := symbol.entry.broken_bound(value)):
            message = (
                f"Under {combined.name}, {symbol.entry.key} comes to "
                f"{stated(value, symbol.kind, standard.system)}, "
                f"and {symbol.entry.must_be(bound, symbol.kind)}."
            )
            raise problem("value", message, "Check the signs of the effects.")
    duration, kind = standard.inputs.get(DURATION_KEY), combined.shortest
    aliases = duration.kind.aliases if duration and duration.kind == CHOICE else {}
    taken = aliases.get(folded(kind.duration)) or aliases.get(folded(kind.name))
    if duration is None or taken is None:
        message = f'{standard.label} has no {DURATION_KEY} of "{kind.duration}".'
        raise problem("value", message, "Give [[load]] cases that are combined already.")
    return Load(combined.name, given | {duration.name: taken}, combined.combination)


def combine(loading: Loading) -> list[Combined]:
    """Each combination, with each set of its variable loads left out, and those alike merged."""
    rules = load_standard(loading.standard)
    keys = list(dict.fromkeys(key for effect in loading.effects for key in effect.forces))
    options = {
        kind.symbol: _options(kind, [e for e in loading.effects if e.kind == kind.name], keys)
        for kind in rules.kinds.values()
    }
    kinds = {kind.symbol: kind for kind in rules.kinds.values()}
    shares = _derived_shares(loading, rules, options)
    permanent = {symbol for symbol, kind in kinds.items() if kind.acts == ALWAYS}
    ways: list[tuple[str, Mapping[str, float], Mapping[str, Sequence[_Option | None]]]] = []
    for number, factors in rules.rows:
        acting = [symbol for symbol in factors if options.get(symbol)]
        choices = {s: options[s] if s in permanent else [None, *options[s]] for s in acting}
        ways.append((number, factors, choices))
    require_few_cases(sum(math.prod(map(len, choices.values())) for _, _, choices in ways))
    found = []
    for number, factors, ways_of in ways:
        for picked in itertools.product(*ways_of.values()):
            chosen = {s: option for s, option in zip(ways_of, picked, strict=True) if option}
            if not chosen:
                continue
            shortest = max((kinds[symbol] for symbol in chosen), key=lambda kind: kind.brevity)
            for symbol, share in shares.items():
                load = rules.derived[symbol]
                base = options[rules.kinds[load.part_of].symbol]
                if symbol in factors and rules.kinds[load.acts_with].symbol in chosen:
                    forces = chosen.get(rules.kinds[load.part_of].symbol, base[0]).forces
                    chosen[symbol] = _Option("", 1, {k: share * v for k, v in forces.items()})
            terms = [
                Share(factors[s] * chosen[s].sign, s, chosen[s].forces)
                for s in factors
                if s in chosen
            ]
            labels = [option.label for option in chosen.values() if option.label]
            forces = {key: _total([t.factor * t.forces[key] for t in terms]) for key in keys}
            combination = Combination(number, tuple(terms), shortest.symbol)
            found.append(Combined(_name(terms, labels), forces, shortest, combination))
    return _merged(found)


def require_few_cases(count: int) -> None:
    """Raises an error if a joint has more load cases than the limit."""
    if count > MAX_CASES_OF_A_JOINT:
        raise problem(
            "too-large",
            f"This joint has {count:,} load cases, and the limit is {MAX_CASES_OF_A_JOINT:,}.",
            "Keep the effects and cases that can govern, or give envelopes of them.",
        )


def _derived_shares(
    loading: Loading, rules: LoadStandard, options: Mapping[str, list[_Option]]
) -> dict[str, float]:
    evaluation, shares = Evaluation(loading.standard, loading.given), {}
    for symbol, load in rules.derived.items():
        if options[rules.kinds[load.acts_with].symbol]:
            share, _ = evaluation.value(loading.standard.symbols[load.factor])
            if isinstance(share, Absent):
                reason = share.reasons[0]
                message = f"A {load.acts_with} effect brings {symbol} with it. {reason.text}"
                raise problem("missing-key", message, f"Add {reason.key or 'what it lacks'}.")
            if options[rules.kinds[load.part_of].symbol] and isinstance(share, float):
                shares[symbol] = share
    return shares


def _options(kind: LoadKind, effects: list[Effect], keys: list[str]) -> list[_Option]:
    """Effects that act together add, and the sets of them are alternatives."""
    sets: dict[str, dict[str, list[Effect]]] = {}
    for index, effect in enumerate(effects):
        alone = effect.name if effect.step else f"{effect.name}\n{index}"
        together = "" if kind.acts == ALWAYS else effect.group or alone
        sets.setdefault(together, {}).setdefault(alone, []).append(effect)
    require_few_cases(sum(math.prod(map(len, members.values())) for members in sets.values()))
    options = []
    for number, (together, members) in enumerate(sets.items(), start=1):
        name = together.partition("\n")[0]
        if sum(other.partition("\n")[0] == name for other in sets) > 1:
            name = f"{name} {number}"
        for acting in itertools.product(*members.values()):
            steps = [
                e.step if len(members) == 1 else f"{e.name} {e.step}" for e in acting if e.step
            ]
            label = " ".join([name, *steps] if len(sets) > 1 else steps)
            forces = {key: _total([_at_strength(e, kind, key) for e in acting]) for key in keys}
            signs = (1, -1) if any(effect.reversible for effect in acting) else (1,)
            options += [_Option(label, sign, forces) for sign in signs]
    return options


def _at_strength(effect: Effect, kind: LoadKind, key: str) -> float:
    factor = kind.allowable if effect.level == ALLOWABLE else None
    return effect.forces.get(key, 0.0) / (factor or 1.0)


def _total(parts: list[float]) -> float:
    """Parts that cancel come to zero, and not to a trace of tension."""
    total = math.fsum(parts)
    return total if abs(total) > TOLERANCE * max(map(abs, parts)) else 0.0


def _name(terms: list[Share], labels: list[str]) -> str:
    def written(term: Share) -> str:
        size = "" if abs(term.factor) == 1 else figure(abs(term.factor))
        return f"{'-' if term.factor < 0 else '+'} {size}{term.symbol}"

    words = " ".join(map(written, terms))
    words = words[2:] if words[0] == "+" else f"-{words[2:]}"
    return f"{words} ({', '.join(labels)})" if labels else words


def _merged(found: list[Combined]) -> list[Combined]:
    """Of those alike, the one with the fewest terms stands for all."""
    alike: dict[object, list[Combined]] = {}
    for one in found:
        forces = tuple(f"{value:.11e}" for value in one.forces.values())
        alike.setdefault((forces, one.shortest.duration), []).append(one)
    merged = []
    for group in alike.values():
        first = min(group, key=lambda one: len(one.combination.shares))
        others = tuple(dict.fromkeys(one.name for one in group if one.name != first.name))
        merged.append(evolve(first, combination=evolve(first.combination, same_as=others)))
    return merged
