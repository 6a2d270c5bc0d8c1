"""Reads the forces of every member of a frame, and what each load case is."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from treenail.engine.combinations import ALWAYS, LoadStandard
from treenail.engine.fields.field import Field
from treenail.engine.fields.typed_values import choice, refused
from treenail.engine.forces import cases
from treenail.engine.forces.end_rows import SOLVER_NOISE, End, Runs
from treenail.engine.forces.settings import SIGNS
from treenail.engine.forces.stations import station_column, stations
from treenail.engine.forces.tables import OTHER_KIND, ForceTable, Run
from treenail.engine.frame import diagrams
from treenail.engine.frame.model import ENDS, FORCES, Frame, Member, Row
from treenail.engine.frame.timbers import Timbers
from treenail.engine.frame.vectors import AXES, dot
from treenail.engine.joints import Loading, Remark
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.numbers.units import LENGTH, UNITS
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import listed

_OPPOSED = -0.25
"""The cosine, over all axial forces, below which two cases oppose each other."""
Combiner = Callable[[list[list[Field]], list[Remark]], Loading]
"""Reads effects under the project's load standard."""


def with_forces(
    frame: Frame, table: ForceTable, listing: Standard, kinds: LoadStandard | None, read: Combiner
) -> Frame:
    """The frame with its cases and forces. `listing` are rules that take each of the forces."""
    runs = {name: _runs(table, name) for name in frame.members}
    meanings = cases.meanings_of(table, {case for own in runs.values() for case, _ in own})
    remarks = list(cases.said_to_be_combined(meanings, kinds))
    forces, largest = {}, dict[str, tuple[float, Remark]]()
    for name, own in runs.items():
        at = End(table, evolve(table.at, key="forces.member", value=name), "start", listing)
        used = {key: run for key, run in own.items() if meanings[key[0]]}
        at.require_whole(used)
        forces[name] = {
            case: _rows(at, frame.members[name], run) for (case, _), run in used.items()
        }
        skipped = {key: run for key, run in own.items() if key not in used}
        for what, size, remark in cases.left_out_of(at, used, skipped, lambda run: run.rows):
            worst = size, evolve(remark, message=remark.message.replace("this joint", name))
            largest[what] = max(largest.get(what, worst), worst, key=lambda pair: pair[0])
    if any(runs.values()):
        at = End(table, evolve(table.at, value="of this frame"), "start", listing)
        cases.require_all(at, {case for case, words in meanings.items() if words})
        cases.require_sign(at, kinds)
    effects = [
        [
            evolve(table.at, key="effect.name", value=case),
            evolve(table.at, key="effect.tension", value="0 lbf"),
            *(evolve(field, key=f"effect.{word}") for word, field in words.items()),
        ]
        for case, words in meanings.items()
        if "kind" in words
    ]
    durations = {case: words["duration"] for case, words in meanings.items() if "duration" in words}
    lasting = listing.inputs["load.duration"].kind
    mapped = {key for own in runs.values() for run in own.values() for key in run.block.loads}
    frame = evolve(
        frame,
        loading=read(effects, remarks) if effects else None,
        combined={case: choice(field, lasting) for case, field in durations.items()},
        forces=forces,
        columns=[key for key in FORCES if key in mapped],
        shear_has_sign="shear" in table.signs,
        source=table.file,
    )
    remarks += [*(remark for _, remark in largest.values()), *_prove_signs(frame, table, kinds)]
    remarks += _opposed(frame)
    return evolve(frame, remarks=tuple(dict.fromkeys(remarks)))


def _runs(table: ForceTable, member: str) -> Runs:
    runs = {
        k: run for k, run in table.members.get(member.casefold(), {}).items() if k[0] != OTHER_KIND
    }
    steps = [case for case, _ in runs]
    for (case, _), run in runs.items():
        if run.block.own_cases or (
            steps.count(case) > 1 and cases.meanings_of(table, {case})[case]
        ):
            at = run.block.field("forces", run.block.mapped["member"], run.rows[0])
            message = "A frame needs the forces that act together, which an envelope does not give."
            raise refused(at, message, 'Export each load case, and "skip" the envelopes.')
    return runs


