"""How every form of output names a verdict, a source and an input."""

from fractions import Fraction

from treenail.engine.judging import Outcome
from treenail.engine.numbers.figures import as_typed, stated
from treenail.engine.numbers.units import LENGTH, System
from treenail.engine.numbers.values import Given, equal, quantity
from treenail.engine.standard import Citations, Symbol
from treenail.grammar.diagnostics import plain

OUTSIDE_LIMITS = "* From outside its limits of validity, so not a capacity to rely on."


def verdict_words(verdict: str, only_results: bool = False) -> str:
    """Values that were computed as asked have passed no check, so they are not said to pass."""
    if verdict == "pass" and only_results:
        return "computed"
    return "needs review" if verdict == "review" else verdict.replace("-", " ")


def cited(citations: Citations) -> str:
    return "; ".join(" ".join(citation).strip() for citation in citations) or "Decision"


def key_of(symbol: Symbol) -> str:
    return symbol.entry.key if symbol.entry else symbol.name


def in_words(symbol: Symbol) -> str:
    """As a sentence names it: "the width of the tenon"."""
    words = lowered(plain(symbol.description).partition(",")[0])
    return words if words.startswith("the ") else f"the {words}"


def lowered(text: str) -> str:
    """Its first word as it stands within a sentence, unless that is an abbreviation."""
    return text if text[:2].isupper() and text[1:2].isalpha() else text[:1].lower() + text[1:]


def measured(value: Given, symbol: Symbol, system: System, exactly: bool = True) -> str:
    """Inches as a tape reads them, where that is exact. Otherwise in full, or else rounded."""
    taped = (
        isinstance(value, float) and symbol.kind.dimension == LENGTH and _on_a_tape(value, system)
    )
    return taped or (as_typed if exactly else stated)(value, symbol.kind, system)


def length_words(value: float, system: System) -> str:
    return _on_a_tape(value, system) or stated(value, quantity(LENGTH), system)


def _on_a_tape(value: float, system: System) -> str:
    whole, part = divmod(Fraction(round(value * 16), 16), 1)
    exact = system == "us" and value > 0 and equal(value, float(whole + part))
    return " ".join([*map(str, filter(None, (whole, part))), "in"]) if exact else ""


def capacity_words(outcome: Outcome, noun: str) -> str:
    """A figure from outside its limits is never called a plain capacity."""
    return noun if outcome.within_limits else f"{noun} (outside its limits)"


def doubtful(outcome: Outcome | None) -> bool:
    """Whether its capacity takes the mark that `OUTSIDE_LIMITS` explains."""
    return bool(
        outcome
        and outcome.check.strength
        and outcome.supply is not None
        and not outcome.within_limits
    )
