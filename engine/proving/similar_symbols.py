"""Tells when a reader would take two symbols for one."""

import unicodedata

# Each Latin letter, with what looks the same in print. Pairs that engineers tell apart every day,
# such as d and D, or p and rho, are left out.
_TWINS = {
    "A": "ΑА", "B": "ΒВ", "C": "С", "E": "ΕЕ", "H": "ΗН", "J": "Ј", "K": "ΚК", "M": "ΜМ",
    "N": "Ν", "O": "0ΟО", "P": "ΡР", "S": "Ѕ", "T": "ΤТ", "X": "ΧХ", "Y": "ΥУ", "Z": "Ζ",
    "a": "а", "c": "с", "d": "ԁ", "e": "е", "h": "һ", "i": "і", "j": "ј", "l": "I1ΙІ",
    "o": "οо", "p": "р", "s": "ѕ", "v": "ν", "x": "х", "y": "у",
    "Γ": "Г", "Π": "П", "Φ": "Ф", "φ": "ф", "κ": "к",
}  # fmt: skip
_PLAIN = {ord(twin): letter for letter, twins in _TWINS.items() for twin in twins}


def appearance(name: str) -> tuple[str, ...]:
    """A key that is equal for two names that look alike, as typed or as typeset."""
    parts = unicodedata.normalize("NFKC", name).split("_")
    return tuple(_greek(part).translate(_PLAIN) for part in parts if part)


def _greek(part: str) -> str:
    """Reports print `theta` as θ and `Delta` as Δ."""
    if part not in (part.lower(), part.title()):
        return part
    letter = part.upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(
            f"GREEK {'SMALL' if part.islower() else 'CAPITAL'} LETTER {letter}"
        )
    except KeyError:
        return part
