"""Lays a rule file out in one way, working from its tokens so that no word is added or lost.

Spaces, indents and blank lines are the formatter's. Where a statement may break, as before
`otherwise`, a break that the author typed is kept, and one is added if the line is too long.
"""

import re
import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen
from lark import Token

from treenail.grammar import splitter
from treenail.grammar import syntax as s
from treenail.grammar.builder import RULED, Fragment, build
from treenail.grammar.diagnostics import Place, TreenailError, problem
from treenail.grammar.parser import parse
from treenail.grammar.source import Source, Span
from treenail.grammar.statement_parser import statement_parser

WIDTH, INDENT = 100, 2
_COMMENT = re.compile(r"#.*")
# Rules of the grammar that always start a line: the cases of an equation, an input's options.
_OWN_LINE = {"branch", "optional", "default", "required_when", "bound", "sample", "alias", "option"}
_OWN_LINE |= {"resisted", "stated_units", "interpolation"}
# Where a line may break, by keyword or by rule of the grammar. The lowest rank is preferred.
_RANKS = {
    **dict.fromkeys(("OTHERWISE", "guard", "unwaivable", "_SINCE"), 0),
    **dict.fromkeys(("STRING", "basis", "MARKING", "BETWEEN"), 1),
    **dict.fromkeys(("WHEN", "FROM", "FOR", "connective"), 2),
    "COMMA": 3,
    "COLON": 3,
    "relation": 4,
    "additive": 5,
    "multiplicative": 6,
    "LPAR": 7,
}
_KEEP_WITH_NEXT = {"ID", "CLAUSE", "EDITION", "OTHERWISE", "APPLICABLE", "SCOPE", "COVERED"}
_KEEP_WITH_NEXT |= {"MARKING", "ALSO", "BY", "WITH", "_SINCE", "MEANS", "_TERM"}


def formatted(source: Source) -> str:
    """The text in the standard layout. Raises an error rather than return anything else."""
    tree = parse(source)
    read = [_statement(span) for span in splitter.split(source)]
    text = "".join(f"{line}\n" for line in _lines(source, read))
    result = Source(source.name, text)
    try:
        same = parse(result) == tree and _verbatim(result) == _verbatim(source)
    except TreenailError:
        same = False
    if not same:
        raise problem(
            "unformattable",
            "Laying this file out would alter its rules or its comments, so it is left as it is.",
            "Move any comment that stands in the middle of a phrase to the line above. "
            "If there is none, please report this.",
            Place(source.name),
        )
    return text


@frozen
class _Piece:
    """A token, and how it stands to the one before."""

    text: str
    kind: str
    spaced: bool = True
    rank: tuple[int, int] | None = None
    """How good a place this is to start a line; None where it is no place for that."""
    starts_line: bool = False
    starts_part: bool = False
    """It opens a case or an option, whose further lines are indented under it."""
    divisible: bool = False
    """It belongs to a message, which may be written as several strings."""
    above: tuple[str, ...] = ()
    after: str = ""


@frozen
class _Statement:
    span: Span
    node: object
    pieces: tuple[_Piece, ...]
    below: tuple[str, ...]

    @property
    def prose(self) -> str | None:
        return self.pieces[0].text[1:].strip() if self.pieces[0].kind == "PROSE" else None

    @property
    def heading(self) -> bool:
        return isinstance(self.node, s.Clause | s.Example)

    @property
    def of_pack(self) -> bool:
        if isinstance(self.node, Fragment):
            return hasattr(s.Pack, self.node.field)
        return isinstance(self.node, s.Pack)


def _tokens(span: Span) -> Iterator[tuple[str, int, Token | None]]:
    """Each token with the text before it and its position, and last the text after them all."""
    end, text = 0, span.text
    for token in statement_parser().parse_interactive(text).iter_parse():
        assert token.end_pos is not None
        # The sign that opens a case takes in the line break before it.
        start = token.end_pos - len(token.lstrip())
        yield text[end:start], start, token
        end = token.end_pos
    yield text[end:], len(text), None


def _verbatim(source: Source) -> list[str]:
    """What a syntax tree does not hold: the comments, and numbers as they were typed."""
    kept, end = [], 0
    for span in splitter.split(source):
        kept += _comments(source.text[end : span.start])
        for gap, _, token in _tokens(span):
            kept += _comments(gap) + ([str(token)] if token and token.type == "NUMBER" else [])
        end = span.end
    return kept + _comments(source.text[end:])


