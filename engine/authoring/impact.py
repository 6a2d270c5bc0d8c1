"""The joints of one file under two sets of rules, A and B, and what differs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from treenail.engine import judging
from treenail.engine.assessment import JointResult, assess_joint
from treenail.engine.joints import Joint, Project, UnreadableJoint
from treenail.engine.judging import Outcome
from treenail.engine.library import Library
from treenail.engine.reading.binding import bind
from treenail.engine.reading.drafts import Draft, Opener
from treenail.engine.reading.submissions import Files, Reader
from treenail.engine.standard import RuleFile, Standard
from treenail.engine.units import Dimension
from treenail.engine.values import Gap, equal
from treenail.grammar.diagnostics import Diagnostic, TreenailError, listed, problem, suggest
from treenail.grammar.source import Source

Rules = tuple[Library, str]
"""A library and an exact edition in it, as `api.open_rules` gives them."""
Assessed = JointResult | UnreadableJoint
VALID, FAILS_REQUIREMENT, NO_CAPACITY = "valid", "fails-requirement", "no-capacity"
UNREADABLE, IMPOSSIBLE = "unreadable", "impossible"
_WRAPPER = "treenail-impact"


@frozen
class Headline:
    """A joint's result in a few plain values."""

    verdict: str
    standing: str
    """VALID where the capacity can be relied on. Otherwise what stands in the way."""
    reason: str = ""
    mode: str = ""
    load: str = ""
    capacity: float | None = None
    demand: float | None = None
    utilization: float | None = None
    dimension: Dimension | None = None

    @classmethod
    def of(cls, result: Assessed) -> "Headline":
        if isinstance(result, UnreadableJoint):
            faults = (f"{d.subject}: {d.message}".lstrip(": ") for d in result.diagnostics)
            return cls(result.verdict, UNREADABLE, " ".join(faults))
        standing, reason = next(_obstacles(result), (VALID, ""))
        found = result.governing
        if found is None or found.check.supply is None:
            reason = reason or "No strength check gives a capacity."
            return cls(result.verdict, NO_CAPACITY, reason)
        figures = found.supply, found.demand, found.utilization, found.check.supply.kind.dimension
        return cls(result.verdict, standing, reason, found.check.id, found.load, *figures)


def _obstacles(result: JointResult) -> Iterator[tuple[str, str]]:
    """Reasons count and statuses do not, since numbers that fail hide a limit that is exceeded."""
    outcomes = [o for o in result.outcomes if o.status != judging.NOT_APPLICABLE]
    if failed := [
        o.check.id for o in outcomes if o.status == judging.FAIL and not o.check.strength
    ]:
        yield FAILS_REQUIREMENT, f"Fails {listed(list(dict.fromkeys(failed)), 'and')}."
    unloaded = result.lacks_load
    for outcome in sorted(outcomes, key=lambda outcome: outcome.status == judging.WAIVED):
        for reason in outcome.reasons:
            if not (unloaded and reason.key.startswith("load.") and outcome.supply is not None):
                missing = reason.gap is Gap.MISSING
                standing = judging.MISSING_INPUT if missing else judging.OUT_OF_SCOPE
                standing = judging.WAIVED if outcome.status == judging.WAIVED else standing
                yield standing, f"{outcome.check.id}: {judging.explained(reason)}"


