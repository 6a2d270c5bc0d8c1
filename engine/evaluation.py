"""The one evaluator. It works out each symbol when first needed, and records what it rests on."""

import functools
from collections.abc import Mapping
from typing import Any

from treenail.engine import code_generation
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Row
from treenail.engine.numbers.terms import Slots, Term
from treenail.engine.numbers.values import Absent, Gap, Value
from treenail.engine.plan import plan_of
from treenail.engine.standard import Clause, Lookup, Proviso, Standard, Symbol


class Evaluation:
    """One standard applied to one set of inputs.

    Each result comes with a mask: the bits of every symbol and clause that it rests on.
    """

    __slots__ = (
        "_lifted",
        "branch_taken",
        "given",
        "kept",
        "masks",
        "plan",
        "row_found",
        "slots",
        "standard",
    )

    def __init__(
        self,
        standard: Standard,
        given: Mapping[str, Value],
        lifted: frozenset[Proviso] = frozenset(),
        like: "Evaluation | None" = None,
    ) -> None:
        """Whatever `like` has worked out is taken over, unless a change of input can reach it."""
        self.standard = standard
        self.given = given
        self.plan = plan = plan_of(standard)
        self._lifted = lifted
        if like is not None:
            self._take_over(like)
            return
        self.slots: Slots = plan.blank.copy()
        self.masks = plan.bits.copy()
        self.branch_taken: dict[int, int] = {}
        self.row_found: dict[int, Row] = {}
        self.kept: dict[object, tuple[Any, int]] = {}
        """Answers that are no symbol's value, each with the `Plan.sources` that can change it."""
        slots, slot_of = self.slots, plan.slot_of
        slots[0] = given
        for name, value in given.items():
            slots[slot_of[name]] = value

    def _take_over(self, like: "Evaluation") -> None:
        plan, given = self.plan, self.given
        changed = 0
        for name, _ in given.items() ^ like.given.items():
            changed |= 1 << plan.slot_of[name]
        self.slots, self.masks = slots, masks = like.slots.copy(), like.masks.copy()
        self.branch_taken, self.row_found = like.branch_taken.copy(), like.row_found.copy()
        self.kept = {key: entry for key, entry in like.kept.items() if not entry[1] & changed}
        slots[0] = given
        by_slot = self.standard.by_slot
        for slot in plan.reached_by(changed):
            slots[slot], masks[slot] = given.get(by_slot[slot].name), plan.bits[slot]
            if self.branch_taken.pop(slot, None) is not None:
                self.row_found.pop(slot, None)

    def value(self, symbol: Symbol) -> tuple[Value, int]:
        slot, slots = symbol.slot, self.slots
        if slots[slot] is None:
            fillers = self.plan.fillers
            fillers[slot](self, slots, self.masks, fillers)
        return slots[slot], self.masks[slot]

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        if (generated := term.generated) is None:
            object.__setattr__(term, "generated", generated := code_generation.for_term(term))
        return generated(self, self.slots, self.masks, self.plan.fillers, clause)

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        if (entry := self.kept.get(proviso)) is None:
            if proviso.condition is None or proviso in self._lifted:
                return True, 0
            found = self.evaluate(proviso.condition, proviso.clause)
            entry = self.kept[proviso] = found, self.plan.sources(proviso)
        return entry[0]

    def exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        """Why a clause does not apply, or may not; None where it does."""
        if not clause.gates:
            return None, 0
        if (entry := self.kept.get(clause)) is None:
            entry = self.kept[clause] = self._exclusion(clause), self.plan.sources(clause)
        return entry[0]

    def _exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        unknown, mask = [], 0
        for gate in clause.gates:
            answer, used = self.answer(gate)
            if answer is False:
                return _excluded_by(gate), used
            mask |= used
            if answer is not True:
                unknown.append(answer)
        return (Absent.among(unknown) if unknown else None), mask

    def may_apply(self, clause: Clause) -> bool:
        excluded, _ = self.exclusion(clause)
        return excluded is None or not excluded.not_applicable

    def calls_for(self, symbol: Symbol) -> bool:
        """Whether an input's `required when` holds."""
        test = symbol.entry.required_when if symbol.entry else None
        return test is not None and self.evaluate(test, symbol.clause)[0] is True

    def refusals(self) -> list[Proviso]:
        """The rules by which these inputs are impossible."""
        return list(filter(self.refuses, self.standard.provisos("refuse")))

    def refuses(self, refusal: Proviso) -> bool:
        clause = self.standard.clauses[refusal.clause]
        return self.may_apply(clause) and self.answer(refusal)[0] is True

    def look_up(self, lookup: Lookup, symbol: Symbol) -> tuple[Value, int]:
        value, row, mask = self.read(lookup, symbol.clause)
        if row:
            self.row_found[symbol.slot] = row
        return value, mask

    def read(self, lookup: Lookup, clause: str) -> tuple[Value, Row | None, int]:
        table = lookup.table
        keys, mask = [], self.standard.clauses[table.clause].bit
        for term in lookup.terms:
            key, used = self.evaluate(term, clause)
            keys.append(key)
            mask |= used
        if any(isinstance(key, Absent) for key in keys):
            return Absent.among(keys), None, mask
        column = lookup.choices[keys.pop()] if lookup.chooser else lookup.column
        row = table.row_for(keys)
        if row and (value := row.values[column]) is not None:
            return value, row, mask
        pairs = zip(keys, table.keys, strict=True)
        sought = ", ".join(stated(k, c.kind, c.system or self.standard.system) for k, c in pairs)
        text = (
            f"{table.label} has no `{table.columns[column].name}` for {sought}. {table.otherwise}"
        )
        return Absent.because(Gap.NO_ROW, text.strip(), clause), row, mask

    def column_read(self, lookup: Lookup) -> int:
        """For a lookup that found its row."""
        if lookup.chooser is None:
            return lookup.column
        return lookup.choices[self.evaluate(lookup.chooser, "")[0]]


@functools.lru_cache(maxsize=1024)
def _excluded_by(gate: Proviso) -> Absent:
    return Absent.because(Gap.NOT_APPLICABLE, gate.message, gate.clause)
