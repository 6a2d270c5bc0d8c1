"""Which checks a provision could ever bear on, for any joint.

This follows `evaluation.py` and `judging.py`, but takes every case and so errs toward naming one.
"""

from collections.abc import Iterable, Iterator

from treenail.engine.diff.pairing import checked_statements
from treenail.engine.diff.syntax_nodes import column_names
from treenail.engine.standard import Proviso, Standard
from treenail.grammar import syntax as s
from treenail.grammar.source import Span
from treenail.grammar.syntax import nodes_in

Part = Span | tuple[Span, str]
"""A statement, by its place; or one column of a table."""
_NOT_READ = ("name", "key", "aliases", "target", "parameters", "column", "required_when")


class Reach:
    """Finds the checks that each statement of a standard could affect, for any joint."""

    def __init__(self, standard: Standard) -> None:
        self._standard = standard
        self._nodes: dict[Span, s.Statement] = {}
        self._homes: dict[Span, str] = {}
        self._provisos: dict[Proviso, Span] = {}
        self._values: dict[str, Span] = {}
        self._tables: dict[str, Span] = {}
        self._read: dict[Span, list[Part]] = {}
        for clause in standard.clauses.values():
            for node, item in checked_statements(clause):
                self._nodes[node.span], self._homes[node.span] = node, clause.number
                if isinstance(item, Proviso):
                    self._provisos[item] = node.span
                elif isinstance(node, s.Table):
                    self._tables[node.name.text] = node.span
                elif isinstance(node, s.Input | s.Definition | s.Formula):
                    self._values[node.name.text] = node.span
        general = [
            self._provisos[limit]
            for clause in standard.clauses.values()
            for limit in (clause.limits if clause.general else ())
        ]
        self._under_checks = {
            node.name.text: self._under([node.span, *general], with_limits=True)
            for node in self._nodes.values()
            if isinstance(node, s.Check)
        }
        self._under_acceptance = self._under(self._tests_of_input(), with_limits=False)

    def checks(self, part: Part) -> list[str]:
        return [check for check, parts in self._under_checks.items() if part in parts]

    def bears_on_acceptance(self, part: Part) -> bool:
        """Whether a statement helps to decide if a joint file is refused."""
        return part in self._under_acceptance

    def _tests_of_input(self) -> Iterator[Part]:
        yield from (self._provisos[refusal] for refusal in self._standard.provisos("refuse"))
        for node in self._nodes.values():
            if isinstance(node, s.Input):
                yield from self._named_in((node.kind, node.required_when))

    def _under(self, roots: Iterable[Part], with_limits: bool) -> set[Part]:
        found: set[Part] = set()
        pending = list(roots)
        while pending:
            if (part := pending.pop()) in found:
                continue
            found.add(part)
            if isinstance(part, Span):
                node, clause = self._nodes[part], self._standard.clauses[self._homes[part]]
                gated = not isinstance(node, s.Input | s.Table | s.Formula)
                own = (
                    p for x, p in self._standard.limits_of_inputs if self._values[x.name] == part
                )
                gates = clause.gates if gated else ()
                provisos = (*gates, *clause.limits, *own) if with_limits else gates
                if part not in self._read:
                    self._read[part] = list(self._named_in(node))
                pending += [*self._read[part], *(self._provisos[p] for p in provisos)]
        return found

    def _named_in(self, part: object) -> Iterator[Part]:
        if isinstance(part, s.Table):
            return
        local = {name.text for name, _ in part.parameters} if isinstance(part, s.Formula) else ()
        for node in nodes_in(part, (*_NOT_READ, "table", "members")):
            if isinstance(node, s.Lookup):
                yield (table := self._tables[node.table.text])
                written = self._nodes[table]
                assert isinstance(written, s.Table)
                columns = [node.column.text] if node.column else column_names(written)
                yield from ((table, column) for column in columns)
            elif isinstance(node, s.Choices):
                yield from (self._tables[m.text] for m in node.members if isinstance(m, s.Name))
            elif isinstance(node, s.Call) and node.as_symbol in self._values:
                yield self._values[node.as_symbol]
            if isinstance(node, s.Call) and node.function.text in self._values:
                yield self._values[node.function.text]  # Even where a parameter has its name.
            elif isinstance(node, s.Name) and node.text in self._values and node.text not in local:
                yield self._values[node.text]
