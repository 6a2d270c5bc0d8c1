"""Every check of every joint under every load case, and the verdicts that follow."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import Factory, define, frozen

from treenail.engine import judging, load_paths
from treenail.engine.advisories import Advisory
from treenail.engine.evaluation import Dependencies, Evaluation, EvaluationCache
from treenail.engine.joints import (
    BY_OTHERS,
    NO_LOAD,
    Joint,
    Load,
    Project,
    Submission,
    UnreadableJoint,
    Waiver,
)
from treenail.engine.judging import Outcome
from treenail.engine.standard import Check, Proviso, RuleFile, Standard, Symbol

if TYPE_CHECKING:
    from treenail.engine.frame.review import Review
    from treenail.engine.frame.sections import CutPlace

Judge = Callable[[Iterable[Check], Evaluation, str, Sequence[Waiver]], tuple[Outcome, ...]]
MOST_KEPT = 500
"""With more joints than this, each is worked out as it is written, and is not kept."""
VERDICTS = ("by-others", "pass", "pass-with-waivers", "review", "fail", "error")
"""From the one that weighs least in a project's verdict to the worst."""
_VERDICT_OF = {
    judging.NOT_APPLICABLE: "pass",
    judging.PASS: "pass",
    judging.WAIVED: "pass-with-waivers",
    judging.MISSING_INPUT: "review",
    judging.OUT_OF_SCOPE: "review",
    judging.FAIL: "fail",
}


@frozen(eq=False, slots=False)
class Case:
    """One joint under one load case."""

    joint: Joint
    load: Load
    evaluation: Evaluation
    outcomes: tuple[Outcome, ...]
    cautions: tuple[Proviso, ...]
    not_covered: tuple[Proviso, ...]
    mask: Dependencies
    """All that the applicable checks rest on."""
    notes: tuple[Proviso, ...] = ()

    @cached_property
    def unresisted(self) -> tuple[Symbol, ...]:
        """The loads that are not zero, and that no strength check resists."""
        return load_paths.unresisted(self.evaluation, self.strength_outcomes)

    @property
    def lacks_path(self) -> bool:
        """Whether a load that the pack declares is unresisted, which stops a pass."""
        return any(load.entry and load.entry.resisted for load in self.unresisted)

    @cached_property
    def strength_outcomes(self) -> list[Outcome]:
        """The outcomes of the strength checks that apply."""
        return [o for o in self.outcomes if o.check.strength and o.status != judging.NOT_APPLICABLE]

    @property
    def strength_checked(self) -> bool:
        return bool(self.strength_outcomes)

    @cached_property
    def doubtful_excuses(self) -> list[Outcome]:
        """The checks that are set aside on the strength of a value outside its limits.

        A limit that also reaches a check which applies is answered for there, and is left out.
        """
        doubted = [outcome for outcome in self.outcomes if outcome.doubts]
        raised = {reason for outcome in self.outcomes if doubted for reason in outcome.reasons}
        return [outcome for outcome in doubted if not raised.issuperset(outcome.doubts)]

    @property
    def verdict(self) -> str:
        verdicts = {_VERDICT_OF[outcome.status] for outcome in self.outcomes}
        verdicts |= {
            "pass-with-waivers" if o.is_waived else "review" for o in self.doubtful_excuses
        }
        return worst_verdict(["review" if self.lacks_path else "pass", *verdicts])

    @property
    def governing(self) -> Outcome | None:
        return judging.governing(self.strength_outcomes)


