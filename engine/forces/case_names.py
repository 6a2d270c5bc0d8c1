"""What the name of a load case suggests."""

import re
from collections.abc import Mapping

from treenail.engine.numbers.values import folded

_FACTORED = re.compile(
    r"(?<![a-z])(asd|sls|allowable|service|serviceability|working|factored)(?![a-z])"
    r"|(?<![\d.])0?[.,](6|7|45|525)0*(?!\d)"
)


def says_factored(case: str) -> bool:
    """Whether a name such as "Wind ASD" or "0.6W" says that its load has a factor on it."""
    return bool(_FACTORED.search(case.casefold()))


def kind_suggested(case: str, spellings: Mapping[str, str]) -> str:
    """Guess a case's kind of load from its name, if that names one unfactored load; else ""."""
    name = folded(re.sub(r"^\d+ ", "", case))
    if name in spellings:
        return spellings[name]
    match = re.fullmatch(r"([a-z]{4,}) ?(\d{0,2}|load|[a-z]*(?: [a-z]+)?)", name)
    named = {spellings[word] for word in re.findall("[a-z]{2,}", name) if word in spellings}
    return spellings.get(match[1], "") if match and len(named) == 1 and "roof" not in name else ""
