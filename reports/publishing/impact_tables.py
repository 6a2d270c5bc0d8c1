"""An impact study in words and tables, which the terminal and the printed report share."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from treenail.engine.assessment import VERDICTS
from treenail.engine.impact import headlines as standings
from treenail.engine.impact.differences import Impact, JointImpact
from treenail.engine.impact.headlines import VALID, Headline
from treenail.engine.impact.sweep_results import Grid, Line, Sample, mode_changes
from treenail.engine.impact.sweeps import Sweep
from treenail.engine.joints import UnreadableJoint
from treenail.engine.judging import MISSING_INPUT, OUT_OF_SCOPE, WAIVED, Outcome, explained
from treenail.engine.library import is_draft, release_words
from treenail.engine.numbers.figures import fixed, ratio, stated
from treenail.engine.numbers.units import System, display_unit
from treenail.engine.numbers.values import quantity
from treenail.engine.standard import RuleFile
from treenail.grammar.diagnostics import listed, plain

STANDINGS = {
    standings.FAILS_REQUIREMENT: "fails a requirement",
    OUT_OF_SCOPE: "out of scope",
    WAIVED: "under a waiver",
    MISSING_INPUT: "lacks an input",
    standings.NO_CAPACITY: "no capacity",
    standings.IMPOSSIBLE: "impossible",
    standings.UNREADABLE: "unreadable",
}
BRACKETS = "In brackets: the joint fails a requirement, lacks an input or is outside a limit."
MOST_POINTS_LISTED, MOST_CHANGES = 60, 12


@frozen
class Row:
    """A row of a table; `notable` highlights it."""

    cells: Sequence[str]
    notable: bool = False


@frozen
class Table:
    """A titled table of text, with notes below it."""

    title: str
    headings: Sequence[str]
    """One that starts with ">" heads figures."""
    rows: Sequence[Row]
    notes: Sequence[str] = ()


def file_words(file: RuleFile, digest: bool = True) -> str:
    """Name a rule file with its release state, and its path or digest if it is local."""
    words = f"{file.label}, {release_words(file)}"
    if is_draft(file):
        return f"{words} ({file.tree.source.name})"
    return f"{words} (SHA-256 {file.digest[:12]})" if digest and not file.released else words


def remarks(impact: Impact, grid: Grid | None) -> list[str]:
    """List a study's remarks, after the rule files that only A or only B reads."""
    others = [
        f"Only {letter} reads {file_words(file)}."
        for letter, files in zip("AB", impact.differing, strict=True)
        for file in files
        if file not in impact.rules
    ]
    return [*others, *impact.remarks, *(grid.remarks if grid else ())]


def conclusion(impact: Impact) -> list[str]:
    """Sum up how many verdicts, governing modes and capacities change."""
    joints = impact.joints
    turns = [
        [VERDICTS.index(headline.verdict) for headline in joint.headlines]
        for joint in joints
        if joint.readable and joint.verdict_changed
    ]
    worse = sum(before < after for before, after in turns)
    detail = f" ({worse} worse, {len(turns) - worse} better)" if turns else ""
    modes = sum(joint.mode_changed for joint in joints)
    words = [
        f"Joints as given: {len(joints)}. Verdicts that change: {len(turns)}{detail}. "
        f"Governing modes that change: {modes}."
    ]
    if shifts := [joint.shift for joint in joints if joint.shift]:
        words.append(f"Governing capacities that shift: {len(shifts)}, by {_spread(shifts)}.")
    if unreadable := sum(not joint.readable for joint in joints):
        words.append(f"Joints that cannot be read under A, B or both: {unreadable}.")
    if swapped := sum(joint.own is not None for joint in joints):
        words.append(f"Joints whose own rules give another verdict or mode than A: {swapped}.")
    if impact.untried:
        words.append(
            f"No joint tries this change to {listed(impact.untried, 'and')}, which "
            f"appl{'y' if impact.untried[1:] else 'ies'} to none of them as given."
        )
    if impact.unmoved:
        words.append(
            f"The change can also reach {listed(impact.unmoved, 'and')}, where it moves no "
            "figure of these joints. It may move those of others."
        )
    return words


