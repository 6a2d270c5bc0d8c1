"""A commented joint file that runs as it stands, made from the inputs that a pack declares."""

import json
import textwrap

from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import Given, Kind
from treenail.engine.standard import Entry, Standard, Symbol
from treenail.engine.terms import Term
from treenail.grammar.diagnostics import plain, printable, quoted

_WIDTH = 98
_EFFECTS = (
    "To have the loads combined for you, name a load standard under combinations at the top, and "
    "give an [[effect]] table for each load, with its kind and its forces. Give them "
    "unfactored: wind and seismic at strength level, and snow as that standard has it. "
    'One that has its factor for allowable stress design already needs level = "allowable".'
)


def starter(standard: Standard, system: System = "us") -> str:
    """Write a commented joint file for a standard, filled with its sample values."""
    tables: dict[str, list[str]] = {
        "": ['id = "J1"', 'title = "First joint"', f'rules = "{standard.label}"']
    }
    for key, symbol in standard.inputs.items():
        assert symbol.entry
        table, _, name = key.partition(".") if "." in key else ("", "", key)
        tables.setdefault(table, []).extend(_input(name, symbol, symbol.entry, system))
    lines = _comment(f"{plain(standard.title)}.")
    lines += _comment("The values are samples: replace each one, then run treenail check FILE.")
    lines += _comment("Sizes are actual, not nominal: an 8x8 is 7.5 in dressed, or 8 in rough.")
    lines += _comment('To give a key that is commented out, remove its "#".')
    lines += ["", *tables.pop("")]
    load = tables.pop("load", None)
    for table, entries in tables.items():
        lines += ["", f"[{table}]", *entries]
    if load:
        lines += ["", "# Repeat this table for each load case.", "[[load]]", 'name = "Load 1"']
        lines += load
    if load and "load.duration" in standard.inputs:
        lines += ["", *_comment(_EFFECTS)]
    return "\n".join(lines) + "\n"


def _input(name: str, symbol: Symbol, entry: Entry, system: System) -> list[str]:
    words = [f"{plain(symbol.description)} (clause {symbol.clause})."]
    if symbol.kind.choices:
        words.append(f"One of {quoted(symbol.kind.choices)}.")
    if symbol.kind.series:
        words.append('Type the values, or name a column: { file = "test.csv", column = "Load" }.')
    if entry.sample is not None:
        return [*_comment(" ".join(words)), f"{name} = {_toml(entry.sample, symbol.kind, system)}"]
    default = fixed_default(symbol)
    if default is not None:
        words.append("The default is shown.")
    elif symbol.branches:
        words.append("By default the rules supply it, where they can.")
    if entry.required or entry.required_when:
        words.append("Required." if entry.required else "Some joints require it.")
    elif not symbol.branches:
        words.append("Optional.")
    blank = f'"... {display_unit(symbol.kind.dimension, system).name}'.strip() + '"'
    value = blank if default is None else _toml(default, symbol.kind, system)
    mark = "" if entry.required else "# "
    return [*_comment(" ".join(words)), f"{mark}{name} = {value}"]


def fixed_default(symbol: Symbol) -> Given | None:
    """Return an input's default if that is a constant, and otherwise None."""
    if len(symbol.branches) != 1 or symbol.computed:
        return None
    term = symbol.branches[0].outcome
    value = term.held if isinstance(term, Term) else None
    return value if isinstance(value, float | str | bool) else None


def _toml(value: Given, kind: Kind, system: System) -> str:
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    text = as_typed(value, kind, system)
    return f'"{text}"' if kind.series or " " in text else text


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), _WIDTH, break_on_hyphens=False)]
