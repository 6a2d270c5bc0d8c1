"""What the designer of a connection that is by others needs to know: its greatest forces."""

from collections.abc import Iterator

from attrs import frozen

from treenail.engine.assessment import JointResult
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import System
from treenail.engine.standard import Symbol
from treenail.reports.wording import key_of


@frozen
class Extreme:
    """The greatest value of one load in one direction."""

    load: Symbol
    value: float
    case: str
    either_way: bool

    @property
    def name(self) -> str:
        word = key_of(self.load).removeprefix("load.").replace("_", " ")
        if self.either_way:
            return f"{word} either way"
        return (
            word if self.value > 0 else "compression" if word == "tension" else f"negative {word}"
        )


def extremes(result: JointResult) -> Iterator[Extreme]:
    """Each load at its greatest in each direction in which it acts."""
    joint = result.joint
    for load in joint.standard.loads:
        unsigned = joint.standard.inputs.get(key_of(load).replace("load.", "either_way.", 1))
        either_way = bool(unsigned and joint.given.get(unsigned.name))
        values = [
            (v, c.name) for c in joint.loads if isinstance(v := c.given.get(load.name), float)
        ]
        for sign in (1,) if either_way else (1, -1):
            sizes = [(abs(v) if either_way else sign * v, case) for v, case in values]
            size, case = max(sizes, key=lambda pair: pair[0], default=(0.0, ""))
            if size > 0:
                yield Extreme(load, sign * size, case, either_way)


def forces_in_words(result: JointResult, system: System, *others: JointResult) -> str:
    """As in "tension 900 lbf under 0.6D + 0.6W". Of several joints, the greatest of any."""
    greatest: dict[str, tuple[Extreme, str]] = {}
    for joint in (result, *others):
        for one in extremes(joint):
            if one.name not in greatest or abs(one.value) > abs(greatest[one.name][0].value):
                greatest[one.name] = one, f" at {joint.id}" if others else ""
    found = (
        f"{one.name} {stated(abs(one.value), one.load.kind, system)}{where} under {one.case}"
        for one, where in greatest.values()
    )
    return "; ".join(found) or "no force is given"
