"""The forces of a frame at one end of a member, or at one place along a timber."""

import math

from treenail.engine.frame.model import FORCES, NEAR, Frame, Member, Row
from treenail.engine.frame.timbers import End, Timber
from treenail.engine.frame.vectors import Vector, dot, moved

ByCase = dict[str, dict[str, float]]
"""For each load case, each of FORCES."""
_MOST_MISMATCH = 0.005


def fault_of(frame: Frame, member: Member) -> str:
    """Why a member's forces cannot be used; else empty."""
    by_case = frame.forces.get(member.name, {})
    if lacking := [case for case in frame.cases if not by_case.get(case)]:
        under = f" under {lacking[0]}" if by_case else ""
        return f"Member {member.name} has no forces{under}. Export them."
    slack = max(2 * NEAR, _MOST_MISMATCH * member.length)
    for rows in by_case.values():
        first, last = rows[0][0], rows[-1][0]
        if abs(first) > slack or abs(last - member.length) > slack:
            return (
                f"The stations of member {member.name} run from {first:.4g} to {last:.4g} in, and "
                f"it is {member.length:.4g} in long. Export the forces of this model, at both ends."
            )
    return ""


def at_end(frame: Frame, end: End) -> ByCase | None:
    """The forces just inside an end, or None if the member's cannot be used."""
    if fault_of(frame, end.member):
        return None
    found = {}
    for case in frame.cases:
        rows = frame.forces[end.member.name][case]
        rows = rows if end.side == "start" else rows[::-1]
        found[case] = _named([row for row in rows if math.isclose(row[0], rows[0][0])][-1])
    return found


def at_place(frame: Frame, timber: Timber, point: Vector) -> list[ByCase]:
    """The forces on each side of a point, as far as the table has them."""
    sides = []
    for member in timber.members:
        station = dot(moved(point, member.start, -1), member.axis)
        slack = max(2 * NEAR, _MOST_MISMATCH * member.length)
        if not -slack <= station <= member.length + slack or fault_of(frame, member):
            continue
        rows = {
            case: [row for row in frame.forces[member.name][case] if abs(row[0] - station) <= slack]
            for case in frame.cases
        }
        if rows and all(rows.values()):
            interior = slack < station < member.length - slack
            picks = (0, -1) if interior and min(map(len, rows.values())) > 1 else (0,)
            sides += [{case: _named(found[at]) for case, found in rows.items()} for at in picks]
    return sides


def _named(row: Row) -> dict[str, float]:
    return dict(zip(FORCES, row[1:], strict=True))
