"""The forces at one end of a member, as the effects and load cases of a joint."""

import itertools
from collections.abc import Iterator, Mapping

from attrs import Factory, define, evolve, frozen

from treenail.engine.combinations import DURATION_KEY, LoadStandard
from treenail.engine.evaluation import Evaluation
from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import choice, refused
from treenail.engine.forces import cases
from treenail.engine.forces.cases import Meaning
from treenail.engine.forces.end_rows import End, Forces, Runs, runs_of
from treenail.engine.forces.settings import SIGNS, sign_advice
from treenail.engine.forces.tables import OTHER_KIND, ForceTable
from treenail.engine.joints import Remark
from treenail.engine.judging import FAIL, judge
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.values import Given, Kind, Value, holds
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Faults, TreenailError, listed

_ENDS = Kind(
    "choice",
    choices=("start", "end"),
    aliases={"start": "start", "i": "start", "end": "end", "j": "end"},
)
_Step = tuple[str, Forces, Field]
"""One row of a case: its label, its forces and its place."""


@define
class MemberForces:
    """The load effects and load cases read for one end of a member."""

    source: str
    effects: list[list[Field]] = Factory(list)
    loads: list[list[Field]] = Factory(list)
    remarks: list[Remark] = Factory(list)
    given: dict[str, Given] = Factory(dict)
    """The inputs that tell the rules which forces have no sign."""


def member_forces(
    table: ForceTable,
    member: Field,
    end: Field,
    standard: Standard,
    given: Mapping[str, Value],
    kinds: LoadStandard | None = None,
) -> MemberForces:
    """Reads the forces at one end of a member from a force table."""
    runs, at = runs_of(table, member), End(table, member, choice(end, _ENDS), standard)
    found = MemberForces(f"{table.file}, member {member.text} at its {at.end}")
    if turned := [key for key, sign in table.signs.items() if SIGNS[sign][at.end == "end"] < 0]:
        found.source += f", with the file's sign of {listed(turned, 'and')} reversed"
    if any(case == OTHER_KIND for case, _ in runs):
        found.remarks.append(Remark("Rows whose case stands in another column are left out."))
        runs = {key: run for key, run in runs.items() if key[0] != OTHER_KIND}
    cases.require_sign(at, kinds)
    reading = _Reading(at, table, standard, given, found)
    if any(run.block.own_cases for run in runs.values()):
        meanings = reading.envelope(runs)
    else:
        meanings = reading.case_by_case(runs)
    found.remarks += cases.said_to_be_combined(meanings, kinds)
    return found


