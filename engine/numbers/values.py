"""What a symbol can hold, and the kinds that the checker tells apart."""

import enum
import functools
import re
from collections.abc import Iterable, Mapping
from typing import Any

from attrs import evolve, field, frozen

from treenail.engine.numbers.units import NUMBER, Dimension

TOLERANCE = 1e-9
"""Two numbers are equal when they differ by no more than this fraction of the larger."""


class Gap(enum.Enum):
    """Why there is no value."""

    NOT_APPLICABLE = "not applicable"
    MISSING = "missing"
    OUT_OF_SCOPE = "out of scope"
    NO_ROW = "no row"
    """Out of scope, unless an input can stand in for the table."""
    BEYOND_WAIVER = "beyond waiver"
    """Out of scope, and no waiver can accept it."""
    FAULT = "cannot be computed"


@frozen(slots=False)
class Reason:
    """One reason why a value is absent, or why a check does not pass."""

    gap: Gap
    text: str
    clause: str = ""
    key: str = ""
    """For a missing value, the joint key that would supply it."""


@frozen(slots=False)
class Absent:
    """No value, with the reasons. Arithmetic passes it on, so it never turns into a number."""

    reasons: tuple[Reason, ...]

    @classmethod
    def because(cls, gap: Gap, text: str, clause: str = "", key: str = "") -> "Absent":
        return cls((Reason(gap, text, clause, key),))

    @classmethod
    def among(cls, values: Iterable[Any]) -> "Absent":
        """Merges the absent values among these. Any other gap outranks "not applicable"."""
        absent = [value for value in values if isinstance(value, Absent)]
        if len(absent) == 1 and len(absent[0].reasons) == 1:
            return absent[0]
        reasons = dict.fromkeys(reason for value in absent for reason in value.reasons)
        open_questions = [reason for reason in reasons if reason.gap is not Gap.NOT_APPLICABLE]
        return cls(tuple(open_questions or reasons))

    @property
    def not_applicable(self) -> bool:
        return self.reasons[0].gap is Gap.NOT_APPLICABLE

    @property
    def state(self) -> str:
        gaps = {reason.gap for reason in self.reasons}
        if gaps <= {Gap.NOT_APPLICABLE, Gap.MISSING}:
            return self.reasons[0].gap.value
        return Gap.FAULT.value if Gap.FAULT in gaps else Gap.OUT_OF_SCOPE.value

    def placed_in(self, clause: str) -> "Absent":
        if all(reason.clause for reason in self.reasons):
            return self
        return Absent(tuple(r if r.clause else evolve(r, clause=clause) for r in self.reasons))

    def _pass_on(self, other: Any = None) -> "Absent":
        return Absent.among((self, other))

    __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __neg__ = __abs__ = _pass_on

    def __bool__(self) -> bool:
        raise TypeError("an absent value is neither yes nor no")


Series = tuple[float, ...]
Given = float | str | bool | Series
Value = Given | Absent


@frozen(slots=False)
class Kind:
    """A quantity of some dimension, a series of them, a choice among words, or yes/no."""

    form: str = "quantity"
    dimension: Dimension = NUMBER
    whole: bool = field(default=False, eq=False)
    choices: tuple[str, ...] = field(default=(), eq=False)
    aliases: Mapping[str, str] = field(factory=dict, eq=False)
    is_text: bool = field(default=False, eq=False)
    """A choice among any words at all, such as a name."""

    @property
    def series(self) -> bool:
        return self.form == "series"

    @property
    def numeric(self) -> bool:
        return self.form in ("quantity", "series")

    @property
    def member(self) -> "Kind":
        """The kind of each value of a series; for any other kind, itself."""
        return evolve(self, form="quantity") if self.series else self

    def described(self) -> str:
        if self.series:
            return f"a series, each value {self.dimension.described()}"
        return self.dimension.described() if self.form == "quantity" else f"a {self.form}"


PURE = Kind()
CHOICE = Kind("choice")
YES_NO = Kind("yes-or-no answer")


def quantity(dimension: Dimension) -> Kind:
    """The kind of a single number of this dimension."""
    return Kind(dimension=dimension)


def series_of(dimension: Dimension) -> Kind:
    """The kind of a series of numbers of this dimension."""
    return Kind("series", dimension)


def equal(a: float, b: float) -> bool:
    """Whether two numbers are equal within the tolerance."""
    return abs(a - b) <= TOLERANCE * max(abs(a), abs(b))


def holds(a: float, relation: str, b: float) -> bool:
    """Whether a comparison such as `a <= b` is true, taking nearly equal numbers as equal."""
    if equal(a, b):
        return relation in ("=", "<=", ">=")
    return relation == "<>" or relation[0] == ("<" if a < b else ">")


@functools.lru_cache(maxsize=1024)
def folded(choice: str) -> str:
    """A choice without the differences that typing makes: capitals, spaces and hyphens."""
    return " ".join(re.sub(r"[-_‐‑–—\u200b]", " ", choice).casefold().split())
