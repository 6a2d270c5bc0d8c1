"""Writes out a clause that stands `for any` of several things, in each clause that includes it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from attrs import evolve, fields

from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import counted, listed, suggest

MAX_INCLUDED = 2000
"""Statements and further inclusions, in one clause."""
_PIECE = re.compile(r"[^\W_]+")
_IN_SENTENCE = re.compile(r"\[(\w+)\]|`[^`]*`")
_SENTENCES = ("description", "message", "otherwise", "reason", "title", "mark")
_StandIns = Mapping[str, tuple[str, str]]
"""By placeholder: the word for names, and the words for sentences."""


def written_out(clause: s.Clause, clauses: Mapping[str, s.Clause]) -> s.Clause:
    """The clause with what it includes. One written `for any` keeps only its prose."""
    if clause.placeholders:
        prose = tuple(node for node in clause.statements if isinstance(node, s.Prose))
        return evolve(clause, statements=prose)
    if not clause.includes:
        return clause
    statements = list(clause.statements)
    for count, node in enumerate(_included(clause, clauses, (clause.number,))):
        if count >= MAX_INCLUDED:
            message = f"This clause includes more than {MAX_INCLUDED:,} statements."
            raise clause.span.error("too-large", message, "Split it.")
        statements += [node] if node else []
    return evolve(clause, statements=tuple(statements))


def _included(
    clause: s.Clause, clauses: Mapping[str, s.Clause], within: tuple[str, ...]
) -> Iterator[s.Statement | None]:
    """The statements, and None for each inclusion, so that empty ones are counted too."""
    for include in clause.includes:
        shared = _clause_for(include, clauses, within)
        pairs = zip(shared.placeholders, include.stand_ins, strict=True)
        stand_ins = {placeholder.text: (name.text, words) for placeholder, (name, words) in pairs}
        yield None
        for node in shared.statements:
            if not isinstance(node, s.Prose):
                # It keeps its own source, whatever that of the clause which includes it.
                cited = {"basis": shared.basis} if getattr(node, "basis", True) is None else {}
                yield evolve(_substituted(node, stand_ins), **cited)
        inner = evolve(shared, includes=_substituted(shared.includes, stand_ins))
        yield from _included(inner, clauses, (*within, shared.number))


def _clause_for(
    include: s.Include, clauses: Mapping[str, s.Clause], within: tuple[str, ...]
) -> s.Clause:
    number, shared = include.number, clauses.get(include.number)
    if shared is None or not shared.placeholders:
        offered = [other.number for other in clauses.values() if other.placeholders]
        fix = 'End its heading with "for any" and a word that stands for each thing.'
        message = f'There is no clause {number} that is written "for any" thing.'
        raise include.span.error("not-includable", message, suggest(number, offered, fix))
    if number in within or len(within) > s.MAX_DEPTH:
        message = f"Clause {number} includes itself: {' includes '.join((*within[-5:], number))}."
        raise include.span.error("recursion", message, "Remove one of these inclusions.")
    if len(include.stand_ins) != len(shared.placeholders):
        names = listed([name.text for name in shared.placeholders], "and")
        things = counted(len(shared.placeholders), "thing")
        raise include.span.error(
            "argument-count",
            f"Clause {number} is written for {things}: {names}.",
            'Give a word and its description for each, as in: for post "post", sill "sill"',
        )
    return shared


def _substituted(part: Any, stand_ins: _StandIns) -> Any:
    if isinstance(part, tuple):
        return tuple(
            _in_sentence(one, stand_ins) if isinstance(one, str) else _substituted(one, stand_ins)
            for one in part
        )
    if isinstance(part, s.Name):
        return evolve(part, text=_in_name(part.text, stand_ins))
    if not isinstance(part, s.Node):
        return part
    changes: dict[str, Any] = {}
    for name in (field.name for field in fields(type(part))):
        held = getattr(part, name)
        is_sentence = name in _SENTENCES and isinstance(held, str)
        changes[name] = (_in_sentence if is_sentence else _substituted)(held, stand_ins)
    return evolve(part, **changes)


def _in_name(name: str, stand_ins: _StandIns) -> str:
    return _PIECE.sub(lambda piece: stand_ins.get(piece[0], (piece[0],))[0], name)


def _in_sentence(text: str, stand_ins: _StandIns) -> str:
    def replaced(found: re.Match[str]) -> str:
        if found[1] is None:
            return _in_name(found[0], stand_ins)
        return stand_ins[found[1]][1] if found[1] in stand_ins else found[0]

    return _IN_SENTENCE.sub(replaced, text)
