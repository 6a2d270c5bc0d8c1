"""Each mode's allowable load as a bar, against the demand."""

from attrs import frozen

from treenail.engine.judging import PASS, Outcome
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.units import System
from treenail.reports.wording import doubtful

_LONGEST = 290


@frozen
class Bar:
    title: str
    length: float
    demand: float | None
    """Where the demand falls along the bar."""
    caption: str
    governs: bool


def bars(outcomes: tuple[Outcome, ...], governing: Outcome | None, system: System) -> list[Bar]:
    """Those of the governing mode's dimension, since one scale serves them all."""
    if governing is None or governing.check.supply is None:
        return []
    kind = governing.check.supply.kind
    drawn = [
        (outcome, outcome.supply)
        for outcome in outcomes
        if outcome.check.strength and outcome.check.supply and outcome.supply is not None
        if outcome.check.supply.kind == kind
    ]
    scale = _LONGEST / max(1e-12, *(max(supply, o.demand or 0) for o, supply in drawn))
    return [
        Bar(
            outcome.check.title,
            round(max(0, supply) * scale, 1),
            None if outcome.demand is None else round(max(0, outcome.demand) * scale, 1),
            stated(supply, kind, system)
            + "*" * doubtful(outcome)
            + ("" if outcome.status == PASS else f", {outcome.status.replace('-', ' ')}"),
            outcome is governing,
        )
        for outcome, supply in drawn
    ]
