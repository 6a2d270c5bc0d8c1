"""The one evaluator. It works out each symbol when first needed, and records what it rests on."""

import math
from collections.abc import Mapping
from typing import Any

from treenail.engine.numbers.arithmetic import TOO_LARGE
from treenail.engine.numbers.figures import stated
from treenail.engine.numbers.tables import Row
from treenail.engine.numbers.terms import Slots, Term
from treenail.engine.numbers.values import Absent, Gap, Value
from treenail.engine.standard import Clause, Lookup, Proviso, Standard, Symbol

_NO_CASE = "None of the cases holds for this joint."


class Evaluation:
    """One standard applied to one set of inputs.

    Each result comes with a mask: the bits of every symbol and clause that it rests on.
    """

    def __init__(
        self,
        standard: Standard,
        given: Mapping[str, Value],
        lifted: frozenset[Proviso] = frozenset(),
    ) -> None:
        self.standard = standard
        self.given = given
        self.slots: Slots = [None] * (len(standard.by_slot) + 1)
        self.slots[0] = given
        self.masks = [0] * len(self.slots)
        self.branch_taken: dict[int, int] = {}
        self.row_found: dict[int, Row] = {}
        self._lifted = lifted
        self._answers: dict[Proviso, tuple[bool | Absent, int]] = {}
        self._exclusions: dict[Clause, tuple[Absent | None, int]] = {}
        slots, masks, symbols = self.slots, self.masks, standard.symbols
        for name, value in given.items():
            symbol = symbols[name]
            slots[symbol.slot], masks[symbol.slot] = value, symbol.bit

    def value(self, symbol: Symbol) -> tuple[Value, int]:
        if self.slots[symbol.slot] is None:
            self._fill(symbol)
        return self.slots[symbol.slot], self.masks[symbol.slot]

    def evaluate(self, term: Term, clause: str) -> tuple[Any, int]:
        slots, masks, mask = self.slots, self.masks, term.borrowed
        for slot in term.reads:
            if slots[slot] is None:
                self._fill(self.standard.by_slot[slot])
            mask |= masks[slot]
        value = term.run(slots)
        if value.__class__ is float:
            if math.isfinite(value):
                return value, mask
            value = TOO_LARGE
        return (value.placed_in(clause) if value.__class__ is Absent else value), mask

    def answer(self, proviso: Proviso) -> tuple[bool | Absent, int]:
        if proviso.condition is None or proviso in self._lifted:
            return True, 0
        if proviso not in self._answers:
            self._answers[proviso] = self.evaluate(proviso.condition, proviso.clause)
        return self._answers[proviso]

    def exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        """Why a clause does not apply, or may not; None where it does."""
        if not clause.gates:
            return None, 0
        if (found := self._exclusions.get(clause)) is None:
            found = self._exclusions[clause] = self._exclusion(clause)
        return found

    def _exclusion(self, clause: Clause) -> tuple[Absent | None, int]:
        unknown, mask = [], 0
        for gate in clause.gates:
            answer, used = self.answer(gate)
            if answer is False:
                return Absent.because(Gap.NOT_APPLICABLE, gate.message, gate.clause), used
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

    def _fill(self, symbol: Symbol) -> None:
        value: Value | None
        if symbol.entry is None:
            value, mask = self.exclusion(self.standard.clauses[symbol.clause])
            if value is None:
                value, used = self._first_case(symbol)
                mask |= used
        else:
            value, mask = self._default(symbol, symbol.entry.key)
        self.slots[symbol.slot], self.masks[symbol.slot] = value, mask | symbol.bit

    def _default(self, symbol: Symbol, key: str) -> tuple[Value, int]:
        if not symbol.branches:
            text = f"{symbol.description}: not given."
            return Absent.because(Gap.MISSING, text, symbol.clause, key), 0
        value, mask = self._first_case(symbol)
        if isinstance(value, Absent):
            for reason in value.reasons:
                if reason.gap is Gap.NO_ROW:
                    return Absent.because(Gap.MISSING, reason.text, reason.clause, key), mask
        return value, mask

    def _first_case(self, symbol: Symbol) -> tuple[Value, int]:
        mask = 0
        for index, branch in enumerate(symbol.branches):
            if branch.condition is not None:
                answer, used = self.evaluate(branch.condition, symbol.clause)
                mask |= used
                if answer is False:
                    continue
                if answer is not True:
                    return answer, mask
            self.branch_taken[symbol.slot] = index
            outcome = branch.outcome
            if isinstance(outcome, Term):
                value, used = self.evaluate(outcome, symbol.clause)
            elif isinstance(outcome, Lookup):
                value, used = self._look_up(outcome, symbol)
            else:
                return outcome, mask
            return value, mask | used
        return Absent.because(Gap.OUT_OF_SCOPE, _NO_CASE, symbol.clause), mask

    def _look_up(self, lookup: Lookup, symbol: Symbol) -> tuple[Value, int]:
        table = lookup.table
        keys, mask = [], self.standard.clauses[table.clause].bit
        for term in lookup.keys:
            key, used = self.evaluate(term, symbol.clause)
            keys.append(key)
            mask |= used
        if any(isinstance(key, Absent) for key in keys):
            return Absent.among(keys), mask
        if row := table.row_for(keys):
            self.row_found[symbol.slot] = row
            if (value := row.values[lookup.column]) is not None:
                return value, mask
        sought = ", ".join(stated(k, c.kind) for k, c in zip(keys, table.keys, strict=True))
        column = table.columns[lookup.column].name
        text = f"{table.label} has no `{column}` for {sought}. {table.otherwise}".strip()
        return Absent.because(Gap.NO_ROW, text, symbol.clause), mask
