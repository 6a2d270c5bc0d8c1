"""Typed inputs: a joint as the engine understands it."""

from collections.abc import Iterable, Mapping

from attrs import field, fields, frozen

from treenail.engine.advisories import Advisory
from treenail.engine.numbers.units import System
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Standard, Variation
from treenail.grammar.diagnostics import Diagnostic


@frozen
class Picture:
    """An image for a report: a logo or a sketch."""

    name: str
    media_type: str
    content: bytes = field(repr=False)


@frozen
class Project:
    """The details of a job that a report's title block shows."""

    name: str = ""
    number: str = ""
    address: str = ""
    engineer: str = ""
    checker: str = ""
    date: str = ""
    revision: str = ""
    firm: str = ""
    building_code: str = ""
    load_standard: str = ""
    """For loads that were combined elsewhere."""
    forces: str = ""
    """Where they come from."""
    logo: Picture | None = None

    @property
    def texts(self) -> dict[str, str]:
        """The text fields that are filled in, by name."""
        found = ((one.name, getattr(self, one.name)) for one in fields(Project))
        return {name: text for name, text in found if text and isinstance(text, str)}


@frozen
class Effect:
    """The unfactored forces that one load, such as snow, puts on a joint."""

    kind: str
    name: str
    forces: Mapping[str, float]
    """By symbol."""
    group: str = ""
    reversible: bool = False
    step: str = ""
    """Effects of one name and different steps, as the rows of an envelope, are alternatives."""
    level: str = ""
    """It is "allowable" if it has its factor already; else "strength" or empty."""


@frozen
class Share:
    """One term of a combination."""

    factor: float
    symbol: str
    forces: Mapping[str, float]
    """Before the factor."""


@frozen
class Combination:
    """The load combination that a load case came from."""

    number: str
    """Its row in the load standard's table."""
    shares: tuple[Share, ...]
    shortest: str
    """The symbol of the load that sets its duration."""
    same_as: tuple[str, ...] = ()
    """The names of the others that come to the same forces and duration."""


@frozen
class Loading:
    """A joint's effects, and the load standard that combines them."""

    standard: Standard
    given: Mapping[str, Given]
    """That standard's own inputs, by symbol."""
    effects: tuple[Effect, ...]


@frozen
class Load:
    """One load case: its name, and the inputs that it gives."""

    name: str
    given: Mapping[str, Given] = field(factory=dict)
    combination: Combination | None = None


@frozen
class Remark:
    """Something doubtful in the way that a joint was written."""

    message: str
    clause: str = ""
    fix: str = ""
    """For a doubt that could change the verdict, how to settle it."""
    reason: str = ""
    """For such a doubt that is settled, the engineer's own words."""


IN_DOUBT = "reading.in_doubt"
"""The input by which rules learn of a doubt that is not settled. To others it is a caution."""
BY_OTHERS = "by_others"
"""The key of a connection that someone else designs, and of the rules that only list its loads."""
NO_LOAD = Load("No load")


@frozen
class Waiver:
    """An engineer's acceptance of a check that is outside its limits of validity."""

    check: str
    reason: str
    by: str


@frozen
class Claim:
    """A figure from a calculation made elsewhere."""

    name: str
    """A symbol, or a check's id."""
    text: str
    value: float
    half_digit: float
    """Half a unit of the last digit typed."""
    load: str = ""


@frozen
class UnusedKey:
    """A key that only another edition of the pack reads."""

    key: str
    text: str
    edition: str


@frozen
class Position:
    """Where a joint stands in a frame, and the detail that makes it."""

    detail: str
    member: str
    end: str
    into: str
    """The timber that it enters, or "support"."""

    @property
    def id(self) -> str:
        return f"{self.member}:{self.end}"


@frozen
class Joint:
    """A joint ready to check: its standard, input values and load cases."""

    id: str
    title: str
    standard: Standard
    given: Mapping[str, Given]
    """By symbol."""
    loads: tuple[Load, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    claims: tuple[Claim, ...] = ()
    unused: tuple[UnusedKey, ...] = ()
    notes: str = ""
    advisories: tuple[Advisory, ...] = ()
    loading: Loading | None = None
    remarks: tuple[Remark, ...] = ()
    force_source: str = ""
    """Where in a table of member forces its loads were read."""
    sketch: Picture | None = None
    position: Position | None = None
    own: Mapping[str, Given] | None = None
    """In a frame, the inputs that its detail gives. The others are from the frame."""
    clashes: tuple[str, ...] = ()
    """In a frame, each way in which its cuts meet another joint's, or run off the timber."""

    @property
    def from_frame(self) -> set[str]:
        """The symbols whose values a frame supplies."""
        own = self.given if self.own is None else self.own
        return {name for name, value in self.given.items() if own.get(name) != value}

    @property
    def variations(self) -> list[Variation]:
        """The changes that advice may try: none to a size that a frame supplies."""
        supplied = self.from_frame - set(self.own or ())
        return [one for one in self.standard.variations if one.name not in supplied]

    @property
    def standards(self) -> tuple[Standard, ...]:
        """The joint's standard, and its load standard if it has one."""
        return (self.standard, self.loading.standard) if self.loading else (self.standard,)


@frozen
class UnreadableJoint:
    """A joint of a project that has bad input. It is reported, and the others are checked."""

    id: str
    title: str
    diagnostics: tuple[Diagnostic, ...]
    verdict = "error"


@frozen
class Submission:
    """All that one file asks to have checked."""

    project: Project
    joints: tuple[Joint | UnreadableJoint, ...]
    remarks: tuple[str, ...] = ()
    """What was assumed in reading the file."""
    files: tuple[str, ...] = ()
    """The other files that it names, and that were read."""
    hints: tuple[str, ...] = ()
    """Advice to the file's author, which no report carries."""


def system_for(joints: Iterable[Joint]) -> System:
    """The units of a report for which none are asked: those of its first joint's rules."""
    return next((joint.standard.system for joint in joints), "us")