def _rows(at: End, member: Member, run: Run) -> list[Row]:
    block, places = run.block, _stations(at.table, member, run)
    if block.pairs:
        placed = [(0.0, run.rows[0], "start"), (member.length, run.rows[-1], "end")]
    else:
        rows = list(zip(places, run.rows, strict=True))
        rows = sorted(rows if places[0] <= places[-1] else rows[::-1], key=lambda row: row[0])
        placed = [(x, row, ENDS[x > member.length / 2]) for x, row in rows]
    ends = {side: evolve(at, end=side) for side in ENDS}
    keys = [at.standard.inputs[f"load.{key}"] for key in FORCES]
    found = ((station, ends[side].forces(block, row)) for station, row, side in placed)
    return [(station, *(forces.get(key, 0.0) for key in keys)) for station, forces in found]


def _stations(table: ForceTable, member: Member, run: Run) -> Sequence[float]:
    """In inches. Without a column of them, the first row is the start and the last the end."""
    found, count = stations(run), len(run.rows)
    if found is None:
        # Rows between the ends are taken to divide the member evenly.
        return [member.length * at / max(1, count - 1) for at in range(count)]
    if max(found) > 1e90:
        return [member.length * bool(one) for one in found]
    column = station_column(run) or run.block.mapped["station"]
    if (unit := known_unit(column.unit)) and unit.dimension == LENGTH:
        return [unit.to_base(one) for one in found]
    scales = [member.length, member.length / 100]
    scales += [unit.scale for unit in UNITS.values() if unit.dimension == LENGTH]
    fits = (one for one in scales if math.isclose(one * max(found), member.length, rel_tol=0.005))
    return _scaled(found, fits)


def _scaled(found: Sequence[float], fitting: Iterator[float]) -> list[float]:
    """Stations with no unit are shares of the length, or in the unit under which they span it."""
    scale = next(fitting, 1.0)
    return [one * scale for one in found]


def _prove_signs(frame: Frame, table: ForceTable, kinds: LoadStandard | None) -> Iterator[Remark]:
    """Refuses a sign under which dead load would lift the frame, or its beams, off their seats."""
    always = [kind for kind in (kinds.kinds.values() if kinds else ()) if kind.acts == ALWAYS]
    effects = frame.loading.effects if frame.loading else ()
    dead = [e.name for e in effects if any(e.kind == kind.name for kind in always)]
    dead += [c for c, lasts in frame.combined.items() if any(lasts == k.duration for k in always)]
    timbers, up, pressing, seated = Timbers(frame), AXES[frame.up], 0.0, []
    for end in timbers.ends.values():
        by_case = diagrams.at_end(frame, end) or {}
        for forces in (by_case[case] for case in dead if case in by_case):
            pressing += 0 if timbers.met_by(end) else forces["tension"] * dot(end.outward, up)
            is_level = dot(end.member.depth_axis(frame.up), up) > 0.99
            seated += [forces["shear"]] if is_level and forces["shear"] else []
    if pressing < -SOLVER_NOISE:
        message = "With this sign of tension, dead load would lift the frame off its supports."
        raise refused(evolve(table.at, key="forces.tension"), message, "Turn the sign round.")
    if (
        frame.shear_has_sign
        and seated
        and sum(seated) <= 0.1 * sum(map(abs, seated))
        and min(seated) < 0
    ):
        message = "With this sign of shear, dead load would not press the beams on to their seats."
        others = [f'"{sign}"' for sign in SIGNS if sign != table.signs["shear"]]
        raise refused(evolve(table.at, key="forces.shear"), message, f"Try {listed(others)}.")
    if pressing <= SOLVER_NOISE and not table.in_compression:
        yield Remark("No dead load presses on a support, so nothing proves the sign of tension.")


def _opposed(frame: Frame) -> Iterator[Remark]:
    """For two cases of a group that largely undo each other, as winds from two sides would."""

    def pulls(case: str) -> list[float]:
        return [own[case][0][1] if own.get(case) else 0.0 for own in frame.forces.values()]

    grouped = [one for one in (frame.loading.effects if frame.loading else ()) if one.group]
    for first, second in itertools.combinations(grouped, 2):
        if (first.kind, first.group) == (second.kind, second.group):
            a, b = pulls(first.name), pulls(second.name)
            if sum(map(operator.mul, a, b)) < _OPPOSED * math.hypot(*a) * math.hypot(*b):
                yield Remark(
                    f"{first.name} and {second.name} share a group, so they are added, and they "
                    "largely undo each other.",
                    fix="Give alternatives different groups. Or add the two in the model.",
                )
