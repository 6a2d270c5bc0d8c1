"""The layouts that a search found, and what stopped the others, in words and as data."""

from typing import Any

import attrs

from treenail.engine.judging import explained
from treenail.engine.numbers.figures import ratio
from treenail.engine.numbers.units import System
from treenail.engine.search.sizing import Layout, Sizing
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import counted, listed, plain
from treenail.grammar.syntax import Prose
from treenail.reports import attention
from treenail.reports.data import json_results
from treenail.reports.wording import key_of, measured


def varied_symbols(sizing: Sizing) -> list[Symbol]:
    """List the inputs that a layout search varied."""
    standard = sizing.joint.standard
    used = {name for layout in (*sizing.layouts, *sizing.blocked) for name in layout.values}
    return [standard.symbols[v.name] for v in standard.variations if v.name in used]


def search_notes(standard: Standard) -> list[str]:
    """List the rule authors' comments on the ranges that are searched."""
    numbers = dict.fromkeys(variation.clause for variation in standard.varied)
    items = (item for number in numbers for item in standard.clauses[number].items)
    texts = [item.text for item in items if isinstance(item, Prose)]
    return [plain(text) for text in (*texts, *(v.message for v in standard.varied)) if text]


def obstacle_words(layout: Layout, count: int, system: System) -> str:
    """Explain the check that stops `count` layouts, of which `layout` comes nearest."""
    outcome = layout.obstacle
    assert outcome
    stops = f"{plain(outcome.check.title)} ({outcome.check.id}, clause {outcome.check.clause})"
    stops += f" stops {counted(count, 'layout')}."
    if reasons := " ".join(dict.fromkeys(plain(explained(r)) for r in outcome.reasons)):
        return f"{stops} {reasons}"
    values = _in_words(layout, system)
    if outcome.utilization is not None:
        return f"{stops} At best its utilization is {ratio(outcome.utilization)}, with {values}."
    return f"{stops} The timbers leave too little room for it; nearest is {values}."


def _in_words(layout: Layout, system: System) -> str:
    symbols = layout.result.joint.standard.symbols
    values = ((symbols[name], value) for name, value in layout.values.items())
    return ", ".join(f"{key_of(s)} {measured(value, s, system)}" for s, value in values)


def detail_words(sizing: Sizing, system: System) -> list[str]:
    """For a detail of a frame: why layouts were dropped, and what most of its joints could have."""
    words = [f"A layout is left out. {clash}" for clash in sizing.clashes[:3]]
    if sizing.rest:
        few = listed(sizing.governing, "and")
        words.append(f"But for {few}, its joints could have {_in_words(sizing.rest, system)}.")
    return words


def unproved_words(sizing: Sizing, system: System) -> list[str]:
    """Why layouts that meet every check are not offered."""
    return list(map(str, attention.load_notes(sizing.unproved, system))) if sizing.unproved else []


def sizing_data(sizing: Sizing, system: System) -> dict[str, Any]:
    """Convert a layout search to the data of `size --json`."""
    symbols = sizing.joint.standard.symbols

    def inputs(layout: Layout) -> dict[str, Any]:
        return {
            key_of(symbols[name]): json_results.amount(value, symbols[name].kind, system)
            for name, value in layout.values.items()
        }

    rest = sizing.rest and {"without": list(sizing.governing), "inputs": inputs(sizing.rest)}
    of_detail = {"joints": list(sizing.joints), "clashes": list(sizing.clashes), "rest": rest}
    return {
        "id": sizing.joint.id,
        **(of_detail if sizing.joints else {}),
        "rules": sizing.joint.standard.label,
        "layouts": [
            {
                "inputs": inputs(layout),
                "verdict": layout.result.verdict,
                "governing": json_results.governing(layout.result, system),
                "cautions": list(map(json_results.proviso, layout.result.cautions)),
                "not_checked": list(map(json_results.proviso, layout.result.not_covered)),
            }
            for layout in sizing.layouts
        ],
        "obstacles": [
            {
                "check": layout.obstacle.check.id,
                "status": layout.obstacle.status,
                "layouts": count,
                "nearest": inputs(layout),
                "message": obstacle_words(layout, count, system),
            }
            for layout, count in sizing.obstacles
            if layout.obstacle
        ],
        "unfit": sizing.unfit,
        "unproved": unproved_words(sizing, system),
        "advisories": list(map(attrs.asdict, sizing.joint.advisories)),
        "notes": search_notes(sizing.joint.standard),
    }
