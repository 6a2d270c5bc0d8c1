"""An impact study as plain data, for JSON and spreadsheets. Nothing is rounded."""

import math

from treenail.engine.impact.differences import CheckChange, Impact, JointImpact
from treenail.engine.impact.headlines import VALID, Headline
from treenail.engine.impact.sweep_results import Grid, mode_changes
from treenail.engine.impact.sweeps import Sweep
from treenail.engine.joints import UnreadableJoint
from treenail.engine.library import file_data
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Given, Kind, quantity
from treenail.grammar.diagnostics import plain
from treenail.reports.data.json_results import FORMAT, Data, amount
from treenail.reports.data.spreadsheets import Cell, Rows
from treenail.reports.publishing.impact_tables import own_words

_COLUMNS = (
    *("verdict", "governing", "load", "capacity", "unusable capacity", "demand", "unit"),
    *("utilization", "standing", "reason"),
)


def to_dict(impact: Impact, grid: Grid | None, system: System) -> Data:
    """Convert an impact study to the data of `rules impact --json`."""
    return {
        "format": FORMAT,
        **{
            letter: {
                **file_data(impact.rules[at]),
                "tree_sha256": impact.tree_digests[at],
                "only_here": list(map(file_data, impact.differing[at])),
            }
            for at, letter in enumerate("ab")
        },
        "remarks": [*impact.remarks, *(grid.remarks if grid else ())],
        "changes": [{"clause": c.clause, "text": c.text} for c in impact.changes],
        "untried": impact.untried,
        "unmoved": impact.unmoved,
        "joints": [_joint(joint, system) for joint in impact.joints],
        "sweep": _grid(grid, system) if grid else None,
    }


def _joint(joint: JointImpact, system: System) -> Data:
    sides = {}
    for letter, result, headline in zip("ab", joint.sides, joint.headlines, strict=True):
        faults = result.diagnostics if isinstance(result, UnreadableJoint) else ()
        sides[letter] = {**_headline(headline, system), "errors": [d.render() for d in faults]}
    own = joint.own
    return {
        "id": joint.id,
        "title": joint.title,
        "concerned": joint.concerned,
        "verdict_changed": joint.verdict_changed,
        "mode_changed": joint.mode_changed,
        "shift": joint.shift,
        **sides,
        "own": own and {"rules": own.rules, **_headline(own.headline, system)},
        "checks": [_check(change, system) for change in joint.checks],
    }


def _headline(headline: Headline, system: System) -> Data:
    """One side's result as data, with an unreliable capacity under a key of its own."""
    kind = quantity(headline.dimension) if headline.dimension else None
    capacity, valid = _amount(headline.capacity, kind, system), headline.standing == VALID
    return {
        "verdict": headline.verdict,
        "governing": headline.mode or None,
        "load": headline.load or None,
        "capacity": capacity if valid else None,
        "unusable_capacity": None if valid else capacity,
        "demand": _amount(headline.demand, kind, system),
        "utilization": None if headline.utilization == math.inf else headline.utilization,
        "standing": headline.standing,
        "reason": plain(headline.reason),
    }


def _check(change: CheckChange, system: System) -> Data:
    found: Data = {"id": change.id, "load": change.load, "shift": change.shift}
    for letter, outcome in (("a", change.before), ("b", change.after)):
        found[letter] = outcome and {"status": outcome.status}
        if outcome and (term := outcome.check.supply):
            names = ("demand", "capacity") if outcome.check.strength else ("required", "provided")
            for name, value in zip(names, (outcome.demand, outcome.supply), strict=True):
                found[letter][name] = amount(value, term.kind, system)
    return found


def _grid(grid: Grid, system: System) -> Data:
    def settings(sweeps: tuple[Sweep, ...], values: tuple[Given, ...]) -> Data:
        return {s.key: amount(v, s.kind, system) for s, v in zip(sweeps, values, strict=True)}

    return {
        "keys": [sweep.key for sweep in grid.sweeps],
        "points": [
            {
                "joint": joint.id,
                "inputs": settings(grid.sweeps, values),
                "a": _headline(before, system),
                "b": _headline(after, system),
            }
            for joint, values, before, after in grid.points()
        ],
        "mode_changes": [
            {
                "joint": line.joint.id,
                "side": letter,
                "inputs": settings(grid.sweeps, (first.at, *line.held)),
                "from": last.headline.mode,
                "to": first.headline.mode,
                "standing": first.headline.standing,
            }
            for line in grid.lines
            for letter, samples in zip("ab", line.sides, strict=True)
            for last, first in mode_changes(samples)
        ],
    }


def _amount(value: Given | None, kind: Kind | None, system: System) -> Data | None:
    return amount(value, kind, system) if kind else None


def rows(impact: Impact, grid: Grid | None, system: System) -> Rows:
    """Tabulate a study: one row for each joint or, with sweeps, for each point of the grid."""
    sides = [f"{letter} {column}" for letter in "AB" for column in _COLUMNS]
    table: list[list[Cell]] = []
    if grid is None:
        table.append(["id", "title", *sides, "shift", "statuses that change", "note"])
        for joint in impact.joints:
            changed = (c for c in joint.checks if c.status_changed)
            statuses = "; ".join(f"{c.id} ({c.load}): {' to '.join(c.statuses)}" for c in changed)
            cells = _cells(joint.headlines, system)
            table.append([joint.id, joint.title, *cells, joint.shift, statuses, own_words(joint)])
        return table
    units = [display_unit(sweep.kind.dimension, system) for sweep in grid.sweeps]
    keys = [
        f"{sweep.key} [{unit.name}]" if unit.name else sweep.key
        for sweep, unit in zip(grid.sweeps, units, strict=True)
    ]
    table.append(["id", *keys, *sides])
    for joint, values, before, after in grid.points():
        inputs: list[Cell] = [
            float(f"{unit.from_base(value):.12g}") if isinstance(value, float) else str(value)
            for value, unit in zip(values, units, strict=True)
        ]
        table.append([joint.id, *inputs, *_cells((before, after), system)])
    return table


def _cells(headlines: tuple[Headline, Headline], system: System) -> list[Cell]:
    cells = []
    for headline in headlines:
        found = _headline(headline, system)
        found["unit"] = headline.dimension and display_unit(headline.dimension, system).name
        values = (found[column.replace(" ", "_")] for column in _COLUMNS)
        cells += [value["value"] if isinstance(value, dict) else value for value in values]
    return cells
