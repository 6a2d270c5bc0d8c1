"""TOML and JSON files as nested data, with the line of each key for error messages."""

import functools
import json
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from treenail.grammar.diagnostics import Diagnostic, Place, TreenailError, character_name, problem
from treenail.grammar.source import Source, Span

KeyPath = tuple[str | int, ...]
_KEY = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_KEY}(?:[ \t]*\.[ \t]*{_KEY})*"
_TOML_ITEM = re.compile(
    rf"^[ \t]*(?:(\[\[?)[ \t]*({_DOTTED})[ \t]*\]|({_DOTTED})[ \t]*=)|\"\"\".*?\"\"\"|'''.*?'''",
    re.MULTILINE | re.DOTALL,
)
_JSON_ITEM = re.compile(r'("(?:[^"\\]|\\.)*")(\s*:)?|[{}\[\],]')


class Document:
    def __init__(self, name: str, data: Mapping[str, Any], source: Source | None = None) -> None:
        self.name, self.data, self.source = name, data, source

    @classmethod
    def parse(cls, source: Source) -> "Document":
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
        except (ValueError, ArithmeticError, RecursionError) as error:
            cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
            message = f"The file cannot be read: {cause}."
            raise problem("syntax", message, "Correct it.", Place(source.name)) from None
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

    @functools.cached_property
    def _spans(self) -> dict[KeyPath, Span]:
        if self.source is None:
            return {}
        return _json_spans(self.source) if _is_json(self.source) else _toml_spans(self.source)


def _is_json(source: Source) -> bool:
    return source.name.lower().endswith(".json") or source.text.lstrip().startswith("{")


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = {}
    for key, value in pairs:
        if key in data:
            raise ValueError(f'the key "{key}" is given twice in one object')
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
        except (ValueError, RecursionError):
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