def own_words(joint: JointImpact) -> str:
    """Say how a joint's result under its own rules differs from that under A, if it does."""
    if (own := joint.own) is None:
        return ""
    ours, theirs = (
        f"{_verdict(side)} ({side.mode} governs)" if side.mode else _verdict(side)
        for side in (own.headline, joint.headlines[0])
    )
    words = f"Under its own rules, {own.rules}: {ours}. With A in their place: {theirs}."
    if assumed := [f'{key} = "{value}"' for key, value in own.assumed.items()]:
        words += f" Where the joint is silent, A takes {listed(assumed, 'and')}."
    return words


def tables(impact: Impact, system: System) -> list[Table]:
    """Build the study's tables, leaving out empty ones."""
    swapped = [f"{joint.id}: {own_words(joint)}" for joint in impact.joints if joint.own]
    found = [
        _changes(impact),
        Table("Joints whose own rules were swapped for A, with another result", [], [], swapped),
        *(_joints(impact, system), _statuses(impact, system), _shifts(impact), _faults(impact)),
    ]
    return [table for table in found if table.rows or table.notes]


def _changes(impact: Impact) -> Table:
    changes = impact.changes
    notes = [f"{c.clause or 'The whole standard'}, {c.text}" for c in changes[:MOST_CHANGES]]
    if more := len(changes[MOST_CHANGES:]):
        notes.append(f"And {more} more, which the ballot lists.")
    return Table("Changes in meaning, from A to B", [], [], notes or ["None."])


def _joints(impact: Impact, system: System) -> Table:
    shown = [joint for joint in impact.joints if joint.changed or not joint.readable]
    rows = [
        Row(
            [
                joint.id,
                _pair(_verdict(side) for side in joint.headlines),
                _pair(side.mode or "-" for side in joint.headlines),
                _pair(_capacity(side, system) for side in joint.headlines),
                "-" if joint.shift is None else _percent(joint.shift),
                _pair(_utilization(side) for side in joint.headlines),
            ],
            joint.verdict_changed or joint.mode_changed,
        )
        for joint in shown
    ]
    notes = [BRACKETS] if any(_bracketed(s) for joint in shown for s in joint.headlines) else []
    if unlike := [j.id for j in shown if j.shift is None and all(s.mode for s in j.headlines)]:
        notes.append(f"No shift is given where another load governs: {', '.join(unlike)}.")
    rest = [joint for joint in impact.joints if joint.readable and not joint.changed]
    groups = {True: "Same verdict ({}), mode and capacity", False: "Uses neither A nor B ({})"}
    for (concerned, words), verdict in itertools.product(groups.items(), VERDICTS[::-1]):
        if ids := [j.id for j in rest if (j.concerned, j.before.verdict) == (concerned, verdict)]:
            notes.append(f"{words.format(verdict)}: {', '.join(ids)}.")
    headings = ["Joint", "Verdict", "Governing mode", ">Capacity", ">Shift", ">Utilization"]
    return Table("Joints, from A to B", headings, rows, notes)


def _statuses(impact: Impact, system: System) -> Table:
    """Tabulate changes of status. A check that only starts or stops applying gets one note."""
    rows, reasons = [], dict[str, list[str]]()
    for joint in impact.joints:
        loads: dict[tuple[str, ...], list[str]] = {}
        for change in (change for change in joint.checks if change.status_changed):
            if set(change.statuses) == {"pass", "not-applicable"}:
                letter = "AB"[change.statuses.index("pass")]
                text = f"{change.id} is checked only under {letter}, and passes"
                reasons.setdefault(text, []).append(joint.id)
                continue
            outcomes = change.before, change.after
            cells = (change.id, *(_status(outcome, system) for outcome in outcomes))
            loads.setdefault(cells, []).append(change.load)
            for letter, outcome in zip("AB", outcomes, strict=True):
                doubted = outcome and outcome.status != "not-applicable"
                for reason in outcome.reasons if outcome and doubted else ():
                    text = f"{change.id} under {letter}: {plain(explained(reason)).rstrip('.')}"
                    reasons.setdefault(text, []).append(joint.id)
        for (check, *sides), names in loads.items():
            rows.append(Row([joint.id, check, "; ".join(names), *sides]))
    notes = [f"{text} ({', '.join(dict.fromkeys(ids))})." for text, ids in reasons.items()]
    headings = ["Joint", "Check", "Load case", "Under A", "Under B"]
    return Table("Checks whose status changes", headings, rows, notes)