def _comments(gap: str) -> list[str]:
    return [" ".join(c.rstrip(" \t\u200b").split("\xa0")).rstrip() for c in _COMMENT.findall(gap)]


def _statement(span: Span) -> _Statement:
    text, tree = span.text, statement_parser().parse(span.text)
    opening: dict[int, set[str]] = defaultdict(set)
    messages = []
    for branch in tree.iter_subtrees():
        start = len(text) - len(text[branch.meta.start_pos :].lstrip())
        opening[start].add(branch.data)
        messages += [range(start, branch.meta.end_pos)] if branch.data == "message" else []

    pieces: list[_Piece] = []
    depth, signed, awaits_equation = 0, False, tree.data == "formula"
    for gap, start, token in _tokens(span):
        same_line, _, further = gap.partition("\n")
        if trailing := _comments(same_line):
            pieces[-1] = evolve(pieces[-1], after=trailing[0])
        if token is None:
            break
        rules, last = opening[start], pieces[-1] if pieces else _Piece("", "")
        word = _tidied(token)
        part = bool(rules & _OWN_LINE) or (awaits_equation and word == "=")
        awaits_equation &= not part
        rank = _rank(token.type, rules, last) if len(pieces) > 1 and word != "=" else None
        pieces.append(
            _Piece(
                word,
                token.type,
                spaced=not signed and _spaced(token, last, gap),
                rank=None if rank is None else (depth, rank),
                starts_line=(part or "#" in gap or "ROW" in (token.type, last.kind))
                or (rank is not None and "\n" in gap),
                starts_part=part,
                divisible=any(start in message for message in messages),
                above=tuple(_comments(further)),
            )
        )
        depth += (word == "(") - (word == ")")
        signed = bool(rules & {"negate", "negative_number"})
    return _Statement(span, build(tree, span), _safe(_aligned(pieces)), tuple(_comments(further)))


def _tidied(token: Token) -> str:
    if token.type == "STRING":
        return f'"{" ".join(token[1:-1].split())}"'
    return ("" if token.type == "BRACKETS" else " ").join(token.split())


def _spaced(token: Token, last: _Piece, gap: str) -> bool:
    if token.type == "UNIT_SIGN":
        return bool(gap)
    if last.kind == "POWER_OF" or (token == "(" and last.kind == "NAME"):
        return False
    return token not in (",", ")", ":", "^") and last.text not in ("(", "^")


def _rank(kind: str, rules: set[str], last: _Piece) -> int | None:
    if last.kind in ("COMMA", "COLON", "LPAR"):
        return _RANKS[last.kind]
    if kind in ("COMMA", "COLON", "LPAR") or "text" in rules:
        return None
    if kind in ("STRING", "FROM") and last.kind in _KEEP_WITH_NEXT:
        return None
    return min((_RANKS[key] for key in (kind, *rules) if key in _RANKS), default=None)


def _safe(pieces: list[_Piece]) -> tuple[_Piece, ...]:
    """Rule out each break after which the rest would read as a new statement."""
    for at, piece in enumerate(pieces):
        if piece.rank and not (piece.starts_part or piece.above or pieces[at - 1].after):
            halves = f"x {pieces[at - 1].text}\n{_joined(pieces[at : at + 4])}"
            if len(splitter.split(Source("", halves))) > 1:
                pieces[at] = evolve(piece, rank=None, starts_line=False)
    return tuple(pieces)


def _aligned(pieces: list[_Piece]) -> list[_Piece]:
    rows = {
        at: [cell.strip() for cell in piece.text.split("|")[1:-1]]
        for at, piece in enumerate(pieces)
        if piece.kind == "ROW" and not RULED.fullmatch(piece.text)
    }
    widths = [max(1, *map(_width, column)) for column in zip(*rows.values(), strict=True)]
    for at, piece in enumerate(pieces):
        if at in rows:
            cells = [f" {c}{' ' * (w - _width(c))} " for c, w in zip(rows[at], widths, strict=True)]
        elif piece.kind == "ROW":
            cells = ["-" * (width + 2) for width in widths]
        else:
            continue
        pieces[at] = evolve(piece, text=f"|{'|'.join(cells)}|")
    return pieces


