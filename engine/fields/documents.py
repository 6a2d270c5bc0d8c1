"""TOML and JSON files as nested data, with the line of each key for error messages."""

import datetime
import functools
import json
import numbers
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from treenail.engine.fields.field import Field
from treenail.grammar.diagnostics import (
    Diagnostic,
    Place,
    TreenailError,
    character_name,
    printable,
    problem,
)
from treenail.grammar.source import Source, Span

MAX_NESTING = 20
MAX_DIGITS = 100
MAX_KEYS = 1000
MAX_ITEMS = 5_000_000
KeyPath = tuple[str | int, ...]
_KEY = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_KEY}(?:[ \t]*\.[ \t]*{_KEY})*"
_TOML_ITEM = re.compile(
    rf"^[ \t]*(?:(\[\[?)[ \t]*({_DOTTED})[ \t]*\]|({_DOTTED})[ \t]*=)|\"\"\".*?\"\"\"|'''.*?'''",
    re.MULTILINE | re.DOTALL,
)
_JSON_ITEM = re.compile(r'("(?:[^"\\]|\\.)*+")(\s*:)?|[{}\[\],]')
# Strings and comments, then what nests and what ends a key. A quote left open takes its line.
_STRUCTURE = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*'?|#[^\n]*|([][{}.,=\n])",
    re.DOTALL,
)
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_TOO_DEEP = f"Tables and lists are nested more than {MAX_NESTING} deep here."
_FLATTEN = "Look for a bracket that is not closed. A key needs one table at most, as in pegs.count."
_TOO_LONG = f"A number has more than {MAX_DIGITS} digits, or is beyond any real size."
_LARGEST = 10**MAX_DIGITS


class Document:
    """A parsed TOML or JSON file, or a Python mapping, that can locate each of its keys."""

    def __init__(self, name: str, data: Mapping[str, Any], source: Source | None = None) -> None:
        self.name, self.data, self.source = printable(name), data, source
        self._require_plain_data()

    @classmethod
    def parse(cls, source: Source) -> "Document":
        _limit_nesting(source)
        # Decimals keep their typed digits, which set the precision of a claimed figure.
        try:
            if _is_json(source):
                data = json.loads(source.text, parse_float=Decimal, object_pairs_hook=_no_repeats)
            else:
                data = tomllib.loads(source.text, parse_float=Decimal)
        except json.JSONDecodeError as error:
            place = Span(source, error.pos, error.pos + 1).place
            fix = "Look for a missing or extra comma, quote or bracket at this point."
            raise problem("syntax", f"This is not valid JSON: {error.msg}.", fix, place) from None
        except tomllib.TOMLDecodeError as error:
            raise _toml_errors(source, error) from None
        except _RepeatedKeyError as error:
            message = f'The key "{error}" is given twice in one object.'
            raise problem("syntax", message, "Keep one.", Place(source.name)) from None
        except (ValueError, InvalidOperation):  # From int() and Decimal().
            raise problem("too-large", _TOO_LONG, "Check it.", Place(source.name)) from None
        if not isinstance(data, dict):
            fix = 'Enclose the keys in { }. Several joints go in a list under "joint".'
            raise problem("syntax", "The file holds no keys.", fix, Place(source.name))
        return cls(source.name, data, source)

    def place(self, path: KeyPath) -> Place:
        """Where a key is written, or failing that the table around it."""
        for length in range(len(path), 0, -1):
            if span := self._spans.get(path[:length]):
                return span.place
        return Place(self.name)

    def field(self, path: KeyPath, key: str, value: object) -> Field:
        return Field(key, value, functools.partial(self.place, path))

    def _require_plain_data(self) -> None:
        """A Python mapping can hold anything. What passes here can be walked and printed."""
        waiting: list[tuple[KeyPath, Any]] = [((), self.data)]
        count = 0
        while waiting:
            path, holder = waiting.pop()
            if (count := count + len(holder)) > MAX_ITEMS:
                message = f"There are more than {MAX_ITEMS:,} values."
                raise problem("too-large", message, "Check fewer joints at a time.", self.place(()))
            if len(path) >= MAX_NESTING:
                raise self._refusal(path, _TOO_DEEP, _FLATTEN)
            keyed = isinstance(holder, Mapping)
            if keyed and len(holder) > MAX_KEYS:
                message = f"This table has more than {MAX_KEYS:,} keys."
                raise self._refusal(path, message, 'Several joints go in a list under "joint".')
            for key, value in holder.items() if keyed else enumerate(holder):
                if keyed and (not isinstance(key, str) or _HALF_CHARACTER.search(key)):
                    raise self._refusal(path, "A key here is not text.", "Write it as a name.")
                if value is None or isinstance(value, float):
                    continue
                if not isinstance(value, str) and isinstance(value, list | tuple | Mapping):
                    waiting.append(((*path, key), value))
                elif fault := _unfit(value):
                    raise self._refusal((*path, key), *fault)

    def _refusal(self, path: KeyPath, message: str, fix: str) -> TreenailError:
        key = ".".join(part for part in path if isinstance(part, str))
        return TreenailError(Diagnostic("value", message, fix, self.place(path), key))

    @functools.cached_property
    def _spans(self) -> dict[KeyPath, Span]:
        if self.source is None:
            return {}
        return _json_spans(self.source) if _is_json(self.source) else _toml_spans(self.source)


