"""The one evaluator. It works out each symbol when first needed, and records what it rests on."""

import functools
from collections.abc import Mapping
from typing import Any

from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Row
from treenail.engine.numbers.terms import Slots, Term
from treenail.engine.numbers.values import Absent, Gap, Value
from treenail.engine.plan import plan_of
from treenail.engine.standard import Clause, Lookup, Proviso, Standard, Symbol

_MOST_PRECEDENTS = 500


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
        """Answers that are no symbol's value, each with a mask of all that was read for it."""
        slots, slot_of = self.slots, plan.slot_of
        slots[0] = given
        for name, value in given.items():
            slots[slot_of[name]] = value

    def _take_over(self, like: "Evaluation") -> None:
        plan, given, before = self.plan, self.given, like.given
        if given.keys() == before.keys():
            changed = [name for name, value in given.items() if value != before[name]]
            reached, moved = plan.reach(tuple(changed))
            self.kept = {key: entry for key, entry in like.kept.items() if not entry[1] & moved}
        else:
            # No mask records that an input was only asked about, as in "is given".
            changed = [name for name in {**given, **before} if given.get(name) != before.get(name)]
            reached, moved = plan.reach(tuple(changed))[0], -1
            self.kept = {}
        self.slots, self.masks = slots, masks = like.slots.copy(), like.masks.copy()
        self.branch_taken, self.row_found = like.branch_taken.copy(), like.row_found.copy()
        for slot in reached:
            if slots[slot] is not None and masks[slot] & moved:
                slots[slot], masks[slot] = None, plan.bits[slot]
                if self.branch_taken.pop(slot, None) is not None:
                    self.row_found.pop(slot, None)
        slots[0] = given
        for name, value in given.items():
            slots[plan.slot_of[name]] = value

    def value(self, symbol: Symbol) -> tuple[Value, int]:
        slot, slots = symbol.slot, self.slots
        if slots[slot] is None:
            fillers = self.plan.fillers
            fillers[slot](self, slots, self.masks, fillers)
        return slots[slot], self.masks[slot]

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        if (generated := term.generated) is None:
            generated = self.plan.generator.for_term(term)
            object.__setattr__(term, "generated", generated)
        return generated(self, self.slots, self.masks, self.plan.fillers, clause)

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        if (found := self.kept.get(proviso)) is None:
            if proviso.condition is None or proviso in self._lifted:
                return True, 0
            found = self.kept[proviso] = self.evaluate(proviso.condition, proviso.clause)
        return found

    def exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        """Why a clause does not apply, or may not; None where it does."""
        if not clause.gates:
            return None, 0
        if (entry := self.kept.get(clause)) is None:
            found = self._exclusion(clause)
            entry = self.kept[clause] = found, found[1] | clause.bit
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
        entry = self.kept.get(clause)
        excluded, _ = entry[0] if entry else self.exclusion(clause)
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

    def raised(self, verb: str, mask: int = -1) -> tuple[Proviso, ...]:
        """Those that hold or cannot be ruled out, in general clauses and those of the mask."""
        found = []
        for proviso, clause in self.plan.provisos_within(verb, mask):
            if not clause.gates or self.may_apply(clause):
                answer, _ = self.kept.get(proviso) or self.answer(proviso)
                if answer is True or (answer is not False and not answer.not_applicable):
                    found.append(proviso)
        return tuple(found)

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


class Precedents:
    """Makes each evaluation from the last that differs only in its numbers, or else the last."""

    def __init__(self) -> None:
        self._alike: dict[tuple[object, ...], Evaluation] = {}
        self._last: Evaluation | None = None

    def evaluation(self, standard: Standard, given: Mapping[str, Value]) -> Evaluation:
        choices = [value for value in given.values() if value.__class__ is not float]
        key = (standard, *given, *choices)
        if (like := self._alike.get(key)) is None:
            like = self._last if self._last and self._last.standard is standard else None
            if len(self._alike) >= _MOST_PRECEDENTS:
                del self._alike[next(iter(self._alike))]
        self._last = self._alike[key] = Evaluation(standard, given, like=like)
        return self._last


@functools.lru_cache(maxsize=1024)
def _excluded_by(gate: Proviso) -> Absent:
    return Absent.because(Gap.NOT_APPLICABLE, gate.message, gate.clause)
