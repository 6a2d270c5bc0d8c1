"""Checks joints over a grid of inputs under both sets of rules, and finds where results change."""

import functools
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import evolve, frozen

from treenail.engine.assessment import JointResult
from treenail.engine.evaluation import Evaluation, EvaluationCache
from treenail.engine.impact.differences import Impact, JointImpact
from treenail.engine.impact.headlines import IMPOSSIBLE, Headline
from treenail.engine.impact.sweeps import Sweep, input_at
from treenail.engine.joints import Joint, Load, Waiver
from treenail.engine.library import Library
from treenail.engine.numbers.values import Given, folded
from treenail.engine.processes import run_shared
from treenail.engine.standard import Standard
from treenail.grammar.source import Source

_PIECE = 100
_WORTH_PROCESSES = 8_000
"""Load cases to check. Fewer are done before other processes would have loaded the rules."""
_HALVINGS, _MOST_PROBES = 20, 100


@frozen
class Sample:
    """A joint's result at one value of the swept input."""

    at: Given
    headline: Headline
    on_grid: bool = True
    """False for the pair of samples that closes in on a change."""

    @property
    def number(self) -> float:
        assert isinstance(self.at, float)
        return self.at


@frozen
class Line:
    """One joint along the first sweep, with one value of each other sweep."""

    joint: JointImpact
    held: tuple[Given, ...]
    sides: tuple[list[Sample], list[Sample]]

    def points(self) -> Iterator[tuple[Given, Headline, Headline]]:
        """Each value on the grid, with the results under A and under B."""
        a, b = ([sample for sample in side if sample.on_grid] for side in self.sides)
        return ((x.at, x.headline, y.headline) for x, y in zip(a, b, strict=True))


@frozen
class Grid:
    """The results of every joint at every combination of the swept values."""

    sweeps: tuple[Sweep, ...]
    lines: tuple[Line, ...]
    remarks: tuple[str, ...]

    def points(self) -> Iterator[tuple[JointImpact, tuple[Given, ...], Headline, Headline]]:
        for line in self.lines:
            for at, before, after in line.points():
                yield line.joint, (at, *line.held), before, after


def mode_changes(samples: Sequence[Sample]) -> list[tuple[Sample, Sample]]:
    """Each pair of neighboring samples between which the governing check changes."""
    return [
        (left, right)
        for left, right in itertools.pairwise(samples)
        if left.headline.mode and right.headline.mode not in ("", left.headline.mode)
    ]


@frozen
class _Rules:
    """A standard that pickles as the text of its files, since compiled rules cannot."""

    standard: Standard

    def __reduce__(self) -> tuple[object, ...]:
        return _loaded, (tuple((f.label, f.tree.source.text) for f in self.standard.files),)


@frozen
class _Piece:
    """A part of one line under one side, in a form that can be sent to another process."""

    rules: _Rules
    given: Mapping[str, Given]
    loads: tuple[Load, ...]
    waivers: tuple[Waiver, ...]
    held: Mapping[str, Given]
    along: Sweep