def _is_json(source: Source) -> bool:
    return source.name.lower().endswith(".json") or source.text.lstrip().startswith("{")


def _unfit(value: object) -> tuple[str, str] | None:
    """What is wrong with a single value, and the fix."""
    if isinstance(value, str):
        if _HALF_CHARACTER.search(value):
            return "This text holds half of a character.", "Type it again."
    elif isinstance(value, numbers.Rational):
        if max(abs(int(value.numerator)), int(value.denominator)) >= _LARGEST:
            return _TOO_LONG, "Check it."
    elif not isinstance(value, numbers.Real | Decimal | datetime.date | datetime.time):
        message = f"A Python {type(value).__name__} cannot be used as a value."
        return message, "Give text, a number, True or False, or a list or dict of those."
    return None


def _limit_nesting(source: Source) -> None:
    """Before parsing: the parsers recurse, and a dotted key costs the square of its length."""
    depth = dots = 0
    for match in _STRUCTURE.finditer(source.text):
        if mark := match[1]:
            depth = max(0, depth + (mark in "[{") - (mark in "]}"))
            dots = dots + 1 if mark == "." else 0
            if max(depth, dots) > MAX_NESTING:
                raise problem("too-deep", _TOO_DEEP, _FLATTEN, Span(source, *match.span()).place)


class _RepeatedKeyError(Exception):
    """A JSON object gives this key twice."""


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = {}
    for key, value in pairs:
        if key in data:
            raise _RepeatedKeyError(key)
        data[key] = value
    return data


def _toml_errors(source: Source, first: tomllib.TOMLDecodeError) -> TreenailError:
    """The parser stops at one fault, so each faulty line is blanked to find the next."""
    lines = source.text.split("\n")
    faults: list[Diagnostic] = []
    error = first
    for _ in range(20):
        at = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", str(error))
        number = int(at[1]) if at and at[1] else len(source.text.rstrip().split("\n"))
        line = lines[number - 1]
        place = Place(source.name, number, int(at[2]) if at and at[2] else None, line)
        cause = str(error)[: at.start() if at else None]
        message = f"This line is not valid TOML ({cause[:1].lower()}{cause[1:]})."
        faults += problem("syntax", message, _toml_fix(line, cause), place).diagnostics
        if "=" not in line or re.search(r"[\[{]|\"\"\"|'''", line):
            break  # What follows a broken heading or list would only mislead.
        lines[number - 1] = ""
        try:
            tomllib.loads("\n".join(lines))
            break
        except tomllib.TOMLDecodeError as following:
            error = following
        except (ValueError, InvalidOperation):
            break
    return TreenailError(*faults)


def _toml_fix(line: str, cause: str) -> str:
    key, equals, value = (part.strip() for part in line.partition("="))
    if "twice" in cause or "overwrite" in cause:
        return "Give each key and [table] once. For several load cases, head each with [[load]]."
    if odd := re.search(r"[“”‘’\u00a0\u200b]", re.sub(r'"[^"]*"', "", line)):
        return f"Replace {character_name(odd[0])} with a plain quote or space."
    if equals and value.count('"') > 2:
        return f'Write inches as in, as in {key} = "2 in", or put the value in single quotes.'
    if equals and value and value[0] not in "\"'[{":
        return f'Put the value in quotes: {key} = "{value.partition("#")[0].strip()}"'
    return 'A line is either a [table] heading or key = "value", with the quotes closed.'


def _toml_spans(source: Source) -> dict[KeyPath, Span]:
    spans: dict[KeyPath, Span] = {}
    counts: dict[KeyPath, int] = {}
    table: KeyPath = ()
    for match in _TOML_ITEM.finditer(source.text):
        group = 2 if match[1] else 3
        if not match[group]:
            continue
        span = Span(source, *match.span(group))
        names = [name.strip("\"'") for name in re.findall(_KEY, match[group])]
        path: KeyPath = () if match[1] else table
        for position, name in enumerate(names, start=1):
            path += (name,)
            spans.setdefault(path, span)
            if match[1] == "[[" and position == len(names):
                counts[path] = counts.get(path, -1) + 1
            if path in counts:
                path += (counts[path],)
                spans.setdefault(path, span)
        if match[1]:
            table = path
    return spans


def _json_spans(source: Source) -> dict[KeyPath, Span]:
    spans: dict[KeyPath, Span] = {}
    path: list[str | int] = []
    for match in _JSON_ITEM.finditer(source.text):
        if match[2]:
            path[-1] = json.loads(match[1])
        if match[2] or match[0] == "{":
            spans.setdefault(tuple(path), Span(source, *match.span(1 if match[2] else 0)))
        if match[0] in ("{", "["):
            path.append("" if match[0] == "{" else 0)
        elif match[0] in ("}", "]"):
            path.pop()
        elif match[0] == "," and isinstance(path[-1], int):
            path[-1] += 1
    return spans