def _status(outcome: Outcome | None, system: System) -> str:
    if outcome is None:
        return "no such check"
    words, term = outcome.status.replace("-", " "), outcome.check.supply
    if outcome.utilization is not None:
        return f"{words}, {ratio(outcome.utilization)}"
    if term and outcome.demand is not None and not outcome.check.strength:
        return f"{words}, needs {stated(outcome.demand, term.kind, system)}"
    return words


def _shifts(impact: Impact) -> Table:
    moved: dict[str, list[tuple[JointImpact, float | None]]] = {}
    for joint in impact.joints:
        for change in (change for change in joint.checks if change.figures_changed):
            if "not-applicable" not in change.statuses:
                moved.setdefault(change.id, []).append((joint, change.shift))
    rows = []
    for check, found in moved.items():
        shifts = [shift for _, shift in found if shift]
        count = len({joint for joint, _ in found})
        rows.append(Row([check, str(count), _spread(shifts) if shifts else "-"]))
    return Table("Checks whose figures change", ["Check", ">Joints", ">Shift"], rows)


def _faults(impact: Impact) -> Table:
    letters: dict[tuple[str, str], list[str]] = {}
    for joint in impact.joints:
        for letter, side in zip("AB", joint.sides, strict=True):
            for fault in side.diagnostics if isinstance(side, UnreadableJoint) else ():
                text = f"{fault.subject}: {fault.message} {fault.fix}".lstrip(": ")
                letters.setdefault((joint.id, " ".join(text.split())), []).append(letter)
    notes = [f"{id_} under {listed(both, 'and')}, {text}" for (id_, text), both in letters.items()]
    return Table("Joints that cannot be read", [], [], notes)


def held_values(line: Line, grid: Grid, system: System) -> list[str]:
    """List "key = value" for each input that is held constant along a swept line."""
    held = zip(grid.sweeps[1:], line.held, strict=True)
    return [f"{sweep.key} = {stated(value, sweep.kind, system)}" for sweep, value in held]


def line_title(line: Line, grid: Grid, system: System) -> str:
    """Name a swept line by its joint and the inputs held constant."""
    return ", ".join([line.joint.id, *held_values(line, grid, system)])


def line_notes(line: Line, along: Sweep, system: System) -> list[str]:
    """Where modes and verdicts change, and why capacities are missing or cannot be relied on."""
    letters: dict[str, list[str]] = {}
    for letter, samples in zip("AB", line.sides, strict=True):
        for note in _side_notes(samples, along, system):
            letters.setdefault(note, []).append(letter)
    return [f"{listed(both, 'and')}: {note}" for note, both in letters.items()]


