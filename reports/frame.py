"""What is found of a frame as a whole, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from treenail.engine import judging
from treenail.engine.assessment import Assessment, FrameResult, SectionResult
from treenail.engine.numbers.figures import ratio
from treenail.grammar.diagnostics import counted, listed, plain
from treenail.reports import ways_out
from treenail.reports.attention import Note
from treenail.reports.wording import in_ranges

_MOST_NAMED = 12


def account(frame: FrameResult) -> str:
    """How much the frame holds, and how its cut sections were checked."""
    model = frame.review.frame
    details = {position.detail for position in model.positions.values()}
    words = (
        f"{counted(len(model.members), 'member')}, with {counted(len(model.positions), 'joint')} "
        f"from {counted(len(details), 'detail')}."
    )
    if model.sections_by_others:
        others = model.sections_by_others.rstrip(".")
        return f"{words} The cut sections are by others, and are not checked here: {others}."
    figured = [one for one in frame.sections if one.utilization is not None]
    if not figured:
        return words
    top = max(figured, key=lambda one: one.utilization or 0.0)
    assert top.result
    checked = counted(len(figured), "cut section")
    return f"{words} Of {checked}, the highest is {top.result.id}: {ratio(top.utilization or 0.0)}."


def faults(frame: FrameResult) -> list[Note]:
    """All that stops the frame's pass, apart from its joints' own checks. Failures come first."""
    review, ends = frame.review, dict[str, list[str]]()
    for end, why in review.uncovered.items():
        ends.setdefault(why, []).append(end)
    stopped = [one for one in frame.sections if one.result and one.status != judging.PASS]
    found = [("Clash", clash.message) for clash in review.clashes]
    found += _sections(sorted(stopped, key=lambda one: one.status != judging.FAIL))
    found += [("Left out", f"{_named(ids)}: {why}") for why, ids in ends.items()]
    found += [("In doubt", doubt) for doubt in review.doubts]
    return [Note(heading, text, typed=True) for heading, text in found]


def _sections(stopped: list[SectionResult]) -> Iterator[tuple[str, str]]:
    unknown: dict[str, list[str]] = {}
    for one in stopped:
        assert one.result
        if one.status != judging.FAIL:
            steps = ways_out.steps(one.result, "us", search=False)
            unknown.setdefault(f"{ways_out.causes(one.result, 'us')} {steps}", []).append(
                one.result.id
            )
        elif governing := one.result.governing:
            words = f"{plain(governing.check.title)}, at {ratio(governing.utilization or 0.0)}"
            cutters = listed(one.place.joints, "and")
            fix = f"Cut less for {cutters}, or use a larger timber."
            yield "Fails", f"{one.result.id}: {words} under {governing.load}. {fix}"
    yield from (("Not checked", f"{_named(ids)}: {why}") for why, ids in unknown.items())


def _named(ids: list[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED:,} more" if ids[_MOST_NAMED:] else ""
    return ", ".join(ids[:_MOST_NAMED]) + more


def by_details(assessment: Assessment, ids: Sequence[str]) -> str:
    """A list of joints, in which all those of one detail are given as that detail."""
    positions = assessment.frame.review.frame.positions if assessment.frame else {}
    named, sizes = dict.fromkeys(ids), Counter(one.detail for one in positions.values())
    found = Counter(positions[mark].detail for mark in named if mark in positions)
    whole = [detail for detail, count in found.items() if count == sizes[detail] > 1]
    rest = [mark for mark in ids if mark not in positions or positions[mark].detail not in whole]
    return ", ".join([*(f"detail {detail}" for detail in whole), *filter(None, [in_ranges(rest)])])
