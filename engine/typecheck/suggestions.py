"""What the author most likely meant by a name that nothing defines."""

import re
import unicodedata
from collections.abc import Collection, Mapping

from treenail.engine.numbers.units import ALSO_SYMBOLS, UNITS
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import character_name, closest, listed

_ANSWERS = {"true": "yes", "false": "no"}
_DEFINE = "Define it, add it as an input, or use the pack that defines it."
_SAME_FUNCTION = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    "lg": "log10",
    "loge": "ln",
    "cotan": "cot",
    "ctg": "cot",
    "tg": "tan",
    "ceil": "round_up",
    "ceiling": "round_up",
    "roundup": "round_up",
    "floor": "round_down",
    "rounddown": "round_down",
    "minimum": "min",
    "maximum": "max",
    "average": "mean",
    "avg": "mean",
    "stdev": "deviation",
}


def function_meant(name: str, functions: Mapping[str, str], formulas: Collection[str]) -> str:
    """Advice for an unknown function. No built-in is offered by likeness: sinh is not sin."""
    typed = name.lower()
    if typed == "log":
        return "Say which: ln is the natural logarithm, and log10 the one to base 10."
    jumbled = (known for known in functions if sorted(known) == sorted(typed))
    if meant := _SAME_FUNCTION.get(typed) or next(jumbled, None):
        return f'Did you mean "{meant}"? The form is: {functions[meant]}'
    if meant := closest(name, formulas):
        return f'Did you mean "{meant}"?'
    return f"The functions are {listed(list(functions), 'and')}."


def meant_by(node: s.Name, symbols: Collection[str]) -> str:
    """Advice on what the author probably meant by an undefined name."""
    name, span = node.text, node.span
    before = span.source.text[max(0, span.start - 40) : span.start]
    if name.lower() in (*_ANSWERS, *_ANSWERS.values()):
        return f"Write {_ANSWERS.get(name.lower(), name.lower())}, in lower case."
    if re.search(r"--\s*$", before):
        return 'Start a comment with "#".'
    if name.rstrip("23") in UNITS and name.rstrip("23") not in ALSO_SYMBOLS:
        if re.search(r"\d ?[A-Za-z]+ ?[*/] ?$", before):
            return "A compound unit goes in brackets, as in: 3 [N/mm^2]"
        return f"A unit stands right after a number, as in: 1 {name}"
    if name[-1] in "23" and name[:-1] in symbols:
        return f"For a power, write {name[:-1]}^{name[-1]}."
    for at in range(1, min(len(name), 40)):
        if name[:at] in symbols and name[at:] in symbols:
            return f"To multiply, write {name[:at]} * {name[at:]}."
    if twin := next((other for other in symbols if _spelt(other) == _spelt(name)), None):
        return f'Did you mean "{twin}"? A symbol is typed the same way throughout.'
    meant = closest(name, symbols)
    fix = f'Did you mean "{meant}"?' if meant else _DEFINE
    if odd := next((letter for letter in name if not letter.isascii()), None):
        fix += f"\nThis name holds {character_name(odd)}."
    return fix


def _spelt(name: str) -> str:
    """With Greek letters spelt out and subscripts run together: `γ_M` is `gammaM`."""

    def word(letter: str) -> str:
        *script, last = unicodedata.name(letter, "?").split()
        return last.lower().replace("lamda", "lambda") if "GREEK" in script else letter

    return "".join(map(word, unicodedata.normalize("NFKC", name).replace("_", "")))
