"""What a drawing needs to know of a checked joint: its sizes and its woods."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from treenail.engine.assessment import JointResult
from treenail.engine.frame.vectors import AXES, dot
from treenail.engine.judging import FAIL
from treenail.engine.numbers.figures import figure, stated
from treenail.engine.numbers.units import LENGTH, System, display_unit
from treenail.engine.numbers.values import Kind, equal, holds
from treenail.reports.drawings.dimensions import Words
from treenail.reports.drawings.geometry import UP, Point
from treenail.reports.drawings.views import View
from treenail.reports.wording import length_words

_MOST_FASTENERS = 60
_SIZES = (0.01, 1e4)
_ALWAYS_NAMED = ("tenon’s length", "nose", "shoulder", "offset", "housing", "seat", "notch")


class UndrawableError(Exception):
    """The joint lacks a size, or has one that no drawing could show."""


class Listing(NamedTuple):
    """What the schedule says of a joint."""

    timbers: str
    fasteners: str


class Subject:
    """A checked joint, as a source of sizes and woods for its drawing."""

    def __init__(self, result: JointResult, system: System) -> None:
        self._result, self.system = result, system
        self._inputs = result.joint.standard.inputs
        self.id, self.in_frame = result.id, result.joint.position is not None
        self._failed = {o.check.id: o for o in result.worst if o.status == FAIL}

    def value(self, key: str) -> object:
        symbol = self._inputs.get(key)
        return self._result.cases[0].evaluation.value(symbol)[0] if symbol else None

    def computed(self, name: str, otherwise: float) -> float:
        """Return a length that the rules work out, if they have it for this joint."""
        symbol = self._result.joint.standard.symbols.get(name)
        if symbol is None or symbol.kind.dimension != LENGTH:
            return otherwise
        value, _ = self._result.cases[0].evaluation.value(symbol)
        return value if isinstance(value, float) and abs(value) < _SIZES[1] else otherwise

    def worked(self, name: str, otherwise: float) -> float:
        """Return a size of a tenon's outline, which earlier editions do not have."""
        return self.computed(name, otherwise) if self.has_outline else otherwise

    @property
    def has_outline(self) -> bool:
        """Whether the rules work out the outline of a tenon, as they do from edition 2026.2."""
        return "tenon.length" in self._inputs

    def fact(self, key: str) -> float | None:
        """Return a number that a frame gives."""
        joint = self._result.joint
        symbol = joint.standard.facts.get(key)
        return (
            value if symbol and isinstance(value := joint.given.get(symbol.name), float) else None
        )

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

    @property
    def upward(self) -> Point | None:
        """In a frame, the part of "up" that lies out of the host's face, and along that face."""
        frame = self._result.frame
        axes = frame.review.placed[self._result.id].meeting.axes if frame else None
        if not (frame and axes):
            return None
        up = AXES[frame.review.frame.up]
        return -dot(axes[1], up), dot(axes[0], up)

    def taped(self, value: float) -> str:
        """A length as a tape would give it."""
        return f"{self.words('', value).text} {'in' if self.system == 'us' else 'mm'}"

    def cheek(self, key: str, centered: float) -> float:
        """The wood beside a slot. A frame checks a thinner one where neighbors cut into it."""
        own = self._result.joint.own
        return self.size(key) if own is None or self._inputs[key].name in own else centered

    def words(
        self, name: str, value: float, check: str = "", times: int = 1, key: str = ""
    ) -> Words:
        """Label a size, marked as failing if `check` fails and finds it too small or too large."""
        outcome = self._failed.get(check)
        limit = outcome.demand if outcome else None
        failing = limit is not None and (check == "notch-depth" or holds(value, "<", limit))
        number = display_unit(LENGTH, self.system).from_base(value)
        taped = round(number * 16) / 16 if self.system == "us" else round(number)
        if self.system == "si" or not taped or (failing and not equal(number, taped)):
            amount = figure(number if failing or number < 10 else taped)
        else:
            amount = self.length(taped).removesuffix(" in")
        counted = f"{times} at {amount}" if times > 1 else amount
        keys = tuple(key.split())
        if failing:
            return Words(f"{counted} {name} FAILS", failing, keys=keys)
        return Words(
            f"{counted} {name}".strip(), False, "" if name in _ALWAYS_NAMED else counted, keys
        )

    def naming(self, name: str) -> Callable[..., Words]:
        return functools.partial(self.words, name)

    def section(self, *sizes: float) -> str:
        """As in "8 × 10 in"; empty if a size is not known."""
        unit = stated(1.0, Kind(dimension=LENGTH), self.system).partition(" ")[2]
        numbers = " × ".join(self.length(size).removesuffix(f" {unit}") for size in sizes)
        return f"{numbers} {unit}".replace(" ", "\u00a0") if sizes and all(sizes) else ""

    def wood(self, part: str, *sizes: float) -> str:
        """Describe a timber, as in "White Oak, No. 1, 8 × 10 in"."""
        named = [self.value(f"{part}.species"), self.value(f"{part}.grade"), self.section(*sizes)]
        return ", ".join(one for one in named if isinstance(one, str) and one) or "not named"

    def listed(self, first: str, second: str, count: int = 0, diameter: float = 0) -> Listing:
        """Describe two sections and their fasteners for the schedule."""
        fixings = [f"{count} of {self.section(diameter)}"] if count else []
        fixings += ["connector"] if isinstance(self.value("connector.name"), str) else []
        return Listing(" to ".join(filter(None, (first, second))), ", ".join(fixings) or "none")

    def show_connector(self, view: View, a: Point, b: Point) -> None:
        """Mark a rated connector across the joint, from a to b. Its maker gives its real place."""
        if isinstance(self.value("connector.name"), str):
            view.line("connector", a, b)
            view.note(b, UP, Words("connector (not to scale)", keys=("connector.name",)))

    def fasteners(self, count: int, noun: str, diameter: float) -> Words:
        """As in "2 pegs, 1 dia."."""
        return Words(
            f"{count} {noun}{'s' if count > 1 else ''}, {self.words('dia.', diameter).text}",
            keys=(f"{noun}s.count", f"{noun}s.diameter"),
        )