def _width(text: str) -> int:
    shown = (c for c in text if unicodedata.category(c) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in shown)


def _joined(pieces: Sequence[_Piece]) -> str:
    return "".join(f" {piece.text}" if piece.spaced else piece.text for piece in pieces).lstrip()


def _lines(source: Source, read: list[_Statement]) -> list[str]:
    lines: list[str] = []
    end, indent, in_block, headed, overflow = 0, 0, False, False, ""
    for at, statement in enumerate(read):
        between = source.text[end : statement.span.start].split("\n")[bool(at) : -1]
        in_block |= statement.heading
        before = indent
        indent = INDENT if in_block and not (statement.heading or statement.of_pack) else 0
        gap = _gap(between, before, indent, statement.heading)
        lines += gap[gap[:1] == [""] and (not lines or (headed and indent > 0)) :]
        if (prose := statement.prose) is None:
            lines += _laid_out(statement, indent)
        else:
            # What overflows a line of prose joins the next line, if the paragraph has one.
            room = WIDTH - indent - len("> ")
            text = f"{overflow} {prose}".strip()
            wrapped = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
            runs_on = len(wrapped) > 1 and _continued(source, read[at : at + 2])
            overflow = wrapped.pop() if runs_on else ""
            lines += [f"{' ' * indent}> {line}".rstrip() for line in wrapped or [""]]
        end, headed = statement.span.end, statement.heading
    lines += _gap(source.text[end:].split("\n")[1:], indent, 0, heading=False)
    return lines if lines[-1] else lines[:-1]


def _continued(source: Source, pair: Sequence[_Statement]) -> bool:
    first, second = pair[0], pair[-1]
    adjacent = source.text.count("\n", first.span.end, second.span.start) == 1
    return adjacent and bool(second.prose)


def _gap(typed: list[str], before: int, indent: int, heading: bool) -> list[str]:
    """The comments and blank lines before a statement. Indented ones may close the block above."""
    lines: list[str] = []
    for line in typed:
        if comment := _comments(line):
            before = 0 if line.startswith("#") else before
            lines.append(" " * (indent or before) + comment[0])
        elif lines[-1:] != [""]:
            lines.append("")
    if heading:
        at = len(lines)
        while at and lines[at - 1].startswith("#"):
            at -= 1
        if not at or lines[at - 1]:
            lines.insert(at, "")
    return lines


def _laid_out(statement: _Statement, indent: int) -> Iterator[str]:
    pieces, margin, further = list(statement.pieces), indent, indent + INDENT
    while pieces:
        if pieces[0].starts_part:
            margin, further = indent + INDENT, indent + 2 * INDENT
        end = next((at for at in range(1, len(pieces)) if pieces[at].starts_line), len(pieces))
        line, rest = _fitted(pieces[:end], WIDTH - margin)
        yield from (" " * margin + comment for comment in line[0].above)
        yield f"{' ' * margin}{_joined(line)}  {line[-1].after}".rstrip()
        pieces, margin = rest + pieces[end:], further
    yield from (" " * indent + comment for comment in statement.below)


def _fitted(pieces: list[_Piece], room: int) -> tuple[list[_Piece], list[_Piece]]:
    """As much as goes on one line, and the rest."""
    ends = range(len(pieces))
    over = next((at for at in ends if len(_joined(pieces[: at + 1])) > room), None)
    if over is None:
        return pieces, []
    ranked = [(rank, -at) for at in ends if at and (rank := pieces[at].rank)]
    if fitting := [place for place in ranked if -place[1] <= over]:
        at = -min(fitting)[1]
        return pieces[:at], pieces[at:]
    piece = pieces[over]
    if piece.divisible and " " in piece.text:
        spare = room - len(_joined(pieces[: over + 1])) + len(piece.text)
        cut = max(piece.text.rfind(" ", 0, max(0, spare)), piece.text.find(" "))
        head = evolve(piece, text=f'{piece.text[:cut]}"', after="")
        tail = evolve(piece, text=f'"{piece.text[cut + 1 :]}', above=())
        return [*pieces[:over], head], [tail, *pieces[over + 1 :]]
    at = -ranked[0][1] if ranked else len(pieces)
    return pieces[:at], pieces[at:]
