"""What a reader must not miss about a joint. Every form of output takes it from here."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from treenail.engine import judging
from treenail.engine.assessment import Case, JointResult
from treenail.engine.standard import Standard
from treenail.grammar.diagnostics import plain

_DONE = {"replace": "replaced", "add": "added", "delete": "deleted"}


@frozen
class Note:
    heading: str
    text: str
    """Prose of a rule file, with its backticks; or the engineer's own words."""
    clause: str = ""
    typed: bool = False
    """Whether the text comes from the joint file, and so holds no marks to interpret."""

    def __str__(self) -> str:
        cited = f" (Clause {self.clause})" if self.clause else ""
        return f"{self.heading}: {self.text if self.typed else plain(self.text)}{cited}"


def notes(result: JointResult, cases: Sequence[Case] = ()) -> Iterator[Note]:
    """Under the load cases named, or all of them."""
    joint, cases = result.joint, cases or result.cases
    doubts: dict[tuple[str, str], dict[str, None]] = {}
    for outcome in (outcome for case in cases for outcome in case.outcomes):
        for reason in outcome.reasons if outcome.status != judging.NOT_APPLICABLE else ():
            doubt = judging.explained(reason), reason.clause or outcome.check.clause
            doubts.setdefault(doubt, {})[outcome.check.id] = None
    for (text, clause), ids in doubts.items():
        yield Note(", ".join(ids), text, clause)
    for waiver in joint.waivers:
        effect = "" if waiver.check in result.waived else ", which has no effect"
        words = f"{waiver.reason} (By {waiver.by})"
        yield Note(f"Waiver of {waiver.check}{effect}", words, typed=True)
    for caution in dict.fromkeys(caution for case in cases for caution in case.cautions):
        yield Note("Caution", caution.message, caution.clause)
    yield from local_rules(joint.standard)
    for change in joint.standard.amendments:
        if change.local:
            author = change.by.tree.issuer or change.by.label
            words = f"{author} {_DONE[change.verb]} clause {change.number}, {change.title}."
            yield Note("Amendment", words)
    for item in joint.unused:
        words = f"{item.key} = {item.text} is read by {item.edition}, and not by these rules."
        yield Note("Unused", words, typed=True)


def local_rules(standard: Standard) -> Iterator[Note]:
    """Whatever a local lock says. That a text was altered is a remark of the submission."""
    for file in standard.files:
        if not file.released:
            words = f"The text of {file.label} used here was not released with Treenail."
            yield Note("Local rules", words)