def run_sweeps(
    impact: Impact,
    sweeps: Sequence[Sweep],
    *,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Grid:
    """Checks the joints at each swept value, sharing a large grid among `workers` processes."""
    first, *others = sweeps
    # Neighboring pieces share a value, so that no change falls between them.
    parts = [
        evolve(first, values=first.values[start : start + _PIECE + 1])
        for start in range(0, len(first.values) - 1, _PIECE)
    ]
    lines, pieces, filled = [], [], []
    for joint in (joint for joint in impact.joints if joint.concerned):
        for held in itertools.product(*(sweep.values for sweep in others)):
            lines.append(line := Line(joint, held, ([], [])))
            settings = {sweep.key: value for sweep, value in zip(others, held, strict=True)}
            for result, headline, samples in zip(
                joint.sides, joint.headlines, line.sides, strict=True
            ):
                if not isinstance(result, JointResult):
                    samples += (Sample(value, headline) for value in first.values)
                    continue
                base = result.joint
                known = _Rules(base.standard), base.given, base.loads, base.waivers
                pieces += [_Piece(*known, settings, part) for part in parts]
                filled += [samples] * len(parts)
    for samples, found in zip(filled, _results(pieces, workers, progress), strict=True):
        samples.extend(found[1:] if samples else found)
    return Grid(tuple(sweeps), tuple(lines), tuple(_unread_keys(impact, sweeps)))


def _unread_keys(impact: Impact, sweeps: Sequence[Sweep]) -> Iterator[str]:
    for sweep, (index, letter) in itertools.product(sweeps, enumerate("AB")):
        results = [joint.sides[index] for joint in impact.joints if joint.concerned]
        standards = {r.joint.standard for r in results if isinstance(r, JointResult)}
        if standards and not any(input_at(standard, sweep.key) for standard in standards):
            yield f"{letter} does not read {sweep.key}, so its results do not vary with it."


def _results(
    pieces: Sequence[_Piece], workers: int, progress: Callable[[int, int], None] | None
) -> list[list[Sample]]:
    cases = sum(len(piece.along.values) * max(1, len(piece.loads)) for piece in pieces)
    helpers = min(workers, 2 * cases // _WORTH_PROCESSES) - 1
    jobs = [functools.partial(functools.partial, _sampled, piece) for piece in pieces]
    return run_shared(jobs, helpers, lambda done: progress(done, len(jobs)) if progress else None)


@functools.lru_cache(maxsize=16)
def _loaded(files: tuple[tuple[str, str], ...]) -> _Rules:
    texts = {label: Source(label, text) for label, text in files}
    return _Rules(Library(texts, {}).standard(files[0][0]))


def _sampled(piece: _Piece) -> list[Sample]:
    joint = Joint("", "", piece.rules.standard, piece.given, piece.loads, piece.waivers)
    evaluations = EvaluationCache()

    def sample(value: Given, on_grid: bool = False) -> Sample:
        settings = {**piece.held, piece.along.key: value}
        return Sample(value, _headline(joint, settings, evaluations), on_grid)

    grid = [sample(value, on_grid=True) for value in piece.along.values]
    if not piece.along.continuous:
        return grid
    samples = grid[:1]
    for left, right in itertools.pairwise(grid):
        samples += [*_closed_in(left, right, sample), right]
    return samples


def _closed_in(left: Sample, right: Sample, sample: Callable[[float], Sample]) -> list[Sample]:
    """By halving, the samples on either side of each change between two points of the grid."""
    found: dict[float, Sample] = {}
    waiting = [(left, right, 0)]
    probes = 0
    for low, high, halvings in waiting:
        a, b = low.headline, high.headline
        if (a.mode, a.load, a.standing, a.verdict) == (b.mode, b.load, b.standing, b.verdict):
            continue
        if halvings == _HALVINGS or probes >= _MOST_PROBES:
            found |= {end.number: end for end in (low, high) if not end.on_grid}
        else:
            middle = sample((low.number + high.number) / 2)
            waiting += [(low, middle, halvings + 1), (middle, high, halvings + 1)]
            probes += 1
    return [found[at] for at in sorted(found)]


def _headline(
    joint: Joint, settings: Mapping[str, Given], evaluations: EvaluationCache
) -> Headline:
    own: dict[str, Given] = {}
    loaded: dict[str, Given] = {}
    for key, value in settings.items():
        if found := input_at(joint.standard, key):
            symbol, entry = found
            if isinstance(value, str) and folded(value) not in symbol.kind.aliases:
                return Headline("error", IMPOSSIBLE, f'"{value}" is not a choice for {key}.')
            if bound := entry.broken_bound(value):
                reason = f"{key} {entry.must_be(bound, symbol.kind)}."
                return Headline("error", IMPOSSIBLE, reason)
            value = symbol.kind.aliases[folded(value)] if isinstance(value, str) else value
            (loaded if entry.per_load else own)[symbol.name] = value
    loads = joint.loads or ((Load("Swept load"),) if loaded else ())
    loads = tuple(Load(load.name, {**load.given, **loaded}) for load in loads)
    result = JointResult(evolve(joint, given={**joint.given, **own}, loads=loads), evaluations)
    faults = (fault for case in result.cases for fault in _faults(case.evaluation, bool(loads)))
    reason = next(faults, "")
    return Headline("error", IMPOSSIBLE, reason) if reason else Headline.of(result)


def _faults(evaluation: Evaluation, loaded: bool) -> Iterator[str]:
    """Why a joint file with these values would be refused."""
    for refusal in evaluation.refusals():
        yield f"{refusal.message.partition('. ')[0].rstrip('.')} (clause {refusal.clause})."
    for key, symbol in evaluation.standard.inputs.items():
        entry = symbol.entry
        if entry is None or symbol.name in evaluation.given or (entry.per_load and not loaded):
            continue
        if entry.required or evaluation.calls_for(symbol):
            yield f"The joint would need {key}."
