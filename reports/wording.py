"""How every form of output names a verdict, a source and an input."""

import itertools
import re
from collections.abc import Sequence
from fractions import Fraction

from treenail.engine.judging import Outcome
from treenail.engine.numbers.figures import as_typed, stated
from treenail.engine.numbers.units import LENGTH, System
from treenail.engine.numbers.values import Given, equal, quantity
from treenail.engine.standard import Citations, Symbol
from treenail.grammar.diagnostics import plain

OUTSIDE_LIMITS = "* From outside its limits of validity, so not a capacity to rely on."


def verdict_words(verdict: str, only_results: bool = False) -> str:
    """Word a verdict for display. A pass with no strength check is called "computed"."""
    if verdict == "pass" and only_results:
        return "computed"
    return "needs review" if verdict == "review" else verdict.replace("-", " ")


def cited(citations: Citations) -> str:
    """Join citations into one phrase, or "Decision" if there are none."""
    return "; ".join(" ".join(citation).strip() for citation in citations) or "Decision"


def key_of(symbol: Symbol) -> str:
    """Return a symbol's key in joint files, or its name if it is not an input."""
    return symbol.entry.key if symbol.entry else symbol.name


def in_words(symbol: Symbol) -> str:
    """Name a symbol as a sentence would: "the width of the tenon"."""
    words = lowered(plain(symbol.description).partition(",")[0])
    return words if words.startswith("the ") else f"the {words}"


def lowered(text: str) -> str:
    """Put the first letter in lower case, unless it starts an abbreviation."""
    return text if text[:2].isupper() and text[1:2].isalpha() else text[:1].lower() + text[1:]


def measured(value: Given, symbol: Symbol, system: System, exactly: bool = True) -> str:
    """Format a value: as fractional inches if exact, else in full, or rounded if not `exactly`."""
    is_length = symbol.kind.dimension == LENGTH
    taped = isinstance(value, float) and is_length and _on_a_tape(value, system)
    return taped or (as_typed if exactly else stated)(value, symbol.kind, system)


def length_words(value: float, system: System) -> str:
    """Format a length: in fractional inches where that is exact, and otherwise rounded."""
    return _on_a_tape(value, system) or stated(value, quantity(LENGTH), system)


def _on_a_tape(value: float, system: System) -> str:
    whole, part = divmod(Fraction(round(value * 16), 16), 1)
    exact = system == "us" and value > 0 and equal(value, float(whole + part))
    return " ".join([*map(str, filter(None, (whole, part))), "in"]) if exact else ""


def capacity_words(outcome: Outcome, noun: str) -> str:
    """Add "(outside its limits)" to the noun for a capacity, where that is so."""
    return noun if outcome.within_limits else f"{noun} (outside its limits)"


def doubtful(outcome: Outcome | None) -> bool:
    """Whether a check's capacity comes from outside its limits of validity, and so is starred."""
    if outcome is None:
        return False
    return outcome.check.strength and outcome.supply is not None and not outcome.within_limits


def in_ranges(ids: Sequence[str]) -> str:
    """Join ids, with each run of three or more as a range: "B-1 to B-4, B-7"."""

    def run_of(numbered: tuple[int, str]) -> object:
        at, name = numbered
        match = re.fullmatch(r"(.*?)([0-9]{1,9})", name)
        return (match[1], int(match[2]) - at) if match else at

    runs = ([name for _, name in run] for _, run in itertools.groupby(enumerate(ids), run_of))
    return ", ".join(f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(run) for run in runs)
