"""Finds each end and each meeting of a frame that no detail accounts for."""

from collections.abc import Iterator

from treenail.engine.frame import diagrams
from treenail.engine.frame.model import ENDS
from treenail.engine.frame.timbers import End, Timber, Timbers
from treenail.grammar.diagnostics import listed


def carries_force(timbers: Timbers, end: End) -> bool:
    """Unless the table shows that it does not."""
    forces = diagrams.at_end(timbers.frame, end)
    return forces is None or any(any(case.values()) for case in forces.values())


def uncovered(timbers: Timbers) -> Iterator[tuple[str, str]]:
    """The id of each end that needs a detail and has none, and why it needs one."""
    positions = timbers.frame.positions
    for end in timbers.ends.values():
        met = timbers.met_by(end)
        if end.id in positions:
            continue
        if not met and carries_force(timbers, end):
            yield end.id, "It stands on a support, and no detail makes it."
        elif met and not _is_entered(timbers, end, met):
            names = listed([timber.name for timber in met], "and")
            yield end.id, f"It meets {names}, and no detail makes it."
    yield from _crossings(timbers)


def _is_entered(timbers: Timbers, end: End, met: list[Timber]) -> bool:
    """Whether it is the one timber there that the others hang on."""
    ends = [timber.end_at(end.point) for timber in met]
    if not any(other and timbers.host_of(other) is end.timber for other in ends):
        return False
    # Where another runs on through the place, or is entered too, the two must still be joined.
    free = [other for other in ends if other is None or other.id not in timbers.frame.positions]
    entered = {timbers.host_of(other) for other in ends if other}
    return not any(other is None or other.timber in entered for other in free)


def _crossings(timbers: Timbers) -> Iterator[tuple[str, str]]:
    """Timbers that both run on through a node, as in a lap, which no detail of an end can make."""
    seen = set()
    for timber in timbers.by_name.values():
        for end in (End(timber, member, side) for member in timber.members for side in ENDS):
            through = [one.name for one in timbers.at(end.point) if not one.end_at(end.point)]
            if len(through) > 1 and (names := tuple(sorted(through))) not in seen:
                seen.add(names)
                words = f"{listed(names, 'and')} cross there. End one at that node, with a detail."
                yield end.id, words
