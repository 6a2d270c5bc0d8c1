"""The forces at one end of a member, as the effects and load cases of a joint."""

import itertools
import math
from collections.abc import Iterator, Mapping

from attrs import Factory, define, evolve, frozen

from treenail.engine.evaluation import Evaluation
from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import NOISE, amount, choice, plain_text, refused
from treenail.engine.forces.settings import SIGNS, sign_advice
from treenail.engine.forces.tables import PLACES, Block, Column, ForceTable, Run
from treenail.engine.joints import Remark
from treenail.engine.judging import judge
from treenail.engine.keys import normalized_key, spellings
from treenail.engine.numbers.figures import as_typed
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.values import Given, Kind, Value, holds
from treenail.engine.sheets.cells import is_blank, number_in
from treenail.engine.sheets.headings import require_one_unit
from treenail.engine.standard import Standard, Symbol
from treenail.grammar.diagnostics import (
    Diagnostic,
    Faults,
    TreenailError,
    advice,
    listed,
    quoted,
    suggest,
)

_ENDS = Kind(
    "choice",
    choices=("start", "end"),
    aliases={"start": "start", "i": "start", "end": "end", "j": "end"},
)
_CASE_WORDS = ("kind", "group", "reversible", "duration")
Forces = dict[Symbol, float]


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
    table: ForceTable, member: Field, end: Field, standard: Standard, given: Mapping[str, Value]
) -> MemberForces:
    """Reads the forces at one end of a member from a force table."""
    runs = table.members.get(plain_text(member).casefold())
    if not runs:
        names = list(itertools.islice(filter(None, table.members), 2000))
        has = f"It has {quoted(names[:8], 'and')}{', and more' if len(names) > 8 else ''}."
        fix = suggest(member.text, names, has) if names else "It names none. Export it again."
        raise refused(member, f'{table.file} has no member "{member.text}".', fix)
    return _End(table, member, choice(end, _ENDS), standard, given).read(runs)


