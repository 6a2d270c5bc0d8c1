"""What a drawing needs to know of a checked joint: its sizes, its woods and its forces."""

from collections.abc import Iterator

from treenail.engine.assessment import JointResult
from treenail.engine.judging import FAIL
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import LENGTH, System
from treenail.engine.numbers.values import Kind, holds
from treenail.reports.drawings.canvas import Point
from treenail.reports.drawings.views import UP, View, Words
from treenail.reports.wording import length_words

_MOST_FASTENERS = 60
_SIZES = (0.01, 1e4)


class UndrawableError(Exception):
    """The joint lacks a size, or has one that no drawing could show."""


class Subject:
    """A checked joint, as a source of sizes, woods and forces for its drawing."""

    def __init__(self, result: JointResult, system: System) -> None:
        self._result, self.system = result, system
        self._inputs = result.joint.standard.inputs
        self.cases_drawn: dict[str, str] = {}
        """The load case of each force that has been drawn."""
        self._failed = {o.check.id: o for o in result.worst if o.status == FAIL}

    def value(self, key: str) -> object:
        symbol = self._inputs.get(key)
        return self._result.cases[0].evaluation.value(symbol)[0] if symbol else None

    def worked(self, name: str, otherwise: float) -> float:
        """Return a size of the outline as the rules work it out, if they have it for this joint."""
        symbol = self._result.joint.standard.symbols.get(name)
        if symbol is None or symbol.kind.dimension != LENGTH or not self.has_outline:
            return otherwise
        value, _ = self._result.cases[0].evaluation.value(symbol)
        return value if isinstance(value, float) and abs(value) < _SIZES[1] else otherwise

    @property
    def has_outline(self) -> bool:
        """Whether the rules work out the outline of a tenon, as they do from edition 2026.2."""
        return "tenon.length" in self._inputs

    def optional(self, key: str) -> float:
        """Return a size, or zero if it is not given."""
        value = self.value(key)
        return value if isinstance(value, float) and 0 < value < _SIZES[1] else 0.0

    def size(self, key: str) -> float:
        if (value := self.optional(key)) < _SIZES[0]:
            raise UndrawableError
        return value

    def count(self, key: str) -> int:
        if not isinstance(value := self.value(key), float) or not 0 <= value <= _MOST_FASTENERS:
            raise UndrawableError
        return int(value)

    def length(self, value: float) -> str:
        return length_words(value, self.system)

    def words(self, name: str, value: float, check: str = "") -> Words:
        """Label a size, marked as failing if `check` fails and finds it too small or too large."""
        outcome = self._failed.get(check)
        limit = outcome.demand if outcome else None
        failing = limit is not None and (check == "notch-depth" or holds(value, "<", limit))
        return Words(f"{name} {self.length(value)}{' FAILS' * failing}", failing)

    def wood(self, part: str, *sizes: float) -> str:
        """Describe a timber, as in "White Oak, No. 1, 8 × 10 in"."""
        named = [
            v for key in ("species", "grade") if isinstance(v := self.value(f"{part}.{key}"), str)
        ]
        unit = stated(1.0, Kind(dimension=LENGTH), self.system).partition(" ")[2]
        section = " × ".join(self.length(size).removesuffix(f" {unit}") for size in sizes)
        return (
            ", ".join([*named, *[f"{section} {unit}"] * bool(sizes and all(sizes))]) or "not named"
        )

    def show_connector(self, view: View, a: Point, b: Point) -> None:
        """Mark a rated connector across the joint, from a to b. Its maker gives its real place."""
        if isinstance(name := self.value("connector.name"), str):
            view.line("connector", a, b)
            view.note(b, UP, Words(f"connector: {name[:40]}{'…' * bool(name[40:])} (not to scale)"))

    def forces(self, key: str, positive: str, negative: str = "") -> Iterator[tuple[int, Words]]:
        """Yield the sign and label of the greatest force each way; with one name, of all."""
        if (symbol := self._inputs.get(key)) is None:
            return
        loads = [
            (value, load.name)
            for load in self._result.joint.loads
            if isinstance(value := load.given.get(symbol.name), float) and value
        ]
        for sign, name in ((1, positive), (-1, negative))[: 1 + bool(negative)]:
            acting = [(abs(v), case) for v, case in loads if not negative or v * sign > 0]
            if acting:
                size, case = max(acting, key=lambda load: load[0])
                amount = stated(size, symbol.kind, self.system)
                self.cases_drawn[name] = case
                yield sign, Words(f"{name} {amount}")
