"""How one statement differs from another, in a committee member's words."""

from collections.abc import Iterator

from attrs import evolve, frozen

from treenail.engine.diff.meaning import WORDING, Quoter, fields_of, meaning, signed
from treenail.engine.diff.pairing import paired
from treenail.engine.diff.table_edits import table_edits
from treenail.grammar import syntax as s
from treenail.grammar.diagnostics import counted

_PROVISOS = {
    "valid": "limit of validity",
    "applies": "condition of applicability",
    "apply": "condition for applying",
    "refuse": "refusal of",
    "not covered": "“not covered”",
}
_ASPECTS = {
    "aliases": "other key",
    "basis": "source",
    "body": "",
    "condition": "",
    "interpolated": "interpolated on",
    "otherwise": "message",
    "required_when": "required when",
    "resisted": "must be resisted",
    "result": "is a result",
    "target": "the input that it limits",
    "units": "stated units",
    "unwaivable": "cannot be waived",
    "sample": "sample value",
    "strength": "is a strength check",
    "text": "",
}
_SHORT = (s.Number, s.Word, s.YesNo, s.Name, bool, type(None))
_PRESENTATION = (s.Prose, s.Show, s.Plot, s.Report)


@frozen
class Edit:
    """One difference between two versions of a statement, in words."""

    words: str
    editorial: bool = False
    column: str = ""
    """The one column of a table that it concerns."""
    acceptance: bool = False
    """Whether it alters what a joint file may or must say."""


def statement_edits(old: s.Statement | None, new: s.Statement | None, quote: Quoter) -> list[Edit]:
    """The differences between two versions of a statement. None stands for a missing one."""
    if old is None or new is None:
        node = old or new
        assert node
        words = f"{subject(node, quote)} {'removed' if old else 'added'}: {_gist(node, quote)}"
        return [Edit(words, isinstance(node, _PRESENTATION), acceptance=isinstance(node, s.Input))]
    if old == new:
        return []
    name = subject(new, quote)
    if type(old) is not type(new):
        was, now = ("an input", "worked out")[:: 1 if isinstance(old, s.Input) else -1]
        words = f"{name}: was {was}, {_gist(old, quote)}; now {now}, {_gist(new, quote)}"
        return [Edit(words, acceptance=True)]
    edits = [
        evolve(edit, words=f"{name}{'' if edit.words[0] == ':' else ', '}{edit.words}")
        for edit in _field_edits(old, new, quote)
    ]
    if isinstance(new, _PRESENTATION):
        edits = [evolve(edit, editorial=True) for edit in edits]
    return edits or [Edit(f"{name}: rearranged, with the same meaning", editorial=True)]


def subject(node: s.Statement, quote: Quoter) -> str:
    """What a list of changes calls a statement, such as "check bearing"."""
    match node:
        case s.Input() | s.Definition():
            return quote.name(node.name.text)
        case s.Formula() | s.Table():
            return f"{type(node).__name__.lower()} {node.name.text}"
        case s.Check():
            noun = "check" if node.strength else "result" if node.result else "requirement"
            return f"{noun} {node.name.text}"
        case s.Proviso():
            target = quote.name(node.target.text) if node.target else ""
            target = f"for {target}" if target and node.verb == "valid" else target
            return f"{_PROVISOS.get(node.verb, node.verb)} {target}".strip()
        case s.Variation():
            return f"range to try for {quote.name(node.name.text)}"
        case s.Take():
            return f"what {quote.name(node.target.text)} takes from a frame"
        case s.Cut():
            return f"extent of the {node.title}"
        case s.Prose():
            return node.label or "text"
    return f"“{node.span.text.split()[0]}”"


def change_of(old: object, new: object, quote: Quoter) -> str:
    """Words a changed value as "2.2 to 2.5", with its equation if only a part of that differs."""
    was, now = _said(old, quote), _said(new, quote)
    if was == now and quote.system:
        return change_of(old, new, evolve(quote, system=None))  # Converting hid the difference.
    a, b = _narrowed(old, new)
    if not (isinstance(a, _SHORT) and isinstance(b, _SHORT)):
        return f"was {was}; now {now}"
    words = f"{_said(a, quote)} to {_said(b, quote)}"
    return words if _said(b, quote) == now else f"{words}, in {now}"


def _gist(node: s.Statement, quote: Quoter) -> str:
    match node:
        case s.Input():
            default = f", by default {quote(node.default)}" if node.default else ""
            resisted = ", which must be resisted" if node.resisted else ""
            return f"given as {node.key.text}{default}{resisted}"
        case s.Definition():
            return "; ".join(_said(part, quote) for part in (*node.branches, node.units) if part)
        case s.Formula():
            return "; ".join(quote(part) for part in (node.body, node.units) if part)
        case s.Table():
            return f"“{node.description}”, {counted(len(node.grid) - 1, 'row')}"
        case s.Check():
            return quote(node.condition)
        case s.Proviso(condition=condition, verb="caution" | "note" | "not covered"):
            return f"“{node.message}”" + (f" when {quote(condition)}" if condition else "")
        case s.Proviso():
            test = _said(node.condition, quote)
            return f"{test}, which cannot be waived" if node.unwaivable else test
        case s.Prose():
            return f"“{node.text}”"
    return quote(node)