@frozen
class _End:
    table: ForceTable
    member: Field
    end: str
    standard: Standard
    given: Mapping[str, Value]

    def read(self, runs: Mapping[tuple[str, str], Run]) -> MemberForces:
        table = self.table
        found = MemberForces(f"{table.file}, member {self.member.text} at its {self.end}")
        if turned := [
            key for key, sign in table.signs.items() if SIGNS[sign][self.end == "end"] < 0
        ]:
            found.source += f", with the file's sign of {listed(turned, 'and')} reversed"
        meanings = self._meanings({case for case, _ in runs})
        used = {key: run for key, run in runs.items() if meanings[key[0]]}
        if not used:
            raise refused(self.member, "Every case of this member is skipped.", "Name one.")
        self._require_whole(used)
        self._require_convention(used)
        if skipped := sorted({case for case, _ in runs if not meanings[case]})[:20]:
            found.remarks.append(
                Remark(f"Cases of the table that are skipped: {listed(skipped, 'and')}.")
            )
        faults, unmapped = Faults(), dict[str, str]()
        by_case: dict[str, list[tuple[str, Forces, Field]]] = {}
        for (case, step), run in used.items():
            with faults.caught():
                rows = self._rows(run)
                for row in rows:
                    label = f"{step} row {row + 1}".strip() if len(rows) > 1 else step
                    at = run.block.field("forces", run.block.mapped["case"], row)
                    by_case.setdefault(case, []).append((label, self._forces(run.block, row), at))
                    unmapped = dict(self._unmapped(run.block, row, case)) | unmapped
        if faults.found:
            raise TreenailError(*faults.found)
        every = [forces for steps in by_case.values() for _, forces, _ in steps]
        found.given = dict.fromkeys(self._unsigned(every), True)
        for case, steps in by_case.items():
            self._add(found, case, meanings[case], steps)
        if unmapped:
            some = listed(
                [f"{heading} is {words}" for heading, words in sorted(unmapped.items())], "and"
            )
            found.remarks.append(
                Remark(f"Forces at this joint that are not mapped, and so not checked: {some}.")
            )
        return found

    def _meanings(self, cases: set[str]) -> dict[str, dict[str, Field]]:
        """The words that the project gives each case; none for one that is skipped."""
        table, found, unnamed = self.table, {}, []
        for case in sorted(cases):
            number = case.partition(" ")[0]
            short = number if number.isdigit() else case
            field = table.cases.get(case.casefold()) or table.cases.get(short)
            if field is None:
                unnamed.append(case)
            elif isinstance(field.value, Mapping):
                words = {
                    str(k): evolve(field, key=f"{field.key}.{k}", value=v)
                    for k, v in field.value.items()
                }
                combined = words.keys() == {"duration"}
                if not (combined or ("kind" in words and words.keys() <= set(_CASE_WORDS[:3]))):
                    fix = "Give a kind, with any group and reversible; or if combined, a duration."
                    raise refused(field, "This does not say what the case is.", fix)
                found[case] = words
            else:
                found[case] = {} if plain_text(field).casefold() == "skip" else {"kind": field}
        if unnamed:
            raise TreenailError(*(self._unnamed(case) for case in unnamed[:20]))
        return found

    def _unnamed(self, case: str) -> Diagnostic:
        fix = (
            f'Under [forces.cases], add "{case}" = "dead" or another kind of load; or '
            '{ duration = "wind" } if it is combined already; or "skip".'
        )
        message = f'The case "{case}" of {self.table.file} is not named.'
        return evolve(self.table.at, key="forces.cases").fault(
            "missing-key", message, advice("name-case", fix)
        )

    def _require_whole(self, runs: Mapping[tuple[str, str], Run]) -> None:
        named = f'The rows of member "{self.member.text}"'
        counts = {len(run.rows) for run in runs.values()}
        for (case, _), run in runs.items():
            at = run.block.field("forces", run.block.mapped["member"], run.rows[-1])
            if run.scattered:
                message = f"{named} stand in several places, so two members may share the name."
                raise refused(
                    at, message, "Map a column that tells members apart, or sort by member."
                )
            if len(counts) > 1 and not _by_station(run.block) and len(run.rows) == max(counts):
                message = f'{named} are more under "{case}" than under another case.'
                raise refused(at, message, "Map the station, or delete any row that is no station.")
        present = {case.casefold() for case, _ in runs}
        present |= {case.partition(" ")[0] for case in present}
        for name, field in self.table.cases.items():
            if name not in present and field.text.casefold() != "skip":
                message = (
                    f'{self.table.file} has no row for member "{self.member.text}" under this case.'
                )
                raise refused(
                    field, message, 'Export that case too, correct its name, or "skip" it.'
                )

    def _require_convention(self, runs: Mapping[tuple[str, str], Run]) -> None:
        """Refuses cases that end at different stations, and a sign that the file contradicts."""
        stations, ratios = set(), []
        for run in runs.values():
            block, column = run.block, run.block.mapped.get("tension")
            start, end = (evolve(self, end=side)._ends(run)[0] for side in ("start", "end"))
            if _by_station(block):
                stations.add(_station(block, start if self.end == "start" else end))
            if column and start != end:
                a, b = (number_in(column.cell(block.sheet.rows[row])) for row in (start, end))
                ratios += [b / a] if a and b is not None and abs(a) > NOISE else []
        if len(stations) > 1 and max(stations) - min(stations) > 0.01 * max(map(abs, stations)):
            message = (
                f'The cases of member "{self.member.text}" differ in the station of its {self.end}.'
            )
            raise refused(self.member, message, "Export every case at both of its ends.")
        at_start, at_end = SIGNS[self.table.signs.get("tension", "positive")]
        if ratios and all(
            math.isclose(ratio, -at_start * at_end, rel_tol=0.02) for ratio in ratios
        ):
            message = (
                f'With this sign, member "{self.member.text}" would be pulled at one end and '
                "pushed as hard at the other."
            )
            fix = (
                'End forces need "negative-at-start" or "positive-at-start"; other forces '
                '"positive" or "negative".'
            )
            raise refused(evolve(self.table.at, key="forces.tension"), message, fix)

    def _ends(self, run: Run) -> list[int]:
        stations = _stations(run)
        wanted = min(stations) if self.end == "start" else max(stations)
        return [row for row, station in zip(run.rows, stations, strict=True) if station == wanted]

    def _rows(self, run: Run) -> list[int]:
        block, first = run.block, self.end == "start"
        stations = _stations(run)
        one_place = len(set(stations)) == 1
        by_end = any(a != b for a, b in map(SIGNS.__getitem__, self.table.signs.values()))
        if one_place and (by_end or (_by_station(block) and first == (stations[0] > 0))):
            at = block.field("forces", block.mapped["member"], run.rows[0])
            message = f"The member has one row for this case, which may not be its {self.end}."
            raise refused(at, message, "Export the forces at both of its ends.")
        return self._ends(run)

    def _forces(self, block: Block, row: int) -> Forces:
        forces = {}
        for key, column in block.mapped.items():
            if key in PLACES:
                continue
            field = block.field(f"forces.columns.{key}", column, row)
            symbol = spellings(self.standard).get(normalized_key(f"load.{key}"))
            if is_blank(field.value):
                raise refused(field, "This force is blank.", "Fill it in, with 0 if there is none.")
            if symbol is None or not symbol.is_load:
                if not _is_zero(field):
                    message = f"{self.standard.label} takes no {key}, and this one is not zero."
                    raise refused(field, message, "Check the joint under rules that take it.")
                continue
            field = evolve(field, column_unit=self._unit(key, column, block))
            sign = SIGNS[self.table.signs.get(key, "positive")][self.end == "end"]
            forces[symbol] = sign * amount(field, symbol.kind, NOISE).value + 0.0
        return forces

    def _unit(self, key: str, column: Column, block: Block) -> str:
        stated = plain_text(self.table.units[key]) if key in self.table.units else ""
        require_one_unit(column.unit, stated, block.sheet, block.header, column.index)
        if not (column.unit or stated):
            at = block.field(f"forces.units.{key}", column, block.header)
            fix = f'Under [forces.units], add {key} = "..." with the unit of the file.'
            raise refused(
                at,
                f'The column "{column.heading}" has no unit.',
                advice("column-unit", fix, key=key),
            )
        return column.unit or stated

    def _unmapped(self, block: Block, row: int, case: str) -> Iterator[tuple[str, str]]:
        mapped = {column.index for column in block.mapped.values()}
        for column in block.columns:
            if column.index not in mapped and column.holds_forces:
                field = block.field("forces", column, row)
                if not is_blank(field.value) and not _is_zero(field):
                    figure = number_in(field.value)
                    shown = field.text if figure is None else f"{figure:.4g}"
                    yield column.name, " ".join(filter(None, (shown, column.unit, f"under {case}")))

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

    def _add(
        self,
        found: MemberForces,
        case: str,
        words: dict[str, Field],
        steps: list[tuple[str, Forces, Field]],
    ) -> None:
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
            fields += [evolve(field, key=f"{group}.{word}") for word, field in words.items()]
            (found.loads if combined else found.effects).append(fields)

    def _corners(
        self, steps: list[tuple[str, Forces, Field]], combined: bool
    ) -> Iterator[tuple[str, Forces]]:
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


def _by_station(block: Block) -> bool:
    """The numbers of nodes say nothing of their order along a member."""
    column = block.mapped.get("station")
    return bool(column and not any(word in column.name.casefold() for word in ("node", "joint")))


def _stations(run: Run) -> list[float]:
    if not _by_station(run.block):
        return [*range(len(run.rows))]
    return [_station(run.block, row) for row in run.rows]


def _station(block: Block, row: int) -> float:
    field = block.field("forces.columns.station", block.mapped["station"], row)
    station = number_in(field.text.replace(",", ".") if field.decimal_comma else field.value)
    words = {"start": 0.0, "i": 0.0, "end": 1e99, "j": 1e99}
    if (station := words.get(field.text.casefold(), station)) is None:
        raise refused(
            field, f'"{field.text}" is not a station.', "Map a column of distances, or none."
        )
    return station


def _is_zero(field: Field) -> bool:
    figure, unit = number_in(field.value), known_unit(field.column_unit)
    return figure is not None and abs(figure) * (unit.scale if unit else 1.0) < NOISE