@define(eq=False, slots=False)
class JointResult:
    """The results of one joint under all its load cases, computed when first asked for."""

    joint: Joint
    _evaluations: EvaluationCache = Factory(EvaluationCache)
    _judge: Judge = judging.judge_all
    frame: "FrameResult | None" = None

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        joint, evaluation = self.joint, self._evaluations.evaluation
        return tuple(
            _case(
                joint, load, evaluation(joint.standard, {**joint.given, **load.given}), self._judge
            )
            for load in joint.loads or (NO_LOAD,)
        )

    def release(self) -> None:
        """Frees the computed load cases, which are large and can be computed again."""
        for name in ("cases", "governing", "worst"):
            vars(self).pop(name, None)

    @property
    def id(self) -> str:
        return self.joint.id

    @property
    def title(self) -> str:
        return self.joint.title

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for case in self.cases for outcome in case.outcomes]

    @property
    def nothing_checked(self) -> bool:
        return all(outcome.status == judging.NOT_APPLICABLE for outcome in self.outcomes)

    @property
    def lacks_load(self) -> bool:
        return self.joint.standard.takes_loads and not self.joint.loads

    @property
    def sought(self) -> list[Outcome]:
        """The outcomes of the `result` statements that apply."""
        return [o for o in self.worst if o.check.is_result and o.status != judging.NOT_APPLICABLE]

    @property
    def lacks_strength_check(self) -> bool:
        """Whether its rules check strength under load, and no such check ran in any case."""
        standard = self.joint.standard
        expected = standard.takes_loads and standard.checks_strength
        return expected and not any(case.strength_checked for case in self.cases)

    @property
    def verdict_of_checks(self) -> str:
        """The verdict as release 0.1.0 gave it, without asking whether any strength was checked."""
        floor = "review" if self.nothing_checked or self.lacks_load else "pass"
        return worst_verdict([floor, *(case.verdict for case in self.cases)])

    @property
    def by_others(self) -> str:
        """Where to find a connection that someone else designs; else empty."""
        standard = self.joint.standard
        symbol = None if standard.checks else standard.inputs.get(BY_OTHERS)
        return str(self.joint.given.get(symbol.name, "")) if symbol else ""

    @property
    def stops_pass(self) -> bool:
        return self.verdict in ("review", "fail")

    @cached_property
    def verdict(self) -> str:
        if self.joint.clashes:
            return "fail"
        if self.by_others:
            return "by-others"
        floor = "review" if self.lacks_strength_check else "pass"
        return worst_verdict([floor, self.verdict_of_checks])

    @property
    def only_results(self) -> bool:
        return all(o.check.is_result or o.status == judging.NOT_APPLICABLE for o in self.outcomes)

    @property
    def waived(self) -> set[str]:
        """The checks on which a waiver has an effect."""
        return {
            outcome.check.id
            for case in self.cases
            for outcome in case.outcomes
            if outcome.status == judging.WAIVED
            or (outcome in case.doubtful_excuses and outcome.is_waived)
        }

    @cached_property
    def governing(self) -> Outcome | None:
        return judging.governing(self.outcomes)

    @property
    def governing_case(self) -> Case:
        governing = self.governing
        found = (case for case in self.cases if governing and case.load.name == governing.load)
        return next(found, self.cases[0])

    @property
    def provisional(self) -> bool:
        """Whether a strength check that could not be completed might govern in its place."""
        return any(
            outcome.supply is None
            or any(self.joint.loads or not key.startswith("load.") for key in outcome.missing_keys)
            for case in self.cases
            for outcome in case.strength_outcomes
        )

    @cached_property
    def worst(self) -> list[Outcome]:
        """Each check under the load case that is worst for it."""
        return [
            max(filter(_applies, same_check), key=lambda one: one.badness, default=same_check[0])
            for same_check in zip(*(case.outcomes for case in self.cases), strict=True)
        ]

    @property
    def cautions(self) -> list[Proviso]:
        return list(dict.fromkeys(caution for case in self.cases for caution in case.cautions))

    @property
    def not_covered(self) -> list[Proviso]:
        return list(dict.fromkeys(item for case in self.cases for item in case.not_covered))


@frozen(eq=False, slots=False)
class SectionResult:
    """The worst of the net sections at one place where a timber is cut."""

    place: "CutPlace"
    evaluations: EvaluationCache

    @cached_property
    def result(self) -> JointResult | None:
        """None if the table has no forces there."""
        trials = (JointResult(joint, self.evaluations) for joint in self.place.trials)
        return max(trials, key=_badness, default=None)

    @cached_property
    def utilization(self) -> float | None:
        governing = self.result.governing if self.result else None
        return governing.utilization if governing else None

    @cached_property
    def badness(self) -> list[tuple[int, tuple[bool, float, float]]]:
        """That of each check, under its worst case."""
        return [outcome.badness for outcome in self.result.worst] if self.result else []

    @property
    def net_area(self) -> float | None:
        """In square inches."""
        joint = self.result.joint if self.result else None
        symbol = joint.standard.inputs.get("net.area") if joint else None
        area = joint.given[symbol.name] if joint and symbol else None
        return area if isinstance(area, float) else None

    @property
    def status(self) -> str:
        verdict = self.result.verdict if self.result else "review"
        return judging.MISSING_INPUT if verdict == "review" else verdict


def _applies(outcome: Outcome) -> bool:
    return outcome.status != judging.NOT_APPLICABLE


def utilization_of(result: JointResult) -> float:
    """That of the governing check, or zero if none gives one."""
    return (result.governing.utilization or 0.0) if result.governing else 0.0


def _badness(result: JointResult) -> tuple[int, float]:
    return VERDICTS.index(result.verdict), utilization_of(result)


