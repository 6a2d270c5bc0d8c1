"""Typed inputs: a joint as the engine understands it."""

from collections.abc import Mapping

from attrs import field, frozen

from treenail.engine.advisories import Advisory
from treenail.engine.numbers.values import Given
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic


@frozen
class Project:
    name: str = ""
    number: str = ""
    address: str = ""
    engineer: str = ""
    checker: str = ""
    date: str = ""
    revision: str = ""


@frozen
class Load:
    name: str
    given: Mapping[str, Given] = field(factory=dict)


NO_LOAD = Load("No load")


@frozen
class Waiver:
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
class Joint:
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
