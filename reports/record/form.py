"""What a record must look like before any of it is used. A report is untrusted input."""

import math
import re
from collections.abc import Mapping
from typing import Any, TypeGuard

from treenail.engine.library import EDITION
from treenail.grammar.source import MAX_TEXT_BYTES

RECORD_OPENING = '<script type="application/json" id="treenail-record">'
_NOT_TEXT = re.compile("[\ud800-\udfff]")


class DamagedRecordError(Exception):
    """Holds the part that is damaged."""


def _text(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and not _NOT_TEXT.search(value)


def _number(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _answer(value: object) -> bool:
    return isinstance(value, bool)


def _count(value: object) -> bool:
    return type(value) is int and 0 < value < 10**6


def _texts(found: object) -> bool:
    return isinstance(found, dict) and all(map(_text, (*found, *found.values())))


def _results(found: object) -> bool:
    return isinstance(found, dict) and all(
        _text(path) and (isinstance(value, float | bool | None) or _text(value))
        for path, value in found.items()
    )


# A dict stands for an object with those keys, a list for any number of its member, and a tuple
# for alternatives. A function is a test, and anything else stands for itself.
# Format 1 is released. Its keys are spelt out here, and follow no class that may grow.
_PROJECT_KEYS = ("name", "number", "address", "engineer", "checker", "date", "revision")
_OPTIONS = {"units": ("us", "si"), "paper": ("letter", "a4"), "summary": _answer}
_JOINT_1 = {
    "inputs": lambda value: isinstance(value, dict),  # Read like any joint file.
    "claims": [
        {
            **dict.fromkeys(("name", "text", "load"), _text),
            **dict.fromkeys(("value", "half_digit"), _number),
        }
    ],
    "unused": [dict.fromkeys(("key", "text", "edition"), _text)],
}
_UNREADABLE = {
    "id": _text,
    "title": _text,
    "faults": [lambda parts: _fits(parts, [_text]) and len(parts) == 4],
}
_FORMAT_1 = {
    "format": lambda value: isinstance(value, int),
    "program": _text,
    "layout": _text,
    "options": (_OPTIONS, {**_OPTIONS, "typesetter": _text}),
    "project": dict.fromkeys(_PROJECT_KEYS, _text),
    "remarks": [_text],
    "joints": [(_JOINT_1, _UNREADABLE)],
    "rules": [
        {
            "name": lambda name: _text(name) and re.fullmatch(rf"[\w-]+@{EDITION.pattern}", name),
            "sha256": _text,
            "released": _answer,
            "text": lambda text: _text(text) and len(text) <= MAX_TEXT_BYTES,
        }
    ],
    "results": _results,
    "pages": [_text],
}

_JOINT_2 = {**_JOINT_1, "remarks": [dict.fromkeys(("message", "clause"), _text)], "source": _text}
_OPTIONS_2 = {**_OPTIONS, "typesetter": _text, "spelt_out": _text}
# From format 2 on, a later version may add keys at the top and to the project's details.
_FORMAT_2 = {
    **{key: _FORMAT_1[key] for key in ("format", "program", "remarks", "rules", "results")},
    "options": (_OPTIONS, _OPTIONS_2),
    "project": _texts,
    "pictures": _texts,
    "joints": [(_JOINT_2, _UNREADABLE)],
    "advisories": [dict.fromkeys(("edition", "message", "use"), _text)],
    "sections": [[_count]],
    "sheets": lambda found: isinstance(found, dict) and all(map(_count, found.values())),
}
FORMS: dict[int, dict[str, Any]] = {1: _FORMAT_1, 2: _FORMAT_2}


def require_form(record: Mapping[str, Any]) -> None:
    form = FORMS[record["format"]]
    for part in (*form, *(record if record["format"] == 1 else ())):
        if part not in record or part not in form or not _fits(record[part], form[part]):
            raise DamagedRecordError(part[:40])


def _fits(value: object, form: Any) -> bool:
    if isinstance(form, dict):
        if not isinstance(value, dict) or value.keys() != form.keys():
            return False
        return all(_fits(value[key], inner) for key, inner in form.items())
    if isinstance(form, list):
        return isinstance(value, list) and all(_fits(item, form[0]) for item in value)
    if isinstance(form, tuple):
        return any(_fits(value, alternative) for alternative in form)
    return bool(form(value) if callable(form) else value == form)
