"""Where the book prints each statement: among the provisions, in an annex, or not at all."""

from collections.abc import Iterable

from treenail.engine.standard import FRAME_PACK, Clause, Standard
from treenail.grammar import syntax as s

PROVISIONS, ANNEX, NOWHERE = "provisions", "annex", ""
_FOR_THE_PROGRAM = s.Variation | s.Take | s.Cut | s.Report | s.Plot | s.Show
_NAMED = s.Input | s.Definition | s.Formula | s.Table
_DECLARING = ("name", "key", "aliases", "parameters", "column")


class Placement:
    """Sorts a standard's statements by what uses them: a check or a limit, or only the program."""

    def __init__(self, standard: Standard) -> None:
        self._named: dict[str, list[s.Statement]] = {}
        every = [node for clause in standard.clauses.values() for node in clause.tree.statements]
        for node in every:
            if isinstance(node, _NAMED):
                self._named.setdefault(node.name.text, []).append(node)
        # A pack with no checks is a part of others, which may use any of it.
        stated = s.Check | s.Proviso | s.Report | s.Show if standard.checks else s.Statement
        self._provided = self._used(n for n in every if isinstance(n, stated) and not _refuses(n))
        self._annexed = self._used(
            n for n in every if not isinstance(n, _NAMED) or isinstance(n, s.Input)
        )

    def _used(self, roots: Iterable[s.Statement]) -> set[int]:
        found = {id(node): node for node in roots}
        waiting = list(found.values())
        for node in waiting:
            for name in () if isinstance(node, s.Table) else s.names_in(node, _DECLARING):
                fresh = {id(one): one for one in self._named.get(name, ()) if id(one) not in found}
                found |= fresh
                waiting += fresh.values()
        return set(found)

    def of(self, node: s.Statement, clause: Clause) -> str:
        if isinstance(node, s.Prose):
            others = {
                self.of(n, clause) for n in clause.tree.statements if not isinstance(n, s.Prose)
            }
            return (
                next((place for place in (PROVISIONS, ANNEX) if place in others), NOWHERE)
                if others
                else PROVISIONS
            )
        if isinstance(node, _FOR_THE_PROGRAM) or _refuses(node):
            return ANNEX
        if id(node) in self._provided and not (
            clause.pack == FRAME_PACK and isinstance(node, s.Input)
        ):
            return PROVISIONS
        return ANNEX if id(node) in self._annexed or id(node) in self._provided else NOWHERE

    def prints(self, name: str) -> bool:
        return any(
            id(n) in self._annexed or id(n) in self._provided for n in self._named.get(name, ())
        )


def _refuses(node: s.Statement) -> bool:
    return isinstance(node, s.Proviso) and node.verb == "refuse"