@frozen
class _Reading:
    at: End
    table: ForceTable
    standard: Standard
    given: Mapping[str, Value]
    found: MemberForces

    def case_by_case(self, runs: Runs) -> dict[str, Meaning]:
        meanings = cases.meanings_of(self.table, {case for case, _ in runs})
        used = {key: run for key, run in runs.items() if meanings[key[0]]}
        by_case = self._steps(used)
        cases.require_all(self.at, {case for case, _ in used})
        skipped = {key: run for key, run in runs.items() if key not in used}
        self.found.remarks += cases.left_out(self.at, used, skipped)
        for case, steps in by_case.items():
            self._add(case, meanings[case], steps)
        return meanings

    def envelope(self, runs: Runs) -> dict[str, Meaning]:
        """Each force under the case that follows it, and all together under the shortest."""
        steps = self._steps(runs)[""]
        rows = [(run.block, row) for run in runs.values() for row in self.at.rows(run)]
        parts: list[tuple[str, _Step]] = []
        for (label, forces, place), (block, row) in zip(steps, rows, strict=True):
            named = {f"load.{k}": c.text(block.sheet.rows[row]) for k, c in block.own_cases.items()}
            for case in dict.fromkeys(named.values()):
                own = {
                    s: v * bool(s.entry and named[s.entry.key] == case) for s, v in forces.items()
                }
                parts.append((case, (label, own, place)))
        meanings = cases.meanings_of(self.table, {case for case, _ in parts})
        by_duration = cases.in_order_of_duration(self.at, meanings)
        for case, (label, forces, place) in parts:
            self._add(f"{case} ({label})", meanings[case], [("", forces, place)])
        self._add("Envelope", meanings[by_duration[-1]], steps)
        self.found.remarks += cases.left_out(self.at, runs, {})
        longest = meanings[by_duration[0]]["duration"]
        if any(self._fails(forces, longest) for _, forces, _ in steps):
            self.found.remarks.append(cases.hidden_by_envelope(self.table))
        return meanings

    def _steps(self, runs: Runs) -> dict[str, list[_Step]]:
        if not runs:
            raise refused(self.at.member, "Every case of this member is skipped.", "Name one.")
        self.at.require_whole(runs)
        self.at.require_convention(runs)
        faults, by_case = Faults(), dict[str, list[_Step]]()
        for (case, step), run in runs.items():
            with faults.caught():
                block, rows = run.block, self.at.rows(run)
                for row in rows:
                    label = f"{step} row {row + 1}".strip() if len(rows) > 1 else step
                    at = block.field(
                        "forces", block.mapped.get("case", block.mapped["member"]), row
                    )
                    by_case.setdefault(case, []).append((label, self.at.forces(block, row), at))
        if faults.found:
            raise TreenailError(*faults.found)
        every = [forces for steps in by_case.values() for _, forces, _ in steps]
        self.found.given = dict.fromkeys(self._unsigned(every), True)
        return by_case

    def _fails(self, forces: Forces, duration: Field) -> bool:
        symbol = self.standard.inputs[DURATION_KEY]
        given = {**self.given, **self.found.given, symbol.name: choice(duration, symbol.kind)}
        evaluation = Evaluation(self.standard, given | {s.name: v for s, v in forces.items()})
        return any(
            judge(one, evaluation, "").status == FAIL for one in self.standard.checks.values()
        )

    def _demands(self, forces: Forces) -> list[float | None]:
        given = {**self.given, **{symbol.name: value for symbol, value in forces.items()}}
        evaluation = Evaluation(self.standard, given)
        checks = (check for check in self.standard.checks.values() if check.strength)
        return [judge(check, evaluation, "").demand for check in checks]

    def _unsigned(self, rows: list[Forces]) -> Iterator[str]:
        """The inputs `either_way.KEY` by which the rules take a force whose sign is not stated.

        Rules that lack one must treat that force alike either way.
        """
        for symbol in rows[0]:
            key = symbol.entry.key.removeprefix("load.") if symbol.entry else ""
            if key in self.table.signs:
                continue
            forces = max(rows, key=lambda row: abs(row[symbol]))
            if forces[symbol] and (either := self.standard.inputs.get(f"either_way.{key}")):
                yield either.name
            elif forces[symbol] and self._demands(forces) != self._demands(
                forces | {symbol: -forces[symbol]}
            ):
                message = (
                    f"Under {self.standard.label} the sign of the {key} matters, and none is given."
                )
                fix = sign_advice(
                    key, f"It is the sign that the file gives to a positive load.{key}."
                )
                raise refused(evolve(self.table.at, key=f"forces.{key}"), message, fix)

    def _add(self, case: str, words: Meaning, steps: list[_Step]) -> None:
        combined, at = "duration" in words, steps[0][2]
        group = "load" if combined else "effect"
        if len(steps) == 1:
            steps = [("", steps[0][1], at)]
        elif len(steps) == 2:
            steps += [(label, forces, at) for label, forces in self._corners(steps, combined)]
        for step, forces, at in steps:
            texts = {"name": f"{case} ({step})" if combined and step else case}
            texts |= {"step": step} if step and not combined else {}
            for symbol, value in forces.items():
                assert symbol.entry
                texts[symbol.entry.key.removeprefix("load.")] = as_typed(value, symbol.kind)
            fields = [Field(f"{group}.{key}", text, at.locate) for key, text in texts.items()]
            fields += [evolve(f, key=f"{group}.{w}") for w, f in words.items() if w != "reason"]
            (self.found.loads if combined else self.found.effects).append(fields)

    def _corners(self, steps: list[_Step], combined: bool) -> Iterator[tuple[str, Forces]]:
        """An envelope's rows do not say which extremes come together, so the others are tried."""
        (first, high, _), (second, low, _) = steps
        worst = [
            max(a or 0.0, b or 0.0)
            for a, b in zip(self._demands(high), self._demands(low), strict=True)
        ]
        varying = [symbol for symbol in high if high[symbol] != low[symbol]]
        for picks in itertools.product((0, 1), repeat=len(varying)):
            if len(set(picks)) < 2:
                continue
            forces = high | {s: low[s] for s, pick in zip(varying, picks, strict=True) if pick}
            demands = zip(self._demands(forces), worst, strict=True)
            if not combined or any(holds(demand or 0.0, ">", most) for demand, most in demands):
                keys = (s.entry.key.removeprefix("load.") for s in varying if s.entry)
                labels = (f"{(first, second)[p]} {k}" for k, p in zip(keys, picks, strict=True))
                yield ", ".join(labels), forces
