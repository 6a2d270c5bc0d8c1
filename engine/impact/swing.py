"""The most that a change of rules does to some joints, in a few sentences."""

from collections.abc import Sequence

from attrs import frozen

from treenail.engine.impact.differences import JointImpact
from treenail.grammar.diagnostics import counted, listed


@frozen
class Shift:
    """A change in one capacity of one joint, as a fraction of what it was."""

    fraction: float
    joint: str
    check: str

    @property
    def words(self) -> str:
        times = 1 + self.fraction
        large = f", to {times:.3g} times what it was" if not 0.5 < times < 2 else ""
        return f"{abs(self.fraction):.1%}{large} ({self.check}, in {self.joint})"


@frozen
class Swing:
    """The greatest rise and fall in capacity over some joints, and each verdict that changes."""

    joints: int
    rise: Shift | None
    fall: Shift | None
    verdicts: dict[tuple[str, str], list[str]]
    """The joints that go from one verdict to another."""
    untried: bool = False
    """No figure of any joint moves."""

    @classmethod
    def of(cls, joints: Sequence[JointImpact]) -> "Swing":
        tried = [joint for joint in joints if joint.concerned and not joint.faults]
        shifts = [shift for joint in tried for shift in _shifts(joint)]
        shifts.sort(key=lambda shift: shift.fraction)
        verdicts: dict[tuple[str, str], list[str]] = {}
        for joint in (joint for joint in tried if joint.verdict_changed):
            before, after = joint.headlines
            verdicts.setdefault((before.verdict, after.verdict), []).append(joint.id)
        rise = shifts[-1] if shifts and shifts[-1].fraction > 0 else None
        fall = shifts[0] if shifts and shifts[0].fraction < 0 else None
        return cls(
            len(tried),
            rise,
            fall,
            verdicts,
            not any(one.checks or one.verdict_changed for one in tried),
        )

    @property
    def heading(self) -> str:
        if not self.joints:
            return "No example joint that comes with Treenail is checked under these rules."
        if self.untried:
            return f"None of the {self.joints} example joints tries this change."
        return f"Tried on {counted(self.joints, 'example joint')} that come with Treenail:"

    @property
    def lines(self) -> list[tuple[str, str]]:
        """Each finding under its label."""
        verdicts = [
            (f"From {before} to {after}", listed(joints, "and"))
            for (before, after), joints in self.verdicts.items()
        ]
        return [
            ("Greatest rise in capacity", self.rise.words if self.rise else "none"),
            ("Greatest fall in capacity", self.fall.words if self.fall else "none"),
            *(verdicts or [("Verdicts that change", "none")]),
        ] * (not self.untried)


def _shifts(joint: JointImpact) -> list[Shift]:
    """Of each strength check; and of the joint, since a check may be added or dropped."""
    found = [
        Shift(c.shift, joint.id, c.id)
        for c in joint.checks
        if c.shift and c.after and c.after.check.strength
    ]
    before, after = joint.headlines
    if joint.shift and joint.mode_changed:
        found.append(
            Shift(joint.shift, joint.id, f"{after.mode} governs in place of {before.mode}")
        )
    return found
