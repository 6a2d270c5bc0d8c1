"""Matches the statements or rows of an old text with those of a new one."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from treenail.engine.diff.meaning import meaning
from treenail.engine.standard import Clause, Item
from treenail.grammar import syntax as s
from treenail.grammar.syntax import nodes_in

T = TypeVar("T")


def paired(
    old: Sequence[T], new: Sequence[T], *keys: Callable[[T], Hashable]
) -> list[tuple[T | None, T | None]]:
    """Pairs old items with new ones by each key in turn. A key of None matches nothing.

    The pairs come in the new order, with what was removed after whatever it used to follow.
    """
    partner: dict[int, int] = {}
    for key in keys:
        free: dict[Hashable, list[int]] = {}
        for index in sorted(set(range(len(old))) - set(partner.values())):
            free.setdefault(key(old[index]), []).append(index)
        free.pop(None, None)
        for index, item in enumerate(new):
            if index not in partner and (candidates := free.get(key(item))):
                partner[index] = candidates.pop(0)
    kept = set(partner.values())

    def removed_after(index: int) -> list[tuple[T | None, T | None]]:
        end = next((i for i in range(index + 1, len(old)) if i in kept), len(old))
        return [(item, None) for item in old[index + 1 : end]]

    pairs = removed_after(-1)
    for index, item in enumerate(new):
        at = partner.get(index)
        pairs += [(None, item)] if at is None else [(old[at], item), *removed_after(at)]
    return pairs


def identity(node: s.Statement) -> Hashable:
    """A key that identifies a statement even in another clause; None if it has no name."""
    if isinstance(node, s.Input | s.Definition):
        return "symbol", node.name.text
    name = getattr(node, "name", None)
    return (type(node), name.text) if isinstance(name, s.Name) else None


def paired_statements(
    old: Sequence[s.Statement], new: Sequence[s.Statement]
) -> list[tuple[s.Statement | None, s.Statement | None]]:
    """Pairs old statements with new ones by name or, if unnamed, by ever looser likeness."""

    def among_its_sort(key: Callable[[s.Statement], Hashable]) -> Callable[[s.Statement], Hashable]:
        def sorted_key(node: s.Statement) -> Hashable:
            sort = type(node), getattr(node, "verb", ""), getattr(node, "label", "")
            return identity(node) or (sort, key(node))

        return sorted_key

    likenesses: list[Callable[[s.Statement], Hashable]] = [
        lambda node: node,
        meaning,
        lambda node: getattr(node, "message", ""),
        lambda node: frozenset(n.text for n in nodes_in(node) if isinstance(n, s.Name)),
    ]
    return paired(old, new, *map(among_its_sort, likenesses))


def checked_statements(clause: Clause) -> list[tuple[s.Statement, Item | None]]:
    """Each statement with the item that it became. A `report` becomes none."""
    items = iter(clause.items)
    return [
        (node, None if isinstance(node, s.Report) else next(items))
        for node in clause.tree.statements
    ]