def _shift(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    if equal(before, after):
        return 0.0
    return after / before - 1 if before > 0 else None


def _same(before: float | None, after: float | None) -> bool:
    return before == after or _shift(before, after) == 0


@frozen
class CheckChange:
    """One check under one load case. None stands for rules that have no such check."""

    id: str
    load: str
    before: Outcome | None
    after: Outcome | None

    @property
    def statuses(self) -> list[str]:
        return [o.status if o else judging.NOT_APPLICABLE for o in (self.before, self.after)]

    @property
    def status_changed(self) -> bool:
        return len(set(self.statuses)) > 1

    @property
    def figures_changed(self) -> bool:
        a, b = self.before, self.after
        return bool(a and b and not (_same(a.supply, b.supply) and _same(a.demand, b.demand)))

    @property
    def shift(self) -> float | None:
        """The change in a capacity or a result, as a fraction of what it was."""
        a, b = self.before, self.after
        if not (a and b and a.check.supply and b.check.supply):
            return None
        alike = a.check.supply.kind == b.check.supply.kind
        alike = alike and all(o.check.strength or o.check.is_result for o in (a, b))
        return _shift(a.supply, b.supply) if alike else None


@frozen(eq=False)
class JointImpact:
    before: Assessed
    after: Assessed
    concerned: bool = True
    """False where the joint's own rules draw on neither A nor B, and were run as they stand."""

    @property
    def id(self) -> str:
        return self.before.id

    @property
    def title(self) -> str:
        return self.before.title

    @property
    def sides(self) -> tuple[Assessed, Assessed]:
        return self.before, self.after

    @property
    def readable(self) -> bool:
        return all(isinstance(side, JointResult) for side in self.sides)

    @property
    def faults(self) -> tuple[Diagnostic, ...]:
        """Of a joint that neither side can read, which is bad input and no effect of the rules."""
        if isinstance(self.before, UnreadableJoint) and isinstance(self.after, UnreadableJoint):
            return self.before.diagnostics + self.after.diagnostics
        return ()

    @cached_property
    def headlines(self) -> tuple[Headline, Headline]:
        return Headline.of(self.before), Headline.of(self.after)

    @property
    def verdict_changed(self) -> bool:
        return self.headlines[0].verdict != self.headlines[1].verdict

    @property
    def mode_changed(self) -> bool:
        return self.readable and self.headlines[0].mode != self.headlines[1].mode

    @property
    def shift(self) -> float | None:
        """The change in the governing capacity, where both sides resist the same load."""
        a, b = self.headlines
        alike = (a.load, a.dimension) == (b.load, b.dimension)
        alike = alike and (a.mode == b.mode or _same(a.demand, b.demand))
        return _shift(a.capacity, b.capacity) if alike else None

    @cached_property
    def checks(self) -> list[CheckChange]:
        """Those whose status or figures differ."""
        if isinstance(self.before, UnreadableJoint) or isinstance(self.after, UnreadableJoint):
            return []
        a, b = ({(o.check.id, o.load): o for o in r.outcomes} for r in (self.before, self.after))
        pairs = (CheckChange(*key, a.get(key), b.get(key)) for key in a | b)
        return [pair for pair in pairs if pair.status_changed or pair.figures_changed]

    @property
    def changed(self) -> bool:
        """Whether the headline differs, and not only a check that does not govern."""
        a, b = self.headlines
        same = _same(a.capacity, b.capacity) and _same(a.demand, b.demand)
        return not same or self.verdict_changed or self.mode_changed or a.standing != b.standing


@frozen(eq=False)
class Impact:
    rules: tuple[RuleFile, RuleFile]
    """The files that were named as A and B."""
    project: Project
    joints: tuple[JointImpact, ...]
    differing: tuple[list[RuleFile], list[RuleFile]]
    """The files that only A's runs read, and those that only B's did."""
    remarks: tuple[str, ...]
    files: tuple[str, ...]
    """Those that the joints' file names, such as its schedule."""

    @property
    def faults(self) -> list[Diagnostic]:
        return [fault for joint in self.joints for fault in joint.faults]


def measure(
    before: Rules,
    after: Rules,
    origin: Path | Mapping[str, Any],
    default_rules: str,
    ids: Sequence[str] = (),
    content_of: Callable[[str], bytes] | None = None,
) -> Impact:
    """Check each joint, or those with these ids, under both.

    Where A or B is a part of the rules that a joint names, those rules are run with the part
    swapped. Otherwise it takes their place. `content_of` supplies the files in place of the disk.
    """
    a, b = _Side(*before), _Side(*after)
    reader = _DraftReader(a.library, default_rules, a.label)
    if content_of and isinstance(origin, Path):
        reader = evolve(reader, files=content_of)
        submission = reader.read_bytes(str(origin), content_of(str(origin)))
    else:
        submission = reader.read(origin)
    drafts = _chosen(reader.drafts, ids)
    paths = list(submission.files)

    def opened(named: str) -> tuple[str, bytes]:
        path, content = reader.opened[0](named)
        paths.append(path)
        return path, content

    joints = tuple(_joint_impact(draft, opened, default_rules, a, b) for draft in drafts)
    named = listed(list(dict.fromkeys([a.label, b.label])))
    if not any(joint.concerned for joint in joints):
        own = dict.fromkeys(draft.text_of("rules") or default_rules for draft in drafts)
        raise problem(
            "not-concerned",
            f"These joints are checked under {listed(list(own), 'and')}, "
            f"which does not draw on {named}.",
            "Name the joints' own pack as A, and as B an edition that extends it and says: "
            f"use {b.label.replace('@', ' edition ')}",
        )
    if all(joint.faults for joint in joints):
        raise TreenailError(*(fault for joint in joints for fault in joint.faults))

    read = [
        {f.digest: f for s in (side.standard, *_standards(joints, index)) for f in s.files}
        for index, side in enumerate((a, b))
    ]
    only_a, only_b = (
        [f for digest, f in mine.items() if digest not in other and f.tree.name != _WRAPPER]
        for mine, other in (read, read[::-1])
    )
    remarks = list(submission.remarks)
    for text in dict.fromkeys([*a.remarks(), *b.remarks()]):
        letters = [letter for letter, side in (("A", a), ("B", b)) if text in side.remarks()]
        remarks.append(f"{listed(letters, 'and')}: {text}")
    if not only_a and not only_b:
        remarks.append("A and B are the same text. Give an edited copy by its path.")
    files = a.standard.files[0], b.standard.files[0]
    differing = only_a, only_b
    return Impact(files, submission.project, joints, differing, tuple(remarks), tuple(paths))


def _chosen(drafts: list[Draft], ids: Sequence[str]) -> list[Draft]:
    known = {draft.id.casefold(): draft.id for draft in drafts}
    for wanted in ids:
        if wanted.casefold() not in known:
            fix = suggest(wanted, known.values(), f"Use {listed(list(known.values())[:20])}.")
            raise problem("which-joint", f'The file has no joint "{wanted}".', fix)
    return [d for d in drafts if not ids or d.id.casefold() in map(str.casefold, ids)]


def _standards(joints: tuple[JointImpact, ...], index: int) -> list[Standard]:
    results = (joint.sides[index] for joint in joints)
    return list(dict.fromkeys(r.joint.standard for r in results if isinstance(r, JointResult)))


@frozen
class _DraftReader(Reader):
    """Keeps each joint as it was written, since it is bound once for each side."""

    drafts: list[Draft] = field(factory=list)
    opened: list[Opener] = field(factory=list)
    """The one way to the files that the joints name."""

    def joint_of(self, draft: Draft, files: Files) -> Joint:
        self.drafts.append(draft)
        self.opened[:] = [files.open]
        return Joint(draft.id, "", self.library.standard(self.rules or self.default_rules), {})


class _Side:
    def __init__(self, library: Library, label: str) -> None:
        self.library, self.label = library, label
        self.standard = library.standard(label)
        self.alone = False
        self._lineage = self._extended(label)
        self._swapped: dict[str, Standard | None] = {}

    def standard_for(self, own: str) -> Standard | None:
        """What to run for a joint that names these rules; None if they are unrelated."""
        if self._lineage & self._extended(own):
            return self.standard
        if own not in self._swapped:
            self._swapped[own] = self._within(self.library.standard(own))
        return self._swapped[own]

    def remarks(self) -> Iterator[str]:
        if wholes := [own for own, standard in self._swapped.items() if standard]:
            yield f"Run as a part of the joints' own rules, {listed(wholes, 'and')}."
        if self.alone:
            yield "Run alone, in place of the joints' own rules, which do not draw on it."

    def _extended(self, label: str) -> set[str]:
        """The pack, and those that it amends."""
        packs, waiting = set(), [label]
        for known in waiting:
            tree = self.library.file(known).tree
            packs.add(tree.name)
            parents = {f"{k.pack}@{k.edition}" for k in tree.links if k.verb == "extends"}
            waiting += (parents & set(self.library.labels)) - set(waiting)
        return packs

    def _within(self, whole: Standard) -> Standard | None:
        packs = {file.tree.name for file in whole.files}
        if not packs & self._lineage:
            return None
        own, part = whole.files[0].tree, self.standard.files[0].tree
        newest = [f.tree.edition for f in whole.files if f.tree.name == part.name]
        if newest == [part.edition]:
            return whole
        text = (
            f'pack {_WRAPPER} edition {own.edition} "{own.label} with {part.label}"\n'
            f"extends {own.name} edition {own.edition}\n"
            f"{'replace use' if newest else 'use'} {part.name} edition {part.edition}\n"
        )
        library, label = self.library.including(Source.of(f"{own.label} with {part.label}", text))
        return library.standard(label)

    def assessed(self, draft: Draft, standard: Standard, opened: Opener) -> Assessed:
        joint = bind(draft, standard, self.library, opened)
        return assess_joint(joint) if isinstance(joint, Joint) else joint


def _joint_impact(
    draft: Draft, opened: Opener, default_rules: str, a: _Side, b: _Side
) -> JointImpact:
    named = draft.text_of("rules")
    # A's reading of a bare pack name serves both, so that B's drafts do not slip in with it.
    own = next(filter(None, (_selected(s.library, named or default_rules) for s in (a, b))), "")
    related = [side.standard_for(own) if own in side.library.labels else None for side in (a, b)]
    if not any(related):
        if not own:
            message, fix = f'There are no rules named "{named}".', "Correct it, or add --rules-dir."
            fault = Diagnostic("unknown-pack", message, fix, draft.locate("rules"), "rules")
            unreadable = UnreadableJoint(draft.id, draft.text_of("title"), (fault,))
            return JointImpact(unreadable, unreadable)
        home = a if own in a.library.labels else b
        result = home.assessed(draft, home.library.standard(own), opened)
        if named or isinstance(result, JointResult):
            return JointImpact(result, result, concerned=False)
    for side, standard in zip((a, b), related, strict=True):
        side.alone |= standard is None and any(related)
    return JointImpact(
        a.assessed(draft, related[0] or a.standard, opened),
        b.assessed(draft, related[1] or b.standard, opened),
    )


def _selected(library: Library, named: str) -> str:
    try:
        return library.select(named)
    except TreenailError:
        return ""
