"""The one evaluator. It works out each symbol when first needed, and records what it rests on."""

import functools
from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

from treenail.engine.evaluation.dependencies import Dependencies
from treenail.engine.evaluation.plan import plan_of
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Row
from treenail.engine.numbers.values import Absent, Gap, Value
from treenail.engine.standard import Clause, Lookup, Proviso, Standard, Symbol
from treenail.engine.terms import Slots, Term

_MOST_CACHED = 500
_Key = TypeVar("_Key", bound=Hashable)
_Found = TypeVar("_Found")
Memo = dict[_Key, tuple[_Found, int]]
"""Results, each with the bits of all that was read for it."""


class Evaluation:
    """One standard applied to one set of inputs.

    `value`, `evaluate` and `answer` also return the bits of what their result rests on, for use in
    this folder. Other code asks `dependencies`.
    """

    def __init__(
        self,
        standard: Standard,
        given: Mapping[str, Value],
        lifted: frozenset[Proviso] = frozenset(),
        like: "Evaluation | None" = None,
    ) -> None:
        """Starts an evaluation, reusing each value of `like` that no changed input can reach."""
        self.standard = standard
        self.given = given
        self.plan = plan = plan_of(standard)
        self._lifted = lifted
        self._answers: Memo[Proviso, bool | Absent] = {}
        self.checks_tested: Memo[Hashable, Any] = {}
        self.limits_tested: Memo[tuple[int, bool], Any] = {}
        if like is not None:
            self._take_over(like)
            return
        self.slots: Slots = plan.blank.copy()
        self.masks = plan.bits.copy()
        self.branch_taken: dict[int, int] = {}
        self.row_found: dict[int, Row] = {}
        slots, slot_of = self.slots, plan.slot_of
        slots[0] = given
        for name, value in given.items():
            slots[slot_of[name]] = value

    def _take_over(self, like: "Evaluation") -> None:
        plan, given, before = self.plan, self.given, like.given
        if given.keys() == before.keys():
            changed = [name for name, value in given.items() if value != before[name]]
            reached, moved = plan.reach(tuple(changed))
            self._answers = _untouched(like._answers, moved)
            self.checks_tested = _untouched(like.checks_tested, moved)
            self.limits_tested = _untouched(like.limits_tested, moved)
        else:
            # No mask records that an input was only asked about, as in "is given".
            changed = [name for name in {**given, **before} if given.get(name) != before.get(name)]
            reached, moved = plan.reach(tuple(changed))[0], -1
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
        """The value of a symbol, worked out now if it has not been yet."""
        slot, slots = symbol.slot, self.slots
        if slots[slot] is None:
            fillers = self.plan.fillers
            fillers[slot](self, slots, self.masks, fillers)
        return slots[slot], self.masks[slot]

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        """The value of an expression that stands in this clause."""
        if (generated := term.generated) is None:
            generated = self.plan.generator.for_term(term)
            object.__setattr__(term, "generated", generated)
        return generated(self, self.slots, self.masks, self.plan.fillers, clause)

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        """Whether the condition of a limit, caution or refusal holds."""
        if (found := self._answers.get(proviso)) is None:
            if proviso.condition is None or proviso in self._lifted:
                return True, 0
            found = self._answers[proviso] = self.evaluate(proviso.condition, proviso.clause)
        return found

    def dependencies(self, part: Symbol | Term | Proviso) -> Dependencies:
        """What the value of a symbol, an expression or a condition rests on."""
        if isinstance(part, Term):
            return Dependencies(self.evaluate(part, "")[1])
        return Dependencies(
            (self.value(part) if isinstance(part, Symbol) else self.answer(part))[1]
        )

    def is_fixed(self, symbol: Symbol) -> bool:
        """Whether a symbol's value rests on nothing that was given, once its clause applies."""
        standard = self.standard
        own = self.value(symbol)[1] & ~self.exclusion(standard.clauses[symbol.clause])[1]
        return not any(own & self.plan.own_bit(standard.symbols[name]) for name in self.given)

    def exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        """Why a clause does not apply, or may not; None where it does."""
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
        """False only where a condition of the clause is known not to hold."""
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

    def raised(self, verb: str, within: Dependencies | None = None) -> tuple[Proviso, ...]:
        """The cautions, notes or omissions that hold, or that cannot be ruled out.

        With `within`, only those of its clauses and of the general ones.
        """
        found = []
        for proviso, clause in self.plan.provisos_within(verb, within):
            if not clause.gates or self.may_apply(clause):
                answer, _ = self.answer(proviso)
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
        """The index of the column that a lookup read, given that it found its row."""
        if lookup.chooser is None:
            return lookup.column
        return lookup.choices[self.evaluate(lookup.chooser, "")[0]]


class EvaluationCache:
    """Makes evaluations, each from an earlier one whose working it can partly take over."""

    def __init__(self) -> None:
        self._alike: dict[tuple[object, ...], Evaluation] = {}
        self._same: dict[tuple[object, ...], Evaluation] = {}
        self._last: Evaluation | None = None

    def evaluation(self, standard: Standard, given: Mapping[str, Value]) -> Evaluation:
        """The evaluation of these inputs. Mirrored joints of a frame have the very same."""
        key = (standard, *given, *given.values())
        if (found := self._same.get(key)) is None:
            if len(self._same) >= _MOST_CACHED:
                del self._same[next(iter(self._same))]
            found = self._same[key] = self._new(standard, given)
        return found

    def _new(self, standard: Standard, given: Mapping[str, Value]) -> Evaluation:
        """One that reuses the last with the same choices, or else the very last."""
        choices = [value for value in given.values() if value.__class__ is not float]
        key = (standard, *given, *choices)
        if (like := self._alike.get(key)) is None:
            like = self._last if self._last and self._last.standard is standard else None
            if len(self._alike) >= _MOST_CACHED:
                del self._alike[next(iter(self._alike))]
        self._last = self._alike[key] = Evaluation(standard, given, like=like)
        return self._last


def _untouched(memo: Memo[_Key, _Found], moved: int) -> Memo[_Key, _Found]:
    return {key: entry for key, entry in memo.items() if not entry[1] & moved}


@functools.lru_cache(maxsize=1024)
def _excluded_by(gate: Proviso) -> Absent:
    return Absent.because(Gap.NOT_APPLICABLE, gate.message, gate.clause)