@define(eq=False, slots=False, repr=False)
class FrameResult:
    """What a frame comes to beyond its joints: ends left out, clashes and cut sections."""

    review: "Review"
    results: Sequence[JointResult] = ()

    @cached_property
    def sections(self) -> list[SectionResult]:
        shared = EvaluationCache()
        sections = [SectionResult(place, shared) for place in self.review.places]
        for one in sections:
            if one.badness and one.utilization is not None and one.result:
                one.result.release()  # A frame has thousands of load cases at its sections.
        return sections

    @cached_property
    def worst_sections(self) -> list[JointResult]:
        """The sections that are worst for each check."""
        checked = [one for one in self.sections if one.result]
        by_check = zip(*(one.badness for one in checked), strict=True)
        worst = (checked[column.index(max(column))].result for column in by_check)
        return list(dict.fromkeys(filter(None, worst)))

    @cached_property
    def verdict(self) -> str:
        review, statuses = self.review, {section.status for section in self.sections}
        if review.clashes or judging.FAIL in statuses:
            return "fail"
        return "review" if review.uncovered or review.doubts or statuses - {"pass"} else "pass"


@frozen(eq=False)
class Assessment:
    """The results of all the joints in one file or project."""

    project: Project
    joints: tuple[JointResult | UnreadableJoint, ...]
    remarks: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    progress: Callable[[int, int], None] | None = None
    hints: tuple[str, ...] = ()
    frame: FrameResult | None = None

    @property
    def large(self) -> bool:
        return len(self.joints) > MOST_KEPT

    def in_turn(self) -> Iterator[JointResult | UnreadableJoint]:
        """Yields each joint, reporting progress and, in a large schedule, freeing it afterwards."""
        for done, joint in enumerate(self.joints, start=1):
            yield joint
            if self.large and isinstance(joint, JointResult):
                joint.release()
            if self.progress:
                self.progress(done, len(self.joints))

    @cached_property
    def verdicts(self) -> list[str]:
        return [joint.verdict for joint in self.in_turn()]

    @property
    def verdict(self) -> str:
        """The verdict of the worst joint, or of the frame if that is worse."""
        stopped = [self.frame.verdict] if self.frame and self.frame.verdict != "pass" else []
        return worst_verdict([*self.verdicts, *stopped])

    @property
    def worked(self) -> list[JointResult]:
        """The joints, and the cut sections whose working a report shows."""
        return [*self.results, *(self.frame.worst_sections if self.frame else ())]

    @cached_property
    def standards(self) -> list[Standard]:
        """The standards and load standards that the joints use."""
        return list(dict.fromkeys(one for r in self.worked for one in r.joint.standards))

    @property
    def rule_files(self) -> dict[str, RuleFile]:
        """All that is needed to compute it again."""
        used = self.standards.copy()
        if self.frame:
            frame = self.frame.review.frame
            used += [one.joint.standard for one in self.frame.review.placed.values()]
            used += [frame.loading.standard] if frame.loading else []
            used += [frame.section_rules] if frame.section_rules else []
        return {file.label: file for standard in used for file in standard.files}

    @property
    def advisories(self) -> list[Advisory]:
        return list(dict.fromkeys(one for r in self.results for one in r.joint.advisories))

    @property
    def results(self) -> list[JointResult]:
        return [joint for joint in self.joints if isinstance(joint, JointResult)]


def worst_verdict(verdicts: Iterable[str]) -> str:
    """The worst of these verdicts, or "review" if there are none."""
    return max(verdicts, key=VERDICTS.index, default="review")


def assess(
    submission: Submission,
    progress: Callable[[int, int], None] | None = None,
    judge: Judge = judging.judge_all,
) -> Assessment:
    """The assessment of every joint in a submission. Each is computed when first asked for."""
    shared, review = EvaluationCache(), getattr(submission, "review", None)
    frame = FrameResult(review) if review else None
    joints = tuple(
        JointResult(j, shared, judge, frame) if isinstance(j, Joint) else j
        for j in submission.joints
    )
    said = submission.remarks, submission.files
    assessment = Assessment(submission.project, joints, *said, progress, submission.hints, frame)
    if frame:
        frame.results = assessment.results
    return assessment


def assess_joint(joint: Joint) -> JointResult:
    """The results of a single joint."""
    return JointResult(joint)


def _case(joint: Joint, load: Load, evaluation: Evaluation, judge: Judge) -> Case:
    standard = joint.standard
    outcomes = judge(standard.checks.values(), evaluation, load.name, joint.waivers)
    mask = Dependencies.of_all(o.mask for o in outcomes if o.status != judging.NOT_APPLICABLE)
    cautions = evaluation.raised("caution", mask)
    notes = [note for note in evaluation.raised("note", mask) if evaluation.answer(note)[0] is True]
    not_covered = evaluation.raised("not covered")
    return Case(joint, load, evaluation, outcomes, cautions, not_covered, mask, tuple(notes))