def _side_notes(samples: Sequence[Sample], along: Sweep, system: System) -> Iterator[str]:
    numeric = along.kind.form == "quantity"

    def extent(run: list[Sample]) -> str:
        values = [place(sample, along, system) for sample in run]
        if numeric and values[0] != values[-1]:
            return f"from {values[0]} to {values[-1]}"
        return f"at {listed(list(dict.fromkeys(values)), 'and')}"

    for last, first in mode_changes(samples) if numeric else ():
        modes = f"{last.headline.mode} to {first.headline.mode}"
        doubt = "" if first.headline.standing == VALID else ", where the capacity is not usable"
        yield f"The governing mode changes from {modes} {extent([first])}{doubt}."
    runs: list[tuple[tuple[str, str], list[Sample]]] = []
    for sample in samples:
        found = sample.headline
        state = (found.standing, found.verdict if found.standing == VALID else "")
        if not runs or runs[-1][0] != state:
            runs.append((state, []))
        runs[-1][1].append(sample)
    for (standing, verdict), run in runs:
        if standing != VALID:
            reasons = " ".join(list(dict.fromkeys(plain(s.headline.reason) for s in run))[:3])
            yield f"{STANDINGS[standing].capitalize()} {extent(run)}. {reasons}"
        elif verdict == "fail":
            yield f"The demand exceeds the capacity {extent(run)}."


def line_table(line: Line, grid: Grid, system: System, with_points: bool) -> Table:
    """Tabulate one swept line: its notes and, if `with_points`, each of its points."""
    along, rows = grid.sweeps[0], []
    for at, a, b in line.points() if with_points else ():
        cells = [[_capacity(s, system), s.mode or "-", _verdict(s)] for s in (a, b)]
        value = stated(at, along.kind, system)
        rows.append(Row([value, *cells[0], *cells[1]], notable=a.verdict != b.verdict))
    notes = line_notes(line, along, system)
    if rows and any(_bracketed(s) for _, *sides in line.points() for s in sides):
        notes.append(BRACKETS)
    sides = [f"{name} {letter}" for letter in "AB" for name in (">Capacity", "Mode", "Verdict")]
    return Table(line_title(line, grid, system), [f">{along.key}", *sides], rows, notes)


def sweep_conclusion(grid: Grid) -> str:
    """Sum up at how many swept points A and B differ."""
    pairs = [(before, after) for _, _, before, after in grid.points()]
    verdicts = sum(a.verdict != b.verdict for a, b in pairs)
    modes = sum(a.mode != b.mode for a, b in pairs if a.mode and b.mode)
    return (
        f"Points swept: {len(pairs):,}. A and B differ in verdict at {verdicts:,} of them, "
        f"and in governing mode at {modes:,}."
    )


def lists_points(grid: Grid) -> bool:
    """Whether a sweep is small enough to list every point."""
    return len(grid.lines) * len(grid.sweeps[0].values) <= MOST_POINTS_LISTED


def _pair(texts: Iterable[str]) -> str:
    before, after = texts
    return before if before == after else f"{before} to {after}"


def _verdict(side: Headline) -> str:
    return STANDINGS[side.standing] if side.verdict == "error" else side.verdict


def _bracketed(side: Headline) -> bool:
    return side.capacity is not None and side.standing != VALID


def _capacity(side: Headline, system: System) -> str:
    if side.capacity is None or side.dimension is None:
        return "-"
    text = stated(side.capacity, quantity(side.dimension), system)
    return f"({text})" if _bracketed(side) else text


def _utilization(side: Headline) -> str:
    if side.utilization is None:
        return "-"
    return f"({ratio(side.utilization)})" if _bracketed(side) else ratio(side.utilization)


def place(sample: Sample, along: Sweep, system: System) -> str:
    """Format a sample's swept value, to four figures if a search found it between grid points."""
    if sample.on_grid:
        return stated(sample.at, along.kind, system)
    unit = display_unit(along.kind.dimension, system)
    return stated(unit.to_base(float(f"{unit.from_base(sample.number):.4g}")), along.kind, system)


def _percent(shift: float) -> str:
    """Format a shift as a percentage, with enough decimals to show that it is not zero."""
    decimals = next((n for n in range(1, 8) if abs(shift) * 100 >= 0.5 * 10**-n), 1)
    return f"{'+' if shift > 0 else ''}{fixed(100 * shift, decimals)}%" if shift else "0"


def _spread(shifts: Sequence[float]) -> str:
    return _pair(_percent(shift) for shift in (min(shifts), max(shifts)))
