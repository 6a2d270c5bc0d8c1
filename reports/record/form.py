"""What a record must look like before any of it is used. A report is untrusted input."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeGuard

from treenail.engine.library import EDITION
from treenail.grammar.source import MAX_TEXT_BYTES

RECORD_OPENING = '<script type="application/json" id="treenail-record">'
_NOT_TEXT = re.compile("[\ud800-\udfff]")


class DamagedRecordError(Exception):
    """A record is malformed. The message names the damaged part."""


def require(sound: bool, part: str) -> None:
    """Raise DamagedRecordError for this part of a record unless it is sound."""
    if not sound:
        raise DamagedRecordError(part[:40])


def is_text(value: object) -> TypeGuard[str]:
    """Whether a value is a string with no lone surrogates."""
    return isinstance(value, str) and not _NOT_TEXT.search(value)


def _number(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _answer(value: object) -> bool:
    return isinstance(value, bool)


def _count(value: object) -> bool:
    return type(value) is int and 0 < value < 10**6


def _texts(found: object) -> bool:
    return isinstance(found, dict) and all(map(is_text, (*found, *found.values())))


def _numbers(count: int) -> Callable[[Any], bool]:
    return lambda found: fits(found, [_number]) and len(found) == count


def _named(form: object) -> Callable[[Any], bool]:
    return lambda found: (
        isinstance(found, dict) and all(is_text(k) and fits(v, form) for k, v in found.items())
    )


def _results(found: object) -> bool:
    return isinstance(found, dict) and all(
        is_text(path) and (isinstance(value, float | bool | None) or is_text(value))
        for path, value in found.items()
    )


# A dict stands for an object with those keys, a list for any number of its member, and a tuple
# for alternatives. A function is a test, and anything else stands for itself.
# Format 1 is released. Its keys are spelt out here, and follow no class that may grow.
_PROJECT_KEYS = ("name", "number", "address", "engineer", "checker", "date", "revision")
_OPTIONS = {"units": ("us", "si"), "paper": ("letter", "a4"), "summary": _answer}
_JOINT_1 = {
    "inputs": lambda value: isinstance(value, dict),  # Checked against its rules when it is read.
    "claims": [
        {
            **dict.fromkeys(("name", "text", "load"), is_text),
            **dict.fromkeys(("value", "half_digit"), _number),
        }
    ],
    "unused": [dict.fromkeys(("key", "text", "edition"), is_text)],
}
_UNREADABLE = {
    "id": is_text,
    "title": is_text,
    "faults": [lambda parts: fits(parts, [is_text]) and len(parts) == 4],
}
_FORMAT_1 = {
    "format": lambda value: isinstance(value, int),
    "program": is_text,
    "layout": is_text,
    "options": (_OPTIONS, {**_OPTIONS, "typesetter": is_text}),
    "project": dict.fromkeys(_PROJECT_KEYS, is_text),
    "remarks": [is_text],
    "joints": [(_JOINT_1, _UNREADABLE)],
    "rules": [
        {
            "name": lambda name: is_text(name) and re.fullmatch(rf"[\w-]+@{EDITION.pattern}", name),
            "sha256": is_text,
            "released": _answer,
            "text": lambda text: is_text(text) and len(text) <= MAX_TEXT_BYTES,
        }
    ],
    "results": _results,
    "pages": [is_text],
}

_JOINT_2 = {
    **_JOINT_1,
    "remarks": [dict.fromkeys(("message", "clause"), is_text)],
    "source": is_text,
}
_OPTIONS_2 = {**_OPTIONS, "typesetter": is_text, "spelt_out": is_text}
# From format 2 on, a later version may add keys at the top and to the project's details.
_FORMAT_2 = {
    **{key: _FORMAT_1[key] for key in ("format", "program", "remarks", "rules", "results")},
    "options": (_OPTIONS, _OPTIONS_2),
    "project": _texts,
    "pictures": _texts,
    "joints": [(_JOINT_2, _UNREADABLE)],
    "advisories": [dict.fromkeys(("edition", "message", "use"), is_text)],
    "sections": [[_count]],
    "sheets": lambda found: isinstance(found, dict) and all(map(_count, found.values())),
}

_SHEET: dict[str, Any] = {"text": is_text, "marks": _count, "sha256": is_text}
_REMARK_3 = dict.fromkeys(("message", "clause", "fix", "reason"), is_text)
_OPTIONS_3 = {**_OPTIONS, "full": _answer}
_FORMAT_3 = {
    **{key: form for key, form in _FORMAT_2.items() if key not in ("sections", "sheets")},
    "options": (_OPTIONS_3, {**_OPTIONS_3, "spelt_out": is_text}),
    "joints": [({**_JOINT_2, "remarks": [_REMARK_3]}, _UNREADABLE)],
    "pages": (
        {"markup": is_text, "lines": [is_text]},
        {"markup": is_text, "sheets": [_SHEET], "fonts": [is_text], "seal": is_text},
    ),
}
_FRAME = {
    **dict.fromkeys(("source", "sections_by_others", "section_rules"), is_text),
    "up": ("x", "y", "z"),
    "shear_has_sign": _answer,
    "columns": [is_text],
    "combined": _texts,
    "members": [
        {
            **dict.fromkeys(("name", "section", "timber"), is_text),
            **dict.fromkeys(("start", "end"), _numbers(3)),
            **dict.fromkeys(("rotation", "start_overhang", "end_overhang"), _number),
        }
    ],
    "sections": _named(lambda keys: isinstance(keys, dict)),
    "positions": [dict.fromkeys(("detail", "member", "end", "into"), is_text)],
    "loading": lambda keys: isinstance(keys, dict),
    "forces": _named(_named([_numbers(6)])),
    "remarks": [_REMARK_3],
    "unchecked": [{**_JOINT_2, "remarks": [_REMARK_3]}],
}
FORMS: dict[int, dict[str, Any]] = {1: _FORMAT_1, 2: _FORMAT_2, 3: _FORMAT_3}
RELEASES = {"0.1.0": 1, "0.2.0": 2, "0.3.0": 3}
"""Each version of Treenail, with the format that it writes."""


def require_form(record: Mapping[str, Any]) -> None:
    """Raise DamagedRecordError unless a record matches the schema of its format."""
    form = FORMS[record["format"]]
    for part in (*form, *(record if record["format"] == 1 else ())):
        if part not in record or part not in form or not fits(record[part], form[part]):
            raise DamagedRecordError(part[:40])
    if record["format"] > 2 and "frame" in record and not fits(record["frame"], _FRAME):
        raise DamagedRecordError("frame")


def fits(value: object, form: Any) -> bool:
    """Whether a JSON value matches a schema, written as those above are."""
    if isinstance(form, dict):
        if not isinstance(value, dict) or value.keys() != form.keys():
            return False
        return all(fits(value[key], inner) for key, inner in form.items())
    if isinstance(form, list):
        return isinstance(value, list) and all(fits(item, form[0]) for item in value)
    if isinstance(form, tuple):
        return any(fits(value, alternative) for alternative in form)
    return bool(form(value) if callable(form) else value == form)
