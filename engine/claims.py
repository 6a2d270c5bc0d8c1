"""Compares the figures of a calculation made elsewhere with our own."""

from attrs import frozen

from treenail.engine.assessment import Case, JointResult
from treenail.engine.evaluation import Evaluation
from treenail.engine.joints import Claim
from treenail.engine.judging import judge
from treenail.engine.numbers.values import Kind, holds

RELATIVE_TOLERANCE = 0.005


@frozen
class Comparison:
    """A figure claimed from another calculation, beside the one computed here."""

    claim: Claim
    kind: Kind
    clause: str
    ours: float | None
    agrees: bool
    unsafe: bool
    """Whether relying on the claimed figure would make some check look better than it is."""

    @property
    def finding(self) -> str:
        if self.ours is None:
            return "cannot be confirmed: this calculation has no such value"
        side = "on the unsafe side" if self.unsafe else "not on the unsafe side"
        return "agrees" if self.agrees else f"disagrees, {side}"


def compare_claims(result: JointResult) -> list[Comparison]:
    """Compares a joint's claims in calculation order: the first to differ is the likely cause."""
    standard = result.joint.standard
    clauses, steps = list(standard.clauses), [*standard.symbols, *standard.checks]
    cases = {case.load.name: case for case in result.cases}
    found = [_compare(c, cases.get(c.load, result.governing_case)) for c in result.joint.claims]
    return sorted(found, key=lambda c: (clauses.index(c.clause), steps.index(c.claim.name)))


def _compare(claim: Claim, case: Case) -> Comparison:
    standard = case.joint.standard
    value: object
    if symbol := standard.symbols.get(claim.name):
        kind, clause, (value, _) = symbol.kind, symbol.clause, case.evaluation.value(symbol)
        unsafe = _is_unconservative(claim, case)
    else:
        outcome = next(o for o in case.outcomes if o.check.id == claim.name)
        assert outcome.check.supply
        kind, clause = outcome.check.supply.kind, outcome.check.clause
        value = outcome.supply if outcome.check.strength else outcome.demand
        unsafe = value is not None and (claim.value > value) == outcome.check.strength
    if not isinstance(value, float):
        return Comparison(claim, kind, clause, None, agrees=False, unsafe=False)
    allowed = max(RELATIVE_TOLERANCE * abs(value), claim.half_digit)
    agrees = holds(abs(claim.value - value), "<=", allowed)
    return Comparison(claim, kind, clause, value, agrees, unsafe and not agrees)


def _is_unconservative(claim: Claim, case: Case) -> bool:
    """Put the claimed value in, and see whether a capacity rises or a demand falls."""
    theirs = Evaluation(case.joint.standard, {**case.evaluation.given, claim.name: claim.value})
    for ours in case.outcomes:
        other = judge(ours.check, theirs, ours.load)
        for more, less in ((other.supply, ours.supply), (ours.demand, other.demand)):
            if more is not None and less is not None and holds(more, ">", less):
                return True
    return False