def _said(part: object, quote: Quoter) -> str:
    match part:
        case bool():
            return "yes" if part else "no"
        case None | "" | ():
            return "none"
        case s.Branch():
            when = f" when {quote(part.condition)}" if part.condition else ""
            return quote(part.outcome) + when + (f", since “{part.reason}”" if part.reason else "")
        case s.Basis():
            cited = (f"{c.source} {c.locator}".strip() for c in part.citations)
            return ", ".join(cited) or "a decision"
        case s.Node():
            return quote(part)
        case (s.Name() as name, s.Node() as kind):
            return f"{quote(name)}, {quote(kind)}"
        case tuple():
            return ", ".join(_said(member, quote) for member in part)
    return f"“{part}”"


def _narrowed(old: object, new: object) -> tuple[object, object]:
    """The smallest parts that hold the whole difference."""
    if isinstance(old, s.Node) and isinstance(new, s.Node):
        old, new = signed(old), signed(new)
        if type(old) is not type(new) or isinstance(old, s.Literal | s.Name):
            return old, new
        pairs = list(zip(fields_of(old).values(), fields_of(new).values(), strict=True))
    elif isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        pairs = list(zip(old, new, strict=True))
    else:
        return old, new
    differing = [(a, b) for a, b in pairs if a != b]
    if len(differing) == 1:
        a, b = _narrowed(*differing[0])
        if isinstance(a, s.Node) and isinstance(b, s.Node):
            return a, b
    return old, new


def _field_edits(old: s.Statement, new: s.Statement, quote: Quoter) -> Iterator[Edit]:
    before, after = fields_of(old), fields_of(new)
    if isinstance(old, s.Table) and isinstance(new, s.Table):
        yield from (Edit(words, column=column) for words, column in table_edits(old, new, quote))
        del before["keys"], before["grid"]
    for field, was in before.items():
        if was == (now := after[field]):
            continue
        same = meaning(evolve(old, **{field: now})) == meaning(old)  # type: ignore[arg-type]
        entry = isinstance(old, s.Input) and (field != "default" or not (was and now))
        for words, restated in _aspect_edits(field, was, now, quote):
            editorial = same or restated
            if editorial and field not in WORDING:
                words += " (the same meaning)"
            yield Edit(words, editorial, acceptance=entry and not editorial)


def _aspect_edits(field: str, was: object, now: object, quote: Quoter) -> list[tuple[str, bool]]:
    """The words for each difference in one field, and whether it only restates."""
    aspect = _ASPECTS.get(field, field)
    match field, was, now:
        case "branches", (s.Branch() as a,), (s.Branch() as b,):
            return [(f": {change_of(a, b, quote)}", False)]
        case "branches", tuple(), tuple():
            found = _case_edits(was, now, quote)
        case "bounds", tuple(), tuple():
            found = [
                _member_edit("bound", a, b, quote)
                for a, b in paired(was, now, lambda bound: bound.words, lambda bound: bound.value)
                if a != b
            ]
        case ("kind", s.Choices(members=first), s.Choices(members=second)) | (
            "aliases",
            tuple(first),
            tuple(second),
        ):
            noun = "choice" if field == "kind" else aspect
            pairs = paired(first, second, lambda member: member)
            found = [_member_edit(noun, a, b, quote) for a, b in pairs if a != b]
        case _:
            return [(f"{aspect}: {change_of(was, now, quote)}", False)]
    return found or [(f"{'choices' if field == 'kind' else field} reordered", True)]


def _member_edit(
    noun: str, old: s.Node | None, new: s.Node | None, quote: Quoter
) -> tuple[str, bool]:
    if isinstance(old, s.Bound) and isinstance(new, s.Bound) and old.words == new.words:
        noun, old, new = f"bound “{new.words}”", old.value, new.value
    if old and new:
        return f"{noun}: {change_of(old, new, quote)}", meaning(old) == meaning(new)
    return f"{noun} {'removed' if old else 'added'}: {_said(old or new, quote)}", False


def _case_edits(
    old: tuple[s.Branch, ...], new: tuple[s.Branch, ...], quote: Quoter
) -> list[tuple[str, bool]]:
    pairs = paired(
        old, new, meaning, lambda case: (meaning(case.condition),), lambda c: meaning(c.outcome)
    )
    found = [
        _member_edit(f"case {new.index(b) + 1}" if b else "case", a, b, quote)
        for a, b in pairs
        if a != b
    ]
    kept = [id(a) for a, b in pairs if a and b]
    if kept != [id(case) for case in old if id(case) in kept]:
        cases = "; ".join(_said(case, quote) for case in new)
        found.append((f"cases are now tried in this order: {cases}", False))
    return found
