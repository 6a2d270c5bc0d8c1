"""Reads which inputs to vary, and over what values."""

import math
import re
from collections.abc import Sequence

from attrs import evolve, frozen

from treenail.engine.assessment import JointResult
from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import typed_value
from treenail.engine.impact.differences import Impact
from treenail.engine.joints import Joint
from treenail.engine.keys import LIST_KEYS, normalized_key, spellings
from treenail.engine.numbers.units import NUMBER
from treenail.engine.numbers.values import Given, Kind
from treenail.engine.standard import Entry, Standard, Symbol
from treenail.grammar.diagnostics import Place, TreenailError, problem, suggest

MAX_POINTS = 50_000
"""Over all joints. Each point is checked under A and under B."""
DEFAULT_COUNT = 11
_FORM = "Write KEY=LOW..HIGH:COUNT, as in 'post.width=4 in..8 in:11', or KEY=FIRST, SECOND."
_RANGE = re.compile(r"(.+?)(?:\.{2}|…)([^:]+)(?::(.*))?")


@frozen
class Sweep:
    """An input to vary, and the values to try."""

    key: str
    description: str
    kind: Kind
    values: tuple[Given, ...]
    """Numbers rise."""

    @property
    def continuous(self) -> bool:
        return self.kind.form == "quantity" and not self.kind.whole


def read_sweeps(texts: Sequence[str], impact: Impact) -> tuple[Sweep, ...]:
    """Reads sweeps written as `KEY=LOW..HIGH:COUNT` or `KEY=FIRST, SECOND, ...`."""
    standards = list(dict.fromkeys(joint.standard for joint in swept_joints(impact)))
    sweeps: dict[str, Sweep] = {}
    for text in texts:
        sweep = _read(text, standards)
        if sweeps.setdefault(sweep.key, sweep) is not sweep:
            raise _refused(text, f"{sweep.key} is swept twice.", "Keep one.")
    joints = sum(joint.concerned for joint in impact.joints)
    _limit(joints * math.prod(len(sweep.values) for sweep in sweeps.values()))
    return tuple(sweeps.values())


def _limit(points: int) -> None:
    if points > MAX_POINTS:
        raise problem(
            "sweep-too-large",
            f"This sweep has {points:,} points over all joints, and the limit is {MAX_POINTS:,}.",
            "Use fewer values or fewer joints. A change of mode is found exactly, however coarse "
            "the grid.",
        )


def swept_joints(impact: Impact) -> list[Joint]:
    results = (side for joint in impact.joints if joint.concerned for side in joint.sides)
    return [result.joint for result in results if isinstance(result, JointResult)]


def _refused(text: str, message: str, fix: str) -> TreenailError:
    return problem("sweep", message, fix, Place(f"the sweep '{text}'"))


def input_at(standard: Standard, key: str) -> tuple[Symbol, Entry] | None:
    """The input that a key names in a standard, if there is one."""
    symbol = spellings(standard).get(normalized_key(key))
    return (symbol, symbol.entry) if symbol and symbol.entry else None


def _read(text: str, standards: Sequence[Standard]) -> Sweep:
    key, equals, rest = (part.strip() for part in text.strip().strip("'‘’").partition("="))
    if not (key and equals and rest):
        raise _refused(text, "A sweep names an input and its values.", _FORM)
    inputs = [found for standard in standards if (found := input_at(standard, key))]
    if not inputs:
        keys = [known for standard in standards for known in standard.inputs]
        symbols = {s.name: k for standard in standards for k, s in standard.inputs.items()}
        fix = suggest(symbols.get(key, key), keys, LIST_KEYS)
        raise _refused(text, f'"{key}" is not a key of a joint under A or B.', fix)
    symbol, entry = inputs[-1]
    if symbol.kind.series:
        raise _refused(text, f"{entry.key} holds a whole series.", "Sweep another input.")
    if any(other.kind != symbol.kind for other, _ in inputs):
        message = f"{entry.key} is not the same kind of value under A and B."
        raise _refused(text, message, "Sweep another input.")
    # A choice that only one side knows, or a number beyond its bounds, is a gap in the grid.
    aliases = {a: name for other, _ in inputs for a, name in other.kind.aliases.items()}
    kind = evolve(symbol.kind, aliases=aliases, choices=tuple(dict.fromkeys(aliases.values())))

    def value(typed: str) -> Given:
        field = Field(entry.key, typed, lambda: Place(f"the sweep '{text}'"))
        return typed_value(field, kind, evolve(entry, bounds=()))

    if match := _RANGE.fullmatch(rest):
        values = _spread(text, kind, value(match[1]), value(match[2]), match[3])
    else:
        # A comma between digits belongs to the number, where that has a unit.
        comma = "," if kind.dimension == NUMBER else r"(?<!\d),|,(?!\d)"
        typed = re.split(";" if ";" in rest else comma, rest)
        if len(typed) < 2:
            raise _refused(text, "A sweep needs two values or more.", _FORM)
        values = [value(one) for one in typed]
    if kind.form == "quantity":
        values.sort()
    if len(distinct := tuple(dict.fromkeys(values))) < 2:
        raise _refused(text, "These values are all the same.", _FORM)
    return Sweep(entry.key, symbol.description, kind, distinct)


def _spread(text: str, kind: Kind, low: Given, high: Given, typed: str | None) -> list[Given]:
    if not (isinstance(low, float) and isinstance(high, float)):
        raise _refused(text, "Only numbers have a range.", "List the choices, with commas between.")
    if typed is None:
        count = int(abs(high - low)) + 1 if kind.whole else DEFAULT_COUNT
    elif re.fullmatch(r"\s*[0-9]{1,18}\s*", typed) and int(typed) > 1:
        count = int(typed)
    else:
        raise _refused(text, 'After ":" comes the number of values, which is 2 or more.', _FORM)
    _limit(count)
    values = [float(f"{low + (high - low) * i / max(1, count - 1):.14g}") for i in range(count)]
    if kind.whole and not all(value.is_integer() for value in values):
        message = f"{count} even steps do not give whole numbers."
        raise _refused(text, message, f'Leave out ":{count}" to take every whole number.')
    return list(values)
