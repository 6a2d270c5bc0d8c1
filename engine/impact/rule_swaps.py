"""Runs joints under A and under B, each put in the place of the rules that it stands for."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from treenail.engine.assessment import JointResult, assess_joint
from treenail.engine.combinations import is_load_standard
from treenail.engine.diff.changes import Comparison, compare
from treenail.engine.fields.field import Field, Opener
from treenail.engine.impact.differences import Impact, JointImpact, OwnResult
from treenail.engine.impact.headlines import Assessed, Headline
from treenail.engine.joints import Joint, Project, UnreadableJoint
from treenail.engine.keys import normalized_key
from treenail.engine.library import Library
from treenail.engine.reading.binding import bind
from treenail.engine.reading.submissions import UnboundReader
from treenail.engine.reading.written_joints import WrittenJoint
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import Diagnostic, TreenailError, advice, listed, problem, suggest
from treenail.grammar.source import Source

Rules = tuple[Library, str]
"""A library and an exact edition in it, as `api.open_rules` gives them."""
Origin = Path | Mapping[str, Any]
_WRAPPER = "treenail-impact"


def measure(
    before: Rules,
    after: Rules,
    origins: Origin | Sequence[Origin],
    default_rules: str,
    ids: Sequence[str] = (),
    content_of: Callable[[str], bytes] | None = None,
) -> Impact:
    """Check each joint, or those with these ids, under both.

    Where A or B is a part of the rules that a joint names, those rules are run with the part
    swapped. Otherwise it takes their place. `content_of` supplies the files in place of the disk.
    """
    a, b = _Side(*before), _Side(*after)
    reader = UnboundReader(a.library, default_rules, a.label)
    reader = evolve(reader, files=content_of) if content_of else reader
    submissions, homes = [], list[str]()
    for origin in origins if isinstance(origins, Sequence) else [origins]:
        if content_of and isinstance(origin, Path):
            submissions.append(reader.read_bytes(str(origin), content_of(str(origin))))
        else:
            submissions.append(reader.read(origin))
        homes += [str(origin)] * (len(reader.kept) - len(homes))
    entered = [written for written, _ in reader.kept]
    wanted, uses = _chosen(entered, ids), Counter(written.id for written in entered)
    joints = tuple(
        evolve(
            _joint_impact(written, files.open, default_rules, a, b),
            file=home if uses[written.id] > 1 else "",
        )
        for (written, files), home in zip(reader.kept, homes, strict=True)
        if written.id.casefold() in wanted
    )
    named = listed(list(dict.fromkeys([a.label, b.label])))
    if not any(joint.concerned for joint in joints):
        own = dict.fromkeys(written.text_of("rules") or default_rules for written in entered)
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
    remarks = list(dict.fromkeys(text for one in submissions for text in one.remarks))
    for text in dict.fromkeys([*a.remarks(), *b.remarks()]):
        letters = [letter for letter, side in (("A", a), ("B", b)) if text in side.remarks()]
        remarks.append(f"{listed(letters, 'and')}: {text}")
    if not only_a and not only_b:
        remarks.append("A and B are the same text. Give an edited copy by its path.")
    return Impact(
        rules=(a.standard.files[0], b.standard.files[0]),
        tree_digests=(a.standard.tree_digest(), b.standard.tree_digest()),
        project=Project() if submissions[1:] else submissions[0].project,
        joints=joints,
        differing=(only_a, only_b),
        remarks=tuple(remarks),
        files=tuple(dict.fromkeys(path for _, named in reader.kept for path in named.read)),
        comparisons=_comparisons(joints, a, b),
    )


def _chosen(entered: list[WrittenJoint], ids: Sequence[str]) -> set[str]:
    known = {written.id.casefold(): written.id for written in entered}
    for wanted in ids:
        if wanted.casefold() not in known:
            fix = suggest(wanted, known.values(), f"Use {listed(list(known.values())[:20])}.")
            raise problem("which-joint", f'There is no joint "{wanted}".', fix)
    return set(map(str.casefold, ids or known))


def _standards(joints: tuple[JointImpact, ...], index: int) -> list[Standard]:
    results = (joint.sides[index] for joint in joints)
    return list(dict.fromkeys(r.joint.standard for r in results if isinstance(r, JointResult)))


def _comparisons(joints: tuple[JointImpact, ...], a: "_Side", b: "_Side") -> tuple[Comparison, ...]:
    pairs = dict.fromkeys(
        (joint.before.joint.standard, joint.after.joint.standard)
        for joint in joints
        if joint.concerned
        and isinstance(joint.before, JointResult)
        and isinstance(joint.after, JointResult)
    )
    return tuple(
        compare(*pair)
        for pair in pairs
        if pair[0] is not pair[1] or not is_load_standard(a.standard)
    ) or (compare(a.standard, b.standard),)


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
            parents = {link.label for link in tree.extended}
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

    def combined(self, written: WrittenJoint, standard: Standard, opened: Opener) -> Assessed:
        """With this side as its load standard."""
        named = Field("combinations", self.label, functools.partial(written.locate, "combinations"))
        others = [field for field in written.fields if normalized_key(field.key) != "combinations"]
        return self.assessed(evolve(written, fields=[*others, named]), standard, opened)

    def assessed(self, written: WrittenJoint, standard: Standard, opened: Opener) -> Assessed:
        joint = bind(written, standard, self.library, opened)
        return assess_joint(joint) if isinstance(joint, Joint) else joint


def _joint_impact(
    written: WrittenJoint, opened: Opener, default_rules: str, a: _Side, b: _Side
) -> JointImpact:
    named = written.text_of("rules")
    # A's reading of a bare pack name serves both, so that B's drafts do not slip in with it.
    own = next(filter(None, (_selected(s.library, named or default_rules) for s in (a, b))), "")
    if own in a.library.labels and all(is_load_standard(side.standard) for side in (a, b)):
        pack = a.library.standard(own)
        before, after = (side.combined(written, pack, opened) for side in (a, b))
        combines = isinstance(before, UnreadableJoint) or bool(before.joint.loading)
        return JointImpact(before, after, concerned=combines)
    related = [side.standard_for(own) if own in side.library.labels else None for side in (a, b)]
    if not any(related):
        if not own:
            message = f'There are no rules named "{named}".'
            fix = advice("bring-rules", "Correct it, or add --rules-dir.")
            fault = Diagnostic("unknown-pack", message, fix, written.locate("rules"), "rules")
            unreadable = UnreadableJoint(written.id, written.text_of("title"), (fault,))
            return JointImpact(unreadable, unreadable)
        home = a if own in a.library.labels else b
        result = home.assessed(written, home.library.standard(own), opened)
        if named or isinstance(result, JointResult):
            return JointImpact(result, result, concerned=False)
    for side, standard in zip((a, b), related, strict=True):
        side.alone |= standard is None and any(related)
    under_a, under_b = related[0] or a.standard, related[1] or b.standard
    before, after = a.assessed(written, under_a, opened), b.assessed(written, under_b, opened)
    if own not in a.library.labels or own in (under_a.label, under_b.label):
        return JointImpact(before, after)
    as_written = a.assessed(written, a.library.standard(own), opened)
    return JointImpact(before, after, own=_own_result(own, as_written, before))


def _own_result(label: str, own: Assessed, swapped: Assessed) -> OwnResult | None:
    ours, theirs = Headline.of(own), Headline.of(swapped)
    if (ours.verdict, ours.mode) == (theirs.verdict, theirs.mode):
        return None
    if not (isinstance(own, JointResult) and isinstance(swapped, JointResult)):
        return OwnResult(label, ours, {})
    return OwnResult(label, ours, dict(sorted(_assumed(swapped) - _assumed(own))))


def _assumed(result: JointResult) -> set[tuple[str, str]]:
    """The choices that the joint leaves to the rules, and that had a say."""
    evaluation, rests_on = result.cases[0].evaluation, result.cases[0].mask
    return {
        (key, value)
        for key, symbol in result.joint.standard.inputs.items()
        if symbol.name not in evaluation.given
        and rests_on.includes(symbol)
        and isinstance(value := evaluation.value(symbol)[0], str)
    }


def _selected(library: Library, named: str) -> str:
    try:
        return library.select(named)
    except TreenailError:
        return ""
