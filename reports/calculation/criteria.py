"""What the cover and the design criteria of a project say."""

from collections.abc import Iterable, Iterator, Sequence

from treenail.engine.assessment import Assessment, JointResult
from treenail.engine.joints import Effect
from treenail.engine.numbers.units import System
from treenail.grammar.diagnostics import counted, plain
from treenail.reports import attention, frame, ways_out
from treenail.reports.attention import Note
from treenail.reports.calculation.submittal import SECTIONS, Design
from treenail.reports.wording import verdict_words

_MOST_OF_A_KIND = 5
"""On the cover. The schedule and the details give the rest."""


def on_rules(assessment: Assessment) -> list[Note]:
    """List the notes about the rules themselves, which a project gives once, on its cover."""
    of_rules = (note for standard in assessment.standards for note in attention.on_rules(standard))
    return list(dict.fromkeys([*map(attention.advisory, assessment.advisories), *of_rules]))


def on_all_loads(assessment: Assessment) -> list[Note]:
    """List the remarks that hold for every joint with combined loads, which the criteria give."""
    loaded = [result.joint.remarks for result in assessment.results if result.joint.loading]
    shared = [one for one in loaded[0] if all(one in own for own in loaded)] if loaded[1:] else []
    return list(map(attention.of_remark, shared))


def for_the_cover(assessment: Assessment, designs: Sequence[Design], system: System) -> list[Note]:
    """List the few things that need attention: what stops the pass, then what it relies on."""
    stopped = (design for design in designs if design.leader.stops_pass)
    ranked = sorted(stopped, key=lambda design: design.leader.verdict != "fail")
    details = [design for design in ranked if design.anchor != SECTIONS]
    found = [_stopping(design, system) for design in details[:_MOST_OF_A_KIND]]
    found += _more(len(details), "detail", "that do not pass are in the schedule")
    faults = frame.faults(assessment.frame) if assessment.frame else []
    found += [
        *faults[:_MOST_OF_A_KIND],
        *_more(len(faults), "fault", "of the frame follow the schedule"),
    ]
    concerned: dict[Note, list[str]] = {}
    for result in assessment.results:
        for note in _relied_on(result):
            concerned.setdefault(note, []).append(result.id)
    for note, ids in sorted(concerned.items(), key=lambda pair: pair[0].heading == "Caution"):
        whose = (
            frame.by_details(assessment, ids) if len(ids) < len(assessment.joints) else "all joints"
        )
        found.append(Note(f"{note.heading} ({whose})", note.text, typed=note.typed))
    found += on_rules(assessment)
    remarked = [
        r for r in assessment.results if any(not m.fix and not m.reason for m in r.joint.remarks)
    ]
    if remarked or assessment.remarks:
        found.append(
            Note(
                "Loads",
                "Cautions on how they were read stand in the design criteria or the details.",
            )
        )
    return found


def _stopping(design: Design, system: System) -> Note:
    heading = f"{verdict_words(design.leader.verdict).capitalize()} ({design.heading})"
    return Note(heading, ways_out.causes(design.leader, system), typed=True)


def _more(count: int, noun: str, where: str) -> list[Note]:
    rest = count - _MOST_OF_A_KIND
    return (
        [Note(f"And {counted(rest, f'other {noun}')}", f"The {noun}s {where}.")] if rest > 0 else []
    )


def _relied_on(result: JointResult) -> Iterator[Note]:
    joint = result.joint
    for waiver in joint.waivers:
        title = plain(joint.standard.checks[waiver.check].title)
        yield Note(f"Waiver of {title}", f"{waiver.reason} (By {waiver.by})", typed=True)
    yield from (attention.of_remark(one) for one in joint.remarks if one.fix or one.reason)
    yield from (Note("Caution", caution.message) for caution in result.cautions)


def load_effects(results: Iterable[JointResult]) -> dict[str, list[Effect]]:
    """Each distinct load effect, without its forces, under its kind."""
    found: dict[str, dict[object, Effect]] = {}
    for loading in filter(None, (result.joint.loading for result in results)):
        for one in loading.effects:
            key = one.name, one.reversible, one.level, one.group
            found.setdefault(one.kind, {}).setdefault(key, one)
    return {kind: list(effects.values()) for kind, effects in found.items()}


def materials(designs: Sequence[Design]) -> dict[str, list[str]]:
    """Each species and grade, or steel, with the parts that are made of it."""
    found: dict[str, dict[str, None]] = {}
    for joint in (result.joint for design in designs for result in design.results):
        parts: dict[str, list[str]] = {}
        for key, symbol in joint.standard.inputs.items():
            part, _, what = key.partition(".")
            if what in ("species", "grade", "steel") and (value := joint.given.get(symbol.name)):
                parts.setdefault(part, []).append(
                    f"{value} steel" if what == "steel" else str(value)
                )
        for part, words in parts.items():
            found.setdefault(", ".join(words), {})[part] = None
    return {material: list(parts) for material, parts in found.items()}
